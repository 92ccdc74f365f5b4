#pragma once

#include "gpu/commands.hpp"
#include "gpu/renderer.hpp"

namespace fxlab::gpu {

/// Times the passes of one frame and counts their work, as far as the device can.
class PassQueries {
public:
    PassQueries(const Context& context, Commands& commands, uint32_t passes);

    void begin(uint32_t pass);
    void end(uint32_t pass);
    /// For a pass that began and ended, once the frame has finished.
    void read(uint32_t pass, PassStats& stats) const;

private:
    const Context& context_;
    Commands& commands_;
    OwnedQueryPool times_;
    OwnedQueryPool counts_;
};

} // namespace fxlab::gpu
