#include "app/explain/clipping.hpp"
#include "app/explain/words.hpp"
#include "base/text.hpp"
#include "scene/state_names.hpp"

#include <utility>

namespace fxlab {
namespace {

using TableRows = std::vector<std::pair<std::string, std::string>>;

template <class Names, class Enum>
std::string nameIn(const Names& names, Enum value) {
    return std::string(names[static_cast<size_t>(value)]);
}

std::string depthText(const PipelineDesc& pipeline) {
    if (!pipeline.depth.test || !pipeline.depthFormat)
        return "off";
    return nameIn(compareNames, pipeline.depth.compare) +
           (pipeline.depth.write ? "" : ", not written");
}

std::string stencilText(const StencilState& stencil) {
    const auto face = [](const StencilFace& own) {
        return fmt::format("{}, pass {}, fail {}, depth_fail {}", nameIn(compareNames, own.compare),
                           nameIn(stencilOpNames, own.pass), nameIn(stencilOpNames, own.fail),
                           nameIn(stencilOpNames, own.depthFail));
    };
    if (!stencil.enable)
        return "off";
    return fmt::format("reference {}, {}{}", stencil.reference, face(stencil.front),
                       stencil.back == stencil.front ? "" : "; back " + face(stencil.back));
}

std::string blendText(const TargetBlend& blend) {
    if (!blend.enable)
        return "opaque";
    return fmt::format("source {}, destination {}, op {}", nameIn(blendFactorNames, blend.source),
                       nameIn(blendFactorNames, blend.destination), nameIn(blendOpNames, blend.op));
}

std::string channelsText(uint8_t mask) {
    std::string letters;
    for (size_t i = 0; i < 4; ++i)
        if ((mask >> i & 1) != 0)
            letters += "rgba"[i];
    return letters.empty() ? "nothing" : letters;
}

std::string lossesText(const PrimitiveCounts& counts) {
    std::vector<std::string> parts;
    for (const auto& [count, what] : {std::pair(counts.notFinite, "not finite"),
                                      {counts.outsideView, "outside the view"},
                                      {counts.backFacing, "culled by their winding"},
                                      {counts.zeroArea, "with no area"}})
        if (count > 0)
            parts.push_back(groupedDigits(count) + " " + what);
    return parts.empty() ? "" : " (" + join(parts, ", ") + ")";
}

} // namespace

TableRows statesOfDraw(const LoadedScene& loaded, const DrawReport& draw) {
    if (draw.isDispatch)
        return {};
    const PipelineDesc& pipeline = pipelineOfDraw(loaded, draw.pass, draw.drawable);
    const RasterState& raster = pipeline.raster;
    TableRows rows = {{"topology", nameIn(topologyNames, pipeline.topology)}};
    const std::optional<uint32_t> object =
        (*loaded.passes[draw.pass].drawables)[draw.drawable].object;
    if (const auto corners = object ? loaded.objects[*object].corners : std::nullopt)
        rows.emplace_back("corners", fmt::format("[{}, {}, {}, {}]{}", (*corners)[0], (*corners)[1],
                                                 (*corners)[2], (*corners)[3],
                                                 loaded.scene.objects[*object].mesh.corners
                                                     ? ""
                                                     : ", chosen to suit the domain shader"));
    rows.insert(rows.end(), {{"cull", nameIn(cullNames, raster.cull)},
                             {"front", nameIn(windingNames, raster.frontCounterClockwise)},
                             {"fill", nameIn(fillNames, raster.fill)},
                             {"depth", depthText(pipeline)},
                             {"stencil", stencilText(pipeline.stencil)}});
    if (!pipeline.colorFormats.empty())
        rows.insert(rows.end(), {{"blend", blendText(pipeline.blend.targets[0])},
                                 {"write", channelsText(pipeline.blend.targets[0].writeMask)}});
    return rows;
}

TableRows stagesOfDraw(const LoadedScene& loaded, const DrawReport& draw) {
    if (!draw.primitives)
        return {};
    const PrimitiveCounts& counts = *draw.primitives;
    const PipelineDesc& pipeline = pipelineOfDraw(loaded, draw.pass, draw.drawable);
    std::string last = countedNoun(
        counts.assembled, counts.patchesKept ? "patch" : nounOf(assemblyOf(pipeline).shape()));
    TableRows rows = {{"vertex", last}};
    const auto add = [&](const char* stage, uint64_t count, const char* noun,
                         const std::string& more) {
        const std::string out = countedNoun(count, noun);
        rows.emplace_back(stage,
                          fmt::format("{} in, {} out{}", std::exchange(last, out), out, more));
    };
    const CompiledStage* geometry = pipeline.program->find(Stage::Geometry);
    if (counts.patchesKept)
        add("hull", *counts.patchesKept, "patch", "");
    if (counts.tessellated)
        add("domain", *counts.tessellated,
            nounOf(geometry ? geometry->inputPrimitive : counts.shape), "");
    if (counts.emitted)
        add("geometry", *counts.emitted, nounOf(counts.shape), "");
    add("rasteriser", counts.rasterized, nounOf(counts.shape),
        lossesText(counts) + (counts.estimated ? ", from a sample" : ""));
    if (const auto& lost = draw.fragments)
        rows.emplace_back(
            "pixel",
            fmt::format("{} discarded, {} failed the stencil test, {} failed the depth test",
                        groupedDigits(lost->discarded), groupedDigits(lost->failedStencil),
                        groupedDigits(lost->failedDepth)));
    return rows;
}

} // namespace fxlab
