#include "lsp/protocol/uri.hpp"

#include "base/text.hpp"
#include "lsp/project/documents.hpp"

#include <algorithm>
#include <charconv>

namespace fxlab::lsp {
namespace {

std::string percentDecoded(std::string_view text) {
    std::string decoded;
    for (size_t i = 0; i < text.size(); ++i) {
        const std::string_view digits = text.substr(i + 1, 2);
        unsigned char byte = 0;
        const char* end = digits.data() + digits.size();
        const bool isEscape = text[i] == '%' && digits.size() == 2 &&
                              std::from_chars(digits.data(), end, byte, 16).ptr == end;
        decoded += isEscape ? static_cast<char>(byte) : text[i];
        i += isEscape ? 2 : 0;
    }
    return decoded;
}

} // namespace

std::string pathOfUri(std::string_view uri) {
    constexpr std::string_view scheme = "file:";
    if (!equalIgnoringCase(uri.substr(0, scheme.size()), scheme))
        return std::string(uri);
    uri.remove_prefix(scheme.size());
    for (const std::string_view host : {"///", "//localhost/"}) {
        if (uri.starts_with(host))
            uri.remove_prefix(host.size() - 1);
    }
    std::string path = percentDecoded(uri);
    if (path.starts_with('/') && startsWithDrive(std::string_view(path).substr(1)))
        path.erase(0, 1);
    return normalPath(path);
}

std::string uriOfPath(std::string_view path) {
    if (!isFilePath(path))
        return std::string(path);
    std::string uri = path.starts_with("//")  ? "file:"
                      : path.starts_with('/') ? "file://"
                                              : "file:///";
    for (const char c : path) {
        const bool isPlain = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
                             (c >= '0' && c <= '9') ||
                             std::string_view("/-._~").find(c) != path.npos;
        uri += isPlain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
    }
    return uri;
}

} // namespace fxlab::lsp
