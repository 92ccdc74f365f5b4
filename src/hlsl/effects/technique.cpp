#include "hlsl/effects/technique.hpp"

#include "base/text.hpp"
#include "hlsl/effects/states.hpp"
#include "hlsl/syntax/words.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

/// The stage of "PixelShader" or "SetPixelShader".
std::optional<Stage> stageSetBy(const StateEntry& entry) {
    for (size_t i = 0; i < stageCount; ++i) {
        const auto stage = static_cast<Stage>(i);
        const char* prefix = entry.isCall ? "set" : "";
        if (equalIgnoringCase(entry.name, fmt::format("{}{}shader", prefix, stageName(stage))))
            return stage;
    }
    return {};
}

/// A variable, or an element of one.
struct Reference {
    const VariableDecl* variable = nullptr;
    size_t element = 0;
};

Reference referenceOf(const Expr& value) {
    if (value.kind != ExprKind::Index)
        return {value.variable};
    const Reference whole = referenceOf(*value.operands[0]);
    const uint32_t count = value.operands[0]->type->count;
    const double index = numbersOf(*value.operands[1])[0];
    if (index >= count)
        fail(value.at, "the index {} lies outside the array", index);
    return {whole.variable, whole.element * count + static_cast<size_t>(index)};
}

bool isNull(const Expr& value) {
    return value.kind == ExprKind::Null || (value.kind == ExprKind::Literal && value.name == "0");
}

/// Follows names and indices to a compile expression. Null for NULL.
const Expr* shaderOf(const Expr& start) {
    const Expr* value = &start;
    while (!isNull(*value) && value->kind != ExprKind::Compile) {
        if (value->kind == ExprKind::Assembly)
            fail(value->at, "asm blocks are not supported");
        if (value->kind == ExprKind::EffectCall && value->name == "ConstructGSWithSO")
            fail(value->at, "stream output (ConstructGSWithSO) is not supported");
        if (value->kind == ExprKind::EffectCall)
            fail(value->at, "run-time class linkage ({}) is not supported", value->name);
        const auto [variable, element] = referenceOf(*value);
        if (!variable || !variable->initializer ||
            !innermost(*variable->type).is(ObjectKind::Shader))
            fail(value->at, "expected CompileShader(...), a compiled shader's name, or NULL");
        value = variable->initializer;
        if (value->kind == ExprKind::Construct && element < value->operands.size())
            value = value->operands[element];
    }
    return isNull(*value) ? nullptr : value;
}

class PassReader {
public:
    PassReader(const Module& module, const EffectPass& before, LoadLog& log)
        : module_(module), before_(before), log_(log) {}

    EffectPass read(const PassDecl& declaration) {
        pass_ = {std::string(declaration.name), declaration.at, before_.stages};
        for (const StateEntry& entry : declaration.states) {
            if (const auto stage = stageSetBy(entry))
                setShader(*stage, entry);
            else if (!setStateObject(entry))
                applyState(entry, before_, pass_, log_);
        }
        if (pass_.blend)
            blendAlphaAsColor(declaration.states, *pass_.blend);
        std::ranges::sort(pass_.stages, {}, &EntryPoint::stage);
        return std::move(pass_);
    }

private:
    static const Expr& argument(const StateEntry& entry, size_t index, size_t count) {
        if (entry.isCall && entry.values.size() != count)
            fail(entry.at, "{} takes {} arguments, not {}", entry.name, count, entry.values.size());
        return *entry.values[index];
    }

    void setShader(Stage stage, const StateEntry& entry) {
        const bool computes = stage == Stage::Compute;
        const Expr* shader = shaderOf(argument(entry, 0, 1));
        // A pass keeps the shaders of the one before, but it either draws or computes.
        std::erase_if(pass_.stages, [&](const EntryPoint& kept) {
            return kept.stage == stage || (shader && (kept.stage == Stage::Compute) != computes);
        });
        if (!shader)
            return;
        if (stageOfProfile(shader->name) != stage)
            fail(shader->at, "'{}' is no profile for a {} shader", shader->name, stageName(stage));
        if (shader->name[3] > '5')
            fail(shader->at, "shader model 6 is not supported");
        pass_.stages.push_back(entryPointOf(module_, *shader));
    }

    bool setStateObject(const StateEntry& entry) {
        const auto sets = [&](std::string_view state) {
            return equalIgnoringCase(entry.name, (entry.isCall ? "Set" : "") + std::string(state));
        };
        if (sets("RasterizerState")) {
            pass_.raster = stateOf(argument(entry, 0, 1)).raster.value_or(RasterState{});
        } else if (sets("BlendState")) {
            pass_.blend = stateOf(argument(entry, 0, 3)).blend.value_or(BlendState{});
            applyArgument(entry, 1, "AB_BlendFactor");
            applyArgument(entry, 2, "AB_SampleMask");
        } else if (sets("DepthStencilState")) {
            const EffectPass object = stateOf(argument(entry, 0, 2));
            pass_.depth = object.depth.value_or(DepthState{});
            pass_.stencil = object.stencil.value_or(StencilState{});
            applyArgument(entry, 1, "DS_StencilRef");
        } else {
            return false;
        }
        return true;
    }

    /// A call's later arguments stand for states that can also be assigned by name.
    void applyArgument(const StateEntry& call, size_t index, std::string_view state) {
        if (call.isCall)
            applyState({.at = call.at, .name = state, .values = {call.values[index]}}, {}, pass_,
                       log_);
    }

    EffectPass stateOf(const Expr& value) {
        EffectPass states;
        if (isNull(value))
            return states;
        const auto [variable, element] = referenceOf(value);
        if (!variable || !value.type->is(ObjectKind::State))
            fail(value.at, "'{}' is not the name of a state block", value.name);
        if (element < variable->states.size()) {
            for (const StateEntry& entry : variable->states[element])
                applyState(entry, {}, states, log_);
        }
        return states;
    }

    const Module& module_;
    const EffectPass& before_;
    LoadLog& log_;
    EffectPass pass_;
};

} // namespace

Technique readTechnique(const TechniqueDecl& declaration, const Module& module, LoadLog& log) {
    Technique technique{declaration.name, declaration.at};
    EffectPass current;
    for (const PassDecl& pass : declaration.passes) {
        try {
            const EffectPass& read =
                technique.passes.emplace_back(PassReader(module, current, log).read(pass));
            current.stages = read.stages;
            current.blend = read.blend ? read.blend : current.blend;
            current.depth = read.depth ? read.depth : current.depth;
            current.stencil = read.stencil ? read.stencil : current.stencil;
            current.raster = read.raster ? read.raster : current.raster;
        } catch (const Error& error) {
            technique.errors.push_back(error.diagnostics().front());
        }
    }
    return technique;
}

} // namespace fxlab::hlsl
