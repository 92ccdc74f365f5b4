#include "lsp/project/include_index.hpp"

#include "base/text.hpp"

#include <algorithm>

namespace fxlab::lsp {
namespace {

/// A workspace may be a whole home folder. The folders nearest to its top are searched.
constexpr size_t mostFolders = 2000;

std::set<std::string> includedNamesIn(std::string_view text) {
    constexpr std::string_view word = "include";
    std::set<std::string> names;
    for (size_t at = 0; (at = text.find(word, at)) != text.npos;) {
        at = std::min(text.find_first_not_of(" \t", at + word.size()), text.size());
        if (at == text.size() || (text[at] != '"' && text[at] != '<'))
            continue;
        const size_t end = std::min(text.find_first_of("\">\n", ++at), text.size());
        const std::string_view written = text.substr(at, end - at);
        names.insert(foldFileName(written.substr(written.find_last_of("/\\") + 1)));
        at = end;
    }
    return names;
}

} // namespace

bool isShaderFile(const std::string& path) {
    constexpr std::string_view extensions[] = {".hlsl", ".hlsli", ".fx", ".fxh", ".vs", ".hs",
                                               ".ds",   ".gs",    ".ps", ".vsh", ".psh"};
    return std::ranges::find(extensions, extensionOf(path)) != std::end(extensions);
}

void IncludeIndex::setWorkspace(std::vector<std::string> folders) {
    folders_ = std::move(folders);
    entries_.clear();
    rescan();
}

const std::vector<std::string>& IncludeIndex::workspaceFiles() {
    if (workspaceFiles_)
        return *workspaceFiles_;
    std::vector<std::string> files;
    std::vector<std::string> folders = folders_;
    for (size_t i = 0; i < folders.size() && i < mostFolders; ++i) {
        std::ranges::copy_if(filesIn(folders[i]), std::back_inserter(files), isShaderFile);
        for (std::string& folder : foldersIn(folders[i])) {
            if (fileNameOf(folder) != "node_modules")
                folders.push_back(std::move(folder));
        }
    }
    return workspaceFiles_.emplace(std::move(files));
}

const std::set<std::string>& IncludeIndex::includesOf(const std::string& path) {
    Entry& entry = entries_[path];
    if (const Revision now = documents_.revisionOf(path); entry.revision != now)
        entry = {now, includedNamesIn(documents_.readOrEmpty(path)->text)};
    return entry.includes;
}

std::vector<std::string> IncludeIndex::includersOf(const std::string& path) {
    std::vector<std::string> candidates = documents_.openPaths();
    if (isFilePath(path)) {
        for (const std::string& folder : {folderOf(path), folderOf(folderOf(path))})
            std::ranges::copy_if(filesIn(folder), std::back_inserter(candidates), isShaderFile);
    }
    std::ranges::copy(workspaceFiles(), std::back_inserter(candidates));
    std::set<std::string> seen = {path};
    std::erase_if(candidates, [&](const std::string& each) {
        return !seen.insert(each).second || includesOf(each).empty();
    });

    std::set<std::string> names = {foldFileName(fileNameOf(path))};
    const auto includesOne = [&](const std::string& file) {
        return std::ranges::any_of(entries_[file].includes,
                                   [&](const std::string& name) { return names.contains(name); });
    };
    for (size_t known = 0; known != names.size();) {
        known = names.size();
        for (const std::string& file : candidates) {
            if (includesOne(file))
                names.insert(foldFileName(fileNameOf(file)));
        }
    }
    std::erase_if(candidates, [&](const std::string& file) { return !includesOne(file); });
    return candidates;
}

} // namespace fxlab::lsp
