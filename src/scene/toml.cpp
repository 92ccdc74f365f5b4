#include "base/text.hpp"
#include "scene/node.hpp"

#include <toml++/toml.h>

#include <algorithm>

namespace fxlab {
namespace {

Location locate(const std::shared_ptr<const Source>& source, const toml::source_region& region) {
    const bool oneLine =
        region.end.line == region.begin.line && region.end.column > region.begin.column;
    return {source, region.begin.line, region.begin.column,
            oneLine ? region.end.column - region.begin.column : 1};
}

Node convert(const toml::node& from, const std::shared_ptr<const Source>& source) {
    Node node{.location = locate(source, from.source())};
    node.keyLocation = node.location;
    if (const auto* table = from.as_table()) {
        for (const auto& [key, value] : *table) {
            Node& item = node.items.emplace_back(convert(value, source));
            item.key = key.str();
            item.keyLocation = locate(source, key.source());
        }
        std::sort(node.items.begin(), node.items.end(), [](const Node& a, const Node& b) {
            return std::pair(a.keyLocation.line, a.keyLocation.column) <
                   std::pair(b.keyLocation.line, b.keyLocation.column);
        });
    } else if (const auto* array = from.as_array()) {
        node.kind = Node::Kind::Array;
        for (const toml::node& value : *array)
            node.items.push_back(convert(value, source));
    } else if (const auto* text = from.as_string()) {
        node.kind = Node::Kind::String;
        node.text = text->get();
    } else if (const auto* integer = from.as_integer()) {
        node.kind = Node::Kind::Integer;
        node.number = static_cast<double>(integer->get());
    } else if (const auto* real = from.as_floating_point()) {
        node.kind = Node::Kind::Float;
        node.number = real->get();
    } else if (const auto* flag = from.as_boolean()) {
        node.kind = Node::Kind::Bool;
        node.number = flag->get() ? 1 : 0;
    } else {
        fail(node.location, "a scene has no use for dates and times");
    }
    return node;
}

/// toml++ limits nested values but not dotted keys, whose depth would overflow the stack.
void refuseEndlessKeys(const std::shared_ptr<const Source>& source) {
    constexpr uint32_t maxDots = 256;
    uint32_t line = 1;
    uint32_t dots = 0;
    char last = 0;
    bool comment = false;
    for (const char c : source->text) {
        line += c == '\n';
        comment = c == '#' || (comment && c != '\n');
        if (c == '\n' || c == ',' || c == '=')
            dots = 0;
        else if (c == '.' && last != '.' && !comment && ++dots > maxDots)
            fail({source, line}, "a key may have at most {} parts", maxDots);
        last = c;
    }
}

} // namespace

Node parseToml(const std::shared_ptr<const Source>& source) {
    refuseEndlessKeys(source);
    try {
        return convert(toml::parse(source->text), source);
    } catch (const toml::parse_error& error) {
        std::string message(error.description());
        if (constexpr std::string_view lead = "Error "; message.starts_with(lead))
            message.erase(0, lead.size());
        message = lowercase(message.substr(0, 1)) + message.substr(1);
        if (message.find("escape sequence") != std::string::npos ||
            message.find("unicode scalar") != std::string::npos)
            message += "; write a path with forward slashes, or in 'single quotes'";
        fail(locate(source, error.source()), "{}", message);
    }
}

} // namespace fxlab
