#include "scene/inputs.hpp"

#include "base/file.hpp"
#include "base/text.hpp"
#include "scene/scene.hpp"
#include "shader/shadertoy.hpp"

#include <algorithm>

namespace fxlab {
namespace {

/// The name of made-up scenes. It has no folder, so their paths are the caller's own.
constexpr const char* madeUpName = "(default scene)";

constexpr const char* fullPreset = R"(
[output]
clear = [0.36, 0.48, 0.7]
[light.sun]
direction = [0.45, -1, 0.2]
color = [1, 0.93, 0.82]
intensity = 2.2
ambient = 0.42
shadows = true
)";

constexpr const char* diffusePreset = R"(
[output]
clear = [0.36, 0.48, 0.7]
tonemap = "srgb"
[defines]
FXLAB_DIFFUSE_ONLY = true
[light.sun]
direction = [0.42, -1, 0.3]
intensity = 0.9
ambient = 0.55
)";

constexpr const char* shaderSetting = R"(
[output]
clear = [0.2, 0.22, 0.26]
)";

constexpr const char* shadertoyOnModel = R"(to = "picture"
[[pass]]
[target.picture]
size = 512
[material.main]
pixel = "fxlab/shadertoy.hlsl:OnSurface"
values = { source = "@target.picture" }
)";

/// The stages that bare shader files offer, and the lines of the material that runs them.
struct BareShaders {
    std::vector<StageFile> stages;
    std::string material;
    bool setsCulling = false;

    bool has(Stage stage) const {
        return std::any_of(stages.begin(), stages.end(),
                           [&](const StageFile& file) { return file.entry.stage == stage; });
    }
};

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

BareShaders readBareShaders(const std::vector<std::string>& paths, const std::string& technique,
                            const ShaderLoader& shaders, LoadLog& log) {
    BareShaders bare;
    if (paths.size() == 1 && languageOf(paths[0]) == Language::Hlsl) {
        const auto module = shaders.module(paths[0], {}, log);
        if (!hlsl::techniquesOf(*module).empty() || !technique.empty()) {
            const hlsl::Technique& chosen = findTechnique(*module, technique, wholeFile(paths[0]));
            for (const hlsl::EntryPoint& entry : chosen.passes.front().stages)
                bare.stages.push_back({paths[0], entry});
            bare.setsCulling =
                std::any_of(chosen.passes.begin(), chosen.passes.end(),
                            [](const hlsl::EffectPass& pass) { return pass.raster.has_value(); });
            bare.material = fmt::format("effect = {}\n", quoteToml(paths[0] + ":" + chosen.name));
            return bare;
        }
    }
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
    for (const auto& [path, entry] : bare.stages)
        bare.material +=
            fmt::format("{} = {}\n", stageName(entry.stage), quoteToml(path + ":" + entry.name));
    // A sky lies on the far plane, where "less" would leave it to rounding.
    if (bare.has(Stage::Vertex))
        bare.material += "depth = { compare = \"less_equal\" }\n";
    if (!bare.has(Stage::Pixel) && !bare.has(Stage::Compute))
        fail(wholeFile(paths.back()),
             "there is no pixel shader, so nothing would be drawn; give its file as well");
    return bare;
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

/// A mesh that suits what the stages take in and do with it.
std::string meshFor(const BareShaders& bare, const ShaderLoader& shaders, LoadLog& log) {
    const auto program = shaders.program({bare.stages, {}, {.complete = true}}, log);
    const std::vector<SignatureElement>& inputs = program->stages.front().inputs;
    if (std::none_of(inputs.begin(), inputs.end(),
                     [](const auto& input) { return input.location.has_value(); }))
        return "{ vertices = 3 }";
    bool transforms = false;
    for (const CompiledStage& stage : program->stages)
        for (const ConstantBuffer& buffer : stage.constantBuffers)
            for (const Variable& variable : buffer.variables)
                transforms |= stage.stage != Stage::Pixel && variable.used &&
                              (variable.isMatrix || !variable.members.empty());
    if (!transforms)
        return R"({ shape = "quad" })";
    const CompiledStage* hull = program->find(Stage::Hull);
    const CompiledStage* geometry = program->find(Stage::Geometry);
    if (hull && hull->inputControlPoints == 16)
        return curvedPatch();
    if (hull)
        return hull->inputControlPoints == 4 ? R"({ shape = "grid", cells = 2 })"
                                             : R"({ shape = "sphere", slices = 16, stacks = 8 })";
    if (geometry && geometry->inputPrimitive == Primitive::Point)
        return R"({ shape = "points", size = [8, 0, 8], count = [3, 1, 3] })";
    return R"({ shape = "sphere" })";
}

std::string bareScene(const Inputs& inputs, const ShaderLoader& shaders, LoadLog& log) {
    std::vector<std::string> models;
    std::vector<std::string> shaderFiles;
    for (const std::string& path : inputs.paths) {
        log.dependOn(path);
        if (!isFile(path))
            readFile(path); // For the reason.
        (isModelFile(path) ? models : shaderFiles).push_back(path);
    }
    const bool diffuse = inputs.preset == Preset::Diffuse;
    std::string scene =
        shaderFiles.empty() ? (diffuse ? diffusePreset : fullPreset) : shaderSetting;
    for (size_t i = 0; i < models.size(); ++i)
        scene += fmt::format("[object.model{}]\nmesh = {{ file = {}, maps = \"{}\" }}\n{}",
                             i == 0 ? "" : std::to_string(i + 1), quoteToml(models[i]),
                             diffuse ? "diffuse" : "all",
                             shaderFiles.empty() ? "" : "material = \"main\"\n");
    if (shaderFiles.empty())
        return scene;

    if (shaderFiles.size() == 1 && languageOf(shaderFiles[0]) != Language::Spirv &&
        isShadertoy(*readSource(shaderFiles[0])))
        return scene + fmt::format("[[pass]]\nshadertoy = {}\n{}", quoteToml(shaderFiles[0]),
                                   models.empty() ? "" : shadertoyOnModel);

    const BareShaders bare = readBareShaders(shaderFiles, inputs.technique, shaders, log);
    scene += "[material.main]\n" + bare.material;
    if (bare.has(Stage::Compute))
        return scene + "[[pass]]\ncompute = \"main\"\n";
    if (!models.empty())
        return scene;
    if (!bare.has(Stage::Vertex))
        return scene + "[[pass]]\nfullscreen = \"main\"\n";
    const std::string mesh = meshFor(bare, shaders, log);
    // The winding of vertices that a shader makes up is anyone's guess.
    if (mesh.find("vertices") != std::string::npos && !bare.setsCulling)
        scene += "cull = \"none\"\n";
    return scene + fmt::format("[object.model]\nmesh = {}\nmaterial = \"main\"\n", mesh);
}

} // namespace

std::optional<std::string> sceneFileOf(const Inputs& inputs) {
    for (const std::string& path : inputs.paths) {
        if (!isFolder(path) && extensionOf(path) != ".toml")
            continue;
        if (inputs.paths.size() > 1)
            throw Error({}, fmt::format("'{}' is a scene, which goes with no other input", path),
                        Fault::Call);
        return isFolder(path) ? joinPath(path, "scene.toml") : path;
    }
    return std::nullopt;
}

Node readInputs(const Inputs& inputs, const ShaderLoader& shaders, LoadLog& log) {
    if (const auto file = sceneFileOf(inputs)) {
        log.dependOn(*file);
        return parseToml(readSource(*file));
    }
    // TOML is UTF-8. A file whose name is not is still found by the decoded one.
    const std::string text = decodeText(bytesOf(bareScene(inputs, shaders, log)));
    return parseToml(std::make_shared<const Source>(Source{madeUpName, text}));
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
