/// Times the debugger as the window uses it: from a click on a frame that is on the screen to the
/// trace of that pixel. An empty MESA_SHADER_CACHE_DIR makes each shader new to the driver.
#include "app/debug/debugger.hpp"
#include "app/workspace.hpp"

#include <chrono>
#include <ctime>
#include <functional>

namespace {

using namespace fxlab;

void report(const char* what, const std::function<void()>& action) {
    const auto start = std::chrono::steady_clock::now();
    const std::clock_t processorStart = std::clock();
    action();
    fmt::print("{:<14} {:5.2f} s, {:5.2f} s of CPU\n", what,
               std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
               static_cast<double>(std::clock() - processorStart) / CLOCKS_PER_SEC);
}

void timeClicks(const std::string& scene) {
    Device device({});
    Player player(device);
    player.watchesForNan = true;
    LoadLog log;
    SceneRequest request{{{scene}}, {parseSetting("output.size=[1280,720]")}};
    player.setScene(Workspace(DiskCache()).load(request, log).loaded);
    player.drawAt(0);
    report("a frame", [&] { player.drawAt(1); });
    const FrameInput input = player.lastInput();
    report("first click", [&] { traceShader(player, input, {.id = {640, 440}}); });
    report("next frame", [&] { player.draw(input); });
    report("second click", [&] { traceShader(player, input, {.id = {650, 450}}); });
}

} // namespace

int main(int argc, char** argv) {
    try {
        for (int i = 1; i < argc; ++i) {
            fmt::print("{}\n", argv[i]);
            timeClicks(argv[i]);
        }
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
    return 0;
}
