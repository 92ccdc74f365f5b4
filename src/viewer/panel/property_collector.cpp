#include "viewer/panel/property_collector.hpp"

#include "base/text.hpp"
#include "frame/bind/well_known.hpp"
#include "viewer/panel/variable_properties.hpp"

#include <algorithm>

namespace fxlab::viewer {

PropertyCollector::PropertyCollector(const OpenScene& open)
    : document_(open.document), loaded_(*open.loaded), scene_(loaded_.scene),
      variables_(variableProperties(loaded_, [](const Drawable&) { return true; })) {}

Property PropertyCollector::within(const KeyPath& table, Property property) {
    property.path.insert(property.path.begin(), table.begin(), table.end());
    return property;
}

void PropertyCollector::add(PropertyGroup& group, const KeyPath& table, Property property) const {
    property = within(table, std::move(property));
    const Node* written = findPath(document_, property.path);
    if (!(written && written->text.starts_with("@values.")) &&
        std::none_of(group.properties.begin(), group.properties.end(),
                     [&](const Property& other) { return other.path == property.path; }))
        group.properties.push_back(std::move(property));
}

void PropertyCollector::addWritten(PropertyGroup& group, const KeyPath& table,
                                   const KeyPath& path) const {
    constexpr size_t longestList = 16;
    constexpr size_t deepest = 2; // Of a value that is a piece of the scene, such as a mesh.
    const Node* node = findPath(document_, within(table, {path}).path);
    if (!node || (path.size() > deepest && scene_.valuesInUse.contains(path.front())))
        return;
    if (node->is(Node::Kind::Table) || (node->is(Node::Kind::Array) && !isVector(*node))) {
        const bool isList = node->is(Node::Kind::Array);
        for (size_t i = 0; i < node->items.size() && !(isList && i == longestList); ++i)
            addWritten(group, table, path / (isList ? std::to_string(i) : node->items[i].key));
    } else if (!path.empty() && node->text.starts_with("@texture.")) {
        std::vector<std::string> names;
        names.reserve(scene_.textures.size());
        for (const Texture& texture : scene_.textures)
            names.push_back("@texture." + texture.name);
        Property property = choiceProperty("", join(path, "."), node->text, names);
        for (Node& option : property.choices)
            option.key.erase(0, option.key.find('.') + 1);
        property.path = path;
        add(group, table, property);
    } else if (!path.empty() && !node->text.starts_with('@')) {
        add(group, table, propertyFor(*node, table, path));
    }
}

Property PropertyCollector::propertyFor(const Node& written, const KeyPath& table,
                                        const KeyPath& path) const {
    Property property = propertyLike(written, path, join(path, "."));
    if (table.back() != "values" || property.kind == Property::Kind::Text)
        return property;
    property.integer &= path.size() == 1;
    property.integer |= isSpelled(path.back(), "cells count slices stacks sides");
    for (const Property& variable : variables_) {
        if (variable.path != path)
            continue;
        property = variable;
        property.source = written.guess.empty() ? ValueSource::Scene : ValueSource::Guess;
        property.reason = written.guess;
        std::vector<double> numbers = numbersOf(written);
        numbers.resize(numbersOf(variable.value).size(), numbers.size() == 1 ? numbers[0] : 1);
        property.value = property.kind == Property::Kind::Switch
                             ? nodeOfBool(numbers[0] != 0)
                             : nodeOfNumbers(numbers, property.integer);
    }
    return property;
}

void PropertyCollector::addVariables(PropertyGroup& group, const KeyPath& table,
                                     std::vector<Property> properties) const {
    for (Property& property : properties) {
        if (findPath(document_, within(table, property).path))
            addWritten(group, table, property.path);
        else if (!scene_.values.find(property.path.front()))
            add(group, table, std::move(property));
    }
}

void PropertyCollector::addDefines(PropertyGroup& group, const KeyPath& table) const {
    if (const Node* defines = findPath(document_, table);
        defines && !defines->is(Node::Kind::Array))
        addWritten(group, table);
}

} // namespace fxlab::viewer
