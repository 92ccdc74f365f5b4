#pragma once

#include "scene/node.hpp"

#include <functional>

namespace fxlab {

/// The TOML text with the settings written into it. All else stays as it was: comments, order and
/// spacing. Throws if the text is no TOML, or has no place for a setting.
std::string editToml(const Source& source, std::span<const Setting> settings);

[[noreturn]] void failToPlace(const std::string& file, const Setting& setting);

/// Replaces a file's text. It keeps its line ends and its byte-order mark, and is written as UTF-8.
void editTomlFile(const std::string& path, const std::function<std::string(const Source&)>& edit);

/// The same for documents that say the same. Unlike sameAs, it takes NaN as equal to itself.
std::string canonicalToml(Node node);

} // namespace fxlab
