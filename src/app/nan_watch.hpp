#pragma once

#include "frame/loaded_scene.hpp"
#include "shader/probe/probes.hpp"

namespace fxlab {

/// The channels that a pipeline writes to each of its targets.
ChannelMasks channelMasksOf(const PipelineDesc& pipeline);

/// A scene's resources, with shaders that raise a flag when they write NaN. The picture cannot
/// show that: an 8-bit target stores NaN as 0. Cached passes are left as they are.
class NanWatch {
public:
    explicit NanWatch(const LoadedScene& loaded);

    /// The scene's ids hold for them.
    const std::shared_ptr<const Resources>& resources() const { return resources_; }
    BufferId flags() const { return flags_; }
    bool watches(SetupId setup) const { return watched_[setup]; }

    /// Makes a plan of the scene one for these resources.
    void adapt(FramePlan& plan) const;
    /// Given the contents of flags().
    std::vector<SetupId> setupsWithNan(Bytes contents) const;

private:
    std::shared_ptr<const Resources> resources_;
    BufferId flags_ = 0;
    std::vector<bool> watched_;
};

} // namespace fxlab
