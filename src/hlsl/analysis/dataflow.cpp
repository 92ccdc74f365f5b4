#include "hlsl/analysis/dataflow.hpp"

#include "hlsl/lower/stage.hpp"

#include <algorithm>
#include <bit>
#include <tuple>
#include <utility>

namespace fxlab::hlsl::dataflow {
namespace {

using ir::BuiltIn;
using ir::Id;
using ir::Op;

/// What lies at a byte of a constant buffer.
struct UniformAt {
    std::string name;
    uint32_t component = 0;
    uint32_t columns = 0;
    uint32_t element = 0;  ///< Of the outermost array.
    uint32_t elements = 0; ///< Likewise.
};

void locate(const std::vector<Variable>& variables, uint32_t offset, UniformAt& found) {
    const auto variable = std::ranges::find_if(variables, [&](const Variable& each) {
        return offset >= each.offset && offset - each.offset < each.size;
    });
    if (variable == variables.end())
        return;
    uint32_t within = offset - variable->offset;
    if (variable->stride != 0) {
        if (found.elements == 0) {
            found.element = within / variable->stride;
            found.elements = variable->elements;
        }
        within %= variable->stride;
    }
    found.name += (found.name.empty() ? "" : ".") + variable->name;
    if (!variable->members.empty())
        return locate(variable->members, within, found);
    found.component = within / 4;
    if (!variable->isMatrix)
        return;
    const uint32_t major = within / variable->matrixStride;
    const uint32_t minor = within % variable->matrixStride / 4;
    found.columns = variable->columns;
    found.component =
        variable->rowMajor ? major * found.columns + minor : minor * found.columns + major;
}

class GraphBuilder {
public:
    Graph graph;

    void add(const ir::Program& program) {
        program_ = &program;
        base_ = static_cast<uint32_t>(graph.values.size()) - 1;
        graph.values.resize(base_ + program.instructions.size());
        for (Id id = 1; id < program.instructions.size(); ++id)
            convert(id);
        joinMemory();
        previous_ = &program;
        previousOutputs_ = std::exchange(outputs_, {});
    }

private:
    uint32_t valueOf(Id id) const { return id == ir::none ? 0 : base_ + id; }

    void sink(Id id, Usage usage, uint32_t component = 0) {
        if (id != ir::none)
            graph.sinks.push_back({valueOf(id), usage, component});
    }

    uint32_t originCalled(const Origin& origin) {
        const auto [entry, added] = originIndex_.emplace(
            std::pair(origin.kind, origin.name), static_cast<uint32_t>(graph.origins.size()));
        if (added)
            graph.origins.push_back(origin);
        return entry->second;
    }

    uint32_t resourceOrigin(Id resource) {
        const ir::Program& program = *program_;
        const bool known = program[resource].op == Op::Resource;
        return originCalled(
            {Origin::Kind::Texture,
             known ? program.resources[program[resource].immediate].resource.name : ""});
    }

    /// The conditions of the branches that an instruction lies in.
    void sinkConditions(Id id, Usage usage) {
        const ir::Program& program = *program_;
        for (Id region = program[id].region; region != ir::none; region = program[region].region) {
            Id branch = region;
            while (
                program[region].op == Op::Else &&
                (program[branch].op != Op::If || program[branch].region != program[region].region))
                --branch;
            if (program[branch].op == Op::If)
                sink(program.operandsOf(branch)[0], usage);
        }
    }

    bool isInLoop(Id id) const {
        for (Id region = (*program_)[id].region; region != ir::none;
             region = (*program_)[region].region)
            if ((*program_)[region].op == Op::Loop)
                return true;
        return false;
    }

    void convert(Id id) {
        const ir::Instruction& instruction = (*program_)[id];
        const std::span<const Id> operands = program_->operandsOf(id);
        Value& value = graph.values[valueOf(id)];
        value.op = instruction.op;
        value.stage = program_->stage;
        switch (instruction.op) {
        case Op::Constant: value.constant = std::bit_cast<double>(instruction.immediate); return;
        case Op::Input:
        case Op::InputAtCentroid:
        case Op::InputAtSample:
        case Op::InputAtOffset: return convertInput(instruction, value);
        case Op::Load: return convertLoad(id, value);
        case Op::Sample:
        case Op::Gather:
        case Op::Fetch:
            value.op = Op::Sample;
            value.read = Component{resourceOrigin(operands[ir::Image])};
            value.coordinate = valueOf(operands[ir::Coordinate]);
            value.inLoop = isInLoop(id);
            sink(operands[ir::Reference], Usage::Condition);
            sink(operands[ir::Lod], Usage::Index);
            return;
        case Op::Output: return convertOutput(instruction, operands[1]);
        case Op::Store:
            sink(operands[1], Usage::Index);
            if ((*program_)[operands[0]].op == Op::Resource)
                sink(operands[2], Usage::Color);
            return stores_.push_back(id);
        case Op::ImageWrite: return convertWrite(operands);
        case Op::Discard:
            sink(operands[0], Usage::Discard);
            return sinkConditions(id, Usage::Discard);
        case Op::Emit: return sinkConditions(id, Usage::Emission);
        case Op::If: return sink(operands[0], Usage::Condition);
        case Op::Exit: return sink(operands[0], Usage::LoopBound);
        case Op::Select:
            value.op = Op::Phi;
            value.operands = {valueOf(operands[1]), valueOf(operands[2])};
            return sink(operands[0], Usage::Condition);
        case Op::LoopPhi: value.op = Op::Phi; break;
        case Op::Extract: value.constant = static_cast<double>(instruction.immediate); break;
        default: break;
        }
        for (const Id operand : operands)
            value.operands.push_back(valueOf(operand));
    }

    void convertInput(const ir::Instruction& instruction, Value& value) {
        const ir::Varying& input = program_->inputs[instruction.immediate / 4];
        const auto component = static_cast<uint32_t>(instruction.immediate % 4);
        const auto output = previous_ && input.builtIn == BuiltIn::None
                                ? findPassed(previous_->outputs, input.element)
                                : std::nullopt;
        value.op = output ? Op::Phi : Op::Input;
        if (output) {
            value.operands = previousOutputs_[*output * 4 + component];
            return;
        }
        const std::string name =
            input.builtIn == BuiltIn::None ? inputKey(input.element) : input.element.semantic;
        value.read = Component{originCalled({Origin::Kind::Input, name}), component};
    }

    void convertLoad(Id id, Value& value) {
        const ir::Program& program = *program_;
        const std::span<const Id> operands = program.operandsOf(id);
        const ir::Instruction& from = program[operands[0]];
        sink(operands[1], Usage::Index);
        if (from.op == Op::Resource) {
            value.read = Component{resourceOrigin(operands[0])};
            return;
        }
        const ir::Memory& memory = program.memories[from.immediate];
        if (memory.kind != ir::Memory::Kind::Constants) {
            value.op = Op::Phi;
            return loads_.push_back(id);
        }
        UniformAt at;
        locate(program.buffers[memory.buffer].variables,
               static_cast<uint32_t>(program[id].immediate * 4), at);
        value.read =
            Component{originCalled({Origin::Kind::Uniform, at.name, at.columns}), at.component};
        value.elements = operands[1] == ir::none ? at.element + 1 : std::max(at.elements, 1U);
    }

    void convertOutput(const ir::Instruction& instruction, Id written) {
        const ir::Varying& output = program_->outputs[instruction.immediate / 4];
        const auto component = static_cast<uint32_t>(instruction.immediate % 4);
        outputs_[instruction.immediate].push_back(valueOf(written));
        if (output.builtIn == BuiltIn::Position)
            sink(written, Usage::Position, component);
        else if (output.builtIn == BuiltIn::OuterFactor || output.builtIn == BuiltIn::InnerFactor)
            sink(written, Usage::TessFactor);
        else if (output.builtIn == BuiltIn::ClipDistance || output.builtIn == BuiltIn::CullDistance)
            sink(written, Usage::ClipDistance);
        else if (output.builtIn != BuiltIn::None)
            sink(written, Usage::Index);
        else if (program_->stage == Stage::Pixel)
            sink(written, component == 3 ? Usage::Alpha : Usage::Color, component);
    }

    void convertWrite(std::span<const Id> operands) {
        sink(operands[ir::Coordinate], Usage::Index);
        const Id texel = operands[ir::Texel];
        if ((*program_)[texel].op != Op::Vector)
            return sink(texel, Usage::Color);
        uint32_t component = 0;
        for (const Id channel : program_->operandsOf(texel)) {
            sink(channel, component == 3 ? Usage::Alpha : Usage::Color, component);
            ++component;
        }
    }

    /// Whether a load may see a store. A computed index is taken to step over whole vectors,
    /// upwards from the first element.
    bool maySee(Id load, Id store) const {
        const ir::Program& program = *program_;
        const auto covers = [&](Id access, Id other) {
            return program.operandsOf(access)[1] != ir::none &&
                   program[access].immediate <= program[other].immediate &&
                   program[access].immediate % 4 == program[other].immediate % 4;
        };
        return program.operandsOf(load)[0] == program.operandsOf(store)[0] &&
               (program[load].immediate == program[store].immediate || covers(load, store) ||
                covers(store, load));
    }

    /// Loads of the same place share the first one's edges.
    void joinMemory() {
        std::map<std::tuple<Id, uint64_t, bool>, Id> firstLoads;
        for (const Id load : std::exchange(loads_, {})) {
            const std::span<const Id> operands = program_->operandsOf(load);
            const auto [first, added] = firstLoads.emplace(
                std::tuple(operands[0], (*program_)[load].immediate, operands[1] == ir::none),
                load);
            std::vector<uint32_t>& sources = graph.values[valueOf(load)].operands;
            if (!added)
                sources = {valueOf(first->second)};
            for (size_t i = 0; added && i < stores_.size(); ++i)
                if (maySee(load, stores_[i]))
                    sources.push_back(valueOf(program_->operandsOf(stores_[i])[2]));
        }
        stores_.clear();
    }

    const ir::Program* program_ = nullptr;
    const ir::Program* previous_ = nullptr;
    uint32_t base_ = 0;
    std::map<std::pair<Origin::Kind, std::string>, uint32_t> originIndex_;
    /// The values written to each component of each output.
    std::map<uint64_t, std::vector<uint32_t>> outputs_;
    std::map<uint64_t, std::vector<uint32_t>> previousOutputs_;
    std::vector<Id> loads_;
    std::vector<Id> stores_;
};

void spreadOrigins(Graph& graph) {
    OriginSet position;
    for (size_t i = 0; i < std::min(graph.origins.size(), projectedBit); ++i)
        position[i] = graph.origins[i].name == "POSITION0";
    for (Value& value : graph.values)
        if (value.read && value.read->origin < projectedBit)
            value.origins.set(value.read->origin);
    for (bool changed = true; std::exchange(changed, false);) {
        for (Value& value : graph.values) {
            const OriginSet before = value.origins;
            for (const uint32_t operand : value.operands)
                value.origins |= graph.values[operand].origins;
            if (value.op == Op::Divide && graph.values[value.operands[1]].op != Op::Sqrt &&
                (graph.values[value.operands[1]].origins & position).any())
                value.origins.set(projectedBit);
            changed |= value.origins != before;
        }
    }
}

/// What an operand reaches through the value that uses it.
uint32_t reachOf(const Value& user, size_t operand) {
    constexpr uint32_t decisions =
        bitOf(Usage::Discard) | bitOf(Usage::LoopBound) | bitOf(Usage::Emission);
    switch (user.op) {
    case Op::Equal:
    case Op::NotEqual:
    case Op::Less:
    case Op::LessEqual: return (user.reaches & decisions) | bitOf(Usage::Condition);
    case Op::Sin:
    case Op::Cos: return user.reaches | bitOf(Usage::Angle);
    case Op::Exp2: return user.reaches | bitOf(Usage::Exponent);
    case Op::Pow: return user.reaches | (operand == 1 ? bitOf(Usage::Exponent) : 0);

    case Op::Divide: return user.reaches | (operand == 1 ? bitOf(Usage::Denominator) : 0);
    default: return user.reaches;
    }
}

void spreadReach(Graph& graph) {
    for (const Sink& sink : graph.sinks)
        graph.values[sink.value].reaches |= bitOf(sink.usage);
    bool changed = true;
    const auto reach = [&](uint32_t index, uint32_t bits) {
        uint32_t& reaches = graph.values[index].reaches;
        changed |= (bits & ~reaches) != 0;
        reaches |= bits;
    };
    while (std::exchange(changed, false)) {
        for (size_t index = graph.values.size(); index-- > 1;) {
            const Value& value = graph.values[index];
            if (value.reaches == 0)
                continue;
            for (size_t i = 0; i < value.operands.size(); ++i)
                reach(value.operands[i], reachOf(value, i));
            reach(value.coordinate, bitOf(Usage::Coordinate));
        }
    }
}

} // namespace

Graph graphOf(std::span<const ir::Program* const> programs) {
    GraphBuilder builder;
    for (const ir::Program* program : programs)
        builder.add(*program);
    spreadOrigins(builder.graph);
    spreadReach(builder.graph);
    return std::move(builder.graph);
}

} // namespace fxlab::hlsl::dataflow
