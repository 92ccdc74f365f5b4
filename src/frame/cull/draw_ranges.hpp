#pragma once

#include "frame/cull/draw_list.hpp"

namespace fxlab {

/// Cuts runs down to the clusters that lie on their drawable's side of its tessellation range from
/// `eye`, and, in a lamp's shadow map, within that lamp's reach. The order stays.
void keepWithinRanges(const LoadedScene& loaded, const FrameState& state, const LoadedPass& pass,
                      const Vec3& eye, std::vector<VisibleRun>& runs);

} // namespace fxlab
