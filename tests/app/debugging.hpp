#pragma once

#include "app/debug/debugger.hpp"
#include "support/device.hpp"

namespace fxlab::test {

/// Draws 8x8 floats with the shaders of one file, "s.hlsl". Its first line is the one after R"(.
class DebuggerTest : public DeviceTest {
protected:
    void load(const std::string& shader, const std::string& scene,
              const std::string& file = "s.hlsl") {
        folder.write(file, shader.substr(shader.starts_with('\n') ? 1 : 0));
        open({folder.write("scene.toml", "output = { size = 8, format = 'rgba32f' }\n" + scene)},
             settings);
    }

    void loadPixelShader(const std::string& shader, const std::string& values = "") {
        load(shader, "material.m = { pixel = 's.hlsl', values = {" + values +
                         "} }\npass = [{ fullscreen = 'm' }]");
    }

    DebugTrace trace(const TraceSelector& selector, const std::vector<Watch>& watches = {}) {
        return traceShader(player, player.advanceTo(time), selector, watches);
    }

    DebugTrace tracePixel(uint32_t x, uint32_t y) { return trace({.id = {x, y}}); }

    /// A line for each step: its line number, what it changed, and its result after "->".
    static std::string outlineOf(const ShaderTrace& trace) {
        std::string text;
        TraceReplay replay(trace);
        for (size_t i = 0; i < trace.steps.size(); ++i) {
            const TraceStep& step = trace.steps[i];
            replay.seek(i);
            text += fmt::format("{}{}", step.location.line, listOf(replay.changed()));
            text += (step.result ? " -> " + toText(*step.result) : "") + "\n";
        }
        return text;
    }

    static std::string listOf(const std::vector<NamedValue>& values) {
        std::string text;
        for (const NamedValue& named : values)
            text += fmt::format(" {}={}", named.name, toText(named.value));
        return text;
    }

    std::vector<std::string> settings;
    double time = 0;
};

} // namespace fxlab::test
