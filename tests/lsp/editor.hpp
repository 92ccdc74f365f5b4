#pragma once

#include "lsp/protocol/conversions.hpp"
#include "lsp/protocol/uri.hpp"
#include "lsp/server.hpp"
#include "support/support.hpp"

#include <nlohmann/json.hpp>

namespace fxlab::test {

using lsp::Json;
using Strings = std::vector<std::string>;

/// An editor's side of the protocol, with a server in the same thread and a folder as workspace.
/// Files are named within that folder. A '$' in a text marks the cursor.
class Editor {
public:
    explicit Editor(const Json& settings = nullptr, const Json& capabilities = Json::object())
        : server_({projectPath("stdlib")}, [this](const Json& message) { receive(message); }) {
        request("initialize", {{"rootUri", lsp::uriOfPath(folder.path())},
                               {"capabilities", capabilities},
                               {"initializationOptions", settings}});
    }

    std::string uriOf(const std::string& name) const {
        return name.find(':') == name.npos ? lsp::uriOfPath(joinPath(folder.path(), name)) : name;
    }

    void notify(const std::string& method, const Json& params) {
        server_.handle({{"jsonrpc", "2.0"}, {"method", method}, {"params", params}});
    }

    /// The result; or for an error, its code and message as a string.
    Json request(const std::string& method, const Json& params) {
        server_.handle({{"jsonrpc", "2.0"}, {"id", 1}, {"method", method}, {"params", params}});
        const Json& error = lsp::memberOf(response_, "/error");
        return error.is_null()
                   ? response_.at("result")
                   : Json(error.at("code").dump() + " " + error.at("message").get<std::string>());
    }

    /// Opens the file, or replaces its text if it is open.
    void edit(const std::string& name, std::string text) {
        current_ = uriOf(name);
        if (const size_t mark = text.find('$'); mark != text.npos)
            cursor_ = lsp::LineIndex(text.erase(mark, 1)).positionAt(mark);
        const Json document = {{"uri", current_}, {"version", 1}, {"text", text}};
        if (texts_.insert_or_assign(current_, text).second)
            notify("textDocument/didOpen", {{"textDocument", document}});
        else
            notify("textDocument/didChange",
                   {{"textDocument", document}, {"contentChanges", Json::array({document})}});
    }

    void close(const std::string& name) {
        texts_.erase(uriOf(name));
        notify("textDocument/didClose", {{"textDocument", {{"uri", uriOf(name)}}}});
    }

    /// A request about the cursor of the last edit.
    Json ask(const std::string& method, Json params = Json::object()) {
        params["textDocument"] = {{"uri", current_}};
        params.emplace("position", lsp::toJson(cursor_));
        params.emplace("range", lsp::toJson(lsp::TextRange{cursor_, cursor_}));
        return request("textDocument/" + method, params);
    }

    Strings complete(const std::string& text, const std::string& name = "a.hlsl") {
        edit(name, text);
        const Json list = ask("completion");
        Strings labels;
        for (const Json& item : list.at("items"))
            labels.push_back(item.at("label"));
        return labels;
    }

    std::string hover(const std::string& text, const std::string& name = "a.hlsl") {
        edit(name, text);
        const Json result = ask("hover");
        return result.is_null() ? "none" : result.at("contents").at("value").get<std::string>();
    }

    /// Lets the server finish its diagnostics.
    void wait() {
        while (server_.hasStaleDiagnostics())
            server_.refreshDiagnostics([] { return false; });
    }

    /// A file's diagnostics, as lines such as "error at 'flaot': unknown type".
    std::string problems(const std::string& name) {
        constexpr std::array severities = {"", "error", "warning", "note"};
        wait();
        std::string text;
        for (const Json& each : diagnostics[uriOf(name)]) {
            text += fmt::format("{} at '{}': {}\n", severities.at(each.at("severity")),
                                textAt(uriOf(name), each.at("range")),
                                each.at("message").get<std::string>());
        }
        return text;
    }

    std::string textAt(const std::string& uri, const Json& json) const {
        const std::string text =
            texts_.contains(uri) ? texts_.at(uri) : readSource(lsp::pathOfUri(uri))->text;
        const lsp::LineIndex lines(text);
        const lsp::TextRange range = lsp::rangeFrom(json);
        const size_t start = lines.offsetOf(range.start);
        return text.substr(start, lines.offsetOf(range.end) - start);
    }

    /// Each as "a.hlsl:3:name", with the line from 1.
    Strings places(const Json& locations) const {
        Strings list;
        for (const Json& each : locations) {
            const std::string uri = each.at("uri");
            list.push_back(fmt::format("{}:{}:{}", fileNameOf(lsp::pathOfUri(uri)),
                                       lsp::rangeFrom(each.at("range")).start.line + 1,
                                       textAt(uri, each.at("range"))));
        }
        return list;
    }

    TempFolder folder;
    std::map<std::string, Json> diagnostics;   ///< The latest, by URI.
    std::map<std::string, Json> notifications; ///< The latest parameters, by method.

private:
    void receive(const Json& message) {
        if (!message.contains("method"))
            response_ = message;
        else if (message.at("method") == "textDocument/publishDiagnostics")
            diagnostics[message.at("params").at("uri")] = message.at("params").at("diagnostics");
        else
            notifications[message.at("method")] = lsp::memberOf(message, "/params");
    }

    lsp::Server server_;
    Json response_;
    std::map<std::string, std::string> texts_;
    std::string current_;
    lsp::TextPosition cursor_;
};

inline bool has(const Strings& list, const std::string& item) {
    return std::ranges::find(list, item) != list.end();
}

} // namespace fxlab::test
