#pragma once

#include "base/load_log.hpp"
#include "hlsl/description.hpp"

#include <span>

namespace fxlab {
struct DebugProbe;
}

/// The front end's public face: HLSL and Effects text in, SPIR-V and its description out.
/// Failures throw Error, with as many diagnostics as one run can find; warnings go to the log.
/// Every function may be called from several threads at once, also on the same Module.
namespace fxlab::hlsl {

struct Define {
    std::string name;
    std::string value = "1";
};

class FileProvider;

struct ParseOptions {
    std::vector<Define> defines;
    std::vector<std::string> includeFolders; ///< Searched after the including file's folder.
    const FileProvider* files = nullptr;     ///< Where includes come from, if not from the disk.
};

/// A preprocessed, parsed and checked file.
struct Module;

/// Gives a module whatever the text holds, with error nodes for what is broken. The log receives
/// the warnings, and the path of each include, found or not.
std::shared_ptr<const Module> analyze(const std::shared_ptr<const Source>& source,
                                      const ParseOptions& options, LoadLog& log);

/// Only a module without errors can be compiled.
const std::vector<Diagnostic>& errorsOf(const Module& module);

/// Like analyze, but throws the module's errors if it has any.
std::shared_ptr<const Module> parse(const std::shared_ptr<const Source>& source,
                                    const ParseOptions& options, LoadLog& log);

/// A function to run as a stage.
struct EntryPoint {
    std::string name;
    Stage stage = Stage::Vertex;
    /// Which of the module's `compile` or `CompileShader` expressions gives its uniform arguments.
    std::optional<uint32_t> compileExpression;
    Location wantedAt; ///< Where to report that there is no such function.
};

/// A pass of a technique. A state that it does not set is left as the pass before it had it.
struct EffectPass {
    std::string name;
    Location location;
    std::vector<EntryPoint> stages; ///< In pipeline order.
    std::optional<BlendState> blend;
    std::optional<DepthState> depth;
    std::optional<StencilState> stencil;
    std::optional<RasterState> raster;
};

struct Technique {
    std::string name; ///< "Group.Name" within a group.
    Location location;
    std::vector<EffectPass> passes;
    std::vector<Diagnostic> errors; ///< Why it cannot run, such as stream output; else empty.
};

const std::vector<Technique>& techniquesOf(const Module& module);

/// The entry points that techniques, attributes, semantics and the file's name reveal, in the
/// order of the source. None for a file that is only an include.
std::vector<EntryPoint> findEntryPoints(const Module& module);

/// Every declared constant buffer and resource, used or not.
std::vector<ConstantBuffer> constantBuffersOf(const Module& module);
std::vector<Resource> resourcesOf(const Module& module);

struct StageSource {
    std::shared_ptr<const Module> module;
    EntryPoint entry;
};

struct LinkOptions {
    /// The stages go on to the rasteriser, so outputs that none of them reads are left out.
    /// Otherwise the last stage keeps all, at locations in the order of their declaration.
    bool complete = false;
    bool pointTopology = false; ///< The mesh is drawn as points, for which Vulkan wants a size.
    uint32_t colorTargets = maxColorTargets; ///< Pixel outputs from this index up are left out.
    bool dualSource = false;                 ///< SV_Target1 is the second source for blending.
    uint32_t firstBinding = 0; ///< Bindings count up from this; no two stages share one.
    uint32_t samples = 1;      ///< Of the targets, for GetRenderTargetSampleCount.
    bool warnOfOrder = true;   ///< Of pixel inputs that Direct3D 11 would want in another order.
    bool sourceLines = false;  ///< The SPIR-V carries the source and its line numbers.
    bool validateIr = false;   ///< Throws std::logic_error if the compiler broke the IR's rules.
    std::shared_ptr<const DebugProbe> probe; ///< Code to add for a debugger.
};

/// Compiles consecutive stages, in pipeline order, and joins them by semantic. The first stage's
/// inputs take locations in the order of their declaration.
std::vector<CompiledStage> compile(std::span<const StageSource> stages, const LinkOptions& options,
                                   LoadLog& log);

/// The intermediate representation that compile() would turn into SPIR-V, as text.
std::string printIr(std::span<const StageSource> stages, const LinkOptions& options, LoadLog& log);

/// Legalises, optimises and validates a stage's SPIR-V for Vulkan 1.3. This is the slow step, and
/// its result depends on `stage.spirv` alone, so that is the key to cache it by.
std::vector<uint32_t> optimize(const CompiledStage& stage);

} // namespace fxlab::hlsl
