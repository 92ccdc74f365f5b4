#include "app/data_folder.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "cli/arguments.hpp"
#include "scene/save.hpp"

#include <filesystem>

namespace fxlab::cli {
namespace {

namespace fs = std::filesystem;

struct NewArguments {
    std::string folder;
    std::vector<std::string> from;
    std::vector<std::string> more; ///< --from takes one value each time; the rest come here.
    SceneArguments scene;

    std::vector<Option> options() {
        return std::vector<Option>{
                   {"folder", "FOLDER", "Where to put the scene", &folder, true},
                   {"--from", "EXAMPLE|INPUT",
                    "The example to copy (starter); or a model, shaders or their folder", &from},
                   {"input", "INPUT", "More inputs for --from", &more}} +
               scene.options();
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

void requireAbsent(const std::string& path) {
    if (stampOf(path) != FileStamp{})
        fail(wholeFile(path), "this is there already, so nothing was written");
}

/// An example's name means the example, even if a folder here has that name too.
bool namesExample(const std::vector<std::string>& inputs) {
    const std::string& name = inputs.front();
    if (inputs.size() > 1 || name.find_first_of("./\\") != std::string::npos)
        return false;
    return stampOf(name) == FileStamp{} ||
           isFile(joinPath(dataFolder(), "examples/" + name + "/scene.toml"));
}

/// The scene refers to the inputs where they are, so they stay the ones to edit.
void writeGuessedScene(const NewArguments& arguments, const std::vector<std::string>& inputs) {
    const SceneRequest request = arguments.scene.request(inputs);
    if (const auto file = sceneFileOf(request.inputs))
        throw Error(
            {},
            fmt::format("'{}' is a scene already; --from takes an example, a model or shaders",
                        *file),
            Fault::Call);
    const std::string path = joinPath(arguments.folder, "scene.toml");
    requireAbsent(path);
    Workspace workspace;
    loadAndReport(workspace, request);
    LoadLog log;
    const Source source{path,
                        fmt::format("# Made by 'fxlab new' for {}.\n# Each guess has its reason "
                                    "above it, and a control in the window.\nformat = {}\n{}",
                                    quoteToml(join(inputs, " ")), sceneFormatVersion,
                                    workspace.draft(request, log).text(arguments.folder))};
    std::vector<Setting> settings = request.settings;
    for (const Define& define : request.shaderOptions.defines)
        settings.push_back(
            {{"defines", define.name}, {.kind = Node::Kind::String, .text = define.value}});
    makeFolders(arguments.folder);
    writeFile(path, bytesOf(sceneWith(source, settings,
                                      withStdlib(request.shaderOptions).includeFolders)));
    std::string options;
    for (const std::string& folder : request.shaderOptions.includeFolders)
        options += " -I " + folder;
    fmt::print("Wrote {}. To see it, run: fxlab view {}{}\n", path, arguments.folder, options);
}

void copyExample(const NewArguments& arguments, const std::string& name) {
    const std::string example = folderOfExample(name);
    std::vector<std::pair<std::string, std::string>> copies;
    for (const std::string& file : filesUnder(example))
        copies.emplace_back(file, joinPath(arguments.folder, file.substr(example.size() + 1)));
    for (const auto& [from, to] : copies)
        requireAbsent(to);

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
}

int makeNew(const NewArguments& arguments) {
    if (arguments.folder.empty() || isFile(arguments.folder))
        throw Error({}, fmt::format("'{}' is not a folder", arguments.folder), Fault::Call);
    if (arguments.from.empty() && !arguments.more.empty())
        throw Error({}, fmt::format("'{}' needs --from before it", arguments.more.front()),
                    Fault::Call);
    std::vector<std::string> inputs =
        arguments.from.empty() ? std::vector<std::string>{"starter"} : arguments.from;
    inputs.insert(inputs.end(), arguments.more.begin(), arguments.more.end());
    if (namesExample(inputs))
        copyExample(arguments, inputs.front());
    else
        writeGuessedScene(arguments, inputs);
    return 0;
}

} // namespace

Command newCommand() {
    return makeCommand("new", "Start a scene of your own from an example or from shaders", makeNew);
}

} // namespace fxlab::cli
