#pragma once

#include "gpu/resident.hpp"

namespace fxlab::gpu {

/// A copy of the images and buffers that a scene keeps from frame to frame. It must outlive the
/// commands that it records.
class KeptState {
public:
    KeptState(const Context& context, Commands& commands, const Resident& resident);

    void restore();

private:
    Commands& commands_;
    std::vector<std::pair<Image*, std::unique_ptr<Image>>> images_; ///< Each with its copy.
    std::vector<std::pair<Buffer*, std::unique_ptr<Buffer>>> buffers_;
};

} // namespace fxlab::gpu
