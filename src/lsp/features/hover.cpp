#include "lsp/features/hover.hpp"

#include "base/text.hpp"
#include "lsp/features/binding.hpp"
#include "lsp/features/cursor.hpp"
#include "lsp/features/describe.hpp"
#include "lsp/features/layout.hpp"

namespace fxlab::lsp {
namespace {

Hover hoverOfSignatures(const std::vector<CallSignature>& signatures) {
    Hover hover;
    for (const CallSignature& signature : signatures) {
        hover.code += (hover.code.empty() ? "" : "\n") + signature.label();
        hover.paragraphs = {signature.summary};
    }
    return hover;
}

void addStorage(Project& project, const Analysis& analysis, const hlsl::VariableDecl& variable,
                Hover& hover) {
    const auto scene = project.sceneOf(analysis.path());
    const BufferLayouts layouts(analysis.module());
    if (const auto* placement = layouts.find(variable)) {
        hover.paragraphs.push_back(describePlacement(*placement));
        if (!placement->isInStruct) {
            hover.paragraphs.push_back(describeBinding(*placement->variable, *placement->buffer,
                                                       scene.get(), analysis.path()));
        }
    }
    if (!hlsl::innermost(*variable.type).isResource() ||
        !analysis.module().uniforms.contains(variable))
        return;
    const std::vector<Resource> resources = hlsl::resourcesOf(analysis.module());
    if (const size_t index = analysis.module().uniforms.homeOf(variable).firstResource;
        index < resources.size())
        hover.paragraphs.push_back(describeBinding(resources[index], scene.get(), analysis.path()));
}

/// Semantics, attributes and states, which are known by where they stand.
std::optional<Hover> hoverOfWord(const FileView& file, TextPosition position) {
    const TextRange range = wordAt(file.lines(), position);
    const Cursor cursor(file, range.end);
    std::string_view word = cursor.word();
    std::span<const Help> table;
    if (cursor.inComment() || word.empty())
        return std::nullopt;
    if (cursor.atSemantic()) {
        word = word.substr(0, word.find_last_not_of("0123456789") + 1);
        table = semanticHelp();
    } else {
        table = cursor.opensAttribute(0) ? attributeHelp() : cursor.states();
    }
    for (const Help& help : table) {
        if (!equalIgnoringCase(help.name, word))
            continue;
        const std::string code = cursor.atSemantic()
                                     ? fmt::format("{} : {}", help.details, help.name)
                                     : std::string(help.name);
        return Hover{range, code, {std::string(help.summary)}};
    }
    return std::nullopt;
}

} // namespace

Hover describeEntity(Project& project, const Analysis& analysis, const Entity& entity) {
    if (entity.kind == EntityKind::BuiltInMethod)
        return hoverOfSignatures(methodSignatures(*entity.type, entity.name));
    if (entity.kind == EntityKind::Intrinsic) {
        return hoverOfSignatures(entity.expr->kind == hlsl::ExprKind::IntrinsicCall
                                     ? std::vector{signatureOfCall(*entity.expr)}
                                     : intrinsicSignatures(entity.name));
    }
    Hover hover{.code = declarationText(entity)};
    // The comment on a parameter's line is about its function.
    if (entity.kind != EntityKind::Parameter)
        hover.paragraphs = {commentOn(analysis, entity.declaredAt)};
    if (entity.kind == EntityKind::Buffer) {
        if (const BufferLayouts layouts(analysis.module());
            const ConstantBuffer* buffer = layouts.findBuffer(*entity.variable))
            hover.paragraphs.push_back(fmt::format("{} bytes.", buffer->size));
    } else if (entity.variable && (entity.kind == EntityKind::Field ||
                                   entity.variable->storage == hlsl::Storage::Uniform)) {
        addStorage(project, analysis, *entity.variable, hover);
    }
    std::erase(hover.paragraphs, "");
    return hover;
}

std::optional<Hover> hoverAt(Project& project, const FileView& file, TextPosition position) {
    if (const Occurrence* occurrence = file.occurrenceAt(position)) {
        Hover hover = describeEntity(project, *file.analysis, occurrence->entity);
        hover.range = file.analysis->rangeOf(rangeOf(occurrence->at));
        return hover.code.empty() ? std::nullopt : std::optional(std::move(hover));
    }
    for (const hlsl::Include& include : file.module().preprocessor.includes) {
        if (include.file && include.range.contains(file.positionOf(position)))
            return Hover{
                file.analysis->rangeOf(include.range), "", {"`" + (*include.file)->name + "`"}};
    }
    return hoverOfWord(file, position);
}

} // namespace fxlab::lsp
