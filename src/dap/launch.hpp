#pragma once

#include "app/debug/debugger.hpp"
#include "lsp/protocol/framing.hpp"

#include <map>

namespace fxlab::dap {

using lsp::Json;

/// The scene and the run of a shader that a launch request names, on a device.
class Launch {
public:
    /// Throws Error, or a JSON exception for an argument of the wrong type.
    Launch(const Json& arguments, const DeviceOptions& device, LoadLog& log);

    const DebugTrace& trace() const { return trace_; }

    /// Runs it again, and gives an expression's value just before each step of a line, by step.
    std::map<size_t, ShaderValue> evaluate(const std::string& expression, const Location& line);

private:
    std::unique_ptr<Device> device_;
    std::unique_ptr<Player> player_;
    FrameInput input_;
    DebugTrace trace_;
};

} // namespace fxlab::dap
