#include "app/explain/draw_group.hpp"

#include "app/nan_watch.hpp"
#include "base/hash.hpp"

namespace fxlab {

SampleCount::SampleCount(ProbeFrame& frame, std::span<const DrawPlace> places,
                         const PipelineDesc& pipeline,
                         const std::function<std::optional<uint32_t>(DrawPlace)>& constantsOf)
    : samplesInPixel_(pipeline.samples) {
    for (const DrawPlace place : places)
        probes_.push_back(
            frame.add({.place = place,
                       .pipeline = pipeline,
                       .firstOffset = constantsOf ? constantsOf(place) : std::nullopt}));
}

uint64_t SampleCount::samples(const ProbeFrame& frame) const {
    uint64_t sum = 0;
    for (const size_t probe : probes_)
        sum += frame.samplesOfProbe(probe);
    return sum;
}

uint64_t SampleCount::pixels(const ProbeFrame& frame) const {
    return pixelsOfSamples(samples(frame), samplesInPixel_);
}

uint64_t pixelsOfSamples(uint64_t samples, uint32_t samplesInPixel) {
    return (samples + samplesInPixel - 1) / samplesInPixel;
}

PipelineDesc filteredPipeline(ProbeFrame& frame, DrawPlace place, FragmentFilter filter) {
    const ChannelMasks masks = channelMasksOf(frame.pipeline(place));
    const std::string name = fmt::format("filter {} {}", static_cast<int>(filter),
                                         hashBytes(std::as_bytes(std::span(masks))));
    return frame.variant(place, name, [&](const Program& program) {
        return keepingFragments(program, filter, masks);
    });
}

} // namespace fxlab
