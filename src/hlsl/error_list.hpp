#pragma once

#include "base/diagnostic.hpp"

namespace fxlab::hlsl {

/// The errors of one run of the front end, which goes on after each.
class ErrorList {
public:
    void add(const Error& error);
    void add(Diagnostic diagnostic);

    template <class... Args>
    void report(const Location& at, fmt::format_string<Args...> message, Args&&... args) {
        add({Severity::Error, at, fmt::format(message, std::forward<Args>(args)...)});
    }

    size_t size() const { return errors_.size(); }
    bool empty() const { return errors_.empty(); }
    /// So many that the text is hardly HLSL, and is not worth reading further.
    bool isFull() const;

    /// After a failed #include or other directive, any unknown name may be one that it would have
    /// declared, and is then no error of its own.
    void noteMissingText() { textIsMissing_ = true; }
    bool textIsMissing() const { return textIsMissing_; }

    /// Puts the errors from index `first` on in the order of their lines, those of `main` last.
    void sortFrom(size_t first, const Source& main);
    /// The first limits::errors of them.
    std::vector<Diagnostic> take();

private:
    std::vector<Diagnostic> errors_;
    bool textIsMissing_ = false;
};

} // namespace fxlab::hlsl
