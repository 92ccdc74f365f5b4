#pragma once

#include "app/debug/debugger.hpp"
#include "viewer/inspector/inspection.hpp"

namespace fxlab::viewer {

/// Which run of a shader to trace. Each change makes a new one, so its address identifies it.
struct DebugRequest {
    TraceSelector selector;
    std::vector<LineExpression> watches;
};

struct DebugResult {
    std::shared_ptr<const DebugTrace> trace; ///< Null if there is none.
    /// Why there is no trace; or, with one, why it lacks the watches.
    std::string failure;
};

DebugResult runDebugRequest(Player& player, const FrameInput& input, const DebugRequest& request);

} // namespace fxlab::viewer
