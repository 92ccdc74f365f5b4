#include "asset/import/triangulate.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include <algorithm>

namespace fxlab {
namespace {

/// Twice the area of a triangle; positive if it runs counter-clockwise.
double signedArea(const glm::dvec2& a, const glm::dvec2& b, const glm::dvec2& c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

} // namespace

void Triangulator::project(std::span<const Vertex> vertices, std::span<const uint32_t> fan) {
    const auto position = [&](size_t i) { return glm::dvec3(vertices[fan[i]].position); };
    glm::dvec3 normal(0);
    for (size_t i = 0; i < fan.size(); i += 3)
        normal += glm::cross(position(i + 1) - position(0), position(i + 2) - position(0));
    const glm::dvec3 size = glm::abs(normal);
    const int axis = size.x > size.y && size.x > size.z ? 0 : size.y > size.z ? 1 : 2;

    const auto count = static_cast<uint32_t>(fan.size() / 3 + 2);
    ring_.clear();
    for (uint32_t i = 0; i < count; ++i) {
        const size_t index = i < 2 ? i : 3 * i - 4;
        const glm::dvec3 p = position(index);
        ring_.push_back({{p[(axis + 1) % 3], p[(axis + 2) % 3] * (normal[axis] < 0 ? -1 : 1)},
                         fan[index],
                         (i + count - 1) % count,
                         (i + 1) % count});
    }
}

double Triangulator::turnAt(uint32_t corner) const {
    const RingCorner& at = ring_[corner];
    return signedArea(ring_[at.previous].place, at.place, ring_[at.next].place);
}

bool Triangulator::isEar(uint32_t corner) {
    const glm::dvec2& a = ring_[ring_[corner].previous].place;
    const glm::dvec2& b = ring_[corner].place;
    const glm::dvec2& c = ring_[ring_[corner].next].place;
    ++work_;
    if (a == b || b == c || a == c) // Cutting it off changes nothing.
        return true;
    if (!(signedArea(a, b, c) > 0))
        return false;
    work_ += reflex_.size();
    // A polygon reaches a hole along a bridge, whose two ends it visits twice.
    return std::none_of(reflex_.begin(), reflex_.end(), [&](uint32_t other) {
        const glm::dvec2& p = ring_[other].place;
        return signedArea(a, b, p) >= 0 && signedArea(b, c, p) >= 0 && signedArea(c, a, p) >= 0 &&
               p != a && p != b && p != c;
    });
}

void Triangulator::mendFan(std::span<const Vertex> vertices, std::span<uint32_t> fan) {
    project(vertices, fan);
    const auto count = static_cast<uint32_t>(ring_.size());
    reflex_.clear();
    for (uint32_t i = 0; i < count; ++i)
        if (turnAt(i) <= 0)
            reflex_.push_back(i);
    if (reflex_.empty())
        return;

    uint32_t corner = 1;
    for (uint32_t left = count, written = 0; left >= 3; --left) {
        // A polygon that crosses itself may have no ear; then any corner will do.
        for (uint32_t tried = 0; tried < left && !gaveUp() && !isEar(corner); ++tried)
            corner = ring_[corner].next;
        const RingCorner ear = ring_[corner];
        for (const uint32_t i : {ear.previous, corner, ear.next})
            fan[written++] = ring_[i].vertex;
        ring_[ear.previous].next = ear.next;
        ring_[ear.next].previous = ear.previous;
        if (!gaveUp())
            std::erase_if(reflex_, [&](uint32_t i) { return i == corner || turnAt(i) > 0; });
        work_ += reflex_.size();
        corner = ear.next;
    }
}

} // namespace fxlab
