#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <vector>

namespace fxlab {

/// The same shader, but a driver's compiler cannot tell which buffer a read of the constant buffers
/// at these bindings is from. Each becomes an array of one, indexed by a zero that is worked out
/// as the shader runs. It needs the feature shaderUniformBufferArrayDynamicIndexing.
std::vector<uint32_t> withHiddenBuffers(std::span<const uint32_t> spirv,
                                        const std::set<uint32_t>& bindings);

} // namespace fxlab
