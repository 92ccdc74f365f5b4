#include "app/data_folder.hpp"

#include "base/file.hpp"

#include <cstdlib>
#include <filesystem>

namespace fxlab {

std::string dataFolder() {
    if (const char* chosen = std::getenv("FXLAB_DATA"); chosen && *chosen)
        return chosen;
    std::error_code ignored;
    const std::string program = std::filesystem::read_symlink("/proc/self/exe", ignored).string();
    const std::string installed = joinPath(folderOf(folderOf(program)), "share/fxlab");
    return isFolder(joinPath(installed, "stdlib")) ? installed : FXLAB_SOURCE_DIR;
}

std::string stdlibFolder() {
    return joinPath(dataFolder(), "stdlib");
}

} // namespace fxlab
