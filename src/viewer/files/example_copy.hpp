#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace fxlab::viewer {

/// The folder of the installed example that the path is, or is in.
std::optional<std::string> installedExampleOf(const std::string& path);

/// Copies that example to a new folder in the current one, or in the home folder if the current one
/// is no place for it. Gives the new folder. A failure leaves nothing behind.
std::string copyExample(const std::string& path);

/// What a path within an installed example is in its copy.
std::string pathInCopy(const std::string& path, const std::string& copy);

/// STEM.EXTENSION, or else STEM-2.EXTENSION and so on: the first that is not there yet.
std::string unusedPath(const std::string& stem, std::string_view extension);

} // namespace fxlab::viewer
