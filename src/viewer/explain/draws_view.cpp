#include "viewer/explain/draws_view.hpp"

#include "app/explain/words.hpp"
#include "base/text.hpp"
#include "viewer/ui/widgets.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab::viewer {
namespace {

using Action = DrawAction::Kind;

std::string outcomeOf(const DrawReport& draw) {
    if (draw.cause) {
        std::string words = causeName(*draw.cause);
        std::ranges::replace(words, '_', ' ');
        return "no pixels: " + words;
    }
    return draw.writesNan     ? "NaN"
           : draw.isDispatch  ? "dispatch"
           : draw.black       ? "all black"
           : draw.transparent ? "all transparent"
                              : countedNoun(draw.pixels, "pixel");
}

std::optional<DrawAction> drawList(const LoadedScene& scene, const FrameReport& report,
                                   const DrawReport* shown) {
    std::vector<std::pair<const DrawReport*, bool>> rows; // With true, the heading of its pass.
    for (const DrawReport& draw : report.draws) {
        if (rows.empty() || rows.back().first->pass != draw.pass)
            rows.emplace_back(&draw, true);
        rows.emplace_back(&draw, false);
    }
    const float rowHeight = ImGui::GetFrameHeightWithSpacing() - px(4);
    const float height = std::min(rowHeight * static_cast<float>(rows.size()) + px(6),
                                  ImGui::GetContentRegionAvail().y * 0.36F);
    std::optional<DrawAction> action;
    ImGui::BeginChild("draws", {0, std::max(height, 1.0F)});
    if (const auto row = std::ranges::find(rows, std::pair(shown, false));
        ImGui::IsWindowAppearing())
        ImGui::SetScrollY(rowHeight * static_cast<float>(row - rows.begin()) - height / 2);
    ImGuiListClipper clipper;
    clipper.Begin(static_cast<int>(rows.size()), rowHeight);
    while (clipper.Step()) {
        for (int i = clipper.DisplayStart; i < clipper.DisplayEnd; ++i) {
            const auto [draw, isHeading] = rows[i];
            const DrawNames names = namesOfDraw(scene, draw->pass, draw->drawable);
            if (isHeading) {
                const float top = ImGui::GetCursorPosY();
                ImGui::AlignTextToFramePadding();
                text(shortened(names.pass, ImGui::GetContentRegionAvail().x), colors::dim);
                ImGui::SetCursorPosY(top + rowHeight);
                continue;
            }
            const std::string title = (names.object.empty() ? names.material : names.object) +
                                      (names.part.empty() ? "" : ": " + names.part);
            if (listRow(std::to_string(i), title, outcomeOf(*draw),
                        draw->isAmiss() ? colors::warning : colors::dim, draw == shown))
                action = {Action::Select, {draw->pass, draw->drawable}};
        }
    }
    ImGui::EndChild();
    return action;
}

void drawPairs(const char* title, const std::vector<std::pair<std::string, std::string>>& pairs,
               bool openAtFirst) {
    if (pairs.empty())
        return;
    separator();
    ImGui::PushID(title);
    if (foldout(title, Font::Strong, openAtFirst)) {
        for (const auto& [name, value] : pairs) {
            ImGui::SetCursorPosX(px(16));
            text(name, colors::dim);
            ImGui::SameLine(px(100));
            textWrapped(value, colors::label);
        }
    }
    ImGui::PopID();
}

std::string numberText(const Node& number) {
    return number.is(Node::Kind::String)  ? number.text
           : number.is(Node::Kind::Float) ? fmt::format("{:.5g}", number.number + 0.0)
                                          : toToml(number);
}

/// A vector takes one line, and a matrix one for each row, with the columns lined up.
void drawNumbers(const Node& value, size_t& linesLeft) {
    if (!value.items.empty() && !value.items.front().items.empty()) {
        for (const Node& row : value.items)
            drawNumbers(row, linesLeft);
        return;
    }
    constexpr size_t columns = 4;
    const std::span<const Node> numbers =
        value.items.empty() ? std::span(&value, 1) : std::span(value.items);
    const float width = (ImGui::GetContentRegionMax().x - px(16)) / columns;
    for (size_t i = 0; i < numbers.size() && linesLeft > 0; ++i) {
        std::string words = numberText(numbers[i]);
        if (numbers[i].is(Node::Kind::Float) && widthOf(words, Font::Mono) > width - px(6))
            words = fmt::format("{:.2g}", numbers[i].number);
        if (i % columns != 0)
            ImGui::SameLine();
        ImGui::SetCursorPosX(px(16) + width * static_cast<float>(i % columns + 1) -
                             widthOf(words, Font::Mono));
        text(words, numbers[i].number == 0 ? colors::dim : colors::text, Font::Mono);
        linesLeft -= i % columns == columns - 1 || i + 1 == numbers.size();
    }
}

/// True if its name was clicked.
bool drawVariable(const VariableReport& variable) {
    constexpr size_t mostLines = 16;
    const ImU32 color = variable.source == ValueSource::Unset   ? colors::warning
                        : variable.source == ValueSource::Guess ? colors::guess
                                                                : colors::dim;
    ImGui::SetCursorPosX(px(16));
    const bool clicked =
        link(shortened(variable.name, ImGui::GetContentRegionAvail().x - px(80)), colors::label);
    tooltip(fmt::format("{} {}{}", variable.type, variable.name,
                        variable.buffer.empty() ? "" : ", in " + variable.buffer));
    ImGui::SameLine();
    textRight(sourceName(variable.source), color);
    if (!variable.reason.empty())
        tooltip(variable.reason);
    size_t linesLeft = mostLines;
    if (variable.value.is(Node::Kind::String))
        textRight(variable.value.text, colors::text, Font::Mono);
    else
        drawNumbers(variable.value, linesLeft);
    if (linesLeft == 0)
        textRight("…", colors::dim);
    return clicked;
}

std::optional<DrawAction> drawCommands(const LoadedScene& scene, const DrawReport& draw) {
    const FramePoint point{draw.pass, draw.drawable};
    std::optional<DrawAction> action;
    for (const Remedy& remedy : draw.remedies) {
        const std::string settings = join(remedy.settings, "\n");
        const std::vector<std::string> key = parseSetting(remedy.settings.front()).path;
        const std::string label = fmt::format("Try {} = {}{}", key.back(),
                                              toToml(parseSetting(remedy.settings.front()).value),
                                              remedy.settings.size() > 1 ? ", …" : "");
        if (toggleButton(shortened(label, ImGui::GetContentRegionAvail().x - px(16)) + "##" +
                             settings,
                         true))
            action = {.kind = Action::Apply, .settings = remedy.settings};
        tooltip(settings);
    }
    if (link("Picture after it"))
        action = {Action::ShowAfter, point};
    ImGui::SameLine(0, px(16));
    text("Debug", colors::dim);
    for (const CompiledStage& stage :
         pipelineOfDraw(scene, draw.pass, draw.drawable).program->stages) {
        if (stage.stage == Stage::Pixel)
            continue;
        ImGui::SameLine();
        if (link(uppercase(stageCode(stage.stage))))
            action = {Action::Debug, point, stage.stage};
        tooltip(fmt::format("Step through the {} shader, {}", stageName(stage.stage), stage.entry));
    }
    return action;
}

} // namespace

const DrawReport* reportToShow(const LoadedScene& scene, const FrameReport& report,
                               const std::optional<FramePoint>& selected) {
    const auto rank = [&](const DrawReport& draw) {
        const LoadedPass& pass = scene.passes[draw.pass];
        // Instances that are drawn one by one share the report of the first.
        if (selected && selected->pass == draw.pass && draw.drawable <= selected->drawable)
            return 8 + int64_t{draw.drawable};
        return int64_t{pass.role == PassRole::Scene} *
               (1 + (*pass.drawables)[draw.drawable].object.has_value() + 2 * draw.isAmiss());
    };
    return report.draws.empty() ? nullptr : &*std::ranges::max_element(report.draws, {}, rank);
}

std::optional<DrawAction> drawReport(const LoadedScene& scene, const FrameReport& report,
                                     const std::optional<FramePoint>& selected) {
    const DrawReport* draw = reportToShow(scene, report, selected);
    if (!draw) {
        textWrapped("Nothing is drawn: no pass draws a visible object.", colors::warning);
        return std::nullopt;
    }
    std::optional<DrawAction> action = drawList(scene, report, draw);
    separator();
    ImGui::BeginChild("details");
    for (const std::string& sentence : sentencesOf(scene, *draw))
        textWrapped(sentence);
    for (const std::string& note : report.notes)
        textWrapped("Note: " + note + ".", colors::dim);
    if (auto asked = drawCommands(scene, *draw))
        action = std::move(asked);
    drawPairs("Stages", stagesOfDraw(scene, *draw), true);
    drawPairs("States", statesOfDraw(scene, *draw), false);
    separator();
    if (foldout("Variables", Font::Strong, true))
        for (const VariableReport& variable : draw->variables)
            if (drawVariable(variable) && variable.location.source)
                action = {.kind = Action::Edit, .location = variable.location};
    ImGui::EndChild();
    return action;
}

} // namespace fxlab::viewer
