#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <exception>
#include <memory>
#include <string>
#include <vector>

namespace fxlab {

/// A text that diagnostics can point into.
struct Source {
    std::string name; ///< The path as the user gave it, or a label such as "--set".
    std::string text; ///< UTF-8. Empty for binary files.
};

/// A place in a source. It keeps the text alive, so it stays right after the file changes.
struct Location {
    std::shared_ptr<const Source> source; ///< Null when no file is concerned.
    uint32_t line = 0;                    ///< From 1; 0 means the file as a whole.
    uint32_t column = 0;                  ///< From 1, in characters; 0 means the whole line.
    uint32_t length = 1;                  ///< Characters to underline.
};

/// The location of a file as a whole.
Location wholeFile(std::string name);

enum class Severity : uint8_t { Note, Warning, Error };

struct Diagnostic {
    Severity severity = Severity::Error;
    Location location;
    std::string message;
};

/// `file:line:column: error: message`, then the source line and a caret. Ends with a newline.
std::string formatDiagnostic(const Diagnostic& diagnostic);

/// Who is at fault. The values are the program's exit statuses.
enum class Fault : uint8_t { Input = 1, Call = 2, Machine = 3 };

/// What every layer throws for a failure that the user can mend.
class Error : public std::exception {
public:
    Error(Location location, std::string message, Fault fault = Fault::Input);
    explicit Error(std::vector<Diagnostic> diagnostics, Fault fault = Fault::Input);

    /// All the diagnostics, formatted.
    const char* what() const noexcept override { return text_.c_str(); }
    const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }
    Fault fault() const { return fault_; }

private:
    std::vector<Diagnostic> diagnostics_;
    Fault fault_;
    std::string text_;
};

/// Throws an Error that blames the input.
template <class... Args>
[[noreturn]] void fail(const Location& location, fmt::format_string<Args...> message,
                       Args&&... args) {
    throw Error(location, fmt::format(message, std::forward<Args>(args)...));
}

} // namespace fxlab
