#include "app/explain/draw_group.hpp"

#include <algorithm>

namespace fxlab {
namespace {

/// A draw's fragments, counted with one more test each time. A test that the draw does not have
/// needs no probe.
struct FragmentFunnel {
    std::optional<SampleCount> bothFaces;
    std::optional<SampleCount> rasterized;
    std::optional<SampleCount> shaded;
    std::optional<SampleCount> pastStencil;
};

FragmentFunnel addFunnel(ProbeFrame& frame, const DrawGroup& group) {
    const DrawPlace first = group.places.front();
    const PipelineDesc& own = frame.pipeline(first);
    const CompiledStage* pixel = own.program->find(Stage::Pixel);
    const PrimitiveCounts* counts = group.geometry ? &group.geometry->counts : nullptr;
    const bool sure = counts && !counts->estimated;
    FragmentFunnel funnel;
    PipelineDesc bare = withoutTests(frame.withoutPixelShader(first));
    if (!sure || counts->rasterized > 0) {
        funnel.rasterized.emplace(frame, group.places, bare);
        const bool drops = pixel && (dropsFragments(*pixel) || own.blend.alphaToCoverage);
        if (drops || own.blend.sampleMask != UINT32_MAX)
            funnel.shaded.emplace(frame, group.places, withoutTests(own));
        if (own.stencil.enable) {
            PipelineDesc stencilOnly = own;
            stencilOnly.depth.test = false;
            funnel.pastStencil.emplace(frame, group.places, stencilOnly);
        }
    }
    if (own.raster.cull != Cull::None && (!sure || counts->backFacing > 0)) {
        bare.raster.cull = Cull::None;
        funnel.bothFaces.emplace(frame, group.places, bare);
    }
    return funnel;
}

Cause largestOf(std::initializer_list<std::pair<Cause, double>> losses) {
    return std::max_element(losses.begin(), losses.end(),
                            [](const auto& a, const auto& b) { return a.second < b.second; })
        ->first;
}

void readFunnel(ProbeFrame& frame, const FragmentFunnel& funnel, DrawGroup& group) {
    const DrawPlace first = group.places.front();
    const auto passing = [&](const std::optional<SampleCount>& count, uint64_t before) {
        return count ? std::min(count->pixels(frame), before) : before;
    };
    const uint64_t rasterized = funnel.rasterized ? funnel.rasterized->pixels(frame) : 0;
    const uint64_t shaded = passing(funnel.shaded, rasterized);
    const uint64_t pastStencil = passing(funnel.pastStencil, shaded);
    group.culledFacesCover = funnel.bothFaces && funnel.bothFaces->pixels(frame) > rasterized;
    if (rasterized == 0) {
        group.report.cause = causeInGeometry(group, frame.plan().passes[first.pass].viewport);
        return;
    }
    // Half of any solid faces away, and that is not why it cannot be seen.
    group.report.fragments = {rasterized - shaded, shaded - pastStencil, pastStencil};
    group.report.cause = largestOf({{Cause::Discarded, static_cast<double>(rasterized - shaded)},
                                    {Cause::Stencil, static_cast<double>(shaded - pastStencil)},
                                    {Cause::Depth, static_cast<double>(pastStencil)}});
}

double ratioOf(uint64_t part, uint64_t whole) {
    return whole > 0 ? static_cast<double>(part) / static_cast<double>(whole) : 0;
}

} // namespace

const char* causeName(Cause cause) {
    constexpr std::array names = {"tessellation_factor", "nothing_emitted", "not_finite",
                                  "outside_view",        "back_facing",     "zero_area",
                                  "discarded",           "stencil",         "depth"};
    return names[static_cast<size_t>(cause)];
}

Cause causeInGeometry(const DrawGroup& group, const Rect& viewport) {
    if (!group.geometry)
        return group.culledFacesCover ? Cause::BackFacing : Cause::OutsideView;
    const PrimitiveCounts& counts = group.geometry->counts;
    if (counts.assembled == 0)
        return Cause::NothingEmitted;
    const double kept = ratioOf(counts.patchesKept.value_or(counts.assembled), counts.assembled);
    const double silent = kept * counts.silentShare;
    const uint64_t last = counts.emitted.value_or(counts.tessellated.value_or(counts.assembled));
    const auto share = [&](uint64_t count) { return (kept - silent) * ratioOf(count, last); };

    // These are in view and have an area, and yet no fragment.
    const uint64_t missing = counts.rasterized + (group.culledFacesCover ? 0 : counts.backFacing);
    const bool clipped = group.geometry->clipsByDistance &&
                         (counts.shape != Primitive::Triangle ||
                          group.geometry->largestArea * viewport.width * viewport.height > 1);
    return largestOf({{Cause::TessellationFactor, 1 - kept},
                      {Cause::NothingEmitted, silent},
                      {Cause::NotFinite, share(counts.notFinite)},
                      {Cause::BackFacing, share(group.culledFacesCover ? counts.backFacing : 0)},
                      {Cause::OutsideView, share(counts.outsideView + (clipped ? missing : 0))},
                      {Cause::ZeroArea, share(counts.zeroArea + (clipped ? 0 : missing))}});
}

void findCauses(ProbeFrame& frame, std::span<DrawGroup> groups) {
    std::vector<std::pair<DrawGroup*, FragmentFunnel>> funnels;
    for (DrawGroup& group : groups)
        if (group.isEmpty())
            funnels.emplace_back(&group, addFunnel(frame, group));
    if (frame.hasProbes())
        frame.run();
    for (const auto& [group, funnel] : funnels)
        readFunnel(frame, funnel, *group);
}

} // namespace fxlab
