#pragma once

#include <cstdint>

/// What keeps any input from exhausting the stack, the memory or the user's patience. Going past
/// one is a located error. docs/hlsl.md lists them.
namespace fxlab::hlsl::limits {

constexpr uint32_t includeDepth = 32;
constexpr uint32_t tokens = 2'000'000;        ///< Read from files, or made by macros.
constexpr uint32_t tokenBytes = 65'536;       ///< Of a token made by # or ##.
constexpr uint32_t madeBytes = 16'000'000;    ///< Of all such tokens.
constexpr uint32_t nesting = 200;             ///< Of brackets, statements, types or macro calls.
constexpr uint32_t expressionDepth = 1000;    ///< Operators above an operand, through calls too.
constexpr uint32_t arrayElements = 65'536;    ///< As in fxc.
constexpr uint32_t components = 1U << 20;     ///< Scalars in one type.
constexpr uint32_t constantBytes = 65'536;    ///< Of one constant buffer, as in Direct3D.
constexpr uint32_t resources = 1024;          ///< Textures, samplers and buffers in one file.
constexpr uint32_t unrolledIterations = 1024; ///< Of one loop, unless [unroll(n)] allows more.
constexpr uint32_t branchDepth = 1000;        ///< With every call expanded; SPIR-V allows 1,023.
constexpr uint32_t instructions = 1'000'000;  ///< Of one stage, with every call expanded.
constexpr uint32_t steps = 20'000'000;        ///< Scalars handled in expanding one stage.
constexpr uint32_t errors = 50;               ///< Reported in one run.

} // namespace fxlab::hlsl::limits
