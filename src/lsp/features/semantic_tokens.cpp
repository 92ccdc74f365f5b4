#include "lsp/features/semantic_tokens.hpp"

#include <algorithm>

namespace fxlab::lsp {
namespace {

struct SemanticToken {
    TextRange range;
    uint32_t type = 0;
    uint32_t modifiers = 0;
};

template <size_t Count>
uint32_t indexIn(const std::array<const char*, Count>& legend, std::string_view name) {
    return static_cast<uint32_t>(std::ranges::find(legend, name) - legend.begin());
}

std::string_view tokenTypeOf(EntityKind kind) {
    switch (kind) {
    case EntityKind::Variable: return "variable";
    case EntityKind::Parameter: return "parameter";
    case EntityKind::Field:
    case EntityKind::Swizzle: return "property";
    case EntityKind::Function:
    case EntityKind::Intrinsic: return "function";
    case EntityKind::Method:
    case EntityKind::BuiltInMethod: return "method";
    case EntityKind::Struct:
    case EntityKind::Buffer: return "struct";
    case EntityKind::Alias: return "type";
    case EntityKind::Namespace: return "namespace";
    case EntityKind::Macro: return "macro";
    case EntityKind::StateValue: break;
    }
    return "enumMember";
}

uint32_t modifiersOf(const Occurrence& occurrence) {
    const Entity& entity = occurrence.entity;
    const hlsl::VariableDecl* variable =
        entity.kind == EntityKind::Variable ? entity.variable : nullptr;
    const auto bit = [](bool holds, std::string_view name) {
        return holds ? 1U << indexIn(tokenModifiers, name) : 0;
    };
    return bit(occurrence.isDeclaration, "declaration") |
           bit(variable && (variable->modifiers.has(hlsl::Modifier::Const) ||
                            variable->storage == hlsl::Storage::Uniform),
               "readonly") |
           bit(variable && variable->storage == hlsl::Storage::Static, "static") |
           bit(entity.kind == EntityKind::Intrinsic || entity.kind == EntityKind::BuiltInMethod,
               "defaultLibrary");
}

} // namespace

std::vector<uint32_t> semanticTokensOf(const FileView& file, bool marksInactive) {
    const LineIndex& lines = file.lines();
    std::vector<SemanticToken> tokens;
    for (const TextRange& region :
         marksInactive ? inactiveRegionsOf(file) : std::vector<TextRange>()) {
        for (uint32_t line = region.start.line; line <= region.end.line; ++line)
            tokens.push_back(
                {lines.rangeOf(Location{nullptr, line + 1}), indexIn(tokenTypes, "comment")});
    }
    for (const Occurrence& each : file.occurrences()) {
        if (!each.isPasted) {
            tokens.push_back({lines.rangeOf(each.at.begin(), each.at.end()),
                              indexIn(tokenTypes, tokenTypeOf(each.entity.kind)),
                              modifiersOf(each)});
        }
    }
    std::ranges::stable_sort(tokens, {},
                             [](const SemanticToken& token) { return token.range.start; });

    std::vector<uint32_t> data;
    TextRange last;
    for (const auto& [range, type, modifiers] : tokens) {
        if (range.start < last.end || range.start == range.end)
            continue;
        const uint32_t lineStep = range.start.line - last.start.line;
        data.insert(data.end(),
                    {lineStep, range.start.character - (lineStep == 0 ? last.start.character : 0),
                     range.end.character - range.start.character, type, modifiers});
        last = range;
    }
    return data;
}

std::vector<TextRange> inactiveRegionsOf(const FileView& file) {
    std::vector<TextRange> regions;
    for (const hlsl::SourceRange& range : file.module().preprocessor.inactive) {
        if (range.source != file.source)
            continue;
        const uint32_t lastLine = range.end.line - (range.end.column == 1 ? 1 : 0);
        regions.push_back(file.lines().rangeOf(range.begin, {lastLine, UINT32_MAX}));
    }
    return regions;
}

} // namespace fxlab::lsp
