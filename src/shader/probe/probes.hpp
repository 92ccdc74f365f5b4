#pragma once

#include "base/math.hpp"
#include "shader/program.hpp"

#include <string_view>

/// Copies of a program that report what happens in it. They are made from its SPIR-V, so they work
/// for every language. A stage that writes a report has one more resource, a buffer.
namespace fxlab {

/// The name of that resource, which no shader could declare.
constexpr std::string_view probeBufferName = "(probe)";

/// What a probe writes: a header, and then records.
struct ProbeHeader {
    // The host fills these.
    uint32_t capacity = 0;    ///< Records that fit, besides a last one that takes all the overflow.
    uint32_t firstVertex = 0; ///< The lowest vertex index of the draw.
    uint32_t vertexSpan = 0;  ///< From that to past the highest.
    // The probe counts these, also past the capacity.
    uint32_t records = 0;
    uint32_t primitives = 0; ///< That the geometry stage emitted.
    uint32_t runs = 0;       ///< Of the geometry stage.
    uint32_t silentRuns = 0;
};

/// After a vertex shader, the record of a vertex is at instance * vertexSpan + index - firstVertex,
/// and has only a position. After later stages, records come in any order.
struct ClipVertex {
    Vec4 position{0};
    uint32_t previous = 0; ///< The record of the vertex before it in its strip.
    uint32_t ordinal = 0;  ///< Within its strip.
};

struct FragmentRecord {
    uint32_t instance = 0;
    uint32_t primitive = 0;
    uint32_t geometryInstance = 0;
    uint32_t emittedVertex = 0;
    float depth = 0;
    uint32_t front = 0;
    uint32_t coverage = 0;
    uint32_t survived = 0;           ///< It was not discarded; only then has it a colour.
    std::array<uint32_t, 4> color{}; ///< The bits of the output's own type.
};

/// What the stages before the rasteriser give to it, and how often each ran.
struct GeometryShape {
    std::optional<Primitive> output; ///< None if it is the topology's.
    uint32_t geometryInstances = 1;
    bool clipsByDistance = false;
};

GeometryShape geometryShapeOf(const Program& program);

Program withoutPixelStage(const Program& program);

/// Records ClipVertex, and draws nothing. After a domain shader, it adds a geometry stage.
/// The domain stage has a word for each patch, which becomes 1 if that is tessellated.
Program recordingGeometry(const Program& program);

/// Records FragmentRecord, with the colour of one output. Without `primitiveIds`, which needs the
/// device to have a geometry stage, only a tessellated draw's primitives are told apart.
Program recordingFragments(const Program& program, uint32_t output, bool primitiveIds);

/// For each pixel shader output, the channels that reach a target. Red is bit 0.
using ChannelMasks = std::array<uint8_t, maxColorTargets>;

enum class FragmentFilter : uint8_t {
    Nan,     ///< Some channel is NaN.
    Lit,     ///< Some red, green or blue would not round to 0 in eight bits.
    Visible, ///< The same for the alpha of the first output, whatever its mask.
};

/// Discards all other fragments, so that an occlusion query counts these.
Program keepingFragments(const Program& program, FragmentFilter filter, const ChannelMasks& masks);

/// Does what the program does, and sets the first word of the buffer to 1 when a pixel shader gives
/// NaN or a compute shader stores it to a texture. Empty if it can do neither. A shader that stores
/// loses the early depth test, unless `testEarly` forces it.
std::optional<Program> watchingForNan(const Program& program, const ChannelMasks& masks,
                                      bool testEarly);

/// Whether a pixel shader can keep its fragments from covering their samples.
bool dropsFragments(const CompiledStage& pixel);

} // namespace fxlab
