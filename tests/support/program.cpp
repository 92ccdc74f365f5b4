#include "support/program.hpp"

#include <sys/wait.h>

namespace fxlab::test {

Outcome runIn(const TempFolder& folder, const std::string& command) {
    const std::string line =
        fmt::format("cd '{0}' && export XDG_CACHE_HOME='{0}/.cache' && ({1}) >.out 2>.err",
                    folder.path(), command);
    const int status = std::system(line.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), folder.read(".out"),
            folder.read(".err")};
}

} // namespace fxlab::test
