#include "asset/archive.hpp"
#include "asset/import/assimp_scene.hpp"
#include "asset/import/declared_counts.hpp"
#include "base/file.hpp"
#include "base/text.hpp"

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

/// Shows Assimp one file and no others.
class MemoryFile : public Assimp::IOSystem {
public:
    MemoryFile(std::string name, Blob bytes) : name_(std::move(name)), bytes_(std::move(bytes)) {}

    bool Exists(const char* name) const override { return name == name_; }
    char getOsSeparator() const override { return '/'; }
    void Close(Assimp::IOStream* stream) override { delete stream; }

    Assimp::IOStream* Open(const char* name, const char* /*mode*/) override {
        if (name != name_)
            return nullptr;
        return new Assimp::MemoryIOStream(reinterpret_cast<const uint8_t*>(bytes_.data()),
                                          bytes_.size());
    }

private:
    std::string name_;
    Blob bytes_;
};

/// Assimp takes no byte-order mark, and no UTF-16.
Blob withoutByteOrderMark(const Blob& file) {
    const std::string_view start = textOf(file.bytes());
    if (!start.starts_with("\xEF\xBB\xBF") && !start.starts_with("\xFF\xFE") &&
        !start.starts_with("\xFE\xFF"))
        return file;
    const std::string text = decodeText(file.bytes());
    return Blob(std::vector(text.begin(), text.end()));
}

const aiScene& readScene(Assimp::Importer& importer, const std::string& extension,
                         const Blob& file) {
    const Blob contents = withoutByteOrderMark(file);
    checkDeclaredCounts(extension, textOf(contents.bytes()), {});
    importer.SetIOHandler(new MemoryFile("model" + extension, contents));
    importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
    importer.SetPropertyBool(AI_CONFIG_IMPORT_FBX_READ_ANIMATIONS, false);
    importer.SetPropertyBool(AI_CONFIG_IMPORT_FBX_READ_WEIGHTS, false);
    const aiScene* scene = importer.ReadFile("model" + extension, aiProcess_Triangulate);
    if (!scene) {
        std::string problem = importer.GetErrorString();
        std::replace_if(
            problem.begin(), problem.end(), [](unsigned char c) { return c < ' '; }, ' ');
        fail({}, "cannot import the model: {}", problem.substr(0, 300));
    }
    return *scene;
}

/// Reads the materials that are used. Returns, for each of the scene's, its place among those.
std::vector<uint32_t> readUsedMaterials(const aiScene& scene, std::span<const Placed> placed,
                                        std::vector<SourceMaterial>& materials) {
    std::vector<bool> used(scene.mNumMaterials);
    for (const Placed& piece : placed)
        used.at(piece.mesh->mMaterialIndex) = true;
    std::vector<uint32_t> places(used.size());
    for (size_t i = 0; i < used.size(); ++i) {
        places[i] = static_cast<uint32_t>(materials.size());
        if (used[i])
            materials.push_back(readMaterial(scene, i));
    }
    return places;
}

std::vector<Mesh> groupIntoMeshes(std::span<const Placed> placed,
                                  std::span<const uint32_t> materials) {
    std::map<std::pair<uint32_t, PartKind>, Mesh> groups;
    for (const Placed& piece : placed) {
        const uint32_t material = materials[piece.mesh->mMaterialIndex];
        for (const PartKind kind : {PartKind::Points, PartKind::Lines, PartKind::Triangles})
            if (hasKind(*piece.mesh, kind))
                appendMesh(groups.try_emplace({material, kind}, Mesh{kind, material}).first->second,
                           piece);
    }
    std::vector<Mesh> meshes;
    meshes.reserve(groups.size());
    for (auto& group : groups)
        meshes.push_back(std::move(group.second));
    return meshes;
}

void importInChild(const std::string& extension, const Blob& file, const ChildProcess::Send& send) {
    const auto sendValue = [&](const auto& value) {
        ArchiveWriter archive;
        archive(value);
        send(archive.finish());
    };
    Assimp::Importer importer;
    const aiScene& scene = readScene(importer, extension, file);
    const std::vector<Placed> placed = placeMeshes(scene);
    std::vector<SourceMaterial> materials;
    const std::vector<uint32_t> places = readUsedMaterials(scene, placed, materials);
    sendValue(materials);
    sendValue(buildModel(groupIntoMeshes(placed, places), materials, usualCreaseAngle, {}));
}

} // namespace

GeometryImport::GeometryImport(const std::string& path, const Blob& file)
    : at_(wholeFile(path)),
      child_([&](const ChildProcess::Send& send) { importInChild(extensionOf(path), file, send); },
             patienceFor(file.size()), at_) {}

std::vector<SourceMaterial> GeometryImport::materials() {
    std::vector<SourceMaterial> materials;
    ArchiveReader(child_.receive(), at_)(materials);
    return materials;
}

Model GeometryImport::model() {
    Model model;
    ArchiveReader(child_.receive(), at_)(model);
    return model;
}

} // namespace fxlab
