#include "scene/toml_edit.hpp"

#include "base/file.hpp"
#include "base/text.hpp"

#include <algorithm>

namespace fxlab {
namespace {

using Path = std::span<const std::string>;

size_t offsetOf(const Location& location) {
    const std::string& text = location.source->text;
    size_t at = 0;
    for (uint32_t line = 1; line < location.line; ++line)
        at = text.find('\n', at) + 1;
    for (uint32_t column = 1; column < location.column && at < text.size(); ++column)
        while ((text[++at] & 0xC0) == 0x80) {
        }
    return at;
}

// These scan text that is known to be valid TOML.

size_t endOfLine(std::string_view text, size_t at) {
    return std::min(text.find('\n', at), text.size());
}

size_t endOfString(std::string_view text, size_t at) {
    const char quote = text[at];
    const std::string triple(3, quote);
    const std::string fence = text.substr(at, 3) == triple ? triple : std::string(1, quote);
    at += fence.size();
    while (text.substr(at, fence.size()) != fence)
        at += quote == '"' && text[at] == '\\' ? 2 : 1;
    // A long string may end in quotes of its own.
    return std::min(text.find_first_not_of(quote, at), text.size());
}

/// The first of the `stops` that is in no string, comment or bracket; or else the end.
size_t findOutside(std::string_view text, size_t at, std::string_view stops) {
    for (int depth = 0; at < text.size();) {
        const char c = text[at];
        if (depth == 0 && stops.find(c) != std::string_view::npos)
            break;
        depth += (c == '[' || c == '{') - (c == ']' || c == '}');
        at = c == '"' || c == '\'' ? endOfString(text, at)
             : c == '#'            ? endOfLine(text, at)
                                   : at + 1;
    }
    return at;
}

size_t endOfValue(std::string_view text, size_t at) {
    return findOutside(text, at, " \t\n#,]}");
}

/// The end of the last line with a key before the next header, or `at` if there is no such line.
size_t endOfSection(std::string_view text, size_t at) {
    size_t end = at;
    while ((at = text.find_first_not_of(" \t\n", at)) < text.size() && text[at] != '[') {
        const bool comment = text[at] == '#';
        at = findOutside(text, at, "\n");
        end = comment ? end : at;
    }
    return end;
}

/// "a.b = { c = 1 }", with the first `keys` steps of the path before the equals sign.
std::string assignment(Path path, size_t keys, const Node& value) {
    return pathToToml(path.first(keys)) + " = " +
           (keys == path.size() ? toToml(value)
                                : "{ " + assignment(path.subspan(keys), 1, value) + " }");
}

std::string withKey(std::string text, const Node& table, bool isRoot, const std::string& entry) {
    const size_t start = isRoot ? 0 : offsetOf(table.location);
    if (isRoot || text[start] == '[') {
        const size_t end = endOfSection(text, isRoot ? 0 : endOfLine(text, start));
        return text.insert(end, end == 0 ? entry + "\n" : "\n" + entry);
    }
    if (text[start] != '{')
        return text;
    const size_t brace = endOfValue(text, start) - 1;
    const size_t end = text.find_last_not_of(" \t", brace - 1) + 1;
    return text.replace(end, brace - end, (table.items.empty() ? " " : ", ") + entry + " ");
}

/// Ways to write a setting, the most natural first. Whether a table may be added to where it
/// stands depends on how it came to be, so only parsing tells which of them are right.
std::vector<std::string> spellings(const Node& root, const Setting& setting) {
    const std::string& text = root.location.source->text;
    const Path path = setting.path;
    std::vector<const Node*> chain = {&root};
    for (const std::string& step : path) {
        const Node* next = findPath(*chain.back(), {step});
        if (!next)
            break;
        chain.push_back(next);
    }
    if (chain.size() > path.size()) {
        const size_t start = offsetOf(chain.back()->location);
        return {std::string(text).replace(start, endOfValue(text, start) - start,
                                          toToml(setting.value))};
    }
    std::vector<std::string> texts;
    const size_t known = chain.size();
    // A scene's tables are written [kind] or [kind.name], and what lies deeper goes inline.
    const bool dotted = path[0] == "set";
    const size_t header = std::min<size_t>(path.size() - 1, dotted || path[0] == "values" ? 1 : 2);
    texts.push_back(fmt::format(
        "{}{}\n[{}]\n{}\n", text, text.ends_with('\n') ? "" : "\n", pathToToml(path.first(header)),
        assignment(path.subspan(header), dotted ? path.size() - 1 : 1, setting.value)));
    for (size_t depth = known; depth-- > 0;)
        if (chain[depth]->is(Node::Kind::Table))
            texts.push_back(
                withKey(text, *chain[depth], depth == 0,
                        assignment(path.subspan(depth), (dotted ? path.size() : known) - depth,
                                   setting.value)));
    return texts;
}

Node parseText(const std::string& name, std::string text) {
    return parseToml(std::make_shared<const Source>(Source{name, std::move(text)}));
}

Node withSortedKeys(Node node) {
    for (Node& item : node.items)
        item = withSortedKeys(std::move(item));
    if (node.is(Node::Kind::Table))
        std::sort(node.items.begin(), node.items.end(),
                  [](const Node& a, const Node& b) { return a.key < b.key; });
    return node;
}

Node edited(const Node& document, const Setting& setting) {
    const std::string& name = document.location.source->name;
    Node expected = document;
    applySetting(expected, setting);
    const std::string wanted = canonicalToml(std::move(expected));
    for (std::string& text : spellings(document, setting)) {
        try {
            Node result = parseText(name, std::move(text));
            if (canonicalToml(result) == wanted)
                return result;
        } catch (const Error&) {
            continue;
        }
    }
    failToPlace(name, setting);
}

} // namespace

std::string canonicalToml(Node node) {
    return toToml(withSortedKeys(std::move(node)));
}

void failToPlace(const std::string& file, const Setting& setting) {
    fail(wholeFile(file), "cannot write '{} = {}' into this file as it is laid out; do it by hand",
         pathToToml(setting.path), toToml(setting.value));
}

std::string editToml(const Source& source, std::span<const Setting> settings) {
    Node document = parseText(source.name, source.text);
    for (const Setting& setting : settings)
        document = edited(document, setting);
    return document.location.source->text;
}

void editTomlFile(const std::string& path, const std::function<std::string(const Source&)>& edit) {
    constexpr std::string_view byteOrderMark = "\xEF\xBB\xBF";
    const Blob bytes = readFile(path);
    const std::string_view before = textOf(bytes.bytes());
    std::string text = edit({path, decodeText(bytes.bytes())});
    if (before.find('\r') != std::string_view::npos)
        text = join(split(text, '\n'), "\r\n");
    if (before.starts_with(byteOrderMark))
        text.insert(0, byteOrderMark);
    writeFile(path, bytesOf(text));
}

} // namespace fxlab
