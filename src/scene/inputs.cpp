#include "scene/inputs.hpp"

#include "base/file.hpp"
#include "base/text.hpp"
#include "scene/scene.hpp"
#include "shader/shadertoy.hpp"

#include <algorithm>

namespace fxlab {
namespace {

/// For each stage, the function called "main", or else the first.
std::vector<hlsl::EntryPoint> entriesIn(const std::string& path, const ShaderLoader& shaders,
                                        LoadLog& log) {
    if (languageOf(path) != Language::Hlsl)
        return {{.name = "main", .stage = stageOfFile(path).value_or(Stage::Pixel)}};
    std::vector<hlsl::EntryPoint> chosen;
    for (const hlsl::EntryPoint& entry : hlsl::findEntryPoints(*shaders.module(path, {}, log))) {
        const auto rival = std::find_if(chosen.begin(), chosen.end(), [&](const auto& other) {
            return other.stage == entry.stage;
        });
        if (rival == chosen.end())
            chosen.push_back(entry);
        else if (entry.name == "main")
            *rival = entry;
    }
    if (chosen.empty())
        fail(
            wholeFile(path),
            "there is no entry point here: no function has the semantics or attributes of a stage");
    return chosen;
}

/// False if the file is no effect.
bool readEffect(BareInputs& bare, const std::string& path, const std::string& technique,
                const ShaderLoader& shaders, LoadLog& log) {
    if (languageOf(path) != Language::Hlsl)
        return false;
    const auto module = shaders.module(path, {}, log);
    if (hlsl::techniquesOf(*module).empty() && technique.empty())
        return false;
    bare.effect = path;
    bare.technique = {module, &findTechnique(*module, technique, wholeFile(path))};
    for (const hlsl::EntryPoint& entry : bare.technique->passes.front().stages)
        bare.stages.push_back({path, entry});
    return true;
}

void readStages(BareInputs& bare, const std::vector<std::string>& paths,
                const ShaderLoader& shaders, LoadLog& log) {
    for (const std::string& path : paths) {
        for (const hlsl::EntryPoint& entry : entriesIn(path, shaders, log)) {
            // A later file wins, so that one can replace a stage of a file that has them all.
            std::erase_if(bare.stages,
                          [&](const StageFile& file) { return file.entry.stage == entry.stage; });
            bare.stages.push_back({path, entry});
        }
    }
    if (bare.has(Stage::Pixel))
        std::erase_if(bare.stages,
                      [](const StageFile& file) { return file.entry.stage == Stage::Compute; });
    std::sort(bare.stages.begin(), bare.stages.end(),
              [](const auto& a, const auto& b) { return a.entry.stage < b.entry.stage; });
    if (!bare.has(Stage::Pixel) && !bare.has(Stage::Compute))
        fail(wholeFile(paths.back()),
             "there is no pixel shader, so nothing would be drawn; give its file as well");
}

/// The 4 by 4 control points of a hill, row by row.
std::string curvedPatch() {
    std::string points;
    for (int i = 0; i < 16; ++i) {
        const bool isInner = i % 4 % 3 != 0 && i / 4 % 3 != 0;
        points += fmt::format("[{}, {}, {}], ", i % 4 - 1.5, isInner ? 2 : 0, 1.5 - (i >> 2));
    }
    return "{ positions = [" + points + "] }";
}

bool takesVertexBuffer(const Program& program) {
    return std::ranges::any_of(program.stages.front().inputs,
                               [](const auto& input) { return input.location.has_value(); });
}

/// A mesh that suits what the stages take in and do with it.
std::string meshFor(const Program& program) {
    if (!takesVertexBuffer(program))
        return "{ vertices = 3 }";
    bool transforms = false;
    for (const CompiledStage& stage : program.stages)
        for (const ConstantBuffer& buffer : stage.constantBuffers)
            for (const Variable& variable : buffer.variables)
                transforms |= stage.stage != Stage::Pixel && variable.used &&
                              (variable.isMatrix || !variable.members.empty());
    if (!transforms)
        return R"({ shape = "quad" })";
    const CompiledStage* hull = program.find(Stage::Hull);
    const CompiledStage* geometry = program.find(Stage::Geometry);
    if (hull && hull->inputControlPoints == 16)
        return curvedPatch();
    if (hull)
        return hull->inputControlPoints == 4 ? R"({ shape = "grid", cells = 2 })"
                                             : R"({ shape = "sphere", slices = 16, stacks = 8 })";
    if (geometry && geometry->inputPrimitive == Primitive::Point)
        return R"({ shape = "points", size = [8, 0, 8], count = [3, 1, 3] })";
    return R"({ shape = "sphere" })";
}

void addPreset(SceneDraft& scene, Preset preset) {
    scene["output"].set({"clear", "[0.36, 0.48, 0.7]"});
    if (preset == Preset::Full) {
        scene["light.sun"].entries = {{"direction", "[0.45, -1, 0.2]"},
                                      {"color", "[1, 0.93, 0.82]"},
                                      {"intensity", "2.2"},
                                      {"ambient", "0.42"},
                                      {"shadows", "true"}};
        return;
    }
    scene["output"].set({"tonemap", R"("srgb")"});
    scene["defines"].set({"FXLAB_DIFFUSE_ONLY", "true"});
    scene["light.sun"].entries = {
        {"direction", "[0.42, -1, 0.3]"}, {"intensity", "0.9"}, {"ambient", "0.55"}};
}

void addShadertoy(SceneDraft& scene, const BareInputs& bare) {
    DraftTable& pass = scene.addPass();
    pass.setFile("shadertoy", bare.shadertoy);
    if (bare.models.empty())
        return;
    pass.set({"to", R"("picture")"});
    scene.addPass();
    scene["target.picture"].set({"size", "512"});
    scene["material.main"].entries = {{"pixel", R"("fxlab/shadertoy.hlsl:OnSurface")"},
                                      {"values", R"({ source = "@target.picture" })"}};
}

} // namespace

std::optional<std::string> shaderFolderOf(const Inputs& inputs) {
    for (const std::string& path : inputs.paths)
        if (inputs.guess && isFolder(path) && !isFile(joinPath(path, "scene.toml")))
            return path;
    return std::nullopt;
}

std::optional<std::string> sceneFileOf(const Inputs& inputs) {
    for (const std::string& path : inputs.paths) {
        if (isFolder(path) ? path == shaderFolderOf(inputs) : extensionOf(path) != ".toml")
            continue;
        if (inputs.paths.size() > 1)
            throw Error({},
                        fmt::format("'{}' is a {}, which goes with no other input", path,
                                    isFolder(path) && shaderFolderOf(inputs) ? "folder" : "scene"),
                        Fault::Call);
        return isFolder(path) ? joinPath(path, "scene.toml") : path;
    }
    return std::nullopt;
}

bool BareInputs::has(Stage stage) const {
    return std::ranges::any_of(stages,
                               [&](const StageFile& file) { return file.entry.stage == stage; });
}

BareInputs readBareInputs(const Inputs& inputs, const ShaderLoader& shaders, LoadLog& log) {
    BareInputs bare{.preset = inputs.preset, .stages = inputs.stages};
    std::vector<std::string> files;
    for (const std::string& path : inputs.paths) {
        log.dependOn(path);
        if (!isFile(path))
            readFile(path); // For the reason.
        (isModelFile(path) ? bare.models : files).push_back(path);
    }
    if (files.empty() || !bare.stages.empty())
        return bare;
    if (files.size() == 1 && languageOf(files[0]) != Language::Spirv &&
        isShadertoy(*readSource(files[0])))
        bare.shadertoy = files[0];
    else if (files.size() > 1 || !readEffect(bare, files[0], inputs.technique, shaders, log))
        readStages(bare, files, shaders, log);
    return bare;
}

DraftTable& addBareMaterial(SceneDraft& scene, const BareInputs& bare) {
    DraftTable& material = scene["material.main"];
    if (bare.technique)
        material.setFile("effect", bare.effect, ":" + bare.technique->name);
    for (const auto& [path, entry] : bare.technique ? std::vector<StageFile>() : bare.stages)
        material.setFile(stageName(entry.stage), path, ":" + entry.name);
    for (const Define& define : bare.defines)
        material.set({"defines." + define.name, quoteToml(define.value)});
    // A sky lies on the far plane, where "less" would leave it to rounding.
    if (!bare.technique && bare.has(Stage::Vertex))
        material.set({"depth", R"({ compare = "less_equal" })"});
    return material;
}

SceneDraft plainScene(const BareInputs& bare, const ShaderLoader& shaders, LoadLog& log) {
    SceneDraft scene;
    const bool shaded = !bare.shadertoy.empty() || !bare.stages.empty() || bare.technique;
    if (shaded)
        scene["output"].set({"clear", "[0.2, 0.22, 0.26]"});
    else
        addPreset(scene, bare.preset);
    for (size_t i = 0; i < bare.models.size(); ++i) {
        DraftTable& object = scene["object.model" + (i == 0 ? "" : std::to_string(i + 1))];
        object.setFile("mesh.file", bare.models[i]);
        object.set({"mesh.maps", bare.preset == Preset::Diffuse ? R"("diffuse")" : R"("all")"});
        if (shaded)
            object.set({"material", R"("main")"});
    }
    if (!bare.shadertoy.empty())
        addShadertoy(scene, bare);
    if (!shaded || !bare.shadertoy.empty())
        return scene;

    DraftTable& material = addBareMaterial(scene, bare);
    if (bare.has(Stage::Compute)) {
        scene.addPass().set({"compute", R"("main")"});
    } else if (bare.models.empty() && !bare.has(Stage::Vertex)) {
        scene.addPass().set({"fullscreen", R"("main")"});
    } else if (bare.models.empty()) {
        const auto program = shaders.program({bare.stages, bare.defines, {.complete = true}}, log);
        // The winding of vertices that a shader makes up is anyone's guess.
        if (!takesVertexBuffer(*program) && !bare.sets(&hlsl::EffectPass::raster))
            material.set({"cull", R"("none")"});
        scene["object.model"].entries = {{"mesh", meshFor(*program)}, {"material", R"("main")"}};
    }
    return scene;
}

const hlsl::Technique& findTechnique(const hlsl::Module& module, const std::string& name,
                                     const Location& wantedAt) {
    const std::vector<hlsl::Technique>& techniques = hlsl::techniquesOf(module);
    if (techniques.empty())
        fail(wantedAt, "the effect has no technique");
    const hlsl::Technique& technique =
        techniques[name.empty() ? 0 : indexOfNamed(techniques, name, "technique", wantedAt)];
    if (!technique.errors.empty())
        throw Error(technique.errors);
    if (technique.passes.empty())
        fail(technique.location, "technique '{}' has no pass", technique.name);
    return technique;
}

} // namespace fxlab
