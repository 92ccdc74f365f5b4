#include "viewer/open_document.hpp"

#include "base/file.hpp"
#include "base/text.hpp"
#include "scene/compose.hpp"
#include "scene/save.hpp"
#include "scene/toml_edit.hpp"

#include <algorithm>
#include <utility>

namespace fxlab::viewer {
namespace {

bool isScene(const std::string& path) {
    return isFolder(path) || extensionOf(path) == ".toml";
}

std::string nameOf(const std::string& path) {
    std::vector<std::string> steps = split(path, '/');
    std::erase_if(steps, [](const std::string& step) {
        return step.empty() || step == "." || step == ".." || step == "scene.toml";
    });
    return steps.empty() ? "scene" : steps.back();
}

bool has(const std::vector<Setting>& settings, const KeyPath& path) {
    return std::any_of(settings.begin(), settings.end(),
                       [&](const Setting& setting) { return setting.path == path; });
}

} // namespace

std::string unusedPath(const std::string& stem, std::string_view extension) {
    std::string path = stem + std::string(extension);
    for (int number = 2; stampOf(path) != FileStamp{}; ++number)
        path = fmt::format("{}-{}{}", stem, number, extension);
    return path;
}

void OpenDocument::open(SceneRequest request) {
    request_ = std::move(request);
    const std::string& path = request_.inputs.paths.back();
    name_ = nameOf(path);
    tweaks_ = Tweaks(isFolder(path) ? path : isScene(path) ? folderOf(path) : "");
    openedAt_ = asked_;
    changed_ = true;
    scene_.reset();
    knobs_.clear();
    diagnostics_.clear();
}

bool OpenDocument::update() {
    if (std::exchange(changed_, false))
        live_.open({++asked_, request_, tweaks_.all()});
    const std::optional<LoadOutcome> outcome = live_.take();
    if (!outcome || outcome->id <= openedAt_)
        return false;
    answered_ = outcome->id;
    diagnostics_ = outcome->diagnostics;
    if (outcome->scene) {
        scene_ = outcome->scene;
        knobs_ = knobsOf(*scene_);
        refused_ = outcome->refused;
    }
    return true;
}

void OpenDocument::tweak(const KeyPath& path, const Node& value) {
    tweaks_.set(path, value);
    changed_ = true;
}

void OpenDocument::tweak(const Knob& knob, const Node& value) {
    if (knob.first && !tweaks_.find(knob.first->path))
        tweak(knob.first->path, knob.first->value);
    tweak(knob.path, value);
}

void OpenDocument::untweak(const KeyPath& path) {
    tweaks_.remove(path);
    changed_ = true;
}

std::string OpenDocument::save() {
    if (!scene_)
        fail({}, "there is no scene to save");
    Tweaks taken = tweaks_;
    for (const KeyPath& path : refused_)
        taken.remove(path);
    std::optional<std::string> path = sceneFileOf(request_.inputs);
    // A new file gets all that the command line said. One that is there gets only its choice of
    // parts, since the tweaks may be of their keys.
    std::vector<Setting> settings;
    for (const Setting& setting : request_.settings)
        if (!path || (!taken.all().empty() && picksParts(setting)))
            settings.push_back(setting);
    settings.insert(settings.end(), taken.all().begin(), taken.all().end());
    const std::vector<std::string> folders = withStdlib(request_.shaderOptions).includeFolders;
    if (!path) {
        for (const Define& define : request_.shaderOptions.defines)
            settings.push_back({{"defines", define.name}, nodeOfText(define.value)});
        path = unusedPath(stemOf(name_), ".toml");
        const Source source{*path, fmt::format("format = {}\n{}", sceneFormatVersion,
                                               scene_->document.location.source->text)};
        writeFile(*path, bytesOf(sceneWith(source, settings, folders)));
        request_.inputs = {{*path}};
        request_.shaderOptions.defines.clear();
        name_ = *path;
    } else if (!settings.empty()) {
        editTomlFile(*path,
                     [&](const Source& source) { return sceneWith(source, settings, folders); });
    }
    // What the command line said of those keys would hide what was just saved.
    std::erase_if(request_.settings,
                  [&](const Setting& setting) { return has(settings, setting.path); });
    for (const Setting& setting : settings)
        untweak(setting.path);
    changed_ = true;
    return *path;
}

void OpenDocument::inspect(const std::string& name) {
    changed_ |= std::exchange(request_.inspected, name) != name;
}

} // namespace fxlab::viewer
