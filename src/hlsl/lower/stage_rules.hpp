#pragma once

#include "hlsl/ir/program.hpp"

/// What can be checked only once a stage is lowered. As in fxc, dead code is never at fault.
namespace fxlab::hlsl {

/// Why an instruction cannot run in the program's stage, or nothing.
std::string_view whyMisplaced(const ir::Program& program, ir::Id id);

/// Throws for a misplaced instruction, or at `entry` for too much groupshared memory.
void checkStageRules(const ir::Program& program, const std::vector<bool>& live,
                     const Position& entry);

/// The Unset instructions that something is sure to compute with.
std::vector<ir::Id> findUnsetReads(const ir::Program& program, const std::vector<bool>& live);

/// Makes a plain sampler of each sampler2D that is only ever given to a texture's methods.
void settleSamplers(ir::Program& program, const std::vector<bool>& live);

} // namespace fxlab::hlsl
