#include "hlsl/debug/instrument.hpp"
#include "hlsl/debug/trace_layout.hpp"
#include "hlsl/ir/corners.hpp"
#include "hlsl/ir/flatten.hpp"
#include "hlsl/ir/patch_id.hpp"
#include "hlsl/ir/print.hpp"
#include "hlsl/ir/validate.hpp"
#include "hlsl/lower/semantics.hpp"
#include "hlsl/lower/stage.hpp"
#include "hlsl/spirv/writer.hpp"

#include <algorithm>

/// Joins lowered stages: leaves out what nothing reads, and numbers what remains.
namespace fxlab::hlsl {
namespace {

using ir::BuiltIn;
using ir::Id;
using ir::Op;
using ir::Varying;

constexpr uint32_t maxLocations = 32;

void requireOrder(std::span<const StageSource> stages) {
    for (size_t i = 1; i < stages.size(); ++i) {
        const EntryPoint& entry = stages[i].entry;
        const Stage before = stages[i - 1].entry.stage;
        const bool follows = entry.stage > before && entry.stage != Stage::Compute &&
                             (before == Stage::Hull) == (entry.stage == Stage::Domain);
        if (!follows) {
            fail(functionOf(*stages[i].module, entry).at, "a {} shader cannot follow a {} shader",
                 stageName(entry.stage), stageName(before));
        }
    }
}

/// For each input, a bit for each component that the program reads.
std::vector<uint8_t> componentsRead(const ir::Program& program, const std::vector<bool>& live) {
    std::vector<uint8_t> read(program.inputs.size());
    for (Id id = 1; id < live.size(); ++id) {
        const ir::Instruction& instruction = program[id];
        if (live[id] && ir::kindOf(instruction.op) == ir::OpKind::Input)
            read[instruction.immediate / 4] |= static_cast<uint8_t>(1 << instruction.immediate % 4);
    }
    return read;
}

void place(SignatureElement& element, uint32_t& next) {
    if (next == maxLocations)
        fail(element.declaredAt, "at most {} vectors can pass between two stages", maxLocations);
    element.location = next++;
}

void connect(ir::Program& producer, ir::Program& consumer, const std::vector<uint8_t>& read) {
    uint32_t next = 0;
    for (Varying& output : producer.outputs) {
        if (output.builtIn != BuiltIn::None)
            continue;
        const auto input = findPassed(consumer.inputs, output.element);
        output.wanted = input ? read[*input] : 0;
        if (input && output.wanted != 0) {
            place(output.element, next);
            consumer.inputs[*input].element.location = output.element.location;
        }
    }
}

void finishOutputs(ir::Program& last, const LinkOptions& options) {
    uint32_t next = 0;
    for (Varying& output : last.outputs) {
        if (output.builtIn != BuiltIn::None)
            continue;
        const auto isSame = [&](const Varying& other) {
            return other.builtIn != BuiltIn::None &&
                   other.element.semantic == output.element.semantic;
        };
        if (last.stage != Stage::Pixel && !options.complete &&
            std::ranges::none_of(last.outputs, isSame))
            place(output.element, next);
        if (!output.element.location)
            output.wanted = 0;
    }
}

void finishInputs(ir::Program& first, const std::vector<uint8_t>& read,
                  const LinkOptions& options) {
    uint32_t next = 0;
    for (size_t i = 0; i < first.inputs.size(); ++i) {
        SignatureElement& element = first.inputs[i].element;
        if (first.inputs[i].builtIn != BuiltIn::None)
            continue;
        place(element, next);
        if (read[i] == 0 && first.stage == Stage::Vertex && options.complete)
            element.location.reset();
    }
}

std::vector<SignatureElement> located(std::vector<SignatureElement> declared,
                                      std::span<const Varying> varyings) {
    for (SignatureElement& element : declared) {
        if (const auto index = findPassed(varyings, element))
            element.location = varyings[*index].element.location;
    }
    return declared;
}

void markUnused(std::vector<Variable>& variables) {
    for (Variable& variable : variables) {
        variable.used = false;
        markUnused(variable.members);
    }
}

/// Also marks the variables that are used, the buffers that need a counter, and the textures that
/// are compared.
Uniforms::Usage findUsage(ir::Program& program, const std::vector<bool>& live) {
    Uniforms::Usage usage{program.stage, std::vector<bool>(program.buffers.size()),
                          std::vector<bool>(program.resources.size())};
    for (ConstantBuffer& buffer : program.buffers)
        markUnused(buffer.variables);
    for (Id id = 1; id < live.size(); ++id) {
        if (!live[id])
            continue;
        const ir::Instruction& instruction = program[id];
        if (instruction.op == Op::Resource)
            usage.resources[instruction.immediate] = true;
        if ((instruction.op == Op::Sample || instruction.op == Op::Gather) &&
            program.operandsOf(id)[ir::Reference] != ir::none)
            program.resources[program[program.operandsOf(id)[ir::Image]].immediate]
                .resource.comparison = true;
        if (instruction.op != Op::Load && instruction.op != Op::Count)
            continue;
        const ir::Instruction& source = program[program.operandsOf(id)[0]];
        if (instruction.op == Op::Count) {
            program.resources[source.immediate].resource.counterBinding = 0;
        } else if (source.op == Op::Memory &&
                   program.memories[source.immediate].kind == ir::Memory::Kind::Constants) {
            const uint32_t buffer = program.memories[source.immediate].buffer;
            usage.buffers[buffer] = true;
            markUsed(program.buffers[buffer].variables,
                     static_cast<uint32_t>(instruction.immediate * 4));
        }
    }
    for (const Varying& output : program.outputs) {
        if (output.element.semantic == "SV_TARGET")
            usage.firstUnorderedSlot = std::max(usage.firstUnorderedSlot, output.element.index + 1);
    }
    return usage;
}

/// Some domain shaders take their points row by row, and others round the edge. The second kind
/// gets them so, and mirrored if its triangles turn the other way, so that the quad faces front.
QuadOrder quadOrderFor(const ir::Program& hull, const ir::Program& domain) {
    constexpr QuadOrder byRows = {0, 1, 2, 3};
    QuadOrder order = ir::findCorners(domain).value_or(byRows);
    if (order[0] + order[3] == 3) // The first and last are opposite.
        return byRows;
    for (uint8_t& corner : order)
        corner = hull.modes.clockwise || corner % 3 == 0 ? corner : 3 - corner;
    return order;
}

CompiledStage finish(LoweredStage& stage, const std::vector<bool>& live, const LinkOptions& options,
                     uint32_t& nextBinding) {
    ir::Program& program = stage.program;
    const Uniforms::Usage usage = findUsage(program, live);
    stage.uniforms.assignSlots(
        usage, program.buffers,
        std::span(program.resources).first(stage.uniforms.resources().size()));
    CompiledStage result{.stage = program.stage,
                         .entry = std::string(stage.function->name),
                         .location = stage.function->at,
                         .inputs = located(std::move(stage.inputs), program.inputs),
                         .outputs = located(std::move(stage.outputs), program.outputs),
                         .inputControlPoints =
                             program.stage == Stage::Hull ? program.modes.inputVertices : 0,
                         .inputPrimitive = program.modes.input,
                         .threads = program.modes.threads};
    for (size_t i = 0; i < program.buffers.size(); ++i) {
        if (usage.buffers[i]) {
            program.buffers[i].binding = nextBinding++;
            result.constantBuffers.push_back(program.buffers[i]);
        }
    }
    for (size_t i = 0; i < program.resources.size(); ++i) {
        Resource& resource = program.resources[i].resource;
        if (usage.resources[i]) {
            resource.binding = nextBinding++;
            if (resource.counterBinding)
                resource.counterBinding = nextBinding++;
            result.resources.push_back(resource);
        }
    }
    if (stage.trace)
        stage.trace->binding = program.resources.back().resource.binding;
    result.trace = stage.trace;
    result.prints = program.prints;
    result.reachesWatch = stage.reachesWatch;
    result.paintsWatch = stage.paintsWatch;
    result.discards = std::ranges::any_of(program.instructions,
                                          [](const auto& each) { return each.op == Op::Discard; });
    if (options.validateIr)
        ir::validate(program, live);
    result.spirv = spirv::write(program, live, options.sourceLines);
    return result;
}

void warnOfDerivatives(const ir::Program& program, const std::vector<bool>& live, LoadLog& log) {
    for (const Id id : ir::findUndefinedDerivatives(program, live)) {
        log.warn(program.positionOf(id),
                 "this needs derivatives, but neighbouring pixels may have left this loop or "
                 "skipped this branch, so on a GPU it is undefined; {}",
                 program[id].op == Op::Sample ? "use SampleLevel or SampleGrad"
                                              : "compute it beforehand");
    }
}

std::unique_ptr<LoweringObserver> observerFor(const DebugProbe* probe, const Module& module) {
    if (!probe)
        return nullptr;
    return probe->kind == DebugProbe::Kind::Paint ? makePainter(*probe, module)
                                                  : makeRecorder(*probe, module);
}

/// Stages whose varyings have their locations, and the instructions of each that matter.
struct LinkedStages {
    std::vector<LoweredStage> lowered;
    std::vector<std::vector<bool>> live;
};

LinkedStages link(std::span<const StageSource> stages, const LinkOptions& options, LoadLog& log) {
    requireOrder(stages);
    const size_t count = stages.size();
    std::vector<LoweredStage> lowered;
    for (size_t i = 0; i < count; ++i) {
        const Stage stage = stages[i].entry.stage;
        const bool isLast = i + 1 == count || stages[i + 1].entry.stage == Stage::Pixel;
        const bool feedsRasterizer = isLast && stage != Stage::Hull && stage < Stage::Pixel;
        const auto observer = observerFor(options.probe.get(), *stages[i].module);
        lowered.push_back(lowerStage(
            stages[i],
            {options, i > 0 ? &lowered.back() : nullptr, feedsRasterizer, observer.get()}, log));
        if (i > 0 && lowered[i - 1].program.stage == Stage::Domain)
            ir::passPatchId(lowered[i - 1].program, lowered[i].program);
    }

    // From the last stage back, since what one stage does not read may free the one before.
    std::vector<std::vector<bool>> live(count);
    for (size_t i = count; i-- > 0;) {
        ir::Program& program = lowered[i].program;
        if (i + 1 == count)
            finishOutputs(program, options);
        live[i] = ir::findLive(program);
        ir::flattenBranches(program, live[i]);
        warnOfDerivatives(program, live[i], log);
        if (i > 0)
            connect(lowered[i - 1].program, program, componentsRead(program, live[i]));
        else
            finishInputs(program, componentsRead(program, live[i]), options);
    }
    return {std::move(lowered), std::move(live)};
}

} // namespace

std::vector<CompiledStage> compile(std::span<const StageSource> stages, const LinkOptions& options,
                                   LoadLog& log) {
    auto [lowered, live] = link(stages, options, log);
    std::vector<CompiledStage> compiled;
    uint32_t nextBinding = options.firstBinding;
    for (size_t i = 0; i < stages.size(); ++i) {
        compiled.push_back(finish(lowered[i], live[i], options, nextBinding));
        if (i > 0 && compiled[i].stage == Stage::Domain)
            compiled[i].quadOrder = quadOrderFor(lowered[i - 1].program, lowered[i].program);
    }
    return compiled;
}

std::string printIr(std::span<const StageSource> stages, const LinkOptions& options, LoadLog& log) {
    const auto [lowered, live] = link(stages, options, log);
    std::string text;
    for (size_t i = 0; i < stages.size(); ++i) {
        text += fmt::format("{}; {}\n{}", i > 0 ? "\n" : "", lowered[i].title(),
                            ir::print(lowered[i].program, live[i]));
    }
    return text;
}

} // namespace fxlab::hlsl
