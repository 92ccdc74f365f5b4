#pragma once

#include "app/player.hpp"
#include "app/workspace.hpp"
#include "viewer/explain/analysis.hpp"
#include "viewer/inspector/inspection.hpp"
#include "viewer/inspector/view_mode.hpp"

/// What the window asks of the thread that draws, and what it gets back.
namespace fxlab::viewer {

/// All that a drawing of the scene depends on. Equal ones need not be drawn twice.
struct FrameParameters {
    std::shared_ptr<const OpenScene> scene;
    Extent size;
    double time = 0;
    double fps = defaultFps;
    uint64_t steps = 0;    ///< Kept state moves on when this changes.
    uint64_t restarts = 0; ///< It starts again when this does.
    Vec4 mouse{0};
    UserInput user;
    Vec4 date{0};
    std::optional<Pose> camera;
    bool measure = false;
    ViewMode mode = ViewMode::Shaded;

    bool operator==(const FrameParameters&) const = default;
};

struct FrameRequest {
    FrameParameters parameters;
    Inspection inspection;
    std::string buffer; ///< To read back, if any.
    std::optional<AnalysisRequest> analysis;

    bool operator==(const FrameRequest&) const = default;
};

struct Frame {
    FrameRequest request;
    std::vector<Diagnostic> errors; ///< If there are any, there is no picture.
    FrameInput input;
    Image values; ///< The inspected image, as the device holds it.
    FalseColor shown;
    std::string paintFailure; ///< Why the finished picture shows in place of an expression.
    Blob buffer;
    std::vector<PassStats> passes;
    double seconds = 0;                            ///< To draw it.
    std::shared_ptr<const FrameAnalysis> analysis; ///< If one was requested.

    const LoadedScene& scene() const { return *request.parameters.scene->loaded; }
};

} // namespace fxlab::viewer
