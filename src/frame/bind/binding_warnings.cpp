#include "frame/bind/binding_warnings.hpp"

#include "base/text.hpp"

#include <algorithm>

namespace fxlab {
namespace {

bool isUnsetNumber(const BoundValue& value) {
    return value.variable && value.source == ValueSource::Unset;
}

/// A struct that nothing sets at all is named as a whole.
std::string nameToWarnOf(const BoundValue& unset, const std::vector<BoundValue>& all) {
    const bool partlySet = std::any_of(all.begin(), all.end(), [&](const BoundValue& other) {
        return other.buffer == unset.buffer && other.path.front() == unset.path.front() &&
               !isUnsetNumber(other);
    });
    return "'" + (partlySet ? join(unset.path, ".") : unset.path.front()) + "'";
}

const Location& declarationOf(const BoundValue& value) {
    const std::vector<Variable>& variables = value.buffer->variables;
    return std::find_if(variables.begin(), variables.end(),
                        [&](const Variable& one) { return one.name == value.path.front(); })
        ->location;
}

} // namespace

void warnOfUnsetVariables(const LoadedScene& loaded, LoadLog& log) {
    struct Line {
        std::string buffer; ///< With its file.
        Location location;
        std::vector<std::string> names;
    };
    std::vector<Line> lines;
    for (const std::vector<BoundValue>& values : loaded.valuesOfSetup) {
        for (const BoundValue& value : values) {
            if (!isUnsetNumber(value))
                continue;
            const Location& at = declarationOf(value);
            const std::string buffer =
                (at.source ? at.source->name : "") + ":" + value.buffer->name;
            auto line = std::find_if(lines.begin(), lines.end(),
                                     [&](const Line& one) { return one.buffer == buffer; });
            if (line == lines.end())
                line = lines.insert(line, {buffer, at, {}});
            std::string name = nameToWarnOf(value, values);
            if (std::find(line->names.begin(), line->names.end(), name) == line->names.end())
                line->names.push_back(std::move(name));
        }
    }
    for (const Line& line : lines)
        log.warn(
            line.location,
            "{} stayed zero; give a value with --set values.NAME=VALUE, or with an initialiser",
            join(line.names, ", "));
}

} // namespace fxlab
