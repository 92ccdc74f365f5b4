#include "base/file.hpp"
#include "cli/arguments.hpp"

#include <cmath>

namespace fxlab::cli {
namespace {

struct RenderArguments {
    std::vector<std::string> inputs;
    std::string output;
    std::string time = "0";
    std::string fps = fmt::format("{}", defaultFps);
    SceneArguments scene;
    DeviceArguments device;

    std::vector<Option> options() {
        return std::vector<Option>{
                   {"input", "INPUT", "A scene or its folder; or a model, shaders, or both",
                    &inputs, true},
                   {"-o,--output", "FILE", "The picture to write: .png, .jpg or .exr", &output,
                    true},
                   {"--time", "SECONDS", "The time of the frame", &time},
                   {"--fps", "N", "Frames a second (30)", &fps},
               } +
               scene.options() + device.options();
    }
};

int render(const RenderArguments& arguments) {
    if (!canSaveImage(arguments.output))
        failOption("--output", "a .png, .jpg or .exr file", arguments.output);
    const double time = numberOf(arguments.time, "--time", -HUGE_VAL);
    const double fps = numberOf(arguments.fps, "--fps", 0.001);
    const RunOptions runOptions = arguments.device.runOptions();
    const SceneRequest request = arguments.scene.request(arguments.inputs);
    requireWritable(arguments.output);

    auto opening = arguments.device.open();
    const auto loaded = loadAndReport(request);
    const std::unique_ptr<Device> device = opening.get();
    Player player(*device);
    player.options = runOptions;
    player.setScene(loaded);
    player.drawAt(time, fps);
    const Image picture = player.output();
    requireValid(*device);
    saveImage(arguments.output, picture,
              loaded->scene.output.alpha || extensionOf(arguments.output) == ".exr");
    return 0;
}

} // namespace

Command renderCommand() {
    return makeCommand("render", "Render a picture", render);
}

} // namespace fxlab::cli
