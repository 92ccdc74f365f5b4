#include "support/support.hpp"

#include "base/file.hpp"

#include <cmath>
#include <filesystem>

namespace fxlab::test {

TempFolder::TempFolder() : path_(std::filesystem::temp_directory_path() / "fxlab-test-XXXXXX") {
    if (!mkdtemp(path_.data()))
        throw std::runtime_error("cannot make a temporary folder");
}

TempFolder::~TempFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::string TempFolder::operator/(std::string_view name) const {
    return joinPath(path_, name);
}

std::string TempFolder::write(std::string_view name, std::string_view contents) const {
    std::string file = *this / name;
    std::filesystem::create_directories(folderOf(file));
    writeFile(file, bytesOf(contents));
    return file;
}

std::string TempFolder::read(std::string_view name) const {
    return std::string(textOf(readFile(*this / name).bytes()));
}

std::string projectPath(std::string_view relative) {
    return joinPath(FXLAB_SOURCE_DIR, relative);
}

std::string sharedPath(std::string_view relative) {
    return joinPath(projectPath("../shared"), relative);
}

std::string torusObj(int cells) {
    std::string vertices;
    std::string faces;
    const auto index = [&](int around, int across) {
        return around % cells * cells + across % cells + 1;
    };
    for (int i = 0; i < cells; ++i) {
        for (int j = 0; j < cells; ++j) {
            const double u = 2 * M_PI * i / cells;
            const double v = 2 * M_PI * j / cells;
            vertices += fmt::format("v {} {} {}\n", (3 + std::cos(v)) * std::cos(u), std::sin(v),
                                    (3 + std::cos(v)) * std::sin(u));
            faces += fmt::format("f {} {} {} {}\n", index(i, j), index(i, j + 1),
                                 index(i + 1, j + 1), index(i + 1, j));
        }
    }
    return vertices + faces;
}

std::string errorOf(const std::function<void()>& action) {
    try {
        action();
    } catch (const Error& error) {
        return error.what();
    }
    return "no error";
}

::testing::AssertionResult contains(std::string_view text, std::string_view part) {
    if (text.find(part) != std::string_view::npos)
        return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << "\"" << part << "\" is not in:\n" << text;
}

} // namespace fxlab::test
