#pragma once

#include "lsp/features/diagnostics.hpp"
#include "lsp/protocol/framing.hpp"

#include <functional>

namespace fxlab::lsp {

/// The protocol's error codes.
enum class ErrorCode : int {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    ServerNotInitialized = -32002,
    RequestCancelled = -32800,
    RequestFailed = -32803,
};

struct ServerOptions {
    std::string stdlibFolder;
    hlsl::ParseOptions shaders; ///< From the command line. The editor's settings are added.
};

/// A language server for HLSL and scene files, apart from its streams. It needs no device.
class Server {
public:
    using Send = std::function<void(const Json& message)>;

    Server(ServerOptions options, Send send);

    /// Answers a request or follows a notification. Whatever is wrong with it, this does not throw.
    void handle(const Json& message);
    void respondWithError(const Json& id, ErrorCode code, const std::string& message);

    /// Diagnostics wait until there is no message to handle.
    bool hasStaleDiagnostics() const { return !stale_.empty(); }
    /// Checks one document and publishes the result, unless it is interrupted.
    void refreshDiagnostics(const std::function<bool()>& isInterrupted);

    /// Set by the `exit` notification: 0 if `shutdown` came before it, and otherwise 1.
    std::optional<int> exitStatus() const { return exitStatus_; }

private:
    enum class Phase : uint8_t { Starting, Running, ShutDown };

    struct OpenDocument {
        std::string uri; ///< As the editor spells it.
        int64_t version = 0;
        Findings findings;
        std::vector<TextRange> inactive;
    };

    /// What the editor has said that it can do.
    struct Client {
        bool showsMarkdown = false;
        bool nestsSymbols = false;
        bool dimsInactiveRegions = false;
        bool watchesFiles = false;
        bool refreshesTokens = false;
        bool refreshesHints = false;
    };

    // server.cpp
    void handleRequest(const Json& id, const std::string& method, const Json& params);
    void handleNotification(const std::string& method, const Json& params);
    void notify(const char* method, const Json& params);
    void ask(const char* method, const Json& params);
    std::string uriOf(const std::string& path) const;
    Json locationOf(const FileRange& place) const;
    Json initialize(const Json& params);
    void configure(const Json& settings);
    void changeFolders(const Json& added, const Json& removed);

    // synchronization.cpp
    void didOpen(const Json& params);
    void didChange(const Json& params);
    void didClose(const Json& params);
    void filesChanged();
    void markStale(const std::string& path);
    void publish(const std::string& path, bool evenIfSame);
    void replaceFindings(OpenDocument& document, Findings findings);

    // requests.cpp. Each takes a request's parameters, and gives its result.
    using Handler = Json (Server::*)(const Json& params);
    static Handler findHandler(const std::string& method);
    bool isSceneFile(const std::string& path);
    std::optional<FileView> shaderAt(const std::string& path);
    Json completion(const Json& params);
    Json signatureHelp(const Json& params);
    Json hover(const Json& params);
    Json definition(const Json& params);
    Json references(const Json& params);
    Json highlights(const Json& params);
    Json prepareRename(const Json& params);
    Json rename(const Json& params);
    Json documentSymbols(const Json& params);
    Json workspaceSymbols(const Json& params);
    Json semanticTokens(const Json& params);
    Json inlayHints(const Json& params);
    Json codeActions(const Json& params);
    Json executeCommand(const Json& params);

    ServerOptions options_;
    Send send_;
    Project project_;
    Client client_;
    Phase phase_ = Phase::Starting;
    std::optional<int> exitStatus_;
    std::vector<std::string> folders_;
    std::map<std::string, OpenDocument> open_;
    std::vector<std::string> stale_; ///< The last is checked first.
    bool othersChanged_ = false;     ///< A document's meaning has changed without its text.
    std::map<std::string, std::vector<Problem>> published_;
    int64_t requestsSent_ = 0;
};

/// The path of a message's `textDocument`.
std::string documentPathIn(const Json& params);

/// The command of the action that gives a cbuffer's C++ struct. Its one argument is the C++, which
/// the editor's own part copies, since the protocol has no clipboard.
constexpr const char* copyStructCommand = "fxlab.copyCppStruct";

} // namespace fxlab::lsp
