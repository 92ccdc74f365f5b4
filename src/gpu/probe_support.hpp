#pragma once

#include "gpu/device.hpp"

namespace fxlab {

/// The optional features that looking into a frame relies on.
struct ProbeSupport {
    bool exactSampleCounts = false; ///< Otherwise a count only says whether there were any.
    bool pixelStores = false;       ///< Pixel shaders can write to buffers.
    bool vertexStores = false;      ///< So can the stages before them.
    bool geometryStage = false;     ///< A pixel shader needs it to know its primitive.
};

ProbeSupport probeSupportOf(Device& device);

} // namespace fxlab
