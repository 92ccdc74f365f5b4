#pragma once

#include "app/player.hpp"
#include "app/workspace.hpp"

namespace fxlab {

/// The outcome of one expectation, or of a scene that could not be checked at all.
struct CheckResult {
    std::string name;
    std::vector<Diagnostic> problems; ///< Empty if it passed.
    double seconds = 0;
    std::string written; ///< The whole path of its golden picture, if that was written.
    /// Of a golden picture that did not match.
    std::optional<Image> golden;
    std::optional<Image> actual;
    std::optional<Image> difference;

    bool passed() const { return problems.empty(); }
};

struct CheckOptions {
    bool update = false; ///< Write the golden pictures that are missing or do not match.
    double fps = defaultFps;
    uint64_t mebibytes = 0; ///< That a scene's images and buffers may take together; 0 for any.
    std::optional<Image>* firstPicture = nullptr; ///< If not null, it gets the first frame checked.
};

/// Checks each [[expect]] of a scene; one with none fails. Only the machine's faults are thrown.
/// A scene that lacks a file which it needs is skipped: there are no results, and a note in the
/// log.
std::vector<CheckResult> checkScene(const SceneRequest& request, const CheckOptions& options,
                                    Workspace& workspace, Player& player, LoadLog& log);

/// The scenes to check among files and folders. In a folder, a .toml file is a scene if it is
/// called scene.toml, or has `format` or [[expect]], or cannot be read.
std::vector<std::string> findScenes(const std::vector<std::string>& paths);

} // namespace fxlab
