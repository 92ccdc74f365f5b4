#pragma once

namespace fxlab::cli {

/// Mesa maps a sparse file for its shader cache, and dies by a signal if the disk has no room for
/// it. This turns that cache off if its disk is nearly full. Call it before any thread starts.
void avoidFullDriverCache();

} // namespace fxlab::cli
