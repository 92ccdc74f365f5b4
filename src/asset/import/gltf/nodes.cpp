#include "asset/import/gltf/document.hpp"

#include <glm/gtc/quaternion.hpp>

namespace fxlab::gltf {
namespace {

Mat4 localTransform(const Json& node) {
    const std::span<const Json> numbers = itemsOf(member(node, "matrix"));
    if (numbers.size() != 16)
        return composeTransform(vectorOr(member(node, "translation"), Vec3(0)),
                                vectorOr(member(node, "rotation"), Vec4(0, 0, 0, 1)),
                                vectorOr(member(node, "scale"), Vec3(1)));
    Mat4 matrix;
    for (int i = 0; i < 16; ++i)
        matrix[i / 4][i % 4] = numberOr(numbers[i], 0);
    return matrix;
}

/// The nodes that are no node's child.
std::vector<const Json*> parentlessNodes(const Document& document) {
    std::set<const Json*> children;
    for (const Json& node : document.list("nodes"))
        for (const Json& child : itemsOf(member(node, "children")))
            children.insert(&document.follow("nodes", child));
    std::vector<const Json*> roots;
    for (const Json& node : document.list("nodes"))
        if (!children.contains(&node))
            roots.push_back(&node);
    return roots;
}

std::vector<PlacedNode> placeTrees(const Document& document, std::span<const Json* const> roots,
                                   bool visibleOnly) {
    // In a tree each node comes once, but some exporters give a node several parents.
    const size_t most = document.list("nodes").size() * 64;
    size_t visits = 0;
    std::vector<PlacedNode> placed;
    const auto add = [&](const Json& node, const Mat4& parent) {
        if (++visits > most)
            fail(document.at(), "the nodes do not form a tree; is one its own ancestor?");
        if (!visibleOnly || member(extension(node, "KHR_node_visibility"), "visible") != false)
            placed.push_back({&node, parent * localTransform(node)});
    };
    for (const Json* root : roots)
        add(*root, Mat4(1));
    for (size_t next = 0; next < placed.size();) {
        const PlacedNode parent = placed[next++];
        for (const Json& child : itemsOf(member(*parent.json, "children")))
            add(document.follow("nodes", child), parent.world);
    }
    return placed;
}

} // namespace

Mat4 composeTransform(const Vec3& translation, const Vec4& rotation, const Vec3& scale) {
    Mat4 matrix =
        glm::mat4_cast(glm::normalize(glm::quat(rotation.w, rotation.x, rotation.y, rotation.z)));
    for (int axis = 0; axis < 3; ++axis)
        matrix[axis] *= scale[axis];
    matrix[3] = Vec4(translation, 1);
    return matrix;
}

std::vector<PlacedNode> placeScene(const Document& document) {
    if (document.list("scenes").empty())
        return placeTrees(document, parentlessNodes(document), true);
    const Json& chosen = member(document.root(), "scene");
    const Json& scene =
        chosen.is_null() ? document.list("scenes")[0] : document.follow("scenes", chosen);
    std::vector<const Json*> roots;
    for (const Json& index : itemsOf(member(scene, "nodes")))
        roots.push_back(&document.follow("nodes", index));
    return placeTrees(document, roots, true);
}

std::map<const Json*, Mat4> placeAllNodes(const Document& document) {
    std::map<const Json*, Mat4> worlds;
    for (const PlacedNode& node : placeTrees(document, parentlessNodes(document), false))
        worlds.emplace(node.json, node.world);
    return worlds;
}

} // namespace fxlab::gltf
