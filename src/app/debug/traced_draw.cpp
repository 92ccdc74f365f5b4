#include "app/debug/traced_draw.hpp"

#include "app/debug/primitives.hpp"
#include "shader/shader_loader.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace fxlab {
namespace {

DebugProbe traceProbeFor(ProgramRequest& request, const Drawable& drawable, Stage stage,
                         const std::vector<Watch>& watches) {
    for (const StageFile& file : request.stages) {
        if (file.entry.stage == stage && languageOf(file.path) != Language::Hlsl)
            fail(wholeFile(file.path),
                 "only HLSL can be stepped through; to see a value in GLSL or a Shadertoy, use "
                 "'fxlab render --watch FILE:LINE:EXPRESSION'");
    }
    if (stage == Stage::Pixel) {
        // The first target stays, for alpha to coverage. The invocation's number goes to the next.
        request.link.colorTargets =
            std::min(request.link.colorTargets - request.link.dualSource, 1U);
        request.link.dualSource = false;
    }
    DebugProbe probe{.watches = watches, .instanced = drawable.instances > 1};
    probe.stages[static_cast<size_t>(stage)] = true;
    return probe;
}

bool readsPrimitiveId(const Program& program) {
    return std::ranges::any_of(program.stages, [](const CompiledStage& stage) {
        return std::ranges::count(stage.inputs, "SV_PRIMITIVEID", &SignatureElement::semantic) >
                   0 ||
               languageOf(stage.location.source->name) != Language::Hlsl;
    });
}

} // namespace

TracedDraw::TracedDraw(Player& player, const FrameInput& input, const DrawChoice& choice,
                       const TraceSelector& selector, const std::vector<Watch>& watches)
    : base_(player.scene()), choice_(choice), selector_(selector),
      drawable_((*base_.passes[choice.pass].drawables)[choice.drawable]),
      rehearsal_(player, input, [&](SetupId setup, ProgramRequest& request) {
          return setup == drawable_.setup
                     ? std::optional(traceProbeFor(request, drawable_, selector.stage, watches))
                     : std::nullopt;
      }) {
    if (const CompiledStage* traced = rehearsal_.programOf(drawable_.setup).find(selector.stage))
        layout_ = traced->trace;
    if (!layout_)
        failAsOutdated();
    // What the probe revives may need passes of its own, such as shadows, so indices may differ.
    LoadedScene& scene = rehearsal_.scene();
    const auto pass = std::ranges::find_if(scene.passes, [&](const LoadedPass& other) {
        const LoadedPass& wanted = base_.passes[choice.pass];
        return other.name == wanted.name && other.firstLayer == wanted.firstLayer &&
               other.drawables && other.drawables->size() == wanted.drawables->size() &&
               (*other.drawables)[choice.drawable].setup == drawable_.setup;
    });
    if (pass == scene.passes.end())
        fail(pipelineOf(base_, drawable_).location,
             "this material cannot be traced: the inputs that it does not use would change how it "
             "is drawn");
    if (!choice.range)
        disableCulling(*pass);
    if (selector.stage == Stage::Pixel)
        addInvocationTarget(*pass);

    std::vector<DrawSetup>& setups = scene.resources.setups;
    const BufferId unused = rehearsal_.addTraceBuffer(drawable_.setup, *layout_);
    recordingSetup_ = static_cast<SetupId>(setups.size());
    setups.push_back(DrawSetup(setups[drawable_.setup]));
    buffer_ = rehearsal_.addTraceBuffer(recordingSetup_, *layout_);

    plan_ = rehearsal_.plan();
    isDrawn_ = truncatePlan(static_cast<uint32_t>(pass - scene.passes.begin())) &&
               trimDraw(plan_.passes.back());
    if (!isDrawn_)
        return;
    plan_.passes.back().buffers.push_back({unused, Access::Storage});
    plan_.passes.back().buffers.push_back({buffer_, Access::Storage});
    markChanged(plan_.passes.back());
    if (selector.stage == Stage::Pixel)
        attachInvocationTarget();
}

void TracedDraw::disableCulling(LoadedPass& pass) const {
    auto drawables = std::make_shared<std::vector<Drawable>>(*pass.drawables);
    Drawable& own = (*drawables)[choice_.drawable];
    own.margin.reset();
    own.tessellationRange.reset();
    own.clusters = {};
    pass.drawables = std::move(drawables);
}

void TracedDraw::addInvocationTarget(const LoadedPass& pass) {
    std::vector<ImageDesc>& images = rehearsal_.scene().resources.images;
    const ImageDesc like = images[pass.colors.empty() ? pass.depth.value_or(Attachment{}).image
                                                      : pass.colors[0].image];
    ImageDesc target{.name = "invocations",
                     .image = {.format = Format::R32Uint,
                               .width = like.image.width,
                               .height = like.image.height,
                               .layers = like.image.layers},
                     .role = ImageRole::Target,
                     .scale = like.scale};
    if (like.samples > 1) {
        images.push_back(target);
        target.name = "multisampled invocations";
        target.samples = like.samples;
        target.resolveTo = static_cast<ImageId>(images.size() - 1);
    }
    invocationTarget_ = static_cast<ImageId>(images.size());
    images.push_back(std::move(target));

    PipelineDesc& pipeline = rehearsal_.ownPipeline(drawable_.setup);
    pipeline.colorFormats.resize(std::min<size_t>(pipeline.colorFormats.size(), 1));
    pipeline.blend.targets.fill({});
    pipeline.blend.targets[0].writeMask = pipeline.colorFormats.empty() ? 0xF : 0;
    pipeline.colorFormats.emplace_back(Format::R32Uint, false);
}

/// Makes the chosen draw the last of the plan.
bool TracedDraw::truncatePlan(uint32_t passIndex) {
    // The faces of a cube, and the lights' shadow passes, share their setups and not their results.
    const std::vector<LoadedPass>& passes = rehearsal_.scene().passes;
    std::erase_if(plan_.passes, [&](const PassPlan& pass) {
        const auto& drawables = passes[pass.loadedPass].drawables;
        return pass.loadedPass > passIndex ||
               (pass.loadedPass < passIndex && drawables &&
                std::ranges::count(*drawables, drawable_.setup, &Drawable::setup) > 0);
    });
    if (plan_.passes.empty() || plan_.passes.back().loadedPass != passIndex)
        return false;
    PassPlan& pass = plan_.passes.back();
    splitRanges(pass);
    const auto chosen = std::ranges::find_if(pass.draws, [&](const Draw& draw) {
        return draw.drawable == choice_.drawable &&
               (!choice_.range || choice_.range->first == plan_.ranges[draw.firstRange].first);
    });
    if (chosen == pass.draws.end())
        return false;
    pass.draws.erase(chosen + 1, pass.draws.end());
    pass.draws.back().setup = recordingSetup_;
    return true;
}

/// A traced shader is slow, so as little is drawn as leaves the chosen invocation as it is.
bool TracedDraw::trimDraw(PassPlan& pass) {
    const uint32_t x = selector_.id[0];
    const uint32_t y = selector_.id[1];
    const PipelineDesc& pipeline = pipelineOf(base_, drawable_);
    if (selector_.stage == Stage::Compute) {
        const std::array<uint32_t, 3>& perGroup = pipeline.program->stages[0].threads;
        for (size_t axis = 0; axis < perGroup.size(); ++axis)
            pass.groups[axis] = static_cast<uint32_t>(std::min<uint64_t>(
                pass.groups[axis], uint64_t{selector_.id[axis]} / perGroup[axis] + 1));
        return true;
    }
    const bool isPixel = selector_.stage == Stage::Pixel;
    if (!scissorTo(pass, isPixel ? x : pass.viewport.x, isPixel ? y : pass.viewport.y))
        return false;
    Range& range = plan_.ranges[pass.draws.back().firstRange];
    const uint32_t stride = primitiveStride(pipeline);
    firstPrimitive_ = (range.first - drawable_.range.first) / stride;
    // What other invocations store may be what this one reads.
    if (base_.passes[choice_.pass].stores())
        return true;
    if (!isPixel)
        pass.draws.erase(pass.draws.begin(), pass.draws.end() - 1);
    for (Draw& draw : pass.draws)
        draw.scissored = true;
    if (isPixel || selector_.stage == Stage::Vertex)
        return true;
    const size_t vertices = verticesOfPrimitive(base_, drawable_, x, true).size();
    if (vertices == stride) {
        firstPrimitive_ = readsPrimitiveId(*pipeline.program) ? 0 : x;
        range = {range.first + firstPrimitive_ * stride, (x - firstPrimitive_ + 1) * stride};
    }
    return vertices > 0;
}

/// The traced pipeline has other attachments than the rest, so each run of its draws is a pass.
void TracedDraw::attachInvocationTarget() {
    PassPlan rest = std::move(plan_.passes.back());
    plan_.passes.pop_back();
    const std::vector<Draw> draws = std::exchange(rest.draws, {});
    for (Attachment& color : rest.colors)
        color.resolves = false;
    if (rest.depth)
        rest.depth->resolves = false;
    plan_.passes.push_back(rest);
    rest.signature = 0;
    for (Attachment& color : rest.colors)
        color.clear.reset();
    if (rest.depth)
        rest.depth->clear.reset();

    PassPlan traced = rest;
    traced.colors.resize(std::min<size_t>(traced.colors.size(), 1));
    traced.colors.push_back({invocationTarget_, std::nullopt, false});
    traced.images.push_back({invocationTarget_, Access::ColorTarget});
    if (const auto resolved = rehearsal_.scene().resources.images[invocationTarget_].resolveTo)
        traced.images.push_back({*resolved, Access::ColorTarget});
    bool inTraced = false;
    for (const Draw& draw : draws) {
        const bool isTraced = draw.setup == drawable_.setup || draw.setup == recordingSetup_;
        if (std::exchange(inTraced, isTraced) != isTraced)
            plan_.passes.push_back(isTraced ? traced : rest);
        plan_.passes.back().draws.push_back(draw);
    }
    plan_.passes.back().colors.back() = {invocationTarget_, Vec4(0)};
}

TraceReader TracedDraw::run(const std::vector<uint32_t>& prefix, Detail detail) {
    TraceHeader header{.stepCapacity = detail == Detail::Steps ? TraceHeader::stepWords : 0};
    header.last.fill(UINT32_MAX);
    std::ranges::copy(prefix, header.first.begin());
    std::ranges::copy(prefix, header.last.begin());
    rehearsal_.setHeader(buffer_, header);
    rehearsal_.run(plan_);
    words_ = rehearsal_.readWords(buffer_);
    return {*layout_, words_};
}

uint32_t TracedDraw::lastWriter() {
    const Image image = rehearsal_.readImage(invocationTarget_, plan_.passes.back().firstLayer);
    uint32_t number = 0;
    std::memcpy(&number,
                image.data.data() +
                    (size_t{selector_.id[1]} * image.width + selector_.id[0]) * sizeof number,
                sizeof number);
    return number;
}

} // namespace fxlab
