#include "app/frame_sink.hpp"

#include "base/file.hpp"
#include "base/pending_file.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>

namespace fxlab {
namespace {

class NumberedFiles : public FrameSink {
public:
    NumberedFiles(std::string pattern, bool alpha) : pattern_(std::move(pattern)), alpha_(alpha) {}

    // Files appear whole or not at all, so one that is there is finished.
    bool has(uint32_t frame) const override { return isFile(nameOf(frame)); }
    void write(uint32_t frame, const Image& picture) override {
        saveImage(nameOf(frame), picture, alpha_);
    }
    void finish() override {}

private:
    std::string nameOf(uint32_t frame) const {
        return numberedName(pattern_, frame).value_or(pattern_);
    }

    std::string pattern_;
    bool alpha_;
};

/// ffmpeg gets the file as this descriptor, so no name of the user's ever reaches its arguments.
constexpr int outputDescriptor = 3;

std::vector<std::string> ffmpegArguments(bool gif, uint32_t width, uint32_t height, double fps) {
    // Without -xerror, ffmpeg reports success when only its last write fails.
    std::vector<std::string> arguments = {"ffmpeg",
                                          "-xerror",
                                          "-v",
                                          "error",
                                          "-y",
                                          "-f",
                                          "rawvideo",
                                          "-pixel_format",
                                          "rgb0",
                                          "-video_size",
                                          fmt::format("{}x{}", width, height),
                                          "-framerate",
                                          fmt::format("{}", fps),
                                          "-i",
                                          "-"};
    // Players slow down a GIF of over 50 frames a second.
    const std::string gifRate = fps > 50 ? "fps=50," : "";
    // A palette for each frame keeps memory flat. H.264 wants even sides, and its colours declared.
    if (gif)
        arguments.insert(
            arguments.end(),
            {"-vf",
             gifRate + "split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1",
             "-f", "gif"});
    else
        arguments.insert(
            arguments.end(),
            {"-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,format=yuv420p",
             "-colorspace", "bt709", "-crf", "18", "-f", "mp4"});
    arguments.push_back(fmt::format("/dev/fd/{}", outputDescriptor));
    return arguments;
}

class Video : public FrameSink {
public:
    Video(const std::string& path, std::vector<std::string> arguments) : path_(path), file_(path) {
        std::array<int, 2> ends{};
        if (::pipe2(ends.data(), O_CLOEXEC) != 0)
            failToEncode(lastSystemError());
        const Descriptor readEnd(ends[0]);
        pipe_ = Descriptor(ends[1]);
        std::vector<char*> argv;
        argv.reserve(arguments.size() + 1);
        for (std::string& argument : arguments)
            argv.push_back(argument.data());
        argv.push_back(nullptr);

        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, readEnd.get(), STDIN_FILENO);
        posix_spawn_file_actions_adddup2(&actions, file_.descriptor().get(), outputDescriptor);
        const int error = posix_spawnp(&child_, argv[0], &actions, nullptr, argv.data(), environ);
        posix_spawn_file_actions_destroy(&actions);
        if (error != 0)
            failToEncode("the program ffmpeg did not start; install it, or write numbered pictures "
                         "such as frame-%04d.png");
    }
    Video(const Video&) = delete;
    Video& operator=(const Video&) = delete;

    ~Video() override {
        if (child_ > 0) {
            ::kill(child_, SIGKILL);
            ::waitpid(child_, nullptr, 0);
        }
    }

    bool has(uint32_t /*frame*/) const override { return false; }

    void write(uint32_t /*frame*/, const Image& picture) override {
        if (!pipe_.write(convertImage(picture, Format::Rgba8).data.bytes()))
            failToEncode("ffmpeg stopped early");
    }

    void finish() override {
        pipe_ = Descriptor();
        int status = 0;
        if (::waitpid(std::exchange(child_, 0), &status, 0) < 0 || status != 0)
            failToEncode("ffmpeg failed");
        file_.commit();
    }

private:
    [[noreturn]] void failToEncode(const std::string& reason) const {
        throw Error(wholeFile(path_), "cannot write the video: " + reason, Fault::Machine);
    }

    std::string path_;
    PendingFile file_;
    Descriptor pipe_;
    pid_t child_ = 0;
};

} // namespace

std::optional<std::string> numberedName(std::string_view pattern, uint32_t frame) {
    for (size_t at = pattern.rfind('%'); at != std::string_view::npos;
         at = pattern.substr(0, at).rfind('%')) {
        const size_t end = pattern.find_first_not_of("0123456789", at + 1);
        if (end == std::string_view::npos || pattern[end] != 'd' || end - at > 3)
            continue;
        const int digits = std::stoi("0" + std::string(pattern.substr(at + 1, end - at - 1)));
        return fmt::format("{}{:0{}}{}", pattern.substr(0, at), frame, std::max(digits, 1),
                           pattern.substr(end + 1));
    }
    return std::nullopt;
}

bool isVideoFile(std::string_view path) {
    return extensionOf(path) == ".mp4" || extensionOf(path) == ".gif";
}

std::unique_ptr<FrameSink> numberedFiles(std::string pattern, bool alpha) {
    return std::make_unique<NumberedFiles>(std::move(pattern), alpha);
}

std::unique_ptr<FrameSink> videoFile(const std::string& path, uint32_t width, uint32_t height,
                                     double fps) {
    return std::make_unique<Video>(
        path, ffmpegArguments(extensionOf(path) == ".gif", width, height, fps));
}

} // namespace fxlab
