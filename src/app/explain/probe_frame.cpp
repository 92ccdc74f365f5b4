#include "app/explain/probe_frame.hpp"

#include <algorithm>
#include <utility>

namespace fxlab {
namespace {

void turnWritesOff(PipelineDesc& pipeline) {
    for (TargetBlend& target : pipeline.blend.targets)
        target = {.writeMask = 0};
    pipeline.depth.write = false;
    pipeline.stencil.writeMask = 0;
}

/// The records of one run. Each stage has a buffer of its own, since nothing orders the writes of
/// two stages within a pass.
class RecordBuffers {
public:
    RecordBuffers(std::span<const Probe> probes, Resources& resources)
        : first_(static_cast<BufferId>(resources.buffers.size())), slices_(probes.size()) {
        constexpr size_t alignment = Binding::offsetAlignment;
        for (size_t stage = 0; stage < graphicsStages; ++stage) {
            std::vector<std::byte> bytes(alignment); // For setups that will not run.
            for (size_t i = 0; i < probes.size(); ++i) {
                const auto space = probes[i].records.find(static_cast<Stage>(stage));
                if (space == probes[i].records.end())
                    continue;
                const auto& [header, recordBytes] = space->second;
                const Slice slice{bytes.size(),
                                  sizeof header + (size_t{header.capacity} + 1) * recordBytes};
                slices_[i][space->first] = slice;
                bytes.resize(slice.offset + (slice.size + alignment - 1) / alignment * alignment);
                std::memcpy(&bytes[slice.offset], &header, sizeof header);
            }
            const size_t size = bytes.size();
            resources.buffers.push_back({.name = fmt::format("probes {}", stage),
                                         .contents = Blob(std::move(bytes)),
                                         .size = size,
                                         .written = true,
                                         .keep = false,
                                         .unordered = true});
        }
    }

    /// The bindings of `original` that the program has, and the probe's records.
    DrawSetup setupFor(const Program& program, const DrawSetup& original,
                       std::optional<size_t> probe) const {
        DrawSetup setup = original;
        setup.bindings.clear();
        const auto keep = [&](uint32_t number) {
            setup.bindings.push_back(
                *std::find_if(original.bindings.begin(), original.bindings.end(),
                              [&](const Binding& one) { return one.binding == number; }));
        };
        for (const CompiledStage& stage : program.stages) {
            for (const Resource& resource : stage.resources) {
                if (resource.name == probeBufferName)
                    setup.bindings.push_back(
                        {.binding = resource.binding,
                         .kind = ResourceKind::StorageBuffer,
                         .buffer = bufferOf(stage.stage),
                         .offset =
                             probe ? static_cast<uint32_t>(slices_[*probe].at(stage.stage).offset)
                                   : 0});
                else
                    keep(resource.binding);
                if (resource.counterBinding)
                    keep(*resource.counterBinding);
            }
        }
        return setup;
    }

    void addUses(PassPlan& pass) const {
        for (BufferId stage = 0; stage < graphicsStages; ++stage)
            pass.buffers.push_back({first_ + stage, Access::Storage});
    }

    /// Once the frame has run.
    std::map<Stage, Blob> read(Renderer& renderer, size_t probe) {
        std::map<Stage, Blob> records;
        for (const auto& [stage, slice] : slices_[probe]) {
            Blob& whole = contents_[stage];
            if (whole.empty())
                whole = renderer.readBuffer(bufferOf(stage));
            records[stage] = whole.slice(slice.offset, slice.size);
        }
        return records;
    }

private:
    struct Slice {
        size_t offset = 0;
        size_t size = 0;
    };

    static constexpr BufferId graphicsStages = static_cast<BufferId>(Stage::Compute);

    BufferId bufferOf(Stage stage) const { return first_ + static_cast<BufferId>(stage); }

    BufferId first_;
    std::vector<std::map<Stage, Slice>> slices_;
    std::map<Stage, Blob> contents_;
};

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
    auto resources = std::make_shared<Resources>(*frame_.resources);
    RecordBuffers records(probes, *resources);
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
        const SetupId id = addSetup(
            probe.pipeline, records.setupFor(*probe.pipeline.program, setup(probe.place), i));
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
            records.addUses(pass);
        // A run with no probes is there to count every draw.
        if (pass.draws.size() > own.size() || probes.empty())
            pass.signature = 0;
    }

    Renderer& renderer = player_.renderer();
    renderer.prepare(resources, input().size);
    const std::vector<PassStats> stats = renderer.run(
        plan, {.timeout = player_.options.timeout, .countSamples = true, .rehearsal = true});
    results_.assign(probes.size(), {});
    for (size_t i = 0; i < probes.size(); ++i) {
        const Probe& probe = probes[i];
        results_[i].bytes = records.read(renderer, i);
        if (const uint64_t hash = probe.pipeline.hash(); !earlier_.contains(hash))
            earlier_[hash] = {probe.pipeline,
                              records.setupFor(*probe.pipeline.program, setup(probe.place), {})};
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
