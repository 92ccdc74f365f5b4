#include "app/explain/probe_frame.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace fxlab {
namespace {

void turnWritesOff(PipelineDesc& pipeline) {
    for (TargetBlend& target : pipeline.blend.targets)
        target = {.writeMask = 0};
    pipeline.depth.write = false;
    pipeline.stencil.writeMask = 0;
}

/// The bindings of `original` that the program has, and the buffer for the resources it has
/// besides.
DrawSetup setupFor(const Program& program, const DrawSetup& original, BufferRange records) {
    DrawSetup setup = original;
    setup.bindings.clear();
    const auto bind = [&](uint32_t number) {
        const auto own = std::find_if(original.bindings.begin(), original.bindings.end(),
                                      [&](const Binding& one) { return one.binding == number; });
        setup.bindings.push_back(*own);
    };
    for (const CompiledStage& stage : program.stages) {
        for (const Resource& resource : stage.resources) {
            if (resource.name == probeBufferName)
                setup.bindings.push_back({.binding = resource.binding,
                                          .kind = ResourceKind::StorageBuffer,
                                          .buffer = records.buffer,
                                          .offset = static_cast<uint32_t>(records.offset)});
            else
                bind(resource.binding);
            if (resource.counterBinding)
                bind(*resource.counterBinding);
        }
    }
    return setup;
}

/// Where each probe's header is, and then the size of them all. The first bytes are spare.
std::vector<uint32_t> layOutRecords(std::span<const Probe> probes) {
    constexpr uint32_t alignment = Binding::offsetAlignment;
    std::vector<uint32_t> offsets = {alignment};
    for (const Probe& probe : probes) {
        const auto bytes = static_cast<uint32_t>(
            probe.recordBytes > 0 ? sizeof(ProbeHeader) + probe.recordBytes : 0);
        offsets.push_back(offsets.back() + (bytes + alignment - 1) / alignment * alignment);
    }
    return offsets;
}

BufferDesc recordBuffer(std::span<const Probe> probes, std::span<const uint32_t> offsets) {
    std::vector<std::byte> bytes(offsets.back());
    for (size_t i = 0; i < probes.size(); ++i)
        if (probes[i].recordBytes > 0)
            std::memcpy(&bytes[offsets[i]], &probes[i].header, sizeof(ProbeHeader));
    return {.name = "probes",
            .contents = Blob(std::move(bytes)),
            .size = offsets.back(),
            .written = true,
            .keep = false};
}

Draw drawOf(const Probe& probe, SetupId setup, FramePlan& plan) {
    Draw draw = plan.passes[probe.place.pass].draws[probe.place.draw];
    draw.setup = setup;
    draw.firstOffset = probe.firstOffset.value_or(draw.firstOffset);
    draw.instances = probe.instances.value_or(draw.instances);
    draw.scissored = probe.scissored;
    if (probe.range) {
        draw.firstRange = static_cast<uint32_t>(plan.ranges.size());
        draw.rangeCount = 1;
        plan.ranges.push_back(*probe.range);
    }
    return draw;
}

} // namespace

PipelineDesc withoutTests(PipelineDesc pipeline) {
    pipeline.depth.test = false;
    pipeline.stencil = {};
    return pipeline;
}

ProbeFrame::ProbeFrame(Player& player, FrameInput input)
    : player_(player), support_(probeSupportOf(player.device())) {
    input.culling = false;
    frame_ = player.prepare(input);
    for (PassPlan& pass : frame_.plan.passes)
        pass.scissor = {pass.viewport.x, pass.viewport.y, 1, 1};
}

const LoadedPass& ProbeFrame::pass(DrawPlace place) const {
    return loaded().passes[frame_.plan.passes[place.pass].loadedPass];
}

const Drawable& ProbeFrame::drawable(DrawPlace place) const {
    return (*pass(place).drawables)[draw(place).drawable];
}

const DrawSetup& ProbeFrame::setup(DrawPlace place) const {
    return loaded().resources.setups[draw(place).setup];
}

const PipelineDesc& ProbeFrame::pipeline(DrawPlace place) const {
    return loaded().resources.pipelines[setup(place).pipeline];
}

std::span<const Range> ProbeFrame::ranges(DrawPlace place) const {
    return std::span(frame_.plan.ranges).subspan(draw(place).firstRange, draw(place).rangeCount);
}

PipelineDesc ProbeFrame::variant(DrawPlace place, const std::string& name,
                                 const std::function<Program(const Program&)>& change) {
    PipelineDesc changed = pipeline(place);
    std::shared_ptr<const Program>& program = programs_[{changed.program.get(), name}];
    if (!program)
        program = std::make_shared<const Program>(change(*changed.program));
    changed.program = program;
    return changed;
}

PipelineDesc ProbeFrame::withoutPixelShader(DrawPlace place) {
    PipelineDesc changed = variant(place, "no pixel shader", withoutPixelStage);
    changed.blend = {};
    return changed;
}

size_t ProbeFrame::add(Probe probe) {
    turnWritesOff(probe.pipeline);
    probes_.push_back(std::move(probe));
    return probes_.size() - 1;
}

void ProbeFrame::run() {
    const std::vector<Probe> probes = std::exchange(probes_, {});
    const std::vector<uint32_t> offsets = layOutRecords(probes);
    auto resources = std::make_shared<Resources>(*frame_.resources);
    const auto buffer = static_cast<BufferId>(resources->buffers.size());
    resources->buffers.push_back(recordBuffer(probes, offsets));
    std::map<uint64_t, PipelineId> pipelineOfHash;
    const auto addSetup = [&](const PipelineDesc& desc, DrawSetup setup) {
        const auto [entry, added] = pipelineOfHash.emplace(
            desc.hash(), static_cast<PipelineId>(resources->pipelines.size()));
        if (added)
            resources->pipelines.push_back(desc);
        setup.pipeline = entry->second;
        resources->setups.push_back(std::move(setup));
        return static_cast<SetupId>(resources->setups.size() - 1);
    };
    for (const auto& [hash, one] : earlier_)
        addSetup(one.first, one.second);

    FramePlan plan = frame_.plan;
    std::map<std::pair<uint32_t, uint32_t>, std::vector<std::pair<size_t, Draw>>> probesAt;
    for (size_t i = 0; i < probes.size(); ++i) {
        const Probe& probe = probes[i];
        const SetupId id =
            addSetup(probe.pipeline,
                     setupFor(*probe.pipeline.program, setup(probe.place), {buffer, offsets[i]}));
        probesAt[{probe.place.pass, probe.place.draw}].emplace_back(i, drawOf(probe, id, plan));
    }
    // For each draw that will run, the probe that it is, if it is one.
    std::vector<std::vector<std::optional<size_t>>> probeOfDraw(plan.passes.size());
    for (uint32_t p = 0; p < plan.passes.size(); ++p) {
        PassPlan& pass = plan.passes[p];
        const std::vector<Draw> own = std::exchange(pass.draws, {});
        for (uint32_t d = 0; d < own.size(); ++d) {
            for (const auto& [index, draw] : probesAt[{p, d}]) {
                pass.draws.push_back(draw);
                probeOfDraw[p].emplace_back(index);
            }
            pass.draws.push_back(own[d]);
            probeOfDraw[p].emplace_back();
        }
        if (pass.draws.size() > own.size())
            pass.buffers.push_back({buffer, Access::Storage});
        // A run with no probes is there to count every draw.
        if (pass.draws.size() > own.size() || probes.empty())
            pass.signature = 0;
    }

    Renderer& renderer = player_.renderer();
    renderer.prepare(resources, input().size);
    const std::vector<PassStats> stats = renderer.run(
        plan, {.timeout = player_.options.timeout, .countSamples = true, .rehearsal = true});
    records_ = offsets.back() > offsets.front() ? renderer.readBuffer(buffer) : Blob();
    results_.assign(probes.size(), {});
    for (size_t i = 0; i < probes.size(); ++i) {
        const Probe& probe = probes[i];
        if (probe.recordBytes > 0)
            results_[i].bytes = records_.bytes().subspan(offsets[i], offsets[i + 1] - offsets[i]);
        if (const uint64_t hash = probe.pipeline.hash(); !earlier_.contains(hash))
            earlier_[hash] = {probe.pipeline,
                              setupFor(*probe.pipeline.program, setup(probe.place), {buffer, 0})};
    }
    samplesOfDraw_.assign(plan.passes.size(), {});
    for (size_t p = 0; p < plan.passes.size(); ++p) {
        for (size_t d = 0; d < probeOfDraw[p].size(); ++d) {
            const uint64_t samples = d < stats[p].samples.size() ? stats[p].samples[d] : 0;
            if (const std::optional<size_t> probe = probeOfDraw[p][d])
                results_[*probe].samples = samples;
            else
                samplesOfDraw_[p].push_back(samples);
        }
    }
}

} // namespace fxlab
