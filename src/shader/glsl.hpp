#pragma once

#include "base/disk_cache.hpp"
#include "hlsl/compiler.hpp"

namespace fxlab {

/// Compiles Vulkan's dialect of GLSL. Bindings and locations may be left out; names are kept.
std::vector<uint32_t> compileGlsl(const std::shared_ptr<const Source>& source, Stage stage,
                                  const hlsl::ParseOptions& options, const DiskCache& cache,
                                  LoadLog& log);

} // namespace fxlab
