#pragma once

#include "frame/bind/bound_value.hpp"
#include "viewer/panel/tweaks.hpp"

/// What the panel offers for a scene, as plain data.
namespace fxlab::viewer {

/// A scene key that can be changed.
struct Property {
    enum class Kind : uint8_t { Number, Color, Switch, Choice, Text };

    KeyPath path;
    std::string label;
    Kind kind = Kind::Number;
    Node value; ///< As the loaded scene has it. Numbers come alone, or up to 4 in an array.
    bool integer = false; ///< Whether those are integers.
    std::optional<Vec2> range;
    float step = 0.002F;       ///< With no range: the least that a pixel of dragging changes.
    std::vector<Node> choices; ///< Values, each with its label as its key.
    std::optional<Setting> prerequisite;     ///< Must be set before this key can be.
    ValueSource source = ValueSource::Scene; ///< Of a shader variable's value.
    std::string reason;                      ///< Why that value was guessed.
};

/// An object or a light, by name, so that it stays the same across reloads.
struct Selection {
    enum class Kind : uint8_t { Object, Light };

    Kind kind = Kind::Object;
    std::string name;

    /// The path of one of its keys.
    KeyPath key(std::string last) const {
        return {kind == Kind::Object ? "object" : "light", name, std::move(last)};
    }
    bool operator==(const Selection&) const = default;
};

/// The properties of one material, light, object or pass.
struct PropertyGroup {
    std::string title; ///< Empty for properties that stand directly in their section.
    std::optional<Property> enabled;
    std::vector<Property> properties;
    std::optional<Selection> subject; ///< The object or light, if it is one.
};

struct PropertySection {
    std::string title;
    bool openAtFirst = false;
    std::vector<PropertyGroup> groups;
};

/// The first property for this key; null if there is none.
const Property* findProperty(const std::vector<PropertySection>& sections, const KeyPath& path);

KeyPath operator/(KeyPath path, std::string step);

// These make a property whose path is just `key`; PropertyCollector::add puts it in its table.

Property numberProperty(std::string key, std::string label, float value,
                        std::optional<Vec2> range = {});
Property countProperty(std::string key, std::string label, uint32_t value, Vec2 range);
Property vectorProperty(std::string key, std::string label, const Vec3& value, float step);
Property colorProperty(std::string key, std::string label, Node value);
Property flagProperty(std::string key, std::string label, bool value);
Property choiceProperty(std::string key, std::string label, std::string value,
                        const std::vector<std::string>& names);

/// A property for a value of which nothing is known but how it is written.
Property propertyLike(const Node& value, const KeyPath& path, std::string label);
/// Whether it is a list of up to four numbers.
bool isVector(const Node& node);

} // namespace fxlab::viewer
