#include "frame/load/pass_sequence.hpp"

#include <algorithm>

namespace fxlab {
namespace {

void redirect(Pass& pass, const Scene& scene, uint32_t screen) {
    // What is drawn over a filter's output is still hidden by what was drawn before.
    if (pass.targets.front() == 0 && !pass.depthOf && scene.targets.front().samples == 1) {
        pass.depthOf = 0;
        if (pass.clear)
            pass.clearDepth = pass.clearDepth.value_or(true);
    }
    std::replace(pass.targets.begin(), pass.targets.end(), 0U, screen);
}

} // namespace

PassSequence sequencePasses(Scene& scene, const std::optional<Pass>& toneMapping) {
    const Target screen = scene.targets.front();
    PassSequence sequence;
    if (toneMapping) {
        sequence.passes.push_back({*toneMapping, std::nullopt});
        sequence.passes.back().phase = Pass::Phase::Display;
        if (screen.format != Format::Rgba32F)
            scene.targets.front().format = Format::Rgba16F;
    }
    for (uint32_t i = 0; i < scene.passes.size(); ++i)
        if (scene.passes[i].enabled)
            sequence.passes.push_back({scene.passes[i], i});
    std::stable_sort(sequence.passes.begin(), sequence.passes.end(),
                     [](const Pass& a, const Pass& b) { return a.phase < b.phase; });

    for (Pass& pass : sequence.passes) {
        pass.screen = sequence.output;
        if (pass.filter) {
            sequence.output = static_cast<uint32_t>(scene.targets.size());
            scene.targets.push_back({{"screen after " + pass.name, pass.location},
                                     pass.phase == Pass::Phase::Display
                                         ? screen.format
                                         : scene.targets.front().format});
        }
        if (sequence.output != 0)
            redirect(pass, scene, sequence.output);
    }
    return sequence;
}

} // namespace fxlab
