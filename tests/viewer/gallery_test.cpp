#include "base/file.hpp"
#include "base/text.hpp"
#include "support/support.hpp"
#include "viewer/gallery.hpp"

namespace fxlab::viewer {
namespace {

std::vector<std::string> exampleNamesIn(const std::string& folder) {
    std::vector<std::string> names;
    for (const Example& example : findExamples(folder))
        names.push_back(fileNameOf(example.folder));
    return names;
}

TEST(FindExamples, ListedOnesComeFirstAndTheRestByName) {
    const test::TempFolder folder;
    for (const char* name : {"a", "b", "c", "d"})
        folder.write(joinPath(name, "scene.toml"), "");
    EXPECT_EQ(join(exampleNamesIn(folder.path()), " "), "a b c d");
    folder.write("order.txt", "# a\r\nd\r\ngone\r\n\r\nb");
    EXPECT_EQ(join(exampleNamesIn(folder.path()), " "), "d b a c");
}

// scripts/gallery makes its sheet from this list alone.
TEST(FindExamples, TheProjectListsEachOfItsOwnOnce) {
    std::vector<std::string> listed =
        split(readSource(test::projectPath("examples/order.txt"))->text, '\n');
    std::erase_if(listed, [](const std::string& line) { return line.empty() || line[0] == '#'; });
    EXPECT_EQ(exampleNamesIn(test::projectPath("examples")), listed);
}

} // namespace
} // namespace fxlab::viewer
