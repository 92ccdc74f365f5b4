#include "app/debug/primitives.hpp"

#include "app/debug/choose_draw.hpp"

#include <cstring>
#include <numeric>

namespace fxlab {
namespace {

struct PrimitiveShape {
    uint32_t stride;
    uint32_t vertices;
};

PrimitiveShape primitiveShapeOf(const PipelineDesc& pipeline) {
    switch (pipeline.topology) {
    case Topology::Points: return {1, 1};
    case Topology::Lines: return {2, 2};
    case Topology::LineStrip: return {1, 2};
    case Topology::Triangles: return {3, 3};
    case Topology::TriangleStrip: return {1, 3};
    case Topology::LinesAdjacency: return {4, 4};
    case Topology::LineStripAdjacency: return {1, 4};
    case Topology::TrianglesAdjacency: return {6, 6};
    case Topology::TriangleStripAdjacency: return {2, 6};
    case Topology::Patches: break;
    }
    const uint32_t points = pipeline.program->find(Stage::Hull)->inputControlPoints;
    return {points, points};
}

/// Positions within the primitive's run of indices.
std::vector<uint32_t> positionsInPrimitive(const PipelineDesc& pipeline, bool adjacency) {
    const Topology topology = pipeline.topology;
    // A strip's neighbours lie outside that run.
    if (topology == Topology::TriangleStripAdjacency ||
        (topology == Topology::TrianglesAdjacency && !adjacency))
        return {0, 2, 4};
    if ((topology == Topology::LinesAdjacency || topology == Topology::LineStripAdjacency) &&
        !adjacency)
        return {1, 2};
    std::vector<uint32_t> positions(primitiveShapeOf(pipeline).vertices);
    std::iota(positions.begin(), positions.end(), 0);
    return positions;
}

uint32_t vertexAt(const LoadedScene& loaded, const Drawable& drawable, uint32_t position) {
    uint32_t vertex = drawable.range.first + position;
    if (const std::optional<BufferRange>& indices =
            loaded.resources.setups[drawable.setup].indexBuffer) {
        const std::byte* first =
            loaded.resources.buffers[indices->buffer].contents.data() + indices->offset;
        std::memcpy(&vertex, first + size_t{vertex} * sizeof vertex, sizeof vertex);
    }
    return vertex;
}

} // namespace

uint32_t primitiveStride(const PipelineDesc& pipeline) {
    return primitiveShapeOf(pipeline).stride;
}

std::vector<uint32_t> verticesOfPrimitive(const LoadedScene& loaded, const Drawable& drawable,
                                          uint32_t primitive, bool adjacency) {
    const PipelineDesc& pipeline = pipelineOf(loaded, drawable);
    const PrimitiveShape shape = primitiveShapeOf(pipeline);
    if (uint64_t{primitive} * shape.stride + shape.vertices > drawable.range.count)
        return {};
    std::vector<uint32_t> vertices = positionsInPrimitive(pipeline, adjacency);
    for (uint32_t& vertex : vertices)
        vertex = vertexAt(loaded, drawable, primitive * shape.stride + vertex);
    return vertices;
}

bool mayHave(const LoadedScene& loaded, const Drawable& drawable, Stage stage, uint32_t id) {
    if (stage != Stage::Vertex)
        return stage == Stage::Pixel || stage == Stage::Compute ||
               !verticesOfPrimitive(loaded, drawable, id, true).empty();
    for (uint32_t position = 0; position < drawable.range.count; ++position) {
        if (vertexAt(loaded, drawable, position) == id)
            return true;
    }
    return false;
}

} // namespace fxlab
