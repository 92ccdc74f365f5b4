#include "asset/archive.hpp"
#include "asset/import/source.hpp"
#include "asset/mesh.hpp"
#include "asset/texels.hpp"
#include "base/parallel.hpp"

#include <assimp/IOSystem.hpp>
#include <assimp/Importer.hpp>
#include <assimp/MemoryIOWrapper.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>
#include <glm/trigonometric.hpp>

#include <algorithm>
#include <charconv>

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

template <class Vector>
bool isFinite(const Vector& vector) {
    // Leaves room for the sums and differences of bounds.
    return glm::all(glm::lessThan(glm::abs(vector), Vector(1e30F)));
}

template <class Vector>
Vector finiteOr(const Vector& vector, const Vector& fallback) {
    return isFinite(vector) ? vector : fallback;
}

Vec3 toVec3(const aiVector3D& v) {
    return {v.x, v.y, v.z};
}

/// Reads the materials of the formats that have no reader of ours.
class MaterialReader {
public:
    MaterialReader(const aiScene& scene, const aiMaterial& material)
        : scene_(scene), material_(material) {}

    SourceMaterial read(bool formatHasMaterials) {
        readMap(MapKind::Diffuse, {aiTextureType_BASE_COLOR, aiTextureType_DIFFUSE});
        if (!formatHasMaterials) {
            result_.values.twoSided = true;
            if (mapOf(result_.values, MapKind::Diffuse))
                result_.values.diffuse = Vec4(1);
            return result_;
        }
        readMap(MapKind::Normal,
                {aiTextureType_NORMALS, aiTextureType_NORMAL_CAMERA, aiTextureType_HEIGHT});
        readMap(MapKind::Specular, {aiTextureType_SPECULAR});
        readMap(MapKind::Emissive, {aiTextureType_EMISSIVE, aiTextureType_EMISSION_COLOR});
        readValues();
        if (auto found = find(aiTextureType_OPACITY))
            result_.setOpacityMap(std::move(found->first), found->second);
        return result_;
    }

private:
    float number(const char* key, unsigned type, unsigned index, float fallback) const {
        float value = fallback;
        material_.Get(key, type, index, value);
        return std::isfinite(value) ? value : fallback;
    }

    /// In these formats a map replaces its colour.
    Vec3 color(const char* key, unsigned type, unsigned index, MapKind kind, Vec3 fallback) {
        aiColor3D value(fallback.r, fallback.g, fallback.b);
        material_.Get(key, type, index, value);
        return mapOf(result_.values, kind) ? Vec3(1)
                                           : finiteOr(Vec3(value.r, value.g, value.b), fallback);
    }

    void readValues() {
        ModelMaterial& values = result_.values;
        aiString name;
        material_.Get(AI_MATKEY_NAME, name);
        if (name != aiString(AI_DEFAULT_MATERIAL_NAME)) {
            values.name = name.C_Str();
            values.diffuse =
                Vec4(color(AI_MATKEY_COLOR_DIFFUSE, MapKind::Diffuse, Vec3(values.diffuse)), 1);
        }
        values.specular = color(AI_MATKEY_COLOR_SPECULAR, MapKind::Specular, values.specular);
        values.emissive = color(AI_MATKEY_COLOR_EMISSIVE, MapKind::Emissive, values.emissive);
        if (const float exponent = number(AI_MATKEY_SHININESS, 0); exponent > 0)
            values.roughness = roughnessFromPhong(exponent);
        values.metallic = std::clamp(number(AI_MATKEY_METALLIC_FACTOR, 0), 0.0F, 1.0F);
        values.twoSided = number(AI_MATKEY_TWOSIDED, 0) != 0;
        // Exporters disagree on which end is clear, so wholly clear means opaque.
        if (const float opacity = number(AI_MATKEY_OPACITY, 1); opacity > 0 && opacity < 1) {
            values.diffuse.a = opacity;
            values.alphaMode = AlphaMode::Blend;
        }
    }

    std::optional<std::pair<TextureFile, MaterialMap>> find(aiTextureType type) const {
        aiString path;
        unsigned uvSet = 0;
        std::array<aiTextureMapMode, 3> modes{};
        if (material_.GetTexture(type, 0, &path, nullptr, &uvSet, nullptr, nullptr, modes.data()) !=
                AI_SUCCESS ||
            path.length == 0)
            return std::nullopt;
        TextureFile file{path.C_Str()};
        if (const aiTexture* inside = scene_.GetEmbeddedTexture(path.C_Str());
            inside && inside->mHeight == 0)
            file.embedded = {nullptr,
                             {reinterpret_cast<std::byte*>(inside->pcData), inside->mWidth}};

        aiUVTransform place;
        material_.Get(AI_MATKEY_UVTRANSFORM(type, 0), place);
        MaterialMap map =
            mapFromUpwardUv(finiteOr(Vec2(place.mScaling.x, place.mScaling.y), Vec2(1)),
                            finiteOr(Vec2(place.mTranslation.x, place.mTranslation.y), Vec2(0)));
        map.uvSet = uvSet == 1 ? 1 : 0;
        for (size_t axis = 0; axis < 2; ++axis)
            map.sampler.address[axis] = modes[axis] == aiTextureMapMode_Wrap     ? Address::Wrap
                                        : modes[axis] == aiTextureMapMode_Mirror ? Address::Mirror
                                                                                 : Address::Clamp;
        return std::pair(file, map);
    }

    void readMap(MapKind kind, std::initializer_list<aiTextureType> types) {
        for (const aiTextureType type : types)
            if (auto found = find(type); found && !mapOf(result_.values, kind))
                result_.setMap(kind, std::move(found->first), found->second);
    }

    const aiScene& scene_;
    const aiMaterial& material_;
    SourceMaterial result_;
};

/// From the file's axes to ours. Assimp has already turned every format but FBX to Y up.
Mat4 rootTransform(const aiScene& scene) {
    Mat4 turn(0);
    turn[3][3] = 1;
    const std::array<std::string, 3> names = {"CoordAxis", "UpAxis", "FrontAxis"};
    for (int row = 0; row < 3; ++row) {
        int axis = row;
        int sign = 1;
        if (scene.mMetaData) {
            scene.mMetaData->Get(names[row], axis);
            scene.mMetaData->Get(names[row] + "Sign", sign);
        }
        turn[std::clamp(axis, 0, 2)][row] = sign < 0 ? -1 : 1;
    }
    Mat4 mirror(1);
    mirror[2][2] = -1;
    return glm::determinant(turn) == 0 ? mirror : mirror * turn;
}

/// A mesh where a node puts it.
struct Placed {
    const aiMesh* mesh;
    Mat4 transform;
};

std::vector<Placed> placeMeshes(const aiScene& scene) {
    std::vector<Placed> placed;
    uint64_t vertices = 0;
    uint64_t indices = 0;
    std::vector<std::pair<const aiNode*, Mat4>> nodes = {{scene.mRootNode, rootTransform(scene)}};
    for (size_t next = 0; scene.mRootNode && next < nodes.size(); ++next) {
        const aiNode& node = *nodes[next].first;
        const Mat4 transform =
            nodes[next].second * glm::transpose(loadAt<Mat4>(&node.mTransformation));
        for (const unsigned index : std::span(node.mMeshes, node.mNumMeshes)) {
            const aiMesh* mesh = index < scene.mNumMeshes ? scene.mMeshes[index] : nullptr;
            if (!mesh || !mesh->HasPositions())
                continue;
            placed.push_back({mesh, transform});
            vertices += mesh->mNumVertices;
            indices += uint64_t{3} * mesh->mNumFaces;
        }
        for (const aiNode* child : std::span(node.mChildren, node.mNumChildren))
            nodes.emplace_back(child, transform);
    }
    // Formats with a vertex for every corner shrink when identical vertices are joined.
    requireWithinLimits(vertices > indices ? vertices : 0, indices, {});
    return placed;
}

/// What differs between formats, as far as geometry goes.
struct Conventions {
    float creaseAngle; ///< For missing normals.
    bool useNormals;
    bool srgbColors;

    explicit Conventions(std::string_view extension)
        : creaseAngle(extension == ".gltf" || extension == ".stl" ? 0 : glm::radians(50.0F)),
          useNormals(extension != ".stl"), // They are often zero or wrong, and never smooth.
          srgbColors(extension != ".gltf") {}
};

void appendColors(const aiMesh& source, bool srgb, std::span<Vertex> vertices) {
    // Assimp gives colours of three components an alpha of zero.
    const std::span colors(source.mColors[0], vertices.size());
    const bool hasAlpha =
        std::any_of(colors.begin(), colors.end(), [](const aiColor4D& c) { return c.a != 0; });
    const auto inBytes = [](const aiColor4D& c) { return std::max({c.r, c.g, c.b}) > 2; };
    const float scale = srgb && std::any_of(colors.begin(), colors.end(), inBytes) ? 255 : 1;
    for (size_t i = 0; i < vertices.size(); ++i) {
        Vec4 color(colors[i].r, colors[i].g, colors[i].b, hasAlpha ? colors[i].a : 1);
        for (int c = 0; srgb && c < 3; ++c)
            color[c] = srgbToLinear(color[c] / scale);
        vertices[i].color = finiteOr(color, Vec4(1));
    }
}

void appendVertices(Mesh& mesh, const Placed& placed, const Conventions& conventions) {
    const aiMesh& source = *placed.mesh;
    const glm::mat3 linear(placed.transform);
    // The inverse transpose but for its scale; unlike that, it exists for a flattened mesh.
    const glm::mat3 forNormals =
        glm::mat3(glm::cross(linear[1], linear[2]), glm::cross(linear[2], linear[0]),
                  glm::cross(linear[0], linear[1])) *
        (glm::determinant(glm::dmat3(linear)) > 0 ? 1.0F : -1.0F);

    const size_t first = mesh.vertices.size();
    mesh.vertices.resize(first + source.mNumVertices);
    const std::span added = std::span(mesh.vertices).subspan(first);
    for (size_t i = 0; i < added.size(); ++i) {
        Vertex& vertex = added[i];
        // Adding zero turns -0 into 0, so that equal vertices have equal bits.
        vertex.position = Vec3(placed.transform * Vec4(toVec3(source.mVertices[i]), 1)) + 0.0F;
        if (source.mNormals && conventions.useNormals)
            vertex.normal = unitOr(forNormals * toVec3(source.mNormals[i]), Vec3(0)) + 0.0F;
        for (size_t set = 0; set < 2; ++set)
            if (const aiVector3D* uvs = source.mTextureCoords[set])
                vertex.uv[set] = finiteOr(Vec2(uvs[i].x, 1 - uvs[i].y), Vec2(0));
        if (!source.HasTangentsAndBitangents() || vertex.normal == Vec3(0))
            continue;
        const Vec3 along = linear * toVec3(source.mTangents[i]);
        const Vec3 tangent =
            unitOr(along - vertex.normal * glm::dot(vertex.normal, along), Vec3(0));
        // Assimp's bitangent follows its v, which runs up.
        const Vec3 down = linear * -toVec3(source.mBitangents[i]);
        if (tangent != Vec3(0))
            vertex.tangent = {tangent,
                              glm::dot(glm::cross(vertex.normal, tangent), down) < 0 ? -1 : 1};
    }
    if (source.mColors[0])
        appendColors(source, conventions.srgbColors, added);
    mesh.hasColors |= source.mColors[0] != nullptr;
    mesh.hasSecondUv |= source.mTextureCoords[1] != nullptr;
}

void appendPrimitives(Mesh& mesh, const Placed& placed, uint32_t firstVertex) {
    const aiMesh& source = *placed.mesh;
    const auto usable = [&](unsigned index) {
        return index < source.mNumVertices && isFinite(mesh.vertices[firstVertex + index].position);
    };
    for (unsigned i = 0; source.mNumFaces == 0 && i < source.mNumVertices; ++i)
        if (usable(i))
            mesh.indices.push_back(firstVertex + i);

    // A mirroring transform reverses the file's winding, and our own mirror must not.
    const bool reverse =
        mesh.kind == PartKind::Triangles && glm::determinant(glm::dmat4(placed.transform)) <= 0;
    for (const aiFace& face : std::span(source.mFaces, source.mNumFaces)) {
        const std::span corners(face.mIndices, face.mNumIndices);
        if (corners.size() != cornersOf(mesh.kind) ||
            !std::all_of(corners.begin(), corners.end(), usable))
            continue;
        for (const unsigned index : corners)
            mesh.indices.push_back(firstVertex + index);
        if (reverse)
            std::swap(mesh.indices.back(), mesh.indices[mesh.indices.size() - 2]);
    }
}

bool hasKind(const aiMesh& mesh, PartKind kind) {
    if (mesh.mNumFaces == 0)
        return kind == PartKind::Points;
    return std::any_of(mesh.mFaces, mesh.mFaces + mesh.mNumFaces,
                       [&](const aiFace& face) { return face.mNumIndices == cornersOf(kind); });
}

/// All that one material draws of one kind of primitive.
struct PartSource {
    Mesh mesh;
    std::vector<Placed> pieces;
    ModelMaterial traits;
};

void buildPart(PartSource& part, const Conventions& conventions, uint32_t tangentUvSet) {
    Mesh& mesh = part.mesh;
    for (const Placed& piece : part.pieces) {
        const auto firstVertex = static_cast<uint32_t>(mesh.vertices.size());
        appendVertices(mesh, piece, conventions);
        appendPrimitives(mesh, piece, firstVertex);
    }
    if (mesh.indices.empty())
        return;
    joinVertices(mesh);
    const auto anyVertex = [&](const auto& test) {
        return std::any_of(mesh.vertices.begin(), mesh.vertices.end(), test);
    };
    part.traits.vertexColors = anyVertex([](const Vertex& v) { return v.color != Vec4(1); });
    part.traits.unlit = mesh.kind != PartKind::Triangles &&
                        !anyVertex([](const Vertex& v) { return v.normal != Vec3(0); });

    generateCreasedNormals(mesh, conventions.creaseAngle);
    generateNormals(mesh);
    tangentUvSet = mesh.hasSecondUv ? tangentUvSet : 0;
    splitMirroredVertices(mesh, tangentUvSet);
    generateTangents(mesh, tangentUvSet);
    buildClusters(mesh);
}

Model buildModel(std::vector<PartSource> parts, const ModelSource& source) {
    const Conventions conventions(source.extension);
    parallelFor(parts.size(), [&](size_t i) {
        const ModelMaterial& material = source.materials[parts[i].mesh.material].values;
        const auto& normalMap = material.maps[static_cast<size_t>(MapKind::Normal)];
        buildPart(parts[i], conventions, normalMap ? normalMap->uvSet : 0);
    });

    std::vector<Mesh> meshes;
    std::vector<ModelMaterial> traits;
    uint64_t vertices = 0;
    uint64_t indices = 0;
    for (PartSource& part : parts) {
        if (part.mesh.indices.empty())
            continue;
        vertices += part.mesh.vertices.size();
        indices += part.mesh.indices.size();
        meshes.push_back(std::move(part.mesh));
        traits.push_back(part.traits);
    }
    if (meshes.empty())
        fail({}, "the model has no triangles, lines or points");
    requireWithinLimits(vertices, indices, {});
    Model model = packMeshes(meshes);
    model.materials = std::move(traits);
    return model;
}

/// For each of the scene's materials, its place in the source's; those that are read go there too.
std::vector<uint32_t> matchMaterials(const aiScene& scene, std::span<const Placed> placed,
                                     ModelSource& source) {
    const bool labelled = !source.materials.empty();
    const bool formatHasMaterials = source.extension != ".stl" && source.extension != ".ply";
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
            source.materials.push_back(
                MaterialReader(scene, *scene.mMaterials[i]).read(formatHasMaterials));
        }
    }
    return places;
}

std::vector<PartSource> groupIntoParts(std::span<const Placed> placed,
                                       std::span<const uint32_t> materials) {
    std::map<std::pair<uint32_t, PartKind>, std::vector<Placed>> groups;
    for (const Placed& piece : placed)
        for (const PartKind kind : {PartKind::Points, PartKind::Lines, PartKind::Triangles})
            if (hasKind(*piece.mesh, kind))
                groups[{materials[piece.mesh->mMaterialIndex], kind}].push_back(piece);
    std::vector<PartSource> parts;
    parts.reserve(groups.size());
    for (auto& [key, pieces] : groups)
        parts.push_back({{.kind = key.second, .material = key.first}, std::move(pieces)});
    return parts;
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
    sendValue(buildModel(groupIntoParts(placed, materials), source));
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
