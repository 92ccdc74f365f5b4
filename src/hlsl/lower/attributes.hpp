#pragma once

#include "hlsl/lower/stage.hpp"

/// The attributes of an entry point, such as [numthreads] and [domain].
namespace fxlab::hlsl {

constexpr uint32_t maxControlPoints = 32;

/// What they say about how the stage runs. Throws if one is missing or out of range.
ir::Modes readAttributes(const LoweredStage& stage);

/// One that has an argument. The error for a missing one shows `example` as that.
const Attribute& requireAttribute(const LoweredStage& stage, std::string_view name,
                                  std::string_view example);

double maxTessellationFactor(const FunctionDecl& hull);

} // namespace fxlab::hlsl
