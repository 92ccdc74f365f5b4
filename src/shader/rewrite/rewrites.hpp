#pragma once

#include "hlsl/states.hpp"
#include "shader/spirv_editor.hpp"

#include <map>
#include <set>

/// Changes to a finished stage that give Direct3D's result on a particular device, or with the
/// particular resources that are bound to it.
namespace fxlab {

/// The push constants that some of these changes make a stage read.
struct DrawConstants {
    uint32_t firstPrimitive = 0;
    uint32_t layers = 1; ///< Of the render targets.
};

/// Emits a read of the member of DrawConstants at this offset, as an integer of the given type.
SpirvId loadDrawConstant(SpirvEditor& module, size_t offset, SpirvId type);

/// Counts primitive ids from DrawConstants::firstPrimitive, for a draw that is split into parts of
/// this many patches. False if the stage does not read that id.
bool offsetPrimitiveId(SpirvEditor& module, uint32_t patchesPerDraw);

/// Sends a primitive whose layer is past DrawConstants::layers to layer 0, and all to viewport 0,
/// the only one. Direct3D does that; Vulkan promises nothing. False if it writes no layer.
bool clampLayerAndViewport(SpirvEditor& module);

/// Declares the formats of storage images, by binding. An image that is passed to a function keeps
/// the format that its author declared.
void declareImageFormats(SpirvEditor& module, const std::map<uint32_t, spv::ImageFormat>& formats);

/// The bindings of a texture and of a sampler that are used together; one binding may be both.
struct SamplerUse {
    uint32_t texture = 0;
    uint32_t sampler = 0;
    bool compares = false;
    bool filters = false; ///< False for a gather.

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 sees a 0 in the code that it generates
    auto operator<=>(const SamplerUse&) const = default;
};

/// Empty if a texture or a sampler is passed to a function, since then not all uses are known.
std::set<SamplerUse> samplerUsesOf(const SpirvEditor& module);

struct ShaderComparisons {
    std::map<uint32_t, SamplerState> samplers; ///< By binding.
    std::set<uint32_t> normalized;             ///< Textures for which the reference is clamped.
};

/// Does in arithmetic what these comparison samplers would, since Vulkan compares depth formats
/// only. Point samplers that do not compare must be bound in their place. A filtered comparison
/// reads the first mip level.
void compareInShader(SpirvEditor& module, const ShaderComparisons& comparisons);

/// For devices without robustImageAccess2: a texel of a mip level that is not there reads as one
/// outside the texture does.
void checkMipLevels(SpirvEditor& module);

/// For devices without robustBufferAccess2: past the end of a buffer of words, a read gives zero
/// and a write does nothing.
void checkBufferBounds(SpirvEditor& module);

/// For devices with no typed buffers of three components: reads the one at this binding through a
/// view of single components.
void fetchTriplesByComponent(SpirvEditor& module, uint32_t binding);

/// Makes log2, exp2, pow, cosh and frac give NaN and infinity where Direct3D does. Vulkan leaves
/// that open; GPUs do it by themselves.
void keepSpecialValues(SpirvEditor& module);

/// lavapipe sizes its table of a geometry stage's strips as if each were whole, and overruns it if
/// nearly every vertex ends one. This declares two more vertices, and still emits no more than
/// before.
void makeRoomForShortStrips(SpirvEditor& module);

/// lavapipe leaves its counts uninitialised for a geometry stage with no emit in it. This gives
/// such a stage one that never runs, and then returns true: the stage reads DrawConstants.
bool addUnreachedEmit(SpirvEditor& module);

/// Keeps a driver's compiler from telling which buffer a read of the constant buffers at these
/// bindings is from. Each becomes an array of one, indexed by a zero that is worked out as the
/// shader runs. It needs the feature shaderUniformBufferArrayDynamicIndexing.
void hideBuffers(SpirvEditor& module, const std::set<uint32_t>& bindings);

} // namespace fxlab
