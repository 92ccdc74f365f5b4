#include "base/file.hpp"
#include "base/text.hpp"
#include "cli/entry_arguments.hpp"
#include "shader/shadertoy.hpp"

#include <algorithm>

namespace fxlab::cli {
namespace {

struct CompileArguments {
    std::string file;
    std::string output;
    bool sourceLines = false;
    EntryArguments entries;

    std::vector<Option> options() {
        return std::vector<Option>{
                   {"file", "FILE", "An HLSL or Effects file", &file, true},
                   {"-o,--output", "FILE",
                    "The file to write: SPIR-V (.spv), or the compiler's IR as text (.ir)", &output,
                    true},
                   {"-g", "", "Put the source and its line numbers in the SPIR-V", &sourceLines},
               } +
               entries.options();
    }
};

hlsl::EntryPoint onlyEntry(const std::vector<hlsl::EntryPoint>& entries, const std::string& path) {
    if (entries.empty())
        fail(wholeFile(path), "found no entry point; name one with --entry and --stage");
    std::vector<std::string> names;
    for (const hlsl::EntryPoint& entry : entries) {
        if (entry.name == "main")
            return entry;
        if (std::find(names.begin(), names.end(), entry.name) == names.end())
            names.push_back(entry.name);
    }
    if (names.size() > 1) {
        throw Error(wholeFile(path), "choose an entry point with --entry: " + join(names, ", "),
                    Fault::Call);
    }
    // Where techniques give a function several sets of arguments, none of them is the one.
    return entries.size() == 1 ? entries[0] : hlsl::EntryPoint{names[0], entries[0].stage};
}

int compile(const CompileArguments& arguments) {
    const bool wantsIr = extensionOf(arguments.output) == ".ir";
    if (!wantsIr && extensionOf(arguments.output) != ".spv")
        failOption("--output", "an .spv file or an .ir file", arguments.output);
    if (languageOf(arguments.file) != Language::Hlsl)
        failOption("compile", "an HLSL or Effects file", arguments.file);
    arguments.entries.wantedStage();
    withReportedLog([&](LoadLog& log) {
        const auto module =
            parseHlsl(readSource(arguments.file), arguments.entries.parseOptions(), log);
        const hlsl::StageSource source{
            module, onlyEntry(arguments.entries.choose(*module, arguments.file), arguments.file)};
        if (wantsIr) {
            const std::string text = hlsl::printIr({&source, 1}, {}, log);
            writeFile(arguments.output, std::as_bytes(std::span(text)));
            return;
        }
        const std::vector<uint32_t> spirv = hlsl::optimize(
            hlsl::compile({&source, 1}, {.sourceLines = arguments.sourceLines}, log)[0]);
        writeFile(arguments.output, std::as_bytes(std::span(spirv)));
    });
    return 0;
}

} // namespace

Command compileCommand() {
    return makeCommand("compile", "Compile one entry point to SPIR-V", compile);
}

} // namespace fxlab::cli
