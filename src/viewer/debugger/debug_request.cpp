#include "viewer/debugger/debug_request.hpp"

namespace fxlab::viewer {

DebugResult runDebugRequest(Player& player, const FrameInput& input, const DebugRequest& request) {
    std::vector<Watch> watches;
    watches.reserve(request.watches.size());
    for (const auto& [file, line, expression] : request.watches)
        watches.push_back({file, line, expression});
    try {
        return {std::make_shared<const DebugTrace>(
            traceShader(player, input, request.selector, watches))};
    } catch (const Error& error) {
        // A mistyped watch should not take the trace away.
        DebugResult result =
            watches.empty() ? DebugResult() : runDebugRequest(player, input, {request.selector});
        if (result.failure.empty())
            result.failure = error.diagnostics().front().message;
        return result;
    }
}

} // namespace fxlab::viewer
