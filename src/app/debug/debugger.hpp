#pragma once

#include "app/player.hpp"
#include "hlsl/debug/probe.hpp"
#include "hlsl/debug/trace.hpp"

/// Looks inside the shaders of a frame, with the values that the device computes.
///
/// Each function rehearses the frame that `player.draw(input)` would draw, with code added to some
/// shaders, and then puts back all that the scene keeps between frames. So it may be called between
/// any two frames; but draw again before reading the player's images. Failures throw Error.
namespace fxlab {

/// Chooses one run of a shader. Of the draws that it leaves open, a pixel is from the last that
/// wrote it, and anything else from the first that has it.
struct TraceSelector {
    Stage stage = Stage::Pixel;
    /// A pixel's x and y; a compute thread's x, y and z; or a vertex, patch or primitive, first.
    std::array<uint32_t, 3> id{};
    std::array<double, 2> location{}; ///< In a patch. The nearest point or primitive is taken.

    std::string object;                ///< By name. Empty for any.
    std::string pass;                  ///< Likewise.
    std::optional<uint32_t> passIndex; ///< Into LoadedScene::passes.
    std::optional<uint32_t> drawable;  ///< Into that pass's drawables.
    std::optional<uint32_t> instance;  ///< Of the object.
    /// For a pixel: the triangle or patch, as in a PixelEvent. It need not have written the pixel.
    std::optional<uint32_t> primitive;
};

struct DebugTrace : ShaderTrace {
    TraceSelector selector; ///< Filled in, so that it chooses this run and no other.
    std::string material;
    /// What this run's inputs came from, in the stage before: the vertices or the domain points of
    /// a triangle, a geometry shader's primitive, or a hull shader's patch.
    std::vector<TraceSelector> origins;
    std::vector<std::string> notes; ///< Sentences, such as that the pixel failed the depth test.
};

/// The values of `watches` are in the steps of their lines. Only HLSL can be traced.
DebugTrace traceShader(Player& player, const FrameInput& input, const TraceSelector& selector,
                       const std::vector<Watch>& watches = {});

enum class WatchPrecision : uint8_t {
    Display, ///< Good for 8 bits from 0 to 1, which is faster.
    Float,
};

/// The target that the watched shader draws to, with the watch's value wherever its line ran. No
/// blending, tone mapping or later pass changes the value.
Image paintWatch(Player& player, const FrameInput& input, const Watch& watch,
                 WatchPrecision precision);

constexpr size_t maxPrintedLines = 1000;

struct PrintedLine {
    Location location; ///< Of the printf.
    std::string text;
};

struct PrintedLines {
    /// By pass, draw, stage and invocation, so the same on every run. Shadow passes print nothing.
    std::vector<PrintedLine> lines;
    bool cut = false; ///< There were more than maxPrintedLines.
};

/// What the frame's calls of printf write. It costs nothing if there are none.
PrintedLines capturePrintf(Player& player, const FrameInput& input);

/// The shortest options of `fxlab debug` that make a filled-in selector's choice.
std::string optionsOf(const LoadedScene& loaded, const TraceSelector& selector);

} // namespace fxlab
