#include "viewer/panel/panel.hpp"

#include "base/text.hpp"
#include "viewer/panel/property_editor.hpp"
#include "viewer/ui/widgets.hpp"

namespace fxlab::viewer {
namespace {

/// Draws the properties of a document, and tweaks it as they are edited.
class PropertyDrawer {
public:
    PropertyDrawer(OpenDocument& document, Viewport& viewport, std::optional<Selection>& selection)
        : document_(document), viewport_(viewport), selection_(selection) {}

    /// The selected object or light, again, at the top.
    void drawSelected() {
        for (const PropertySection& section : document_.properties()) {
            for (const PropertyGroup& group : section.groups) {
                if (!group.subject || group.subject != selection_)
                    continue;
                ImGui::PushID("selected");
                ImGui::AlignTextToFramePadding();
                text("Selected", colors::accent, Font::Strong);
                draw(group, true);
                separator();
                ImGui::PopID();
            }
        }
    }

    void draw(const PropertySection& section) {
        constexpr size_t fewProperties = 16;
        size_t properties = 0;
        for (const PropertyGroup& group : section.groups)
            properties += group.properties.size();
        ImGui::PushID(section.title.c_str());
        if (foldout(section.title, Font::Strong, section.openAtFirst)) {
            for (size_t i = 0; i < section.groups.size(); ++i) {
                ImGui::PushID(fmt::format("{} {}", i, section.groups[i].title).c_str());
                draw(section.groups[i], section.groups.size() == 1 || properties <= fewProperties);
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
    void draw(const PropertyGroup& group, bool openAtFirst) {
        bool open = true;
        const float indent = px(16);
        ImGui::Indent(indent);
        if (!group.title.empty()) {
            const float switchRoom = (group.enabled ? px(38) : 0) + (group.subject ? px(32) : 0);
            if (group.properties.empty()) {
                ImGui::AlignTextToFramePadding();
                text(shortened(group.title, ImGui::GetContentRegionAvail().x - switchRoom));
            } else {
                open = foldout(group.title, Font::Body, openAtFirst, switchRoom);
            }
        }
        if (group.subject) {
            ImGui::SameLine(ImGui::GetContentRegionMax().x - px(group.enabled ? 62 : 28));
            const bool selected = group.subject == selection_;
            if (iconButton(selected ? Icon::Close : Icon::Move,
                           selected ? "Deselect  (Esc)" : "Move it in the picture"))
                selection_ = selected ? std::nullopt : group.subject;
        }
        if (group.enabled) {
            ImGui::SameLine(ImGui::GetContentRegionMax().x - px(30));
            editValue(*group.enabled);
        }
        for (size_t i = 0; open && i < group.properties.size(); ++i)
            drawRow(group.properties[i]);
        ImGui::Unindent(indent);
    }

    const Node& valueOf(const Property& property) const {
        const Node* tweaked = document_.tweaks().find(property.path);
        return tweaked ? *tweaked : property.value;
    }

    void drawRow(const Property& property) {
        ImGui::PushID((join(property.path, ".") + property.label).c_str());
        const bool tweaked = document_.tweaks().find(property.path) != nullptr;
        if (tweaked) {
            const ImVec2 start = ImGui::GetCursorPos();
            ImGui::SetCursorPosX(start.x - px(19));
            if (iconButton(Icon::Reset, "Reset"))
                document_.untweak(property.path);
            ImGui::SetCursorPos(start);
        }
        const bool unset = !tweaked && property.source == ValueSource::Unset;
        const bool guessed = !tweaked && property.source == ValueSource::Guess;
        const ImU32 color = tweaked   ? colors::accent
                            : unset   ? colors::warning
                            : guessed ? colors::guess
                                      : colors::label;
        if (unset || guessed)
            ImGui::GetWindowDrawList()->AddCircleFilled(
                ImGui::GetCursorScreenPos() + ImVec2(-px(10), ImGui::GetFrameHeight() / 2), px(3),
                color);
        if (rowLabel(property.label, color)) {
            const std::string why = unset     ? "Nothing sets this, so it is zero.\n"
                                    : guessed ? "Guessed: " + property.reason + "\n"
                                              : "";
            ImGui::SetTooltip("%s\n%s--set '%s'", property.label.c_str(), why.c_str(),
                              settingText(property.path, valueOf(property)).c_str());
        }
        editValue(property);
        ImGui::PopID();
    }

    void editValue(const Property& property) {
        try {
            if (const std::optional<Node> value = editProperty(property, valueOf(property))) {
                document_.tweak(property, *value);
                if (ImGui::IsMouseDown(ImGuiMouseButton_Left))
                    viewport_.markInteraction();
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
        tooltip("Make this view the scene's own");
        ImGui::SameLine();
        if (ImGui::Button("Go back"))
            viewport_.camera.reset();
        tooltip("Return to the scene's camera  (C)");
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
    std::optional<Selection>& selection_;
};

/// True if Save was clicked.
bool drawFooter(OpenDocument& document) {
    const size_t changes = document.tweaks().all().size();
    ImGui::BeginDisabled(!document.history().canUndo());
    if (iconButton(Icon::Undo, "Undo  (Ctrl+Z)"))
        document.undo();
    ImGui::EndDisabled();
    ImGui::SameLine(0, 0);
    ImGui::BeginDisabled(!document.history().canRedo());
    if (iconButton(Icon::Redo, "Redo  (Ctrl+Y)"))
        document.redo();
    ImGui::EndDisabled();
    ImGui::SameLine();
    text(changes == 0 ? "No changes" : fmt::format("{} change{}", changes, changes > 1 ? "s" : ""),
         changes == 0 ? colors::dim : colors::accent);
    const ImGuiStyle& style = ImGui::GetStyle();
    ImGui::SameLine(ImGui::GetContentRegionMax().x - widthOf("ResetSave") -
                    4 * style.FramePadding.x - style.ItemSpacing.x);
    ImGui::BeginDisabled(changes == 0);
    if (toggleButton("Reset", false))
        document.untweak();
    tooltip("Forget the changes  (Ctrl+R)");
    ImGui::SameLine();
    const bool save = toggleButton("Save", changes > 0);
    tooltip(document.isInstalledExample()
                ? "Write the changes into your own copy of the example  (Ctrl+S)"
                : "Write the changes into the scene's file  (Ctrl+S)");
    ImGui::EndDisabled();
    return save;
}

} // namespace

bool drawPanel(OpenDocument& document, Viewport& viewport, std::optional<Selection>& selection) {
    ImGui::SetCursorPosX(ImGui::GetCursorPosX() - px(3)); // Room for the buttons that reset.
    if (ImGui::BeginChild("properties", {0, -ImGui::GetFrameHeight() - px(16)})) {
        ImGui::PushID(document.name().c_str());
        ImGui::Indent(px(3));
        PropertyDrawer drawer(document, viewport, selection);
        drawer.drawSelected();
        for (const PropertySection& section : document.properties()) {
            if (&section != document.properties().data())
                separator();
            drawer.draw(section);
        }
        ImGui::PopID();
    }
    ImGui::EndChild();
    separator();
    ImGui::Dummy({0, px(1)});
    return drawFooter(document);
}

} // namespace fxlab::viewer
