#include "asset/import/assimp_scene.hpp"
#include "asset/memory.hpp"
#include "asset/texels.hpp"

#include <assimp/scene.h>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include <algorithm>

namespace fxlab {
namespace {

Mat4 toMat4(const aiMatrix4x4& rows) {
    return glm::transpose(loadAt<Mat4>(&rows));
}

Vec3 toVec3(const aiVector3D& v) {
    return {v.x, v.y, v.z};
}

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

void appendColors(const aiMesh& source, std::span<Vertex> vertices) {
    // Assimp gives colours of three components an alpha of zero.
    const std::span colors(source.mColors[0], vertices.size());
    const bool hasAlpha =
        std::any_of(colors.begin(), colors.end(), [](const aiColor4D& c) { return c.a != 0; });
    const auto inBytes = [](const aiColor4D& c) { return std::max({c.r, c.g, c.b}) > 2; };
    const float scale = std::any_of(colors.begin(), colors.end(), inBytes) ? 255 : 1;
    for (size_t i = 0; i < vertices.size(); ++i) {
        Vec4 color(colors[i].r, colors[i].g, colors[i].b, hasAlpha ? colors[i].a : 1);
        for (int c = 0; c < 3; ++c)
            color[c] = srgbToLinear(color[c] / scale);
        vertices[i].color = finiteOr(color, Vec4(1));
    }
}

/// For each vertex of a skinned mesh, the blend of its joints; empty for other meshes.
std::vector<Mat4> skinOf(const Placed& placed) {
    std::vector<Mat4> skin(placed.joints.empty() ? 0 : placed.mesh->mNumVertices, Mat4(0));
    for (size_t i = 0; i < placed.joints.size(); ++i) {
        const aiBone& bone = *placed.mesh->mBones[i];
        for (const aiVertexWeight& weight : std::span(bone.mWeights, bone.mNumWeights))
            skin.at(weight.mVertexId) += placed.joints[i] * weight.mWeight;
    }
    for (Mat4& blend : skin)
        blend = blend[3][3] > 0 ? blend / blend[3][3] : placed.transform;
    return skin;
}

void appendVertices(Mesh& mesh, const Placed& placed) {
    const aiMesh& source = *placed.mesh;
    const std::vector<Mat4> skin = skinOf(placed);
    glm::mat3 forNormals = normalTransform(placed.transform);

    const size_t first = mesh.vertices.size();
    mesh.vertices.resize(first + source.mNumVertices);
    const std::span added = std::span(mesh.vertices).subspan(first);
    for (size_t i = 0; i < added.size(); ++i) {
        Vertex& vertex = added[i];
        const Mat4& transform = skin.empty() ? placed.transform : skin[i];
        if (!skin.empty())
            forNormals = normalTransform(transform);
        // Adding zero turns -0 into 0, so that equal vertices have equal bits.
        vertex.position = Vec3(transform * Vec4(toVec3(source.mVertices[i]), 1)) + 0.0F;
        if (source.mNormals)
            vertex.normal = unitOr(forNormals * toVec3(source.mNormals[i]), Vec3(0)) + 0.0F;
        for (size_t set = 0; set < 2; ++set)
            if (const aiVector3D* uvs = source.mTextureCoords[set])
                vertex.uv[set] = finiteOr(Vec2(uvs[i].x, 1 - uvs[i].y), Vec2(0));
        // Assimp's bitangent follows its v, which runs up.
        if (const glm::mat3 linear(transform); source.HasTangentsAndBitangents())
            vertex.tangent = tangentFrom(vertex.normal, linear * toVec3(source.mTangents[i]),
                                         linear * -toVec3(source.mBitangents[i]));
    }
    if (source.mColors[0])
        appendColors(source, added);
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

    // Our own mirror alone turns the file's counter-clockwise fronts inside out; a second cancels
    // it.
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

using PlacedNode = std::pair<const aiNode*, Mat4>;

std::vector<PlacedNode> placeNodes(const aiScene& scene) {
    std::vector<PlacedNode> nodes;
    if (const aiNode* root = scene.mRootNode)
        nodes.emplace_back(root, rootTransform(scene) * toMat4(root->mTransformation));
    for (size_t next = 0; next < nodes.size(); ++next) {
        const auto [node, transform] = nodes[next];
        for (const aiNode* child : std::span(node->mChildren, node->mNumChildren))
            nodes.emplace_back(child, transform * toMat4(child->mTransformation));
    }
    return nodes;
}

/// None, unless every bone has its node.
std::vector<Mat4> jointsOf(const aiMesh& mesh, const std::map<std::string_view, Mat4>& nodes) {
    std::vector<Mat4> joints;
    for (const aiBone* bone : std::span(mesh.mBones, mesh.mNumBones)) {
        const auto node = nodes.find(bone->mName.C_Str());
        if (node == nodes.end())
            return {};
        joints.push_back(node->second * toMat4(bone->mOffsetMatrix));
    }
    return joints;
}

} // namespace

std::vector<Placed> placeMeshes(const aiScene& scene) {
    const std::vector<PlacedNode> nodes = placeNodes(scene);
    std::map<std::string_view, Mat4> named;
    for (const auto& [node, transform] : nodes)
        named.emplace(node->mName.C_Str(), transform);

    std::vector<Placed> placed;
    uint64_t vertices = 0;
    uint64_t indices = 0;
    for (const auto& [node, transform] : nodes) {
        for (const unsigned index : std::span(node->mMeshes, node->mNumMeshes)) {
            const aiMesh* mesh = index < scene.mNumMeshes ? scene.mMeshes[index] : nullptr;
            if (!mesh || !mesh->HasPositions())
                continue;
            const std::vector<Mat4> joints = jointsOf(*mesh, named);
            placed.push_back({mesh, joints.empty() ? transform : joints[0], joints});
            const uint64_t corners = mesh->mNumFaces ? mesh->mFaces[0].mNumIndices : 0;
            indices += corners * mesh->mNumFaces;
            // A mesh with a vertex for every corner shrinks when identical ones are joined.
            if (corners < 3 || mesh->mNumVertices < mesh->mNumFaces * 2ULL)
                vertices += mesh->mNumVertices;
        }
    }
    requireWithinLimits(vertices, indices, {});
    return placed;
}

bool hasKind(const aiMesh& mesh, PartKind kind) {
    if (mesh.mNumFaces == 0)
        return kind == PartKind::Points;
    return std::any_of(mesh.mFaces, mesh.mFaces + mesh.mNumFaces,
                       [&](const aiFace& face) { return face.mNumIndices == cornersOf(kind); });
}

void appendMesh(Mesh& mesh, const Placed& placed) {
    const auto firstVertex = static_cast<uint32_t>(mesh.vertices.size());
    appendVertices(mesh, placed);
    appendPrimitives(mesh, placed, firstVertex);
}

} // namespace fxlab
