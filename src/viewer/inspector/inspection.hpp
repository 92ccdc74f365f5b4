#pragma once

#include "viewer/inspector/partial_frame.hpp"

namespace fxlab::viewer {

enum class Channels : uint8_t { Color, Red, Green, Blue, Alpha };

/// An expression, just after a line of a shader.
struct LineExpression {
    std::string file;
    uint32_t line = 0;
    std::string expression;

    bool operator==(const LineExpression&) const = default;
};

/// Which picture to look at, and how to turn its numbers into colours.
struct Inspection {
    std::string name; ///< Empty for the finished picture.
    uint32_t layer = 0;
    Channels channels = Channels::Color;
    /// The values that are black and white. With none, it is fitted to the picture.
    std::optional<Vec2> range = Vec2(0, 1);
    bool markNonFinite = false;
    std::optional<FramePoint> after; ///< Shows what this has just drawn to, in place of `name`.
    std::optional<LineExpression> painted; ///< Shows its value, in place of either.

    bool isOfFinishedPicture() const { return name.empty() && !after && !painted; }

    bool operator==(const Inspection&) const = default;
};

/// A picture made fit for the screen.
struct FalseColor {
    Image image; ///< Rgba8, with no sRGB decoding.
    Vec2 range{0, 1};
    /// Pixels with such a value in any channel, if they were marked: magenta, and cyan.
    uint64_t nans = 0;
    uint64_t infinities = 0;
};

FalseColor falseColor(const Image& values, const Inspection& inspection);

/// Each channel of a texel, with all the digits that it has.
std::vector<std::string> describeTexel(const Image& values, uint32_t x, uint32_t y);

/// The targets, depth buffers, shadow maps and textures that can be looked at, each under the name
/// that it can be read by. The finished picture is not among them.
std::vector<ImageDesc> inspectableImages(const LoadedScene& scene);

} // namespace fxlab::viewer
