#pragma once

#include "app/workspace.hpp"
#include "viewer/panel/tweaks.hpp"

/// What the panel offers for a scene, as plain data.
namespace fxlab::viewer {

/// A scene key that can be changed.
struct Knob {
    enum class Kind : uint8_t { Number, Color, Switch, Choice, Text };

    KeyPath path;
    std::string label;
    Kind kind = Kind::Number;
    Node value;         ///< As the loaded scene has it. Numbers come alone, or up to 4 in an array.
    bool whole = false; ///< Whether those are integers.
    std::optional<Vec2> range;
    float step = 0.002F;          ///< With no range: the least that a pixel of dragging changes.
    std::vector<Node> choices;    ///< Values, each with its label as its key.
    std::optional<Setting> first; ///< What must be said before this key can be set.
};

/// The knobs of one material, light, object or pass.
struct KnobGroup {
    std::string title; ///< Empty for knobs that stand directly in their section.
    std::optional<Knob> enabled;
    std::vector<Knob> knobs;
};

struct KnobSection {
    std::string title;
    bool openAtFirst = false;
    std::vector<KnobGroup> groups;
};

/// The scene's own controls come first. No section is empty.
std::vector<KnobSection> knobsOf(const OpenScene& scene);

} // namespace fxlab::viewer
