#include "cli/arguments.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <ctime>

namespace fxlab::cli {
namespace {

constexpr uint32_t warmUpFrames = 3;
constexpr uint32_t measuredFrames = 5;

struct BenchArguments {
    std::vector<std::string> inputs;
    std::string frames = "30";
    std::string time = "0";
    std::string fps = fmt::format("{}", defaultFps);
    bool json = false;
    SceneArguments scene;
    DeviceArguments device;

    std::vector<Option> options() {
        return std::vector<Option>{
                   {"input", "INPUT", "A scene or its folder; or a model, shaders, or both",
                    &inputs, true},
                   {"--frames", "N", "How many frames to time (30)", &frames},
                   {"--time", "SECONDS", "The time of the first frame", &time},
                   {"--fps", "N", "Frames a second (30)", &fps},
                   {"--json", "", "Print the figures as JSON", &json},
               } +
               scene.options() + device.options();
    }
};

/// Wall time, and the CPU time of the whole process, which includes a software driver's.
class Stopwatch {
public:
    double wallMilliseconds() const {
        return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - wall_)
            .count();
    }
    double cpuMilliseconds() const {
        return static_cast<double>(std::clock() - cpu_) * 1000 / CLOCKS_PER_SEC;
    }

private:
    std::chrono::steady_clock::time_point wall_ = std::chrono::steady_clock::now();
    std::clock_t cpu_ = std::clock();
};

struct Spread {
    double min = 0;
    double median = 0;
    double max = 0;
};

Spread spreadOf(std::vector<double> values) {
    std::sort(values.begin(), values.end());
    return {values.front(), (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2,
            values.back()};
}

struct Figures {
    std::string device;
    Extent size;
    uint32_t frames = 0;
    double load = 0;
    double firstFrame = 0;
    Spread wall;
    Spread cpu;
    std::vector<PassStats> passes;
};

/// The camera sways a little, so that no frame is the same as the last.
FrameInput inputFor(const LoadedScene& loaded, uint32_t frame, double start, double fps) {
    FrameInput input{.size = loaded.scene.output.size,
                     .time = start + frame / fps,
                     .deltaTime = 1 / fps,
                     .frame = frame,
                     .restart = frame == 0};
    Pose pose = poseOf(loaded, loaded.scene.cameras.front(), input);
    const float phase = static_cast<float>(frame) * 0.7F;
    pose.position += Vec3(std::sin(phase), std::cos(phase), std::sin(phase / 2)) *
                     loaded.bounds.radius() * 0.0005F;
    input.camera = pose;
    return input;
}

void printText(const Figures& figures) {
    fmt::print("{}, {}x{}, {} frames\n", figures.device, figures.size.width, figures.size.height,
               figures.frames);
    fmt::print("load {:.0f} ms, first frame {:.0f} ms\n", figures.load, figures.firstFrame);
    for (const auto& [name, spread] : {std::pair("wall", figures.wall), {"CPU", figures.cpu}})
        fmt::print("{:<4} {:.2f} ms a frame ({:.2f} to {:.2f})\n", name, spread.median, spread.min,
                   spread.max);
    fmt::print("\n{:<24}{:>9}{:>7}{:>11}", "pass", "ms", "draws", "primitives");
    for (size_t i = 0; i < stageCount; ++i)
        fmt::print("{:>10}", stageName(static_cast<Stage>(i)));
    for (const PassStats& pass : figures.passes) {
        if (pass.reused) {
            fmt::print("\n{:<24}{:>9}", pass.name, "kept");
            continue;
        }
        fmt::print("\n{:<24}{:>9.2f}{:>7}{:>11}", pass.name, pass.milliseconds, pass.draws,
                   pass.primitives);
        for (const uint64_t count : pass.invocations)
            fmt::print("{:>10}", count);
    }
    fmt::print("\n");
}

void printJson(const Figures& figures) {
    using Json = nlohmann::ordered_json;
    const auto spread = [](const Spread& of) {
        return Json{{"min", of.min}, {"median", of.median}, {"max", of.max}};
    };
    Json passes = Json::array();
    for (const PassStats& pass : figures.passes) {
        Json invocations;
        for (size_t i = 0; i < stageCount; ++i)
            invocations[stageName(static_cast<Stage>(i))] = pass.invocations[i];
        passes.push_back({{"name", pass.name},
                          {"kept", pass.reused},
                          {"ms", pass.milliseconds},
                          {"draws", pass.draws},
                          {"primitives", pass.primitives},
                          {"invocations", invocations}});
    }
    const Json all = {{"device", figures.device},
                      {"size", {figures.size.width, figures.size.height}},
                      {"frames", figures.frames},
                      {"load_ms", figures.load},
                      {"first_frame_ms", figures.firstFrame},
                      {"wall_ms", spread(figures.wall)},
                      {"cpu_ms", spread(figures.cpu)},
                      {"passes", passes}};
    fmt::print("{}\n", all.dump(2, ' ', false, Json::error_handler_t::replace));
}

int bench(const BenchArguments& arguments) {
    Figures figures{.frames = countOf(arguments.frames, "--frames", 1, 1'000'000)};
    const double start = numberOf(arguments.time, "--time", -HUGE_VAL);
    const double fps = numberOf(arguments.fps, "--fps", 0.001);
    const RunOptions runOptions = arguments.device.runOptions();
    const SceneRequest request = arguments.scene.request(arguments.inputs);

    auto opening = arguments.device.open();
    const Stopwatch loading;
    const auto loaded = loadAndReport(request);
    figures.load = loading.wallMilliseconds();
    const std::unique_ptr<Device> device = opening.get();
    figures.device = device->info().name;
    figures.size = loaded->scene.output.size;
    Player player(*device);
    player.options = runOptions;
    player.setScene(loaded);

    uint32_t frame = 0;
    const auto draw = [&] { return player.draw(inputFor(*loaded, frame++, start, fps)); };
    const Stopwatch first;
    draw();
    figures.firstFrame = first.wallMilliseconds();
    while (frame < warmUpFrames)
        draw();

    std::vector<double> wall;
    std::vector<double> cpu;
    while (wall.size() < figures.frames) {
        const Stopwatch watch;
        draw();
        wall.push_back(watch.wallMilliseconds());
        cpu.push_back(watch.cpuMilliseconds());
    }
    figures.wall = spreadOf(wall);
    figures.cpu = spreadOf(cpu);

    // Queries slow a frame down, so the passes are measured in frames of their own.
    player.options.measure = true;
    std::vector<std::vector<double>> times;
    for (uint32_t i = 0; i < measuredFrames; ++i) {
        figures.passes = draw();
        times.resize(figures.passes.size());
        for (size_t pass = 0; pass < times.size(); ++pass)
            times[pass].push_back(figures.passes[pass].milliseconds);
    }
    for (size_t pass = 0; pass < times.size(); ++pass)
        figures.passes[pass].milliseconds = spreadOf(times[pass]).median;

    requireValid(*device);
    (arguments.json ? printJson : printText)(figures);
    return 0;
}

} // namespace

Command benchCommand() {
    return makeCommand("bench", "Time whole frames, and each pass", bench);
}

} // namespace fxlab::cli
