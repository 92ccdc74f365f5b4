#pragma once

#include <nlohmann/json_fwd.hpp>

#include <iosfwd>
#include <stdexcept>
#include <string>

/// The base protocol, which language servers and debug adapters share: each message is a
/// Content-Length header, an empty line, and that many bytes of JSON.
namespace fxlab::lsp {

using Json = nlohmann::json;

constexpr size_t largestMessage = size_t{64} << 20;

/// Reading can go on after this: whatever comes before the next header is passed over.
class MalformedMessage : public std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// False at the end of the stream. Throws MalformedMessage.
bool readMessage(std::istream& input, Json& message);

/// Also flushes.
void writeMessage(std::ostream& output, const Json& message);

} // namespace fxlab::lsp
