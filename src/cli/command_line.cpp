#include "base/diagnostic.hpp"
#include "base/text.hpp"
#include "cli/command.hpp"
#include "cli/driver_cache.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <cstdio>

namespace fxlab::cli {
namespace {

void addOption(CLI::App& app, const Option& option) {
    if (bool* const* flag = std::get_if<bool*>(&option.into)) {
        app.add_flag(option.names, **flag, option.help);
        return;
    }
    CLI::Option* added = nullptr;
    if (std::string* const* value = std::get_if<std::string*>(&option.into))
        added = app.add_option(option.names, **value, option.help)->take_last();
    else // A repeated option takes one value each time, so that inputs may follow it.
        added = app.add_option(option.names, *std::get<std::vector<std::string>*>(option.into),
                               option.help)
                    ->allow_extra_args(!option.names.starts_with('-'));
    added->type_name(option.valueName)->required(option.required);
}

[[noreturn]] void failCall(const std::string& message, const std::string& command) {
    throw Error({},
                fmt::format("{}\nRun 'fxlab {}--help' for the usage.", message,
                            command.empty() ? "" : command + " "),
                Fault::Call);
}

int parseAndRun(std::span<const Command> commands, int argc, const char* const* argv) {
    CLI::App app("Runs Direct3D 10/11 HLSL on Vulkan, with or without a GPU.", "fxlab");
    app.set_version_flag("--version", "fxlab " FXLAB_VERSION);
    app.require_subcommand(1);
    std::vector<std::string> names;
    for (const Command& command : commands) {
        names.push_back(command.name);
        CLI::App* subcommand = app.add_subcommand(command.name, command.help);
        for (const Option& option : command.options)
            addOption(*subcommand, option);
    }
    const std::string name = argc > 1 ? argv[1] : "";
    const auto chosen = std::find_if(commands.begin(), commands.end(),
                                     [&](const Command& command) { return command.name == name; });
    if (chosen == commands.end() && !name.starts_with('-'))
        failCall((name.empty() ? "no command given" : "unknown command '" + name + "'") +
                     suggestFrom(name, names),
                 "");
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& request) {
        return app.exit(request);
    } catch (const CLI::ParseError& error) {
        failCall(error.what(), chosen == commands.end() ? "" : name);
    }
    if (chosen == commands.end())
        failCall("the command must come first", "");
    return chosen->run();
}

} // namespace

int runCommandLine(std::span<const Command> commands, int argc, const char* const* argv) {
    try {
        avoidFullDriverCache();
        return parseAndRun(commands, argc, argv);
    } catch (const Error& error) {
        std::fputs(error.what(), stderr);
        return static_cast<int>(error.fault());
    } catch (const std::bad_alloc&) {
        std::fputs("fxlab: error: out of memory\n", stderr);
    } catch (const std::exception& error) {
        fmt::print(stderr, "fxlab: error: {}\n", error.what());
    }
    return static_cast<int>(Fault::Machine);
}

} // namespace fxlab::cli
