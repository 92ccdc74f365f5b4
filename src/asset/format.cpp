#include "asset/format.hpp"

#include <array>

namespace fxlab {
namespace {

using enum FormatClass;

constexpr auto formats = std::to_array<FormatInfo>({
    {Format::R8, "r8", Unorm, 1, 1},
    {Format::Rg8, "rg8", Unorm, 2, 2},
    {Format::Rgba8, "rgba8", Unorm, 4, 4},
    {Format::R16, "r16", Unorm, 1, 2},
    {Format::Rg16, "rg16", Unorm, 2, 4},
    {Format::Rgba16, "rgba16", Unorm, 4, 8},
    {Format::Rgb10A2, "rgb10a2", Unorm, 4, 4},
    {Format::R16F, "r16f", Float, 1, 2},
    {Format::Rg16F, "rg16f", Float, 2, 4},
    {Format::Rgba16F, "rgba16f", Float, 4, 8},
    {Format::R32F, "r32f", Float, 1, 4},
    {Format::Rg32F, "rg32f", Float, 2, 8},
    {Format::Rgba32F, "rgba32f", Float, 4, 16},
    {Format::Rg11B10F, "rg11b10f", Float, 3, 4},
    {Format::R32Uint, "r32ui", Uint, 1, 4},
    {Format::Rg32Uint, "rg32ui", Uint, 2, 8},
    {Format::Rgba32Uint, "rgba32ui", Uint, 4, 16},
    {Format::R32Int, "r32i", Int, 1, 4},
    {Format::Rg32Int, "rg32i", Int, 2, 8},
    {Format::Rgba32Int, "rgba32i", Int, 4, 16},
    {Format::Bc1, "bc1", Compressed, 4, 8},
    {Format::Bc2, "bc2", Compressed, 4, 16},
    {Format::Bc3, "bc3", Compressed, 4, 16},
    {Format::Bc4, "bc4", Compressed, 1, 8},
    {Format::Bc4Signed, "bc4s", Compressed, 1, 8},
    {Format::Bc5, "bc5", Compressed, 2, 16},
    {Format::Bc5Signed, "bc5s", Compressed, 2, 16},
    {Format::Bc6, "bc6", Compressed, 3, 16},
    {Format::Bc6Signed, "bc6s", Compressed, 3, 16},
    {Format::Bc7, "bc7", Compressed, 4, 16},
    {Format::Depth16, "d16", Depth, 1, 2},
    {Format::Depth32F, "d32f", Depth, 1, 4},
    {Format::DepthStencil, "d24s8", Depth, 1, 4},
});

} // namespace

std::span<const FormatInfo> allFormats() {
    return formats;
}

const FormatInfo& infoOf(Format format) {
    return formats.at(static_cast<size_t>(format));
}

} // namespace fxlab
