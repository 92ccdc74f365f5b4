#include "viewer/debugger/source_view.hpp"

#include "viewer/ui/widgets.hpp"

#include <algorithm>
#include <utility>

namespace fxlab::viewer {
namespace {

constexpr ImU32 currentLineColor = IM_COL32(40, 52, 82, 255);
constexpr ImU32 breakpointColor = IM_COL32(229, 72, 77, 255);
constexpr ImU32 valueColor = IM_COL32(255, 203, 107, 255);
/// In the order of SyntaxClass.
constexpr std::array<ImU32, 10> syntaxColors = {colors::label,
                                                colors::text,
                                                IM_COL32(130, 177, 255, 255),
                                                IM_COL32(199, 146, 234, 255),
                                                IM_COL32(86, 204, 196, 255),
                                                IM_COL32(247, 150, 120, 255),
                                                IM_COL32(195, 232, 141, 255),
                                                IM_COL32(195, 232, 141, 255),
                                                IM_COL32(199, 146, 234, 255),
                                                IM_COL32(112, 120, 140, 255)};

constexpr float sourceLineHeight = 20;
constexpr float marginWidth = 52;

void drawMono(Vec2 corner, ImU32 color, const std::string& words) {
    ImFont* mono = fontOf(Font::Mono);
    ImGui::GetWindowDrawList()->AddText(mono, mono->FontSize, toImGui(corner + Vec2(0, px(2))),
                                        color, words.c_str());
}

/// A variable, or a member of one, as it is at the current step.
std::optional<ShaderValue> lookUp(const DebugSession& session, const std::string& expression) {
    std::vector<NamedValue> scope = session.variables();
    scope.insert(scope.end(), session.step().reads.begin(), session.step().reads.end());
    for (size_t start = 0;;) {
        const size_t dot = expression.find('.', start);
        const auto found =
            std::ranges::find(scope, expression.substr(start, dot - start), &NamedValue::name);
        if (found == scope.end())
            return std::nullopt;
        if (dot == std::string::npos)
            return found->value;
        scope = partsOf(found->value);
        start = dot + 1;
    }
}

std::string detailsOf(const TraceStep& step) {
    std::string words;
    for (const TraceChange& change : step.changes)
        words += fmt::format("{} = {}\n", change.name, toText(change.value));
    if (step.result)
        words += toText(*step.result) + "\n";
    for (const NamedValue& read : step.reads)
        words += fmt::format("reads {} = {}\n", read.name, toText(read.value));
    return words;
}

} // namespace

bool SourceView::update(const DebugSession& session) {
    if (std::exchange(version_, session.version()) == session.version() &&
        source_ == session.step().location.source)
        return false;
    if (std::exchange(source_, session.step().location.source) != source_) {
        lines_ = highlight(source_->text);
        widest_ = 0;
        for (const HighlightedLine& line : lines_)
            widest_ = std::max(widest_, static_cast<float>(line.text.size()));
    }
    annotations_.clear();
    const DebugTrace& trace = *session.trace();
    for (const auto& [line, index] : session.stepsOfLines(source_->name)) {
        const TraceStep& step = trace.steps[index];
        const auto isNotFinite = [](const TraceChange& change) {
            return firstNotFinite(change.value).has_value();
        };
        annotations_[line] = {inlineText(step), index,
                              std::ranges::any_of(step.changes, isNotFinite) ||
                                  (step.result && firstNotFinite(*step.result)) ||
                                  (trace.firstNotFinite && trace.firstNotFinite->step == index)};
    }
    return true;
}

void SourceView::draw(DebugSession& session) {
    const bool moved = update(session);
    const uint32_t current = session.step().location.line;
    ImGui::PushStyleColor(ImGuiCol_ChildBg, colors::backdrop);
    ImGui::BeginChild("source", {0, -px(8)}, false, ImGuiWindowFlags_HorizontalScrollbar);
    ImGui::PopStyleColor();
    const ImVec2 top = ImGui::GetCursorScreenPos();
    const float width = ImGui::GetContentRegionAvail().x;
    const float room = ImGui::GetWindowHeight();
    float y = px(6);
    for (uint32_t number = 1; number <= lines_.size(); ++number) {
        const float shownAt = y - ImGui::GetScrollY();
        if (number == current && (moved || ImGui::IsWindowAppearing()) &&
            (shownAt < room * 0.1F || shownAt > room * 0.8F))
            ImGui::SetScrollY(y - room * 0.25F);
        y += drawLine(session, number, {top.x, top.y + y}, width);
    }
    ImGui::Dummy({px(marginWidth + 8) + widest_ * widthOf("0", Font::Mono), y + px(6)});
    ImGui::EndChild();
}

float SourceView::drawLine(DebugSession& session, uint32_t number, Vec2 corner, float width) {
    const auto annotation = annotations_.find(number);
    const bool hasValues = annotation != annotations_.end() && !annotation->second.text.empty();
    const std::string& code = lines_[number - 1].text;
    // Values that do not fit beside their line go below it.
    Vec2 values(px(marginWidth), 0);
    if (hasValues) {
        values.x += widthOf(code + "   ", Font::Mono);
        if (values.x + widthOf(annotation->second.text, Font::Mono) > width - px(8))
            values = {px(marginWidth) +
                          widthOf(code.substr(0, code.find_first_not_of(' ')) + "    ", Font::Mono),
                      px(sourceLineHeight - 2)};
    }
    const Box row{corner, {width + ImGui::GetScrollX(), values.y + px(sourceLineHeight)}};
    if (!ImGui::IsRectVisible(toImGui(row.corner), toImGui(row.end())))
        return row.size.y;

    ImDrawList& list = *ImGui::GetWindowDrawList();
    const bool isCurrent = number == session.step().location.line;
    const bool hovered = ImGui::IsWindowHovered() && row.contains(pointerPosition());
    const bool clicked = hovered && ImGui::IsMouseClicked(ImGuiMouseButton_Left);
    const bool inMargin = hovered && pointerPosition().x < corner.x + px(marginWidth - 6);
    if (isCurrent)
        list.AddRectFilled(toImGui(row.corner), toImGui(row.end()), currentLineColor);
    const bool hasBreakpoint = session.hasBreakpoint(source_->name, number);
    if (hasBreakpoint || inMargin)
        list.AddCircleFilled(toImGui(corner + px(10)), px(5),
                             withAlpha(breakpointColor, hasBreakpoint ? 255 : 90));
    const std::string label = std::to_string(number);
    drawMono(corner + Vec2(px(marginWidth - 10) - widthOf(label, Font::Mono), 0),
             isCurrent ? colors::text
                       : withAlpha(colors::dim, annotation == annotations_.end() ? 110 : 255),
             label);
    if (hasValues) {
        const auto& [words, step, notFinite] = annotation->second;
        // Steps that are still to come are faint.
        const ImU32 color = withAlpha(notFinite ? colors::error : valueColor,
                                      step <= session.position() ? 255 : 135);
        const std::string shown = shortened(words, row.size.x - values.x - px(8), Font::Mono);
        const Box box{corner + values, {widthOf(shown, Font::Mono), px(sourceLineHeight)}};
        list.AddRectFilled(toImGui(box.corner + Vec2(-px(4), px(1))),
                           toImGui(box.end() + Vec2(px(4), -px(1))),
                           withAlpha(color, step <= session.position() ? 26 : 10), px(3));
        drawMono(box.corner, color, shown);
        if (hovered && box.contains(pointerPosition()))
            showTooltip(detailsOf(session.trace()->steps[step]));
    }
    drawCode(session, number, corner + Vec2(px(marginWidth), 0), hovered);
    if (clicked && inMargin)
        session.toggleBreakpoint(source_->name, number);
    else if (clicked && (!isCurrent || pointerPosition().x > corner.x + values.x))
        session.goToLine(source_->name, number);
    return row.size.y;
}

void SourceView::drawCode(DebugSession& session, uint32_t number, Vec2 corner, bool rowIsHovered) {
    const HighlightedLine& line = lines_[number - 1];
    for (const SyntaxSpan& span : line.spans) {
        const std::string words = line.textOf(span);
        const Box box{corner, {widthOf(words, Font::Mono), px(sourceLineHeight)}};
        corner.x += box.size.x;
        drawMono(box.corner, syntaxColors[static_cast<size_t>(span.kind)], words);
        if (span.kind != SyntaxClass::Name)
            continue;
        const LineExpression expression{source_->name, number, line.expressionEndingAt(span)};
        const bool hovered = rowIsHovered && box.contains(pointerPosition());
        if (hovered || session.painted == expression)
            ImGui::GetWindowDrawList()->AddRectFilled(toImGui({box.corner.x, box.end().y - px(2)}),
                                                      toImGui(box.end()), colors::accent);
        if (!hovered)
            continue;
        const std::optional<ShaderValue> value = lookUp(session, expression.expression);
        showTooltip((value ? fmt::format("{} = {}\n", expression.expression, toText(*value)) : "") +
                    "Click to see it over the whole picture");
        if (ImGui::IsMouseClicked(ImGuiMouseButton_Left))
            session.painted =
                session.painted == expression ? std::nullopt : std::optional(expression);
    }
}

} // namespace fxlab::viewer
