#pragma once

#include "scene/scene.hpp"

/// What a scene needs on a device, as plain data. Ids are indices into the lists of Resources.
namespace fxlab {

using ImageId = uint32_t;
using BufferId = uint32_t;
using SamplerId = uint32_t;
using PipelineId = uint32_t;
using SetupId = uint32_t;

/// The type that a shader reads and writes a format as.
Scalar scalarOf(Format format);

enum class ImageRole : uint8_t {
    Fixed,      ///< From a file, or a stand-in.
    Procedural, ///< A texture that a material draws, or the shadow maps.
    Target,     ///< Drawn anew in each frame, unless it has `keep`.
    Previous,   ///< A target as it was in the last frame.
};

struct ImageDesc {
    std::string name;
    Location location;
    Image image; ///< With no data, it is something to draw to, and starts as `clear`.
    Dimension dimension = Dimension::Texture2D;
    ImageRole role = ImageRole::Fixed;
    float scale = 0;   ///< If above 0, the size is the output's times this.
    bool mips = false; ///< Of something to draw to: generated after each pass that writes it.
    uint32_t samples = 1;
    Vec4 clear{0};
    bool storage = false;             ///< Shaders write it as an RWTexture.
    bool keep = false;                ///< It carries its contents from frame to frame.
    std::optional<ImageId> pingPong;  ///< The two trade places on odd frames.
    std::optional<ImageId> resolveTo; ///< Receives the samples of this one after each pass.

    bool isDepth() const { return infoOf(image.format).kind == FormatClass::Depth; }
    /// `image`, with the size and levels that it has for this size of output.
    Image shapeAt(Extent output) const;
};

struct BufferDesc {
    std::string name;
    Location location;
    Blob contents;     ///< What it starts with; the rest is zero.
    uint64_t size = 0; ///< A multiple of 4.
    bool written = false;
    bool keep = true; ///< Otherwise it starts again each frame.
    /// Draws only raise flags in it or append records, in any order, so they need no barrier.
    bool unordered = false;
};

struct SamplerDesc {
    SamplerState state;
    bool comparison = false;

    bool operator==(const SamplerDesc&) const = default;
};

/// Each attribute has a vertex buffer of its own, in the same order.
struct VertexAttribute {
    uint32_t location = 0;
    Scalar scalar = Scalar::Float;
    uint32_t components = 4;
    uint32_t stride = 0; ///< 0 gives every vertex the same value.
    bool perInstance = false;
};

struct PipelineDesc {
    std::string name;
    Location location;
    std::shared_ptr<const Program> program;
    std::vector<VertexAttribute> attributes;
    Topology topology = Topology::Triangles;
    BlendState blend;
    DepthState depth;
    StencilState stencil;
    RasterState raster;
    std::vector<std::pair<Format, bool>> colorFormats; ///< And whether each is sRGB.
    std::optional<Format> depthFormat;
    uint32_t samples = 1;

    /// Of all but the name and location.
    uint64_t hash() const;
};

/// A range of layers, seen as one kind of texture.
struct ImageView {
    Dimension dimension = Dimension::Texture2D;
    bool arrayed = false;
    uint32_t firstLayer = 0;
    uint32_t layers = 1;

    bool operator==(const ImageView&) const = default;
};

/// One to four numbers of 32 bits, tightly packed.
struct Words32 {
    Scalar scalar = Scalar::Uint;
    uint32_t components = 1;

    uint32_t bytes() const { return 4 * components; }
};

/// What one descriptor holds. Its kind says which of the members count.
struct Binding {
    static constexpr uint32_t offsetAlignment = 256; ///< The most that a device may ask for.

    uint32_t binding = 0;
    ResourceKind kind = ResourceKind::Texture;
    ImageId image = 0;
    ImageView view;
    SamplerId sampler = 0;
    BufferId buffer = 0;
    Words32 texel;       ///< Of a typed buffer.
    uint32_t offset = 0; ///< Into an untyped buffer, in bytes.

    bool hasImage() const {
        return kind == ResourceKind::Texture || kind == ResourceKind::StorageTexture ||
               kind == ResourceKind::CombinedSampler;
    }
    bool hasSampler() const {
        return kind == ResourceKind::Sampler || kind == ResourceKind::CombinedSampler;
    }
    bool hasBuffer() const { return !hasImage() && !hasSampler(); }
    bool writes() const {
        return kind == ResourceKind::StorageTexture || kind == ResourceKind::StorageBuffer ||
               kind == ResourceKind::StorageTypedBuffer;
    }
};

struct BufferRange {
    BufferId buffer = 0;
    uint64_t offset = 0;

    bool operator==(const BufferRange&) const = default;
};

/// All of a draw or dispatch that is the same in every frame.
struct DrawSetup {
    PipelineId pipeline = 0;
    std::vector<Binding> bindings;
    std::vector<BufferRange> vertexBuffers;
    std::optional<BufferRange> indexBuffer;
};

struct Resources {
    std::vector<ImageDesc> images;
    std::vector<BufferDesc> buffers;
    std::vector<SamplerDesc> samplers;
    std::vector<PipelineDesc> pipelines;
    std::vector<DrawSetup> setups;
};

} // namespace fxlab
