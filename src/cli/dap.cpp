#include "cli/arguments.hpp"
#include "dap/adapter.hpp"

#include <iostream>

namespace fxlab::cli {
namespace {

struct DapArguments {
    std::string device;

    std::vector<Option> options() {
        return {{"--device", "INDEX|NAME", "The device to use; see 'fxlab devices'", &device}};
    }
};

int runDebugAdapter(const DapArguments& arguments) {
    dap::serve(std::cin, std::cout, {arguments.device});
    return 0;
}

} // namespace

Command dapCommand() {
    return makeCommand("dap", "Be an editor's debug adapter, on standard input and output",
                       runDebugAdapter);
}

} // namespace fxlab::cli
