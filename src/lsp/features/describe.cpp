#include "lsp/features/describe.hpp"

#include "base/text.hpp"
#include "hlsl/check/signatures.hpp"
#include "hlsl/lower/constant.hpp"
#include "lsp/reference/reference.hpp"

#include <algorithm>

namespace fxlab::lsp {
namespace {

using hlsl::Modifier;

constexpr uint32_t mostValuesShown = 16;
constexpr size_t mostMembersShown = 32;
constexpr size_t longestMacroShown = 400;

/// "float weights[4]"
std::string declarator(const hlsl::Type& type, std::string_view name) {
    const std::string element = hlsl::nameOf(hlsl::innermost(type));
    return fmt::format("{} {}{}", element, name, hlsl::nameOf(type).substr(element.size()));
}

/// " = 0.5" for a constant's value or a default, if it is known and short.
std::string valueText(const hlsl::VariableDecl& variable) {
    const hlsl::Type& type = *variable.type;
    const bool keepsValue = variable.modifiers.has(Modifier::Const) ||
                            variable.storage == hlsl::Storage::Uniform ||
                            variable.storage == hlsl::Storage::Parameter;
    if (!keepsValue || !variable.initializer || type.hasObjects ||
        type.components() > mostValuesShown)
        return {};
    std::vector<std::string> values;
    try {
        for (const double number :
             constantOf(*variable.initializer).value_or(std::vector<double>())) {
            values.push_back(!type.isNumeric() || isFloat(type.base) ? fmt::format("{:.7g}", number)
                             : type.base == hlsl::Base::Bool ? fmt::format("{}", number != 0)
                                                             : fmt::format("{:.0f}", number));
        }
    } catch (const Error&) { // It divides by zero, which compiling reports.
    }
    if (values.empty())
        return {};
    return values.size() == 1 ? " = " + values[0] : " = { " + join(values, ", ") + " }";
}

std::string variableText(const hlsl::VariableDecl& variable) {
    constexpr std::pair<Modifier, const char*> words[] = {
        {Modifier::Static, "static "},
        {Modifier::Uniform, "uniform "},
        {Modifier::GroupShared, "groupshared "},
        {Modifier::Const, "const "},
        {Modifier::NoInterpolation, "nointerpolation "},
        {Modifier::NoPerspective, "noperspective "},
        {Modifier::RowMajor, "row_major "}};
    std::string text = !variable.isOutput() ? "" : variable.isInput() ? "inout " : "out ";
    for (const auto& [modifier, word] : words)
        text += variable.modifiers.has(modifier) ? word : "";
    text += declarator(*variable.type, variable.name);
    if (!variable.semantic.empty())
        text.append(" : ").append(variable.semantic);
    return text + valueText(variable);
}

std::string structText(const hlsl::Type& type) {
    std::string text =
        fmt::format("{} {}\n{{\n", type.isStruct() ? "struct" : "interface", type.name);
    for (size_t i = 0; i < type.fields.size() && i < mostMembersShown; ++i)
        text += fmt::format("    {};\n", variableText(*type.fields[i].declaration));
    for (size_t i = std::min(type.methods.size(), mostMembersShown); i-- > 0;)
        text += fmt::format("    {};\n", signatureOf(*type.methods[i]).label());
    return text + (type.fields.size() > mostMembersShown ? "    ...\n}" : "}");
}

std::string macroText(const hlsl::MacroDefinition& macro) {
    std::string text =
        macro.takesArguments ? signatureOf(macro).label() : "#define " + std::string(macro.name);
    for (const hlsl::Token& token : macro.body) {
        if (text.size() > longestMacroShown)
            return text + " ...";
        text.append(token.spaceBefore || &token == macro.body.data() ? " " : "").append(token.text);
    }
    return text;
}

/// A word of an intrinsic's signature, in terms that a shader's author knows.
std::string intrinsicTypeText(std::string_view word) {
    constexpr std::pair<std::string_view, const char*> names[] = {
        {"V", "vector"},  {"M", "matrix"},         {"S", "scalar"},    {"V3", "float3"},
        {"V4", "float4"}, {"First", "scalar"},     {"Target", "uint"}, {"any", "T"},
        {"product", "T"}, {"transposed", "matrix"}};
    for (const auto& [known, name] : names) {
        if (word == known)
            return name;
    }
    return word.size() > 1 && word.ends_with('T')
               ? fmt::format("{}N", word.substr(0, word.size() - 1))
               : std::string(word);
}

CallSignature intrinsicSignature(const hlsl::Intrinsic& intrinsic, const hlsl::Expr* call) {
    const hlsl::Pattern pattern = hlsl::parsePattern(intrinsic.signature);
    const Help* help = findHelp(intrinsicHelp(), intrinsic.name);
    const std::vector<std::string> names = split(help ? help->details : "", ' ');
    CallSignature signature{call ? hlsl::nameOf(*call->type) : intrinsicTypeText(pattern.result),
                            std::string(intrinsic.name),
                            {},
                            std::string(help ? help->summary : "")};
    for (size_t i = 0; i < pattern.parameters.size(); ++i) {
        const auto [word, isOutput] = pattern.parameters[i];
        signature.parameters.push_back(
            fmt::format("{}{} {}", isOutput ? "out " : "",
                        call ? hlsl::nameOf(*call->operands[i]->type) : intrinsicTypeText(word),
                        i < names.size() ? names[i] : "x"));
    }
    return signature;
}

std::vector<std::string> dimensionParameters(const hlsl::Type& object) {
    const hlsl::ObjectInfo& info = object.object;
    if (info.kind == hlsl::ObjectKind::ByteBuffer)
        return {"out uint bytes"};
    if (info.kind == hlsl::ObjectKind::Buffer)
        return {"out uint count"};
    if (info.kind != hlsl::ObjectKind::Texture)
        return {"out uint count", "out uint stride"};
    std::vector<std::string> names = {"out uint width", "out uint height", "out uint depth"};
    names.resize(hlsl::sizesOf(info) - info.arrayed);
    if (info.arrayed)
        names.emplace_back("out uint layers");
    if (info.multisampled)
        names.emplace_back("out uint samples");
    return names;
}

/// Nothing if the object cannot take one of the parameters.
std::optional<CallSignature> methodSignature(const hlsl::Method& method, const hlsl::Type& object) {
    CallSignature signature{"void", std::string(method.name)};
    if (method.signature.empty()) {
        signature.parameters = dimensionParameters(object);
        return signature;
    }
    const hlsl::Pattern pattern = hlsl::parsePattern(method.signature, object.object);
    signature.result = hlsl::nameOf(*hlsl::typeOfMethodWord(pattern.result, object));
    for (const auto& [word, isOutput] : pattern.parameters) {
        const hlsl::Type* type = hlsl::typeOfMethodWord(word, object);
        const bool isSampler = word == "sampler" || word == "comparer";
        if (!type && !isSampler)
            return std::nullopt;
        const bool isUnnamed = word == "element" || hlsl::findNumericType(word);
        const std::string text =
            isSampler ? (word == "sampler" ? "SamplerState s" : "SamplerComparisonState s")
                      : fmt::format("{}{} {}", isOutput ? "out " : "", hlsl::nameOf(*type),
                                    !isUnnamed ? word
                                    : isOutput ? "original"
                                               : "value");
        const bool isOptional = signature.parameters.size() >= pattern.required;
        signature.parameters.push_back(isOptional ? "[" + text + "]" : text);
    }
    return signature;
}

/// The text of a `//` comment that is all there is in `text`.
std::optional<std::string> lineComment(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
    if (!text.starts_with("//"))
        return std::nullopt;
    // Rules of slashes or dashes are decoration.
    const size_t start = text.find_first_not_of("/-=*< \t");
    return std::string(start == text.npos ? "" : text.substr(start));
}

} // namespace

std::string CallSignature::label() const {
    return fmt::format("{}{}{}({})", result, result.empty() ? "" : " ", name,
                       join(parameters, ", "));
}

CallSignature signatureOf(const hlsl::FunctionDecl& function) {
    CallSignature signature{hlsl::nameOf(*function.result.type), std::string(function.name)};
    for (const hlsl::VariableDecl* parameter : function.parameters)
        signature.parameters.push_back(variableText(*parameter));
    return signature;
}

CallSignature signatureOf(const hlsl::MacroDefinition& macro) {
    CallSignature signature{
        "#define", std::string(macro.name), {macro.parameters.begin(), macro.parameters.end()}};
    if (macro.variadic)
        signature.parameters.back() = "...";
    return signature;
}

CallSignature signatureOfCall(const hlsl::Expr& call) {
    return intrinsicSignature(*call.intrinsic, &call);
}

std::vector<CallSignature> intrinsicSignatures(std::string_view name) {
    std::vector<CallSignature> signatures;
    for (const hlsl::Intrinsic& intrinsic : hlsl::findIntrinsics(name))
        signatures.push_back(intrinsicSignature(intrinsic, nullptr));
    if (name == "printf" || name == "errorf") {
        signatures.push_back({"void",
                              std::string(name),
                              {"string format", "..."},
                              std::string(findHelp(intrinsicHelp(), name)->summary)});
    }
    return signatures;
}

std::vector<CallSignature> methodSignatures(const hlsl::Type& object, std::string_view name) {
    std::vector<CallSignature> signatures;
    const Help* help = findHelp(methodHelp(), name);
    for (const hlsl::Method& method : hlsl::allMethods()) {
        if (method.name != name || !object.isObject() || !method.appliesTo(object.object))
            continue;
        if (auto signature = methodSignature(method, object)) {
            signature->summary = help ? help->summary : "";
            signatures.push_back(std::move(*signature));
        }
    }
    return signatures;
}

std::string declarationText(const Entity& entity) {
    switch (entity.kind) {
    case EntityKind::Variable:
    case EntityKind::Parameter:
    case EntityKind::Field: return variableText(*entity.variable);
    case EntityKind::Function:
    case EntityKind::Method: {
        const std::string_view semantic = entity.function->result.semantic;
        return fmt::format("{}{}{}", signatureOf(*entity.function).label(),
                           semantic.empty() ? "" : " : ", semantic);
    }
    case EntityKind::Struct: return entity.type ? structText(*entity.type) : "";
    case EntityKind::Alias: return "typedef " + declarator(*entity.type, entity.name);
    case EntityKind::Namespace: return fmt::format("namespace {}", entity.name);
    case EntityKind::Macro: return macroText(*entity.macro);
    case EntityKind::Buffer: return fmt::format("cbuffer {}", entity.name);
    case EntityKind::Swizzle: return declarator(*entity.expr->type, entity.name);
    default: return {};
    }
}

std::string commentOn(const Analysis& analysis, const hlsl::Position& declaration) {
    if (!declaration.source)
        return {};
    const LineIndex& lines = analysis.linesOf(**declaration.source);
    uint32_t line = declaration.line - 1;
    const std::string_view own = lines.line(line);
    if (const size_t slashes = own.find("//"); slashes != own.npos)
        return lineComment(own.substr(slashes)).value_or("");
    std::string comment;
    while (line-- > 0) {
        const std::string_view above = lines.line(line);
        if (comment.empty() && above.starts_with('[') && above.ends_with(']'))
            continue;
        const auto text = lineComment(above);
        if (!text)
            break;
        comment.insert(0, *text + (comment.empty() || text->empty() ? "" : "\n"));
    }
    return comment;
}

} // namespace fxlab::lsp
