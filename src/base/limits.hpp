#pragma once

#include <cstdint>

/// Sizes past which input is refused before anything is allocated for it. A device may allow less.
namespace fxlab::limits {

constexpr uint64_t fileBytes = 4096ULL << 20;
constexpr uint64_t textBytes = 64ULL << 20; ///< Scenes and shaders.
constexpr uint32_t imageSide = 16384;
constexpr uint32_t imageLayers = 2048;
constexpr uint64_t imageBytes = 2048ULL << 20;
constexpr uint64_t bufferBytes = 1024ULL << 20;
constexpr uint32_t vertices = 32'000'000;
constexpr uint32_t indices = 192'000'000;
constexpr uint32_t instances = 16'000'000;
constexpr uint32_t placedInstances = 1'000'000; ///< With a transform each.
constexpr uint32_t lights = 1024;
constexpr uint32_t passes = 1024;

} // namespace fxlab::limits
