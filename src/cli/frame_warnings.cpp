#include "cli/frame_warnings.hpp"

#include "app/explain.hpp"
#include "cli/arguments.hpp"

namespace fxlab::cli {

void FrameWarnings::look(const Image& picture, bool isLast) {
    allBlank_ = allBlank_ && looksBlank(player_.scene(), picture);
    if (warned_ || (!(isLast && allBlank_) && player_.setupsWithNan().empty()))
        return;
    // One look is all, even if it finds only NaN that something else hides: it takes several
    // frames.
    warned_ = true;
    printDiagnostics(warningsOfFrame(player_, player_.lastInput(), picture));
}

} // namespace fxlab::cli
