#include "shader/rewrite/rewrites.hpp"

#include <spirv/unified1/GLSL.std.450.h>

#include <algorithm>
#include <array>
#include <bit>

namespace fxlab {
namespace {

bool isComparison(spv::Op op) {
    return op == spv::OpImageSampleDrefImplicitLod || op == spv::OpImageSampleDrefExplicitLod ||
           op == spv::OpImageDrefGather;
}

std::optional<uint32_t> bindingLoadedBy(const SpirvEditor& module, SpirvId id) {
    const SpirvInstruction& load = module.definition(id);
    return load.op == spv::OpLoad ? module.decoration(load.operands[0], spv::DecorationBinding)
                                  : std::nullopt;
}

bool isSampling(spv::Op op) {
    return isComparison(op) || op == spv::OpImageSampleImplicitLod ||
           op == spv::OpImageSampleExplicitLod || op == spv::OpImageGather;
}

/// Of an instruction that samples. Nothing if its texture or sampler is a function's parameter.
std::optional<SamplerUse> useBy(const SpirvEditor& module, const SpirvInstruction& sample) {
    const SpirvInstruction& pair = module.definition(sample.operands[0]);
    const bool isJoined = pair.op == spv::OpSampledImage;
    const auto texture = bindingLoadedBy(module, isJoined ? pair.operands[0] : pair.result);
    const auto sampler = isJoined ? bindingLoadedBy(module, pair.operands[1]) : texture;
    if (!texture || !sampler)
        return std::nullopt;
    return SamplerUse{*texture, *sampler, isComparison(sample.op),
                      sample.op != spv::OpImageGather && sample.op != spv::OpImageDrefGather};
}

/// Writes the arithmetic that stands for one comparing instruction.
class ComparisonWriter {
public:
    ComparisonWriter(SpirvEditor& module, const SpirvInstruction& sample, const SamplerState& state,
                     bool normalized)
        : module_(module), sample_(sample), state_(state), float_(module.floatType()),
          texel_(module.type(spv::OpTypeVector, {float_, 4})), sampled_(sample.operands[0]),
          coordinate_(sample.operands[1]), reference_(sample.operands[2]),
          image_(
              module.definition(module.definition(module.definition(sampled_).type).operands[0])) {
        if (normalized)
            reference_ = module.extended(GLSLstd450NClamp, float_,
                                         {reference_, module.real(0), module.real(1)});
    }

    SpirvId write() {
        const SpirvEditor::Operands options(sample_.operands.begin() + 3, sample_.operands.end());
        if (sample_.op == spv::OpImageDrefGather)
            return module_.value(spv::OpCompositeConstruct, texel_, gather(options));
        if (state_.magnify == Filter::Linear)
            return image_.operands[1] == spv::DimCube ? filterCube() : filterFlat(options);
        const spv::Op plain = sample_.op == spv::OpImageSampleDrefImplicitLod
                                  ? spv::OpImageSampleImplicitLod
                                  : spv::OpImageSampleExplicitLod;
        return compare(component(read(plain, {sampled_, coordinate_}, options), 0));
    }

private:
    SpirvId apply(spv::Op op, SpirvId a, SpirvId b) { return module_.value(op, float_, {a, b}); }
    SpirvId call(GLSLstd450 function, const SpirvEditor::Operands& operands) {
        return module_.extended(function, float_, operands);
    }
    SpirvId choose(SpirvId condition, SpirvId yes, SpirvId no) {
        return module_.value(spv::OpSelect, float_, {condition, yes, no});
    }
    SpirvId test(spv::Op op, SpirvId a, SpirvId b) {
        return module_.value(op, module_.boolType(), {a, b});
    }

    SpirvId component(SpirvId value, uint32_t index) {
        const SpirvInstruction& type = module_.definition(module_.definition(value).type);
        return type.op == spv::OpTypeVector
                   ? module_.value(spv::OpCompositeExtract, type.operands[0], {value, index})
                   : value;
    }

    SpirvId read(spv::Op op, SpirvEditor::Operands operands, const SpirvEditor::Operands& options) {
        operands.insert(operands.end(), options.begin(), options.end());
        return module_.value(op, texel_, std::move(operands));
    }

    /// 1 if the reference passes against the texel, else 0.
    SpirvId compare(SpirvId texel) {
        if (state_.compare == Compare::Never || state_.compare == Compare::Always)
            return module_.real(state_.compare == Compare::Always ? 1 : 0);
        constexpr std::array tests = {spv::OpFOrdLessThan,      spv::OpFOrdEqual,
                                      spv::OpFOrdLessThanEqual, spv::OpFOrdGreaterThan,
                                      spv::OpFUnordNotEqual,    spv::OpFOrdGreaterThanEqual};
        return choose(test(tests[static_cast<size_t>(state_.compare) - 1], reference_, texel),
                      module_.real(1), module_.real(0));
    }

    SpirvEditor::Operands gather(const SpirvEditor::Operands& options) {
        const SpirvId texels =
            read(spv::OpImageGather, {sampled_, coordinate_, module_.number(0)}, options);
        SpirvEditor::Operands results;
        for (uint32_t i = 0; i < 4; ++i)
            results.push_back(compare(component(texels, i)));
        return results;
    }

    /// The size of the first level along one of its axes.
    SpirvId sizeAlong(uint32_t axis, uint32_t axes) {
        module_.require(spv::CapabilityImageQuery);
        const uint32_t count = axes + image_.operands[3];
        const SpirvId uint = module_.uintType();
        const SpirvId sizes = module_.value(
            spv::OpImageQuerySizeLod,
            count == 1 ? uint : module_.type(spv::OpTypeVector, {uint, count}),
            {module_.value(spv::OpImage, image_.result, {sampled_}), module_.number(0)});
        return module_.value(spv::OpConvertUToF, float_, {component(sizes, axis)});
    }

    /// In texels, counted from the centre of the first.
    SpirvId texelPosition(SpirvId coordinate, SpirvId size) {
        return apply(spv::OpFSub, apply(spv::OpFMul, coordinate, size), module_.real(0.5F));
    }

    /// Compares the texels on both sides of the coordinate, from `axis` on, and blends the results.
    SpirvId blendAlong(uint32_t axis, SpirvId coordinate, const SpirvEditor::Operands& options) {
        const uint32_t axes = image_.operands[1] == spv::Dim1D ? 1 : 2;
        if (axis == axes)
            return compare(
                component(read(spv::OpImageSampleExplicitLod, {sampled_, coordinate}, options), 0));
        const SpirvId size = sizeAlong(axis, axes);
        const SpirvId position = texelPosition(component(coordinate, axis), size);
        const SpirvId first = call(GLSLstd450Floor, {position});
        const SpirvId type = module_.definition(coordinate).type;
        const auto side = [&](float step) {
            const SpirvId centre =
                apply(spv::OpFDiv, apply(spv::OpFAdd, first, module_.real(step)), size);
            return blendAlong(axis + 1,
                              type == float_ ? centre
                                             : module_.value(spv::OpCompositeInsert, type,
                                                             {centre, coordinate, axis}),
                              options);
        };
        return call(GLSLstd450FMix, {side(0.5F), side(1.5F), apply(spv::OpFSub, position, first)});
    }

    SpirvId filterFlat(const SpirvEditor::Operands& options) {
        SpirvEditor::Operands firstLevel = {spv::ImageOperandsLodMask, module_.real(0)};
        if (const uint32_t mask = options.empty() ? 0 : options[0];
            mask & spv::ImageOperandsConstOffsetMask) {
            // Each lower bit brings one operand, and that of the gradients two.
            const int before = std::popcount(mask & (spv::ImageOperandsConstOffsetMask - 1U)) +
                               ((mask & spv::ImageOperandsGradMask) != 0);
            firstLevel[0] |= spv::ImageOperandsConstOffsetMask;
            firstLevel.push_back(options[1 + before]);
        }
        return blendAlong(0, coordinate_, firstLevel);
    }

    /// A gather finds the four texels, also across an edge; the weights come from the place on the
    /// face, by Vulkan's table "Cube map face and coordinate selection".
    SpirvId filterCube() {
        const SpirvId x = component(coordinate_, 0);
        const SpirvId y = component(coordinate_, 1);
        const SpirvId z = component(coordinate_, 2);
        const auto magnitude = [&](SpirvId value) { return call(GLSLstd450FAbs, {value}); };
        const SpirvId major = call(
            GLSLstd450FMax, {call(GLSLstd450FMax, {magnitude(x), magnitude(y)}), magnitude(z)});
        const SpirvId onZ = test(spv::OpFOrdEqual, magnitude(z), major);
        const SpirvId onY = test(spv::OpFOrdEqual, magnitude(y), major);
        const SpirvId minusOne = module_.real(-1);
        const SpirvId down = apply(spv::OpFDiv, apply(spv::OpFMul, y, minusOne), major);
        const SpirvId across =
            choose(onZ, apply(spv::OpFDiv, x, z),
                   choose(onY, apply(spv::OpFDiv, x, major),
                          apply(spv::OpFDiv, apply(spv::OpFMul, z, minusOne), x)));
        const SpirvId size = sizeAlong(0, 2);
        const auto weight = [&](SpirvId place) {
            const SpirvId half = module_.real(0.5F);
            return call(
                GLSLstd450Fract,
                {texelPosition(apply(spv::OpFAdd, apply(spv::OpFMul, place, half), half), size)});
        };
        const SpirvId s = weight(across);
        const SpirvId t = weight(choose(onZ, down, choose(onY, apply(spv::OpFDiv, z, y), down)));
        const SpirvEditor::Operands results = gather({});
        return call(GLSLstd450FMix, {call(GLSLstd450FMix, {results[3], results[2], s}),
                                     call(GLSLstd450FMix, {results[0], results[1], s}), t});
    }

    SpirvEditor& module_;
    const SpirvInstruction& sample_;
    const SamplerState& state_;
    SpirvId float_;
    SpirvId texel_;
    SpirvId sampled_;
    SpirvId coordinate_;
    SpirvId reference_;
    const SpirvInstruction& image_; ///< Its type.
};

} // namespace

std::set<SamplerUse> samplerUsesOf(const SpirvEditor& module) {
    std::set<SamplerUse> uses;
    for (const SpirvInstruction& instruction : module.code()) {
        if (!isSampling(instruction.op))
            continue;
        const auto use = useBy(module, instruction);
        if (!use)
            return {};
        uses.insert(*use);
    }
    return uses;
}

void compareInShader(SpirvEditor& module, const ShaderComparisons& comparisons) {
    module.rewrite([&](const SpirvInstruction& sample) {
        const auto use = isComparison(sample.op) ? useBy(module, sample) : std::nullopt;
        if (!use || !comparisons.samplers.contains(use->sampler))
            return false;
        ComparisonWriter writer(module, sample, comparisons.samplers.at(use->sampler),
                                comparisons.normalized.contains(use->texture));
        module.value(spv::OpCopyObject, sample.type, {writer.write()}, sample.result);
        return true;
    });
}

} // namespace fxlab
