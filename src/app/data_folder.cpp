#include "app/data_folder.hpp"

#include "base/file.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>

namespace fxlab {
namespace {

/// The shared library that holds this code, or else the program.
std::string ownFile() {
    Dl_info info{};
    const bool library = dladdr(reinterpret_cast<void*>(&ownFile), &info) != 0 &&
                         fileNameOf(info.dli_fname).starts_with("libfxlab");
    std::error_code ignored;
    return std::filesystem::canonical(library ? info.dli_fname : "/proc/self/exe", ignored)
        .string();
}

} // namespace

std::string dataFolder() {
    if (const char* chosen = std::getenv("FXLAB_DATA"); chosen && *chosen)
        return chosen;
    // From PREFIX/bin, PREFIX/lib or PREFIX/lib/ARCHITECTURE.
    const std::string prefix = folderOf(folderOf(ownFile()));
    for (const std::string& candidate : {prefix, folderOf(prefix)})
        if (isFolder(joinPath(candidate, "share/fxlab/stdlib")))
            return joinPath(candidate, "share/fxlab");
    return FXLAB_SOURCE_DIR;
}

std::string stdlibFolder() {
    return joinPath(dataFolder(), "stdlib");
}

} // namespace fxlab
