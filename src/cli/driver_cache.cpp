#include "cli/driver_cache.hpp"

#include <cstdlib>
#include <filesystem>

namespace fxlab::cli {

void avoidFullDriverCache() {
    constexpr uintmax_t roomNeeded = 16 << 20;
    std::filesystem::path folder;
    if (const char* home = std::getenv("HOME"))
        folder = std::filesystem::path(home) / ".cache";
    for (const char* stronger : {"XDG_CACHE_HOME", "MESA_SHADER_CACHE_DIR"})
        if (const char* value = std::getenv(stronger); value && *value)
            folder = value;
    std::error_code error;
    folder = std::filesystem::absolute(folder, error);
    while (folder.has_relative_path() && !std::filesystem::exists(folder, error))
        folder = folder.parent_path();
    if (const auto space = std::filesystem::space(folder, error);
        !error && space.available < roomNeeded)
        ::setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
}

} // namespace fxlab::cli
