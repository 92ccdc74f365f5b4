#include "viewer/ui/icons.hpp"

#include "viewer/ui/widgets.hpp"

#include <numbers>

namespace fxlab::viewer {

void drawIcon(Icon icon, ImVec2 center, ImU32 color) {
    ImDrawList& list = *ImGui::GetWindowDrawList();
    const auto at = [&](float x, float y) { return center + ImVec2(px(x), px(y)); };
    const auto box = [&](float x, float y, float width, float height) {
        list.AddRectFilled(at(x, y), at(x + width, y + height), color);
    };
    constexpr float pi = std::numbers::pi_v<float>;
    const float thickness = px(2) * 0.8F;
    const auto line = [&](float x0, float y0, float x1, float y1) {
        list.AddLine(at(x0, y0) - ImVec2(0.5F, 0.5F), at(x1, y1) - ImVec2(0.5F, 0.5F), color,
                     thickness);
    };
    // An arch with an arrowhead at its right end, or for -1 at its left.
    const auto arch = [&](float side, float y) {
        list.PathArcTo(at(0, y), px(6), -pi, 0, 16);
        list.PathStroke(color, 0, thickness);
        list.AddTriangleFilled(at(6 * side - 4, y - 1), at(6 * side + 4, y - 1),
                               at(6 * side, y + 4), color);
    };
    switch (icon) {
    case Icon::Play: return list.AddTriangleFilled(at(-4, -6), at(6, 0), at(-4, 6), color);
    case Icon::Pause: box(-5, -6, 3, 12); return box(2, -6, 3, 12);
    case Icon::Forward:
        box(3, -5, 2, 10);
        return list.AddTriangleFilled(at(-5, -5), at(2, 0), at(-5, 5), color);
    case Icon::Back:
        box(-5, -5, 2, 10);
        return list.AddTriangleFilled(at(5, -5), at(5, 5), at(-2, 0), color);
    case Icon::Grid:
        for (const float x : {-6.0F, 1.0F})
            for (const float y : {-6.0F, 1.0F})
                box(x, y, 5, 5);
        return;
    case Icon::Undo: return arch(-1, 2);
    case Icon::Redo: return arch(1, 2);
    case Icon::StepBack:
    case Icon::StepOver:
        arch(icon == Icon::StepOver ? 1 : -1, 0);
        return list.AddCircleFilled(at(0, 5), px(2), color);
    case Icon::StepInto:
        line(0, -8, 0, -2);
        list.AddTriangleFilled(at(-4, -3), at(4, -3), at(0, 2), color);
        return list.AddCircleFilled(at(0, 5), px(2), color);
    case Icon::StepOut:
        line(0, -4, 0, 1);
        list.AddTriangleFilled(at(0, -8), at(4, -3), at(-4, -3), color);
        return list.AddCircleFilled(at(0, 5), px(2), color);
    case Icon::Continue:
        box(-6, -6, 2, 12);
        return list.AddTriangleFilled(at(-2, -6), at(7, 0), at(-2, 6), color);
    case Icon::Rewind:
        box(4, -6, 2, 12);
        return list.AddTriangleFilled(at(2, -6), at(2, 6), at(-7, 0), color);
    case Icon::Move:
        line(-7, 0, 7, 0);
        line(0, -7, 0, 7);
        return list.AddCircle(center, px(4), color, 0, thickness);
    case Icon::Close: line(-4, -4, 4, 4); return line(-4, 4, 4, -4);
    case Icon::Restart:
    case Icon::Reset: break;
    }
    list.PathArcTo(center, px(5), -0.75F * pi, 0.85F * pi, 20);
    list.PathStroke(color, 0, thickness);
    list.AddTriangleFilled(at(-6, -7), at(-1, -2), at(-6, -1), color);
}

} // namespace fxlab::viewer
