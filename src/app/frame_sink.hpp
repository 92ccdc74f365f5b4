#pragma once

#include "asset/image.hpp"

#include <optional>

namespace fxlab {

/// Where the frames of a sequence go.
class FrameSink {
public:
    virtual ~FrameSink() = default;

    /// Whether an earlier run has finished this frame.
    virtual bool has(uint32_t frame) const = 0;
    /// Frames come in order, one at a time, from any thread.
    virtual void write(uint32_t frame, const Image& picture) = 0;
    virtual void finish() = 0;
};

/// A name such as "wave-%04d.png" with a frame's number in it; empty if it has no place for one.
std::optional<std::string> numberedName(std::string_view pattern, uint32_t frame);

/// Whether the extension is .mp4 or .gif.
bool isVideoFile(std::string_view path);

/// A file for each frame. `pattern` must suit numberedName and saveImage.
std::unique_ptr<FrameSink> numberedFiles(std::string pattern, bool alpha);

/// Encodes through the ffmpeg program. The file appears only when it is finished.
std::unique_ptr<FrameSink> videoFile(const std::string& path, uint32_t width, uint32_t height,
                                     double fps);

} // namespace fxlab
