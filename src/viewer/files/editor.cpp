#include "viewer/files/editor.hpp"

#include "base/file.hpp"
#include "base/text.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <thread>
#include <utility>

namespace fxlab::viewer {
namespace {

struct KnownEditors {
    std::string_view names;
    std::string_view arguments;
    bool inTerminal = false;
};

constexpr std::array<KnownEditors, 7> knownEditors = {{
    {"code code-insiders codium cursor", "-g {file}:{line}:{column}"},
    {"subl zed", "{file}:{line}:{column}"},
    {"hx", "{file}:{line}:{column}", true},
    {"clion rider kate kwrite", "--line {line} {file}"},
    {"emacs emacsclient gedit gnome-text-editor gvim geany pluma xed", "+{line} {file}"},
    {"vi vim nvim nano micro kak joe mcedit editor", "+{line} {file}", true},
    {"mousepad", "--line={line} {file}"},
}};

/// Splits at spaces outside quotes.
std::vector<std::string> commandWords(std::string_view command) {
    std::vector<std::string> words(1);
    char quote = 0;
    for (const char c : command) {
        if (quote ? c == quote : c == '"' || c == '\'')
            quote = quote ? '\0' : c;
        else if (c == ' ' && !quote)
            words.emplace_back();
        else
            words.back() += c;
    }
    std::erase(words, "");
    return words;
}

bool startDetached(std::vector<std::string> command) {
    std::vector<char*> arguments(command.size() + 1);
    std::ranges::transform(command, arguments.begin(),
                           [](std::string& word) { return word.data(); });
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID); // Ctrl+C here must not end it.
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    pid_t child = 0;
    const int error =
        posix_spawnp(&child, arguments[0], &files, &attributes, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&files);
    posix_spawnattr_destroy(&attributes);
    if (error == 0)
        std::thread([child] { waitpid(child, nullptr, 0); }).detach();
    return error == 0;
}

} // namespace

std::vector<std::string> editorCommand(const std::string& editor, const Location& at) {
    std::vector<std::string> words = commandWords(editor);
    if (words.empty())
        return words;
    if (editor.find("{file}") == std::string::npos) {
        KnownEditors kind{.arguments = "{file}"};
        for (const KnownEditors& known : knownEditors)
            if (std::ranges::count(split(known.names, ' '), fileNameOf(words.front())) > 0)
                kind = known;
        for (std::string& word : commandWords(kind.arguments))
            words.push_back(std::move(word));
        if (kind.inTerminal)
            words.insert(words.begin(), {"x-terminal-emulator", "-e"});
    }
    // A name that starts with one of these signs would be taken for an option.
    const std::string& name = at.source->name;
    const std::array<std::pair<std::string_view, std::string>, 3> fields = {
        {{"{line}", std::to_string(std::max(at.line, 1U))},
         {"{column}", std::to_string(std::max(at.column, 1U))},
         {"{file}", name.starts_with('-') || name.starts_with('+') ? "./" + name : name}}};
    for (std::string& word : words)
        for (const auto& [field, value] : fields)
            if (const size_t place = word.find(field); place != std::string::npos)
                word.replace(place, field.size(), value);
    return words;
}

void openInEditor(const Location& at) {
    for (const char* variable : {"FXLAB_EDITOR", "VISUAL", "EDITOR"}) {
        const char* editor = std::getenv(variable);
        const std::vector<std::string> command = editorCommand(editor ? editor : "", at);
        if (command.empty())
            continue;
        if (!startDetached(command))
            throw Error({},
                        fmt::format("cannot start '{}' for {}; name your editor in FXLAB_EDITOR",
                                    command.front(), variable),
                        Fault::Machine);
        return;
    }
    if (!startDetached(editorCommand("code", at)) && !startDetached(editorCommand("xdg-open", at)))
        throw Error({}, "no editor was found; name yours in FXLAB_EDITOR", Fault::Machine);
}

} // namespace fxlab::viewer
