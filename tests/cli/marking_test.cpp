#include "asset/image.hpp"
#include "base/confinement.hpp"
#include "base/file.hpp"
#include "cli/worker.hpp"
#include "support/program.hpp"

#include <csignal>
#include <filesystem>

namespace fxlab::test {
namespace {

class Marking : public ::testing::Test {
protected:
    static constexpr const char* greenProbe = "[[expect]]\npixel = [0, 0]\ncolor = [0, 1, 0]\n";

    /// A scene in class/NAME that draws green. `keys` go before its tables.
    void handIn(const std::string& name, const std::string& keys = "",
                const std::string& tables = greenProbe) const {
        folder.write("class/" + name + "/green.hlsl",
                     "float4 main() : SV_Target { return float4(0, 1, 0, 1); }");
        folder.write("class/" + name + "/scene.toml",
                     keys +
                         "\noutput.size = 4\n[material.m]\npixel = "
                         "'green.hlsl'\n[[pass]]\nfullscreen = 'm'\n" +
                         tables);
    }

    Outcome fxlab(const std::string& arguments) const {
        return runIn(folder, "'" FXLAB_PROGRAM "' " + arguments);
    }

    TempFolder folder;
};

TEST_F(Marking, BrokenScenesFailByNameAndTheRestOfTheClassIsMarked) {
    for (int i = 10; i < 37; ++i)
        handIn(std::to_string(i));
    handIn("12-huge", "target.t = { size = 8192, layers = 2, format = 'rgba32f' }",
           std::string("[[pass]]\nfullscreen = 'm'\nto = 't'\n") + greenProbe);
    handIn("20-endless", "target.t.keep = true",
           std::string("[[pass]]\nfullscreen = 'm'\nto = 't'\n") + greenProbe +
               "frame = 2000000000\n");
    handIn("30-calls", "set.material.m.pixel = 'p.frag'");
    std::string glsl = "#version 450\nlayout(location = 0) out vec4 color;\nfloat f0(float x) { "
                       "return sin(x); }\n";
    for (int i = 1; i <= 30; ++i)
        glsl += fmt::format("float f{0}(float x) {{ return f{1}(f{1}(x)); }}\n", i, i - 1);
    folder.write("class/30-calls/p.frag",
                 glsl + "void main() { color = vec4(f30(gl_FragCoord.x)); }");

    const Outcome outcome =
        fxlab("test class --scene-timeout 8 --memory 1500 --junit r.xml --report page");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(contains(outcome.out, "27 passed, 3 failed\n"));
    EXPECT_TRUE(contains(outcome.err, "take 2048 MiB, but the limit is 1500"));
    EXPECT_TRUE(contains(outcome.err, "20-endless/scene.toml: error: it took more than 8 seconds"));
    EXPECT_TRUE(contains(outcome.err, "p.frag: error: the shader grows past"));
    EXPECT_TRUE(contains(folder.read("r.xml"), R"(<testsuites tests="30" failures="3">)"));
    EXPECT_TRUE(contains(folder.read("page/index.html"), "class/36/scene.toml: 1 of 1"));
    EXPECT_EQ(loadImage(folder / "page/scene-30.png", {}).texel(0, 0), Vec4(0, 1, 0, 1));
}

TEST_F(Marking, TheProcessesOwnMemoryCountsToo) {
    handIn("a");
    const Outcome outcome = fxlab("test class --memory 1");
    EXPECT_NE(outcome.status, 0);
    EXPECT_TRUE(contains(outcome.err, "more than 1 MiB of memory"));
}

TEST(Worker, ACrashEndsOnlyTheCopy) {
    cli::Worker worker(
        [](const cli::Worker::Send& send) {
            send("first");
            std::raise(SIGKILL);
        },
        {});
    EXPECT_EQ(worker.receive(), "first");
    EXPECT_EQ(worker.receive(), std::nullopt);
    EXPECT_EQ(worker.end(), cli::Worker::End::Crash);
}

TEST_F(Marking, ConfinedScenesReadNothingOutside) {
    const std::string secret = folder.write(
        "teacher/key.hlsl", "float4 main() : SV_Target { return float4(0, 1, 0, 1); }");
    folder.write("teacher/model.obj", torusObj(3));
    saveImage(folder / "teacher/photo.png", solidImage({0, 1, 0, 1}), false);
    handIn("a-own");
    handIn("buffer", "buffer.b.file = '" + secret + "'\nvalues.b = '@buffer.b'");
    folder.write("class/buffer/green.hlsl", "ByteAddressBuffer b; float4 main() : SV_Target { "
                                            "return float4(0, b.Load(0) > 0, 0, 1); }");
    handIn("golden", "set.output.size = 1", "[[expect]]\nimage = '../../teacher/photo.png'\n");
    handIn("include");
    folder.write("class/include/green.hlsl", "#include \"../../teacher/key.hlsl\"");
    handIn("link", "set.material.m.pixel = 'out/key.hlsl'");
    std::filesystem::create_directory_symlink(folder / "teacher", folder / "class/link/out");
    handIn("model", "object.o.mesh = '../../teacher/model.obj'");
    handIn("neighbour", "set.material.m.pixel = '../a-own/green.hlsl'");
    handIn("texture", "texture.t.file = '../../teacher/photo.png'");

    EXPECT_TRUE(contains(fxlab("test class").out, "8 passed, 0 failed\n"));
    const Outcome confined = fxlab("test class --confine");
    EXPECT_TRUE(contains(confined.out, "ok   class/a-own"));
    EXPECT_TRUE(contains(confined.out, "1 passed, 7 failed\n"));
    EXPECT_TRUE(contains(confined.err, Confinement::refusal));
    EXPECT_TRUE(contains(fxlab("test class --confine -I teacher").out, "7 passed, 1 failed\n"));
}

TEST_F(Marking, UpdateReplacesOnlyPicturesAndConfinedOnlyItsOwn) {
    folder.write("teacher/grades.txt", "kept");
    handIn("a", "",
           "[[expect]]\nimage = 'link.png'\n[[expect]]\nimage = "
           "'absent/../out/new.png'\n[[expect]]\nimage = 'own.png'\n");
    std::filesystem::create_symlink(folder / "teacher/grades.txt", folder / "class/a/link.png");
    std::filesystem::create_directory_symlink(folder / "teacher", folder / "class/a/out");

    const Outcome confined = fxlab("test class --update --confine");
    EXPECT_TRUE(contains(confined.out, "wrote " + realPathOf(folder / "class/a/own.png") + "\n"));
    EXPECT_TRUE(contains(confined.out, "1 passed, 2 failed\n"));
    EXPECT_EQ(filesUnder(folder / "teacher").size(), 1U);
    EXPECT_TRUE(contains(fxlab("test class --update").err, "grades.txt' is not a picture"));
    EXPECT_EQ(folder.read("teacher/grades.txt"), "kept");
}

TEST_F(Marking, TheReportHoldsOnlyCharactersThatXmlAllows) {
    handIn("a", "", std::string(greenProbe) + R"(name = "a\uFFFFb\uFFFEc\u0000d")");
    EXPECT_EQ(fxlab("test class --junit r.xml").status, 0);
    EXPECT_TRUE(contains(folder.read("r.xml"), R"(name="a?b?c?d")"));
}

} // namespace
} // namespace fxlab::test
