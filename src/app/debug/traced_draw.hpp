#pragma once

#include "app/debug/choose_draw.hpp"
#include "app/debug/rehearsal.hpp"

namespace fxlab {

/// A frame that ends with one draw, of which one stage writes a trace. It can run several times.
class TracedDraw {
public:
    TracedDraw(Player& player, const FrameInput& input, const DrawChoice& choice,
               const TraceSelector& selector, const std::vector<Watch>& watches);

    /// False if the frame does not have the draw, or it cannot have what the selector asks for.
    bool isDrawn() const { return isDrawn_; }
    /// The primitive that the device counts as 0, since only a part of the drawable is drawn.
    uint32_t firstPrimitive() const { return firstPrimitive_; }

    enum class Detail : uint8_t { Results, Steps };
    /// Records the invocations whose keys begin with `prefix`. The reader is good until the next
    /// run.
    TraceReader run(const std::vector<uint32_t>& prefix, Detail detail);

    /// After a pixel shader's run: the number of the last invocation to pass all tests, or 0.
    uint32_t lastWriter();

private:
    void disableCulling(LoadedPass& pass) const;
    void addInvocationTarget(const LoadedPass& pass);
    bool truncatePlan(uint32_t passIndex);
    bool trimDraw(PassPlan& pass);
    void attachInvocationTarget();

    const LoadedScene& base_;
    DrawChoice choice_;
    const TraceSelector& selector_;
    const Drawable& drawable_;
    Rehearsal rehearsal_;
    std::shared_ptr<const TraceLayout> layout_;
    FramePlan plan_;
    SetupId recordingSetup_ = 0; ///< Like the drawable's, whose other draws record nothing.
    BufferId buffer_ = 0;
    ImageId invocationTarget_ = 0;
    uint32_t firstPrimitive_ = 0;
    bool isDrawn_ = false;
    std::vector<uint32_t> words_;
};

} // namespace fxlab
