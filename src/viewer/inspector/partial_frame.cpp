#include "viewer/inspector/partial_frame.hpp"

#include "base/hash.hpp"

#include <algorithm>

namespace fxlab::viewer {
namespace {

std::optional<ImageId> imageWrittenBy(const PassPlan& pass, const std::vector<ImageDesc>& images) {
    std::vector<ImageId> written;
    if (!pass.colors.empty())
        written.push_back(pass.colors.front().image);
    if (pass.depth)
        written.push_back(pass.depth->image);
    for (const Use& use : pass.images)
        if (use.access == Access::Storage)
            written.push_back(use.id);
    for (const ImageId id : written)
        if (const ImageId readable = images[id].resolveTo.value_or(id);
            images[readable].samples == 1)
            return readable;
    return std::nullopt;
}

} // namespace

PartialFrame frameUpTo(const LoadedScene& scene, FramePlan plan, const FramePoint& point) {
    std::erase_if(plan.passes, [&](const PassPlan& pass) { return pass.loadedPass > point.pass; });
    if (point.pass >= scene.passes.size())
        return {std::move(plan), scene.output};
    // A pass that runs only once is not in the plan, but what it drew is still there.
    const PassPlan named{scene.passes[point.pass]};
    if (!plan.passes.empty() && plan.passes.back().loadedPass == point.pass) {
        PassPlan& last = plan.passes.back();
        const auto isWanted = [&](const Draw& draw) { return draw.drawable == point.drawable; };
        if (const auto draw = std::find_if(last.draws.rbegin(), last.draws.rend(), isWanted);
            draw != last.draws.rend())
            last.draws.erase(draw.base(), last.draws.end());
        for (Attachment& color : last.colors)
            color.resolves = true;
        // Half a shadow map must not be taken for the whole one, nor the other way round.
        if (last.signature != 0)
            last.signature = hashValues(last.signature, last.draws.size());
    }
    return {std::move(plan), imageWrittenBy(named, scene.resources.images).value_or(scene.output),
            named.firstLayer};
}

} // namespace fxlab::viewer
