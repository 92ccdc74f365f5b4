#pragma once

#include "scene/node.hpp"

namespace fxlab {

/// The TOML text with the settings written into it. All else stays as it was: comments, order and
/// spacing. Throws if the text is no TOML, or has no place for a setting.
std::string editToml(const Source& source, std::span<const Setting> settings);

/// Does that to a file, which keeps its line ends and its byte-order mark. It is written as UTF-8.
void editTomlFile(const std::string& path, std::span<const Setting> settings);

} // namespace fxlab
