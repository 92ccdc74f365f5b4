#include "base/text.hpp"
#include "cli/arguments.hpp"
#include "viewer/viewer.hpp"

#include <cmath>

namespace fxlab::cli {
namespace {

struct ViewArguments {
    std::vector<std::string> inputs;
    std::string time = "0";
    std::string fps = fmt::format("{}", defaultFps);
    std::string scale;
    bool paused = false;
    SceneArguments scene;
    DeviceArguments device;

    std::vector<Option> options() {
        return std::vector<Option>{
                   {"input", "INPUT",
                    "A scene, a model, shaders, or the folder of a scene or of shaders. With none, "
                    "the gallery",
                    &inputs},
                   {"--time", "SECONDS", "The time to start at", &time},
                   {"--paused", "", "Start with time standing still", &paused},
                   {"--fps", "N", "Steps a second, for stepping and for kept state (30)", &fps},
                   {"--scale", "FACTOR", "The size of text and widgets (the display's)", &scale},
               } +
               scene.options() + device.options();
    }
};

int view(const ViewArguments& arguments) {
    viewer::ViewerOptions options{.request = arguments.scene.request(arguments.inputs),
                                  .device = arguments.device.deviceOptions(),
                                  .run = arguments.device.runOptions(),
                                  .time = numberOf(arguments.time, "--time", -HUGE_VAL),
                                  .fps = numberOf(arguments.fps, "--fps", 0.001),
                                  .paused = arguments.paused};
    options.request.trials = arguments.device.trialOptions();
    if (!arguments.scene.size.empty()) {
        const std::vector<Node>& sides = options.request.settings.front().value.items;
        options.size = {static_cast<uint32_t>(sides[0].number),
                        static_cast<uint32_t>(sides[1].number)};
    }
    if (!arguments.scale.empty()) {
        options.scale = numberOf(arguments.scale, "--scale", -HUGE_VAL);
        if (*options.scale < 0.5F || *options.scale > 4)
            failOption("--scale", "a number from 0.5 to 4", arguments.scale);
    }
    sceneFileOf(options.request.inputs); // Refuses inputs that do not go together.

    const std::vector<std::string> messages = viewer::runViewer(options);
    if (!messages.empty())
        throw Error({}, "Vulkan validation failed:\n" + join(messages, "\n"));
    return 0;
}

} // namespace

Command viewCommand() {
    return makeCommand("view", "Open the live window", view);
}

} // namespace fxlab::cli
