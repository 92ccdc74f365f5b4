#pragma once

#include "scene/scene.hpp"

/// Strict conversions from nodes, for the scene's readers. Each throws a located error.
namespace fxlab {

/// Throws "'key' must be EXPECTED".
[[noreturn]] void failExpected(const Node& node, std::string_view expected);

void convert(const Node& node, bool& into);
void convert(const Node& node, double& into);
void convert(const Node& node, float& into);
void convert(const Node& node, uint8_t& into);
void convert(const Node& node, uint32_t& into);
void convert(const Node& node, std::string& into);
/// One number stands for all the components.
void convert(const Node& node, Vec2& into);
void convert(const Node& node, Vec3& into);
/// A colour, whose alpha may be left out.
void convert(const Node& node, Vec4& into);
void convert(const Node& node, Extent& into);
void convert(const Node& node, Format& into);
void convert(const Node& node, Orbit& into);
void convert(const Node& node, std::vector<Define>& into);
/// Any table.
void convert(const Node& node, Node& into);

template <class T>
void convert(const Node& node, std::optional<T>& into) {
    convert(node, into.emplace());
}

template <class T>
T as(const Node& node) {
    T value{};
    convert(node, value);
    return value;
}

uint32_t asCount(const Node& node, uint32_t least, uint32_t most);

/// Up to `axes` counts, from an array or a lone number; those left out are 1.
std::array<uint32_t, 3> asCounts(const Node& node, size_t axes, uint32_t most);

/// A number as 32 bits of the given type. An integer type takes either sign.
uint32_t asWord(const Node& node, Scalar type);

/// The items of an array, or else the node alone.
std::span<const Node> asList(const Node& node);

/// The leaves of nested arrays, in order.
std::vector<const Node*> flattened(const Node& node);

/// The position of a string among `names`. Case, '-' and '_' do not matter.
size_t asChoice(const Node& node, std::span<const std::string_view> names);

/// A path, relative to the file that the node was written in. If it names no file as it stands, it
/// is tried as a Windows path, and then in each of `otherFolders`.
std::string resolvePath(const Node& node, std::string_view written,
                        const std::vector<std::string>& otherFolders = {});

/// The members of a table. It remembers the keys asked for, so that `finish` can refuse the rest.
class Fields {
public:
    explicit Fields(const Node& table);

    /// Null if the table does not have it.
    const Node* find(std::string_view key);

    /// These leave `into` as it is if the key is absent.
    template <class T>
    void read(std::string_view key, T& into) {
        if (const Node* node = find(key))
            convert(*node, into);
    }

    template <class T>
    void readPositive(std::string_view key, T& into) {
        if (const Node* node = find(key)) {
            if (as<float>(*node) <= 0)
                failExpected(*node, "above 0");
            convert(*node, into);
        }
    }

    void readCount(std::string_view key, uint32_t& into, uint32_t least, uint32_t most);

    /// `names` are in the order of the enumerators.
    template <class Enum>
    void choose(std::string_view key, Enum& into, std::span<const std::string_view> names) {
        if (const Node* node = find(key))
            into = static_cast<Enum>(asChoice(*node, names));
    }

    template <class Enum>
    void choose(std::string_view key, std::optional<Enum>& into,
                std::span<const std::string_view> names) {
        if (const Node* node = find(key))
            into = static_cast<Enum>(asChoice(*node, names));
    }

    /// Reads the name of one of `items` as its index.
    template <class Index, class T>
    void refer(std::string_view key, Index& into, const std::vector<T>& items,
               std::string_view what) {
        if (const Node* node = find(key))
            into = indexOfNamed(items, as<std::string>(*node), what, node->location);
    }

    void finish() const;

    /// Throws unless the table has at most one of the keys.
    void allowOneOf(std::initializer_list<std::string_view> keys) const;

private:
    const Node& table_;
    std::vector<std::string_view> known_;
};

/// A list of names for Fields::choose.
template <class... Names>
constexpr std::array<std::string_view, sizeof...(Names)> namesOf(const Names&... names) {
    return {names...};
}

} // namespace fxlab
