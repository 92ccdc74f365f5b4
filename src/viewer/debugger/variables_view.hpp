#pragma once

#include "viewer/debugger/debug_session.hpp"

namespace fxlab::viewer {

/// The watches, the variables in scope, what the current step read, and the shader's outputs. The
/// session must have a trace. `typed` holds the watch that is being typed.
void drawVariables(DebugSession& session, std::string& typed);

} // namespace fxlab::viewer
