#include "app/debug/choose_draw.hpp"

#include "app/data_folder.hpp"
#include "app/debug/rehearsal.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace fxlab {
namespace {

const Drawable& drawableOf(const LoadedScene& loaded, const DrawChoice& choice) {
    return (*loaded.passes[choice.pass].drawables)[choice.drawable];
}

bool namesPass(const TraceSelector& selector) {
    return selector.passIndex || !selector.pass.empty();
}

bool admits(const LoadedScene& loaded, const TraceSelector& selector, const DrawChoice& choice) {
    const LoadedPass& pass = loaded.passes[choice.pass];
    const Drawable& drawable = drawableOf(loaded, choice);
    if (!namesPass(selector) && isPassedOver(loaded, pass))
        return false;
    return selector.passIndex.value_or(choice.pass) == choice.pass &&
           (selector.pass.empty() || selector.pass == pass.name) &&
           selector.drawable.value_or(choice.drawable) == choice.drawable &&
           (selector.object.empty() ||
            (drawable.object && loaded.scene.objects[*drawable.object].name == selector.object)) &&
           (!selector.instance || (drawable.instance ? drawable.instance == selector.instance
                                                     : *selector.instance < drawable.instances)) &&
           pipelineOf(loaded, drawable).program->find(selector.stage) != nullptr;
}

/// Runs the frame up to the last of the draws, with their passes cut down to the pixel.
std::optional<DrawChoice> lastWriter(Rehearsal& rehearsal, const std::vector<DrawChoice>& choices,
                                     uint32_t x, uint32_t y) {
    if (choices.empty())
        return {};
    std::map<uint32_t, std::set<uint32_t>> drawablesOfPass;
    for (const DrawChoice& choice : choices)
        drawablesOfPass[choice.pass].insert(choice.drawable);
    FramePlan plan = rehearsal.plan();
    std::erase_if(plan.passes, [&](const PassPlan& pass) {
        return pass.loadedPass > drawablesOfPass.rbegin()->first;
    });
    for (PassPlan& pass : plan.passes) {
        if (!drawablesOfPass.contains(pass.loadedPass) || !scissorTo(pass, x, y))
            continue;
        splitRanges(pass);
        markChanged(pass);
        for (Draw& draw : pass.draws)
            draw.scissored = true;
    }
    const std::vector<PassStats> stats = rehearsal.run(plan, true);
    std::optional<DrawChoice> last;
    for (size_t i = 0; i < stats.size(); ++i) {
        const PassPlan& pass = plan.passes[i];
        for (size_t d = 0; d < stats[i].samples.size(); ++d) {
            const Draw& draw = pass.draws[d];
            if (draw.scissored && stats[i].samples[d] > 0 &&
                drawablesOfPass[pass.loadedPass].contains(draw.drawable))
                last = DrawChoice{pass.loadedPass, draw.drawable, plan.ranges[draw.firstRange]};
        }
    }
    return last;
}

} // namespace

bool isPassedOver(const LoadedScene& loaded, const LoadedPass& pass) {
    if (!pass.scenePass)
        return pass.role == PassRole::ToneMapping || pass.role == PassRole::Shadow;
    const Pass& declared = loaded.scene.passes[*pass.scenePass];
    return declared.kind == Pass::Kind::Fullscreen && !pass.depth && declared.location.source &&
           declared.location.source->name.starts_with(stdlibFolder());
}

const PipelineDesc& pipelineOf(const LoadedScene& loaded, const Drawable& drawable) {
    return loaded.resources.pipelines[loaded.resources.setups[drawable.setup].pipeline];
}

std::vector<DrawChoice> matchingDraws(const LoadedScene& loaded, const TraceSelector& selector) {
    if (!selector.object.empty())
        indexOfNamed(loaded.scene.objects, selector.object, "object", {});
    if (!selector.pass.empty())
        indexOfNamed(loaded.passes, selector.pass, "pass", {});
    std::vector<DrawChoice> choices;
    for (uint32_t pass = 0; pass < loaded.passes.size(); ++pass) {
        const auto& drawables = loaded.passes[pass].drawables;
        for (uint32_t drawable = 0; drawables && drawable < drawables->size(); ++drawable) {
            if (admits(loaded, selector, {pass, drawable}))
                choices.push_back({pass, drawable});
        }
    }
    if (choices.empty()) {
        const bool narrows = namesPass(selector) || !selector.object.empty() || selector.instance ||
                             selector.drawable;
        fail({}, "{} has a {} shader",
             narrows ? "no draw that these options choose" : "no draw or dispatch of this scene",
             stageName(selector.stage));
    }
    // The user's own shaders come before fxlab's, and objects before full-screen passes.
    std::ranges::stable_sort(choices, {}, [&](const DrawChoice& choice) {
        const Drawable& drawable = drawableOf(loaded, choice);
        const Location& at = pipelineOf(loaded, drawable).program->find(selector.stage)->location;
        return std::pair(at.source && at.source->name.starts_with(stdlibFolder()),
                         !drawable.object);
    });
    return choices;
}

std::vector<DrawChoice> drawsAtPixel(Player& player, const FrameInput& input,
                                     const TraceSelector& selector) {
    const LoadedScene& loaded = player.scene();
    std::vector<DrawChoice> choices = matchingDraws(loaded, selector);
    if (selector.primitive)
        return choices;
    const uint32_t x = selector.id[0];
    const uint32_t y = selector.id[1];
    if (!namesPass(selector) && (x >= input.size.width || y >= input.size.height))
        fail({}, "pixel {},{} lies outside the picture, which is {}x{}", x, y, input.size.width,
             input.size.height);

    // The screen comes first. Another target counts only if its pixels are the screen's.
    std::vector<DrawChoice> onScreen;
    std::vector<DrawChoice> offScreen;
    for (const DrawChoice& choice : choices) {
        const LoadedPass& pass = loaded.passes[choice.pass];
        const ImageId image =
            pass.colors.empty() ? pass.depth.value_or(Attachment{}).image : pass.colors[0].image;
        const Image shape = loaded.resources.images[image].shapeAt(input.size);
        if (namesPass(selector) ||
            std::ranges::count(loaded.screens,
                               loaded.resources.images[image].resolveTo.value_or(image)) > 0)
            onScreen.push_back(choice);
        else if (pass.role == PassRole::Scene && Extent{shape.width, shape.height} == input.size)
            offScreen.push_back(choice);
    }
    Rehearsal rehearsal(player, input);
    for (const std::vector<DrawChoice>* tier : {&onScreen, &offScreen}) {
        if (const auto last = lastWriter(rehearsal, *tier, x, y))
            return {*last};
    }

    // Each try compiles a shader, so only those are tried that are named, or that can discard.
    constexpr size_t maxTries = 4;
    choices = onScreen;
    choices.insert(choices.end(), offScreen.begin(), offScreen.end());
    std::erase_if(choices, [&](const DrawChoice& choice) {
        return selector.object.empty() && !selector.drawable &&
               !pipelineOf(loaded, drawableOf(loaded, choice))
                    .program->find(Stage::Pixel)
                    ->discards;
    });
    choices.resize(std::min(choices.size(), maxTries));
    return choices;
}

void splitRanges(PassPlan& pass) {
    for (const Draw& whole : std::exchange(pass.draws, {})) {
        for (uint32_t i = 0; i < whole.rangeCount; ++i) {
            Draw& draw = pass.draws.emplace_back(whole);
            draw.firstRange += i;
            draw.rangeCount = 1;
        }
    }
}

bool scissorTo(PassPlan& pass, uint32_t x, uint32_t y) {
    pass.scissor = {x, y, 1, 1};
    return x - pass.viewport.x < pass.viewport.width && y - pass.viewport.y < pass.viewport.height;
}

} // namespace fxlab
