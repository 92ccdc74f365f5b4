#include "app/explain.hpp"

#include "base/limits.hpp"
#include "base/text.hpp"
#include "cli/arguments.hpp"
#include "cli/explain_output.hpp"
#include "gpu/probe_support.hpp"

#include <cmath>

namespace fxlab::cli {
namespace {

struct ExplainArguments {
    std::vector<std::string> inputs;
    std::string pixel;
    std::string target = "screen";
    std::string object;
    std::string pass;
    std::string time;
    std::string fps = fmt::format("{}", defaultFps);
    bool json = false;
    SceneArguments scene;
    DeviceArguments device;

    std::vector<Option> options() {
        return std::vector<Option>{
                   {"input", "INPUT", "A scene or its folder; or a model, shaders, or both",
                    &inputs, true},
                   {"--pixel", "X,Y", "Also give the history of this pixel, from the top left",
                    &pixel},
                   {"--target", "NAME", "The render target that the pixel is of (screen)", &target},
                   {"--object", "NAME", "Only the draws of this object", &object},
                   {"--pass", "NAME", "Only the draws of this pass", &pass},
                   {"--time", "SECONDS", "The time of the frame", &time},
                   {"--fps", "N", "Frames a second, for a scene that keeps state (30)", &fps},
                   {"--json", "", "Print JSON", &json},
               } +
               scene.options() + device.options();
    }
};

std::optional<PixelQuery> queryOf(const ExplainArguments& arguments) {
    if (arguments.pixel.empty())
        return std::nullopt;
    const std::vector<std::string> parts = split(arguments.pixel, ',');
    if (parts.size() != 2)
        failOption("--pixel", "X,Y, such as 640,360", arguments.pixel);
    return PixelQuery{countOf(parts[0], "--pixel", 0, limits::imageSide),
                      countOf(parts[1], "--pixel", 0, limits::imageSide), arguments.target};
}

template <class Item>
void requireNamed(const std::vector<Item>& items, const std::string& name, std::string_view what) {
    try {
        if (!name.empty())
            indexOfNamed(items, name, what, {});
    } catch (const Error& error) {
        throw Error(error.diagnostics(), Fault::Call);
    }
}

int explain(const ExplainArguments& arguments) {
    const std::optional<PixelQuery> query = queryOf(arguments);
    const double time = arguments.time.empty() ? 0 : numberOf(arguments.time, "--time", -HUGE_VAL);
    const double fps = numberOf(arguments.fps, "--fps", 0.001);
    const RunOptions runOptions = arguments.device.runOptions();
    SceneRequest request = arguments.scene.request(arguments.inputs);
    request.trials = arguments.device.trialOptions();

    auto opening = arguments.device.open();
    const auto loaded = loadAndReport(request);
    requireNamed(loaded->scene.objects, arguments.object, "object");
    requireNamed(loaded->passes, arguments.pass, "pass");
    // Never destroyed, as in `render`: the process ends next.
    Device* const device = opening.get().release();
    Player& player = *new Player(*device);
    player.options = runOptions;
    player.watchesForNan = true;
    player.setScene(loaded);
    const FrameInput input =
        player.advanceTo(arguments.time.empty() ? loaded->scene.output.time : time, fps);

    Explanation explanation{.query = query,
                            .selected = !arguments.object.empty() || !arguments.pass.empty()};
    if (query)
        explanation.history = historyOfPixel(player, input, *query);
    explanation.frame = explainFrame(player, input);
    if (query && !probeSupportOf(*device).geometryStage)
        explanation.frame.notes.emplace_back(
            "this device has no geometry stage, without which primitives have no numbers");
    requireValid(*device);
    std::erase_if(explanation.frame.draws, [&](const DrawReport& draw) {
        const DrawNames names = namesOfDraw(*loaded, draw.pass, draw.drawable);
        return (!arguments.object.empty() && names.object != arguments.object) ||
               (!arguments.pass.empty() && names.pass != arguments.pass);
    });
    fmt::print("{}", arguments.json ? explanationAsJson(*loaded, explanation)
                                    : explanationAsText(*loaded, explanation));
    return 0;
}

} // namespace

Command explainCommand() {
    return makeCommand("explain", "Say what each draw did, and why it cannot be seen", explain);
}

} // namespace fxlab::cli
