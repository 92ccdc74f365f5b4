#pragma once

#include "scene/fields.hpp"

/// The readers of a scene's sections. Each may refer to the sections that `scene` already has.
namespace fxlab {

Material readMaterial(const Node& node, const std::vector<std::string>& includeFolders);
MaterialStates readStates(Fields& material);
MeshSource readMesh(const Node& node, const std::vector<std::string>& includeFolders);
Object readObject(const Node& node, const Scene& scene,
                  const std::vector<std::string>& includeFolders);
Pass readPass(const Node& node, const Scene& scene);
/// Reads the [[pass]] at `index`, which has `shadertoy`, into passes and all that they need.
void addShadertoy(const Node& node, size_t index, const std::vector<std::string>& includeFolders,
                  Scene& scene, LoadLog& log);
Control readControl(const Node& node);
Expectation readExpectation(const Node& node);

/// Reads `when`, a table of scene values that must all be as given. True if there is none.
bool readCondition(Fields& fields, const Scene& scene);

inline Named namedAfter(const Node& node) {
    return {node.key, node.keyLocation};
}

} // namespace fxlab
