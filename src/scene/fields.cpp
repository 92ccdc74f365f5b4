#include "scene/fields.hpp"

#include "base/file.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace fxlab {
namespace {

template <int Size>
void convertVector(const Node& node, glm::vec<Size, float>& into) {
    if (node.isNumber()) {
        into = glm::vec<Size, float>(as<float>(node));
        return;
    }
    if (!node.is(Node::Kind::Array) || node.items.size() != Size)
        failExpected(node, fmt::format("{} numbers in brackets", Size));
    for (int i = 0; i < Size; ++i)
        into[i] = as<float>(node.items[i]);
}

std::string withoutSeparators(std::string_view name) {
    std::string plain = lowercase(name);
    std::erase_if(plain, [](char c) { return c == '-' || c == '_'; });
    return plain;
}

void flattenInto(const Node& node, std::vector<const Node*>& leaves) {
    if (!node.is(Node::Kind::Array))
        leaves.push_back(&node);
    else
        for (const Node& item : node.items)
            flattenInto(item, leaves);
}

} // namespace

void failExpected(const Node& node, std::string_view expected) {
    fail(node.location, "{} must be {}", node.key.empty() ? "this" : "'" + node.key + "'",
         expected);
}

void failUnknownName(const std::vector<std::string>& names, std::string_view name,
                     std::string_view what, const Location& wantedAt) {
    constexpr size_t mostToList = 12;
    fail(wantedAt, "there is no {} '{}'{}", what, name,
         names.size() > mostToList ? didYouMean(name, names) : suggestFrom(name, names));
}

void convert(const Node& node, bool& into) {
    if (!node.is(Node::Kind::Bool))
        failExpected(node, "true or false");
    into = node.number != 0;
}

void convert(const Node& node, double& into) {
    if (!node.isNumber() || !(std::abs(node.number) <= std::numeric_limits<float>::max()))
        failExpected(node, node.isNumber() ? "a finite number" : "a number");
    into = node.number;
}

void convert(const Node& node, float& into) {
    into = static_cast<float>(as<double>(node));
}

void convert(const Node& node, uint8_t& into) {
    into = static_cast<uint8_t>(asCount(node, 0, UINT8_MAX));
}

void convert(const Node& node, uint32_t& into) {
    into = asCount(node, 0, UINT32_MAX);
}

void convert(const Node& node, std::string& into) {
    if (!node.is(Node::Kind::String))
        failExpected(node, "a string in quotes");
    into = node.text;
}

void convert(const Node& node, Vec2& into) {
    convertVector(node, into);
}

void convert(const Node& node, Vec3& into) {
    convertVector(node, into);
}

void convert(const Node& node, Vec4& into) {
    if (node.isNumber() || node.items.size() == 3)
        into = Vec4(as<Vec3>(node), 1);
    else
        convertVector(node, into);
}

void convert(const Node& node, Extent& into) {
    const std::span<const Node> sides = asList(node);
    if (!node.isNumber() && sides.size() != 2)
        failExpected(node, "[width, height]");
    into = {asCount(sides.front(), 1, limits::imageSide),
            asCount(sides.back(), 1, limits::imageSide)};
}

void convert(const Node& node, Format& into) {
    std::vector<Format> formats;
    std::vector<std::string_view> names;
    for (const FormatInfo& info : allFormats()) {
        if (info.kind != FormatClass::Compressed) {
            formats.push_back(info.format);
            names.push_back(info.name);
        }
    }
    into = formats[asChoice(node, names)];
}

void convert(const Node& node, Orbit& into) {
    if (node.isNumber()) {
        into.speed = as<float>(node);
        return;
    }
    Fields fields(node);
    fields.read("center", into.center);
    fields.read("axis", into.axis);
    fields.read("speed", into.speed);
    fields.finish();
    if (into.axis == Vec3(0))
        fail(node.location, "an orbit's axis cannot be zero");
}

void convert(const Node& node, std::vector<Define>& into) {
    if (node.is(Node::Kind::Array)) {
        for (const Node& item : node.items)
            into.push_back(parseDefine(as<std::string>(item)));
        return;
    }
    for (const Node& item : as<Node>(node).items) {
        if (item.is(Node::Kind::String))
            into.push_back({item.key, item.text});
        else if (item.isNumber())
            into.push_back({item.key, toToml(item)});
        else if (!item.is(Node::Kind::Bool))
            failExpected(item, "a number, a string, true or false");
        else if (item.number != 0) // False leaves it undefined, which suits #if and #ifdef alike.
            into.push_back({item.key});
    }
}

void convert(const Node& node, Node& into) {
    if (!node.is(Node::Kind::Table))
        failExpected(node, "a table");
    into = node;
}

uint32_t asCount(const Node& node, uint32_t least, uint32_t most) {
    if (!node.isNumber() || node.number != std::floor(node.number) || node.number < least ||
        node.number > most)
        failExpected(node, fmt::format("a whole number from {} to {}", least, most));
    return static_cast<uint32_t>(node.number);
}

std::array<uint32_t, 3> asCounts(const Node& node, size_t axes, uint32_t most) {
    const std::span<const Node> items = asList(node);
    if (items.empty() || items.size() > axes)
        failExpected(node, fmt::format("1 to {} whole numbers", axes));
    std::array<uint32_t, 3> counts = {1, 1, 1};
    for (size_t i = 0; i < items.size(); ++i)
        counts[i] = asCount(items[i], 1, most);
    return counts;
}

uint32_t asWord(const Node& node, Scalar type) {
    if (!node.isNumber())
        failExpected(node, "a number");
    if (type == Scalar::Float)
        return std::bit_cast<uint32_t>(
            std::isfinite(node.number) ? as<float>(node) : static_cast<float>(node.number));
    if (node.number != std::floor(node.number) || node.number < INT32_MIN ||
        node.number > UINT32_MAX)
        failExpected(node, "a whole number that fits 32 bits");
    return static_cast<uint32_t>(static_cast<int64_t>(node.number));
}

std::span<const Node> asList(const Node& node) {
    return node.is(Node::Kind::Array) ? std::span(node.items) : std::span(&node, 1);
}

std::vector<const Node*> flattened(const Node& node) {
    std::vector<const Node*> leaves;
    flattenInto(node, leaves);
    return leaves;
}

size_t asChoice(const Node& node, std::span<const std::string_view> names) {
    const std::string wanted = withoutSeparators(as<std::string>(node));
    for (size_t i = 0; i < names.size(); ++i)
        if (withoutSeparators(names[i]) == wanted)
            return i;
    fail(node.location, "unknown {} '{}'{}", node.key.empty() ? "choice" : node.key, node.text,
         suggestFrom(node.text, std::vector<std::string>(names.begin(), names.end())));
}

std::string resolvePath(const Node& node, std::string_view written,
                        const std::vector<std::string>& otherFolders) {
    const std::string folder = node.location.source ? folderOf(node.location.source->name) : "";
    if (auto found = findFile(folder, written))
        return *found;
    for (const std::string& other : otherFolders)
        if (auto found = findFile(other, written))
            return *found;
    return joinPath(folder, written);
}

Fields::Fields(const Node& table) : table_(table) {
    if (!table.is(Node::Kind::Table))
        failExpected(table, "a table");
}

const Node* Fields::find(std::string_view key) {
    if (std::find(known_.begin(), known_.end(), key) == known_.end())
        known_.push_back(key);
    return table_.find(key);
}

void Fields::readCount(std::string_view key, uint32_t& into, uint32_t least, uint32_t most) {
    if (const Node* node = find(key))
        into = asCount(*node, least, most);
}

void Fields::finish() const {
    for (const Node& item : table_.items)
        if (std::find(known_.begin(), known_.end(), item.key) == known_.end())
            fail(item.keyLocation, "unknown key '{}'{}", item.key,
                 suggestFrom(item.key, std::vector<std::string>(known_.begin(), known_.end())));
}

void Fields::allowOneOf(std::initializer_list<std::string_view> keys) const {
    const Node* first = nullptr;
    for (const std::string_view key : keys) {
        const Node* node = table_.find(key);
        if (node && first)
            fail(node->keyLocation, "'{}' cannot go with '{}'", key, first->key);
        first = first ? first : node;
    }
}

} // namespace fxlab
