#pragma once

#include "asset/model.hpp"

/// The baked model (.fxm), which docs/assets.md lays out.
namespace fxlab {

constexpr uint32_t bakedModelVersion = 1;
constexpr size_t bakedHeaderSize = 64;

/// The header that belongs before a body made of these pieces.
std::array<std::byte, bakedHeaderSize> bakedHeaderFor(std::span<const Bytes> body);

/// Checks everything, and copies neither geometry nor texels. `file` must be aligned to 4 bytes.
Model openBakedModel(const Blob& file, const Location& at);

} // namespace fxlab
