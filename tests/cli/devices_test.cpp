#include "support/program.hpp"

namespace fxlab::test {
namespace {

class Devices : public ::testing::Test {
protected:
    Devices() {
        folder.write("red.hlsl", "float4 main() : SV_Target { return float4(1, 0, 0, 1); }");
    }

    void writeScene(const std::string& name, const std::string& more) const {
        folder.write(name, "material.m.pixel = 'red.hlsl'\npass = [{ fullscreen = 'm' }]\n"
                           "expect = [{ pixel = [0, 0], color = [1, 0, 0] }]\n" +
                               more);
    }

    Outcome fxlab(const std::string& arguments, const std::string& environment = "") const {
        return runIn(folder, environment + " '" FXLAB_PROGRAM "' " + arguments);
    }

    TempFolder folder;
};

TEST_F(Devices, ASceneThatTheDeviceCannotDrawIsSkippedAndTheRunGoesOn) {
    writeScene("a.toml", "output = { size = 1, samples = 2 }"); // lavapipe has 1 and 4.
    writeScene("b.toml", "output.size = 1");
    const Outcome outcome = fxlab("test . --device lavapipe --junit r.xml");
    EXPECT_EQ(outcome.status, 3);
    EXPECT_TRUE(contains(outcome.out, "1 passed, 0 failed, 1 skipped\n"));
    EXPECT_TRUE(contains(outcome.err, "needs 2 samples a pixel"));
    EXPECT_TRUE(contains(folder.read("r.xml"), "<skipped message=\""));
    EXPECT_TRUE(contains(fxlab("test . --device lavapipe --no-skip").out, "1 passed, 1 failed\n"));
}

TEST_F(Devices, ASceneThatLacksAFileIsCountedToo) {
    writeScene("a.toml", "need = [{ file = 'absent.obj', hint = 'ask for it' }]");
    const Outcome skipped = fxlab("test a.toml");
    EXPECT_EQ(skipped.status, 0);
    EXPECT_TRUE(contains(skipped.out, "0 passed, 0 failed, 1 skipped\n"));
    const Outcome failed = fxlab("test a.toml --no-skip");
    EXPECT_EQ(failed.status, 1);
    EXPECT_TRUE(contains(failed.err, "ask for it"));
}

TEST_F(Devices, APortabilityDriverIsFound) {
    // The loader hides a driver with this mark from programs that do not ask for such drivers.
    folder.write("driver.json",
                 R"({ "file_format_version": "1.0.1", "ICD": { "api_version": "1.3.0",
        "library_path": "libvulkan_lvp.so", "is_portability_driver": true } })");
    writeScene("a.toml", "output.size = 1");
    const Outcome outcome = fxlab("test a.toml", "VK_ICD_FILENAMES=\"$PWD/driver.json\"");
    EXPECT_TRUE(contains(outcome.out, "1 passed, 0 failed\n")) << outcome.err;
}

} // namespace
} // namespace fxlab::test
