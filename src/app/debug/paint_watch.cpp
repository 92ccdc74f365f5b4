#include "app/debug/choose_draw.hpp"
#include "app/debug/rehearsal.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace fxlab {
namespace {

/// The draws that paint a watch into the last target that any does.
struct PaintedTarget {
    ImageId image = 0;
    uint32_t lastPass = 0;
    std::set<SetupId> setups;
    bool paintsOthers = false; ///< Some draws to other targets have the line too.
};

std::optional<PaintedTarget> findPaintedTarget(const LoadedScene& scene) {
    std::optional<PaintedTarget> found;
    bool paintsOthers = false;
    for (auto index = static_cast<uint32_t>(scene.passes.size()); index-- > 0;) {
        const LoadedPass& pass = scene.passes[index];
        if (!pass.drawables || pass.colors.empty())
            continue;
        for (const Drawable& drawable : *pass.drawables) {
            const CompiledStage* pixel = pipelineOf(scene, drawable).program->find(Stage::Pixel);
            if (!pixel || !pixel->paintsWatch)
                continue;
            if (!found)
                found = PaintedTarget{pass.colors[0].image, index};
            if (pass.colors[0].image == found->image)
                found->setups.insert(drawable.setup);
            else
                paintsOthers = true;
        }
    }
    if (found)
        found->paintsOthers = paintsOthers;
    return found;
}

[[noreturn]] void failToPaint(const LoadedScene& scene, const Watch& watch) {
    for (const PipelineDesc& pipeline : scene.resources.pipelines) {
        for (const CompiledStage& stage : pipeline.program->stages) {
            if (stage.reachesWatch)
                fail(stage.location,
                     "line {} runs in this {} shader, whose values reach no colour target; only a "
                     "pixel shader "
                     "and the stage just before it can be painted, so use 'fxlab debug' or printf",
                     watch.line, stageName(stage.stage));
        }
    }
    fail({}, "no shader that this scene draws with runs line {} of '{}'", watch.line, watch.file);
}

bool suitsWatch(const Image& image, WatchPrecision precision) {
    return image.format == Format::Rgba32F ||
           (precision == WatchPrecision::Display && !image.srgb &&
            (image.format == Format::Rgba8 || image.format == Format::Rgba16F));
}

/// A rehearsal puts back a target that holds state, so the painting passes get a stand-in for it.
ImageId replaceKeptTarget(LoadedScene& scene, const PaintedTarget& target) {
    std::vector<ImageDesc>& images = scene.resources.images;
    std::map<ImageId, ImageId> standIns;
    const std::optional<ImageId> resolved = images[target.image].resolveTo;
    const auto holdsState = [&](ImageId id) { return images[id].keep || images[id].pingPong; };
    if (!holdsState(target.image) && !(resolved && holdsState(*resolved)))
        return target.image;
    const auto addStandIn = [&](ImageId id, std::optional<ImageId> resolveTo) {
        const ImageDesc& like = images[id];
        ImageDesc desc{.name = "watch of " + like.name,
                       .image = like.image,
                       .dimension = like.dimension,
                       .role = ImageRole::Target,
                       .scale = like.scale,
                       .samples = like.samples,
                       .resolveTo = resolveTo};
        images.push_back(std::move(desc));
        return standIns[id] = static_cast<ImageId>(images.size() - 1);
    };
    const ImageId standIn = addStandIn(
        target.image, resolved ? std::optional(addStandIn(*resolved, {})) : std::nullopt);
    bool isFirst = true;
    for (LoadedPass& pass : scene.passes) {
        const auto paints = [&](const Drawable& drawable) {
            return target.setups.contains(drawable.setup);
        };
        if (!pass.drawables || std::ranges::none_of(*pass.drawables, paints))
            continue;
        pass.colors[0] = {standIn,
                          std::exchange(isFirst, false) ? std::optional(Vec4(0)) : std::nullopt};
        for (Use& use : pass.images)
            use.id = standIns.contains(use.id) ? standIns[use.id] : use.id;
    }
    return standIn;
}

/// Gives a target four floats. One that holds integers, or that shaders store to, keeps its format.
void widenTarget(Rehearsal& rehearsal, ImageId id) {
    LoadedScene& scene = rehearsal.scene();
    std::vector<ImageDesc>& images = scene.resources.images;
    const std::array both = {&images[id], &images[images[id].resolveTo.value_or(id)]};
    if (std::ranges::any_of(both, [](const ImageDesc* desc) {
            return desc->storage || scalarOf(desc->image.format) != Scalar::Float;
        }))
        return;
    for (ImageDesc* desc : both) {
        desc->image.format = Format::Rgba32F;
        desc->image.srgb = false;
    }
    for (const LoadedPass& pass : scene.passes) {
        const auto slot = std::ranges::find(pass.colors, id, &Attachment::image);
        if (slot == pass.colors.end() || !pass.drawables)
            continue;
        for (const Drawable& drawable : *pass.drawables)
            rehearsal.ownPipeline(drawable.setup).colorFormats[slot - pass.colors.begin()] = {
                Format::Rgba32F, false};
    }
}

Image paint(Rehearsal& rehearsal, const PaintedTarget& target, WatchPrecision precision) {
    const ImageId image = replaceKeptTarget(rehearsal.scene(), target);
    if (!suitsWatch(rehearsal.scene().resources.images[image].image, precision))
        widenTarget(rehearsal, image);
    for (const SetupId setup : target.setups) {
        BlendState& blend = rehearsal.ownPipeline(setup).blend;
        blend.targets[0] = {};
        blend.alphaToCoverage = false;
    }
    FramePlan plan = rehearsal.plan();
    std::erase_if(plan.passes,
                  [&](const PassPlan& pass) { return pass.loadedPass > target.lastPass; });
    const LoadedPass& last = rehearsal.scene().passes[target.lastPass];
    if (plan.passes.empty() || plan.passes.back().loadedPass != target.lastPass)
        fail(last.location, "pass '{}' runs only in the first frame, so watch it at time 0",
             last.name);
    plan.passes.back().colors[0].resolves = true;
    markChanged(plan.passes.back());
    rehearsal.run(plan);
    return rehearsal.readImage(image, last.firstLayer);
}

} // namespace

Image paintWatch(Player& player, const FrameInput& input, const Watch& watch,
                 WatchPrecision precision) {
    const DebugProbe probe{.kind = DebugProbe::Kind::Paint, .watches = {watch}};
    Rehearsal everywhere(player, input,
                         [&](SetupId, ProgramRequest&) { return std::optional(probe); });
    const std::optional<PaintedTarget> target = findPaintedTarget(everywhere.scene());
    if (!target)
        failToPaint(everywhere.scene(), watch);
    if (!target->paintsOthers)
        return paint(everywhere, *target, precision);
    // An earlier pass with the same shader must hand on its true result.
    Rehearsal last(player, input, [&](SetupId setup, ProgramRequest&) {
        return target->setups.contains(setup) ? std::optional(probe) : std::nullopt;
    });
    return paint(last, findPaintedTarget(last.scene()).value_or(*target), precision);
}

} // namespace fxlab
