#include "base/file.hpp"
#include "base/text.hpp"
#include "support/device.hpp"

#include <algorithm>
#include <map>

namespace fxlab::test {
namespace {

using namespace std::string_literals;

/// The settings, as --set takes them, between which each control can be moved; by its name.
using Controls = std::map<std::string, std::vector<std::string>>;

void addSceneControls(const Scene& scene, Controls& controls) {
    for (const Control& control : scene.controls) {
        const std::string key = join(control.path, ".");
        std::vector<std::string>& settings = controls[key];
        for (const Node& choice : control.choices)
            settings.push_back(key + "=" + toToml(choice));
        if (control.range)
            settings = {fmt::format("{}={}", key, control.range->x),
                        fmt::format("{}={}", key, control.range->y)};
        if (settings.empty())
            settings = {key + "=false", key + "=true"};
    }
}

void addAnnotated(const Variable& variable, const std::string& material, Controls& controls) {
    // The standard material has no table of its own, so it takes the scene's values.
    const std::string key = material == "standard"
                                ? "values." + variable.name
                                : fmt::format("material.{}.values.{}", material, variable.name);
    std::vector<std::string> settings;
    for (const Annotation& annotation : variable.annotations) {
        if (annotation.name == "UIMin" || annotation.name == "UIMax")
            settings.push_back(
                fmt::format("{}={}", key, std::get<std::vector<double>>(annotation.value).at(0)));
        if (annotation.name == "UIWidget")
            settings = {key + "=0", key + "=1"};
    }
    if (variable.used && !settings.empty())
        controls.emplace(variable.name, settings);
}

/// Each [[control]] of an example, and each annotated variable, must change its picture.
class ControlTest : public DeviceTest, public ::testing::WithParamInterface<std::string> {
protected:
    Controls findControls() {
        open({GetParam()});
        Controls controls;
        addSceneControls(player.scene().scene, controls);
        for (const PipelineDesc& pipeline : player.scene().resources.pipelines)
            for (const CompiledStage& stage : pipeline.program->stages)
                for (const ConstantBuffer& buffer : stage.constantBuffers)
                    for (const Variable& variable : buffer.variables)
                        addAnnotated(variable, pipeline.name, controls);
        return controls;
    }

    static bool isBlank(const Image& picture) {
        for (uint32_t i = 0; i < picture.width * picture.height; ++i)
            if (picture.texel(i % picture.width, i / picture.width) != picture.texel(0, 0))
                return false;
        return true;
    }

    /// Whether each of the settings gives another picture than the one before it. None may be
    /// blank.
    bool allDiffer(const std::vector<std::string>& settings, const std::string& mode) {
        Image last;
        for (const std::string& setting : settings) {
            SceneRequest request{{{GetParam()}}};
            for (const std::string& text :
                 {"output.size=[48, 27]"s, "output.shadow_size=128"s, mode, setting})
                request.settings.push_back(parseSetting(text, GetParam()));
            player.setScene(workspace.load(request, log).loaded);
            player.drawAt(1, 2);
            const Image picture = player.output();
            EXPECT_FALSE(isBlank(picture)) << setting << " with " << mode;
            if (std::ranges::equal(picture.data.bytes(), last.data.bytes()))
                return false;
            last = picture;
        }
        return true;
    }
};

TEST_P(ControlTest, EachChangesThePicture) {
    if (unmetNeed(workspace.read({{{GetParam()}}}, log)))
        GTEST_SKIP() << "it needs a file that is not here";
    const Controls controls = findControls();
    // A control may matter only in a mode that another one chooses.
    std::vector<std::string> modes = {"format=1"};
    for (const Control& control : player.scene().scene.controls)
        for (const std::string& setting : controls.at(join(control.path, ".")))
            if (!control.range)
                modes.push_back(setting);
    // A scene built from parts has their controls too, for things that may be small or hidden in
    // it.
    if (workspace.load({{{GetParam()}}}, log).document.find("include")) {
        const Bounds& bounds = player.scene().bounds;
        modes.emplace_back("output.size=[320, 180]");
        modes.push_back(
            fmt::format("camera.main.position=[0, {}, 0]", bounds.max.y + bounds.radius()));
    }
    for (const auto& control : controls)
        EXPECT_TRUE(std::any_of(modes.begin(), modes.end(), [&](const std::string& mode) {
            return allDiffer(control.second, mode);
        })) << control.first;
}

std::string exampleOf(const ::testing::TestParamInfo<std::string>& info) {
    std::string name = fileNameOf(folderOf(info.param));
    std::replace(name.begin(), name.end(), '-', '_');
    return name;
}

INSTANTIATE_TEST_SUITE_P(Examples, ControlTest,
                         ::testing::ValuesIn(findScenes({projectPath("examples")})), exampleOf);

} // namespace
} // namespace fxlab::test
