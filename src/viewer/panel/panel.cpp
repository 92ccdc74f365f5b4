#include "viewer/panel/panel.hpp"

#include "base/text.hpp"
#include "viewer/ui/widgets.hpp"

#include <imgui_stdlib.h>

#include <cmath>
#include <utility>

namespace fxlab::viewer {
namespace {

/// How ImGui shows a number, which is also what it rounds it to.
std::string formatOf(const Knob& knob, double value) {
    if (knob.whole)
        return "%.0f";
    if (!knob.range)
        return std::abs(value) < 1000 ? "%.3g" : "%.0f";
    const float span = std::max(std::abs(knob.range->y - knob.range->x), 1e-6F);
    return fmt::format("%.{}f", std::max(2 - static_cast<int>(std::floor(std::log10(span))), 0));
}

std::optional<Node> editNumbers(const Knob& knob, const Node& value) {
    std::vector<double> numbers = numbersOf(value);
    const float gap = ImGui::GetStyle().ItemInnerSpacing.x;
    const float width = (ImGui::CalcItemWidth() + gap) / static_cast<float>(numbers.size()) - gap;
    bool changed = false;
    for (size_t i = 0; i < numbers.size(); ++i) {
        double& number = numbers[i];
        if (i > 0)
            ImGui::SameLine(0, gap);
        ImGui::PushID(static_cast<int>(i));
        ImGui::SetNextItemWidth(std::floor(width));
        const std::string format = formatOf(knob, number);
        const float step =
            std::max(static_cast<float>(std::abs(number)) / 150, knob.whole ? 0.1F : knob.step);
        changed |= knob.range ? slider("", number, knob.range->x, knob.range->y, format.c_str())
                              : ImGui::DragScalar("", ImGuiDataType_Double, &number, step, nullptr,
                                                  nullptr, format.c_str());
        ImGui::PopID();
    }
    return changed ? std::optional(nodeOfNumbers(numbers, knob.whole)) : std::nullopt;
}

/// The picker unfolds in place, so that any number of them can be open.
std::optional<Node> editColor(const Node& value) {
    std::vector<double> numbers = numbersOf(value);
    std::array<float, 4> color = {0, 0, 0, 1};
    for (size_t i = 0; i < std::min(numbers.size(), color.size()); ++i)
        color[i] = static_cast<float>(numbers[i]);
    bool& picking = *ImGui::GetStateStorage()->GetBoolRef(ImGui::GetID("picking"));
    const float left = ImGui::GetCursorPosX();
    const float width = ImGui::CalcItemWidth();
    picking ^= ImGui::ColorButton("swatch", {color[0], color[1], color[2], 1},
                                  ImGuiColorEditFlags_NoTooltip | ImGuiColorEditFlags_NoDragDrop,
                                  {width, ImGui::GetFrameHeight()});
    if (!picking)
        return std::nullopt;
    ImGui::SetCursorPosX(left);
    ImGui::SetNextItemWidth(width);
    if (ImGui::ColorPicker3("##picker", color.data(),
                            ImGuiColorEditFlags_NoInputs | ImGuiColorEditFlags_NoSidePreview |
                                ImGuiColorEditFlags_NoOptions | ImGuiColorEditFlags_HDR))
        for (size_t i = 0; i < std::min<size_t>(numbers.size(), 3); ++i)
            numbers[i] = std::round(color[i] * 1000.0) / 1000;
    const Node picked = nodeOfNumbers(numbers, false);
    ImGui::SetCursorPosX(left);
    ImGui::SetNextItemWidth(width);
    const Node typed = editNumbers({.step = 0.004F}, picked).value_or(picked);
    return typed.sameAs(value) ? std::nullopt : std::optional(typed);
}

std::optional<Node> editChoice(const Knob& knob, const Node& value) {
    std::string shown = value.is(Node::Kind::String) ? value.text : toToml(value);
    for (const Node& option : knob.choices)
        if (option.sameAs(value))
            shown = option.key;
    if (!beginMenu("##choice", shown))
        return std::nullopt;
    std::optional<Node> chosen;
    for (const Node& option : knob.choices)
        if (ImGui::Selectable(option.key.c_str(), option.key == shown))
            chosen = option;
    ImGui::EndCombo();
    return chosen;
}

std::optional<Node> edit(const Knob& knob, const Node& value) {
    switch (knob.kind) {
    case Knob::Kind::Number: return editNumbers(knob, value);
    case Knob::Kind::Color: return editColor(value);
    case Knob::Kind::Choice: return editChoice(knob, value);
    case Knob::Kind::Switch: {
        bool on = value.number != 0;
        return toggle("switch", on) ? std::optional(nodeOfBool(on)) : std::nullopt;
    }
    case Knob::Kind::Text: break;
    }
    const bool isText = value.is(Node::Kind::String);
    std::string words = isText ? value.text : toToml(value);
    if (!ImGui::InputText("##text", &words, ImGuiInputTextFlags_EnterReturnsTrue))
        return std::nullopt;
    return isText && !value.text.empty() ? nodeOfText(words) : parseSetting("key=" + words).value;
}

/// Draws the knobs of a document, and tweaks it as they are turned.
class KnobDrawer {
public:
    KnobDrawer(OpenDocument& document, Viewport& viewport)
        : document_(document), viewport_(viewport) {}

    void draw(const KnobSection& section) {
        constexpr size_t fewKnobs = 16;
        size_t knobs = 0;
        for (const KnobGroup& group : section.groups)
            knobs += group.knobs.size();
        ImGui::PushID(section.title.c_str());
        if (foldout(section.title, Font::Strong, section.openAtFirst)) {
            for (size_t i = 0; i < section.groups.size(); ++i) {
                ImGui::PushID(fmt::format("{} {}", i, section.groups[i].title).c_str());
                draw(section.groups[i], section.groups.size() == 1 || knobs <= fewKnobs);
                ImGui::PopID();
            }
            if (section.title == "Camera")
                drawView();
            if (section.title == "Output")
                drawResolution();
            ImGui::Dummy({0, px(2)});
        }
        ImGui::PopID();
    }

private:
    void draw(const KnobGroup& group, bool openAtFirst) {
        bool open = true;
        const float indent = px(16);
        ImGui::Indent(indent);
        if (!group.title.empty()) {
            const float switchRoom = group.enabled ? px(30) + ImGui::GetStyle().ItemSpacing.x : 0;
            if (group.knobs.empty()) {
                ImGui::AlignTextToFramePadding();
                text(shortened(group.title, ImGui::GetContentRegionAvail().x - switchRoom));
            } else {
                open = foldout(group.title, Font::Body, openAtFirst, switchRoom);
            }
        }
        if (group.enabled) {
            ImGui::SameLine(ImGui::GetContentRegionMax().x - px(30));
            turn(*group.enabled);
        }
        for (size_t i = 0; open && i < group.knobs.size(); ++i)
            drawRow(group.knobs[i]);
        ImGui::Unindent(indent);
    }

    const Node& valueOf(const Knob& knob) const {
        const Node* tweaked = document_.tweaks().find(knob.path);
        return tweaked ? *tweaked : knob.value;
    }

    void drawRow(const Knob& knob) {
        ImGui::PushID((join(knob.path, ".") + knob.label).c_str());
        const bool tweaked = document_.tweaks().find(knob.path) != nullptr;
        if (tweaked) {
            const ImVec2 start = ImGui::GetCursorPos();
            ImGui::SetCursorPosX(start.x - px(19));
            if (iconButton(Icon::Undo, "Reset"))
                document_.untweak(knob.path);
            ImGui::SetCursorPos(start);
        }
        if (rowLabel(knob.label, tweaked ? colors::accent : colors::label))
            ImGui::SetTooltip("%s\n--set '%s'", knob.label.c_str(),
                              settingText(knob.path, valueOf(knob)).c_str());
        turn(knob);
        ImGui::PopID();
    }

    void turn(const Knob& knob) {
        try {
            if (const std::optional<Node> value = edit(knob, valueOf(knob))) {
                document_.tweak(knob, *value);
                if (ImGui::IsMouseDown(ImGuiMouseButton_Left))
                    viewport_.hurry();
            }
        } catch (const Error&) {
            // What was typed is no value, and the field shows the one that there was.
            return;
        }
    }

    void drawView() {
        ImGui::Indent(px(16));
        rowLabel("View");
        ImGui::BeginDisabled(!viewport_.camera);
        if (ImGui::Button("Keep") && viewport_.camera && document_.scene()) {
            // The scene's camera may go round its target, and is placed as it is at time 0.
            const Pose pose = *viewport_.camera;
            Orbit orbit = document_.scene()->loaded->scene.cameras.front().orbit;
            orbit.center = pose.target;
            const Vec3 start = matrixOf(orbit, -viewport_.playhead.time) * Vec4(pose.position, 1);
            document_.tweak({"camera", "main", "position"}, nodeOfVector(start));
            document_.tweak({"camera", "main", "target"}, nodeOfVector(pose.target));
        }
        hint("Make this view the scene's own");
        ImGui::SameLine();
        if (ImGui::Button("Go back"))
            viewport_.camera.reset();
        hint("Return to the scene's camera  (C)");
        ImGui::EndDisabled();
        ImGui::Unindent(px(16));
    }

    void drawResolution() {
        constexpr std::array names = {"automatic", "full", "half", "third", "quarter"};
        ImGui::Indent(px(16));
        rowLabel("Resolution");
        if (beginMenu("##resolution", names[viewport_.divisor])) {
            for (uint32_t i = 0; i < names.size(); ++i)
                if (ImGui::Selectable(names[i], i == viewport_.divisor))
                    viewport_.divisor = i;
            ImGui::EndCombo();
        }
        ImGui::Unindent(px(16));
    }

    OpenDocument& document_;
    Viewport& viewport_;
};

/// True if Save was clicked.
bool drawFooter(OpenDocument& document) {
    const size_t changes = document.tweaks().all().size();
    ImGui::AlignTextToFramePadding();
    text(changes == 0 ? "No changes" : fmt::format("{} change{}", changes, changes > 1 ? "s" : ""),
         changes == 0 ? colors::dim : colors::accent);
    const ImGuiStyle& style = ImGui::GetStyle();
    ImGui::SameLine(ImGui::GetContentRegionMax().x - widthOf("ResetSave") -
                    4 * style.FramePadding.x - style.ItemSpacing.x);
    ImGui::BeginDisabled(changes == 0);
    if (litButton("Reset", false))
        document.untweak();
    hint("Forget the changes  (Ctrl+R)");
    ImGui::SameLine();
    const bool save = litButton("Save", changes > 0);
    hint("Write the changes into the scene's file  (Ctrl+S)");
    ImGui::EndDisabled();
    return save;
}

} // namespace

void Panel::keepToRightEdge(float width) {
    const float display = ImGui::GetIO().DisplaySize.x;
    const float before = std::exchange(displayWidth_, display);
    if (before == 0)
        ImGui::SetNextWindowPos({display - width - px(12), px(12)});
    else if (before != display && 2 * left_ + width >= before - width)
        ImGui::SetNextWindowPos({left_ + display - before, top_});
}

bool Panel::draw(OpenDocument& document, Viewport& viewport) {
    if (!open || document.knobs().empty())
        return false;
    const float width = px(348);
    keepToRightEdge(width);
    bool save = false;
    if (beginFloating(shortened(document.name(), width - px(90), Font::Strong) + "###panel", open,
                      width)) {
        const float room = ImGui::GetIO().DisplaySize.y - barHeight() - px(126);
        ImGui::SetCursorPos(ImGui::GetCursorPos() - ImVec2(px(3), px(10)));
        if (ImGui::BeginChild("knobs", {0, std::max(std::min(contentHeight_, room), px(20))})) {
            ImGui::PushID(document.name().c_str());
            ImGui::Indent(px(3));
            KnobDrawer drawer(document, viewport);
            for (const KnobSection& section : document.knobs()) {
                rule();
                drawer.draw(section);
            }
            ImGui::PopID();
            contentHeight_ = ImGui::GetCursorPosY() - ImGui::GetStyle().ItemSpacing.y;
        }
        ImGui::EndChild();
        rule();
        ImGui::Dummy({0, px(1)});
        save = drawFooter(document);
    }
    left_ = ImGui::GetWindowPos().x;
    top_ = ImGui::GetWindowPos().y;
    ImGui::End();
    return save;
}

} // namespace fxlab::viewer
