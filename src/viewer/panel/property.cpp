#include "viewer/panel/property.hpp"

#include "viewer/panel/variable_properties.hpp"

#include <algorithm>

namespace fxlab::viewer {

KeyPath operator/(KeyPath path, std::string step) {
    path.push_back(std::move(step));
    return path;
}

Property numberProperty(std::string key, std::string label, float value,
                        std::optional<Vec2> range) {
    return {{std::move(key)},
            std::move(label),
            Property::Kind::Number,
            nodeOfFloats({&value, 1}),
            false,
            range};
}

Property countProperty(std::string key, std::string label, uint32_t value, Vec2 range) {
    Property property{{std::move(key)}, std::move(label), Property::Kind::Number, {}, true, range};
    property.value = nodeOfNumbers(std::array<double, 1>{static_cast<double>(value)}, true);
    return property;
}

Property vectorProperty(std::string key, std::string label, const Vec3& value, float step) {
    return {{std::move(key)},
            std::move(label),
            Property::Kind::Number,
            nodeOfVector(value),
            false,
            {},
            step};
}

Property colorProperty(std::string key, std::string label, Node value) {
    return {{std::move(key)}, std::move(label), Property::Kind::Color, std::move(value)};
}

Property flagProperty(std::string key, std::string label, bool value) {
    return {{std::move(key)}, std::move(label), Property::Kind::Switch, nodeOfBool(value)};
}

Property choiceProperty(std::string key, std::string label, std::string value,
                        const std::vector<std::string>& names) {
    Property property{
        {std::move(key)}, std::move(label), Property::Kind::Choice, nodeOfText(std::move(value))};
    for (const std::string& name : names) {
        property.choices.push_back(nodeOfText(name));
        property.choices.back().key = name;
    }
    return property;
}

bool isVector(const Node& node) {
    return node.is(Node::Kind::Array) && !node.items.empty() && node.items.size() <= 4 &&
           std::all_of(node.items.begin(), node.items.end(),
                       [](const Node& item) { return item.isNumber(); });
}

Property propertyLike(const Node& value, const KeyPath& path, std::string label) {
    Property property{path, std::move(label), Property::Kind::Text, value,
                      value.is(Node::Kind::Integer)};
    if (value.is(Node::Kind::Bool))
        property.kind = Property::Kind::Switch;
    else if (isVector(value) && value.items.size() >= 3 && soundsLikeColor(path.back()))
        property.kind = Property::Kind::Color;
    else if (value.isNumber() || isVector(value))
        property.kind = Property::Kind::Number;
    return property;
}

const Property* findProperty(const std::vector<PropertySection>& sections, const KeyPath& path) {
    for (const PropertySection& section : sections) {
        for (const PropertyGroup& group : section.groups) {
            if (group.enabled && group.enabled->path == path)
                return &*group.enabled;
            for (const Property& property : group.properties)
                if (property.path == path)
                    return &property;
        }
    }
    return nullptr;
}

} // namespace fxlab::viewer
