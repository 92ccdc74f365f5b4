#include "base/file.hpp"
#include "base/load_log.hpp"
#include "base/math.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "support/support.hpp"

#include <filesystem>

namespace fxlab::test {
namespace {

using namespace std::string_view_literals;

TEST(Diagnostic, QuotesTheLineAndUnderlinesByCharacter) {
    const auto source = std::make_shared<const Source>(Source{"a.toml", "one\né = wrong\n"});
    EXPECT_EQ(formatDiagnostic({Severity::Error, {source, 2, 5, 5}, "no"}),
              "a.toml:2:5: error: no\n    2 | é = wrong\n      |     ^~~~~\n");
    EXPECT_EQ(formatDiagnostic({Severity::Warning, wholeFile("b"), "hm"}), "b: warning: hm\n");
}

TEST(LoadLog, KeepsEachWarningOnce) {
    LoadLog log;
    for (const int number : {1, 2, 1})
        log.warn(wholeFile("a"), "number {}", number);
    EXPECT_EQ(log.diagnostics().size(), 2U);
}

TEST(Text, EveryEncodingDecodesAlike) {
    for (const auto raw :
         {"a\xC3\xA9\xE2\x82\xAC\n"sv, "\xEF\xBB\xBF\x61\xC3\xA9\xE2\x82\xAC\r\n"sv,
          "a\xE9\x80\r"sv, "\xFF\xFE\x61\0\xE9\0\xAC\x20\r\0\n\0"sv,
          "\xFE\xFF\0a\0\xE9\x20\xAC\0\n"sv, "a\0\xE9\0\xAC\x20\n\0"sv})
        EXPECT_EQ(decodeText(bytesOf(raw)), "aé€\n");
    EXPECT_EQ(decodeText(bytesOf("\xFF\xFE\x3D\xD8\x00\xDE"sv)), "\U0001F600");
    EXPECT_EQ(decodeText(bytesOf("\x9F"sv)), "Ÿ");
}

TEST(Text, SuggestsOnlyNearNames) {
    const std::vector<std::string> names = {"amplitude", "speed"};
    EXPECT_EQ(didYouMean("amplitdue", names), "; did you mean 'amplitude'?");
    EXPECT_EQ(didYouMean("colour", names), "");
    EXPECT_EQ(suggestFrom("colour", names), "; expected amplitude or speed");
}

TEST(File, FindsPathsWrittenOnWindows) {
    const TempFolder folder;
    const std::string file = folder.write("Inc/Shade.hlsli", "");
    EXPECT_EQ(findFile(folder.path(), "inc\\SHADE.hlsli"), file);
    EXPECT_FALSE(findFile(folder.path(), "inc\\other.hlsli"));
    const std::string accented = folder.write("été Дом.png", "");
    EXPECT_EQ(findFile(folder.path(), "ÉTÉ дОМ.PNG"), accented);
}

TEST(File, WritingKeepsLinksAndLeavesNothingElse) {
    const TempFolder folder;
    folder.write("real", "old");
    std::filesystem::create_symlink("real", folder / "link");
    writeFile(folder / "link", bytesOf("new"));
    EXPECT_EQ(folder.read("real"), "new");
    EXPECT_EQ(filesUnder(folder.path()).size(), 2U);
}

TEST(File, FailuresNameTheFileAndTheCause) {
    const TempFolder folder;
    EXPECT_TRUE(contains(errorOf([&] { readFile(folder / "a"); }), "a: error: cannot read"));
    EXPECT_TRUE(contains(errorOf([&] { readFile(folder.path()); }), "it is a folder"));
    EXPECT_TRUE(contains(errorOf([&] { writeFile(folder / "a/b", bytesOf("")); }), "no folder"));
}

TEST(Parallel, VisitsEachIndexOnceAndRethrowsTheFirstFailure) {
    std::vector<int> visits(1000);
    parallelFor(visits.size(), [&](size_t i) { ++visits[i]; });
    EXPECT_EQ(visits, std::vector<int>(1000, 1));
    EXPECT_EQ(errorOf([] { parallelFor(50, [](size_t i) { fail({}, "{}", i); }); }),
              "fxlab: error: 0\n");
}

TEST(Bounds, TransformsByRotationAndTranslation) {
    const Mat4 quarterTurn(0, 0, -1, 0, 0, 1, 0, 0, 1, 0, 0, 0, 10, 0, 0, 1);
    EXPECT_EQ((Bounds{{0, 0, 0}, {1, 2, 3}}.transformed(quarterTurn)),
              (Bounds{{10, 0, -1}, {13, 2, 0}}));
}

} // namespace
} // namespace fxlab::test
