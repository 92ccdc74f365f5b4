#pragma once

#include "hlsl/compiler.hpp"

#include <map>
#include <set>

/// What a pipeline does with the values that its host gives it, read from the IR of all its stages.
namespace fxlab::hlsl {

enum class Usage : uint8_t {
    // Where the value ends up. A comparison or a texture lookup on the way ends the trail.
    Position,
    TessFactor,
    Color, ///< Also what a compute shader stores.
    Alpha,
    ClipDistance,
    Coordinate, ///< Of a texture lookup.
    Index,      ///< Into an array or a buffer.
    Condition,
    Discard,   ///< Through a condition.
    LoopBound, ///< Likewise.
    Emission,  ///< Likewise: it decides whether a geometry shader emits.
    // What it passes through on the way.
    Angle,
    Exponent,
    Denominator,
    // What is done to the value itself.
    Factor,
    Divisor,
    Term,
    Power,      ///< It is the exponent.
    Threshold,  ///< It is compared by size.
    Equality,   ///< It is compared with a constant, or is a condition itself.
    Weight,     ///< Of a lerp.
    RangeStart, ///< It is a in b - a, where both are uniforms.
    RangeEnd,   ///< It is b there.
    Span,       ///< That difference is a divisor.
    Unpacked,   ///< From [0, 1] to [-1, 1].
    Inverted,   ///< 1 - x.
    Count
};

/// The inputs that a value is computed from. A texel counts as its texture alone.
struct Origins {
    std::set<std::string> inputs; ///< Of the first stage, or system values: "POSITION0".
    std::set<std::string> uniforms;
    std::set<std::string> textures; ///< And buffers.
    bool projected = false;         ///< It has been divided by something made from the position.

    bool hasPosition() const { return inputs.contains("POSITION0"); }
    bool hasNormal() const { return inputs.contains("NORMAL0"); }
};

/// The uses of one scalar, or of several together.
struct ValueUses {
    uint32_t bits = 0;         ///< One for each Usage.
    Origins partners;          ///< Of what it is directly combined or compared with.
    std::set<double> compared; ///< The constants that it is compared with.

    bool has(Usage usage) const { return (bits >> static_cast<int>(usage) & 1) != 0; }
    bool isUsed() const { return bits != 0; }
    void add(const ValueUses& other);
};

/// A vector or matrix, by component. The elements of an array count as one.
struct VectorUses {
    std::vector<ValueUses> components;
    ValueUses all;
    uint32_t elementsRead = 1;  ///< From the first up to the last that is read.
    Stage stage = Stage::Pixel; ///< The first that uses it.
    bool timesColumn = false;   ///< A matrix that is used as in mul(matrix, vector).
};

struct TextureUses : VectorUses {
    Origins coordinates;
    uint32_t lookups = 0; ///< One in a loop or through shared memory counts as several.
};

struct PipelineUses {
    std::map<std::string, VectorUses> uniforms;  ///< Members are spelled "lights.color".
    std::map<std::string, TextureUses> textures; ///< And buffers.
    std::map<std::string, VectorUses> inputs;    ///< As in Origins.
    Origins position;
    Origins color;
    Origins alpha;
    Origins tessFactors;
    Origins conditions;
    /// The last stage that moves vertices by a texel, or by a sine of a vertex input.
    std::optional<Stage> displacedIn;
    bool normalizesPosition = false; ///< It puts the vertices on a sphere.
    bool onFarPlane = false;         ///< The position's z is its w.
    bool mixesChannels = false;      ///< The red that it writes depends on a texel's green.
    bool writesColor = false;
};

/// The key of a first stage's input: "TEXCOORD0", also for other spellings such as UV.
std::string inputKey(const SignatureElement& input);

/// The stages must be in pipeline order. Throws as compile() does.
PipelineUses findUses(std::span<const StageSource> stages, LoadLog& log);

/// What decides which other stages a stage can be joined to.
struct StageSignature {
    std::vector<SignatureElement> inputs; ///< As declared, without those that the pipeline makes.
    std::vector<bool> read;               ///< For each input.
    std::vector<SignatureElement> outputs;
    uint32_t inputVertices = 0; ///< Of a patch or a primitive.
    uint32_t outputVertices = 0;
};

StageSignature signatureOf(const StageSource& stage, LoadLog& log);

} // namespace fxlab::hlsl
