#pragma once

#include "base/diagnostic.hpp"
#include "hlsl/states.hpp"

#include <optional>
#include <variant>

/// What a compiled shader needs from its host, as plain data, whatever language it came from.
namespace fxlab {

enum class Stage : uint8_t { Vertex, Hull, Domain, Geometry, Pixel, Compute };
constexpr size_t stageCount = 6;

/// "vertex", "hull", ...
constexpr const char* stageName(Stage stage) {
    constexpr std::array names = {"vertex", "hull", "domain", "geometry", "pixel", "compute"};
    return names[static_cast<size_t>(stage)];
}

/// "vs", "hs", ...
constexpr const char* stageCode(Stage stage) {
    constexpr std::array codes = {"vs", "hs", "ds", "gs", "ps", "cs"};
    return codes[static_cast<size_t>(stage)];
}

/// In a buffer, a double takes 8 bytes and the others 4.
enum class Scalar : uint8_t { Bool, Int, Uint, Float, Double };

/// `< string UIName = "Height"; float UIMax = 4; >`
struct Annotation {
    std::string name;
    std::variant<std::string, std::vector<double>> value;
};

/// A member of a constant buffer, or of a struct within one.
struct Variable {
    std::string name;
    std::string typeName; ///< As HLSL spells it: "float4x4", "Light[3]".
    std::string semantic;
    Scalar scalar = Scalar::Float;
    uint32_t rows = 1; ///< A vector has one row.
    uint32_t columns = 1;
    bool isMatrix = false;
    bool rowMajor = false;      ///< Whether a row, or else a column, lies in one register.
    uint32_t matrixStride = 16; ///< Bytes between those rows or columns.
    uint32_t offset = 0;        ///< Bytes from the start of the buffer, or of the enclosing struct.
    uint32_t size = 0;          ///< Bytes, without padding after the last value.
    uint32_t elements = 0;      ///< 0 if it is no array. Several dimensions are flattened.
    uint32_t stride = 0;        ///< Bytes between elements.
    std::vector<Variable> members; ///< Of a struct.
    bool used = true;              ///< Whether the entry point can reach it.
    bool hasInitializer = false;
    std::vector<Annotation> annotations;
    Location location;
};

struct ConstantBuffer {
    std::string name;     ///< "$Globals" for loose variables, "$Params" for uniform parameters.
    uint32_t slot = 0;    ///< The b register.
    uint32_t binding = 0; ///< In descriptor set 0.
    uint32_t size = 0;    ///< A multiple of 16 that covers all that the shader may read.
    std::vector<Variable> variables;
    std::vector<std::byte> defaults; ///< `size` bytes: the initialisers, and zero elsewhere.
};

enum class ResourceKind : uint8_t {
    Texture,        ///< A sampled image.
    StorageTexture, ///< RWTexture*.
    Sampler,
    CombinedSampler,    ///< sampler2D and its kin: a texture and its sampler in one binding.
    TypedBuffer,        ///< Buffer<T>: a uniform texel buffer.
    StorageTypedBuffer, ///< RWBuffer<T>: a storage texel buffer.
    Buffer,             ///< StructuredBuffer or ByteAddressBuffer: a read-only storage buffer.
    StorageBuffer,      ///< Their RW, Append and Consume kin.
};

enum class Dimension : uint8_t { Texture1D, Texture2D, Texture3D, Cube };

/// One number in an element of a structured buffer.
struct BufferColumn {
    std::string name; ///< Such as "position.x".
    Scalar scalar = Scalar::Float;
    uint32_t offset = 0; ///< In bytes.
};

/// A texture, sampler or buffer. An array of them is listed by element, as "maps[2]".
struct Resource {
    std::string name;
    std::string typeName; ///< As HLSL spells it: "Texture2D<float4>".
    std::string semantic;
    ResourceKind kind = ResourceKind::Texture;
    uint32_t slot = 0;    ///< The t, s or u register.
    uint32_t binding = 0; ///< In descriptor set 0; each binding holds one descriptor.
    Dimension dimension = Dimension::Texture2D;
    bool arrayed = false;
    bool multisampled = false;
    bool comparison = false;                  ///< A sampler that compares, or its texture.
    Scalar scalar = Scalar::Float;            ///< Of a texel.
    uint32_t components = 4;                  ///< Of a texel.
    uint32_t stride = 0;                      ///< Bytes in an element of a structured buffer.
    std::optional<uint32_t> counterBinding;   ///< A storage buffer of one uint: the hidden counter.
    std::optional<SamplerState> samplerState; ///< From a state block.
    std::string texture; ///< The variable named by `Texture = <name>` in a state block.
    std::vector<Annotation> annotations;
    Location location;
    std::vector<BufferColumn> columns; ///< Of a structured buffer.
};

/// One vector of a stage's inputs or outputs. Matrices and arrays take one each for a row or
/// element.
struct SignatureElement {
    std::string semantic; ///< In upper case, without its index.
    uint32_t index = 0;
    Scalar scalar = Scalar::Float;
    uint32_t components = 4;
    std::optional<uint32_t> location; ///< None for a built-in, or if linking left it out.
    bool perPatch = false;
    Location declaredAt;
};

/// What a stage takes in or gives out.
enum class Primitive : uint8_t { Point, Line, Triangle, LineAdjacency, TriangleAdjacency };

/// For each of a patch's four control points, the corner of a quad that it is. The corners count
/// (u0, v0), (u1, v0), (u0, v1), (u1, v1) from 0.
using QuadOrder = std::array<uint8_t, 4>;

struct TraceLayout;

/// One stage, ready for optimize() and then for Vulkan. Its SPIR-V entry point is "main".
struct CompiledStage {
    Stage stage = Stage::Vertex;
    std::string entry; ///< The function's name in the source.
    Location location; ///< Of that function.
    std::vector<uint32_t> spirv;
    std::vector<ConstantBuffer> constantBuffers; ///< Those that the entry point can reach.
    std::vector<Resource> resources;             ///< Likewise.
    std::vector<SignatureElement> inputs;
    std::vector<SignatureElement> outputs;
    uint32_t inputControlPoints = 0;                ///< Hull.
    Primitive inputPrimitive = Primitive::Triangle; ///< Geometry.
    std::array<uint32_t, 3> threads = {1, 1, 1};    ///< Compute.
    bool discards = false;                          ///< Pixel: it can reach clip or discard.
    QuadOrder quadOrder = {0, 1, 2,
                           3}; ///< Domain: how to give it a quad so that it is not twisted.
    bool prints = false;       ///< It calls printf, which does nothing without a DebugProbe.
    // With a DebugProbe:
    std::shared_ptr<const TraceLayout> trace; ///< If it writes to a trace buffer.
    bool reachesWatch = false;                ///< It has the watched line.
    bool paintsWatch = false; ///< Pixel: its colour is the watch, its own or the stage before's.
};

} // namespace fxlab
