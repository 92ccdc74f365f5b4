#include "lsp/project/occurrences.hpp"

#include "hlsl/check/methods.hpp"

#include <algorithm>
#include <tuple>

namespace fxlab::lsp {
namespace {

using hlsl::ExprKind;
using hlsl::SyntaxKind;

/// A pasted name is written nowhere, so the macro's use has to stand for it.
hlsl::Position writtenAt(const hlsl::Module& module, const hlsl::Position& at) {
    const hlsl::Position spelling = module.texts.spellingOf(at);
    return spelling.source ? spelling : at;
}

/// A class's method is one with the interface's method that it implements.
const hlsl::FunctionDecl& firstDeclarationOf(const hlsl::FunctionDecl& function) {
    const hlsl::FunctionDecl& first = function.first ? *function.first : function;
    if (!first.owner)
        return first;
    for (const hlsl::Type* parent : first.owner->parents) {
        if (!parent->is(hlsl::ObjectKind::Interface))
            continue;
        if (const hlsl::FunctionDecl* declared = hlsl::implementationOf(*parent, first))
            return *declared;
    }
    return first;
}

class OccurrenceFinder {
public:
    explicit OccurrenceFinder(const hlsl::Module& module) : module_(module) {}

    std::vector<Occurrence> run() {
        addDeclarations();
        for (const hlsl::ExprSyntax& syntax : module_.tree.all<hlsl::ExprSyntax>())
            addExpression(syntax);
        for (const hlsl::TypeSyntax& syntax : module_.tree.all<hlsl::TypeSyntax>()) {
            if (syntax.symbol)
                add(syntax.at, entityOf(module_, *syntax.symbol));
        }
        for (const hlsl::Qualifier& qualifier : module_.tree.all<hlsl::Qualifier>()) {
            const hlsl::Symbol* symbol =
                module_.symbols.environmentAt(qualifier.at).find(qualifier.path);
            add(qualifier.at, symbol && symbol->type ? entityOf(module_, *symbol)
                                                     : Entity{EntityKind::Namespace,
                                                              hlsl::unqualified(qualifier.path)});
        }
        for (const hlsl::MacroUse& use : module_.preprocessor.macroUses)
            add(use.at, entityOf(*use.macro));

        // A macro's body gives its names again at each use.
        const auto keyOf = [](const Occurrence& each) {
            const hlsl::Position& declared = each.entity.declaredAt;
            return std::tuple(each.at.source, each.at.begin(), each.isPasted, declared.source,
                              declared.begin());
        };
        std::ranges::stable_sort(found_, {}, keyOf);
        const auto same = [&](const Occurrence& a, const Occurrence& b) {
            return keyOf(a) == keyOf(b);
        };
        found_.erase(std::unique(found_.begin(), found_.end(), same), found_.end());
        return std::move(found_);
    }

private:
    void add(const hlsl::Position& at, const Entity& entity, bool isDeclaration = false) {
        if (!entity.name.empty()) {
            found_.push_back({writtenAt(module_, at), entity, isDeclaration,
                              at.macroToken == hlsl::TextArena::madeByMacro});
        }
    }

    void addDeclarations() {
        const hlsl::Tree& tree = module_.tree;
        for (const hlsl::VariableDecl& variable : tree.all<hlsl::VariableDecl>()) {
            if (!variable.spelling.empty())
                add(variable.at, entityOf(module_, variable), true);
        }
        for (const hlsl::FunctionDecl& function : tree.all<hlsl::FunctionDecl>()) {
            add(function.at, entityOf(module_, function), true);
            addPatchFunction(function);
        }
        for (const hlsl::StructDecl& each : tree.all<hlsl::StructDecl>()) {
            add(each.at,
                {.kind = EntityKind::Struct,
                 .name = each.name,
                 .declaredAt = writtenAt(module_, each.at),
                 .type = each.type},
                true);
        }
        for (const hlsl::BufferDecl& each : tree.all<hlsl::BufferDecl>()) {
            const hlsl::VariableDecl& header = each.header;
            add(header.at,
                {EntityKind::Buffer, header.name, writtenAt(module_, header.at), &header}, true);
        }
        for (const hlsl::NamespaceDecl& each : tree.all<hlsl::NamespaceDecl>())
            add(each.at, {EntityKind::Namespace, each.name}, true);
        for (const hlsl::MacroDefinition& macro : module_.preprocessor.macros)
            add(macro.at, entityOf(macro), true);
    }

    /// [patchconstantfunc("Name")] names a function within a string.
    void addPatchFunction(const hlsl::FunctionDecl& function) {
        const hlsl::Attribute* attribute = findAttribute(function.attributes, "patchconstantfunc");
        if (!attribute || attribute->argumentSyntax.empty())
            return;
        const hlsl::ExprSyntax& text = *attribute->argumentSyntax[0];
        const hlsl::FunctionDecl* named = hlsl::findFunction(module_, text.name);
        hlsl::Position at = module_.texts.spellingOf(text.at);
        if (!named || text.kind != SyntaxKind::String || at.length != text.name.size() + 2)
            return;
        at.column += 1;
        at.length -= 2;
        add(at, entityOf(module_, *named));
    }

    void addExpression(const hlsl::ExprSyntax& syntax) {
        const bool isMember =
            syntax.kind == SyntaxKind::Member || syntax.kind == SyntaxKind::MemberCall;
        const hlsl::Expr* expr = syntax.checked;
        if (!expr ||
            !(isMember || syntax.kind == SyntaxKind::Name || syntax.kind == SyntaxKind::Call))
            return;
        const hlsl::Expr* object = isMember ? syntax.operands[0]->checked : nullptr;
        Entity entity{.name = hlsl::unqualified(syntax.name)};
        if (expr->field) {
            entity = entityOf(module_, *expr->field->declaration);
        } else if (expr->variable && !expr->variable->spelling.empty()) {
            entity = entityOf(module_, *expr->variable);
        } else if (expr->function) {
            entity = entityOf(module_, *expr->function);
        } else if (expr->intrinsic || expr->kind == ExprKind::Print) {
            entity.kind = EntityKind::Intrinsic;
        } else if (expr->kind == ExprKind::Swizzle) {
            entity.kind = EntityKind::Swizzle;
        } else if (object && object->type->isObject()) {
            entity.kind = EntityKind::BuiltInMethod;
            entity.type = object->type;
        } else if (expr->kind == ExprKind::Literal && syntax.kind == SyntaxKind::Name) {
            entity.kind = EntityKind::StateValue;
        } else {
            return;
        }
        entity.expr = expr;
        add(syntax.at, entity);
    }

    const hlsl::Module& module_;
    std::vector<Occurrence> found_;
};

} // namespace

std::vector<Occurrence> findOccurrences(const hlsl::Module& module) {
    return OccurrenceFinder(module).run();
}

Entity entityOf(const hlsl::Module& module, const hlsl::VariableDecl& variable) {
    const EntityKind kind = variable.modifiers.has(hlsl::Modifier::Typedef) ? EntityKind::Alias
                            : variable.storage == hlsl::Storage::Field      ? EntityKind::Field
                            : variable.storage == hlsl::Storage::Parameter  ? EntityKind::Parameter
                                                                            : EntityKind::Variable;
    return {.kind = kind,
            .name = hlsl::unqualified(variable.name),
            .declaredAt = writtenAt(module, variable.at),
            .variable = &variable,
            .type = variable.type};
}

Entity entityOf(const hlsl::Module& module, const hlsl::FunctionDecl& function) {
    return {.kind = function.owner ? EntityKind::Method : EntityKind::Function,
            .name = hlsl::unqualified(function.name),
            .declaredAt = writtenAt(module, firstDeclarationOf(function).at),
            .function = &function};
}

Entity entityOf(const hlsl::Module& module, const hlsl::Symbol& symbol) {
    if (symbol.variable)
        return entityOf(module, *symbol.variable);
    if (!symbol.functions.empty())
        return entityOf(module, *symbol.functions[0]);
    return {.kind = symbol.isAlias ? EntityKind::Alias : EntityKind::Struct,
            .name = hlsl::unqualified(symbol.name),
            .declaredAt = writtenAt(module, symbol.at),
            .type = symbol.type};
}

Entity entityOf(const hlsl::MacroDefinition& macro) {
    return {.kind = EntityKind::Macro, .name = macro.name, .declaredAt = macro.at, .macro = &macro};
}

} // namespace fxlab::lsp
