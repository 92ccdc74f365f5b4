#include "app/data_folder.hpp"
#include "cli/arguments.hpp"
#include "lsp/serve.hpp"

#include <iostream>

namespace fxlab::cli {
namespace {

struct LspArguments {
    ShaderArguments shaders;
    bool stdio = false;

    std::vector<Option> options() {
        return shaders.options() +
               std::vector<Option>{
                   {"--stdio", "", "Changes nothing; some editors pass it", &stdio}};
    }
};

int runLanguageServer(const LspArguments& arguments) {
    std::ios::sync_with_stdio(false); // So that the streams have buffers of their own.
    return lsp::serve(std::cin, std::cout, {stdlibFolder(), arguments.shaders.parseOptions()});
}

} // namespace

Command lspCommand() {
    return makeCommand("lsp", "Be an editor's language server, on standard input and output",
                       runLanguageServer);
}

} // namespace fxlab::cli
