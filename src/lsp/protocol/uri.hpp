#pragma once

#include <string>

namespace fxlab::lsp {

/// The normal path of a `file:` URI. A Windows drive gives "c:/folder", and a host "//host/share".
/// Any other URI, such as that of a file which was never saved, stands for itself.
std::string pathOfUri(std::string_view uri);

std::string uriOfPath(std::string_view path);

} // namespace fxlab::lsp
