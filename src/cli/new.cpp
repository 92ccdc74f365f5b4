#include "app/data_folder.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "cli/command.hpp"

#include <filesystem>

namespace fxlab::cli {
namespace {

namespace fs = std::filesystem;

struct NewArguments {
    std::string folder;
    std::string example = "starter";

    std::vector<Option> options() {
        return {{"folder", "FOLDER", "Where to put the scene and its shaders", &folder, true},
                {"--from", "EXAMPLE", "The example to copy (starter)", &example}};
    }
};

std::string folderOfExample(const std::string& name) {
    const std::string examples = joinPath(dataFolder(), "examples");
    std::vector<std::string> names;
    for (const std::string& file : filesUnder(examples)) {
        if (fileNameOf(file) != "scene.toml")
            continue;
        names.push_back(fileNameOf(folderOf(file)));
        if (names.back() == name)
            return folderOf(file);
    }
    if (names.empty())
        throw Error({}, fmt::format("there are no examples in '{}'", examples), Fault::Machine);
    throw Error({}, fmt::format("there is no example '{}'{}", name, suggestFrom(name, names)),
                Fault::Call);
}

int makeNew(const NewArguments& arguments) {
    const std::string example = folderOfExample(arguments.example);
    std::vector<std::pair<std::string, std::string>> copies;
    for (const std::string& file : filesUnder(example))
        copies.emplace_back(file, joinPath(arguments.folder, file.substr(example.size() + 1)));
    if (arguments.folder.empty() || isFile(arguments.folder))
        throw Error({}, fmt::format("'{}' is not a folder", arguments.folder), Fault::Call);
    for (const auto& [from, to] : copies)
        if (stampOf(to) != FileStamp{})
            fail(wholeFile(to), "this is there already, so nothing was written");

    try {
        for (const auto& [from, to] : copies) {
            makeFolders(folderOf(to));
            writeFile(to, readFile(from).bytes());
            // A script stays one.
            fs::permissions(to, fs::status(from).permissions() & fs::perms::owner_exec,
                            fs::perm_options::add);
        }
    } catch (...) {
        // Half a scene would be of no use, and in the way of another try.
        std::error_code ignored;
        for (const auto& copy : copies)
            fs::remove(copy.second, ignored);
        throw;
    }
    fmt::print("Wrote {} files. To see them, run: fxlab view {}\n", copies.size(),
               arguments.folder);
    return 0;
}

} // namespace

Command newCommand() {
    return makeCommand("new", "Start a scene of your own from an example", makeNew);
}

} // namespace fxlab::cli
