#include "base/diagnostic.hpp"
#include "cli/command.hpp"

#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>

namespace {

constexpr int machineFault = static_cast<int>(fxlab::Fault::Machine);

/// A software driver runs shaders inside this process, so its faults arrive as our signals.
extern "C" void onCrash(int /*signal*/) {
    constexpr std::string_view message =
        "fxlab: error: fxlab or the graphics driver crashed; please report it, with the input\n";
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
    std::_Exit(machineFault);
}

} // namespace

int main(int argc, char** argv) {
    using namespace fxlab::cli;
    // A closed pipe and a file over the size limit are then errors of the write that meets them.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    for (const int signal : {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT})
        std::signal(signal, onCrash);

    const std::array commands = {
        viewCommand(),  renderCommand(),  explainCommand(), testCommand(),   debugCommand(),
        checkCommand(), compileCommand(), reflectCommand(), bakeCommand(),   benchCommand(),
        newCommand(),   lspCommand(),     dapCommand(),     devicesCommand()};
    int status = runCommandLine(commands, argc, argv);
    if (std::fflush(stdout) != 0 && status == 0) {
        std::fputs("fxlab: error: cannot write to standard output\n", stderr);
        status = machineFault;
    }
    // A driver's exit handlers would wait for a frame that timed out.
    std::_Exit(status);
}
