#include "viewer/inspector/pass_table.hpp"

#include "base/text.hpp"
#include "viewer/ui/widgets.hpp"

namespace fxlab::viewer {
namespace {

/// 999, 12.3k, 4.6M.
std::string shortCount(uint64_t count) {
    const auto number = static_cast<double>(count);
    return count == 0         ? "–"
           : count < 10'000   ? std::to_string(count)
           : number < 999'500 ? fmt::format("{:.3g}k", number / 1e3)
           : number < 9.995e8 ? fmt::format("{:.{}f}M", number / 1e6, number < 9.95e6 ? 1 : 0)
                              : fmt::format("{:.3g}G", number / 1e9);
}

std::vector<size_t> stagesThatRan(const std::vector<PassStats>& passes) {
    std::vector<size_t> stages;
    for (size_t stage = 0; stage < stageCount; ++stage)
        if (std::any_of(passes.begin(), passes.end(),
                        [&](const PassStats& pass) { return pass.invocations[stage] > 0; }))
            stages.push_back(stage);
    return stages;
}

} // namespace

void drawPassTable(const Frame& frame, std::optional<FramePoint>& after) {
    const std::vector<PassStats>& passes = frame.passes;
    const std::vector<LoadedPass>& loaded = frame.scene().passes;
    const std::vector<size_t> stages = stagesThatRan(passes);
    ImGui::PushStyleVar(ImGuiStyleVar_CellPadding, {px(1), px(3)});
    if (ImGui::BeginTable("passes", static_cast<int>(3 + stages.size()),
                          ImGuiTableFlags_BordersInnerH)) {
        ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthStretch);
        for (size_t i = 0; i < 2 + stages.size(); ++i)
            ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthFixed,
                                    px(stages.size() > 3 ? 36 : 42));
        const auto cell = [](const std::string& words, ImU32 color, const std::string& help) {
            ImGui::TableNextColumn();
            textRight(words, color);
            tooltip(help);
        };
        ImGui::TableNextColumn();
        text("Pass", colors::text, Font::Strong);
        cell("ms", colors::dim, "Milliseconds on the device");
        cell(stages.size() > 3 ? "n" : "draws", colors::dim, "Draws or dispatches");
        for (const size_t stage : stages)
            cell(uppercase(stageCode(static_cast<Stage>(stage))), colors::dim,
                 fmt::format("Invocations of the {} shader", stageName(static_cast<Stage>(stage))));
        uint32_t index = 0;
        for (const PassStats& pass : passes) {
            const ImU32 color = pass.reused ? colors::dim : colors::text;
            ImGui::TableNextColumn();
            // The faces of a lamp's shadow differ only in the number at the end.
            const size_t stem = pass.name.find_last_not_of("0123456789") + 1;
            const std::string number = pass.name.substr(stem);
            // Passes that run only once have no row after the first frame.
            while (loaded[index].once && !frame.input.restart && loaded[index].name != pass.name)
                ++index;
            const FramePoint point{index++};
            const bool chosen = after && after->pass == point.pass;
            if (chosen)
                ImGui::TableSetBgColor(ImGuiTableBgTarget_RowBg0, colors::selection);
            if (link(shortened(pass.name.substr(0, stem),
                               ImGui::GetContentRegionAvail().x - widthOf(number)) +
                         number,
                     colors::label))
                after = chosen ? std::nullopt : std::optional(point);
            tooltip(pass.name + "\nClick to see the picture after this pass");
            cell(pass.reused ? "kept" : fmt::format("{:.1f}", pass.milliseconds), color,
                 pass.reused ? "It is cached, so it did not run"
                             : fmt::format("{:.3f} ms", pass.milliseconds));
            cell(shortCount(pass.draws), color, fmt::format("{} primitives", pass.primitives));
            for (const size_t stage : stages)
                cell(shortCount(pass.invocations[stage]), color,
                     std::to_string(pass.invocations[stage]));
        }
        ImGui::EndTable();
    }
    ImGui::PopStyleVar();
}

} // namespace fxlab::viewer
