#include "frame/cull/occlusion.hpp"

#include "base/parallel.hpp"
#include "frame/cull/coverage_buffer.hpp"
#include "frame/load/pipeline_state.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace fxlab {
namespace {

/// A smaller model costs a device less to draw than it would cost to look through.
constexpr uint32_t leastIndices = 30'000;
/// How far a device's idea of a corner may be from ours, in pixels.
constexpr float slack = 1.0F / 64;
/// Every strip looks at each cluster, and at each triangle of those that reach into it, so more
/// strips than this would mostly repeat each other's work.
constexpr uint32_t mostStrips = 4;

const Model& modelOf(const LoadedScene& loaded, const Drawable& drawable) {
    return *loaded.objects[drawable.object.value_or(0)].model;
}

const PipelineDesc& pipelineOf(const LoadedScene& loaded, const Drawable& drawable) {
    return loaded.resources.pipelines[loaded.resources.setups[drawable.setup].pipeline];
}

/// Whether the drawable's triangles land where the model has them, and hide and are hidden by
/// depth alone.
bool isPredictable(const LoadedScene& loaded, const Drawable& drawable) {
    if (drawable.queue > Queue::Cutout || drawable.margin != 0.0F || drawable.clusters.empty() ||
        drawable.instances != 1)
        return false;
    const Model& model = modelOf(loaded, drawable);
    if (model.indexCount < leastIndices)
        return false;
    const PipelineDesc& pipeline = pipelineOf(loaded, drawable);
    const CompiledStage* pixel = pipeline.program->find(Stage::Pixel);
    const RasterState plain{.cull = pipeline.raster.cull,
                            .frontCounterClockwise = pipeline.raster.frontCounterClockwise};
    return model.findStream("POSITION")->components == 3 && pipeline.samples == 1 &&
           pipeline.raster == plain && pixel && !writesDepth(*pixel) &&
           pipeline.program->stages.size() == 2 && !pipeline.blend.alphaToCoverage &&
           (pipeline.blend.sampleMask & 1) != 0 &&
           (pipeline.colorFormats.empty() || pipeline.blend.targets[0].writeMask == 0xF);
}

bool allowsCulling(const LoadedPass& pass) {
    return !pass.stores() &&
           std::all_of(pass.drawables->begin(), pass.drawables->end(),
                       [](const Drawable& drawable) { return drawable.group == 0; });
}

/// A corner in pixels, times w: (x w, y w, w).
using Corner = Vec3;

/// Takes runs in about their order from the eye, and keeps the triangles not yet seen to be hidden.
class TriangleCuller {
public:
    struct Survivor {
        ScreenTriangle triangle;
        uint32_t firstIndex; ///< Several in a row share one if a triangle was clipped.
    };

    TriangleCuller(const View& view, Extent size, uint32_t strip, uint32_t strips)
        : coverage(size.width, size.height, strip, strips), size_(size.width, size.height),
          near_(view.near) {
        const Vec2 half = size_ / 2.0F;
        // Room for a busy view, as growing it costs more than the pages that stay untouched.
        survivors.reserve(size_t{size.width} * size.height / 8 / strips);
        toPixels_ = Mat4(half.x, 0, 0, 0, 0, -half.y, 0, 0, 0, 0, 0, 0, half.x, half.y, 1, 0) *
                    view.projection * view.view;
    }

    void add(const Model& model, const Drawable& drawable, const RasterState& raster,
             const Mat4& world, Range range) {
        transform_ = toPixels_ * world;
        occludes_ = drawable.queue == Queue::Opaque;
        // With y down, clockwise triangles have a positive area.
        keptSide_ = raster.cull == Cull::None                                     ? 0.0F
                    : (raster.cull == Cull::Back) != raster.frontCounterClockwise ? 1.0F
                                                                                  : -1.0F;
        const float* positions = model.floatsOf(*model.findStream("POSITION")).data();
        const std::span<const uint32_t> indices = model.indices();
        auto cluster =
            std::partition_point(drawable.clusters.begin(), drawable.clusters.end(),
                                 [&](const Cluster& c) { return c.firstIndex < range.first; });
        for (;
             cluster != drawable.clusters.end() && cluster->firstIndex < range.first + range.count;
             ++cluster) {
            if (hides(cluster->bounds))
                continue;
            for (uint32_t i = cluster->firstIndex; i < cluster->firstIndex + cluster->indexCount;
                 i += 3)
                addTriangle({cornerAt(positions + size_t{3} * indices[i]),
                             cornerAt(positions + size_t{3} * indices[i + 1]),
                             cornerAt(positions + size_t{3} * indices[i + 2])},
                            i);
        }
    }

    CoverageBuffer coverage;
    std::vector<Survivor> survivors;

private:
    Corner cornerAt(const float* p) const {
        return transform_[0] * p[0] + transform_[1] * p[1] + transform_[2] * p[2] + transform_[3];
    }

    /// Devices snap corners to 1/256 of a pixel; doing the same shows the same cracks between them.
    static Vec3 project(const Corner& corner) {
        constexpr double rounder = 0x1.8p44; // Adding it leaves a double just 8 bits of fraction.
        const float inverse = 1 / corner.z;
        return {corner.x * inverse + rounder - rounder, corner.y * inverse + rounder - rounder,
                inverse};
    }

    /// Positive inside the near plane and the four sides.
    float distanceTo(int plane, const Corner& c) const {
        switch (plane) {
        case 0: return c.z - near_;
        case 1: return c.x;
        case 2: return c.y;
        case 3: return size_.x * c.z - c.x;
        default: return size_.y * c.z - c.y;
        }
    }

    bool isInside(const Corner& c) const {
        return c.z >= near_ && c.x >= 0 && c.y >= 0 && c.x <= size_.x * c.z && c.y <= size_.y * c.z;
    }

    bool hides(const Bounds& box) const {
        Bounds onScreen;
        for (int i = 0; i < 8; ++i) {
            const Corner corner = transform_ * Vec4(box.corner(i), 1);
            if (!(corner.z >= near_ && std::isfinite(corner.x + corner.y + corner.z)))
                return false;
            onScreen.add(project(corner));
        }
        return coverage.hides(onScreen);
    }

    void addTriangle(const std::array<Corner, 3>& corners, uint32_t firstIndex) {
        if (isInside(corners[0]) && isInside(corners[1]) && isInside(corners[2]))
            return addProjected({project(corners[0]), project(corners[1]), project(corners[2])},
                                firstIndex);
        // Each of the five planes adds at most one corner to a convex polygon; rounding may add
        // more.
        std::array<Corner, 16> polygon = {corners[0], corners[1], corners[2]};
        size_t count = 3;
        for (int plane = 0; plane < 5 && count <= polygon.size() / 2; ++plane) {
            const std::array<Corner, 16> before = polygon;
            const size_t countBefore = std::exchange(count, 0);
            for (size_t i = 0; i < countBefore; ++i) {
                const Corner& a = before[i];
                const Corner& b = before[(i + 1) % countBefore];
                const float fromA = distanceTo(plane, a);
                const float fromB = distanceTo(plane, b);
                if (fromA >= 0)
                    polygon[count++] = a;
                // From the inner end, so that both triangles at an edge get the same corner.
                if (fromA >= 0 && fromB < 0)
                    polygon[count++] = a + (b - a) * (fromA / (fromA - fromB));
                else if (fromA < 0 && fromB >= 0)
                    polygon[count++] = b + (a - b) * (fromB / (fromB - fromA));
            }
        }
        for (size_t i = 2; i < count; ++i)
            if (std::isfinite(glm::dot(polygon[0] + polygon[i - 1] + polygon[i], Vec3(1))))
                addProjected({project(polygon[0]), project(polygon[i - 1]), project(polygon[i])},
                             firstIndex);
    }

    static bool spansACentre(float low, float high) {
        return static_cast<int>(low + (0.5F - slack)) != static_cast<int>(high + (0.5F + slack));
    }

    void addProjected(const ScreenTriangle& t, uint32_t firstIndex) {
        const Vec3 low = glm::min(glm::min(t[0], t[1]), t[2]);
        const Vec3 high = glm::max(glm::max(t[0], t[1]), t[2]);
        const float facing = keptSide_ * ((t[1].x - t[0].x) * (t[2].y - t[0].y) -
                                          (t[2].x - t[0].x) * (t[1].y - t[0].y));
        if (facing < -slack * (high.x - low.x + high.y - low.y) || !spansACentre(low.x, high.x) ||
            !spansACentre(low.y, high.y) || coverage.hides(Bounds{low, high}))
            return;
        survivors.push_back({t, firstIndex});
        if (occludes_ && facing >= 0)
            coverage.add(t);
    }

    Vec2 size_;
    float near_;
    Mat4 toPixels_;
    Mat4 transform_{1};
    bool occludes_ = false;
    float keptSide_ = 0;
};

/// The triangles that may show in one strip of the viewport, each as its first index.
struct StripSurvivors {
    std::vector<uint32_t> triangles;
    std::vector<Range> ofRun;

    std::span<const uint32_t> of(size_t run) const {
        return std::span(triangles).subspan(ofRun[run].first, ofRun[run].count);
    }
};

StripSurvivors sift(const LoadedScene& loaded, const FrameState& state, const LoadedPass& pass,
                    std::span<const VisibleRun> runs, TriangleCuller culler) {
    StripSurvivors strip;
    strip.ofRun.reserve(runs.size());
    for (const VisibleRun& run : runs) {
        const Drawable& drawable = (*pass.drawables)[run.drawable];
        const auto first = static_cast<uint32_t>(culler.survivors.size());
        if (run.occlusionCulled)
            culler.add(modelOf(loaded, drawable), drawable, pipelineOf(loaded, drawable).raster,
                       worldOf(loaded, state, drawable), run.range);
        strip.ofRun.push_back({first, static_cast<uint32_t>(culler.survivors.size()) - first});
    }
    // Now that all occluders are in, look again at those that came before theirs.
    strip.triangles.reserve(culler.survivors.size());
    for (Range& range : strip.ofRun) {
        const auto first = static_cast<uint32_t>(strip.triangles.size());
        std::optional<uint32_t> last;
        for (const auto& [triangle, firstIndex] :
             std::span(culler.survivors).subspan(range.first, range.count))
            if (firstIndex != last && !culler.coverage.hides(triangle))
                strip.triangles.push_back(last.emplace(firstIndex));
        range = {first, static_cast<uint32_t>(strip.triangles.size()) - first};
    }
    return strip;
}

} // namespace

void cullHiddenTriangles(const LoadedScene& loaded, const FrameState& state, const LoadedPass& pass,
                         const View& view, Extent size, uint32_t threads,
                         std::vector<VisibleRun>& runs, std::vector<uint32_t>& indices) {
    if (view.orthographic || !loaded.scene.output.culling || !allowsCulling(pass))
        return;
    for (VisibleRun& run : runs)
        run.occlusionCulled = isPredictable(loaded, (*pass.drawables)[run.drawable]);
    if (std::none_of(runs.begin(), runs.end(),
                     [](const VisibleRun& run) { return run.occlusionCulled; }))
        return;

    const uint32_t count = std::clamp(threads, 1U, mostStrips);
    std::vector<StripSurvivors> strips(count);
    parallelFor(count, [&](size_t i) {
        strips[i] = sift(loaded, state, pass, runs, {view, size, static_cast<uint32_t>(i), count});
    });

    std::vector<uint32_t> triangles;
    std::vector<uint32_t> before;
    for (size_t i = 0; i < runs.size(); ++i) {
        if (!runs[i].occlusionCulled)
            continue;
        triangles.clear();
        for (const StripSurvivors& strip : strips) {
            before.swap(triangles);
            triangles.clear();
            const std::span<const uint32_t> more = strip.of(i);
            std::set_union(before.begin(), before.end(), more.begin(), more.end(),
                           std::back_inserter(triangles));
        }
        const uint32_t* source =
            modelOf(loaded, (*pass.drawables)[runs[i].drawable]).indices().data();
        runs[i].range = {static_cast<uint32_t>(indices.size()),
                         static_cast<uint32_t>(3 * triangles.size())};
        for (const uint32_t first : triangles)
            indices.insert(indices.end(), source + first, source + first + 3);
    }
    std::erase_if(runs, [](const VisibleRun& run) { return run.range.count == 0; });
}

} // namespace fxlab
