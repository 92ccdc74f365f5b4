#pragma once

#include "base/load_log.hpp"
#include "shader/shadertoy.hpp"

/// A Shadertoy shader as plain data, and the reader of the JSON that holds one.
namespace fxlab {

constexpr std::array<std::string_view, 4> toyBufferKeys = {"buffer_a", "buffer_b", "buffer_c",
                                                           "buffer_d"};

struct ToyChannel {
    enum class Kind : uint8_t { Empty, Buffer, Keyboard, Picture, Cube, Volume, Video, Sound };
    enum class Filter : uint8_t { Nearest, Linear, Mipmap };

    Kind kind = Kind::Empty;
    std::string source; ///< A buffer's key, or the address of the media on the site.
    Filter filter = Filter::Mipmap;
    bool repeat = true;
    bool flip = true;
    bool srgb = false;
};

/// "2D", "Cube" or "3D".
std::string_view samplerSuffixOf(ToyChannel::Kind kind);

struct ToyPass {
    std::string key; ///< toyImageKey, or one of toyBufferKeys.
    std::shared_ptr<const Source> code;
    std::array<ToyChannel, toyChannelCount> channels;
};

struct Toy {
    std::shared_ptr<const Source> common; ///< Null if there is none.
    std::vector<ToyPass> passes;          ///< In the order in which they run: the image is last.

    /// Null if there is no such pass.
    const ToyPass* find(std::string_view key) const;
};

/// Reads what the site exports, or what its API answers. Each pass's code is a source of its own,
/// so that diagnostics count its lines.
Toy readToyExport(const std::shared_ptr<const Source>& json, LoadLog& log);

bool isToyExport(std::string_view path);

/// What an export holds; or else the source's code as the one pass `key`.
Toy toyOf(const std::shared_ptr<const Source>& source, const std::string& key, LoadLog& log);

} // namespace fxlab
