#include "viewer/ui/layout.hpp"

#include <glm/common.hpp>

#include <algorithm>
#include <cmath>

namespace fxlab::viewer {

Extent Box::extent() const {
    return {static_cast<uint32_t>(std::max(size.x, 1.0F)),
            static_cast<uint32_t>(std::max(size.y, 1.0F))};
}

WindowLayout layOut(Extent window, float scale, const LayoutRequest& request) {
    constexpr float wideShare = 0.6F;
    const Vec2 size(window.width, window.height);
    const float bar = request.bar ? std::min(std::round(barHeight * scale), size.y) : 0;
    const float wide = std::round(size.x * wideShare);
    const float sidebar = request.sidebar == SidebarWidth::None ? 0
                          : request.sidebar == SidebarWidth::Wide
                              ? wide
                              : std::min(std::round(narrowWidth * scale), wide);
    const Vec2 left = size - Vec2(sidebar, bar);
    const float dock = std::round(std::min(request.dockHeight, left.y / 2));
    return {.picture = {{0, 0}, {left.x, left.y - dock}},
            .dock = {{0, left.y - dock}, {left.x, dock}},
            .sidebar = {{left.x, 0}, {sidebar, left.y}},
            .bar = {{0, left.y}, {size.x, bar}}};
}

Box fitInto(const Box& area, Extent image) {
    const Vec2 size(image.width, image.height);
    const Vec2 ratio = area.size / size;
    if (std::abs(ratio.x - ratio.y) < 0.02F * ratio.y)
        return area;
    const Vec2 fitted = glm::round(size * std::min(ratio.x, ratio.y));
    return {area.corner + glm::floor((area.size - fitted) / 2.0F), fitted};
}

} // namespace fxlab::viewer
