#pragma once

#include "app/player.hpp"
#include "app/workspace.hpp"
#include "cli/command.hpp"

#include <future>

/// The options that several commands share. A value that makes no sense is a wrong call.
namespace fxlab::cli {

[[noreturn]] void failOption(std::string_view option, std::string_view expected,
                             std::string_view given);

/// A finite number, at least `least`.
double numberOf(const std::string& text, std::string_view option, double least);
uint32_t countOf(const std::string& text, std::string_view option, uint32_t least, uint32_t most);

/// Joins lists of options.
std::vector<Option> operator+(std::vector<Option> first, const std::vector<Option>& second);

/// -D and -I.
struct ShaderArguments {
    std::vector<std::string> defines;
    std::vector<std::string> includeFolders;

    std::vector<Option> options();
    hlsl::ParseOptions parseOptions() const;
};

/// What shapes a scene, but for the inputs themselves.
struct SceneArguments {
    ShaderArguments shaders;
    std::string size;
    std::string cameraPosition;
    std::string cameraTarget;
    std::string fov;
    std::string preset;
    std::string technique;
    std::string pick;
    bool noGuess = false;
    std::vector<std::string> settings;
    std::vector<std::string> unsaved;
    mutable std::shared_ptr<const hlsl::FileProvider> unsavedFiles; ///< Requests point to it.

    std::vector<Option> options();
    SceneRequest request(std::vector<std::string> inputs) const;
};

struct DeviceArguments {
    std::string device;
    bool validate = false;
    std::string timeout = "60";

    std::vector<Option> options();
    DeviceOptions deviceOptions() const;
    RunOptions runOptions() const;
    TrialOptions trialOptions() const;
    /// Starting a device takes as long as loading a small scene, so it goes on meanwhile.
    std::future<std::unique_ptr<Device>> open() const;
};

/// Loads a scene and prints its warnings, also when it fails.
std::shared_ptr<const LoadedScene> loadAndReport(const SceneRequest& request);
OpenScene loadAndReport(Workspace& workspace, const SceneRequest& request);

void printDiagnostics(const std::vector<Diagnostic>& diagnostics);

/// Throws if validation has said anything.
void requireValid(Device& device);

} // namespace fxlab::cli
