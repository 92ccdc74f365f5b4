#include "frame/load/pipeline_state.hpp"

#include <algorithm>

namespace fxlab {
namespace {

std::optional<Primitive> primitiveOf(Topology topology) {
    using enum Primitive;
    constexpr std::array primitives = {Point,
                                       Line,
                                       Line,
                                       Triangle,
                                       Triangle,
                                       LineAdjacency,
                                       LineAdjacency,
                                       TriangleAdjacency,
                                       TriangleAdjacency};
    return topology == Topology::Patches ? std::nullopt
                                         : std::optional(primitives[static_cast<size_t>(topology)]);
}

const SignatureElement* outputFor(const CompiledStage* pixel, uint32_t target) {
    if (!pixel)
        return nullptr;
    const auto found = std::find_if(pixel->outputs.begin(), pixel->outputs.end(),
                                    [&](const auto& output) { return output.location == target; });
    return found == pixel->outputs.end() ? nullptr : &*found;
}

} // namespace

void applyStates(PipelineDesc& pipeline, const MaterialStates& states,
                 const ModelMaterial* surface) {
    if (surface && surface->twoSided)
        pipeline.raster.cull = Cull::None;
    if (surface && surface->alphaMode == AlphaMode::Blend && !states.blend) {
        using enum BlendFactor;
        pipeline.blend.targets.fill({true, SrcAlpha, InvSrcAlpha, BlendOp::Add, One, InvSrcAlpha});
        pipeline.depth.write = false;
    }
    pipeline.blend = states.blend.value_or(pipeline.blend);
    pipeline.depth = states.depth.value_or(pipeline.depth);
    pipeline.stencil = states.stencil.value_or(pipeline.stencil);
    for (TargetBlend& target : pipeline.blend.targets)
        target.writeMask = states.writeMask.value_or(target.writeMask);

    RasterState& raster = pipeline.raster;
    raster.cull = states.cull.value_or(raster.cull);
    raster.fill = states.fill.value_or(raster.fill);
    raster.frontCounterClockwise = states.frontCounterClockwise.value_or(false);
    raster.depthClip = states.depthClip.value_or(true);
    const Vec3 bias = states.depthBias.value_or(Vec3(0));
    raster.depthBias = bias.x;
    raster.slopeBias = bias.y;
    raster.biasClamp = bias.z;
}

Topology topologyOf(const Program& program, const Material& material, PartKind mesh) {
    using enum Topology;
    if (program.find(Stage::Hull)) {
        if (material.topology.value_or(Patches) != Patches)
            fail(material.location, "'{}' has a hull shader, so its topology must be \"patches\"",
                 material.name);
        return Patches;
    }
    if (material.topology == Patches)
        fail(material.location, "'{}' draws patches, which need a hull and a domain shader",
             material.name);
    // In the order of both Primitive and PartKind.
    constexpr std::array lists = {Points, Lines, Triangles, LinesAdjacency, TrianglesAdjacency};
    const CompiledStage* geometry = program.find(Stage::Geometry);
    if (!geometry)
        return material.topology.value_or(lists[static_cast<size_t>(mesh)]);
    const auto input = static_cast<size_t>(geometry->inputPrimitive);
    const Topology topology = material.topology.value_or(lists[input]);
    constexpr std::array names = {"points", "lines", "triangles", "lines with adjacency",
                                  "triangles with adjacency"};
    if (primitiveOf(topology) != geometry->inputPrimitive)
        fail(material.location,
             "the topology of '{}' does not give the {} that its geometry shader takes",
             material.name, names[input]);
    return topology;
}

void fitToTargets(PipelineDesc& pipeline, const std::vector<std::string>& targetNames) {
    const CompiledStage* pixel = pipeline.program->find(Stage::Pixel);
    for (uint32_t i = 0; i < pipeline.colorFormats.size(); ++i) {
        TargetBlend& blend = pipeline.blend.targets[i];
        const SignatureElement* output = outputFor(pixel, i);
        if (!output) {
            blend = {.writeMask = 0};
            continue;
        }
        const FormatInfo& format = infoOf(pipeline.colorFormats[i].first);
        const Scalar held = scalarOf(format.format);
        if (output->scalar != held)
            fail(output->declaredAt, "this output's type does not suit '{}', whose format is {}",
                 targetNames[i], format.name);
        if (blend.enable && held != Scalar::Float)
            fail(pipeline.location, "'{}' blends, which '{}' cannot: it holds integers",
                 pipeline.name, targetNames[i]);
        blend.writeMask &= static_cast<uint8_t>((1U << output->components) - 1);
    }
    if (pipeline.colorFormats.size() > 1 && usesSecondSource(pipeline.blend.targets[0]))
        fail(pipeline.location, "'{}' blends with a second source, which allows only one target",
             pipeline.name);
}

bool writesDepth(const CompiledStage& pixel) {
    return std::any_of(pixel.outputs.begin(), pixel.outputs.end(), [](const auto& output) {
        return output.semantic.find("DEPTH") != std::string::npos;
    });
}

bool usesSecondSource(const TargetBlend& blend) {
    return blend.enable && std::max({blend.source, blend.destination, blend.sourceAlpha,
                                     blend.destinationAlpha}) >= BlendFactor::Src1Color;
}

} // namespace fxlab
