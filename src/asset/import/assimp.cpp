#include "asset/archive.hpp"
#include "asset/import/assimp_scene.hpp"

#include <assimp/IOSystem.hpp>
#include <assimp/Importer.hpp>
#include <assimp/MemoryIOWrapper.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <algorithm>

// All but GeometryImport's own members runs in the child process.
namespace fxlab {

void fieldsOf(auto& archive, TextureFile& v) {
    archive(v.written, v.embedded);
}

void fieldsOf(auto& archive, SourceMaterial& v) {
    archive(v.values, v.files, v.opacity);
}

namespace {

/// Shows Assimp the source's files and no others.
class MemoryFiles : public Assimp::IOSystem {
public:
    explicit MemoryFiles(const std::map<std::string, Blob>& files) : files_(files) {}

    bool Exists(const char* name) const override { return files_.contains(name); }
    char getOsSeparator() const override { return '/'; }
    void Close(Assimp::IOStream* stream) override { delete stream; }

    Assimp::IOStream* Open(const char* name, const char* /*mode*/) override {
        const auto found = files_.find(name);
        if (found == files_.end())
            return nullptr;
        return new Assimp::MemoryIOStream(reinterpret_cast<const uint8_t*>(found->second.data()),
                                          found->second.size());
    }

private:
    const std::map<std::string, Blob>& files_;
};

const aiScene& readScene(Assimp::Importer& importer, const ModelSource& source) {
    importer.SetIOHandler(new MemoryFiles(source.files));
    importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
    importer.SetPropertyBool(AI_CONFIG_IMPORT_FBX_READ_ANIMATIONS, false);
    importer.SetPropertyBool(AI_CONFIG_IMPORT_FBX_READ_WEIGHTS, false);
    const aiScene* scene = importer.ReadFile("model" + source.extension, aiProcess_Triangulate);
    if (!scene) {
        std::string problem = importer.GetErrorString();
        std::replace_if(
            problem.begin(), problem.end(), [](unsigned char c) { return c < ' '; }, ' ');
        fail({}, "cannot import the model: {}", problem.substr(0, 300));
    }
    return *scene;
}

/// For each of the scene's materials, its place in the source's; those that are read go there too.
std::vector<uint32_t> matchMaterials(const aiScene& scene, std::span<const Placed> placed,
                                     ModelSource& source) {
    const bool labelled = !source.materials.empty();
    std::map<std::string, uint32_t> labels;
    for (uint32_t i = 0; i < source.materials.size(); ++i)
        labels[materialLabel(i)] = i;

    std::vector<bool> used(scene.mNumMaterials);
    for (const Placed& piece : placed)
        used.at(piece.mesh->mMaterialIndex) = true;
    std::vector<uint32_t> places(used.size());
    for (size_t i = 0; i < used.size(); ++i) {
        if (used[i] && labelled) {
            places[i] = labels[scene.mMaterials[i]->GetName().C_Str()];
        } else if (used[i]) {
            places[i] = static_cast<uint32_t>(source.materials.size());
            source.materials.push_back(readMaterial(scene, i));
        }
    }
    return places;
}

std::vector<Mesh> groupIntoMeshes(std::span<const Placed> placed,
                                  std::span<const uint32_t> materials,
                                  const Conventions& conventions) {
    std::map<std::pair<uint32_t, PartKind>, Mesh> groups;
    for (const Placed& piece : placed) {
        const uint32_t material = materials[piece.mesh->mMaterialIndex];
        for (const PartKind kind : {PartKind::Points, PartKind::Lines, PartKind::Triangles})
            if (hasKind(*piece.mesh, kind))
                appendMesh(groups.try_emplace({material, kind}, Mesh{kind, material}).first->second,
                           piece, conventions);
    }
    std::vector<Mesh> meshes;
    meshes.reserve(groups.size());
    for (auto& group : groups)
        meshes.push_back(std::move(group.second));
    return meshes;
}

void importInChild(ModelSource& source, const ChildProcess::Send& send) {
    const auto sendValue = [&](const auto& value) {
        ArchiveWriter archive;
        archive(value);
        send(archive.finish());
    };
    Assimp::Importer importer;
    const aiScene& scene = readScene(importer, source);
    const std::vector<Placed> placed = placeMeshes(scene);
    const bool parentHasMaterials = !source.materials.empty();
    const std::vector<uint32_t> materials = matchMaterials(scene, placed, source);
    if (!parentHasMaterials)
        sendValue(source.materials);
    const Conventions conventions(source.extension);
    sendValue(buildModel(groupIntoMeshes(placed, materials, conventions), source.materials,
                         conventions.creaseAngle, {}));
}

/// Many times what the slowest format takes on a busy machine.
std::chrono::seconds patienceFor(const ModelSource& source) {
    size_t size = 0;
    for (const auto& file : source.files)
        size += file.second.size();
    return std::chrono::seconds(30 + 2 * (size >> 20));
}

} // namespace

GeometryImport::GeometryImport(ModelSource source)
    : at_(wholeFile(source.path)),
      child_([&](const ChildProcess::Send& send) { importInChild(source, send); },
             patienceFor(source), at_),
      materials_(std::move(source.materials)) {}

std::vector<SourceMaterial> GeometryImport::materials() {
    if (materials_.empty())
        ArchiveReader(child_.receive(), at_)(materials_);
    return materials_;
}

Model GeometryImport::model() {
    Model model;
    ArchiveReader(child_.receive(), at_)(model);
    return model;
}

} // namespace fxlab
