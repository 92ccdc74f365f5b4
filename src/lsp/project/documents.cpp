#include "lsp/project/documents.hpp"

#include "base/text.hpp"

#include <algorithm>
#include <filesystem>

namespace fxlab::lsp {
namespace {

std::vector<std::string> entriesIn(const std::string& folder, bool wantsFolders) {
    std::vector<std::string> paths;
    std::error_code error;
    std::error_code ignored;
    for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
        const bool fits = wantsFolders ? entry->is_directory(ignored) && !entry->is_symlink(ignored)
                                       : entry->is_regular_file(ignored);
        if (fits && !entry->path().filename().string().starts_with('.'))
            paths.push_back(entry->path().generic_string());
    }
    std::ranges::sort(paths);
    return paths;
}

} // namespace

bool startsWithDrive(std::string_view path) {
    return path.size() >= 2 && path[1] == ':' &&
           lowercase(path.substr(0, 1)) != uppercase(path.substr(0, 1));
}

bool isFilePath(std::string_view path) {
    return path.starts_with('/') || startsWithDrive(path);
}

std::string normalPath(std::string_view path) {
    std::string spelling(path);
    if (startsWithDrive(spelling)) {
        spelling[0] = lowercase(path.substr(0, 1))[0];
        std::ranges::replace(spelling, '\\', '/');
    } else if (!isFilePath(spelling)) {
        std::error_code ignored;
        spelling = std::filesystem::absolute(spelling, ignored).generic_string();
    }
    std::string normal = std::filesystem::path(spelling).lexically_normal().generic_string();
    if (spelling.starts_with("//") && !normal.starts_with("//"))
        normal.insert(0, "/");
    if (normal.size() > 3 && normal.ends_with('/'))
        normal.pop_back();
    return normal;
}

std::vector<std::string> filesIn(const std::string& folder) {
    return entriesIn(folder, false);
}

std::vector<std::string> foldersIn(const std::string& folder) {
    return entriesIn(folder, true);
}

void Documents::set(const std::string& path, std::string text) {
    open_[path] = {std::make_shared<const Source>(Source{path, std::move(text)}), ++edits_};
}

std::vector<std::string> Documents::openPaths() const {
    std::vector<std::string> paths;
    paths.reserve(open_.size());
    for (const auto& entry : open_)
        paths.push_back(entry.first);
    return paths;
}

Revision Documents::revisionOf(const std::string& path) const {
    const auto found = open_.find(path);
    return found == open_.end() ? Revision{0, stampOf(path)} : Revision{found->second.edit};
}

Dependencies Documents::dependenciesOn(const std::vector<std::string>& paths) const {
    Dependencies dependencies;
    for (const std::string& written : paths) {
        const std::string path = isOpen(written) ? written : normalPath(written);
        dependencies[path] = revisionOf(path);
    }
    return dependencies;
}

bool Documents::areCurrent(const Dependencies& dependencies) const {
    return std::ranges::all_of(
        dependencies, [&](const auto& entry) { return revisionOf(entry.first) == entry.second; });
}

std::optional<std::string> Documents::find(std::string_view folder,
                                           std::string_view written) const {
    std::string slashed(written);
    std::ranges::replace(slashed, '\\', '/');
    const std::string wanted = normalPath(joinPath(folder, slashed));
    if (isOpen(wanted))
        return wanted;
    if (const auto path = findFile(folder, written))
        return normalPath(*path);
    for (const auto& entry : open_) {
        if (entry.first == written || foldFileName(entry.first) == foldFileName(wanted))
            return entry.first;
    }
    return std::nullopt;
}

std::shared_ptr<const Source> Documents::read(const std::string& path,
                                              const Location& wantedAt) const {
    const auto found = open_.find(path);
    return found == open_.end() ? readSource(path, wantedAt) : found->second.source;
}

std::shared_ptr<const Source> Documents::readOrEmpty(const std::string& path) const {
    try {
        return read(path, {});
    } catch (const Error&) {
        return wholeFile(path).source;
    }
}

} // namespace fxlab::lsp
