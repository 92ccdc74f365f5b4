#pragma once

#include "viewer/debugger/source_view.hpp"

namespace fxlab::viewer {

/// The Debug tab: which run is traced, the buttons that step, and the source.
class DebugTab {
public:
    /// The session must have a request. Gives a place to open in the editor, if one was clicked.
    std::optional<Location> draw(DebugSession& session, bool isTracing);

private:
    SourceView source_;
};

/// F5, F9, F10 and F11, as in Visual Studio.
void handleDebugKeys(DebugSession& session);

} // namespace fxlab::viewer
