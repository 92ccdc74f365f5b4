#pragma once

#include <string>
#include <vector>

namespace fxlab {

/// The absolute path, with links followed as far as it exists.
std::string realPathOf(const std::string& path);

/// While it lives, the whole process reads files only within these folders, wherever a path's
/// links lead. Like the current folder, this is a state of the process, so that no reader of files
/// can forget it. Make and destroy it while no other thread reads files.
class Confinement {
public:
    explicit Confinement(const std::vector<std::string>& folders);
    Confinement(const Confinement&) = delete;
    Confinement& operator=(const Confinement&) = delete;
    ~Confinement();

    /// True if there is no confinement.
    static bool allows(const std::string& path);
    static constexpr const char* refusal = "with --confine, a scene may use only its own folder, "
                                           "the -I folders and the standard library";
};

} // namespace fxlab
