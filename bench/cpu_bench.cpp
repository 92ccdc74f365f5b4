// Times what needs no device: opening a baked model against Assimp reading its source, and
// planning frames of many objects.
// usage: cpu_bench BAKED.fxm SOURCE.obj
#include "app/data_folder.hpp"
#include "frame/plan/plan_frame.hpp"

#include <assimp/Importer.hpp>
#include <assimp/postprocess.h>

#include <algorithm>
#include <chrono>

namespace {

using namespace fxlab;

double medianMilliseconds(size_t runs, const std::function<void()>& work) {
    std::vector<double> times;
    while (times.size() < runs) {
        const auto start = std::chrono::steady_clock::now();
        work();
        times.push_back(
            std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
                .count());
    }
    std::sort(times.begin(), times.end());
    return times[runs / 2];
}

/// Cubes in rows of 100, all in view, each an object of its own.
std::shared_ptr<const LoadedScene> sceneOfCubes(int count) {
    std::string text = "[light.sun]\n";
    for (int i = 0; i < count; ++i)
        text += fmt::format("[object.o{}]\nmesh = 'cube'\nposition = [{}, 0, {}]\n", i, i % 100 * 3,
                            i / 100 * 3);
    const std::vector<std::string> includes = {stdlibFolder()};
    Memo memo;
    LoadLog log;
    const ShaderLoader shaders({.includeFolders = includes}, memo, DiskCache());
    Scene scene =
        readScene(parseToml(std::make_shared<const Source>(Source{"cubes", text})), includes, log);
    return std::make_shared<const LoadedScene>(
        loadScene(std::move(scene), {includes[0]}, shaders, memo, log));
}

void run(const std::string& baked, const std::string& source) {
    LoadLog log;
    const double ours = medianMilliseconds(9, [&] { loadModel(baked, {}, log); });
    // Neither of Assimp's figures includes the textures, which the baked model holds.
    constexpr unsigned readyToDraw =
        aiProcess_Triangulate | aiProcess_JoinIdenticalVertices | aiProcess_CalcTangentSpace;
    for (const unsigned steps : {0U, readyToDraw}) {
        const double theirs = medianMilliseconds(3, [&] {
            if (!Assimp::Importer().ReadFile(source, steps))
                fail(wholeFile(source), "Assimp cannot read it");
        });
        fmt::print("baked load / Assimp {}, ms: {:.4g} / {:.4g}  {:.3f} x\n",
                   steps == 0 ? "parsing the OBJ" : "also joining vertices and making tangents",
                   ours, theirs, ours / theirs);
    }
    for (const int count : {1000, 10'000}) {
        const auto loaded = sceneOfCubes(count);
        const FrameInput input{
            .size = loaded->scene.output.size, .cullingThreads = 1, .constantAlignment = 16};
        fmt::print("planning {} objects, ms: {:.3f}\n", count,
                   medianMilliseconds(101, [&] { planFrame(*loaded, input); }));
    }
}

} // namespace

int main(int argc, char** argv) {
    try {
        if (argc != 3)
            throw Error({}, "usage: cpu_bench BAKED.fxm SOURCE.obj");
        run(argv[1], argv[2]);
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
