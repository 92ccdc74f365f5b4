#include "gpu/device_code.hpp"

#include "base/hash.hpp"
#include "shader/rewrite/rewrites.hpp"

#include <algorithm>

namespace fxlab::gpu {
namespace {

spv::ImageFormat imageFormatOf(Format format) {
    switch (format) {
    case Format::R8: return spv::ImageFormatR8;
    case Format::Rg8: return spv::ImageFormatRg8;
    case Format::Rgba8: return spv::ImageFormatRgba8;
    case Format::R16: return spv::ImageFormatR16;
    case Format::Rg16: return spv::ImageFormatRg16;
    case Format::Rgba16: return spv::ImageFormatRgba16;
    case Format::Rgb10A2: return spv::ImageFormatRgb10A2;
    case Format::R16F: return spv::ImageFormatR16f;
    case Format::Rg16F: return spv::ImageFormatRg16f;
    case Format::Rgba16F: return spv::ImageFormatRgba16f;
    case Format::R32F: return spv::ImageFormatR32f;
    case Format::Rg32F: return spv::ImageFormatRg32f;
    case Format::Rgba32F: return spv::ImageFormatRgba32f;
    case Format::Rg11B10F: return spv::ImageFormatR11fG11fB10f;
    case Format::R32Uint: return spv::ImageFormatR32ui;
    case Format::Rg32Uint: return spv::ImageFormatRg32ui;
    case Format::Rgba32Uint: return spv::ImageFormatRgba32ui;
    case Format::R32Int: return spv::ImageFormatR32i;
    case Format::Rg32Int: return spv::ImageFormatRg32i;
    case Format::Rgba32Int: return spv::ImageFormatRgba32i;
    default: return spv::ImageFormatUnknown; // No device stores to the others.
    }
}

bool isColorFormat(Format format) {
    return infoOf(format).kind != FormatClass::Depth;
}

/// Direct3D flushes denormals, and keeps NaN, infinity and the sign of zero. A Vulkan driver need
/// do neither unless it is asked.
void askForFloatRules(const Context& context, SpirvEditor& module) {
    const auto ask = [&](spv::Capability capability, spv::ExecutionMode mode) {
        module.requireExtension("SPV_KHR_float_controls");
        module.require(capability);
        module.addExecutionMode(mode, {32});
    };
    if (context.floatControls.shaderSignedZeroInfNanPreserveFloat32)
        ask(spv::CapabilitySignedZeroInfNanPreserve, spv::ExecutionModeSignedZeroInfNanPreserve);
    if (context.floatControls.shaderDenormFlushToZeroFloat32 &&
        !module.executionMode(spv::ExecutionModeDenormPreserve))
        ask(spv::CapabilityDenormFlushToZero, spv::ExecutionModeDenormFlushToZero);
}

/// The comparison samplers of a stage that meet a texture of a colour format.
ShaderComparisons comparisonsToEmulate(const SpirvEditor& module, const BoundFormats& bound) {
    ShaderComparisons comparisons;
    for (const SamplerUse& use : samplerUsesOf(module)) {
        const auto format = bound.compared.find(use.texture);
        const auto sampler = bound.comparisonSamplers.find(use.sampler);
        if (!use.compares || format == bound.compared.end() ||
            sampler == bound.comparisonSamplers.end())
            continue;
        if (isColorFormat(format->second))
            comparisons.samplers.insert(*sampler);
        if (infoOf(format->second).kind == FormatClass::Unorm || format->second == Format::Depth16)
            comparisons.normalized.insert(use.texture);
    }
    return comparisons;
}

/// lavapipe 22.3 notes which constants a stage's branches depend on, in a table that it overruns
/// from the fourth constant buffer on. So it is kept from seeing what is read from those.
void hideLaterBuffers(const CompiledStage& stage, SpirvEditor& module) {
    constexpr int safeBuffers = 3;
    if (stage.constantBuffers.size() <= safeBuffers)
        return;
    std::set<uint32_t> bindings;
    for (const ConstantBuffer& buffer : stage.constantBuffers)
        bindings.insert(buffer.binding);
    bindings.erase(bindings.begin(), std::next(bindings.begin(), safeBuffers));
    hideBuffers(module, bindings);
}

/// lavapipe numbers the domain points of a draw with 16 bits, and takes memory at once for all
/// that a geometry stage might emit. The factors are not known until the draw runs, so this is how
/// many patches are safe at the highest.
uint32_t patchesThatLavapipeTakes(const Program& program) {
    constexpr uint32_t highestFactor = 64;
    constexpr uint32_t pointsInPatch = (highestFactor + 1) * (highestFactor + 1);
    constexpr uint32_t trianglesInPatch = 2 * highestFactor * highestFactor;
    constexpr uint32_t mostEmitted = 1 << 22;
    constexpr uint32_t patches = UINT16_MAX / pointsInPatch;
    const CompiledStage* geometry = program.find(Stage::Geometry);
    if (!geometry)
        return patches;
    const SpirvEditor module(geometry->spirv);
    uint32_t emitted = trianglesInPatch;
    for (const auto mode : {spv::ExecutionModeOutputVertices, spv::ExecutionModeInvocations})
        if (const auto count = module.executionMode(mode))
            emitted *= std::max(count->front(), 1U);
    return std::clamp(mostEmitted / emitted, 1U, patches);
}

} // namespace

VkShaderStageFlagBits flagOf(Stage stage) {
    static_assert(VK_SHADER_STAGE_COMPUTE_BIT == 1 << static_cast<int>(Stage::Compute));
    return static_cast<VkShaderStageFlagBits>(1 << static_cast<int>(stage));
}

BoundFormats::BoundFormats(const Resources& resources, const DrawSetup& setup) {
    const auto isCompared = [&](uint32_t binding) {
        for (const CompiledStage& stage : resources.pipelines[setup.pipeline].program->stages)
            for (const Resource& resource : stage.resources)
                if (resource.binding == binding)
                    return resource.comparison;
        return false;
    };
    bool comparesColors = false;
    for (const Binding& binding : setup.bindings) {
        if (binding.hasSampler() && resources.samplers[binding.sampler].comparison)
            comparisonSamplers[binding.binding] = resources.samplers[binding.sampler].state;
        if (!binding.hasImage())
            continue;
        const Format format = resources.images[binding.image].image.format;
        if (binding.writes()) {
            storage[binding.binding] = format;
        } else if (isCompared(binding.binding)) {
            compared[binding.binding] = format;
            comparesColors |= isColorFormat(format);
        }
    }
    if (!comparesColors) {
        compared.clear();
        comparisonSamplers.clear();
    }
}

uint64_t BoundFormats::hash() const {
    uint64_t sum = 0;
    for (const auto* formats : {&storage, &compared})
        for (const auto& [binding, format] : *formats)
            sum = hashValues(sum, binding, format);
    for (const auto& [binding, state] : comparisonSamplers)
        sum = hashValues(sum, binding, state.compare, state.magnify);
    return sum;
}

DeviceCode codeForDevice(const Context& context, const Program& program,
                         const BoundFormats& bound) {
    DeviceCode code;
    const CompiledStage* hull = program.find(Stage::Hull);
    if (hull && context.info.isLavapipe()) {
        code.patchesPerDraw = patchesThatLavapipeTakes(program);
        code.verticesPerPatch = hull->inputControlPoints;
    }
    std::map<uint32_t, spv::ImageFormat> formats;
    for (const auto& [binding, format] : bound.storage)
        formats[binding] = imageFormatOf(format);

    for (const CompiledStage& stage : program.stages) {
        SpirvEditor module(stage.spirv);
        askForFloatRules(context, module);
        declareImageFormats(module, formats);
        if (!bound.compared.empty()) {
            const ShaderComparisons comparisons = comparisonsToEmulate(module, bound);
            compareInShader(module, comparisons);
            for (const auto& [binding, state] : comparisons.samplers)
                code.pointSamplers.insert(binding);
        }
        for (const Resource& resource : stage.resources)
            if (resource.kind == ResourceKind::TypedBuffer &&
                isViewedByComponent(context, {resource.scalar, resource.components}))
                fetchTriplesByComponent(module, resource.binding);
        if (clampLayerAndViewport(module))
            code.drawConstantStages |= flagOf(stage.stage);
        if (code.patchesPerDraw != 0 &&
            (stage.stage == Stage::Hull || stage.stage == Stage::Domain) &&
            offsetPrimitiveId(module, code.patchesPerDraw))
            code.drawConstantStages |= flagOf(stage.stage);
        if (!context.features.robustness.robustImageAccess2)
            checkMipLevels(module);
        if (!context.features.robustness.robustBufferAccess2)
            checkBufferBounds(module);
        if (context.info.isSwiftShader())
            keepSpecialValues(module);
        if (context.info.isLavapipe())
            hideLaterBuffers(stage, module);
        if (context.info.isLavapipe() && stage.stage == Stage::Geometry) {
            if (addUnreachedEmit(module))
                code.drawConstantStages |= flagOf(stage.stage);
            else
                makeRoomForShortStrips(module);
        }
        code.stages.push_back(module.words());
    }
    return code;
}

} // namespace fxlab::gpu
