#include "hlsl/debug/value.hpp"

#include "base/text.hpp"
#include "hlsl/ir/fold.hpp"

#include <fmt/printf.h>

#include <cmath>
#include <functional>

namespace fxlab {
namespace {

using NumberFormat = std::function<std::string(double, Scalar)>;

std::string plainNumber(double number, Scalar scalar) {
    if (std::isnan(number))
        return "nan";
    if (scalar == Scalar::Bool)
        return number != 0 ? "true" : "false";
    if (scalar == Scalar::Int || scalar == Scalar::Uint)
        return fmt::format("{:.0f}", number);
    return fmt::format("{:.6g}", number + 0.0); // Adding zero turns -0 into 0.
}

std::string formatValue(const ShaderValue& value, const NumberFormat& format) {
    using Kind = ValueType::Kind;
    const Kind kind = value.type->kind;
    if (kind == Kind::Object)
        return value.type->name;
    if (kind == Kind::Scalar)
        return value.numbers[0] ? format(*value.numbers[0], value.type->scalar) : "?";
    std::vector<std::string> parts;
    for (const NamedValue& part : partsOf(value))
        parts.push_back((kind == Kind::Struct ? part.name + " = " : "") +
                        formatValue(part.value, format));
    const std::string list = join(parts, ", ");
    return kind == Kind::Vector   ? "(" + list + ")"
           : kind == Kind::Struct ? "{ " + list + " }"
                                  : "[" + list + "]";
}

/// `options` are the flags, width and precision between the % and the conversion.
std::string printfNumber(const std::string& options, char conversion, double number,
                         Scalar scalar) {
    const std::string specifier = "%" + options + conversion;
    const auto as = [&](Scalar type) { return hlsl::ir::convertNumber(number, scalar, type); };
    if (conversion == 'd' || conversion == 'i')
        return fmt::sprintf(
            specifier, static_cast<int64_t>(scalar == Scalar::Uint ? number : as(Scalar::Int)));
    if (std::string_view("uxXo").find(conversion) != std::string_view::npos)
        return fmt::sprintf(specifier, static_cast<uint32_t>(as(Scalar::Uint)));
    return fmt::sprintf(specifier, std::isnan(number) ? std::abs(number) : number);
}

/// The length of the flags, width and precision at the front of a text. Each number has at most
/// two digits, so that no line is huge.
size_t printfOptionsLength(std::string_view text) {
    size_t at = std::min(text.find_first_not_of("-+ #0"), text.size());
    const auto skipDigits = [&] {
        at = std::min({text.find_first_not_of("0123456789", at), text.size(), at + 2});
    };
    skipDigits();
    if (text.substr(at).starts_with('.')) {
        ++at;
        skipDigits();
    }
    return at;
}

} // namespace

std::vector<NamedValue> partsOf(const ShaderValue& value) {
    const ValueType& type = *value.type;
    std::vector<NamedValue> parts;
    auto next = value.numbers.begin();
    const auto add = [&](std::string name, const std::shared_ptr<const ValueType>& part) {
        parts.push_back({std::move(name), {part, {next, next + part->components}}});
        next += part->components;
    };
    for (const auto& [name, member] : type.members)
        add(name, member);
    for (uint32_t i = 0; i < type.count; ++i)
        add(type.kind == ValueType::Kind::Vector ? std::string(1, "xyzw"[i])
                                                 : fmt::format("[{}]", i),
            type.element);
    return parts;
}

std::string toText(const ShaderValue& value) {
    return formatValue(value, plainNumber);
}

std::optional<double> firstNotFinite(const ShaderValue& value) {
    for (const std::optional<double>& number : value.numbers) {
        if (number && !std::isfinite(*number))
            return number;
    }
    return {};
}

std::string formatPrintf(std::string_view format, const std::vector<ShaderValue>& arguments) {
    std::string text;
    auto argument = arguments.begin();
    for (size_t mark = 0; (mark = format.find('%')) != std::string_view::npos;) {
        text += format.substr(0, mark);
        format.remove_prefix(mark + 1);
        const std::string options(format.substr(0, printfOptionsLength(format)));
        const size_t end = format.find_first_not_of("lh", options.size());
        const bool converts =
            end != std::string_view::npos && argument != arguments.end() &&
            std::string_view("diuxXofFeEgG").find(format[end]) != std::string_view::npos;
        if (!converts) {
            text += '%';
            format.remove_prefix(format.starts_with('%') ? 1 : 0);
            continue;
        }
        text += formatValue(*argument++, [&](double number, Scalar scalar) {
            return printfNumber(options, format[end], number, scalar);
        });
        format.remove_prefix(end + 1);
    }
    return text += format;
}

} // namespace fxlab
