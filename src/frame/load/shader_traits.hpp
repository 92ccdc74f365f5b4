#pragma once

#include "shader/shader_loader.hpp"

namespace fxlab {

/// What a shader file says about its entry points, in lines of `#pragma fxlab TRAIT`. A file does
/// not take over the traits of those that it includes, since it may change what they compute.
struct ShaderTraits {
    bool linearLight = false; ///< Its pixels are linear and unbounded, and want tone mapping.
    bool noDisplacement =
        false; ///< Its vertices stay where the mesh has them, so it can be culled.
};

/// Throws if a trait is unknown.
ShaderTraits traitsOf(const StageFile& file);

} // namespace fxlab
