#pragma once

#include "lsp/server.hpp"

#include <iosfwd>

namespace fxlab::lsp {

/// Runs a language server until `exit` or the end of the input, and gives the exit status.
/// A thread reads ahead, so that a request can be cancelled while it waits, and so that diagnostics
/// give way to new messages.
int serve(std::istream& input, std::ostream& output, ServerOptions options);

} // namespace fxlab::lsp
