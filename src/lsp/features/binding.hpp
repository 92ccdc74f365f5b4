#pragma once

#include "lsp/project/scene_file.hpp"

/// Says where fxlab would take a variable's value from, by the rules of docs/binding.md.
namespace fxlab::lsp {

/// `scene` is that of `shader`, or null.
std::string describeBinding(const Variable& variable, const ConstantBuffer& buffer,
                            const SceneFile* scene, const std::string& shader);
std::string describeBinding(const Resource& resource, const SceneFile* scene,
                            const std::string& shader);

} // namespace fxlab::lsp
