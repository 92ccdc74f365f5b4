// Preloaded into an OpenGL program, it adds a line to $SWAP_LOG for each frame: the process's CPU
// time and the wall time, in milliseconds.
#include <dlfcn.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <ctime>

extern "C" void glXSwapBuffers(void* display, unsigned long drawable) {
    static const auto swap = reinterpret_cast<decltype(&glXSwapBuffers)>(
        dlsym(dlopen("libGL.so.1", RTLD_NOW), "glXSwapBuffers"));
    swap(display, drawable);
    const char* path = std::getenv("SWAP_LOG");
    if (std::FILE* log = path ? std::fopen(path, "a") : nullptr) {
        const std::chrono::duration<double, std::milli> wall =
            std::chrono::steady_clock::now().time_since_epoch();
        std::fprintf(log, "%f %f\n", static_cast<double>(std::clock()) * 1000 / CLOCKS_PER_SEC,
                     wall.count());
        std::fclose(log);
    }
}
