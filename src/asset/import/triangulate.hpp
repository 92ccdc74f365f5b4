#pragma once

#include "asset/mesh.hpp"

#include <glm/ext/vector_double2.hpp>

namespace fxlab {

/// Cuts polygons into triangles by ear clipping. One serves a whole model, and bounds the work for
/// it.
class Triangulator {
public:
    /// `fan` has the triangles (0, 1, 2), (0, 2, 3)... of a polygon. If that is concave, they are
    /// replaced by as many that cover it exactly, with the same winding.
    void mendFan(std::span<const Vertex> vertices, std::span<uint32_t> fan);

    /// Whether a polygon was left unfinished, because the work was too much.
    bool gaveUp() const { return work_ > mostWork; }

private:
    static constexpr uint64_t mostWork = 1'000'000'000; ///< Tests of a corner against an ear.

    struct RingCorner {
        glm::dvec2 place; ///< In the polygon's plane, where it runs counter-clockwise.
        uint32_t vertex;
        uint32_t previous;
        uint32_t next;
    };

    void project(std::span<const Vertex> vertices, std::span<const uint32_t> fan);
    double turnAt(uint32_t corner) const;
    bool isEar(uint32_t corner);

    std::vector<RingCorner> ring_;
    std::vector<uint32_t> reflex_; ///< Only such corners can lie in the way of an ear.
    uint64_t work_ = 0;
};

} // namespace fxlab
