#include "frame/cull/draw_list.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include <algorithm>
#include <bit>
#include <cmath>

namespace fxlab {
namespace {

/// The four sides of a view. Near and far cut too little to be worth a test, and a material may
/// turn their clipping off.
class Frustum {
public:
    explicit Frustum(const Mat4& toClip) {
        for (int i = 0; i < 4; ++i) {
            const Vec4& column = toClip[i];
            planes_[i] = column.w + Vec4(column.x, -column.x, column.y, -column.y);
        }
    }

    bool contains(const Vec4& point) const { return allInside(planes_ * point); }

    bool touches(const Bounds& box, float margin) const {
        const Vec3 center = box.center();
        const Vec3 half = box.size() * 0.5F + margin;
        Vec4 inside = planes_[3];
        for (int axis = 0; axis < 3; ++axis)
            inside +=
                planes_[axis] * center[axis] + glm::max(planes_[axis], -planes_[axis]) * half[axis];
        return allInside(inside);
    }

private:
    static bool allInside(const Vec4& d) { return d.x >= 0 && d.y >= 0 && d.z >= 0 && d.w >= 0; }

    Mat4 planes_; ///< A row for each, so that one vector operation serves all four.
};

Vec4 centerOf(const Bounds& box, const Mat4& world) {
    const Vec3 center = box.empty() ? Vec3(0) : box.center();
    return world[0] * center.x + world[1] * center.y + world[2] * center.z + world[3];
}

bool facesAway(const Cluster& cluster, const Vec3& eye) {
    const Vec3 toCluster = cluster.bounds.center() - eye;
    return glm::dot(toCluster, cluster.coneAxis) >=
           cluster.coneCutoff * glm::length(toCluster) + cluster.bounds.radius();
}

class RunCollector {
public:
    RunCollector(const LoadedScene& loaded, const View& view, bool culling, size_t drawables)
        : view_(view), toClip_(view.projection * view.view), inWorld_(toClip_), culling_(culling),
          nearShell_(loaded.bounds.radius() / 16) {
        runs_.reserve(drawables);
    }

    void add(const Drawable& drawable, uint32_t index, const Mat4& world) {
        const bool cull = culling_ && drawable.margin;
        const Vec4 center = centerOf(drawable.bounds, world);
        // What has its centre in view needs no frustum in its own space.
        if (cull && !inWorld_.contains(center) &&
            !Frustum(toClip_ * world).touches(drawable.bounds, 0))
            return;
        if (drawable.clusters.size() <= 1) {
            runs_.push_back(
                {orderOf(drawable, drawable.bounds, center, world), index, drawable.range});
            return;
        }
        const Frustum frustum(toClip_ * world);
        const bool cullBacks = cull && drawable.backFacesHidden && !view_.orthographic;
        const Vec3 eye = glm::inverse(world) * Vec4(view_.position, 1);
        for (const Cluster& cluster : drawable.clusters) {
            if ((cull && !frustum.touches(cluster.bounds, drawable.margin.value_or(0))) ||
                (cullBacks && facesAway(cluster, eye)))
                continue;
            const uint64_t order =
                orderOf(drawable, cluster.bounds, centerOf(cluster.bounds, world), world);
            VisibleRun* last = runs_.empty() ? nullptr : &runs_.back();
            if (last && last->drawable == index && last->order == order &&
                last->range.first + last->range.count == cluster.firstIndex)
                last->range.count += cluster.indexCount;
            else
                runs_.push_back({order, index, {cluster.firstIndex, cluster.indexCount}});
        }
    }

    std::vector<VisibleRun> finish() {
        std::stable_sort(runs_.begin(), runs_.end(),
                         [](const auto& a, const auto& b) { return a.order < b.order; });
        return std::move(runs_);
    }

private:
    /// From the highest bits down: group, queue, and then a rank within the queue.
    uint64_t orderOf(const Drawable& drawable, const Bounds& box, const Vec3& center,
                     const Mat4& world) const {
        const uint64_t queue =
            (uint64_t{drawable.group} << 2 | static_cast<uint64_t>(drawable.queue)) << 32;
        if (drawable.queue == Queue::AsWritten)
            return queue;
        const float distance =
            view_.orthographic ? std::max(glm::dot(center - view_.position, view_.direction), 0.0F)
                               : glm::distance(center, view_.position);
        if (drawable.queue == Queue::Transparent)
            return queue | ~std::bit_cast<uint32_t>(distance);
        // Shells about the eye, each wider than the last. Within one, setups stay together: a
        // strict order by distance would save little more overdraw, and change state for every
        // cluster.
        // A box counts by its far side, which puts floors and walls after what stands before them.
        const Vec3 size = box.empty() ? Vec3(0) : box.size();
        const float reach =
            distance +
            std::sqrt(glm::dot(size, size) * glm::dot(Vec3(world[0]), Vec3(world[0]))) / 2;
        // A float's exponent and next two bits count four shells to each doubling of the distance.
        const uint64_t shell = std::min(
            (std::bit_cast<uint32_t>(1 + reach / nearShell_) - std::bit_cast<uint32_t>(1.0F)) >> 21,
            255U);
        return queue | shell << 24 | (drawable.setup & 0xFFFFFF);
    }

    const View& view_;
    Mat4 toClip_;
    Frustum inWorld_;
    bool culling_;
    float nearShell_;
    std::vector<VisibleRun> runs_;
};

} // namespace

Mat4 worldOf(const LoadedScene& loaded, const FrameState& state, const Drawable& drawable) {
    if (!drawable.object)
        return Mat4(1);
    const Mat4& world = state.worlds[*drawable.object];
    if (!drawable.instance)
        return world;
    return world * matrixOf(loaded.scene.objects[*drawable.object].instances[*drawable.instance]);
}

std::vector<VisibleRun> visibleRuns(const LoadedScene& loaded, const FrameState& state,
                                    std::span<const Drawable> drawables, const View& view,
                                    bool culling) {
    RunCollector collector(loaded, view, culling, drawables.size());
    for (uint32_t i = 0; i < drawables.size(); ++i)
        collector.add(drawables[i], i, worldOf(loaded, state, drawables[i]));
    return collector.finish();
}

} // namespace fxlab
