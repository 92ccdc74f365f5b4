#pragma once

#include "app/explain/geometry_capture.hpp"

/// The steps of explainFrame, which each add to the reports.
namespace fxlab {

/// The draws of a plan that one report is about.
struct DrawGroup {
    std::vector<DrawPlace> places;
    DrawReport report;
    std::optional<CapturedGeometry> geometry;
    std::vector<View> views;       ///< Whose view or projection matrix its vertices meet.
    bool culledFacesCover = false; ///< Without face culling, it would have fragments.

    bool isEmpty() const { return !report.isDispatch && report.pixels == 0; }
};

/// A probe before each draw of a group, to count the samples that pass it.
class SampleCount {
public:
    SampleCount(ProbeFrame& frame, std::span<const DrawPlace> places, const PipelineDesc& pipeline,
                const std::function<std::optional<uint32_t>(DrawPlace)>& constantsOf = {});

    /// Once the frame has run.
    uint64_t samples(const ProbeFrame& frame) const;
    uint64_t pixels(const ProbeFrame& frame) const;

private:
    std::vector<size_t> probes_;
    uint32_t samplesInPixel_;
};

uint64_t pixelsOfSamples(uint64_t samples, uint32_t samplesInPixel);

/// The draw's pipeline, with a pixel shader that discards all other fragments.
PipelineDesc filteredPipeline(ProbeFrame& frame, DrawPlace place, FragmentFilter filter);

/// Counts the fragments of the empty groups, and gives each its cause.
void findCauses(ProbeFrame& frame, std::span<DrawGroup> groups);

/// The cause as far as the primitives tell it, for a group that has no fragments.
Cause causeInGeometry(const DrawGroup& group, const Rect& viewport);

void findRemedies(ProbeFrame& frame, std::span<DrawGroup> groups);

std::vector<VariableReport> variablesOfDraw(const LoadedScene& loaded, const FramePlan& plan,
                                            const Draw& draw);

} // namespace fxlab
