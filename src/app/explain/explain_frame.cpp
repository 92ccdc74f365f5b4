#include "app/explain/draw_group.hpp"
#include "app/nan_watch.hpp"
#include "frame/cull/draw_list.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace fxlab {
namespace {

std::vector<DrawGroup> groupDraws(ProbeFrame& frame) {
    std::vector<DrawGroup> groups;
    const FramePlan& plan = frame.plan();
    for (uint32_t p = 0; p < plan.passes.size(); ++p) {
        const PassPlan& pass = plan.passes[p];
        std::map<std::pair<std::optional<uint32_t>, SetupId>, size_t> groupOfKey;
        for (uint32_t d = 0; d < pass.draws.size(); ++d) {
            const DrawPlace place{p, d};
            const Draw& draw = pass.draws[d];
            const auto [entry, added] = groupOfKey.emplace(
                std::pair(frame.drawable(place).object, draw.setup), groups.size());
            if (added)
                groups.push_back(
                    {.report = {.pass = pass.loadedPass,
                                .drawable = draw.drawable,
                                .isDispatch = pass.kind == PassSetup::Kind::Compute,
                                .variables = variablesOfDraw(frame.loaded(), plan, draw)}});
            groups[entry->second].places.push_back(place);
        }
    }
    return groups;
}

void countPixels(ProbeFrame& frame, std::span<DrawGroup> groups) {
    frame.run();
    for (DrawGroup& group : groups) {
        uint64_t samples = 0;
        for (const DrawPlace place : group.places)
            samples += frame.samplesOfDraw(place);
        group.report.pixels =
            pixelsOfSamples(samples, frame.pipeline(group.places.front()).samples);
    }
}

/// By the middle of its mesh, as if no shader moved a vertex.
bool isOutOfView(ProbeFrame& frame, const FrameState& state, const DrawGroup& group) {
    const LoadedPass& pass = frame.pass(group.places.front());
    const Rect& area = frame.plan().passes[group.places.front().pass].viewport;
    const View view = withAspect(state.views[pass.camera],
                                 static_cast<float>(area.width) / static_cast<float>(area.height));
    return !pass.lightView &&
           std::all_of(group.places.begin(), group.places.end(), [&](DrawPlace place) {
               const Drawable& drawable = frame.drawable(place);
               const Vec4 middle = view.projection * view.view *
                                   worldOf(frame.loaded(), state, drawable) *
                                   Vec4(drawable.bounds.center(), 1);
               return !drawable.bounds.empty() &&
                      std::max(std::abs(middle.x), std::abs(middle.y)) > middle.w;
           });
}

std::vector<View> viewsOfDraw(const ProbeFrame& frame, const FrameState& state, DrawPlace place) {
    const LoadedScene& loaded = frame.loaded();
    const LoadedPass& pass = frame.pass(place);
    const SetupId setup = frame.draw(place).setup;
    std::set<uint32_t> buffers;
    for (const BoundValue& value : loaded.valuesOfSetup[setup])
        if (value.variable && value.stage < Stage::Pixel)
            buffers.insert(value.bufferIndex);
    std::set<uint32_t> indices;
    for (const uint32_t buffer : buffers) {
        const ConstantLayout& layout = loaded.layouts[loaded.layoutsOfSetup[setup][buffer]];
        for (const auto* uniforms : {&layout.passUniforms, &layout.objectUniforms})
            for (const AutomaticUniform& uniform : *uniforms)
                if ((uniform.matrix.view || uniform.matrix.projection) && !uniform.matrix.inverse)
                    indices.insert(uniform.view.value_or(pass.lightView.value_or(pass.camera)));
    }
    std::vector<View> views;
    views.reserve(indices.size());
    for (const uint32_t index : indices)
        views.push_back(state.views[index]);
    return views;
}

void captureGeometry(ProbeFrame& frame, std::span<DrawGroup> groups, bool all) {
    constexpr size_t bytesInAll = 48 << 20;
    constexpr size_t bytesForOne = 6 << 20;
    std::vector<DrawGroup*> wanted;
    for (DrawGroup& group : groups)
        if (group.isEmpty() || (all && !group.report.isDispatch))
            wanted.push_back(&group);
    if (wanted.empty())
        return;
    const auto bytes = static_cast<uint32_t>(std::min(bytesForOne, bytesInAll / wanted.size()));
    std::vector<GeometryCapture> captures;
    captures.reserve(wanted.size());
    for (const DrawGroup* group : wanted)
        captures.emplace_back(frame, group->places, bytes);
    frame.run();
    const FrameState state = frameStateAt(frame.loaded(), frame.input());
    for (size_t i = 0; i < wanted.size(); ++i) {
        DrawGroup& group = *wanted[i];
        const CapturedGeometry& geometry = group.geometry.emplace(captures[i].read(frame));
        group.report.primitives = geometry.counts;
        group.views = viewsOfDraw(frame, state, group.places.front());
        group.report.unprojected = !group.views.empty() && !geometry.positions.empty() &&
                                   !fitProjection(geometry.positions, group.views);
        if (group.isEmpty()) {
            group.report.objectOutOfView = isOutOfView(frame, state, group);
            group.report.positionsLackW = fitProjection(geometry.positions, group.views, true);
        }
    }
}

bool blendsByAlpha(const PipelineDesc& pipeline) {
    const TargetBlend& blend = pipeline.blend.targets[0];
    return blend.enable && blend.source == BlendFactor::SrcAlpha &&
           (blend.destination == BlendFactor::InvSrcAlpha || blend.destination == BlendFactor::One);
}

void lookAtColors(ProbeFrame& frame, std::span<DrawGroup> groups, bool blackness) {
    struct Counts {
        DrawReport* report;
        std::optional<SampleCount> nan, lit, visible;
    };
    std::vector<Counts> all;
    for (DrawGroup& group : groups) {
        const DrawPlace first = group.places.front();
        const PipelineDesc& pipeline = frame.pipeline(first);
        if (group.report.pixels == 0 || channelMasksOf(pipeline) == ChannelMasks{}) {
            group.report.writesNan &= group.report.isDispatch;
            continue;
        }
        const auto count = [&](bool wanted, FragmentFilter filter) -> std::optional<SampleCount> {
            if (!wanted)
                return std::nullopt;
            return SampleCount(frame, group.places, filteredPipeline(frame, first, filter));
        };
        const bool judged = blackness && frame.pass(first).role != PassRole::ToneMapping;
        all.push_back({&group.report, count(group.report.writesNan, FragmentFilter::Nan),
                       count(judged, FragmentFilter::Lit),
                       count(judged && blendsByAlpha(pipeline), FragmentFilter::Visible)});
        group.report.writesNan = false;
    }
    if (frame.hasProbes())
        frame.run();
    for (const auto& [report, nan, lit, visible] : all) {
        report->nanPixels = nan ? std::min(nan->pixels(frame), report->pixels) : 0;
        report->writesNan = report->nanPixels > 0;
        report->black = lit && lit->samples(frame) == 0;
        report->transparent = visible && visible->samples(frame) == 0;
    }
}

/// Sets `writesNan` where a probe should look. The watch has cleared the others.
void suspectOfNan(Player& player, const ProbeFrame& frame, std::span<DrawGroup> groups) {
    const std::vector<SetupId> flagged = player.setupsWithNan();
    for (DrawGroup& group : groups) {
        const SetupId setup = frame.draw(group.places.front()).setup;
        group.report.writesNan = std::binary_search(flagged.begin(), flagged.end(), setup) ||
                                 (!player.watches(setup) && !group.report.isDispatch);
    }
}

} // namespace

FrameReport explainFrame(Player& player, const FrameInput& input, const ExplainOptions& options) {
    ProbeFrame frame(player, input);
    std::vector<DrawGroup> groups = groupDraws(frame);
    FrameReport report;
    const auto attempt = [&](std::string_view lack, const auto& step) {
        try {
            step();
            return true;
        } catch (const Unsupported& error) {
            report.notes.push_back(
                fmt::format("{}: {}", lack, error.diagnostics().front().message));
            return false;
        }
    };
    if (!attempt("nothing is known of the draws", [&] { countPixels(frame, groups); }))
        return report;
    report.counted = true;
    if (!frame.support().exactSampleCounts)
        report.notes.emplace_back("this device tells only whether a draw wrote any pixel");
    if (options.nan)
        suspectOfNan(player, frame, groups);
    attempt("primitives were not counted, so a cause may be wrong",
            [&] { captureGeometry(frame, groups, options.allPrimitives); });
    attempt("fragments were not counted, so a cause may be wrong",
            [&] { findCauses(frame, groups); });
    attempt("colours were not looked at", [&] { lookAtColors(frame, groups, options.colors); });
    if (options.remedies)
        attempt("no change was tried", [&] { findRemedies(frame, groups); });
    for (DrawGroup& group : groups) {
        if (group.isEmpty() && !group.report.cause)
            group.report.cause =
                causeInGeometry(group, frame.plan().passes[group.places.front().pass].viewport);
        group.report.objectOutOfView &= group.report.cause == Cause::OutsideView;
        report.draws.push_back(std::move(group.report));
    }
    return report;
}

} // namespace fxlab
