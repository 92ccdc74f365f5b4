#include "lsp/protocol/framing.hpp"

#include "base/text.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <charconv>
#include <istream>
#include <optional>
#include <ostream>

namespace fxlab::lsp {
namespace {

constexpr size_t longestHeader = 1024;
constexpr int deepestJson = 64;

/// Keeps only the end of a long line: that is where a header is, if stray bytes come before it.
std::optional<std::string> readHeaderLine(std::istream& input) {
    std::string line;
    for (char c = 0; input.get(c);) {
        if (c == '\n')
            return line;
        if (c != '\r')
            line += c;
        if (line.size() == 2 * longestHeader)
            line.erase(0, longestHeader);
    }
    return std::nullopt;
}

Json parseBody(const std::string& body) {
    try {
        return Json::parse(body, [](int depth, Json::parse_event_t, const Json&) {
            if (depth > deepestJson)
                throw MalformedMessage("the message is nested too deeply");
            return true;
        });
    } catch (const Json::exception& error) {
        throw MalformedMessage(std::string(error.what()).substr(0, longestHeader));
    }
}

} // namespace

bool readMessage(std::istream& input, Json& message) {
    constexpr std::string_view lengthHeader = "content-length:";
    std::optional<uint64_t> length;
    for (bool hasHeader = false;;) {
        const std::optional<std::string> line = readHeaderLine(input);
        if (!line)
            return false;
        if (line->empty() && hasHeader)
            break;
        hasHeader |= !line->empty();
        if (const size_t at = lowercase(*line).rfind(lengthHeader); at != std::string::npos) {
            std::string digits = line->substr(at + lengthHeader.size());
            std::erase(digits, ' ');
            uint64_t value = 0;
            const auto [end, error] =
                std::from_chars(digits.data(), digits.data() + digits.size(), value);
            length = error == std::errc() && *end == 0 ? std::optional(value) : std::nullopt;
        }
    }
    if (!length)
        throw MalformedMessage("the message has no valid Content-Length");
    // Its length may be a lie, so the next call passes over it by looking for the next header.
    if (*length > largestMessage)
        throw MalformedMessage(
            fmt::format("a message may have at most {} MiB", largestMessage >> 20));
    std::string body(*length, 0);
    if (!input.read(body.data(), static_cast<std::streamsize>(body.size())))
        return false;
    message = parseBody(body);
    return true;
}

void writeMessage(std::ostream& output, const Json& message) {
    const std::string body = message.dump(-1, ' ', false, Json::error_handler_t::replace);
    output << "Content-Length: " << body.size() << "\r\n\r\n" << body << std::flush;
}

} // namespace fxlab::lsp
