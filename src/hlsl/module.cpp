#include "hlsl/module.hpp"

#include "base/text.hpp"
#include "hlsl/check/checker.hpp"
#include "hlsl/syntax/parser.hpp"
#include "hlsl/syntax/words.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

/// The buffers and resources with the registers that they would have if a stage used them all.
std::pair<std::vector<ConstantBuffer>, std::vector<ir::Binding>>
withSlots(const Uniforms& uniforms) {
    std::pair all(uniforms.buffers(), uniforms.resources());
    const Uniforms::Usage usage{.buffers = std::vector(all.first.size(), true),
                                .resources = std::vector(all.second.size(), true)};
    uniforms.assignSlots(usage, all.first, all.second);
    return all;
}

} // namespace

std::shared_ptr<const Module> analyze(const std::shared_ptr<const Source>& source,
                                      const ParseOptions& options, LoadLog& log) {
    auto module = std::make_shared<Module>();
    module->source = source;
    ErrorList errors;
    Tokens tokens = preprocess(source, options, module->texts, module->preprocessor, errors, log);
    // What the preprocessor finds stays first, as it may be the cause of the rest.
    const size_t preprocessorErrors = errors.size();
    Parser(std::move(tokens), module->tree, module->texts, errors).parseFile();
    Checker(*module, errors, log).checkFile();
    errors.sortFrom(preprocessorErrors, *source);
    module->errors = errors.take();
    return module;
}

const std::vector<Diagnostic>& errorsOf(const Module& module) {
    return module.errors;
}

std::shared_ptr<const Module> parse(const std::shared_ptr<const Source>& source,
                                    const ParseOptions& options, LoadLog& log) {
    auto module = analyze(source, options, log);
    if (!module->errors.empty())
        throw Error(module->errors);
    return module;
}

const std::vector<Technique>& techniquesOf(const Module& module) {
    return module.techniques;
}

std::vector<ConstantBuffer> constantBuffersOf(const Module& module) {
    std::vector<ConstantBuffer> buffers = withSlots(module.uniforms).first;
    std::stable_partition(buffers.begin(), buffers.end(),
                          [](const auto& buffer) { return buffer.name == "$Globals"; });
    return buffers;
}

std::vector<Resource> resourcesOf(const Module& module) {
    std::vector<Resource> resources;
    for (ir::Binding& binding : withSlots(module.uniforms).second)
        resources.push_back(std::move(binding.resource));
    return resources;
}

const FunctionDecl* findFunction(const Module& module, std::string_view name) {
    const auto found =
        std::find_if(module.functions.rbegin(), module.functions.rend(),
                     [&](const FunctionDecl* each) { return each->name == name && !each->self; });
    return found == module.functions.rend() ? nullptr : *found;
}

const FunctionDecl& functionOf(const Module& module, const EntryPoint& entry) {
    if (!module.errors.empty())
        throw Error(module.errors);
    if (entry.compileExpression) {
        const auto isUniform = [](const VariableDecl* each) { return isUniformParameter(*each); };
        const Expr& call = *module.compileExpressions.at(*entry.compileExpression)->operands[0];
        if (!call.function->definition)
            fail(call.at, "'{}' is declared, but never defined", call.name);
        if (!std::ranges::equal(call.function->parameters, call.function->definition->parameters,
                                {}, isUniform, isUniform))
            fail(call.at, "the declarations of '{}' differ in what is uniform", call.name);
        return *call.function->definition;
    }
    if (const FunctionDecl* function = findFunction(module, entry.name))
        return *function;
    std::vector<std::string> names;
    names.reserve(module.functions.size());
    for (const FunctionDecl* function : module.functions)
        names.emplace_back(function->name);
    fail(entry.wantedAt.source ? entry.wantedAt : Location{module.source},
         "{} has no function '{}'{}", module.source->name, entry.name,
         didYouMean(entry.name, names));
}

EntryPoint entryPointOf(const Module& module, const Expr& compileExpression) {
    const Expr& call = *compileExpression.operands[0];
    const auto& all = module.compileExpressions;
    const auto index =
        static_cast<uint32_t>(std::ranges::find(all, &compileExpression) - all.begin());
    return {std::string(call.function->name),
            stageOfProfile(compileExpression.name).value_or(Stage::Vertex), index, call.at};
}

} // namespace fxlab::hlsl
