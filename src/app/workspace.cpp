#include "app/workspace.hpp"

#include "app/data_folder.hpp"
#include "app/trial_renderer.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "guess/guess.hpp"
#include "scene/compose.hpp"

#include <algorithm>

namespace fxlab {
namespace {

std::vector<guess::ShaderSet> setsLeft(const Inputs& inputs, const ShaderLoader& shaders,
                                       LoadLog& log) {
    const std::optional<std::string> folder = shaderFolderOf(inputs);
    if (!folder && !inputs.pick.empty())
        throw Error({}, "--pick is for a folder of shaders", Fault::Call);
    if (!folder || sceneFileOf(inputs))
        return {};
    for (const std::string& path : inputs.paths)
        if (path != *folder && !isModelFile(path))
            throw Error(
                {},
                fmt::format("'{}' is a folder, which goes with no other input but models", *folder),
                Fault::Call);
    std::vector<guess::ShaderSet> sets = guess::findSets(*folder, shaders, log);
    if (inputs.pick.empty())
        return sets;
    return {sets[indexOfNamed(sets, inputs.pick, "set of shaders called", wholeFile(*folder))]};
}

/// With the files of a set in place of a folder.
Inputs filesOf(const Inputs& inputs, const ShaderLoader& shaders, LoadLog& log) {
    const std::vector<guess::ShaderSet> sets = setsLeft(inputs, shaders, log);
    if (sets.size() <= 1)
        return sets.empty() ? inputs : guess::inputsOf(sets.front(), inputs);
    std::vector<std::string> names;
    names.reserve(sets.size());
    for (const guess::ShaderSet& set : sets)
        names.push_back(set.name);
    throw Error(
        {},
        fmt::format(
            "the folder has {} sets of shaders; name the files of one, or choose with --pick: {}",
            sets.size(), join(names, ", ")),
        Fault::Call);
}

/// All that the guesses depend on, but for the contents of files.
std::string keyOfGuesses(const Inputs& inputs, const SceneRequest& request) {
    std::string key = fmt::format("guesses {} {}\n{}", static_cast<int>(inputs.preset),
                                  inputs.technique, join(inputs.paths, "\n"));
    for (const StageFile& stage : inputs.stages)
        key += fmt::format("\n{}:{}", stage.path, stage.entry.name);
    for (const Setting& setting : request.settings)
        if (setting.path != std::vector<std::string>{"output", "size"})
            key += fmt::format("\n{}={}", pathToToml(setting.path), toToml(setting.value));
    for (const Define& define : request.shaderOptions.defines)
        key += fmt::format("\n-D{}={}", define.name, define.value);
    return key + "\n" + join(request.shaderOptions.includeFolders, "\n");
}

/// Lists the guesses that no setting overrules.
void noteGuesses(const SceneDraft& draft, const std::vector<Setting>& settings, LoadLog& log) {
    constexpr size_t longest = 48;
    std::string list;
    for (const DraftEntry& guess : draft.guesses()) {
        if (std::ranges::any_of(
                settings, [&](const Setting& one) { return join(one.path, ".") == guess.key; }))
            continue;
        std::string value =
            guess.file.empty() ? guess.value : quoteToml(fileNameOf(guess.file) + guess.value);
        if (value.size() > longest)
            value = value.substr(0, longest - 3) + "...";
        list += fmt::format("\n  {} = {}: {}", guess.key, value, guess.reason);
    }
    if (!list.empty())
        log.add(
            {Severity::Note,
             {},
             "these are guesses; change one with --set KEY=VALUE, or make none with --no-guess" +
                 list});
}

} // namespace

hlsl::ParseOptions withStdlib(hlsl::ParseOptions options) {
    options.includeFolders.push_back(stdlibFolder());
    return options;
}

Workspace::Workspace(DiskCache cache)
    : cache_(std::move(cache)), trials_(std::make_unique<TrialRenderer>()) {}

Workspace::~Workspace() = default;

ShaderLoader Workspace::beginLoad(const SceneRequest& request) {
    memo_.beginLoad();
    return {withStdlib(request.shaderOptions), memo_, cache_};
}

SceneDraft Workspace::draftOf(const SceneRequest& request, const ShaderLoader& shaders,
                              LoadLog& log) {
    const Inputs inputs = filesOf(request.inputs, shaders, log);
    if (!inputs.guess)
        return plainScene(readBareInputs(inputs, shaders, log), shaders, log);
    const guess::Host host{
        shaders, stdlibFolder(), request.settings,
        [&](const SceneDraft& draft, LoadLog& own) {
            const std::vector<std::string>& folders = shaders.includeFolders();
            Scene scene = readScene(composeScene(draft.document(), request.settings, folders, own),
                                    folders, own);
            return std::make_shared<const LoadedScene>(loadScene(
                std::move(scene), {stdlibFolder(), {"screen.depth"}}, shaders, memo_, own));
        },
        [&](const std::shared_ptr<const LoadedScene>& scene, double time, bool depth) {
            return trials_->draw(scene, time, depth, request.trials);
        }};
    return *memo_.get<SceneDraft>(keyOfGuesses(inputs, request), log, [&](LoadLog& own) {
        return std::make_shared<SceneDraft>(guess::guessScene(inputs, host, own));
    });
}

Node Workspace::documentOf(const SceneRequest& request, const ShaderLoader& shaders, LoadLog& log) {
    std::vector<Setting> settings = request.settings;
    settings.insert(settings.end(), request.tweaks.begin(), request.tweaks.end());
    const std::optional<std::string> folder = shaderFolderOf(request.inputs);
    if (!folder || joinPath(*folder, "scene.toml") != sceneFile_)
        sceneFile_ = sceneFileOf(request.inputs).value_or("");
    if (!sceneFile_.empty()) {
        log.dependOn(sceneFile_);
        return composeScene(parseToml(readSource(sceneFile_)), settings, shaders.includeFolders(),
                            log);
    }
    const SceneDraft scene = draftOf(request, shaders, log);
    noteGuesses(scene, request.settings, log);
    return composeScene(scene.document(), settings, shaders.includeFolders(), log);
}

std::vector<guess::ShaderSet> Workspace::setsOf(const SceneRequest& request, LoadLog& log) {
    return setsLeft(request.inputs, beginLoad(request), log);
}

SceneDraft Workspace::draft(const SceneRequest& request, LoadLog& log) {
    return draftOf(request, beginLoad(request), log);
}

Scene Workspace::read(const SceneRequest& request, LoadLog& log) {
    const ShaderLoader shaders = beginLoad(request);
    return readScene(documentOf(request, shaders, log), shaders.includeFolders(), log);
}

OpenScene Workspace::load(const SceneRequest& request, LoadLog& log) {
    const ShaderLoader shaders = beginLoad(request);
    OpenScene open{documentOf(request, shaders, log)};
    const LoadOptions options{stdlibFolder(), {request.inspected}};
    Scene scene = readScene(open.document, shaders.includeFolders(), log);
    open.loaded = std::make_shared<const LoadedScene>(
        loadScene(std::move(scene), options, shaders, memo_, log));
    memo_.dropUnused();
    return open;
}

} // namespace fxlab
