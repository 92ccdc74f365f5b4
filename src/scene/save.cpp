#include "scene/save.hpp"

#include "scene/compose.hpp"
#include "scene/toml_edit.hpp"

namespace fxlab {
namespace {

/// Settings of a file's own text that may do what `setting` does to the whole scene.
std::vector<Setting> waysToSay(const Setting& setting, const Node& own, const Node& whole) {
    std::vector<Setting> ways = {setting};
    const std::vector<std::string>& path = setting.path;
    // The passes of other files come between, so a pass has another index in its own.
    const Node* passes = path.size() > 1 && path[0] == "pass" ? own.find("pass") : nullptr;
    for (size_t i = 0; passes && i < passes->items.size(); ++i)
        ways.emplace_back(setting).path[1] = std::to_string(i);
    // A shape replaces an included one whole.
    if (path.size() == 4 && findPath(whole, {path[0], path[1], path[2], "shape"}))
        ways.push_back(
            {{path[0], path[1], path[2]}, *findPath(whole, {path[0], path[1], path[2]})});
    std::vector<std::string>& underSet = ways.emplace_back(setting).path;
    underSet.insert(underSet.begin(), "set");
    return ways;
}

Source withSetting(const Source& scene, const Setting& setting,
                   const std::vector<std::string>& includeFolders) {
    const auto parse = [](const Source& source) {
        return parseToml(std::make_shared<const Source>(source));
    };
    LoadLog log;
    const Node own = parse(scene);
    const Node whole = composeScene(own, {&setting, 1}, includeFolders, log);
    const std::string wanted = canonicalToml(whole);
    for (const Setting& way : waysToSay(setting, own, whole)) {
        try {
            Source edited{scene.name, editToml(scene, {&way, 1})};
            if (canonicalToml(composeScene(parse(edited), {}, includeFolders, log)) == wanted)
                return edited;
        } catch (const Error&) {
            continue;
        }
    }
    failToPlace(scene.name, setting);
}

} // namespace

std::string sceneWith(const Source& scene, std::span<const Setting> settings,
                      const std::vector<std::string>& includeFolders) {
    Source result = scene;
    for (const Setting& setting : settings)
        result = withSetting(result, setting, includeFolders);
    return result.text;
}

} // namespace fxlab
