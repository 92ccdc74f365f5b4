#pragma once

#include "asset/image.hpp"
#include "base/load_log.hpp"
#include "hlsl/states.hpp"

#include <optional>

namespace fxlab {

/// One attribute of all the vertices, as tightly packed floats in Model::geometry.
/// Shapes and imported models have POSITION (3), NORMAL (3), TEXCOORD (2), TANGENT (4) and
/// BINORMAL (3), and COLOR (4) and TEXCOORD1 (2) where the source has them. As in Direct3D, v runs
/// down the texture; TANGENT follows u, and BINORMAL = cross(NORMAL, TANGENT) * TANGENT.w follows
/// v.
struct VertexStream {
    std::string semantic; ///< In upper case, without its index.
    uint32_t index = 0;
    uint32_t components = 3;
    uint64_t offset = 0; ///< In bytes; a multiple of 16.
};

/// Nearby triangles of one part, culled and ordered as one.
struct Cluster {
    uint32_t firstIndex = 0;
    uint32_t indexCount = 0;
    Bounds bounds;
    /// All face away from an eye where dot(c - eye, coneAxis) >= coneCutoff * |c - eye| + r, with
    /// c and r the centre and radius of `bounds`. A cutoff of 1 says that this is never so.
    Vec3 coneAxis{0};
    float coneCutoff = 1;
};

enum class PartKind : uint8_t { Points, Lines, Triangles };

/// What is drawn with one material. Its clusters lie one after another and cover its indices.
struct Part {
    PartKind kind = PartKind::Triangles;
    uint32_t material = 0;
    uint32_t firstIndex = 0;
    uint32_t indexCount = 0;
    uint32_t firstCluster = 0;
    uint32_t clusterCount = 0; ///< At least 1.
    Bounds bounds;
};

enum class MapKind : uint8_t { Diffuse, Normal, Specular, MetallicRoughness, Emissive, Occlusion };
constexpr size_t mapKindCount = 6;

struct MaterialMap {
    uint32_t image = 0; ///< Into Model::images.
    uint32_t uvSet = 0; ///< 0 or 1.
    /// The map is read at (dot(uvRowU, (u, v, 1)), dot(uvRowV, (u, v, 1))).
    Vec3 uvRowU{1, 0, 0};
    Vec3 uvRowV{0, 1, 0};
    SamplerState sampler{.address = {Address::Wrap, Address::Wrap, Address::Wrap}};
};

enum class AlphaMode : uint8_t { Opaque, Cutout, Blend };

/// A model's own material, in glTF's terms. Colours are linear and multiply their maps. Opacity is
/// in the diffuse alpha, whichever file it came from; normal maps have green pointing up.
struct ModelMaterial {
    std::string name;
    Vec4 diffuse{0.8F, 0.8F, 0.8F, 1};
    Vec3 specular{1}; ///< Scales the 4% that a non-metal reflects.
    Vec3 emissive{0};
    float metallic = 0;
    float roughness = 0.6F; ///< From a Phong exponent n, it is (2 / (n + 2))^(1/4).
    float normalScale = 1;
    AlphaMode alphaMode = AlphaMode::Opaque;
    float alphaCutoff = 0.5F;
    bool twoSided = false;
    bool unlit = false;
    bool vertexColors = false; ///< Its parts have COLOR values other than white.
    std::array<std::optional<MaterialMap>, mapKindCount> maps; ///< By MapKind.
};

/// Geometry and materials, ready to upload: left-handed, Y up, clockwise front faces.
struct Model {
    Blob geometry; ///< The streams, then the indices: one GPU buffer.
    std::vector<VertexStream> streams;
    uint32_t vertexCount = 0;
    uint64_t indexOffset = 0; ///< In bytes. Indices are 32 bits.
    uint32_t indexCount = 0;
    std::vector<Part> parts;
    std::vector<Cluster> clusters;
    std::vector<ModelMaterial> materials; ///< At least one.
    std::vector<Image> images;
    Bounds bounds;

    /// Null if there is none.
    const VertexStream* findStream(std::string_view semantic, uint32_t index = 0) const;
    std::span<const float> floatsOf(const VertexStream& stream) const;
    std::span<const uint32_t> indices() const;
};

struct ModelOptions {
    bool diffuseMapsOnly = false;          ///< Spend no time or memory on the other maps.
    bool camerasAndLightsIncluded = false; ///< So that no warning calls them left out.
};

/// Whether the extension is one that loadModel reads.
bool isModelFile(std::string_view path);

/// Imports a model with its node transforms applied, or opens a baked one (.fxm). A missing or
/// unreadable texture or material file is a warning. The log receives every file read.
Model loadModel(const std::string& path, const ModelOptions& options, LoadLog& log,
                const Location& wantedAt = {});

/// Writes a baked model, atomically.
void saveBakedModel(const std::string& path, const Model& model);

} // namespace fxlab
