#pragma once

#include "app/explain.hpp"

namespace fxlab::cli {

struct Explanation {
    FrameReport frame;
    std::optional<PixelQuery> query;
    std::vector<PixelEvent> history;
    bool selected = false; ///< The user picked these draws, and so wants all there is on them.
};

std::string explanationAsText(const LoadedScene& loaded, const Explanation& explanation);
std::string explanationAsJson(const LoadedScene& loaded, const Explanation& explanation);

} // namespace fxlab::cli
