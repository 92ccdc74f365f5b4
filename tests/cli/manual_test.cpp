#include "base/file.hpp"
#include "base/text.hpp"
#include "support/program.hpp"

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <set>

/// docs/internals.md, "The manual is tested", says how a page marks its code blocks.
namespace fxlab::test {
namespace {

struct CodeBlock {
    std::string language;
    std::string mark; ///< The word after the language, if any.
    std::string text;
    size_t line = 0;
};

struct ManualPage {
    std::vector<CodeBlock> blocks;
    std::vector<std::string> prose; ///< The lines outside the blocks.
};

ManualPage readPage(const std::string& path) {
    ManualPage page;
    bool inBlock = false;
    size_t number = 0;
    for (const std::string& line : split(readSource(path)->text, '\n')) {
        ++number;
        if (line.starts_with("```")) {
            inBlock = !inBlock;
            std::vector<std::string> words = split(line.substr(3), ' ');
            words.resize(2);
            if (inBlock)
                page.blocks.push_back({words[0], words[1], "", number});
        } else if (inBlock) {
            page.blocks.back().text += line + "\n";
        } else {
            page.prose.push_back(line);
        }
    }
    return page;
}

/// The anchors that GitHub gives to a page's headings.
std::set<std::string> anchorsOf(const ManualPage& page) {
    std::set<std::string> anchors;
    for (const std::string& line : page.prose) {
        if (!line.starts_with('#'))
            continue;
        std::string anchor = lowercase(line.substr(line.find(' ') + 1));
        std::erase_if(anchor, [](unsigned char c) {
            return !std::isalnum(c) && c != ' ' && c != '-' && c != '_';
        });
        std::replace(anchor.begin(), anchor.end(), ' ', '-');
        anchors.insert(anchor);
    }
    return anchors;
}

std::vector<std::string> manualPages() {
    std::vector<std::string> pages = {projectPath("README.md")};
    for (const std::string& file : filesUnder(projectPath("docs")))
        if (extensionOf(file) == ".md")
            pages.push_back(file);
    return pages;
}

class ManualTest : public ::testing::TestWithParam<std::string> {
protected:
    static bool isTutorial() { return stemOf(GetParam()) == "tutorial"; }

    void copySamples() const {
        constexpr auto recursive = std::filesystem::copy_options::recursive;
        std::filesystem::copy(projectPath("tests/cli/manual"), folder.path(), recursive);
        std::filesystem::copy(projectPath("examples"), folder / "examples", recursive);
    }

    /// Makes a command need no display, and take little time.
    static std::string forTesting(std::string arguments) {
        const auto has = [&](const char* text) { return arguments.find(text) != arguments.npos; };
        if (arguments.starts_with("view "))
            arguments.replace(0, 4, "render -o view.png");
        const bool draws = arguments.starts_with("render ") || arguments.starts_with("bench ");
        if (draws && !has("--size") && !has("--pixel"))
            arguments.insert(arguments.find(' '), " --size 96x54");
        if (draws || arguments.starts_with("test "))
            arguments.insert(arguments.find(' '), " --validate");
        return arguments;
    }

    void run(const std::string& arguments, const std::string& mark) {
        SCOPED_TRACE("fxlab " + arguments);
        const Outcome outcome = runIn(folder, "'" FXLAB_PROGRAM "' " + forTesting(arguments));
        printed = outcome.out + outcome.err;
        EXPECT_EQ(outcome.status, mark == "fails" ? 1 : 0) << printed;
        if (mark != "fails") {
            EXPECT_EQ(!outcome.err.empty(), mark == "warns") << outcome.err;
        }
    }

    void runCommands(const CodeBlock& block) {
        constexpr std::string_view program = "fxlab ";
        for (std::string line : split(block.text, '\n')) {
            line.erase(std::min(line.find(" #"), line.size()));
            line.erase(line.find_last_not_of(' ') + 1);
            // The gallery needs a display, and the examples have a test of their own.
            if (line.starts_with(program) && line != "fxlab view" &&
                !(line + " ").starts_with("fxlab test examples "))
                run(line.substr(program.size()), block.mark);
        }
    }

    void expectPrinted(const std::string& text) const {
        constexpr std::string_view gap = "...";
        for (const std::string& line : split(text, '\n')) {
            for (size_t start = 0; start < line.size();) {
                const size_t end = std::min(line.find(gap, start), line.size());
                EXPECT_TRUE(contains(printed, line.substr(start, end - start)));
                start = end + gap.size();
            }
        }
    }

    TempFolder folder;
    std::string printed; ///< By the last command.
};

TEST_P(ManualTest, ItsCodeBlocksRun) {
    if (!isTutorial())
        copySamples();
    for (const CodeBlock& block : readPage(GetParam()).blocks) {
        SCOPED_TRACE(fmt::format("{}:{}", GetParam(), block.line));
        if (block.mark == "skip")
            continue;
        if (block.language == "sh") {
            runCommands(block);
        } else if (block.mark == "output") {
            expectPrinted(block.text);
        } else if (block.mark.starts_with('+')) {
            const std::string file = block.mark.substr(1);
            folder.write(file, folder.read(file) + "\n" + block.text);
        } else if (!block.mark.empty()) {
            folder.write(block.mark, block.text);
        } else if (block.language == "toml") {
            folder.write("block.toml", block.text);
            run("render block.toml -o block.png", "");
        } else if (block.language == "hlsl") {
            folder.write("block.hlsl", block.text);
            run("reflect block.hlsl", "");
        }
    }
    if (!isTutorial())
        return;
    std::set<std::string> pictures;
    const auto steps = {"coarse", "fine", "wires", "shadowed", "textured", "finished"};
    for (const char* step : steps)
        pictures.insert(folder.read(fmt::format("{}.png", step)));
    EXPECT_EQ(pictures.size(), steps.size()) << "each step should change the picture";
}

TEST_P(ManualTest, ItsLinksLeadSomewhere) {
    for (const std::string& line : readPage(GetParam()).prose) {
        for (size_t at = line.find("]("); at != line.npos; at = line.find("](", at + 1)) {
            const std::string link = line.substr(at + 2, line.find(')', at) - at - 2);
            if (link.find("://") != link.npos)
                continue;
            const size_t hash = link.find('#');
            const std::string file =
                hash == 0 ? GetParam() : joinPath(folderOf(GetParam()), link.substr(0, hash));
            const bool found = hash == link.npos
                                   ? isFile(file) || isFolder(file)
                                   : anchorsOf(readPage(file)).contains(link.substr(hash + 1));
            EXPECT_TRUE(found) << link;
        }
    }
}

INSTANTIATE_TEST_SUITE_P(Pages, ManualTest, ::testing::ValuesIn(manualPages()),
                         [](const auto& page) {
                             std::string name = stemOf(page.param);
                             std::replace(name.begin(), name.end(), '-', '_');
                             return name;
                         });

} // namespace
} // namespace fxlab::test
