#include "app/nan_watch.hpp"

#include "frame/load/pipeline_state.hpp"

#include <algorithm>
#include <functional>
#include <map>

namespace fxlab {
namespace {

/// Whether testing depth and stencil before the pixel shader changes nothing.
bool mayTestEarly(const PipelineDesc& pipeline, const DrawSetup& setup) {
    const CompiledStage* pixel = pipeline.program->find(Stage::Pixel);
    return pixel && !dropsFragments(*pixel) && !writesDepth(*pixel) &&
           !pipeline.blend.alphaToCoverage &&
           std::none_of(setup.bindings.begin(), setup.bindings.end(),
                        std::mem_fn(&Binding::writes));
}

std::optional<PipelineId> addWatchingPipeline(Resources& resources, const DrawSetup& setup) {
    // Vulkan promises a stage no more, and a scene must not fail for being watched.
    constexpr ptrdiff_t mostBuffers = 4;
    if (std::count_if(setup.bindings.begin(), setup.bindings.end(),
                      std::mem_fn(&Binding::hasBuffer)) >= mostBuffers)
        return std::nullopt;
    PipelineDesc pipeline = resources.pipelines[setup.pipeline];
    auto program =
        watchingForNan(*pipeline.program, channelMasksOf(pipeline), mayTestEarly(pipeline, setup));
    if (!program)
        return std::nullopt;
    pipeline.program = std::make_shared<const Program>(std::move(*program));
    resources.pipelines.push_back(std::move(pipeline));
    return static_cast<PipelineId>(resources.pipelines.size() - 1);
}

} // namespace

ChannelMasks channelMasksOf(const PipelineDesc& pipeline) {
    ChannelMasks masks{};
    for (size_t i = 0; i < pipeline.colorFormats.size(); ++i) {
        const uint32_t held = (1U << infoOf(pipeline.colorFormats[i].first).channels) - 1;
        masks[i] = static_cast<uint8_t>(pipeline.blend.targets[i].writeMask & held);
    }
    return masks;
}

NanWatch::NanWatch(const LoadedScene& loaded) : watched_(loaded.resources.setups.size()) {
    Resources resources = loaded.resources;
    flags_ = static_cast<BufferId>(resources.buffers.size());
    resources.buffers.push_back({.name = "NaN flags",
                                 .size = (watched_.size() + 1) * Binding::offsetAlignment,
                                 .written = true,
                                 .keep = false,
                                 .unordered = true});
    std::map<PipelineId, std::optional<PipelineId>> watching;
    for (const LoadedPass& pass : loaded.passes) {
        if (!pass.drawables || pass.reusable)
            continue;
        for (const Drawable& drawable : *pass.drawables) {
            if (watched_[drawable.setup])
                continue;
            DrawSetup& setup = resources.setups[drawable.setup];
            if (!watching.contains(setup.pipeline))
                watching[setup.pipeline] = addWatchingPipeline(resources, setup);
            const std::optional<PipelineId> pipeline = watching[setup.pipeline];
            if (!pipeline)
                continue;
            const Program& program = *resources.pipelines[*pipeline].program;
            setup.pipeline = *pipeline;
            setup.bindings.push_back({.binding = program.stages.back().resources.back().binding,
                                      .kind = ResourceKind::StorageBuffer,
                                      .buffer = flags_,
                                      .offset = drawable.setup * Binding::offsetAlignment});
            watched_[drawable.setup] = true;
        }
    }
    resources_ = std::make_shared<const Resources>(std::move(resources));
}

void NanWatch::adapt(FramePlan& plan) const {
    for (PassPlan& pass : plan.passes)
        if (std::any_of(pass.draws.begin(), pass.draws.end(),
                        [&](const Draw& draw) { return watches(draw.setup); }))
            pass.buffers.push_back({flags_, Access::Storage});
}

std::vector<SetupId> NanWatch::setupsWithNan(Bytes contents) const {
    std::vector<SetupId> setups;
    for (SetupId setup = 0; setup < watched_.size(); ++setup)
        if (contents[size_t{setup} * Binding::offsetAlignment] != std::byte{0})
            setups.push_back(setup);
    return setups;
}

} // namespace fxlab
