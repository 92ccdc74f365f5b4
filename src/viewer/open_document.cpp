#include "viewer/open_document.hpp"

#include "base/file.hpp"
#include "base/text.hpp"
#include "scene/compose.hpp"
#include "scene/save.hpp"
#include "scene/toml_edit.hpp"
#include "viewer/files/example_copy.hpp"
#include "viewer/panel/scene_properties.hpp"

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

void OpenDocument::open(SceneRequest request) {
    request_ = std::move(request);
    const std::string& path = request_.inputs.paths.back();
    name_ = nameOf(path);
    tweaks_ = Tweaks(isFolder(path) ? path : isScene(path) ? folderOf(path) : "");
    history_ = {};
    files_.clear();
    openedAt_ = requested_;
    changed_ = true;
    scene_.reset();
    properties_.clear();
    diagnostics_.clear();
}

bool OpenDocument::update() {
    if (std::exchange(changed_, false)) {
        LiveRequest live{++requested_, request_, tweaks_.all()};
        if (wireframe_)
            live.scene.tweaks.push_back(parseSetting("output.wireframe=true"));
        live_.open(std::move(live));
    }
    const std::optional<LoadOutcome> outcome = live_.take();
    if (!outcome || outcome->id <= openedAt_)
        return false;
    completed_ = outcome->id;
    diagnostics_ = outcome->diagnostics;
    if (outcome->scene)
        files_.clear();
    for (const std::string& file : outcome->files)
        if (isFile(file) && std::ranges::find(files_, file) == files_.end())
            files_.push_back(file);
    if (outcome->scene) {
        scene_ = outcome->scene;
        properties_ = propertiesOf(*scene_);
        refused_ = outcome->refused;
    }
    return true;
}

void OpenDocument::tweak(const KeyPath& path, const Node& value) {
    history_.record(tweaks_);
    tweaks_.set(path, value);
    changed_ = true;
}

void OpenDocument::tweak(const Property& property, const Node& value) {
    if (property.prerequisite && !tweaks_.find(property.prerequisite->path))
        tweak(property.prerequisite->path, property.prerequisite->value);
    tweak(property.path, value);
}

void OpenDocument::untweak(const KeyPath& path) {
    if (tweaks_.all().empty())
        return;
    history_.record(tweaks_);
    tweaks_.remove(path);
    changed_ = true;
}

void OpenDocument::undo() {
    history_.undo(tweaks_);
    changed_ = true;
}

void OpenDocument::redo() {
    history_.redo(tweaks_);
    changed_ = true;
}

bool OpenDocument::isInstalledExample() const {
    return isOpen() && isScene(request_.inputs.paths.back()) &&
           installedExampleOf(request_.inputs.paths.back());
}

std::string OpenDocument::ownPathOf(const std::string& file) {
    if (!isInstalledExample() ||
        installedExampleOf(file) != installedExampleOf(request_.inputs.paths.back()))
        return file;
    return pathInCopy(file, switchToOwnCopy());
}

std::string OpenDocument::switchToOwnCopy() {
    std::string copy = copyExample(request_.inputs.paths.back());
    const std::string path = pathInCopy(request_.inputs.paths.back(), copy);
    const Tweaks before = std::exchange(tweaks_, Tweaks(isFolder(path) ? path : folderOf(path)));
    for (const Setting& setting : before.all())
        tweaks_.set(setting.path, setting.value);
    history_ = {};
    request_.inputs.paths = {path};
    name_ = nameOf(path);
    changed_ = true;
    return copy;
}

void OpenDocument::showWireframe(bool wireframe) {
    changed_ |= std::exchange(wireframe_, wireframe) != wireframe;
}

std::string OpenDocument::save() {
    if (!scene_)
        fail({}, "there is no scene to save");
    if (isInstalledExample())
        switchToOwnCopy();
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
        tweaks_.remove(setting.path);
    history_ = {};
    changed_ = true;
    return *path;
}

void OpenDocument::inspect(const std::string& name) {
    changed_ |= std::exchange(request_.inspected, name) != name;
}

} // namespace fxlab::viewer
