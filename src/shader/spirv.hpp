#pragma once

#include "base/blob.hpp"
#include "hlsl/compiler.hpp"

/// Reading SPIR-V modules.
namespace fxlab {

std::vector<uint32_t> wordsOf(Bytes bytes);

/// Reads a file and validates it for Vulkan. The other functions here take valid modules only.
std::vector<uint32_t> readSpirv(const std::string& path, const Location& wantedAt);

std::vector<uint32_t> bindingsOf(std::span<const uint32_t> spirv);

std::vector<uint32_t> inputLocationsOf(std::span<const uint32_t> spirv);
std::vector<uint32_t> capabilitiesOf(std::span<const uint32_t> spirv);
bool hasDiscard(std::span<const uint32_t> spirv);

/// The stage of the first entry point, if it is one of Direct3D's six.
std::optional<Stage> firstStageOf(std::span<const uint32_t> spirv);

/// Leaves one entry point, named "main".
std::vector<uint32_t> withOnlyEntry(std::span<const uint32_t> spirv, Stage stage,
                                    std::string_view name);

/// Gives zero to each variable of a function, and each private one, that has no initialiser.
std::vector<uint32_t> withZeroedVariables(std::span<const uint32_t> spirv);

/// Describes a module that another compiler made, and renumbers its bindings as our own are.
/// An entry named "main" also stands for the module's only entry point of that stage.
CompiledStage reflectSpirv(const std::vector<uint32_t>& spirv, const hlsl::EntryPoint& entry,
                           const Location& file, uint32_t firstBinding);

} // namespace fxlab
