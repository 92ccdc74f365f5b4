#pragma once

#include <cstdint>
#include <vector>

namespace fxlab {

/// lavapipe keeps the lengths of a geometry stage's strips in a table with room for whole
/// primitives only, and overruns it if nearly every vertex ends a strip. Declaring two more
/// vertices makes that room, and a counter keeps the stage from emitting them.
void makeRoomForShortStrips(std::vector<uint32_t>& geometryStage);

} // namespace fxlab
