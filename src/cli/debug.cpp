#include "base/text.hpp"
#include "cli/arguments.hpp"
#include "cli/trace_output.hpp"

#include <cmath>

namespace fxlab::cli {
namespace {

struct DebugArguments {
    std::vector<std::string> inputs;
    std::string pixel;
    std::string vertex;
    std::string patch;
    std::string location;
    std::string primitive;
    std::string thread;
    std::string object;
    std::string pass;
    std::string instance;
    std::string draw;
    std::vector<std::string> watches;
    std::string time;
    std::string fps = fmt::format("{}", defaultFps);
    bool json = false;
    SceneArguments scene;
    DeviceArguments device;

    std::vector<Option> options() {
        return std::vector<Option>{
                   {"input", "INPUT", "A scene or its folder; or a model, shaders, or both",
                    &inputs, true},
                   {"--pixel", "X,Y", "Trace the pixel shader that last wrote this pixel", &pixel},
                   {"--vertex", "N", "Trace the vertex shader", &vertex},
                   {"--patch", "N", "Trace the hull shader; with --location, the domain shader",
                    &patch},
                   {"--location", "U,V", "The nearest point or primitive of the patch is traced",
                    &location},
                   {"--primitive", "N", "Trace the geometry shader", &primitive},
                   {"--thread", "X,Y,Z", "Trace the compute shader, by dispatch thread id",
                    &thread},
                   {"--object", "NAME", "Look only at this object", &object},
                   {"--pass", "NAME", "Look only at this pass", &pass},
                   {"--instance", "N", "Look only at this instance", &instance},
                   {"--draw", "N", "Look only at this draw of the pass, as a trace names it",
                    &draw},
                   {"--watch", "FILE:LINE:EXPRESSION", "Show an expression each time a line runs",
                    &watches},
                   {"--time", "SECONDS", "The time of the frame", &time},
                   {"--fps", "N", "Frames a second, for a scene with feedback (30)", &fps},
                   {"--json", "", "Write JSON", &json},
               } +
               scene.options() + device.options();
    }
};

/// From `least` to `most` whole numbers with commas between. Those left out are 0.
std::array<uint32_t, 3> idsOf(const std::string& text, std::string_view option, size_t least,
                              size_t most) {
    const std::vector<std::string> parts = split(text, ',');
    if (parts.size() < least || parts.size() > most)
        failOption(option,
                   most == 1   ? "one number"
                   : most == 2 ? "X,Y, such as 10,3"
                               : "X,Y,Z, such as 5,0,0",
                   text);
    std::array<uint32_t, 3> ids{};
    for (size_t i = 0; i < parts.size(); ++i)
        ids[i] = countOf(parts[i], option, 0, INT32_MAX);
    return ids;
}

TraceSelector selectorOf(const DebugArguments& arguments) {
    std::vector<TraceSelector> given;
    const auto add = [&](Stage stage, const std::string& text, std::string_view option,
                         size_t least, size_t most) {
        if (!text.empty())
            given.push_back({stage, idsOf(text, option, least, most)});
    };
    add(Stage::Pixel, arguments.pixel, "--pixel", 2, 2);
    add(Stage::Vertex, arguments.vertex, "--vertex", 1, 1);
    add(arguments.location.empty() ? Stage::Hull : Stage::Domain, arguments.patch, "--patch", 1, 1);
    add(Stage::Geometry, arguments.primitive, "--primitive", 1, 1);
    add(Stage::Compute, arguments.thread, "--thread", 1, 3);
    if (given.size() != 1)
        throw Error(
            {},
            "say what to trace with one of --pixel, --vertex, --patch, --primitive and --thread",
            Fault::Call);

    TraceSelector selector = given[0];
    if (!arguments.location.empty()) {
        const std::vector<std::string> parts = split(arguments.location, ',');
        if (selector.stage != Stage::Domain && selector.stage != Stage::Geometry)
            throw Error({}, "--location goes with --patch or --primitive", Fault::Call);
        if (parts.size() != 2)
            failOption("--location", "U,V, such as 0.5,0.25", arguments.location);
        selector.location = {numberOf(parts[0], "--location", 0),
                             numberOf(parts[1], "--location", 0)};
    }
    selector.object = arguments.object;
    selector.pass = arguments.pass;
    if (!arguments.instance.empty())
        selector.instance = countOf(arguments.instance, "--instance", 0, INT32_MAX);
    if (!arguments.draw.empty())
        selector.drawable = countOf(arguments.draw, "--draw", 0, INT32_MAX);
    return selector;
}

int debug(const DebugArguments& arguments) {
    const TraceSelector selector = selectorOf(arguments);
    std::vector<Watch> watches;
    watches.reserve(arguments.watches.size());
    for (const std::string& text : arguments.watches)
        watches.push_back(parseWatch(text));
    const double time = arguments.time.empty() ? 0 : numberOf(arguments.time, "--time", -HUGE_VAL);
    const double fps = numberOf(arguments.fps, "--fps", 0.001);
    SceneRequest request = arguments.scene.request(arguments.inputs);
    request.trials = arguments.device.trialOptions();

    auto opening = arguments.device.open();
    const auto loaded = loadAndReport(request);
    const std::unique_ptr<Device> device = opening.get();
    Player player(*device);
    player.options = arguments.device.runOptions();
    player.setScene(loaded);
    const DebugTrace trace = traceShader(
        player, player.advanceTo(arguments.time.empty() ? loaded->scene.output.time : time, fps),
        selector, watches);
    requireValid(*device);
    fmt::print("{}", arguments.json ? traceAsJson(*loaded, trace) : traceAsText(*loaded, trace));
    return 0;
}

} // namespace

Command debugCommand() {
    return makeCommand("debug", "Trace one run of a shader, statement by statement", debug);
}

} // namespace fxlab::cli
