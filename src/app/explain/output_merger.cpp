#include "app/explain/output_merger.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace fxlab {
namespace {

template <class T>
bool passes(Compare compare, T incoming, T stored) {
    // The enumerators are bits for less, equal and greater.
    static_assert(static_cast<int>(Compare::NotEqual) == 0b101);
    const int relation = incoming < stored ? 0b001 : incoming == stored ? 0b010 : 0b100;
    return (static_cast<int>(compare) & relation) != 0;
}

int stencilAfter(StencilOp op, int stored, int reference) {
    switch (op) {
    case StencilOp::Keep: break;
    case StencilOp::Zero: return 0;
    case StencilOp::Replace: return reference;
    case StencilOp::IncrSat: return std::min(stored + 1, UINT8_MAX);
    case StencilOp::DecrSat: return std::max(stored - 1, 0);
    case StencilOp::Invert: return ~stored;
    case StencilOp::Incr: return stored + 1;
    case StencilOp::Decr: return stored - 1;
    }
    return stored;
}

float asStored(float depth, std::optional<Format> format) {
    const float clamped = std::clamp(depth, 0.0F, 1.0F);
    return format == Format::Depth16 ? std::round(clamped * UINT16_MAX) / UINT16_MAX : clamped;
}

} // namespace

float DepthStencilPixel::depthUnder(const FragmentRecord& fragment) const {
    return samples_[std::countr_zero(fragment.coverage) % samples_.size()].depth;
}

std::optional<Cause> DepthStencilPixel::merge(const FragmentRecord& fragment,
                                              const PipelineDesc& pipeline) {
    const StencilState& stencil = pipeline.stencil;
    const StencilFace& face = fragment.front != 0 ? stencil.front : stencil.back;
    const bool testsDepth = pipeline.depth.test && pipeline.depthFormat;
    const float depth = asStored(fragment.depth, pipeline.depthFormat);
    const uint32_t coverage = pipeline.samples > 1 ? fragment.coverage : 1;
    bool anyPastStencil = false;
    bool anyWritten = false;
    for (size_t i = 0; i < samples_.size(); ++i) {
        if ((coverage >> i & 1) == 0)
            continue;
        Sample& sample = samples_[i];
        const bool pastStencil =
            !stencil.enable || passes(face.compare, stencil.reference & stencil.readMask,
                                      sample.stencil & stencil.readMask);
        const bool written =
            pastStencil && (!testsDepth || passes(pipeline.depth.compare, depth, sample.depth));
        if (stencil.enable) {
            const StencilOp op = written ? face.pass : pastStencil ? face.depthFail : face.fail;
            const int result = stencilAfter(op, sample.stencil, stencil.reference);
            sample.stencil = static_cast<uint8_t>((result & stencil.writeMask) |
                                                  (sample.stencil & ~stencil.writeMask));
        }
        if (written && testsDepth && pipeline.depth.write)
            sample.depth = depth;
        anyPastStencil |= pastStencil;
        anyWritten |= written;
    }
    if (anyWritten)
        return std::nullopt;
    return anyPastStencil ? Cause::Depth : Cause::Stencil;
}

} // namespace fxlab
