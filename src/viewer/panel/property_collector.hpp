#pragma once

#include "app/workspace.hpp"
#include "viewer/panel/property.hpp"

namespace fxlab::viewer {

/// Adds properties to groups, going by what a scene's TOML and its shaders say of each key.
class PropertyCollector {
protected:
    explicit PropertyCollector(const OpenScene& open);

    /// The property, with its path put inside the table's.
    static Property within(const KeyPath& table, Property property);

    /// Leaves out a key that the group has, or that stands for a scene value, which has a property
    /// of its own.
    void add(PropertyGroup& group, const KeyPath& table, Property property) const;
    /// Adds what the scene writes at a path, and below it.
    void addWritten(PropertyGroup& group, const KeyPath& table, const KeyPath& path = {}) const;
    /// What the table says wins over what a draw got, which may be an object's or a pass's value.
    void addVariables(PropertyGroup& group, const KeyPath& table,
                      std::vector<Property> properties) const;
    void addDefines(PropertyGroup& group, const KeyPath& table) const;

    const Node& document_;
    const LoadedScene& loaded_;
    const Scene& scene_;
    std::vector<Property> variables_; ///< Of all draws.

private:
    /// In a table of values, a shader variable of the same name knows more than the text does.
    Property propertyFor(const Node& written, const KeyPath& table, const KeyPath& path) const;
};

} // namespace fxlab::viewer
