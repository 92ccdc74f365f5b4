#pragma once

#include "gpu/commands.hpp"
#include "gpu/pipeline.hpp"
#include "gpu/renderer.hpp"

namespace fxlab::gpu {

/// A scene's resources on the device, under the scene's own ids.
struct Resident {
    std::shared_ptr<const Resources> resources;
    Extent size;
    std::vector<std::shared_ptr<Image>> images;
    std::vector<std::shared_ptr<Buffer>> buffers;
    std::vector<OwnedSampler> samplers;
    /// In place of the comparison samplers; see DeviceCode::pointSamplers.
    std::map<SamplerId, OwnedSampler> pointSamplers;
    std::vector<std::shared_ptr<Pipeline>> pipelineOfSetup;
    bool lostState = false; ///< Something that is kept between frames had to be made anew.

    /// The same objects, by what they are, for the next scene to take over.
    std::map<uint64_t, std::shared_ptr<Image>> imageOfKey;
    std::map<uint64_t, std::shared_ptr<Buffer>> bufferOfKey;
    std::map<uint64_t, std::shared_ptr<Pipeline>> pipelineOfKey;
};

/// Makes and fills what `before` does not already have, and leaves `before` usable.
Resident makeResident(Context& context, Commands& commands,
                      std::shared_ptr<const Resources> resources, Extent size,
                      const Resident& before, Texels texels);

} // namespace fxlab::gpu
