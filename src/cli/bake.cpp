#include "base/file.hpp"
#include "cli/arguments.hpp"

namespace fxlab::cli {
namespace {

struct BakeArguments {
    std::string model;
    std::string output;

    std::vector<Option> options() {
        return {{"model", "MODEL", "An OBJ, glTF, GLB, FBX, PLY, STL or DAE file", &model, true},
                {"-o,--output", "FILE", "The .fxm file to write", &output, true}};
    }
};

int bake(const BakeArguments& arguments) {
    if (extensionOf(arguments.output) != ".fxm")
        failOption("--output", "an .fxm file", arguments.output);
    requireWritable(arguments.output);
    LoadLog log;
    const Model model = loadModel(arguments.model, {}, log);
    printDiagnostics(log.diagnostics());
    saveBakedModel(arguments.output, model);
    return 0;
}

} // namespace

Command bakeCommand() {
    return makeCommand("bake", "Turn a model into one file that loads at once", bake);
}

} // namespace fxlab::cli
