#pragma once

#include "asset/mesh.hpp"

#include <map>

namespace fxlab {

/// Geometry as OBJ, PLY and STL have it: right-handed, with counter-clockwise polygons whose
/// corners point into lists of values. The lists may be filled before or after the polygons.
class PolygonSoup {
public:
    /// An index that is past the end of its list, as `none` always is, stands for no value.
    static constexpr uint32_t none = UINT32_MAX;

    struct Corner {
        uint32_t position = 0;
        uint32_t uv = none;
        uint32_t normal = none;
        uint32_t color = none;

        bool operator==(const Corner&) const = default;
    };

    std::vector<Vec3> positions;
    std::vector<Vec2> uvs; ///< With v running up.
    std::vector<Vec3> normals;
    std::vector<Vec4> colors; ///< In sRGB.

    /// These hold for what is added next.
    uint32_t material = 0;
    uint32_t smoothingGroup = smoothByAngle;

    /// Adding throws an Error at `at` once the model is over the limits.
    explicit PolygonSoup(Location at) : at_(std::move(at)) {}

    /// One corner makes a point, and two a line.
    void addPolygon(std::span<const Corner> corners);
    bool empty() const { return parts_.empty(); }

    /// A mesh for each material and kind of primitive, in our conventions. A position that is
    /// missing becomes NaN.
    std::vector<Mesh> takeMeshes(LoadLog& log);

private:
    /// Polygons are kept as fans until their positions are known.
    struct Fan {
        uint32_t firstIndex;
        uint32_t corners;
    };

    struct SoupPart {
        Mesh mesh;
        std::vector<Corner> corners; ///< Of the mesh's vertices to be.
        std::vector<uint32_t> older; ///< For each, the one before it at its position, or `none`.
        std::vector<Fan> fans;       ///< Those of more than three corners.
    };

    uint32_t vertexFor(SoupPart& part, const Corner& corner);
    Vertex vertexAt(const Corner& corner) const;

    Location at_;
    std::map<std::pair<uint32_t, PartKind>, SoupPart> parts_;
    std::vector<uint32_t> newest_; ///< By position: its last vertex, in whichever part that was.
    uint64_t vertexCount_ = 0;
    uint64_t indexCount_ = 0;
};

} // namespace fxlab
