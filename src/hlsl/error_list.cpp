#include "hlsl/error_list.hpp"

#include "hlsl/limits.hpp"

#include <algorithm>
#include <map>
#include <span>

namespace fxlab::hlsl {

void ErrorList::add(const Error& error) {
    for (const Diagnostic& diagnostic : error.diagnostics())
        add(diagnostic);
}

void ErrorList::add(Diagnostic diagnostic) {
    // A macro that is used twice in a statement, or a file that is included twice, errs twice.
    const auto repeats = [&](const Diagnostic& known) {
        const Location& a = known.location;
        const Location& b = diagnostic.location;
        return a.line == b.line && a.column == b.column && a.source == b.source &&
               known.message == diagnostic.message;
    };
    if (!isFull() && std::ranges::none_of(errors_, repeats))
        errors_.push_back(std::move(diagnostic));
}

bool ErrorList::isFull() const {
    return errors_.size() >= size_t{10} * limits::errors;
}

void ErrorList::sortFrom(size_t first, const Source& main) {
    const std::span tail = std::span(errors_).subspan(first);
    std::map<const Source*, size_t> ranks = {{&main, SIZE_MAX}};
    for (const Diagnostic& error : tail)
        ranks.emplace(error.location.source.get(), ranks.size());
    std::ranges::stable_sort(tail, {}, [&](const Diagnostic& error) {
        return std::pair(ranks[error.location.source.get()], error.location.line);
    });
}

std::vector<Diagnostic> ErrorList::take() {
    errors_.resize(std::min<size_t>(errors_.size(), limits::errors));
    return std::move(errors_);
}

} // namespace fxlab::hlsl
