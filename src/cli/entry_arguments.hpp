#pragma once

#include "cli/arguments.hpp"

namespace fxlab::cli {

/// What `check`, `compile` and `reflect` share: which entry points of a file, and how to read it.
struct EntryArguments {
    std::string entry;
    std::string stage;
    ShaderArguments shaders;

    std::vector<Option> options();
    /// With the standard library among the include folders.
    hlsl::ParseOptions parseOptions() const;
    std::optional<Stage> wantedStage() const;

    /// The module's entry points that fit --entry and --stage. Together, the two name any function.
    /// Throws if one is given and nothing fits.
    std::vector<hlsl::EntryPoint> choose(const hlsl::Module& module, const std::string& path) const;
};

/// Runs `action`, and prints the warnings that it logs, also when it fails.
void withReportedLog(const std::function<void(LoadLog&)>& action);

} // namespace fxlab::cli
