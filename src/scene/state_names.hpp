#pragma once

#include "scene/fields.hpp"

/// The words for states in a scene file, in the order of their enumerators.
namespace fxlab {

inline constexpr auto compareNames = namesOf("never", "less", "equal", "less_equal", "greater",
                                             "not_equal", "greater_equal", "always");
inline constexpr auto blendFactorNames =
    namesOf("zero", "one", "src_color", "inv_src_color", "src_alpha", "inv_src_alpha", "dest_alpha",
            "inv_dest_alpha", "dest_color", "inv_dest_color", "src_alpha_sat", "blend_factor",
            "inv_blend_factor", "src1_color", "inv_src1_color", "src1_alpha", "inv_src1_alpha");
inline constexpr auto blendOpNames = namesOf("add", "subtract", "rev_subtract", "min", "max");
inline constexpr auto stencilOpNames =
    namesOf("keep", "zero", "replace", "incr_sat", "decr_sat", "invert", "incr", "decr");
inline constexpr auto cullNames = namesOf("none", "front", "back");
inline constexpr auto fillNames = namesOf("solid", "wireframe");
inline constexpr auto windingNames = namesOf("clockwise", "counter_clockwise");
inline constexpr auto topologyNames =
    namesOf("points", "lines", "line_strip", "triangles", "triangle_strip", "lines_adjacency",
            "line_strip_adjacency", "triangles_adjacency", "triangle_strip_adjacency", "patches");

} // namespace fxlab
