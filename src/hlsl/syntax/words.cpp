#include "hlsl/syntax/words.hpp"

#include "base/text.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

constexpr std::string_view reservedWords[] = {
    "BlendState", "Buffer",       "PixelShader", "SamplerState", "String",  "VertexShader",
    "break",      "case",         "cbuffer",     "column_major", "compile", "const",
    "continue",   "default",      "discard",     "do",           "else",    "extern",
    "false",      "for",          "fxgroup",     "groupshared",  "if",      "in",
    "inline",     "inout",        "matrix",      "namespace",    "out",     "register",
    "return",     "row_major",    "snorm",       "static",       "string",  "struct",
    "switch",     "tbuffer",      "true",        "typedef",      "uniform", "unorm",
    "vector",     "vertexshader", "void",        "volatile",     "while"};

/// The types of Direct3D 9, whose names are matched in any letter case.
constexpr std::string_view caselessTypes[] = {
    "dword",     "float",     "vector",    "matrix",      "string",      "texture",
    "texture1D", "texture2D", "texture3D", "textureCUBE", "PixelShader", "VertexShader",
    "sampler",   "sampler1D", "sampler2D", "sampler3D",   "samplerCUBE"};

struct ModifierWord {
    std::string_view word;
    Modifier modifier;
};

constexpr ModifierWord modifierWords[] = {
    {"const", Modifier::Const},
    {"static", Modifier::Static},
    {"uniform", Modifier::Uniform},
    {"groupshared", Modifier::GroupShared},
    {"typedef", Modifier::Typedef},
    {"in", Modifier::In},
    {"out", Modifier::Out},
    {"inout", Modifier::Out},
    {"row_major", Modifier::RowMajor},
    {"column_major", Modifier::ColumnMajor},
    {"unsigned", Modifier::Unsigned},
    {"unorm", Modifier::Unorm},
    {"snorm", Modifier::Snorm},
    {"nointerpolation", Modifier::NoInterpolation},
    {"noperspective", Modifier::NoPerspective},
    {"centroid", Modifier::Centroid},
    {"sample", Modifier::Sample},
    {"globallycoherent", Modifier::Coherent},
    {"point", Modifier::Point},
    {"line", Modifier::Line},
    {"triangle", Modifier::Triangle},
    {"lineadj", Modifier::LineAdjacency},
    {"triangleadj", Modifier::TriangleAdjacency},
    {"linear", Modifier::Ignored},
    {"inline", Modifier::Ignored},
    {"extern", Modifier::Ignored},
    {"export", Modifier::Ignored},
    {"shared", Modifier::Ignored},
    {"volatile", Modifier::Ignored},
    {"precise", Modifier::Precise},
};

} // namespace

bool isReservedWord(std::string_view word) {
    return std::ranges::binary_search(reservedWords, word) || equalIgnoringCase(word, "technique");
}

std::optional<Modifier> findModifier(std::string_view word) {
    const auto* found = std::ranges::find(modifierWords, word, &ModifierWord::word);
    return found == std::end(modifierWords) ? std::nullopt : std::optional(found->modifier);
}

std::string_view builtInTypeName(std::string_view name) {
    if (findNumericType(name) || findObjectType(name) || name == "void")
        return name;
    for (const std::string_view type : caselessTypes) {
        if (type.size() == name.size() && equalIgnoringCase(type, name))
            return type;
    }
    return {};
}

std::optional<Stage> stageOfProfile(std::string_view profile) {
    for (size_t i = 0; i < stageCount; ++i) {
        const auto stage = static_cast<Stage>(i);
        if (profile.starts_with(stageCode(stage)) && (profile.size() == 2 || profile[2] == '_'))
            return stage;
    }
    return {};
}

} // namespace fxlab::hlsl
