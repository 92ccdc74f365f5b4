#include "base/confinement.hpp"

#include <algorithm>
#include <filesystem>
#include <optional>

namespace fxlab {
namespace {

std::optional<std::vector<std::filesystem::path>>& allowedFolders() {
    static std::optional<std::vector<std::filesystem::path>> folders;
    return folders;
}

} // namespace

std::string realPathOf(const std::string& path) {
    std::error_code error;
    const std::filesystem::path whole = std::filesystem::absolute(path.empty() ? "." : path, error);
    // A ".." after a folder that is not there is removed as text, which can uncover another link.
    std::filesystem::path real;
    for (const std::filesystem::path& part : whole) {
        real = std::filesystem::weakly_canonical(real / part, error);
        if (error)
            return whole.string();
    }
    return (real.has_filename() ? real : real.parent_path()).string();
}

Confinement::Confinement(const std::vector<std::string>& folders) {
    allowedFolders().emplace();
    for (const std::string& folder : folders)
        allowedFolders()->emplace_back(realPathOf(folder));
}

Confinement::~Confinement() {
    allowedFolders().reset();
}

bool Confinement::allows(const std::string& path) {
    if (!allowedFolders())
        return true;
    std::error_code error;
    const std::filesystem::path real = realPathOf(path);
    // What could not be resolved may lead anywhere.
    if (std::filesystem::weakly_canonical(real, error) != real || error)
        return false;
    return std::any_of(allowedFolders()->begin(), allowedFolders()->end(), [&](const auto& folder) {
        return std::mismatch(folder.begin(), folder.end(), real.begin(), real.end()).first ==
               folder.end();
    });
}

} // namespace fxlab
