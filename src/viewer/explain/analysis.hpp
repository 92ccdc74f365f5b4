#pragma once

#include "app/explain.hpp"
#include "app/workspace.hpp"
#include "viewer/debugger/debug_request.hpp"

/// What the window finds out about a frame after it has shown it, since that takes more frames.
namespace fxlab::viewer {

struct PickedPixel {
    uint32_t x = 0;
    uint32_t y = 0;
    std::string target = "screen";

    bool operator==(const PickedPixel&) const = default;
};

/// Warnings are always looked for.
struct AnalysisRequest {
    bool draws = false;
    std::optional<PickedPixel> pixel;
    std::shared_ptr<const DebugRequest> debug;

    bool operator==(const AnalysisRequest&) const = default;
};

struct FrameAnalysis {
    AnalysisRequest request;
    std::shared_ptr<const OpenScene> scene; ///< The indices below are into this.
    std::vector<Diagnostic> warnings;
    std::shared_ptr<const FrameReport> report;
    std::vector<PixelEvent> history;
    DebugResult debug;
    std::string failure; ///< Why the report or the history is missing.
    double seconds = 0;
};

/// Answers a request about the frame that the player has just drawn, whose picture is `picture`.
/// It takes what it can from `earlier`, which must be null or of the same frame.
FrameAnalysis analyze(Player& player, const std::shared_ptr<const OpenScene>& scene,
                      const FrameInput& input, const Image& picture, const AnalysisRequest& request,
                      const FrameAnalysis* earlier);

/// The event that a click on the pixel means: the last that an object wrote, or else the last that
/// one of the scene's own passes wrote. Null if there is neither.
const PixelEvent* mainEventOf(const LoadedScene& scene, const std::vector<PixelEvent>& history);

/// The object that caused an event, if one did.
std::optional<uint32_t> objectOf(const LoadedScene& scene, const PixelEvent& event);

} // namespace fxlab::viewer
