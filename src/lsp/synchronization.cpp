#include "lsp/features/semantic_tokens.hpp"
#include "lsp/protocol/conversions.hpp"
#include "lsp/server.hpp"

#include <nlohmann/json.hpp>

/// Keeps the server's text in step with the editor's, and the editor's diagnostics with the text.
namespace fxlab::lsp {

void Server::didOpen(const Json& params) {
    const Json& item = params.at("textDocument");
    const std::string path = documentPathIn(params);
    std::string text = normalizeText(item.at("text").get<std::string>());
    const auto version = item.value("version", int64_t{0});
    project_.documents().set(path, std::move(text));
    open_[path].uri = item.at("uri");
    open_[path].version = version;
    filesChanged();
    markStale(path);
}

void Server::didChange(const Json& params) {
    const std::string path = documentPathIn(params);
    if (!open_.contains(path))
        fail({}, "the document is not open");
    std::string text = project_.documents().readOrEmpty(path)->text;
    for (const Json& change : params.at("contentChanges")) {
        std::string inserted = normalizeText(change.at("text").get<std::string>());
        if (memberOf(change, "/range").is_null()) {
            text = std::move(inserted);
            continue;
        }
        const TextRange range = rangeFrom(change.at("range"));
        const LineIndex lines(text);
        const size_t start = lines.offsetOf(range.start);
        text.replace(start, std::max(lines.offsetOf(range.end), start) - start, inserted);
    }
    open_[path].version = params.at("textDocument").value("version", int64_t{0});
    project_.documents().set(path, std::move(text));
    for (const auto& [other, document] : open_) {
        if (other != path && document.findings.dependencies.contains(path)) {
            markStale(other);
            othersChanged_ = true;
        }
    }
    markStale(path);
}

void Server::didClose(const Json& params) {
    const std::string path = documentPathIn(params);
    const auto found = open_.find(path);
    if (found == open_.end())
        return;
    replaceFindings(found->second, {});
    publish(path, true);
    open_.erase(found);
    std::erase(stale_, path);
    project_.documents().close(path);
    filesChanged();
    publish(path, false);
}

void Server::filesChanged() {
    project_.noteFilesChanged();
    for (const auto& entry : open_)
        markStale(entry.first);
    othersChanged_ = !open_.empty();
}

void Server::markStale(const std::string& path) {
    std::erase(stale_, path);
    stale_.push_back(path);
}

void Server::refreshDiagnostics(const std::function<bool()>& isInterrupted) {
    const std::string path = stale_.back();
    OpenDocument& document = open_.at(path);
    std::optional<Findings> findings = Findings{};
    std::vector<TextRange> inactive;
    try {
        if (const auto file = shaderAt(path)) {
            findings = diagnoseShader(project_, *file, isInterrupted);
            inactive = inactiveRegionsOf(*file);
        } else if (isSceneFile(path)) {
            findings = diagnoseScene(project_, path);
        }
    } catch (const std::exception& error) {
        findings = {
            {{path, {{{}, Severity::Error, fmt::format("fxlab failed: {}", error.what())}}}}};
    }
    if (!findings)
        return;
    stale_.pop_back();
    replaceFindings(document, std::move(*findings));
    publish(path, true);
    if (client_.dimsInactiveRegions && !(inactive.empty() && document.inactive.empty())) {
        Json ranges = Json::array();
        for (const TextRange& range : inactive)
            ranges.push_back(toJson(range));
        notify("fxlab/inactiveRegions", {{"uri", document.uri}, {"ranges", ranges}});
    }
    document.inactive = std::move(inactive);
    if (!stale_.empty() || !std::exchange(othersChanged_, false))
        return;
    if (client_.refreshesTokens)
        ask("workspace/semanticTokens/refresh", nullptr);
    if (client_.refreshesHints)
        ask("workspace/inlayHint/refresh", nullptr);
}

/// Also publishes what that changes for files that are not open.
void Server::replaceFindings(OpenDocument& document, Findings findings) {
    std::swap(document.findings, findings);
    for (const Findings* each : {&findings, &document.findings}) {
        for (const auto& entry : each->problems) {
            if (!open_.contains(entry.first))
                publish(entry.first, false);
        }
    }
}

/// An open file has its own findings. Any other has those that the open ones made in it.
void Server::publish(const std::string& path, bool evenIfSame) {
    std::vector<Problem> problems;
    for (const auto& [owner, document] : open_) {
        const auto found = document.findings.problems.find(path);
        if (found == document.findings.problems.end() || (owner != path && open_.contains(path)))
            continue;
        for (const Problem& problem : found->second) {
            if (std::ranges::count(problems, problem) == 0)
                problems.push_back(problem);
        }
    }
    if (evenIfSame || problems != published_[path]) {
        Json params = {{"uri", uriOf(path)}, {"diagnostics", Json::array()}};
        for (const Problem& problem : problems) {
            Json& diagnostic = params["diagnostics"].emplace_back(toJson(problem));
            if (problem.related) {
                diagnostic["relatedInformation"].push_back(
                    {{"location", locationOf(*problem.related)}, {"message", "see also"}});
            }
        }
        if (const auto document = open_.find(path); document != open_.end())
            params["version"] = document->second.version;
        notify("textDocument/publishDiagnostics", params);
    }
    if (problems.empty())
        published_.erase(path);
    else
        published_[path] = std::move(problems);
}

} // namespace fxlab::lsp
