#pragma once

#include "base/disk_cache.hpp"
#include "hlsl/compiler.hpp"

/// Makes a pixel shader, with the entry `main`, of code that has Shadertoy's `mainImage`.
namespace fxlab {

class GlslWatch;

constexpr size_t toyChannelCount = 4;
constexpr std::string_view toyImageKey = "image";

// The defines that say how the code is run.

/// "image", the default, or a buffer's key. Buffers keep their alpha, and start with the bottom
/// row.
constexpr const char* toyPassDefine = "FXLAB_SHADERTOY_PASS";
/// The path of a file to put before the code.
constexpr const char* toyCommonDefine = "FXLAB_SHADERTOY_COMMON";
/// With a channel's number after it: "2D", the default, "Cube" or "3D".
constexpr const char* toyChannelDefine = "FXLAB_SHADERTOY_CHANNEL";

/// Whether a file is a Shadertoy export, or has `mainImage` and no entry point of its own.
bool isShadertoy(const Source& source);

/// For GLSL, or an export.
std::vector<uint32_t> compileShadertoy(const std::shared_ptr<const Source>& source,
                                       hlsl::ParseOptions options, const DiskCache& cache,
                                       LoadLog& log, GlslWatch* watch = nullptr);

/// hlsl::analyze and hlsl::parse for any HLSL file, whether it is a Shadertoy shader or not.
std::shared_ptr<const hlsl::Module> analyzeHlsl(const std::shared_ptr<const Source>& source,
                                                const hlsl::ParseOptions& options, LoadLog& log);
std::shared_ptr<const hlsl::Module> parseHlsl(const std::shared_ptr<const Source>& source,
                                              const hlsl::ParseOptions& options, LoadLog& log);

} // namespace fxlab
