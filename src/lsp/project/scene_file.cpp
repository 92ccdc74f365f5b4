#include "lsp/project/scene_file.hpp"

#include "frame/load/material_passes.hpp"
#include "lsp/project/line_index.hpp"
#include "scene/compose.hpp"

#include <algorithm>

namespace fxlab::lsp {
namespace {

constexpr int mostLinesLeftOut = 3;

std::shared_ptr<const Source> withoutLine(const Source& source, uint32_t line) {
    const LineIndex lines(source.text);
    Source copy = source;
    copy.text.erase(lines.offsetOf(hlsl::LineColumn{line, 1}), lines.line(line - 1).size());
    return std::make_shared<const Source>(std::move(copy));
}

} // namespace

bool isScene(const Source& source) {
    if (fileNameOf(source.name) == "scene.toml")
        return true;
    const LineIndex lines(source.text);
    for (uint32_t i = 0; i < lines.lineCount() && !lines.line(i).starts_with('['); ++i) {
        std::string line(lines.line(i));
        std::erase(line, ' ');
        if (line.starts_with("format=") && line.find_first_of("0123456789") == line.find('=') + 1)
            return true;
    }
    return false;
}

SceneFile readSceneFile(const Documents& documents, const std::string& path,
                        const std::vector<std::string>& includeFolders,
                        std::shared_ptr<const Scene> earlier) {
    SceneFile file{path, std::move(earlier)};
    std::shared_ptr<const Source> source = documents.readOrEmpty(path);
    std::vector<std::string> read = {path};
    for (int attempt = 0; attempt <= mostLinesLeftOut; ++attempt) {
        LoadLog log;
        std::vector<Diagnostic> errors;
        try {
            file.scene = std::make_shared<const Scene>(readScene(
                composeScene(parseToml(source), {}, includeFolders, log), includeFolders, log));
        } catch (const Error& error) {
            errors = error.diagnostics();
        }
        std::ranges::copy(log.files(), std::back_inserter(read));
        if (attempt == 0) {
            file.diagnostics = log.diagnostics();
            std::ranges::copy(errors, std::back_inserter(file.diagnostics));
        }
        if (errors.empty() || errors[0].location.source != source || errors[0].location.line == 0)
            break;
        source = withoutLine(*source, errors[0].location.line);
    }
    file.dependencies = documents.dependenciesOn(read);
    return file;
}

const Material* SceneFile::materialUsing(const std::string& shader) const {
    if (!scene)
        return nullptr;
    const auto found = std::ranges::find_if(scene->materials, [&](const Material& material) {
        return std::ranges::count(shadersOf(material), shader) > 0;
    });
    return found == scene->materials.end() ? nullptr : &*found;
}

std::vector<Define> SceneFile::definesFor(const Material* material) const {
    if (!scene)
        return {};
    std::vector<Define> defines = lightDefines(*scene);
    std::ranges::copy(scene->defines, std::back_inserter(defines));
    if (!material)
        return defines;
    std::ranges::copy(material->defines, std::back_inserter(defines));
    const auto pass = std::ranges::find_if(scene->passes, [&](const Pass& each) {
        return each.material && &scene->materials[*each.material] == material;
    });
    if (pass != scene->passes.end())
        std::ranges::copy(pass->defines, std::back_inserter(defines));
    return defines;
}

std::vector<std::string> shadersOf(const Material& material) {
    std::vector<std::string> paths;
    if (material.effect)
        paths.push_back(normalPath(material.effect->path));
    for (const StageFile& stage : material.stages) {
        std::string path = normalPath(stage.path);
        if (languageOf(path) == Language::Hlsl && std::ranges::count(paths, path) == 0)
            paths.push_back(std::move(path));
    }
    return paths;
}

} // namespace fxlab::lsp
