#include "app/frame_sink.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "cli/arguments.hpp"
#include "cli/frame_warnings.hpp"
#include "cli/render_subject.hpp"
#include "cli/sheet.hpp"

#include <unistd.h>

#include <chrono>
#include <cmath>

namespace fxlab::cli {
namespace {

struct RenderArguments {
    std::vector<std::string> inputs;
    std::string output;
    std::string time;
    std::string frames;
    std::string fps = fmt::format("{}", defaultFps);
    bool resume = false;
    SubjectArguments subject;
    SceneArguments scene;
    DeviceArguments device;

    std::vector<Option> options() {
        return std::vector<Option>{
                   {"input", "INPUT", "A scene or its folder; or a model, shaders, or both",
                    &inputs, true},
                   {"-o,--output", "FILE",
                    ".png, .jpg or .exr; with --frames, name-%04d.png, .mp4 or .gif", &output,
                    true},
                   {"--time", "SECONDS", "The time of a still frame (0)", &time},
                   {"--frames", "FIRST:LAST", "Render these frames, both included", &frames},
                   {"--fps", "N", "Frames a second (30)", &fps},
                   {"--resume", "", "Skip numbered files that are there already", &resume},
               } +
               subject.options() + scene.options() + device.options();
    }
};

struct FrameRange {
    uint32_t first = 0;
    uint32_t last = 0;
};

FrameRange rangeOf(const RenderArguments& arguments) {
    const std::vector<std::string> ends = split(arguments.frames, ':');
    if (ends.size() != 2)
        failOption("--frames", "FIRST:LAST, such as 0:59", arguments.frames);
    if (!arguments.time.empty())
        throw Error({}, "--time cannot go with --frames: frame N has the time N / fps",
                    Fault::Call);
    const uint32_t first = countOf(ends[0], "--frames", 0, INT32_MAX);
    return {first, countOf(ends[1], "--frames", first, INT32_MAX)};
}

void requireSuitableOutput(const RenderArguments& arguments, FrameRange range) {
    const bool sequence = !arguments.frames.empty();
    const std::string& output = arguments.output;
    const auto numbered = sequence ? numberedName(output, range.first) : std::nullopt;
    arguments.subject.check(output, sequence);
    if (arguments.subject.buffer.empty() && !canSaveImage(output) &&
        !(sequence && isVideoFile(output)))
        failOption("--output", "a .png, .jpg or .exr file, or with --frames an .mp4 or .gif",
                   output);
    if (range.last > range.first && !numbered && !isVideoFile(output))
        failOption("--output", "a name with a place for the frame's number, such as frame-%04d.png",
                   output);
    if (arguments.resume && (!sequence || isVideoFile(output)))
        throw Error({}, "--resume is for --frames written to numbered files", Fault::Call);
    requireWritable(isVideoFile(output) ? output : numbered.value_or(output));
}

/// Shows on a terminal only.
class ProgressBar {
public:
    explicit ProgressBar(uint64_t total) : total_(total) {}
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar() {
        if (shown_ && done_ > 0)
            std::fputc('\n', stderr);
    }

    void skip() { --total_; }

    void advance() {
        constexpr size_t width = 30;
        ++done_;
        const double spent =
            std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
        const auto left = static_cast<uint64_t>(spent / static_cast<double>(done_) *
                                                static_cast<double>(total_ - done_));
        if (shown_)
            fmt::print(stderr, "\r[{:<{}}] {} of {} frames, {}:{:02} left ",
                       std::string(done_ * width / total_, '#'), width, done_, total_, left / 60,
                       left % 60);
    }

private:
    bool shown_ = isatty(STDERR_FILENO) != 0;
    uint64_t total_;
    uint64_t done_ = 0;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

void renderSequence(Player& player, FrameSink& sink, FrameRange range, double fps,
                    const RenderArguments& arguments) {
    ProgressBar progress(uint64_t{range.last} - range.first + 1);
    FrameWarnings warnings(player);
    std::future<void> writing; // The last frame is encoded while the next is drawn.
    for (uint32_t frame = range.first; frame <= range.last; ++frame) {
        if (arguments.resume && sink.has(frame)) {
            progress.skip();
            continue;
        }
        const Image picture =
            arguments.subject.drawImage(player, frame / fps, fps, arguments.output);
        if (writing.valid())
            writing.get();
        writing =
            std::async(std::launch::async, [&sink, frame, picture] { sink.write(frame, picture); });
        if (arguments.subject.isFinishedPicture())
            warnings.look(picture, frame == range.last);
        progress.advance();
    }
    if (writing.valid())
        writing.get();
    sink.finish();
}

int render(const RenderArguments& arguments) {
    const bool sequence = !arguments.frames.empty();
    const FrameRange range = sequence ? rangeOf(arguments) : FrameRange{};
    const double time = arguments.time.empty() ? 0 : numberOf(arguments.time, "--time", -HUGE_VAL);
    const double fps = numberOf(arguments.fps, "--fps", 0.001);
    const RunOptions runOptions = arguments.device.runOptions();
    SceneRequest request = arguments.scene.request(arguments.inputs);
    request.trials = arguments.device.trialOptions();
    const SubjectArguments& subject = arguments.subject;
    request.inspected = subject.target;
    requireSuitableOutput(arguments, range);
    const std::optional<double> chosenTime =
        arguments.time.empty() ? std::nullopt : std::optional(time);
    if (!sequence && subject.isFinishedPicture() &&
        renderSheet(request, arguments.device, {arguments.output, chosenTime, fps}))
        return 0;

    auto opening = arguments.device.open();
    const auto loaded = loadAndReport(request);
    // Never destroyed: the process ends next, and frees everything faster than they would.
    Device* const device = opening.get().release();
    Player& player =
        *new Player(*device, subject.reloads(*loaded) ? Texels::Kept : Texels::Consumed);
    player.options = runOptions;
    player.watchesForNan = subject.isFinishedPicture();
    player.setScene(loaded);
    const Output& output = loaded->scene.output;
    const bool alpha = output.alpha || extensionOf(arguments.output) == ".exr";
    if (sequence) {
        const auto sink =
            isVideoFile(arguments.output)
                ? videoFile(arguments.output, output.size.width, output.size.height, fps)
                : numberedFiles(arguments.output, alpha);
        renderSequence(player, *sink, range, fps, arguments);
        requireValid(*device);
        return 0;
    }
    if (!subject.buffer.empty()) {
        subject.writeBuffer(player, chosenTime.value_or(output.time), fps, arguments.output);
        return 0;
    }
    const Image picture =
        subject.drawImage(player, chosenTime.value_or(output.time), fps, arguments.output);
    requireValid(*device);
    saveImage(arguments.output, picture, alpha);
    if (subject.isFinishedPicture())
        FrameWarnings(player).look(picture, true);
    requireValid(*device);
    return 0;
}

} // namespace

Command renderCommand() {
    return makeCommand("render", "Render a picture, a sequence or a video", render);
}

} // namespace fxlab::cli
