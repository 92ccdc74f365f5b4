#include "frame/cull/draw_ranges.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include <algorithm>

namespace fxlab {
namespace {

float distanceTo(const Bounds& box, const Vec3& point) {
    return glm::distance(point, glm::clamp(point, box.min, box.max));
}

/// `box` is in the world, and holds some of the drawable's triangles wherever they move.
bool isWanted(const Drawable& drawable, const Bounds& box, const Vec3& eye, const View* lamp) {
    if (lamp && drawable.margin && distanceTo(box, lamp->position) > lamp->far)
        return false;
    return !drawable.tessellationRange ||
           drawable.tessellated == (distanceTo(box, eye) < *drawable.tessellationRange);
}

} // namespace

void keepWithinRanges(const LoadedScene& loaded, const FrameState& state, const LoadedPass& pass,
                      const Vec3& eye, std::vector<VisibleRun>& runs) {
    const std::vector<Drawable>& drawables = *pass.drawables;
    const View* lamp =
        pass.lightView && loaded.scene.output.culling && !state.views[*pass.lightView].orthographic
            ? &state.views[*pass.lightView]
            : nullptr;
    if (!lamp && std::none_of(drawables.begin(), drawables.end(),
                              [](const Drawable& one) { return one.tessellationRange; }))
        return;

    std::vector<VisibleRun> kept;
    for (const VisibleRun& run : runs) {
        const Drawable& drawable = drawables[run.drawable];
        const Mat4 world = worldOf(loaded, state, drawable);
        if (drawable.clusters.size() <= 1) {
            if (isWanted(drawable, drawable.bounds.transformed(world), eye, lamp))
                kept.push_back(run);
            continue;
        }
        const float margin = drawable.margin.value_or(0);
        const size_t before = kept.size();
        auto cluster =
            std::partition_point(drawable.clusters.begin(), drawable.clusters.end(),
                                 [&](const Cluster& c) { return c.firstIndex < run.range.first; });
        for (; cluster != drawable.clusters.end() &&
               cluster->firstIndex < run.range.first + run.range.count;
             ++cluster) {
            const Bounds box{cluster->bounds.min - margin, cluster->bounds.max + margin};
            if (!isWanted(drawable, box.transformed(world), eye, lamp))
                continue;
            if (kept.size() == before ||
                kept.back().range.first + kept.back().range.count != cluster->firstIndex)
                kept.emplace_back(run).range = {cluster->firstIndex, 0};
            kept.back().range.count += cluster->indexCount;
        }
    }
    runs = std::move(kept);
}

} // namespace fxlab
