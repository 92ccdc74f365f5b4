#pragma once

#include "asset/format.hpp"
#include "base/diagnostic.hpp"

#include <array>

/// The pixel formats of DDS files, and which of ours each becomes.
namespace fxlab::dds {

using Masks = std::array<uint64_t, 4>; ///< Red, green, blue, alpha.

enum class Storage : uint8_t {
    Same,  ///< As the Format has it.
    Words, ///< 32 bits for each channel, but with another number of them.
    Unorm, ///< This and all below are fields that the masks pick out.
    Snorm,
    Uint,
    Sint,
    SharedExponent, ///< R9G9B9E5.
    XrBias,         ///< Ten bits for the range -0.75 to 1.25.
    Pairs,          ///< Two texels share their red and blue. The alpha mask is the second's green.
    Indexed,        ///< The red mask gives an index into a palette.
};

struct Encoding {
    Format format = Format::Rgba8;
    bool srgb = false;
    Storage storage = Storage::Same;
    uint32_t storedBytes = 0; ///< Of a texel, or of a pair; 0 with Storage::Same.
    Masks masks{};
    bool grey = false;
    uint8_t unsignedChannels = 0; ///< A bit for each channel that is unorm among snorm ones.
};

/// DDS_PIXELFORMAT.
struct PixelFormat {
    uint32_t size, flags, fourCc, bitCount;
    std::array<uint32_t, 4> masks;

    bool hasDx10Header() const;
};

/// These throw an Error that names a format that we do not read.
Encoding dxgiEncoding(uint32_t format, const Location& at);
Encoding legacyEncoding(const PixelFormat& format, const Location& at);

} // namespace fxlab::dds
