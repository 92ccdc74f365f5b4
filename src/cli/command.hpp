#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace fxlab::cli {

/// An option or a positional argument, described apart from the library that parses it.
struct Option {
    std::string names;     ///< "-o,--output", or a name with no dashes for a positional argument.
    std::string valueName; ///< For the help, such as "FILE".
    std::string help;
    /// A flag; one value; or many, as positional arguments or by repeating the option.
    std::variant<bool*, std::string*, std::vector<std::string>*> into;
    bool required = false;
};

struct Command {
    std::string name;
    std::string help;
    std::vector<Option> options; ///< They point into what `run` owns.
    std::function<int()> run;    ///< Gives the exit status, or throws Error.
};

/// A command whose options fill an Arguments, which `run` then gets.
template <class Arguments>
Command makeCommand(std::string name, std::string help, int (*run)(const Arguments&)) {
    const auto arguments = std::make_shared<Arguments>();
    return {std::move(name), std::move(help), arguments->options(),
            [=] { return run(*arguments); }};
}

Command viewCommand();
Command renderCommand();
Command explainCommand();
Command testCommand();
Command debugCommand();
Command checkCommand();
Command compileCommand();
Command reflectCommand();
Command bakeCommand();
Command benchCommand();
Command newCommand();
Command lspCommand();
Command dapCommand();
Command devicesCommand();

/// Runs the command that the arguments name, reports what it throws, and gives the exit status.
int runCommandLine(std::span<const Command> commands, int argc, const char* const* argv);

} // namespace fxlab::cli
