#pragma once

#include "base/disk_cache.hpp"
#include "base/memo.hpp"
#include "hlsl/compiler.hpp"
#include "shader/program.hpp"

namespace fxlab {

using hlsl::Define;

/// The first binding that none of the stages uses, nor any after it.
uint32_t bindingAfter(const std::vector<CompiledStage>& stages);

/// From NAME or NAME=VALUE.
Define parseDefine(const std::string& text);

enum class Language : uint8_t { Hlsl, Glsl, Spirv };

/// By extension. What is neither GLSL nor SPIR-V is HLSL, which has no fixed extension.
Language languageOf(std::string_view path);

/// The stage that a GLSL or SPIR-V file is for, if its name or contents say.
std::optional<Stage> stageOfFile(const std::string& path);

/// A function in a file, to be run as a stage.
struct StageFile {
    std::string path;
    hlsl::EntryPoint entry;
};

struct ProgramRequest {
    std::vector<StageFile> stages; ///< In pipeline order.
    std::vector<Define> defines;
    hlsl::LinkOptions link;
};

/// Turns files into programs, reusing what the memo and the disk cache hold. Thread-safe.
class ShaderLoader {
public:
    /// `options` apply to every file; its defines win over those of a request.
    ShaderLoader(hlsl::ParseOptions options, Memo memo, DiskCache cache)
        : options_(std::move(options)), memo_(std::move(memo)), cache_(std::move(cache)) {}

    const std::vector<std::string>& includeFolders() const { return options_.includeFolders; }

    std::shared_ptr<const hlsl::Module> module(const std::string& path,
                                               const std::vector<Define>& defines, LoadLog& log,
                                               const Location& wantedAt = {}) const;

    /// HLSL stages link by semantic. Next to a GLSL or SPIR-V stage, they link by location.
    std::shared_ptr<const Program> program(const ProgramRequest& request, LoadLog& log) const;

private:
    hlsl::ParseOptions optionsWith(const std::vector<Define>& defines) const;
    std::vector<CompiledStage> compile(const ProgramRequest& request, LoadLog& log) const;
    void optimize(CompiledStage& stage) const;
    CompiledStage loadForeign(const StageFile& file, const std::vector<Define>& defines,
                              uint32_t firstBinding, LoadLog& log,
                              const DebugProbe* probe = nullptr) const;

    hlsl::ParseOptions options_;
    Memo memo_;
    DiskCache cache_;
};

} // namespace fxlab
