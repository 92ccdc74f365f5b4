#pragma once

#include "base/blob.hpp"

#include <functional>
#include <string_view>

namespace fxlab {

/// Draws text in one of the system's fonts, or else in a small built-in one.
class Lettering {
public:
    /// Takes a pixel's column and row, from the top left of the line, and its coverage.
    using Plot = std::function<void(int x, int y, uint8_t coverage)>;

    Lettering();

    /// Draws as much of the UTF-8 text as fits the width, and returns how many bytes that is.
    size_t draw(std::string_view text, float height, int width, const Plot& plot) const;

private:
    Blob font_;
};

} // namespace fxlab
