#include "frame/resources.hpp"

#include "base/hash.hpp"
#include "base/limits.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab {

Scalar scalarOf(Format format) {
    const FormatClass kind = infoOf(format).kind;
    return kind == FormatClass::Uint  ? Scalar::Uint
           : kind == FormatClass::Int ? Scalar::Int
                                      : Scalar::Float;
}

Image ImageDesc::shapeAt(Extent output) const {
    Image shape = image;
    if (scale > 0) {
        const auto scaled = [&](uint32_t side) {
            const double exact = std::max(std::round(side * static_cast<double>(scale)), 1.0);
            if (exact > limits::imageSide)
                fail(location, "'{}' would be {} pixels across; the limit is {}", name, exact,
                     limits::imageSide);
            return static_cast<uint32_t>(exact);
        };
        shape.width = scaled(output.width);
        shape.height = scaled(output.height);
    }
    if (mips)
        shape.levels = fullMipCount(shape.width, shape.height);
    if (shape.levelSize(0) * samples > limits::imageBytes)
        fail(location, "'{}' would take {} MiB; the limit is {} MiB", name,
             shape.levelSize(0) * samples >> 20, limits::imageBytes >> 20);
    return shape;
}

uint64_t PipelineDesc::hash() const {
    uint64_t sum = hashValues(program->hash, topology, samples, depthFormat.value_or(Format::R8));
    if (const CompiledStage* hull = program->find(Stage::Hull))
        sum = hashValues(sum, hull->inputControlPoints);
    for (const VertexAttribute& a : attributes)
        sum = hashValues(sum, a.location, a.scalar, a.components, a.stride, a.perInstance);
    for (size_t i = 0; i < colorFormats.size(); ++i) {
        const TargetBlend& b = blend.targets[i];
        sum = hashValues(sum, colorFormats[i].first, colorFormats[i].second, b.enable, b.source,
                         b.destination, b.op, b.sourceAlpha, b.destinationAlpha, b.opAlpha,
                         b.writeMask);
    }
    sum = hashBytes(std::as_bytes(std::span(blend.constant)), sum);
    sum = hashValues(sum, blend.alphaToCoverage, blend.sampleMask, depth.test, depth.write,
                     depth.compare);
    sum = hashValues(sum, stencil.enable, stencil.readMask, stencil.writeMask, stencil.reference);
    for (const StencilFace& face : {stencil.front, stencil.back})
        sum = hashValues(sum, face.fail, face.depthFail, face.pass, face.compare);
    return hashValues(sum, raster.fill, raster.cull, raster.frontCounterClockwise, raster.depthClip,
                      raster.depthBias, raster.slopeBias, raster.biasClamp);
}

} // namespace fxlab
