#include "lsp/features/pipelines.hpp"

#include "hlsl/entry_points.hpp"

#include <algorithm>

namespace fxlab::lsp {
namespace {

/// "light" for light_vs.hlsl, LightPixelShader.fx and light.ps. Nothing if it names no stage.
std::optional<std::string> familyOf(const std::string& path) {
    const hlsl::StagedName byStem = hlsl::splitOffStage(stemOf(path));
    const bool hasStage = byStem.stage || hlsl::splitOffStage(extensionOf(path)).stage;
    return hasStage && isShaderFile(path) ? std::optional(byStem.rest) : std::nullopt;
}

std::vector<std::string> siblingsOf(Project& project, const std::string& path) {
    const auto family = familyOf(path);
    if (!family || !isFilePath(path))
        return {};
    std::set<std::string> near;
    for (const auto& paths : {filesIn(folderOf(path)), project.documents().openPaths()})
        near.insert(paths.begin(), paths.end());
    std::vector<std::string> siblings;
    std::ranges::copy_if(near, std::back_inserter(siblings), [&](const std::string& other) {
        return other != path && folderOf(other) == folderOf(path) && familyOf(other) == family;
    });
    return siblings;
}

/// With two entry points for one stage, there is no telling which go together.
bool isWellFormed(const Pipeline& pipeline) {
    const auto count = [&](Stage stage) {
        return std::ranges::count(pipeline.stages, stage,
                                  [](const PipelineStage& each) { return each.entry.stage; });
    };
    return count(Stage::Hull) == count(Stage::Domain) &&
           std::ranges::all_of(pipeline.stages, [&](const PipelineStage& each) {
               return count(each.entry.stage) == 1;
           });
}

Pipeline guessPipeline(Project& project, const std::shared_ptr<const Analysis>& shader,
                       Dependencies& dependencies) {
    std::vector<std::shared_ptr<const Analysis>> files = {shader};
    for (const std::string& sibling : siblingsOf(project, shader->path()))
        files.push_back(project.analyze(sibling));
    Pipeline pipeline{.isGuessed = true};
    bool isComplete = true;
    for (const auto& file : files) {
        dependencies.insert(file->dependencies().begin(), file->dependencies().end());
        isComplete &= file->module().errors.empty();
        for (const hlsl::EntryPoint& entry : hlsl::findEntryPoints(file->module())) {
            if (entry.stage != Stage::Compute)
                pipeline.stages.push_back({file, entry});
        }
    }
    std::ranges::sort(pipeline.stages, {},
                      [](const PipelineStage& each) { return each.entry.stage; });
    return isComplete && isWellFormed(pipeline) ? pipeline : Pipeline{};
}

} // namespace

std::vector<Pipeline> pipelinesOf(Project& project, const std::shared_ptr<const Analysis>& shader,
                                  Dependencies& dependencies) {
    std::vector<Pipeline> pipelines;
    for (const hlsl::Technique& technique : hlsl::techniquesOf(shader->module())) {
        for (size_t i = 0; technique.errors.empty() && i < technique.passes.size(); ++i) {
            Pipeline& pipeline = pipelines.emplace_back();
            for (const hlsl::EntryPoint& entry : technique.passes[i].stages)
                pipeline.stages.push_back({shader, entry});
        }
    }
    const auto file = project.sceneOf(shader->path());
    if (!file || !file->materialUsing(shader->path())) {
        if (hlsl::techniquesOf(shader->module()).empty())
            pipelines.push_back(guessPipeline(project, shader, dependencies));
        return pipelines;
    }
    for (const Material& material : file->scene->materials) {
        const bool isAllHlsl = std::ranges::all_of(material.stages, [](const StageFile& stage) {
            return languageOf(stage.path) == Language::Hlsl;
        });
        if (!isAllHlsl || std::ranges::count(shadersOf(material), shader->path()) == 0)
            continue;
        Pipeline& pipeline = pipelines.emplace_back();
        for (const StageFile& stage : material.stages) {
            const auto analysis =
                project.analyze(normalPath(stage.path), file->definesFor(&material));
            dependencies.insert(analysis->dependencies().begin(), analysis->dependencies().end());
            pipeline.stages.push_back({analysis, stage.entry});
        }
    }
    return pipelines;
}

} // namespace fxlab::lsp
