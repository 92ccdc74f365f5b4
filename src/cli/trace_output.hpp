#pragma once

#include "app/debug/debugger.hpp"

namespace fxlab::cli {

/// The lines of source that ran, each with its values beside it; then the outputs, the first NaN,
/// and the options that trace the stage before.
std::string traceAsText(const LoadedScene& loaded, const DebugTrace& trace);

std::string traceAsJson(const LoadedScene& loaded, const DebugTrace& trace);

/// From FILE:LINE:EXPRESSION.
Watch parseWatch(const std::string& text);

/// To standard output, each after its file and line.
void printLines(const PrintedLines& printed);

} // namespace fxlab::cli
