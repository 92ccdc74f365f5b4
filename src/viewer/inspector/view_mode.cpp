#include "viewer/inspector/view_mode.hpp"

#include "asset/canvas.hpp"
#include "base/hash.hpp"
#include "frame/load/pass_order.hpp"
#include "shader/glsl.hpp"
#include "shader/spirv.hpp"

#include <glm/common.hpp>

#include <algorithm>
#include <map>

namespace fxlab::viewer {
namespace {

constexpr const char* flatSource = R"(#version 450
layout(location = 0) out vec4 color;
void main() { color = vec4(1); }
)";

/// Without a NORMAL input, it finds the triangle's own normal from how the position changes.
constexpr const char* normalSource = R"(#version 450
layout(location = 0) out vec4 color;
#ifdef LOCATION
layout(location = LOCATION) in TYPE normal;
vec3 findNormal() { return normal.xyz; }
#else
layout(binding = 0, std140) uniform Camera { mat4 projection; mat4 view; vec4 resolution; };
vec3 findNormal() {
    vec2 ndc = (2 * gl_FragCoord.xy / resolution.xy - 1) * vec2(1, -1);
    float w = 1 / gl_FragCoord.w;
    vec3 position = vec3(ndc * w / vec2(projection[0][0], projection[1][1]),
                         projection[2][3] == 0 ? gl_FragCoord.z / projection[2][2] : w);
    return normalize(cross(dFdx(position), dFdy(position))) * mat3(view);
}
#endif
void main() {
    vec3 found = findNormal();
    color = vec4(dot(found, found) > 0 ? 0.5 + 0.5 * normalize(found) : vec3(0.5), 1);
}
)";

/// The layout of `Camera` above.
ConstantLayout cameraLayout() {
    const auto matrixAt = [](uint32_t offset) { return Slot{offset, Scalar::Float, 4, 4, 16, 4}; };
    return {.fixed = std::vector<std::byte>(144),
            .passUniforms = {
                {.matrix = {.projection = true}, .slot = matrixAt(0)},
                {.matrix = {.view = true}, .slot = matrixAt(64)},
                {.quantity = Quantity::Resolution, .slot = {.offset = 128, .columns = 4}}}};
}

std::vector<hlsl::Define> normalDefines(const CompiledStage& producer) {
    for (const SignatureElement& output : producer.outputs)
        if (output.semantic == "NORMAL" && output.location && output.scalar == Scalar::Float &&
            output.components >= 3)
            return {{"LOCATION", std::to_string(*output.location)},
                    {"TYPE", fmt::format("vec{}", output.components)}};
    return {};
}

/// What one pass of an overlay draws.
enum class OverlayLayer : uint8_t { Depth, Lines, Normals, Count };

class OverlayBuilder {
public:
    explicit OverlayBuilder(const LoadedScene& scene) : original_(scene), scene_(scene) {
        std::vector<ImageDesc>& images = scene_.resources.images;
        depth_ = static_cast<ImageId>(images.size());
        color_ = depth_ + 1;
        for (const Format format : {Format::Depth32F, Format::Rgba16F})
            images.push_back({.name = fmt::format("overlay {}", infoOf(format).name),
                              .image = {.format = format},
                              .role = ImageRole::Target,
                              .scale = 1});
    }

    void addPass(OverlayLayer layer) {
        const bool first = scene_.passes.size() == original_.passes.size();
        LoadedPass pass;
        pass.name = "view mode";
        pass.colors = {{color_, first ? std::optional(Vec4(0)) : std::nullopt}};
        pass.depth = {depth_, first ? std::optional(Vec4(1)) : std::nullopt};
        std::vector<Drawable> drawables;
        std::map<SetupId, std::optional<SetupId>> setups;
        for (const LoadedPass& source : original_.passes) {
            if (!showsMainView(original_, source))
                continue;
            for (Drawable drawable : *source.drawables) {
                if (!drawable.object)
                    continue;
                if (!setups.contains(drawable.setup))
                    setups[drawable.setup] = addSetup(drawable.setup, layer);
                const std::optional<SetupId> setup = setups[drawable.setup];
                if (!setup)
                    continue;
                drawable.setup = *setup;
                drawable.queue = Queue::AsWritten; // Which is never culled for being hidden.
                drawables.push_back(drawable);
            }
        }
        pass.drawables = std::make_shared<const std::vector<Drawable>>(std::move(drawables));
        findUses(pass, scene_.resources);
        scene_.passes.push_back(std::move(pass));
    }

    LoadedScene finish() { return std::move(scene_); }

private:
    /// Nothing for a draw whose earlier stages write to a resource, since they would do so twice.
    std::optional<SetupId> addSetup(SetupId original, OverlayLayer layer) {
        DrawSetup setup = original_.resources.setups[original];
        PipelineDesc pipeline = original_.resources.pipelines[setup.pipeline];
        Program program = *pipeline.program;
        std::erase_if(program.stages, [](const auto& one) { return one.stage == Stage::Pixel; });
        std::set<uint32_t> bindings;
        std::vector<uint32_t> layouts;
        for (const CompiledStage& stage : program.stages) {
            for (const ConstantBuffer& buffer : stage.constantBuffers) {
                bindings.insert(buffer.binding);
                layouts.push_back(original_.layoutsOfSetup[original][layouts.size()]);
            }
            for (const Resource& resource : stage.resources)
                bindings.insert(
                    {resource.binding, resource.counterBinding.value_or(resource.binding)});
        }
        std::erase_if(setup.bindings,
                      [&](const Binding& one) { return !bindings.contains(one.binding); });
        if (std::ranges::any_of(setup.bindings, &Binding::writes))
            return std::nullopt;

        const CompiledStage& pixel = program.stages.emplace_back(pixelStage(
            layer, program.stages.back(), bindings.empty() ? 0 : *bindings.rbegin() + 1));
        if (!pixel.constantBuffers.empty()) {
            layouts.push_back(static_cast<uint32_t>(scene_.layouts.size()));
            scene_.layouts.push_back(cameraLayout());
        }
        program.hash = hashBytes(std::as_bytes(std::span(pixel.spirv)), program.hash);
        pipeline.program = std::make_shared<const Program>(std::move(program));
        setStates(pipeline, layer);
        setup.pipeline = indexOf(std::move(pipeline));
        scene_.resources.setups.push_back(std::move(setup));
        scene_.layoutsOfSetup.push_back(std::move(layouts));
        scene_.signatureOfSetup.push_back(0);
        scene_.valuesOfSetup.emplace_back();
        return static_cast<SetupId>(scene_.resources.setups.size() - 1);
    }

    static CompiledStage pixelStage(OverlayLayer layer, const CompiledStage& producer,
                                    uint32_t firstBinding) {
        const bool normals = layer == OverlayLayer::Normals;
        const auto source = std::make_shared<const Source>(
            Source{"(view mode)", normals ? normalSource : flatSource});
        LoadLog log;
        const std::vector<uint32_t> spirv = compileGlsl(
            source, Stage::Pixel,
            {.defines = normals ? normalDefines(producer) : std::vector<hlsl::Define>()},
            DiskCache::ofUser(), log);
        return reflectSpirv(spirv, {.name = "main", .stage = Stage::Pixel}, {source}, firstBinding);
    }

    static void setStates(PipelineDesc& pipeline, OverlayLayer layer) {
        pipeline.colorFormats = {{Format::Rgba16F, false}};
        pipeline.depthFormat = Format::Depth32F;
        pipeline.samples = 1;
        pipeline.stencil = {};
        pipeline.blend = {};
        pipeline.depth = {.test = layer != OverlayLayer::Count,
                          .write = layer != OverlayLayer::Lines,
                          .compare = Compare::LessEqual};
        RasterState& raster = pipeline.raster;
        raster.fill = layer == OverlayLayer::Lines ? Fill::Wireframe : Fill::Solid;
        // The surface is pushed back a little, so that it does not hide its own edges.
        raster.depthBias = raster.slopeBias = layer == OverlayLayer::Depth ? 2 : 0;
        raster.biasClamp = 0;
        if (layer == OverlayLayer::Depth)
            pipeline.blend.targets[0].writeMask = 0;
        if (layer == OverlayLayer::Count)
            pipeline.blend.targets[0] = {true, BlendFactor::One, BlendFactor::One};
    }

    PipelineId indexOf(PipelineDesc pipeline) {
        std::vector<PipelineDesc>& pipelines = scene_.resources.pipelines;
        const auto [entry, isNew] =
            pipelineOfHash_.try_emplace(pipeline.hash(), static_cast<PipelineId>(pipelines.size()));
        if (isNew)
            pipelines.push_back(std::move(pipeline));
        return entry->second;
    }

    const LoadedScene& original_;
    LoadedScene scene_;
    ImageId color_ = 0;
    ImageId depth_ = 0;
    std::map<uint64_t, PipelineId> pipelineOfHash_;
};

Vec3 composeTexel(const Vec3& picture, const Vec4& overlay, ViewMode mode) {
    if (mode == ViewMode::Normals)
        return overlay;
    if (mode == ViewMode::Overdraw)
        return overdrawColor(static_cast<uint32_t>(overlay.x));
    // The picture is dimmed, so that light lines show on any surface.
    return glm::mix(picture * 0.7F, Vec3(1), overlay.w * 0.6F);
}

} // namespace

bool showsMainView(const LoadedScene& scene, const LoadedPass& pass) {
    return pass.role == PassRole::Scene && pass.kind == PassSetup::Kind::Raster &&
           pass.camera == 0 && pass.viewport == Vec4(0, 0, 1, 1) && !pass.colors.empty() &&
           scene.resources.images[pass.colors.front().image].scale == 1;
}

LoadedScene withOverlay(const LoadedScene& scene, ViewMode mode) {
    OverlayBuilder builder(scene);
    if (mode == ViewMode::WireOnSolid)
        builder.addPass(OverlayLayer::Depth);
    builder.addPass(mode == ViewMode::WireOnSolid ? OverlayLayer::Lines
                    : mode == ViewMode::Normals   ? OverlayLayer::Normals
                                                  : OverlayLayer::Count);
    return builder.finish();
}

Vec3 overdrawColor(uint32_t layers) {
    constexpr std::array<Vec3, mostOverdraw + 1> ramp = {{{0, 0, 0},
                                                          {0.1F, 0.2F, 0.6F},
                                                          {0.1F, 0.6F, 0.8F},
                                                          {0.2F, 0.8F, 0.4F},
                                                          {0.9F, 0.9F, 0.2F},
                                                          {1, 0.6F, 0.1F},
                                                          {0.9F, 0.2F, 0.1F},
                                                          {0.9F, 0.3F, 0.8F},
                                                          {1, 1, 1}}};
    return ramp[std::min(layers, mostOverdraw)];
}

Image composeOverlay(const Image& picture, const Image& overlay, ViewMode mode) {
    std::vector<uint8_t> bytes;
    bytes.reserve(picture.data.size());
    std::vector<Vec4> below(picture.width);
    std::vector<Vec4> above(picture.width);
    for (size_t y = 0; y < picture.height; ++y) {
        readTexels(picture, y * picture.width * infoOf(picture.format).bytes, below);
        readTexels(overlay, y * overlay.width * infoOf(overlay.format).bytes, above);
        for (size_t x = 0; x < below.size(); ++x) {
            const Vec3 color = composeTexel(below[x], above[x], mode) * 255.0F + 0.5F;
            for (const float channel : {color.x, color.y, color.z, 255.0F})
                bytes.push_back(channel > 0 ? static_cast<uint8_t>(std::min(channel, 255.0F)) : 0);
        }
    }
    return {.width = picture.width, .height = picture.height, .data = Blob(std::move(bytes))};
}

} // namespace fxlab::viewer
