#pragma once

#include <glm/ext/matrix_float4x4.hpp>
#include <glm/ext/vector_float2.hpp>
#include <glm/ext/vector_float3.hpp>
#include <glm/ext/vector_float4.hpp>

#include <limits>

namespace fxlab {

using Vec2 = glm::vec2;
using Vec3 = glm::vec3;
using Vec4 = glm::vec4;
/// GLM multiplies column vectors, so `m[i]` is row i of the same matrix as Direct3D writes it.
using Mat4 = glm::mat4;

/// An axis-aligned box, empty until something is added.
struct Bounds {
    Vec3 min{std::numeric_limits<float>::max()};
    Vec3 max{std::numeric_limits<float>::lowest()};

    bool empty() const { return min.x > max.x; }
    Vec3 center() const { return (min + max) * 0.5F; }
    Vec3 size() const { return max - min; }
    /// Of the sphere through the corners; 0 if empty.
    float radius() const;
    /// Corner 0 to 7.
    Vec3 corner(int index) const;

    void add(const Vec3& point);
    void add(const Bounds& other);
    /// The box around this one after an affine transform.
    Bounds transformed(const Mat4& transform) const;

    bool operator==(const Bounds&) const = default;
};

} // namespace fxlab
