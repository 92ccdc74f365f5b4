#include "lsp/server.hpp"

#include "lsp/features/semantic_tokens.hpp"
#include "lsp/protocol/conversions.hpp"
#include "lsp/protocol/uri.hpp"

#include <nlohmann/json.hpp>

namespace fxlab::lsp {
namespace {

Json capabilities() {
    constexpr int incrementalSync = 2;
    return {
        {"positionEncoding", "utf-16"},
        {"textDocumentSync", {{"openClose", true}, {"change", incrementalSync}, {"save", true}}},
        {"completionProvider", {{"triggerCharacters", {".", ":", "[", "#", "\"", "<", "/"}}}},
        {"signatureHelpProvider", {{"triggerCharacters", {"(", ","}}}},
        {"hoverProvider", true},
        {"definitionProvider", true},
        {"referencesProvider", true},
        {"documentHighlightProvider", true},
        {"renameProvider", {{"prepareProvider", true}}},
        {"documentSymbolProvider", true},
        {"workspaceSymbolProvider", true},
        {"semanticTokensProvider",
         {{"legend", {{"tokenTypes", tokenTypes}, {"tokenModifiers", tokenModifiers}}},
          {"full", true}}},
        {"inlayHintProvider", true},
        {"codeActionProvider", true},
        {"executeCommandProvider", {{"commands", Json::array({copyStructCommand})}}},
        {"workspace",
         {{"workspaceFolders", {{"supported", true}, {"changeNotifications", true}}}}}};
}

/// For a refusal such as that of a rename, which the editor shows on one line.
std::string sentenceOf(const Error& error) {
    const Diagnostic& first = error.diagnostics().front();
    const Location& at = first.location;
    return at.source ? fmt::format("{}:{}: {}", fileNameOf(at.source->name), at.line, first.message)
                     : first.message;
}

} // namespace

std::string documentPathIn(const Json& params) {
    return pathOfUri(params.at("textDocument").at("uri").get<std::string>());
}

Server::Server(ServerOptions options, Send send)
    : options_(std::move(options)), send_(std::move(send)),
      project_(normalPath(options_.stdlibFolder)) {
    configure(Json::object());
}

void Server::handle(const Json& message) {
    const Json& id = memberOf(message, "/id");
    const Json& method = memberOf(message, "/method");
    const bool hasValidId = id.is_string() || id.is_number();
    if (method.is_null() && (message.contains("result") || message.contains("error")))
        return; // The answer to a request of ours, none of which needs one.
    if (!method.is_string() || (message.contains("id") && !hasValidId)) {
        respondWithError(hasValidId ? id : Json(), ErrorCode::InvalidRequest,
                         "a message needs a method, and an id that is a number or a string");
        return;
    }
    const auto refuse = [&](ErrorCode code, const std::string& reason) {
        constexpr int errorMessage = 1;
        if (hasValidId)
            respondWithError(id, code, reason);
        else
            notify("window/logMessage",
                   {{"type", errorMessage}, {"message", method.dump() + ": " + reason}});
    };
    try {
        if (hasValidId)
            handleRequest(id, method, memberOf(message, "/params"));
        else
            handleNotification(method, memberOf(message, "/params"));
    } catch (const Json::exception& error) {
        refuse(ErrorCode::InvalidParams, error.what());
    } catch (const Error& error) {
        refuse(ErrorCode::RequestFailed, sentenceOf(error));
    } catch (const std::exception& error) {
        refuse(ErrorCode::InternalError, error.what());
    }
}

void Server::handleRequest(const Json& id, const std::string& method, const Json& params) {
    const bool initializes = method == "initialize";
    if (phase_ == Phase::Starting && !initializes)
        return respondWithError(id, ErrorCode::ServerNotInitialized,
                                "'initialize' must come first");
    if (phase_ == Phase::ShutDown)
        return respondWithError(id, ErrorCode::InvalidRequest, "the server has been shut down");
    if (phase_ == Phase::Running && initializes)
        return respondWithError(id, ErrorCode::InvalidRequest, "the server is already initialised");

    Json response = {{"jsonrpc", "2.0"}, {"id", id}, {"result", nullptr}};
    if (method == "shutdown") {
        phase_ = Phase::ShutDown;
        stale_.clear();
    } else if (const Handler handler = initializes ? &Server::initialize : findHandler(method)) {
        response["result"] = (this->*handler)(params);
    } else {
        return respondWithError(id, ErrorCode::MethodNotFound,
                                fmt::format("unknown method '{}'", method));
    }
    send_(response);
}

void Server::handleNotification(const std::string& method, const Json& params) {
    if (method == "exit")
        exitStatus_ = phase_ == Phase::ShutDown ? 0 : 1;
    if (phase_ != Phase::Running)
        return;
    if (method == "textDocument/didOpen") {
        didOpen(params);
    } else if (method == "textDocument/didChange") {
        didChange(params);
    } else if (method == "textDocument/didClose") {
        didClose(params);
    } else if (method == "textDocument/didSave" || method == "workspace/didChangeWatchedFiles") {
        filesChanged();
    } else if (method == "workspace/didChangeConfiguration") {
        const Json& own = memberOf(params, "/settings/fxlab");
        if (own.is_object())
            configure(own);
    } else if (method == "workspace/didChangeWorkspaceFolders") {
        changeFolders(params.at("event").at("added"), params.at("event").at("removed"));
    } else if (method == "initialized" && client_.watchesFiles) {
        const Json watcher = {
            {"globPattern", "**/*.{hlsl,hlsli,fx,fxh,vs,hs,ds,gs,ps,vsh,psh,h,toml}"}};
        const Json registration = {{"id", "files"},
                                   {"method", "workspace/didChangeWatchedFiles"},
                                   {"registerOptions", {{"watchers", Json::array({watcher})}}}};
        ask("client/registerCapability", {{"registrations", Json::array({registration})}});
    }
}

void Server::respondWithError(const Json& id, ErrorCode code, const std::string& message) {
    send_({{"jsonrpc", "2.0"},
           {"id", id},
           {"error", {{"code", static_cast<int>(code)}, {"message", message}}}});
}

void Server::notify(const char* method, const Json& params) {
    send_({{"jsonrpc", "2.0"}, {"method", method}, {"params", params}});
}

void Server::ask(const char* method, const Json& params) {
    Json request = {{"jsonrpc", "2.0"}, {"id", ++requestsSent_}, {"method", method}};
    if (!params.is_null())
        request["params"] = params;
    send_(request);
}

std::string Server::uriOf(const std::string& path) const {
    const auto found = open_.find(path);
    return found == open_.end() ? uriOfPath(path) : found->second.uri;
}

Json Server::locationOf(const FileRange& place) const {
    return {{"uri", uriOf(place.path)}, {"range", toJson(place.range)}};
}

Json Server::initialize(const Json& params) {
    const auto can = [&](const char* path) {
        return memberOf(params, std::string("/capabilities/") + path) == true;
    };
    const Json& formats = memberOf(params, "/capabilities/textDocument/hover/contentFormat");
    client_ = {.showsMarkdown =
                   std::find(formats.begin(), formats.end(), "markdown") != formats.end(),
               .nestsSymbols = can("textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
               .dimsInactiveRegions = can("experimental/inactiveRegions"),
               .watchesFiles = can("workspace/didChangeWatchedFiles/dynamicRegistration"),
               .refreshesTokens = can("workspace/semanticTokens/refreshSupport"),
               .refreshesHints = can("workspace/inlayHint/refreshSupport")};
    Json folders = memberOf(params, "/workspaceFolders");
    if (const Json& root = memberOf(params, "/rootUri"); folders.empty() && root.is_string())
        folders = Json::array({Json{{"uri", root}}});
    changeFolders(folders, Json::array());
    configure(memberOf(params, "/initializationOptions"));
    phase_ = Phase::Running;
    return {{"capabilities", capabilities()}, {"serverInfo", {{"name", "fxlab"}}}};
}

void Server::configure(const Json& settings) {
    hlsl::ParseOptions options = optionsFrom(settings, folders_.empty() ? "" : folders_[0]);
    options.defines.insert(options.defines.begin(), options_.shaders.defines.begin(),
                           options_.shaders.defines.end());
    for (const std::string& folder : options_.shaders.includeFolders)
        options.includeFolders.push_back(normalPath(folder));
    project_.setOptions(std::move(options));
    filesChanged();
}

void Server::changeFolders(const Json& added, const Json& removed) {
    for (const Json& folder : removed)
        std::erase(folders_, pathOfUri(folder.at("uri").get<std::string>()));
    for (const Json& folder : added)
        folders_.push_back(pathOfUri(folder.at("uri").get<std::string>()));
    project_.setWorkspace(folders_);
    filesChanged();
}

} // namespace fxlab::lsp
