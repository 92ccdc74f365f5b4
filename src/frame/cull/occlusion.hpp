#pragma once

#include "frame/cull/draw_list.hpp"

namespace fxlab {

/// Cuts runs down to the triangles that may give a pixel: those that face the eye, enclose a
/// pixel's centre, and are not behind opaque ones. It adds their indices to `indices` and points
/// the runs there, in the same order. Where the pass or a drawable does not allow it, runs stay as
/// they are. The result is the same for any number of threads.
void cullHiddenTriangles(const LoadedScene& loaded, const FrameState& state, const LoadedPass& pass,
                         const View& view, Extent size, uint32_t threads,
                         std::vector<VisibleRun>& runs, std::vector<uint32_t>& indices);

} // namespace fxlab
