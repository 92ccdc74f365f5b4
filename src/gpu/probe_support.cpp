#include "gpu/probe_support.hpp"

#include "gpu/context.hpp"

namespace fxlab {

ProbeSupport probeSupportOf(Device& device) {
    const VkPhysicalDeviceFeatures& has = device.context().features.core;
    return {has.occlusionQueryPrecise != 0, has.fragmentStoresAndAtomics != 0,
            has.vertexPipelineStoresAndAtomics != 0, has.geometryShader != 0};
}

} // namespace fxlab
