#include "hlsl/debug/not_finite.hpp"

#include "base/text.hpp"

#include <algorithm>

namespace fxlab {
namespace {

struct Hazard {
    std::string_view operation;
    std::string_view whyNan;
    std::string_view whyInfinite = "the result is too large for a float";
};

constexpr std::string_view isNegative = "the number is negative";
constexpr std::string_view logOfZero = "it is the logarithm of zero";
constexpr std::string_view outsideUnit = "the number lies outside -1 to 1";
constexpr std::string_view divisionByZero = "it is a division by zero";

constexpr Hazard hazards[] = {
    {"/", "it is a division of zero by zero", "it is a division by zero, or by nearly zero"},
    {"%", divisionByZero, divisionByZero},
    {"fmod", divisionByZero, divisionByZero},
    {"rcp", divisionByZero, divisionByZero},
    {"normalize", "a vector of zero length has no direction", "the vector's length is nearly zero"},
    {"sqrt", isNegative},
    {"rsqrt", isNegative, divisionByZero},
    {"log", isNegative, logOfZero},
    {"log2", isNegative, logOfZero},
    {"log10", isNegative, logOfZero},
    {"pow", "the base is negative, or both numbers are zero",
     "the result is too large for a float, or zero has a negative power"},
    {"asin", outsideUnit},
    {"acos", outsideUnit},
    {"asfloat", "those are the bits of a NaN", "those are the bits of an infinity"},
    {"f16tof32", "those are the bits of a NaN", "those are the bits of an infinity"},
    {"exp", ""},
    {"exp2", ""},
    {"ldexp", ""},
    {"sinh", ""},
    {"cosh", ""},
    {"tan", ""},
};

const Hazard* findHazard(std::string_view operation) {
    const Hazard* found = std::ranges::find(hazards, operation, &Hazard::operation);
    return found == std::end(hazards) ? nullptr : found;
}

} // namespace

bool mayGiveNotFinite(std::string_view operation) {
    return findHazard(operation) != nullptr;
}

std::string explainNotFinite(std::string_view operation, const std::vector<ShaderValue>& operands,
                             bool isNan) {
    std::vector<std::string> texts;
    texts.reserve(operands.size());
    for (const ShaderValue& operand : operands)
        texts.push_back(toText(operand));
    const std::string call = operation.size() == 1
                                 ? join(texts, fmt::format(" {} ", operation))
                                 : fmt::format("{}({})", operation, join(texts, ", "));
    const Hazard& hazard = *findHazard(operation);
    std::string_view why = isNan && !hazard.whyNan.empty() ? hazard.whyNan : hazard.whyInfinite;
    if (std::ranges::any_of(operands, [](const ShaderValue& operand) {
            return firstNotFinite(operand).has_value();
        }))
        why = "an operand is not finite";
    return fmt::format("{} is {}: {}", call, isNan ? "NaN" : "infinite", why);
}

} // namespace fxlab
