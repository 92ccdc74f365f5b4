#pragma once

#include "cli/arguments.hpp"

namespace fxlab::cli {

/// The options of `render` that have it write something other than the finished picture.
struct SubjectArguments {
    std::string watch;
    std::string target;
    std::string layer;
    std::string buffer;

    std::vector<Option> options();
    bool isFinishedPicture() const { return watch.empty() && target.empty() && buffer.empty(); }
    /// Whether the scene will be loaded a second time, which needs its textures whole.
    bool reloads(const LoadedScene& loaded) const;
    /// Throws for a wrong call.
    void check(const std::string& output, bool isSequence) const;

    /// Draws the frame at a time, prints what its shaders print, and gives the image to write.
    Image drawImage(Player& player, double time, double fps, const std::string& output) const;
    void writeBuffer(Player& player, double time, double fps, const std::string& output) const;
};

} // namespace fxlab::cli
