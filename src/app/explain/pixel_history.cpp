#include "app/explain/clipping.hpp"
#include "app/explain/output_merger.hpp"
#include "app/explain/probe_frame.hpp"

#include <algorithm>
#include <bit>
#include <tuple>

namespace fxlab {
namespace {

std::vector<ImageId> imagesOfTarget(const LoadedScene& loaded, const std::string& name) {
    if (name == "screen")
        return loaded.screens;
    return {indexOfNamed(loaded.resources.images, name, "target in use called", {})};
}

Vec4 colorOf(const FragmentRecord& fragment, Scalar scalar) {
    Vec4 color(0);
    for (int i = 0; i < 4; ++i) {
        const uint32_t word = fragment.color[static_cast<size_t>(i)];
        color[i] = scalar == Scalar::Float ? std::bit_cast<float>(word)
                   : scalar == Scalar::Int ? static_cast<float>(static_cast<int32_t>(word))
                                           : static_cast<float>(word);
    }
    return color;
}

/// The device says which fragments cover the pixel and what their shaders give. The tests that
/// follow are run on the CPU, since no query tells one fragment of a draw from another.
class PixelHistorian {
public:
    PixelHistorian(Player& player, const FrameInput& input, const PixelQuery& query)
        : frame_(player, input), images_(frame_.loaded().resources.images),
          targets_(imagesOfTarget(frame_.loaded(), query.target)), pixel_{query.x, query.y, 1, 1} {
        const Image shape = images_[targets_.front()].shapeAt(input.size);
        if (query.x >= shape.width || query.y >= shape.height)
            throw Error({},
                        fmt::format("pixel ({}, {}) is outside '{}', which is {}x{}", query.x,
                                    query.y, query.target, shape.width, shape.height),
                        Fault::Call);
        if (shape.layers > 1)
            fail(images_[targets_.front()].location,
                 "'{}' has layers, and a pixel's history is kept only for a target without",
                 query.target);
        for (PassPlan& pass : frame_.plan().passes) {
            pass.scissor = pixel_;
            if (pass.depth && outputOf(pass))
                depthOf_[pass.depth->image];
        }
    }

    std::vector<PixelEvent> run() {
        recordFragments(findCoveringRanges());
        const std::vector<PassPlan>& passes = frame_.plan().passes;
        auto next = covering_.begin();
        for (uint32_t p = 0; p < passes.size(); ++p) {
            beginPass(passes[p]);
            for (; next != covering_.end() && next->place.pass == p; ++next)
                addFragments(*next);
        }
        return std::move(events_);
    }

private:
    /// A range of a draw. Primitive ids start again in each.
    struct Covering {
        DrawPlace place;
        Range range;
        size_t probe = 0;
    };

    bool isTarget(ImageId image) const {
        const ImageId read = images_[image].resolveTo.value_or(image);
        return std::find(targets_.begin(), targets_.end(), read) != targets_.end();
    }

    /// Which of the pass's outputs goes to the target. That of a depth target comes after the
    /// colours.
    std::optional<uint32_t> outputOf(const PassPlan& pass) const {
        for (uint32_t i = 0; i < pass.colors.size(); ++i)
            if (isTarget(pass.colors[i].image))
                return i;
        if (pass.depth && isTarget(pass.depth->image))
            return static_cast<uint32_t>(pass.colors.size());
        return std::nullopt;
    }

    bool reachesPixel(const PassPlan& pass) const {
        const Rect& area = pass.viewport;
        return pass.kind == PassSetup::Kind::Raster && pixel_.x - area.x < area.width &&
               pixel_.y - area.y < area.height &&
               (outputOf(pass) || (pass.depth && depthOf_.contains(pass.depth->image)));
    }

    static PipelineDesc passingAll(PipelineDesc pipeline) {
        pipeline.raster.cull = Cull::None;
        pipeline.blend = {};
        return withoutTests(std::move(pipeline));
    }

    /// With no pixel shader, so that only the draws that matter need theirs compiled again.
    std::vector<Covering> findCoveringRanges() {
        std::vector<Covering> all;
        const std::vector<PassPlan>& passes = frame_.plan().passes;
        for (uint32_t p = 0; p < passes.size(); ++p) {
            for (uint32_t d = 0; d < passes[p].draws.size() && reachesPixel(passes[p]); ++d) {
                const DrawPlace place{p, d};
                const PipelineDesc pipeline = passingAll(frame_.withoutPixelShader(place));
                for (const Range& range : frame_.ranges(place))
                    all.push_back({place, range,
                                   frame_.add({.place = place,
                                               .pipeline = pipeline,
                                               .range = range,
                                               .scissored = true})});
            }
        }
        if (frame_.hasProbes())
            frame_.run();
        std::erase_if(all,
                      [&](const Covering& one) { return frame_.samplesOfProbe(one.probe) == 0; });
        return all;
    }

    void recordFragments(std::vector<Covering> covering) {
        constexpr uint64_t mostFragments = 1 << 16;
        const ProbeSupport& support = frame_.support();
        for (Covering& one : covering) {
            const uint32_t output = outputOf(frame_.plan().passes[one.place.pass]).value_or(0);
            const PipelineDesc pipeline = passingAll(frame_.variant(
                one.place, fmt::format("fragments {}", output), [&](const Program& own) {
                    return recordingFragments(own, output, support.geometryStage);
                }));
            const uint64_t expected =
                support.exactSampleCounts ? frame_.samplesOfProbe(one.probe) : 256;
            const auto capacity = static_cast<uint32_t>(std::min(expected, mostFragments));
            one.probe =
                frame_.add({.place = one.place,
                            .pipeline = pipeline,
                            .range = one.range,
                            .scissored = true,
                            .records = {{Stage::Pixel, {{capacity}, sizeof(FragmentRecord)}}}});
        }
        if (frame_.hasProbes())
            frame_.run();
        covering_ = std::move(covering);
    }

    void beginPass(const PassPlan& pass) {
        const auto stores = [&](const Use& use) {
            return use.access == Access::Storage && isTarget(use.id);
        };
        if (pass.kind == PassSetup::Kind::Compute &&
            std::any_of(pass.images.begin(), pass.images.end(), stores))
            events_.push_back({.kind = PixelEvent::Kind::Dispatch, .pass = pass.loadedPass});
        if (pass.kind != PassSetup::Kind::Clear && !reachesPixel(pass))
            return;
        std::vector<Attachment> attachments = pass.colors;
        if (pass.depth)
            attachments.push_back(*pass.depth);
        for (const Attachment& attachment : attachments) {
            if (!attachment.clear)
                continue;
            if (depthOf_.contains(attachment.image))
                depthOf_[attachment.image] = DepthStencilPixel(attachment.clear->x);
            // A filter's own target is cleared too, but that is not what the picture held before
            // it.
            const ImageId read = images_[attachment.image].resolveTo.value_or(attachment.image);
            const bool resolvedLater = pass.kind == PassSetup::Kind::Clear && !events_.empty() &&
                                       events_.back().kind == PixelEvent::Kind::Clear;
            if (read == targets_.front() && !resolvedLater)
                events_.push_back({.pass = pass.loadedPass, .color = attachment.clear});
        }
    }

    /// In the order of their primitives, which a device need not shade them in.
    std::vector<FragmentRecord> fragmentsOf(const Covering& covering) const {
        const ProbeHeader header = frame_.header(covering.probe, Stage::Pixel);
        std::vector<FragmentRecord> fragments(std::min(header.records, header.capacity));
        for (size_t i = 0; i < fragments.size(); ++i)
            fragments[i] = readRecord<FragmentRecord>(frame_.records(covering.probe, Stage::Pixel),
                                                      i * sizeof(FragmentRecord));
        std::stable_sort(fragments.begin(), fragments.end(), [](const auto& a, const auto& b) {
            return std::tie(a.instance, a.primitive, a.geometryInstance, a.emittedVertex) <
                   std::tie(b.instance, b.primitive, b.geometryInstance, b.emittedVertex);
        });
        return fragments;
    }

    void addFragments(const Covering& covering) {
        const PassPlan& pass = frame_.plan().passes[covering.place.pass];
        const PipelineDesc& pipeline = frame_.pipeline(covering.place);
        const std::optional<uint32_t> output = outputOf(pass);
        const Assembly assembly = assemblyOf(pipeline);
        const std::optional<Primitive> shape = geometryShapeOf(*pipeline.program).output;
        const bool hasFaces = shape ? shape == Primitive::Triangle : assembly.corners.size() == 3;
        const uint32_t firstPrimitive =
            (covering.range.first - frame_.drawable(covering.place).range.first) / assembly.step;
        DepthStencilPixel none;
        DepthStencilPixel& stored = pass.depth ? depthOf_[pass.depth->image] : none;
        for (const FragmentRecord& fragment : fragmentsOf(covering)) {
            PixelEvent event{.kind = PixelEvent::Kind::Primitive,
                             .pass = pass.loadedPass,
                             .drawable = frame_.draw(covering.place).drawable,
                             .instance = fragment.instance,
                             .geometryInstance = fragment.geometryInstance,
                             .emittedVertex = fragment.emittedVertex,
                             .depth = fragment.depth,
                             .depthBefore = stored.depthUnder(fragment)};
            if (shape || frame_.support().geometryStage)
                event.primitive = firstPrimitive + fragment.primitive;
            if (hasFaces &&
                pipeline.raster.cull == (fragment.front != 0 ? Cull::Front : Cull::Back))
                event.cause = Cause::BackFacing;
            else if (fragment.survived == 0)
                event.cause = Cause::Discarded;
            else
                event.cause = stored.merge(fragment, pipeline);
            if (!output)
                continue;
            if (fragment.survived != 0 && event.cause != Cause::BackFacing &&
                *output < pass.colors.size() && pipeline.program->find(Stage::Pixel))
                event.color = colorOf(fragment, scalarOf(pipeline.colorFormats[*output].first));
            events_.push_back(event);
        }
    }

    ProbeFrame frame_;
    const std::vector<ImageDesc>& images_;
    std::vector<ImageId> targets_;
    Rect pixel_;
    std::map<ImageId, DepthStencilPixel> depthOf_; ///< The buffers that the target's passes test.
    std::vector<Covering> covering_;
    std::vector<PixelEvent> events_;
};

} // namespace

std::vector<PixelEvent> historyOfPixel(Player& player, const FrameInput& input,
                                       const PixelQuery& query) {
    return PixelHistorian(player, input, query).run();
}

} // namespace fxlab
