#pragma once

#include "app/debug/debugger.hpp"

/// Finds the draws that a selector may mean.
namespace fxlab {

struct DrawChoice {
    uint32_t pass = 0;     ///< Into LoadedScene::passes.
    uint32_t drawable = 0; ///< Into that pass's drawables.
    /// A part of the drawable, as the frame draws it. Otherwise all of it, even if it is culled.
    std::optional<Range> range;
};

/// Whether a selector must name the pass to get it. That goes for shadows, tone mapping, and the
/// standard library's full-screen passes but for the sky, which tests depth.
bool isPassedOver(const LoadedScene& loaded, const LoadedPass& pass);

/// The likeliest first. Throws if the selector names what is not there, or no draw has its stage.
std::vector<DrawChoice> matchingDraws(const LoadedScene& loaded, const TraceSelector& selector);

/// For a pixel: the draw that last wrote it. If none did, a few whose shader may have run there.
std::vector<DrawChoice> drawsAtPixel(Player& player, const FrameInput& input,
                                     const TraceSelector& selector);

/// Makes a draw of each range, as each numbers its primitives from 0.
void splitRanges(PassPlan& pass);

/// Sets the pass's scissor to one pixel. False if that lies outside its viewport.
bool scissorTo(PassPlan& pass, uint32_t x, uint32_t y);

const PipelineDesc& pipelineOf(const LoadedScene& loaded, const Drawable& drawable);

} // namespace fxlab
