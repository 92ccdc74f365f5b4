#include "viewer/inspector/buffer_view.hpp"

#include "app/debug/buffer_table.hpp"
#include "viewer/ui/widgets.hpp"

#include <algorithm>

namespace fxlab::viewer {

std::vector<std::string> inspectableBuffers(const LoadedScene& scene) {
    std::vector<std::string> names;
    for (const Buffer& buffer : scene.scene.buffers)
        for (const BufferDesc& desc : scene.resources.buffers)
            if (desc.name == buffer.name || desc.name == buffer.name + ".counter")
                names.push_back(desc.name);
    return names;
}

void drawBufferTable(const LoadedScene& scene, const std::string& name, const Blob& contents) {
    constexpr uint32_t mostColumns = 63; // ImGui's limit, less the index.
    const std::vector<BufferDesc>& buffers = scene.resources.buffers;
    const auto buffer = std::ranges::find(buffers, name, &BufferDesc::name);
    if (buffer == buffers.end())
        return;
    const BufferTable table = tableOfBuffer(scene, static_cast<BufferId>(buffer - buffers.begin()));
    const uint32_t stride = table.stride;
    const auto columns = std::min(static_cast<uint32_t>(table.columns.size()), mostColumns);
    if (!ImGui::BeginTable(name.c_str(), static_cast<int>(columns + 1),
                           ImGuiTableFlags_ScrollX | ImGuiTableFlags_ScrollY |
                               ImGuiTableFlags_BordersInnerH))
        return;
    ImGui::TableSetupScrollFreeze(1, 1);
    ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthFixed, px(56));
    for (uint32_t i = 0; i < columns; ++i)
        ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthFixed,
                                std::max(px(104), widthOf(table.columns[i].name)));
    ImGui::TableNextColumn();
    for (uint32_t i = 0; i < columns; ++i) {
        ImGui::TableNextColumn();
        textRight(table.columns[i].name, colors::label);
    }
    ImGuiListClipper rows;
    rows.Begin(static_cast<int>(contents.size() / stride));
    while (rows.Step()) {
        for (int row = rows.DisplayStart; row < rows.DisplayEnd; ++row) {
            ImGui::TableNextColumn();
            textRight(std::to_string(row), colors::dim, Font::Mono);
            for (uint32_t i = 0; i < columns; ++i) {
                ImGui::TableNextColumn();
                textRight(
                    cellText(table.columns[i],
                             contents.bytes().subspan(static_cast<size_t>(row) * stride, stride)),
                    colors::text, Font::Mono);
            }
        }
    }
    ImGui::EndTable();
}

} // namespace fxlab::viewer
