#include "base/text.hpp"
#include "lsp/features/layout.hpp"
#include "lsp/features/navigation.hpp"
#include "lsp/features/scene_values.hpp"
#include "lsp/features/semantic_tokens.hpp"
#include "lsp/protocol/conversions.hpp"
#include "lsp/server.hpp"

#include <nlohmann/json.hpp>

#include <set>

namespace fxlab::lsp {
namespace {

TextPosition positionIn(const Json& params) {
    return positionFrom(params.at("position"));
}

/// Adds an outline as a flat list, for editors that show no tree.
void addFlattened(const std::vector<OutlineItem>& items, const std::string& uri,
                  const std::string& container, Json& into) {
    for (const OutlineItem& item : items) {
        into.push_back({{"name", item.name},
                        {"kind", static_cast<int>(item.kind)},
                        {"location", {{"uri", uri}, {"range", toJson(item.range)}}},
                        {"containerName", container}});
        addFlattened(item.children, uri, item.name, into);
    }
}

/// The name in "...; did you mean 'name'?". Empty if the message suggests none.
std::string suggestionIn(const std::string& message) {
    constexpr std::string_view lead = "; did you mean '";
    const size_t at = message.rfind(lead);
    if (at == std::string::npos || !message.ends_with("'?") || message.starts_with("in "))
        return {};
    return message.substr(at + lead.size(), message.size() - 2 - at - lead.size());
}

} // namespace

Server::Handler Server::findHandler(const std::string& method) {
    constexpr std::pair<std::string_view, Handler> handlers[] = {
        {"textDocument/completion", &Server::completion},
        {"textDocument/signatureHelp", &Server::signatureHelp},
        {"textDocument/hover", &Server::hover},
        {"textDocument/definition", &Server::definition},
        {"textDocument/references", &Server::references},
        {"textDocument/documentHighlight", &Server::highlights},
        {"textDocument/prepareRename", &Server::prepareRename},
        {"textDocument/rename", &Server::rename},
        {"textDocument/documentSymbol", &Server::documentSymbols},
        {"textDocument/semanticTokens/full", &Server::semanticTokens},
        {"textDocument/inlayHint", &Server::inlayHints},
        {"textDocument/codeAction", &Server::codeActions},
        {"workspace/symbol", &Server::workspaceSymbols},
        {"workspace/executeCommand", &Server::executeCommand}};
    for (const auto& [name, handler] : handlers) {
        if (name == method)
            return handler;
    }
    return nullptr;
}

bool Server::isSceneFile(const std::string& path) {
    return extensionOf(path) == ".toml" && isScene(*project_.documents().readOrEmpty(path));
}

std::optional<FileView> Server::shaderAt(const std::string& path) {
    if (extensionOf(path) == ".toml" || languageOf(path) != Language::Hlsl)
        return std::nullopt;
    return project_.view(path);
}

Json Server::completion(const Json& params) {
    const std::string path = documentPathIn(params);
    const TextPosition position = positionIn(params);
    if (isSceneFile(path))
        return toJson(completeInScene(project_, path, position));
    const auto file = shaderAt(path);
    // After a '/' or a '[' in an expression, a list of all names would only be in the way.
    const bool isByPunctuation = memberOf(params, "/context/triggerCharacter").is_string();
    return toJson(file ? completeAt(project_, *file, position, !isByPunctuation) : Completions{});
}

Json Server::signatureHelp(const Json& params) {
    const auto file = shaderAt(documentPathIn(params));
    return file ? toJson(signatureHelpAt(*file, positionIn(params))) : Json();
}

Json Server::hover(const Json& params) {
    const std::string path = documentPathIn(params);
    std::optional<Hover> found;
    if (isSceneFile(path))
        found = hoverInScene(project_, path, positionIn(params));
    else if (const auto file = shaderAt(path))
        found = hoverAt(project_, *file, positionIn(params));
    return found ? toJson(*found, client_.showsMarkdown) : Json();
}

Json Server::definition(const Json& params) {
    const std::string path = documentPathIn(params);
    Json locations = Json::array();
    if (isSceneFile(path)) {
        for (const FileRange& place : definitionsInScene(project_, path, positionIn(params)))
            locations.push_back(locationOf(place));
    } else if (const auto file = shaderAt(path)) {
        if (const auto place = definitionAt(*file, positionIn(params)))
            locations.push_back(locationOf(*place));
    }
    return locations;
}

Json Server::references(const Json& params) {
    const bool withDeclarations = memberOf(params, "/context/includeDeclaration") != false;
    Json locations = Json::array();
    if (const auto file = shaderAt(documentPathIn(params))) {
        for (const FileRange& place :
             referencesAt(project_, *file, positionIn(params), withDeclarations))
            locations.push_back(locationOf(place));
    }
    return locations;
}

Json Server::highlights(const Json& params) {
    Json list = Json::array();
    if (const auto file = shaderAt(documentPathIn(params))) {
        for (const TextRange& range : highlightsAt(*file, positionIn(params)))
            list.push_back({{"range", toJson(range)}});
    }
    return list;
}

Json Server::prepareRename(const Json& params) {
    const auto file = shaderAt(documentPathIn(params));
    return file ? toJson(lsp::prepareRename(project_, *file, positionIn(params))) : Json();
}

Json Server::rename(const Json& params) {
    const auto file = shaderAt(documentPathIn(params));
    const std::string name = params.at("newName");
    if (!file)
        return nullptr;
    Json changes = Json::object();
    for (const FileRange& place : placesToRename(project_, *file, positionIn(params), name))
        changes[uriOf(place.path)].push_back({{"range", toJson(place.range)}, {"newText", name}});
    return {{"changes", changes}};
}

Json Server::documentSymbols(const Json& params) {
    const auto file = shaderAt(documentPathIn(params));
    const std::vector<OutlineItem> items = file ? outlineOf(*file) : std::vector<OutlineItem>();
    Json list = Json::array();
    if (!client_.nestsSymbols) {
        addFlattened(items, uriOf(documentPathIn(params)), "", list);
        return list;
    }
    for (const OutlineItem& item : items)
        list.push_back(toJson(item));
    return list;
}

/// Of the open shaders and all that they include.
Json Server::workspaceSymbols(const Json& params) {
    Json all = Json::array();
    std::set<std::string> seen;
    for (const auto& entry : open_) {
        const auto file = shaderAt(entry.first);
        if (!file)
            continue;
        for (const std::shared_ptr<const Source>& source : file->module().texts.sources()) {
            if (file->analysis->locate({source}) && seen.insert(source->name).second)
                addFlattened(outlineOf({file->analysis, &source}), uriOf(source->name), "", all);
        }
    }
    const std::string query = lowercase(params.at("query").get<std::string>());
    Json matches = Json::array();
    std::copy_if(all.begin(), all.end(), std::back_inserter(matches), [&](const Json& symbol) {
        return lowercase(symbol.at("name").get<std::string>()).find(query) != std::string::npos;
    });
    return matches;
}

Json Server::semanticTokens(const Json& params) {
    const auto file = shaderAt(documentPathIn(params));
    return file ? Json{{"data", semanticTokensOf(*file, !client_.dimsInactiveRegions)}} : Json();
}

Json Server::inlayHints(const Json& params) {
    Json hints = Json::array();
    if (const auto file = shaderAt(documentPathIn(params))) {
        for (const auto& [position, label] : offsetHints(*file, rangeFrom(params.at("range"))))
            hints.push_back(
                {{"position", toJson(position)}, {"label", label}, {"paddingLeft", true}});
    }
    return hints;
}

Json Server::codeActions(const Json& params) {
    const std::string path = documentPathIn(params);
    const auto file = shaderAt(path);
    Json actions = Json::array();
    if (!file)
        return actions;
    for (const Json& diagnostic : memberOf(params, "/context/diagnostics")) {
        const std::string name = suggestionIn(diagnostic.at("message"));
        const TextRange range = rangeFrom(diagnostic.at("range"));
        const LineIndex& lines = file->lines();
        const size_t start = lines.offsetOf(range.start);
        const std::string_view old = lines.text().substr(start, lines.offsetOf(range.end) - start);
        // Within a macro, the diagnostic is not at the misspelt name.
        if (name.empty() || diagnostic.at("message").get<std::string>().find(
                                fmt::format("'{}'", old)) == std::string::npos)
            continue;
        Json action = {{"title", fmt::format("Change to '{}'", name)}, {"kind", "quickfix"}};
        action["diagnostics"].push_back(diagnostic);
        action["edit"]["changes"][uriOf(path)].push_back(
            {{"range", toJson(range)}, {"newText", name}});
        actions.push_back(std::move(action));
    }
    if (const auto cpp = cppStructAt(*file, rangeFrom(params.at("range")).start)) {
        const std::string title = fmt::format("Copy '{}' as a C++ struct", cpp->bufferName);
        const Json command = {{"title", title},
                              {"command", copyStructCommand},
                              {"arguments", Json::array({cpp->text})}};
        actions.push_back({{"title", title}, {"command", command}});
    }
    return actions;
}

/// An editor that has no part of its own for the command shows the text, to be copied by hand.
Json Server::executeCommand(const Json& params) {
    constexpr int infoMessage = 3;
    if (params.at("command") != copyStructCommand)
        fail({}, "unknown command {}", params.at("command").dump());
    const std::string text = params.at("arguments").at(0);
    notify("window/showMessage", {{"type", infoMessage}, {"message", text}});
    return text;
}

} // namespace fxlab::lsp
