#pragma once

#include "app/nan_watch.hpp"
#include "app/player.hpp"
#include "hlsl/debug/probe.hpp"
#include "hlsl/debug/trace_layout.hpp"

namespace fxlab {

/// The player's scene, loaded again with a probe in some programs, to be changed at will and run
/// with no lasting effect.
class Rehearsal {
public:
    /// Gives the probe for a setup of the player's scene, or nothing.
    using ProbeChoice = std::function<std::optional<DebugProbe>(SetupId, ProgramRequest&)>;

    /// With no choice, nothing is loaded.
    Rehearsal(Player& player, const FrameInput& input, const ProbeChoice& choose = {});

    LoadedScene& scene() { return scene_; }
    const Program& programOf(SetupId setup) const;
    /// A copy of the setup's pipeline that no other setup shares.
    PipelineDesc& ownPipeline(SetupId setup);

    /// Of the scene as it is now. No triangle is culled for being hidden.
    FramePlan plan() const;

    /// Gives a stage of a setup a trace buffer of its own. The pass must then list it as Storage.
    BufferId addTraceBuffer(SetupId setup, const TraceLayout& layout);
    void setHeader(BufferId buffer, const TraceHeader& header);

    std::vector<PassStats> run(const FramePlan& plan, bool countSamples = false);
    std::vector<uint32_t> readWords(BufferId buffer);
    Image readImage(ImageId image, uint32_t layer);

private:
    Player& player_;
    FrameInput input_;
    LoadedScene scene_;
    std::optional<NanWatch> nanWatch_;
};

/// For a scene that no longer loads as it did.
[[noreturn]] void failAsOutdated();

/// Call this for a pass whose draws were changed, so that it runs, and so that no later frame takes
/// what it leaves for a cached result.
void markChanged(PassPlan& pass);

} // namespace fxlab
