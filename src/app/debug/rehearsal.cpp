#include "app/debug/rehearsal.hpp"

#include "frame/plan/plan_frame.hpp"
#include "gpu/probe_support.hpp"
#include "shader/shader_loader.hpp"

#include <algorithm>
#include <chrono>
#include <cstring>

namespace fxlab {
namespace {

LoadedScene loadWithProbes(Player& player, const Rehearsal::ProbeChoice& choose) {
    return player.scene().reload([&](SetupId setup, ProgramRequest& request) {
        std::optional<DebugProbe> probe = choose(setup, request);
        if (!probe)
            return false;
        probe->primitiveIds = probeSupportOf(player.device()).geometryStage;
        probe->allHlsl = std::ranges::all_of(request.stages, [](const StageFile& file) {
            return languageOf(file.path) == Language::Hlsl;
        });
        request.link.probe = std::make_shared<const DebugProbe>(std::move(*probe));
        return true;
    });
}

} // namespace

Rehearsal::Rehearsal(Player& player, const FrameInput& input, const ProbeChoice& choose)
    : player_(player), input_(player.prepare(input).input),
      scene_(choose ? loadWithProbes(player, choose) : player.scene()) {
    if (scene_.resources.setups.size() < player.scene().resources.setups.size())
        failAsOutdated();
    input_.cullingThreads = 0;
    if (!player.watchesForNan || !probeSupportOf(player.device()).pixelStores)
        return;
    // The draws without a probe must be the player's own, or the device would compile them anew.
    Resources watched = *nanWatch_.emplace(scene_).resources();
    for (SetupId setup = 0; setup < watched.setups.size(); ++setup) {
        if (std::ranges::any_of(programOf(setup).stages, [](const CompiledStage& stage) {
                return stage.trace || stage.paintsWatch;
            }))
            watched.setups[setup] = scene_.resources.setups[setup];
    }
    scene_.resources = std::move(watched);
}

const Program& Rehearsal::programOf(SetupId setup) const {
    return *scene_.resources.pipelines[scene_.resources.setups[setup].pipeline].program;
}

PipelineDesc& Rehearsal::ownPipeline(SetupId setup) {
    std::vector<PipelineDesc>& pipelines = scene_.resources.pipelines;
    PipelineId& id = scene_.resources.setups[setup].pipeline;
    PipelineDesc copy = pipelines[id];
    id = static_cast<PipelineId>(pipelines.size());
    return pipelines.emplace_back(std::move(copy));
}

FramePlan Rehearsal::plan() const {
    FramePlan plan = planFrame(scene_, input_);
    if (nanWatch_)
        nanWatch_->adapt(plan);
    return plan;
}

BufferId Rehearsal::addTraceBuffer(SetupId setup, const TraceLayout& layout) {
    std::vector<BufferDesc>& buffers = scene_.resources.buffers;
    const auto id = static_cast<BufferId>(buffers.size());
    buffers.push_back({.name = fmt::format("trace {}", id), .written = true, .keep = false});
    // No key lies from the highest to the lowest, so nothing is recorded.
    setHeader(id, {.first = {UINT32_MAX}});
    for (Binding& binding : scene_.resources.setups[setup].bindings) {
        if (binding.binding == layout.binding)
            binding.buffer = id;
    }
    return id;
}

void Rehearsal::setHeader(BufferId buffer, const TraceHeader& header) {
    BufferDesc& desc = scene_.resources.buffers[buffer];
    desc.contents = Blob(std::vector{header});
    desc.size = header.first <= header.last ? header.bufferBytes() : sizeof header;
}

std::vector<PassStats> Rehearsal::run(const FramePlan& plan, bool countSamples) {
    player_.renderer().prepare(std::make_shared<const Resources>(scene_.resources), input_.size);
    return player_.renderer().run(
        plan,
        {.timeout = player_.options.timeout, .countSamples = countSamples, .rehearsal = true});
}

std::vector<uint32_t> Rehearsal::readWords(BufferId buffer) {
    const Blob bytes = player_.renderer().readBuffer(buffer);
    std::vector<uint32_t> words(bytes.size() / sizeof(uint32_t));
    std::memcpy(words.data(), bytes.data(), bytes.size());
    return words;
}

Image Rehearsal::readImage(ImageId image, uint32_t layer) {
    return player_.renderer().readImage(scene_.resources.images[image].resolveTo.value_or(image),
                                        layer);
}

void failAsOutdated() {
    fail({}, "the scene's files have changed since it was loaded; try again");
}

void markChanged(PassPlan& pass) {
    // Any number will do that no other run has.
    if (pass.signature != 0)
        pass.signature =
            static_cast<uint64_t>(std::chrono::steady_clock::now().time_since_epoch().count());
}

} // namespace fxlab
