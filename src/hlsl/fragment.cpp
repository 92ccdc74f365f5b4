#include "hlsl/fragment.hpp"

#include "hlsl/check/checker.hpp"
#include "hlsl/check/methods.hpp"
#include "hlsl/syntax/parser.hpp"

#include <unordered_set>

namespace fxlab::hlsl {

Fragment checkExpression(const Module& module, const Position& at,
                         const std::shared_ptr<const Source>& text) {
    const auto storage = std::make_shared<Module>();
    const Environment environment = module.symbols.environmentAt(at);
    ErrorList errors;
    Parser parser(preprocessFragment(text, macrosAt(module, at), storage->texts, errors),
                  storage->tree, storage->texts, errors);
    for (const Symbol* symbol : environment.symbols())
        parser.declareName(unqualified(symbol->name), symbol->type != nullptr);
    LoadLog warnings;
    const Expr* expr =
        Checker(*storage, errors, warnings).checkFragment(*parser.parseExpression(), environment);
    return {expr, errors.take(), storage};
}

std::vector<const MacroDefinition*> macrosAt(const Module& module, const Position& at) {
    const auto comesLater = [&](const Position& other) {
        return other.source == at.source && other.begin() > at.begin();
    };
    std::unordered_map<std::string_view, const MacroDefinition*> latest;
    for (const MacroDefinition& macro : module.preprocessor.macros) {
        if (!comesLater(macro.at))
            latest[macro.name] = &macro;
    }
    std::unordered_set<const MacroDefinition*> undefined;
    for (const MacroUse& use : module.preprocessor.macroUses) {
        if (use.undefines && !comesLater(use.at))
            undefined.insert(use.macro);
    }
    std::vector<const MacroDefinition*> macros;
    for (const MacroDefinition& macro : module.preprocessor.macros) {
        if (latest[macro.name] == &macro && !undefined.contains(&macro))
            macros.push_back(&macro);
    }
    return macros;
}

} // namespace fxlab::hlsl
