#pragma once

#include "hlsl/compiler.hpp"
#include "hlsl/syntax/tree.hpp"

/// The meaning of checked state blocks, in the words of Direct3D 11 or of Direct3D 9. A state or a
/// value that means nothing here gets a warning.
namespace fxlab::hlsl {

struct SamplerBlock {
    SamplerState state;
    const VariableDecl* texture = nullptr;
};

SamplerBlock readSamplerBlock(const StateBlock& block, LoadLog& log);

/// Applies one assignment to the blend, depth, stencil or rasteriser state of `pass`. A state that
/// `pass` lacks starts as it is in `before`.
void applyState(const StateEntry& entry, const EffectPass& before, EffectPass& pass, LoadLog& log);

/// A pass of Direct3D 9 that sets blend factors itself means them for alpha too, unless it says
/// not.
void blendAlphaAsColor(const StateBlock& pass, BlendState& blend);

/// The numbers of a checked state value, with uniforms at their defaults. Throws if not constant.
std::vector<double> numbersOf(const Expr& value);

/// The value of a word such as TRUE or RED, which may stand within a state's expression.
double valueOfStateWord(std::string_view word);

} // namespace fxlab::hlsl
