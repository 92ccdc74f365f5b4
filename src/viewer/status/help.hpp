#pragma once

namespace fxlab::viewer {

/// The list of keys. A click on it closes it.
void drawHelp(bool& open);

} // namespace fxlab::viewer
