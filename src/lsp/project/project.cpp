#include "lsp/project/project.hpp"

#include <algorithm>

namespace fxlab::lsp {
namespace {

constexpr size_t cachedAnalyses = 32;
/// Of the files that may include one, so many are compiled in search of one that has no errors.
constexpr size_t mostUsersTried = 8;
constexpr int sceneFoldersAbove = 2;

bool sameDefines(const std::vector<Define>& a, const std::vector<Define>& b) {
    return std::ranges::equal(a, b, [](const Define& x, const Define& y) {
        return x.name == y.name && x.value == y.value;
    });
}

bool isWholeProgram(const Analysis& analysis) {
    return analysis.module().errors.empty() && !hlsl::findEntryPoints(analysis.module()).empty();
}

} // namespace

std::vector<std::string> Project::includeFolders() const {
    std::vector<std::string> folders = options_.includeFolders;
    folders.push_back(stdlibFolder_);
    return folders;
}

void Project::setWorkspace(std::vector<std::string> folders) {
    includes_.setWorkspace(std::move(folders));
    noteFilesChanged();
}

void Project::setOptions(hlsl::ParseOptions options) {
    options_ = std::move(options);
    analyses_.clear();
    scenes_.clear();
    noteFilesChanged();
}

void Project::noteFilesChanged() {
    includes_.rescan();
    users_.clear();
    scenesOfShader_.clear();
}

FileView Project::view(const std::string& path) {
    // The user that was found before may have stopped including it.
    for (int attempt = 0; attempt < 2; ++attempt) {
        if (attempt > 0 || !users_.contains(path))
            users_[path] = findUser(path);
        const auto analysis = analyze(users_[path]);
        if (const hlsl::SourceHandle source = analysis->sourceOf(path))
            return {analysis, source};
    }
    // A Shadertoy shader's wrapper failed before it came to the file.
    const auto analysis = analyze(path);
    return {analysis, &analysis->module().texts.sources().front()};
}

std::string Project::findUser(const std::string& path) {
    const auto scene = sceneOf(path);
    if ((scene && scene->materialUsing(path)) || isWholeProgram(*analyze(path)))
        return path;
    std::vector<std::string> includers = includersOf(path);
    // A file that is itself an include seldom gives the whole context.
    std::stable_partition(includers.begin(), includers.end(), [&](const std::string& each) {
        return extensionOf(each) != ".hlsli" && extensionOf(each) != ".fxh";
    });
    std::string best = path;
    bool bestHasEntry = false;
    size_t tried = 0;
    for (const std::string& includer : includers) {
        const auto analysis = analyze(includer);
        if (!analysis->sourceOf(path))
            continue;
        const bool hasEntry = !hlsl::findEntryPoints(analysis->module()).empty();
        if (hasEntry && (documents_.isOpen(includer) || analysis->module().errors.empty()))
            return includer;
        if (best == path || (hasEntry && !bestHasEntry)) {
            best = includer;
            bestHasEntry = hasEntry;
        }
        if (++tried == mostUsersTried)
            break;
    }
    return best;
}

std::shared_ptr<const Analysis> Project::analyze(const std::string& path) {
    const auto scene = sceneOf(path);
    return analyze(path,
                   scene ? scene->definesFor(scene->materialUsing(path)) : std::vector<Define>());
}

std::shared_ptr<const Analysis> Project::analyze(const std::string& path,
                                                 const std::vector<Define>& sceneDefines) {
    hlsl::ParseOptions options{sceneDefines, includeFolders()};
    std::ranges::copy(options_.defines, std::back_inserter(options.defines));
    const auto cached = std::ranges::find_if(analyses_, [&](const auto& each) {
        return each->path() == path && sameDefines(each->options().defines, options.defines);
    });
    if (cached != analyses_.end() && documents_.areCurrent((*cached)->dependencies())) {
        analyses_.splice(analyses_.begin(), analyses_, cached);
        return analyses_.front();
    }
    if (cached != analyses_.end())
        analyses_.erase(cached);
    else if (analyses_.size() == cachedAnalyses)
        analyses_.pop_back();
    return analyses_.emplace_front(
        std::make_shared<const Analysis>(documents_, path, std::move(options)));
}

std::shared_ptr<const SceneFile> Project::scene(const std::string& path) {
    std::shared_ptr<const SceneFile>& file = scenes_[path];
    if (!file || !documents_.areCurrent(file->dependencies)) {
        file = std::make_shared<const SceneFile>(
            readSceneFile(documents_, path, includeFolders(), file ? file->scene : nullptr));
    }
    return file;
}

std::shared_ptr<const SceneFile> Project::sceneOf(const std::string& shader) {
    if (!scenesOfShader_.contains(shader))
        scenesOfShader_[shader] = isFilePath(shader) ? findScene(shader) : "";
    const std::string& path = scenesOfShader_[shader];
    return path.empty() ? nullptr : scene(path);
}

std::string Project::findScene(const std::string& shader) {
    const auto exists = [&](const std::string& path) {
        return documents_.isOpen(path) || isFile(path);
    };
    const std::string beside = joinPath(folderOf(shader), "scene.toml");
    std::vector<std::string> candidates = {beside};
    for (const std::string& path : filesIn(folderOf(shader))) {
        if (extensionOf(path) != ".toml" || path == beside)
            continue;
        const auto source = documents_.readOrEmpty(path);
        if (source->text.find(fileNameOf(shader)) != std::string::npos && isScene(*source))
            candidates.push_back(path);
    }
    std::string folder = folderOf(shader);
    for (int i = 0; i < sceneFoldersAbove; ++i)
        candidates.push_back(joinPath(folder = folderOf(folder), "scene.toml"));
    for (const std::string& path : candidates) {
        if (exists(path) && scene(path)->materialUsing(shader))
            return path;
    }
    return exists(beside) ? beside : "";
}

} // namespace fxlab::lsp
