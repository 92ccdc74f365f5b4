#include "viewer/panel/variable_properties.hpp"

#include "base/text.hpp"

#include <algorithm>
#include <cstring>
#include <map>
#include <set>
#include <tuple>

namespace fxlab::viewer {
namespace {

template <class T>
const T* annotation(const Variable& variable, std::string_view name) {
    for (const Annotation& one : variable.annotations)
        if (equalIgnoringCase(one.name, name))
            return std::get_if<T>(&one.value);
    return nullptr;
}

template <class T>
std::vector<T> read(const std::byte* at, size_t count) {
    std::vector<T> values(count);
    std::memcpy(values.data(), at, count * sizeof(T));
    return values;
}

template <class T>
Node readIntegers(const std::byte* at, size_t count) {
    const std::vector<T> values = read<T>(at, count);
    return nodeOfNumbers(std::vector<double>(values.begin(), values.end()), true);
}

Node valueAt(const Variable& variable, const std::byte* at) {
    switch (variable.scalar) {
    case Scalar::Float: return nodeOfFloats(read<float>(at, variable.columns));
    case Scalar::Double: return nodeOfNumbers(read<double>(at, variable.columns), false);
    case Scalar::Int: return readIntegers<int32_t>(at, variable.columns);
    case Scalar::Uint:
    case Scalar::Bool: break;
    }
    return readIntegers<uint32_t>(at, variable.columns);
}

/// "Off, Phong, Toon" stands for 0, 1 and 2.
std::vector<Node> namedChoices(const std::string& names) {
    std::vector<Node> choices;
    for (const std::string& name : split(names, ','))
        choices.push_back({.kind = Node::Kind::Integer,
                           .number = static_cast<double>(choices.size()),
                           .key = name.substr(std::min(name.find_first_not_of(' '), name.size()))});
    return choices;
}

Property propertyOf(const Variable& variable, const KeyPath& path, const std::byte* at) {
    Property property{.path = path,
                      .label = join(path, "."),
                      .value = valueAt(variable, at),
                      .integer =
                          variable.scalar != Scalar::Float && variable.scalar != Scalar::Double};
    if (const auto* label = annotation<std::string>(variable, "UIName"))
        property.label = *label;
    const auto* least = annotation<std::vector<double>>(variable, "UIMin");
    const auto* most = annotation<std::vector<double>>(variable, "UIMax");
    if (most && !most->empty())
        property.range = Vec2(least && !least->empty() ? least->front() : 0, most->front());
    const auto* widget = annotation<std::string>(variable, "UIWidget");
    const auto* names = annotation<std::string>(variable, "UIChoices");
    if (variable.columns == 1 && variable.scalar == Scalar::Bool) {
        property.kind = Property::Kind::Switch;
        property.value = nodeOfBool(property.value.number != 0);
    } else if (variable.columns == 1 && names) {
        property.kind = Property::Kind::Choice;
        property.choices = namedChoices(*names);
    } else if (variable.columns >= 3 && !property.integer &&
               soundsLikeColor(widget ? *widget : variable.name + " " + variable.semantic)) {
        property.kind = Property::Kind::Color;
    }
    return property;
}

void addProperties(const Variable& variable, KeyPath path, const std::byte* base,
                   std::vector<Property>& into) {
    const auto* widget = annotation<std::string>(variable, "UIWidget");
    if (variable.isMatrix || variable.elements > 0 ||
        (widget && equalIgnoringCase(*widget, "none")))
        return;
    path.push_back(variable.name);
    for (const Variable& member : variable.members)
        addProperties(member, path, base + variable.offset, into);
    if (variable.members.empty())
        into.push_back(propertyOf(variable, path, base + variable.offset));
}

} // namespace

bool soundsLikeColor(std::string_view name) {
    constexpr std::array words = {"color",   "colour",   "tint",    "albedo",
                                  "diffuse", "emissive", "ambient", "specular"};
    return std::any_of(words.begin(), words.end(), [&](const char* word) {
        return lowercase(name).find(word) != std::string::npos;
    });
}

std::vector<Property> variableProperties(const LoadedScene& loaded,
                                         const std::function<bool(const Drawable&)>& wanted) {
    std::vector<std::pair<const Variable*, const std::byte*>> found;
    std::set<std::string_view> names;
    std::map<KeyPath, const BoundValue*> bound;
    for (const LoadedPass& pass : loaded.passes) {
        if (!pass.drawables)
            continue;
        for (const Drawable& drawable : *pass.drawables) {
            if (!wanted(drawable))
                continue;
            for (const BoundValue& value : loaded.valuesOfSetup[drawable.setup])
                bound.try_emplace(value.path, &value);
            for (const uint32_t layout : loaded.layoutsOfSetup[drawable.setup])
                for (const Variable* variable : loaded.layouts[layout].adjustable)
                    if (names.insert(variable->name).second)
                        found.emplace_back(variable, loaded.layouts[layout].fixed.data());
        }
    }
    const auto placeOf = [](const Variable* variable) {
        const Location& at = variable->location;
        const std::string_view file = at.source ? std::string_view(at.source->name) : "";
        const bool included = file.ends_with(".hlsli") || file.ends_with(".fxh");
        return std::tuple(included, file, at.line, at.column);
    };
    std::stable_sort(found.begin(), found.end(), [&](const auto& a, const auto& b) {
        return placeOf(a.first) < placeOf(b.first);
    });
    std::vector<Property> properties;
    for (const auto& [variable, bytes] : found)
        addProperties(*variable, {}, bytes, properties);
    for (Property& property : properties) {
        if (const auto value = bound.find(property.path); value != bound.end()) {
            property.source = value->second->source;
            property.reason = value->second->reason;
        }
    }
    return properties;
}

} // namespace fxlab::viewer
