#include "viewer/inspector/buffer_table.hpp"

#include "viewer/ui/widgets.hpp"

#include <algorithm>
#include <cstring>

namespace fxlab::viewer {
namespace {

template <class T>
std::string numberAt(const std::byte* at) {
    T number{};
    std::memcpy(&number, at, sizeof number);
    return fmt::format("{}", number);
}

uint32_t strideOf(const LoadedScene& scene, const std::string& name) {
    for (const std::vector<BoundValue>& values : scene.valuesOfSetup)
        for (const BoundValue& value : values)
            if (value.resource && value.binding.hasBuffer() &&
                scene.resources.buffers[value.binding.buffer].name == name)
                return value.resource->stride > 0 ? value.resource->stride
                                                  : value.binding.texel.bytes();
    return 4;
}

} // namespace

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
    const auto buffer = std::ranges::find(scene.scene.buffers, name, &Named::name);
    const Scalar scalar = buffer == scene.scene.buffers.end() ? Scalar::Uint : buffer->type;
    const uint32_t stride = strideOf(scene, name);
    const uint32_t columns = std::min(stride / 4, mostColumns);
    if (!ImGui::BeginTable(name.c_str(), static_cast<int>(columns + 1),
                           ImGuiTableFlags_ScrollX | ImGuiTableFlags_ScrollY |
                               ImGuiTableFlags_BordersInnerH))
        return;
    ImGui::TableSetupScrollFreeze(1, 1);
    ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthFixed, px(56));
    for (uint32_t i = 0; i < columns; ++i)
        ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthFixed, px(104));
    ImGui::TableNextColumn();
    for (uint32_t i = 0; i < columns; ++i) {
        ImGui::TableNextColumn();
        textRight(fmt::format("byte {}", 4 * i), colors::label);
    }
    ImGuiListClipper rows;
    rows.Begin(static_cast<int>(contents.size() / stride));
    while (rows.Step()) {
        for (int row = rows.DisplayStart; row < rows.DisplayEnd; ++row) {
            ImGui::TableNextColumn();
            textRight(std::to_string(row), colors::dim, Font::Mono);
            for (uint32_t i = 0; i < columns; ++i) {
                const std::byte* at = contents.data() + static_cast<size_t>(row) * stride + 4 * i;
                ImGui::TableNextColumn();
                textRight(scalar == Scalar::Float ? numberAt<float>(at)
                          : scalar == Scalar::Int ? numberAt<int32_t>(at)
                                                  : numberAt<uint32_t>(at),
                          colors::text, Font::Mono);
            }
        }
    }
    ImGui::EndTable();
}

} // namespace fxlab::viewer
