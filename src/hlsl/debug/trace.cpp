#include "hlsl/debug/trace.hpp"

#include <algorithm>

namespace fxlab {

void TraceReplay::seek(size_t step) {
    if (next_ == 0 || step + 1 < next_) {
        next_ = 0;
        values_.clear();
        for (const TraceVariable& variable : trace_.variables)
            values_.push_back(
                {variable.type, std::vector<std::optional<double>>(variable.type->components)});
        callOfVariable_.assign(values_.size(), std::nullopt);
    }
    // HLSL has no recursion, so a variable has one value at a time.
    for (; next_ <= step; ++next_) {
        for (const TraceChange& change : trace_.steps[next_].changes) {
            if (!change.variable)
                continue;
            callOfVariable_[*change.variable] = trace_.steps[next_].call;
            for (size_t i = 0; i < change.components.size(); ++i)
                values_[*change.variable].numbers[change.components[i]] = change.value.numbers[i];
        }
    }
}

std::vector<NamedValue> TraceReplay::changed() const {
    std::vector<NamedValue> changed;
    for (const TraceChange& change : trace_.steps[next_ - 1].changes) {
        NamedValue whole = change.variable ? NamedValue{trace_.variables[*change.variable].name,
                                                        values_[*change.variable]}
                                           : NamedValue{change.name, change.value};
        std::erase_if(changed,
                      [&](const NamedValue& earlier) { return earlier.name == whole.name; });
        changed.push_back(std::move(whole));
    }
    return changed;
}

std::vector<NamedValue> TraceReplay::visible(uint32_t callersUp) const {
    uint32_t call = trace_.steps[next_ - 1].call;
    uint32_t line = trace_.steps[next_ - 1].location.line;
    for (; callersUp > 0 && trace_.calls[call].caller; --callersUp) {
        line = trace_.calls[call].calledAt.line;
        call = trace_.calls[call].caller.value_or(0);
    }
    std::vector<NamedValue> locals;
    std::vector<NamedValue> statics;
    for (size_t i = 0; i < values_.size(); ++i) {
        const TraceVariable& variable = trace_.variables[i];
        if (variable.isStatic && callOfVariable_[i]) {
            statics.push_back({variable.name, values_[i]});
        } else if (callOfVariable_[i] == call && variable.firstLine <= line &&
                   line <= variable.lastLine) {
            std::erase_if(locals,
                          [&](const NamedValue& hidden) { return hidden.name == variable.name; });
            locals.push_back({variable.name, values_[i]});
        }
    }
    locals.insert(locals.end(), statics.begin(), statics.end());
    return locals;
}

} // namespace fxlab
