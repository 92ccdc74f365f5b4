#pragma once

#include "asset/import/child_process.hpp"
#include "asset/import/model_file.hpp"
#include "asset/mesh.hpp"

#include <map>

/// The steps of importing a model. A format's reader gives meshes and materials; the meshes are
/// then finished while the maps are decoded.
namespace fxlab {

struct TextureFile {
    std::string written; ///< The path as the model has it, or a unique label if embedded.
    Blob embedded;
    Location at; ///< Where it is named. Paths are relative to that file; if empty, to the model.
};

/// A material whose maps have their settings, but no images yet.
struct SourceMaterial {
    ModelMaterial values;
    std::array<TextureFile, mapKindCount> files; ///< By MapKind.
    TextureFile opacity;                         ///< To be merged into the diffuse alpha.
    /// The format says neither how alpha is meant nor whether a bump map holds normals or heights,
    /// so the images decide.
    bool judgeByContent = true;

    void setMap(MapKind kind, TextureFile file, const MaterialMap& map);
    /// The diffuse map's settings serve, if there is one.
    void setOpacityMap(TextureFile file, const MaterialMap& map);
};

inline std::optional<MaterialMap>& mapOf(ModelMaterial& material, MapKind kind) {
    return material.maps[static_cast<size_t>(kind)];
}

float roughnessFromPhong(float exponent);

/// A map that is scaled and then shifted in a space whose v runs up.
MaterialMap mapFromUpwardUv(const Vec2& scale, const Vec2& offset);

/// Where faces that have no normals and no smoothing group meet at more than this, an edge is hard.
constexpr float usualCreaseAngle = 0.873F; // 50 degrees.

/// What a reader of ours gives. Mesh::material is an index into `materials`.
struct ParsedModel {
    std::vector<Mesh> meshes;
    std::vector<SourceMaterial> materials;
    float creaseAngle = usualCreaseAngle;
};

ParsedModel readObj(ModelFile& file, LoadLog& log);
ParsedModel readPly(ModelFile& file, LoadLog& log);
ParsedModel readStl(ModelFile& file, LoadLog& log);
ParsedModel readGltf(ModelFile& file, const ModelOptions& options, LoadLog& log);

/// The materials of an MTL file, by name.
std::map<std::string, SourceMaterial> readMtl(const std::shared_ptr<const Source>& file,
                                              LoadLog& log);

/// Looks for a file that a model names. One with an absolute path from another machine is found if
/// the end of that path exists in `folder`. Tells the log what it depends on.
std::optional<std::string> findModelFile(const std::string& folder, const std::string& written,
                                         LoadLog& log);

/// For a child process that reads so many bytes: many times what that takes on a busy machine.
std::chrono::seconds patienceFor(size_t size);

/// Starts Assimp in a child process, for FBX and COLLADA. Call `materials` and then `model`, once
/// each.
class GeometryImport {
public:
    GeometryImport(const std::string& path, const Blob& file);

    std::vector<SourceMaterial> materials();
    /// As `buildModel` gives it.
    Model model();

private:
    Location at_;
    ChildProcess child_;
};

struct LoadedMaterials {
    std::vector<ModelMaterial> materials;
    std::vector<Image> images;
};

/// Decodes the maps in parallel, each once. A map that cannot be read is a warning.
LoadedMaterials loadMaps(std::span<const SourceMaterial> sources, const std::string& modelPath,
                         LoadLog& log);

} // namespace fxlab
