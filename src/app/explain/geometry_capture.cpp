#include "app/explain/geometry_capture.hpp"

#include "app/explain/clipping.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab {
namespace {

/// The vertex indices of a range.
class IndexRun {
public:
    IndexRun(const Resources& resources, const DrawSetup& setup, Range range) : range_(range) {
        if (const auto& buffer = setup.indexBuffer)
            indices_ = resources.buffers[buffer->buffer].contents.bytes().subspan(buffer->offset);
    }

    uint32_t operator[](uint32_t i) const {
        const uint32_t at = range_.first + i;
        return indices_.empty() ? at : readRecord<uint32_t>(indices_, at * sizeof(uint32_t));
    }

    Range span() const {
        if (indices_.empty() || range_.count == 0)
            return range_;
        uint32_t lowest = UINT32_MAX;
        uint32_t highest = 0;
        for (uint32_t i = 0; i < range_.count; ++i) {
            lowest = std::min(lowest, (*this)[i]);
            highest = std::max(highest, (*this)[i]);
        }
        return {lowest, highest - lowest + 1};
    }

private:
    Bytes indices_;
    Range range_;
};

/// The draws' ranges, joined where sorting by distance had cut them apart.
std::vector<std::pair<DrawPlace, Range>> joinedRanges(const ProbeFrame& frame,
                                                      std::span<const DrawPlace> places) {
    std::map<std::pair<uint32_t, uint32_t>, std::pair<DrawPlace, Range>> sorted;
    for (const DrawPlace place : places)
        for (const Range& range : frame.ranges(place))
            sorted[{frame.draw(place).drawable, range.first}] = {place, range};
    std::vector<std::pair<DrawPlace, Range>> joined;
    for (const auto& [key, piece] : sorted) {
        auto* last = joined.empty() ? nullptr : &joined.back();
        if (last && frame.draw(last->first).drawable == key.first &&
            last->second.first + last->second.count == key.second)
            last->second.count += piece.second.count;
        else
            joined.push_back(piece);
    }
    return joined;
}

uint64_t scaled(uint64_t count, uint64_t whole, uint64_t sample) {
    return sample == 0 ? 0
                       : static_cast<uint64_t>(
                             std::llround(static_cast<double>(count) * static_cast<double>(whole) /
                                          static_cast<double>(sample)));
}

class FateTally {
public:
    explicit FateTally(const RasterState& raster) : raster_(raster) {}

    void add(std::span<const Vec4> corners) {
        const PrimitiveFate fate = fateOf(corners, raster_);
        Fates& same = fates_[fate.cause];
        if (same.count++ == 0)
            same.example = *std::max_element(corners.begin(), corners.end(), [](auto& a, auto& b) {
                return std::isfinite(a.x + a.y + a.z + a.w) > std::isfinite(b.x + b.y + b.z + b.w);
            });
        if (fate.cause == Cause::OutsideView)
            ++sides_[static_cast<size_t>(fate.side)];
        largestArea_ = std::max(largestArea_, fate.area);
        // Every primitive at first, and then ever fewer.
        if (++total_ >= nextToKeep_) {
            positions_.push_back(corners.front());
            nextToKeep_ = total_ + total_ / 4;
        }
    }

    /// `whole` primitives had those that were added for a sample.
    void finish(uint64_t whole, CapturedGeometry& into) {
        PrimitiveCounts& counts = into.counts;
        uint64_t before = 0;
        uint64_t most = 0;
        const auto share = [&](std::optional<Cause> cause) {
            const Fates& same = fates_[cause];
            if (same.count > most) {
                most = same.count;
                counts.position = same.example;
            }
            const uint64_t start = scaled(before, whole, total_);
            before += same.count;
            return scaled(before, whole, total_) - start;
        };
        counts.notFinite = share(Cause::NotFinite);
        counts.outsideView = share(Cause::OutsideView);
        counts.backFacing = share(Cause::BackFacing);
        counts.zeroArea = share(Cause::ZeroArea);
        counts.rasterized = share(std::nullopt);
        counts.side =
            static_cast<ViewSide>(std::max_element(sides_.begin(), sides_.end()) - sides_.begin());
        counts.estimated |= whole != total_;
        into.positions = std::move(positions_);
        into.largestArea = largestArea_;
    }

private:
    struct Fates {
        uint64_t count = 0;
        Vec4 example{0};
    };

    const RasterState& raster_;
    std::map<std::optional<Cause>, Fates> fates_;
    std::array<uint64_t, static_cast<size_t>(ViewSide::Far) + 1> sides_{};
    uint64_t total_ = 0;
    uint64_t nextToKeep_ = 0;
    double largestArea_ = 0;
    std::vector<Vec4> positions_;
};

ClipVertex clipVertexAt(Bytes records, size_t index) {
    return readRecord<ClipVertex>(records, index * sizeof(ClipVertex));
}

void tallyVertices(const ProbeHeader& header, Bytes records, const IndexRun& indices,
                   const Assembly& assembly, uint32_t primitives, uint32_t instances,
                   FateTally& tally) {
    std::vector<Vec4> corners;
    for (uint64_t instance = 0; instance < instances; ++instance) {
        for (uint32_t i = 0; i < primitives; ++i) {
            corners.clear();
            for (const uint32_t corner : assembly.corners) {
                const uint64_t record = instance * header.vertexSpan +
                                        indices[i * assembly.step + corner] - header.firstVertex;
                if (record < header.capacity)
                    corners.push_back(clipVertexAt(records, record).position);
            }
            if (corners.size() < assembly.corners.size())
                continue;
            if (assembly.alternates && i % 2 == 1)
                std::swap(corners[0], corners[1]);
            tally.add(corners);
        }
    }
}

void tallyStrips(const ProbeHeader& header, Bytes records, Primitive shape, FateTally& tally) {
    const uint32_t kept = std::min(header.records, header.capacity);
    std::vector<Vec4> corners(static_cast<size_t>(shape) + 1);
    for (uint32_t i = 0; i < kept; ++i) {
        ClipVertex vertex = clipVertexAt(records, i);
        if (vertex.ordinal + 1 < corners.size())
            continue;
        const bool turned = corners.size() == 3 && vertex.ordinal % 2 == 1;
        for (size_t corner = corners.size(); corner-- > 0;) {
            corners[corner] = vertex.position;
            vertex = clipVertexAt(records, std::min(vertex.previous, header.capacity));
        }
        if (turned)
            std::swap(corners[0], corners[1]);
        tally.add(corners);
    }
}

uint64_t marksIn(const ProbeHeader& header, Bytes records) {
    uint64_t marks = 0;
    for (size_t i = 0; i < header.capacity; ++i)
        marks += readRecord<uint32_t>(records, i * sizeof(uint32_t));
    return marks;
}

} // namespace

GeometryCapture::GeometryCapture(ProbeFrame& frame, std::span<const DrawPlace> places,
                                 uint32_t bytes, std::optional<uint32_t> firstOffset)
    : place_(places.front()) {
    constexpr size_t mostParts = 32;
    constexpr auto recordBytes = static_cast<uint32_t>(sizeof(ClipVertex));
    const PipelineDesc& own = frame.pipeline(place_);
    const Assembly assembly = assemblyOf(own);
    PipelineDesc pipeline = withoutTests(frame.variant(place_, "geometry", recordingGeometry));
    pipeline.blend = {};
    last_ = pipeline.program->stages.back().stage;
    const auto pieces = joinedRanges(frame, places);
    const size_t stride = (pieces.size() + mostParts - 1) / mostParts;
    const uint32_t room =
        std::max(bytes / static_cast<uint32_t>(std::clamp<size_t>(pieces.size(), 1, mostParts)) /
                     recordBytes,
                 32U);
    for (size_t i = 0; i < pieces.size(); ++i) {
        const auto [place, range] = pieces[i];
        uint32_t instances = frame.draw(place).instances;
        assembled_ += uint64_t{assembly.primitivesIn(range.count)} * instances;
        if (i % stride != 0)
            continue;
        ProbeHeader header{.capacity = room};
        if (last_ == Stage::Vertex) {
            const Range span = IndexRun(frame.loaded().resources, frame.setup(place), range).span();
            instances = std::clamp(room / std::max(span.count, 1U), 1U, instances);
            header = {std::min(room, span.count * instances), span.first, span.count};
        }
        Probe probe{place, pipeline, range, instances, firstOffset, true};
        probe.records[last_] = {header, recordBytes};
        if (own.topology == Topology::Patches)
            probe.records[Stage::Domain] = {{std::min(assembly.primitivesIn(range.count), room)},
                                            sizeof(uint32_t)};
        parts_.push_back({frame.add(std::move(probe)), range, instances});
    }
}

CapturedGeometry GeometryCapture::read(const ProbeFrame& frame) const {
    const PipelineDesc& pipeline = frame.pipeline(place_);
    const Assembly assembly = assemblyOf(pipeline);
    const GeometryShape shape = geometryShapeOf(*pipeline.program);
    FateTally tally(pipeline.raster);
    uint64_t sampled = 0;
    uint64_t primitives = 0;
    uint64_t runs = 0;
    uint64_t silentRuns = 0;
    uint64_t marks = 0;
    uint64_t markable = 0;
    for (const Part& part : parts_) {
        const ProbeHeader header = frame.header(part.probe, last_);
        const Bytes records = frame.records(part.probe, last_);
        const uint32_t inRange = assembly.primitivesIn(part.range.count);
        if (shape.output)
            tallyStrips(header, records, *shape.output, tally);
        else
            tallyVertices(header, records,
                          {frame.loaded().resources, frame.setup(place_), part.range}, assembly,
                          inRange, part.instances, tally);
        sampled += uint64_t{inRange} * part.instances;
        primitives += header.primitives;
        runs += header.runs;
        silentRuns += header.silentRuns;
        if (pipeline.topology == Topology::Patches) {
            const ProbeHeader patches = frame.header(part.probe, Stage::Domain);
            marks += marksIn(patches, frame.records(part.probe, Stage::Domain));
            markable += patches.capacity;
        }
    }

    CapturedGeometry captured{.clipsByDistance = shape.clipsByDistance};
    PrimitiveCounts& counts = captured.counts;
    counts.assembled = assembled_;
    counts.shape = shape.output ? *shape.output : assembly.shape();
    if (pipeline.topology == Topology::Patches) {
        counts.patchesKept = scaled(marks, assembled_, markable);
        counts.tessellated = scaled(runs / shape.geometryInstances, assembled_, sampled);
        counts.estimated = markable != assembled_ && marks != 0;
    }
    const uint64_t whole = shape.output ? scaled(primitives, assembled_, sampled) : assembled_;
    if (pipeline.program->find(Stage::Geometry)) {
        counts.emitted = whole;
        counts.silentShare =
            runs > 0 ? static_cast<double>(silentRuns) / static_cast<double>(runs) : 0;
    }
    tally.finish(whole, captured);
    return captured;
}

bool fitProjection(std::span<const Vec4> positions, std::span<const View> views,
                   bool asDirections) {
    const auto fits = [&](const View& view, const Vec4& p) {
        if (view.orthographic)
            return !asDirections && p.w == 1;
        if (p.z == p.w) // A sky, put on the far plane.
            return !asDirections && p.w != 0;
        const float offset = view.projection[3][2];
        const float expected = view.projection[2][2] * p.w + (asDirections ? 0 : offset);
        return std::abs(p.z - expected) <= 0.05F * std::abs(offset) + 2e-6F * std::abs(p.w);
    };
    return std::any_of(views.begin(), views.end(), [&](const View& view) {
        const auto fitting = std::count_if(positions.begin(), positions.end(),
                                           [&](const Vec4& p) { return fits(view, p); });
        return static_cast<size_t>(fitting) * 4 > positions.size() * 3;
    });
}

} // namespace fxlab
