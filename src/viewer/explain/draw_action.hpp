#pragma once

#include "app/explain.hpp"
#include "viewer/inspector/partial_frame.hpp"

namespace fxlab::viewer {

/// What a click in the Pixel or the Draws tab asks for.
struct DrawAction {
    enum class Kind : uint8_t { Select, ShowAfter, Debug, Apply, Edit };

    Kind kind = Kind::Select;
    FramePoint draw;
    Stage stage = Stage::Pixel;        ///< To debug.
    std::optional<PixelEvent> event;   ///< To debug, if it is from a pixel's history.
    std::vector<std::string> settings; ///< To apply, each as --set takes it.
    Location location;                 ///< To edit.
};

inline DrawAction actionToDebug(const PixelEvent& event) {
    return {DrawAction::Kind::Debug,
            {event.pass, event.drawable},
            event.kind == PixelEvent::Kind::Dispatch ? Stage::Compute : Stage::Pixel,
            event};
}

} // namespace fxlab::viewer
