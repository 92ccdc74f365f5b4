#include "scene/node.hpp"

#include "base/text.hpp"

#include <algorithm>
#include <utility>

namespace fxlab {
namespace {

std::string keyToToml(const std::string& key) {
    constexpr const char* bare = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";
    return !key.empty() && key.find_first_not_of(bare) == std::string::npos ? key : quoteToml(key);
}

const Node* stepInto(const Node& parent, const std::string& step) {
    if (!parent.is(Node::Kind::Array))
        return parent.find(step);
    for (size_t i = 0; i < parent.items.size(); ++i) {
        const Node* name = parent.items[i].find("name");
        if (step == std::to_string(i) || (name && name->text == step))
            return &parent.items[i];
    }
    return nullptr;
}

void collectSettings(const Node& node, std::vector<std::string>& path, std::vector<Setting>& into) {
    for (const Node& item : node.items) {
        const size_t depth = path.size();
        for (std::string& step : split(item.key, '.'))
            path.push_back(std::move(step));
        if (item.is(Node::Kind::Table) && !item.items.empty())
            collectSettings(item, path, into);
        else
            into.push_back({path, item});
        path.resize(depth);
    }
}

} // namespace

const Node* Node::find(std::string_view name) const {
    if (!is(Kind::Table))
        return nullptr;
    const auto found = std::find_if(items.begin(), items.end(),
                                    [&](const Node& item) { return item.key == name; });
    return found == items.end() ? nullptr : &*found;
}

Node* Node::find(std::string_view name) {
    return const_cast<Node*>(std::as_const(*this).find(name));
}

bool Node::sameAs(const Node& other) const {
    return (kind == other.kind || (isNumber() && other.isNumber())) && number == other.number &&
           text == other.text &&
           std::equal(items.begin(), items.end(), other.items.begin(), other.items.end(),
                      [](const Node& a, const Node& b) { return a.key == b.key && a.sameAs(b); });
}

void markAsGuess(Node& value, const std::string& reason) {
    value.guess = reason;
    for (Node& item : value.items)
        markAsGuess(item, reason);
}

std::string quoteToml(std::string_view text) {
    std::string quoted = "\"";
    for (const char c : text) {
        if (c == '"' || c == '\\')
            quoted += {'\\', c};
        else if (static_cast<unsigned char>(c) < ' ' || c == '\x7F')
            quoted += fmt::format("\\u{:04X}", static_cast<int>(c));
        else
            quoted += c;
    }
    return quoted + '"';
}

std::string pathToToml(std::span<const std::string> path) {
    std::vector<std::string> keys;
    for (const std::string& step : path)
        keys.push_back(keyToToml(step));
    return join(keys, ".");
}

std::string toToml(const Node& node) {
    switch (node.kind) {
    case Node::Kind::String: return quoteToml(node.text);
    case Node::Kind::Bool: return node.number != 0 ? "true" : "false";
    case Node::Kind::Integer: return fmt::format("{:.0f}", node.number);
    case Node::Kind::Float: {
        const std::string digits = fmt::format("{}", node.number);
        return digits.find_first_not_of("-0123456789") == std::string::npos ? digits + ".0"
                                                                            : digits;
    }
    case Node::Kind::Array:
    case Node::Kind::Table: break;
    }
    const bool isTable = node.is(Node::Kind::Table);
    std::vector<std::string> parts;
    parts.reserve(node.items.size());
    for (const Node& item : node.items)
        parts.push_back((isTable ? keyToToml(item.key) + " = " : "") + toToml(item));
    return isTable ? "{ " + join(parts, ", ") + " }" : "[" + join(parts, ", ") + "]";
}

Setting parseSetting(std::string_view text, const std::string& origin) {
    const auto parse = [&](std::string toml) {
        return parseToml(std::make_shared<const Source>(Source{origin, std::move(toml)}));
    };
    const size_t equals = text.find('=');
    const std::string key(text.substr(0, equals));
    Setting setting;
    try {
        if (equals == std::string_view::npos)
            fail({}, "no value");
        const Node keys = parse(key + "=0");
        for (const Node* step = &keys; !step->items.empty(); step = &step->items.front())
            setting.path.push_back(step->items.front().key);
    } catch (const Error&) {
        setting.path.clear();
    }
    if (setting.path.empty())
        throw Error(
            {},
            fmt::format("{} takes KEY=VALUE, such as camera.main.fov=60, not '{}'", origin, text),
            Fault::Call);

    const std::string_view value = text.substr(equals + 1);
    Node root;
    try {
        root = parse(std::string(text));
    } catch (const Error& error) {
        if (value.find_first_of("[{\"'") == 0)
            throw Error(error.diagnostics(), Fault::Call);
        root = parse(key + "=" + quoteToml(value));
    }
    setting.value = *findPath(root, setting.path);
    return setting;
}

std::vector<Setting> settingsOf(const Node& table) {
    std::vector<Setting> settings;
    std::vector<std::string> path;
    collectSettings(table, path, settings);
    return settings;
}

void applySetting(Node& root, const Setting& setting) {
    const Location& at = setting.value.keyLocation;
    Node* node = &root;
    for (const std::string& step : setting.path) {
        if (const Node* existing = stepInto(*node, step))
            node = const_cast<Node*>(existing);
        else if (node->is(Node::Kind::Table))
            node = &node->items.emplace_back(Node{.key = step, .location = at, .keyLocation = at});
        else
            fail(at, "'{}' has no '{}' to set", node->key, step);
    }
    std::string key = std::move(node->key);
    *node = setting.value;
    node->key = std::move(key);
}

const Node* findPath(const Node& root, const std::vector<std::string>& path) {
    const Node* node = &root;
    for (size_t i = 0; node && i < path.size(); ++i)
        node = stepInto(*node, path[i]);
    return node;
}

} // namespace fxlab
