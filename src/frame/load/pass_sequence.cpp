#include "frame/load/pass_sequence.hpp"

#include <algorithm>

namespace fxlab {
namespace {

void redirect(Pass& pass, const Scene& scene, uint32_t screen) {
    // What is drawn over a filtered picture is still hidden by what was drawn before.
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
        sequence.passes.push_back(*toneMapping);
        sequence.passes.back().phase = Pass::Phase::Display;
        if (screen.format != Format::Rgba32F)
            scene.targets.front().format = Format::Rgba16F;
    }
    std::copy_if(scene.passes.begin(), scene.passes.end(), std::back_inserter(sequence.passes),
                 [](const Pass& pass) { return pass.enabled; });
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
