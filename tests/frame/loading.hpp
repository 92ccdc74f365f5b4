#pragma once

#include "frame/plan/plan_frame.hpp"
#include "support/support.hpp"

namespace fxlab::test {

/// Loads scenes from a temporary folder, with no device.
class Loading : public ::testing::Test {
protected:
    Node parse(const std::string& text) const {
        return parseToml(std::make_shared<const Source>(Source{folder / "scene.toml", text}));
    }

    void load(const Node& document) {
        const std::vector<std::string> includes = {projectPath("stdlib")};
        const ShaderLoader loader({.includeFolders = includes}, memo, DiskCache());
        loaded = loadScene(readScene(document, includes, log), {includes[0]}, loader, memo, log);
    }

    void load(const std::string& text) { load(parse(text)); }

    FramePlan plan(FrameInput input = {}) const {
        input.size = loaded.scene.output.size;
        return planFrame(loaded, input);
    }

    std::string messages() const {
        std::string text;
        for (const Diagnostic& diagnostic : log.diagnostics())
            text += formatDiagnostic(diagnostic);
        return text;
    }

    TempFolder folder;
    Memo memo;
    LoadLog log;
    LoadedScene loaded;
};

} // namespace fxlab::test
