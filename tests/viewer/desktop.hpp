#pragma once

#include "asset/image.hpp"
#include "base/file.hpp"
#include "support/support.hpp"

#include <X11/XWDFile.h>
#include <arpa/inet.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <thread>

/// A display with no screen, for tests that use the window as a person would.
namespace fxlab::test {

/// Asks until the answer is yes. The limit is only there so that a failure ends.
inline bool eventually(const std::function<bool()>& condition) {
    const auto limit = std::chrono::steady_clock::now() + std::chrono::seconds(60);
    while (!condition()) {
        if (std::chrono::steady_clock::now() > limit)
            return false;
        std::this_thread::sleep_for(std::chrono::milliseconds(25));
    }
    return true;
}

/// A shell command that runs alongside the test, and does not outlive it.
class Process {
public:
    explicit Process(const std::string& command) : id_(fork()) {
        if (id_ == 0) {
            prctl(PR_SET_PDEATHSIG, SIGTERM);
            execl("/bin/sh", "sh", "-c", command.c_str(), nullptr);
            _exit(127);
        }
    }
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process() {
        if (id_ > 0 && kill(id_, SIGTERM) == 0)
            waitpid(id_, nullptr, 0);
    }

    pid_t id() const { return id_; }

    /// Its exit status; -1 if it does not end, or is ended by a signal.
    int finish() {
        int status = 0;
        if (!eventually([&] { return waitpid(id_, &status, WNOHANG) == id_; }))
            return -1;
        id_ = 0;
        return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    }

private:
    pid_t id_;
};

/// Where the pixels of one colour are.
struct Patch {
    int count = 0;
    int x = 0; ///< Of their middle.
    int y = 0;
    int left = 0; ///< Of the first, row by row.
    int top = 0;
};

/// What was on the screen at one time. Colours are 0xRRGGBB.
class Screenshot {
public:
    explicit Screenshot(const std::string& xwdFile) : file_(readFile(xwdFile)) {
        XWDFileHeader header;
        std::memcpy(&header, file_.data(), sz_XWDheader);
        pixels_ = file_.data() + ntohl(header.header_size) + ntohl(header.ncolors) * sz_XWDColor;
        width_ = ntohl(header.pixmap_width);
        height_ = ntohl(header.pixmap_height);
    }

    uint32_t at(uint32_t x, uint32_t y) const {
        uint32_t pixel = 0;
        std::memcpy(&pixel, pixels_ + (y * width_ + x) * sizeof pixel, sizeof pixel);
        return pixel & 0xFFFFFF;
    }

    Patch find(uint32_t color) const {
        Patch patch;
        for (int y = static_cast<int>(height_); y-- > 0;)
            for (int x = static_cast<int>(width_); x-- > 0;)
                if (at(x, y) == color)
                    patch = {patch.count + 1, patch.x + x, patch.y + y, x, y};
        patch.x /= std::max(patch.count, 1);
        patch.y /= std::max(patch.count, 1);
        return patch;
    }

    /// Whether its top left is exactly this Rgba8 picture.
    bool shows(const Image& image) const {
        const auto* texel = reinterpret_cast<const uint8_t*>(image.data.data());
        for (uint32_t y = 0; y < image.height; ++y)
            for (uint32_t x = 0; x < image.width; ++x, texel += 4)
                if (at(x, y) != (uint32_t{texel[0]} << 16 | uint32_t{texel[1]} << 8 | texel[2]))
                    return false;
        return true;
    }

private:
    Blob file_;
    const std::byte* pixels_ = nullptr;
    uint32_t width_ = 0;
    uint32_t height_ = 0;
};

/// An Xvfb server of its own, which keeps its screen in a file.
class Desktop {
public:
    Desktop() {
        const std::string file = folder_ / "number";
        if (!eventually([&] { return isFile(file) && folder_.read("number").ends_with('\n'); }))
            throw std::runtime_error("Xvfb did not start: " + folder_.read("log"));
        display_ = fmt::format("DISPLAY=:{}", std::stoi(folder_.read("number")));
    }

    /// The setting that sends a command to it.
    const std::string& display() const { return display_; }
    Screenshot look() const { return Screenshot(folder_ / "Xvfb_screen0"); }

    void xdotool(const std::string& arguments) const {
        EXPECT_EQ(std::system(fmt::format("{} xdotool {}", display_, arguments).c_str()), 0)
            << arguments;
    }

private:
    TempFolder folder_;
    Process server_{fmt::format("cd '{}' && exec Xvfb -displayfd 1 -screen 0 800x600x24 -fbdir . "
                                "-nolisten tcp -nocursor -noreset >number 2>log",
                                folder_.path())};
    std::string display_;
};

} // namespace fxlab::test
