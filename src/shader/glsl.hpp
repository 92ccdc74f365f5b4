#pragma once

#include "base/disk_cache.hpp"
#include "hlsl/compiler.hpp"

namespace fxlab {

class GlslWatch;

/// What a source that wraps code from the web needs.
struct WebGlsl {
    /// What `#include "0"`, `#include "1"` and so on stand for.
    std::vector<std::shared_ptr<const Source>> parts;
};

/// Compiles Vulkan's dialect of GLSL. Bindings and locations may be left out; names are kept.
/// With `web`, every variable starts as zero, as WebGL promises.
std::vector<uint32_t> compileGlsl(const std::shared_ptr<const Source>& source, Stage stage,
                                  const hlsl::ParseOptions& options, const DiskCache& cache,
                                  LoadLog& log, const WebGlsl* web = nullptr,
                                  GlslWatch* watch = nullptr);

} // namespace fxlab
