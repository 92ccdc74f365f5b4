#include "viewer/debugger/variables_view.hpp"

#include "viewer/ui/widgets.hpp"

#include <imgui_stdlib.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace fxlab::viewer {
namespace {

float valueColumn() {
    return std::round(std::max(ImGui::GetWindowWidth() * 0.34F, px(110)));
}

void drawValueText(const ShaderValue& value, ImU32 color, float reserved = 0) {
    ImGui::SameLine(valueColumn());
    text(shortened(briefText(value), ImGui::GetContentRegionAvail().x - reserved, Font::Mono),
         firstNotFinite(value) ? colors::error : color, Font::Mono);
    tooltip(value.type->name + " " + toText(value));
}

class ValueTree {
public:
    explicit ValueTree(DebugSession& session) : session_(session) {}

    void drawSection(const std::string& title, const std::vector<NamedValue>& values,
                     bool areExpressions) {
        if (values.empty())
            return;
        ImGui::Dummy({0, px(2)});
        text(title, colors::dim, Font::Strong);
        ImGui::PushID(title.c_str());
        for (const NamedValue& value : values)
            draw(value, areExpressions ? value.name : "");
        ImGui::PopID();
    }

private:
    bool wasJustChanged(const std::string& expression) const {
        const auto isWithin = [](const std::string& part, const std::string& whole) {
            return part == whole || part.starts_with(whole + ".") || part.starts_with(whole + "[");
        };
        return !expression.empty() &&
               std::ranges::any_of(session_.step().changes, [&](const TraceChange& change) {
                   return isWithin(change.name, expression) || isWithin(expression, change.name);
               });
    }

    void draw(const NamedValue& named, const std::string& expression) {
        constexpr size_t mostParts = 256;
        using Kind = ValueType::Kind;
        const Kind kind = named.value.type->kind;
        ImGui::PushID(named.name.c_str());
        const float room = valueColumn() - ImGui::GetCursorPosX() - px(6);
        if (kind == Kind::Struct || kind == Kind::Array || kind == Kind::Matrix) {
            ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {0, 0});
            const bool open = foldout(named.name, Font::Mono, kind != Kind::Array,
                                      ImGui::GetContentRegionAvail().x - room);
            ImGui::PopStyleVar();
            if (open) {
                const std::vector<NamedValue> parts = partsOf(named.value);
                ImGui::Indent();
                for (const NamedValue& part :
                     std::span(parts).first(std::min(parts.size(), mostParts)))
                    draw(part, expression.empty()
                                   ? ""
                                   : expression + (kind == Kind::Struct ? "." : "") + part.name);
                if (parts.size() > mostParts)
                    text(fmt::format("and {} more", parts.size() - mostParts), colors::dim);
                ImGui::Unindent();
            } else {
                drawValueText(named.value, colors::dim);
            }
        } else {
            ImGui::SetCursorPosX(ImGui::GetCursorPosX() + px(16));
            drawName(shortened(named.name, room - px(16), Font::Mono),
                     kind == Kind::Object ? "" : expression);
            drawValueText(named.value, wasJustChanged(expression) ? colors::warning : colors::text);
        }
        ImGui::PopID();
    }

    void drawName(const std::string& name, const std::string& expression) {
        if (expression.empty())
            return text(name, colors::label, Font::Mono);
        const Location& at = session_.step().location;
        const bool isPainted = session_.painted && session_.painted->expression == expression;
        if (link(name, isPainted ? colors::accent : colors::label, Font::Mono))
            session_.painted =
                isPainted ? std::nullopt
                          : std::optional(LineExpression{at.source->name, at.line, expression});
        tooltip(expression + "\nClick to see it over the whole picture");
    }

    DebugSession& session_;
};

void drawWatches(DebugSession& session, std::string& typed) {
    const Location& at = session.step().location;
    ImGui::SetNextItemWidth(-FLT_MIN);
    if (ImGui::InputTextWithHint("##watch",
                                 fmt::format("Watch an expression after line {}", at.line).c_str(),
                                 &typed, ImGuiInputTextFlags_EnterReturnsTrue) &&
        !typed.empty())
        session.addWatch({at.source->name, at.line, std::exchange(typed, {})});
    const std::shared_ptr<const DebugRequest> request = session.request();
    for (size_t i = 0; i < request->watches.size(); ++i) {
        const LineExpression& watch = request->watches[i];
        ImGui::PushID(static_cast<int>(i));
        ImGui::AlignTextToFramePadding();
        if (link(shortened(watch.expression, valueColumn() - px(20), Font::Mono), colors::accent,
                 Font::Mono))
            session.painted = watch;
        tooltip(fmt::format("{}, after line {}\nClick to see it over the whole picture",
                            watch.expression, watch.line));
        if (const std::optional<ShaderValue> value = session.valueOf(watch)) {
            drawValueText(*value, colors::text, px(30));
        } else {
            ImGui::SameLine(valueColumn());
            text(session.failure().empty() ? fmt::format("line {} has not run", watch.line)
                                           : "no value",
                 colors::dim);
        }
        ImGui::SameLine(ImGui::GetContentRegionMax().x - px(28));
        if (iconButton(Icon::Close, "Remove"))
            session.removeWatch(i);
        ImGui::PopID();
    }
    if (!session.failure().empty())
        textWrapped(session.failure(), colors::error);
}

} // namespace

void drawVariables(DebugSession& session, std::string& typed) {
    constexpr size_t mostVertices = 64;
    drawWatches(session, typed);
    const DebugTrace& trace = *session.trace();
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {px(8), px(4)});
    ValueTree tree(session);
    tree.drawSection("Variables", session.variables(), true);
    tree.drawSection("Read by this line", session.step().reads, true);
    tree.drawSection("Outputs, at the end", trace.outputs, false);
    for (size_t i = 0; i < std::min(trace.vertices.size(), mostVertices); ++i)
        tree.drawSection(
            fmt::format("{} {}", trace.stage == Stage::Hull ? "Control point" : "Emitted vertex",
                        i),
            trace.vertices[i].outputs, false);
    ImGui::PopStyleVar();
}

} // namespace fxlab::viewer
