#include "viewer/files/example_copy.hpp"

#include "app/data_folder.hpp"
#include "base/file.hpp"

#include <cstdlib>
#include <filesystem>

namespace fxlab::viewer {
namespace {

namespace fs = std::filesystem;

/// The path from `folder` to `path`, through any links; nothing if it lies outside.
std::optional<fs::path> pathWithin(const std::string& folder, const std::string& path) {
    std::error_code failure;
    const fs::path steps = fs::relative(path, folder, failure);
    if (failure || steps.empty() || *steps.begin() == "..")
        return std::nullopt;
    return steps;
}

std::string installedExamples() {
    return joinPath(dataFolder(), "examples");
}

std::string makeFolderForCopy(const std::string& name) {
    const char* home = std::getenv("HOME");
    for (const std::string parent : {"", home ? home : ""}) {
        if (pathWithin(installedExamples(), parent.empty() ? "." : parent))
            continue;
        if (std::string folder = unusedPath(joinPath(parent, name), ""); makeFolders(folder))
            return folder;
    }
    throw Error({}, "cannot make a folder for your copy of the example, here or in the home folder",
                Fault::Machine);
}

} // namespace

std::optional<std::string> installedExampleOf(const std::string& path) {
    const std::optional<fs::path> steps = pathWithin(installedExamples(), path);
    if (!steps || *steps == ".")
        return std::nullopt;
    const std::string folder = joinPath(installedExamples(), steps->begin()->string());
    return isFolder(folder) ? std::optional(folder) : std::nullopt;
}

std::string copyExample(const std::string& path) {
    const std::optional<std::string> example = installedExampleOf(path);
    if (!example)
        fail(wholeFile(path), "this is not an installed example");
    const fs::path copy = makeFolderForCopy(fileNameOf(*example));
    try {
        // File by file, so that the copy is writable even if the original is not.
        for (const std::string& file : filesUnder(*example)) {
            const fs::path to = copy / file.substr(example->size() + 1);
            fs::create_directories(to.parent_path());
            fs::copy_file(file, to);
            fs::permissions(to, fs::perms::owner_write, fs::perm_options::add);
        }
    } catch (const fs::filesystem_error& error) {
        std::error_code ignored;
        fs::remove_all(copy, ignored);
        throw Error(wholeFile(copy.string()), "cannot copy the example: " + error.code().message(),
                    Fault::Machine);
    }
    return copy.string();
}

std::string pathInCopy(const std::string& path, const std::string& copy) {
    const fs::path inner = pathWithin(installedExampleOf(path).value_or(path), path).value_or(".");
    return inner == "." ? copy : joinPath(copy, inner.string());
}

std::string unusedPath(const std::string& stem, std::string_view extension) {
    std::string path = stem + std::string(extension);
    for (int number = 2; stampOf(path) != FileStamp{}; ++number)
        path = fmt::format("{}-{}{}", stem, number, extension);
    return path;
}

} // namespace fxlab::viewer
