#include "scene/compose.hpp"

#include "base/file.hpp"
#include "base/text.hpp"
#include "scene/fields.hpp"
#include "scene/model_part.hpp"

#include <algorithm>

namespace fxlab {
namespace {

constexpr size_t deepestInclude = 16;

/// Adds to `table` what `defaults` has and it lacks, down to `levels` tables deep.
void fillIn(Node& table, const Node& defaults, int levels) {
    if (!table.is(Node::Kind::Table) || !defaults.is(Node::Kind::Table))
        return;
    for (const Node& item : defaults.items) {
        Node* own = table.find(item.key);
        if (!own) {
            table.items.push_back(item);
            continue;
        }
        if (levels > 1 || item.key == "values" || item.key == "defines")
            fillIn(*own, item, levels - 1);
        // Order matters among lights and objects, so one that is only changed keeps its place.
        if (levels > 1)
            std::rotate(own, own + 1, table.items.data() + table.items.size());
    }
}

/// Takes the table [set] out of a document.
std::vector<Setting> takeSettings(Node& document) {
    const Node* table = document.find("set");
    if (!table)
        return {};
    if (!table->is(Node::Kind::Table))
        failExpected(*table, "a table of dotted keys");
    std::vector<Setting> settings = settingsOf(*table);
    std::erase_if(document.items, [](const Node& item) { return item.key == "set"; });
    return settings;
}

enum class Side : uint8_t { Before, After };

/// The document's own keys win. The part's passes and controls go to one side of its own.
void merge(Node& document, Node part, Side side) {
    // The checks of a part would not hold for the whole.
    std::erase_if(part.items, [](const Node& item) { return item.key == "expect"; });
    for (const Node& section : part.items) {
        Node* own = document.find(section.key);
        if (!own) {
            document.items.push_back(section);
        } else if (section.key == "pass" || section.key == "control" || section.key == "need") {
            if (own->kind != section.kind)
                fail((section.is(Node::Kind::Array) ? *own : section).keyLocation,
                     "write each {0} as [[{0}]]", section.key);
            const bool first = side == Side::Before && section.key == "pass";
            own->items.insert(first ? own->items.begin() : own->items.end(), section.items.begin(),
                              section.items.end());
        } else {
            const bool flat = section.key == "values" || section.key == "defines";
            fillIn(*own, section, flat ? 1 : 2);
        }
    }
}

/// Passes that only prepare the picture or work on it do not take the place of the one that draws
/// it.
void keepDefaultPass(Node& document) {
    const Node* passes = document.find("pass");
    if (passes && std::any_of(passes->items.begin(), passes->items.end(), [](const Node& pass) {
            const Node* phase = pass.find("phase");
            return !phase || phase->text == "main";
        }))
        return;
    const Location at{document.location.source};
    const Node list{.kind = Node::Kind::Array,
                    .items = {Node{.location = at, .keyLocation = at}},
                    .key = "pass",
                    .location = at,
                    .keyLocation = at};
    merge(document, {.items = {list}}, Side::After);
}

class Composer {
public:
    Composer(const Node& document, const std::vector<std::string>& includeFolders, LoadLog& log)
        : folders_(includeFolders), log_(log), included_{document.location.source->name} {}

    void addIncludes(Node& document, size_t depth = 0) {
        std::vector<Node> parts;
        for (const Node& name : namesAt(document, "include")) {
            const std::string path = resolvePath(name, as<std::string>(name), folders_);
            if (depth == deepestInclude)
                fail(name.location, "includes go more than {} deep; does a file include itself?",
                     deepestInclude);
            if (included_.insert(path).second)
                parts.push_back(read(path, name, depth + 1));
        }
        // From the last to the first, so that a later one wins and its passes run later.
        std::reverse(parts.begin(), parts.end());
        for (Node& part : parts)
            merge(document, std::move(part), Side::Before);
    }

    void addRendererAndEffects(Node& document) {
        const std::vector<Node> renderers = namesAt(document, "renderer");
        const std::vector<Node> effects = namesAt(document, "post");
        if (renderers.size() > 1)
            failExpected(*document.find("renderer"), "one name");
        if (!renderers.empty())
            merge(document, readNamed(renderers.front(), "renderer"), Side::Before);
        else if (document.find("pass") || !effects.empty())
            keepDefaultPass(document);
        for (const Node& effect : effects)
            merge(document, readNamed(effect, "post"), Side::After);
    }

    /// A scene's values for an effect would be errors once a setting has taken the effect away.
    void dropValuesOfReplacedParts(const Node& written, Node& document) const {
        Node* values = document.find("values");
        for (const char* kind : {"renderer", "post"}) {
            const std::vector<Node> wanted = namesAt(document, kind);
            for (const Node& name : namesAt(written, kind)) {
                if (!values || std::any_of(wanted.begin(), wanted.end(),
                                           [&](const Node& other) { return other.sameAs(name); }))
                    continue;
                const Node part = Composer(*this).readNamed(name, kind); // It is not included.
                std::erase_if(values->items, [&](const Node& value) {
                    return findPath(part, {"values", value.key}) != nullptr;
                });
            }
        }
    }

    std::vector<Setting> settingsOfParts;

private:
    /// The name or names under a key. Scene values may stand for them.
    static std::vector<Node> namesAt(const Node& document, std::string_view key) {
        const auto resolved = [&](const Node& node) -> const Node& {
            constexpr std::string_view prefix = "@values.";
            const Node* value =
                node.text.starts_with(prefix)
                    ? findPath(document, {"values", node.text.substr(prefix.size())})
                    : nullptr;
            return value ? *value : node;
        };
        std::vector<Node> names;
        if (const Node* list = document.find(key))
            for (const Node& name : asList(resolved(*list)))
                names.push_back(resolved(name));
        return names;
    }

    Node read(const std::string& path, const Node& name, size_t depth) {
        log_.dependOn(path);
        if (extensionOf(path) == ".gltf" || extensionOf(path) == ".glb")
            return readModelAsPart(path, log_, name.location);
        Node part = parseToml(readSource(path, name.location));
        addIncludes(part, depth);
        for (Setting& setting : takeSettings(part))
            settingsOfParts.push_back(std::move(setting));
        std::erase_if(part.items, [](const Node& item) { return item.key == "include"; });
        return part;
    }

    /// A path, or the name of a file in the library's folder for that kind.
    Node readNamed(const Node& name, const std::string& kind) {
        const auto text = as<std::string>(name);
        if (extensionOf(text) == ".toml")
            return read(resolvePath(name, text, folders_), name, 1);
        std::vector<std::string> known;
        for (const std::string& root : folders_) {
            const std::string folder = joinPath(root, "fxlab/" + kind);
            if (!isFolder(folder))
                continue;
            for (const std::string& file : filesUnder(folder)) {
                if (extensionOf(file) != ".toml")
                    continue;
                if (stemOf(file) == text)
                    return read(file, name, 1);
                known.push_back(stemOf(file));
            }
        }
        failUnknownName(known, text, kind == "post" ? "post effect" : kind, name.location);
    }

    const std::vector<std::string>& folders_;
    LoadLog& log_;
    std::set<std::string> included_;
};

} // namespace

bool picksParts(const Setting& setting) {
    const std::string& key = setting.path.front();
    return key == "include" || key == "renderer" || key == "post";
}

Node composeScene(Node document, std::span<const Setting> given,
                  const std::vector<std::string>& includeFolders, LoadLog& log) {
    std::vector<Setting> settings = takeSettings(document);
    settings.insert(settings.end(), given.begin(), given.end());
    const auto apply = [&](const auto& wanted) {
        for (const Setting& setting : settings)
            if (wanted(setting))
                applySetting(document, setting);
    };
    const auto isInclude = [](const Setting& setting) { return setting.path.front() == "include"; };
    // What picks the parts comes first; and so do values, which may stand for them.
    apply([](const Setting& setting) {
        return setting.path.size() == 2 && setting.path.front() == "values";
    });
    Composer composer(document, includeFolders, log);
    apply(isInclude);
    composer.addIncludes(document);
    const Node written = document;
    apply([&](const Setting& setting) { return picksParts(setting) && !isInclude(setting); });
    composer.dropValuesOfReplacedParts(written, document);
    composer.addRendererAndEffects(document);
    for (const Setting& setting : composer.settingsOfParts)
        applySetting(document, setting);
    apply([](const Setting& setting) { return !picksParts(setting); });
    return document;
}

} // namespace fxlab
