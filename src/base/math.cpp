#include "base/math.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>

namespace fxlab {

float Bounds::radius() const {
    return empty() ? 0 : glm::length(size()) / 2;
}

Vec3 Bounds::corner(int index) const {
    return {index & 1 ? max.x : min.x, index & 2 ? max.y : min.y, index & 4 ? max.z : min.z};
}

void Bounds::add(const Vec3& point) {
    min = glm::min(min, point);
    max = glm::max(max, point);
}

void Bounds::add(const Bounds& other) {
    min = glm::min(min, other.min);
    max = glm::max(max, other.max);
}

Bounds Bounds::transformed(const Mat4& transform) const {
    if (empty())
        return {};
    const Vec3 middle(transform * Vec4(center(), 1));
    Vec3 reach(0);
    for (int axis = 0; axis < 3; ++axis)
        reach += glm::abs(Vec3(transform[axis])) * (size()[axis] / 2);
    return {middle - reach, middle + reach};
}

} // namespace fxlab
