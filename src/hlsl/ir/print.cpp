#include "hlsl/ir/print.hpp"

#include "base/text.hpp"

#include <bit>

namespace fxlab::hlsl::ir {
namespace {

std::string typeText(Scalar scalar, uint32_t width) {
    constexpr std::array names = {"bool", "int", "uint", "float", "double"};
    return names[static_cast<size_t>(scalar)] + (width > 1 ? std::to_string(width) : "");
}

std::string constantText(const Instruction& constant) {
    const auto number = std::bit_cast<double>(constant.immediate);
    switch (constant.type) {
    case Scalar::Bool: return number != 0 ? "true" : "false";
    case Scalar::Int: return fmt::format("{:.0f}", number);
    case Scalar::Uint: return fmt::format("{:.0f}u", number);
    case Scalar::Double: return fmt::format("{}L", number);
    case Scalar::Float: break;
    }
    const std::string text = fmt::format("{}", static_cast<float>(number));
    return text.find_first_of(".en") == std::string::npos ? text + ".0" : text;
}

std::string operandText(const Program& program, Id id) {
    const Instruction& instruction = program[id];
    switch (instruction.op) {
    case Op::Constant: return constantText(instruction);
    case Op::Resource: return "@" + program.resources[instruction.immediate].resource.name;
    case Op::Memory: return "@" + program.memories[instruction.immediate].name;
    case Op::Unset:
    case Op::Handle: return std::string(traitsOf(instruction.op).name);
    default: return fmt::format("%{}", id);
    }
}

std::string varyingName(const Varying& varying) {
    const SignatureElement& element = varying.element;
    if (varying.builtIn == BuiltIn::PointSize)
        return "PSIZE";
    const bool hidesIndex = varying.builtIn != BuiltIn::None && element.index == 0;
    return element.semantic + (hidesIndex ? "" : std::to_string(element.index));
}

/// The immediate, where it says more than the layout of the text does.
std::string immediateText(const Program& program, const Instruction& instruction) {
    const uint64_t number = instruction.immediate;
    if (kindOf(instruction.op) == OpKind::Input || instruction.op == Op::Output) {
        const auto& varyings = instruction.op == Op::Output ? program.outputs : program.inputs;
        return fmt::format("{}.{}", varyingName(varyings[number / 4]), "xyzw"[number % 4]);
    }
    constexpr std::array atomics = {"add", "and",  "or",   "xor",      "min",
                                    "max", "umin", "umax", "exchange", "compare_exchange"};
    switch (instruction.op) {
    case Op::Extract:
    case Op::Gather: return {"xyzw"[number % 4]};
    case Op::Load:
    case Op::Store: return fmt::format("word {}", number);
    case Op::Atomic: return atomics[number];
    case Op::If: return std::array{"", "[flatten]", "[branch]"}[number];
    case Op::Loop: return std::array{"", "[unroll]", "[loop]"}[number];
    case Op::Barrier:
        return std::array{"", "group", "device", "all"}[number & (GroupMemory | DeviceMemory)] +
               std::string((number & GroupSync) != 0 ? " sync" : "");
    default: return "";
    }
}

std::string declarations(const Program& program, const std::vector<bool>& live) {
    std::string text;
    const auto declare = [&](std::string_view direction, const Varying& varying) {
        const SignatureElement& element = varying.element;
        if (varying.builtIn == BuiltIn::None && !element.location)
            return;
        text += fmt::format("{} {} {}{}{}\n", direction,
                            typeText(element.scalar, element.components), varyingName(varying),
                            varying.vertices > 0 ? fmt::format("[{}]", varying.vertices) : "",
                            element.location ? fmt::format(" location {}", *element.location) : "");
    };
    for (const Varying& input : program.inputs)
        declare("in", input);
    for (const Varying& output : program.outputs)
        declare("out", output);
    for (Id id = 1; id < live.size(); ++id) {
        if (live[id] && program[id].op == Op::Resource) {
            const Resource& resource = program.resources[program[id].immediate].resource;
            text += fmt::format("{} @{}\n", resource.typeName, resource.name);
        } else if (live[id] && program[id].op == Op::Memory) {
            constexpr std::array kinds = {"cbuffer", "groupshared", "local", "table"};
            const Memory& memory = program.memories[program[id].immediate];
            text += fmt::format("{} @{}, {} words\n", kinds[static_cast<size_t>(memory.kind)],
                                memory.name, memory.words);
        }
    }
    return text;
}

} // namespace

std::string print(const Program& program, Id id) {
    constexpr std::array<const char*, ImageOperandCount> imageLabels = {
        "", "", "", "reference ", "texel ", "bias ", "lod ", "ddx ", "ddy ", "offset ", "sample "};
    const Instruction& instruction = program[id];
    const OpTraits traits = traitsOf(instruction.op);
    const std::span<const Id> operands = program.operandsOf(id);
    std::vector<std::string> parts;
    for (size_t i = 0; i < operands.size(); ++i) {
        const bool hasLabel = traits.kind == OpKind::Image && i < imageLabels.size();
        if (operands[i] != none)
            parts.push_back((hasLabel ? imageLabels[i] : "") + operandText(program, operands[i]));
    }
    if (std::string immediate = immediateText(program, instruction); !immediate.empty()) {
        const bool leads = traits.kind == OpKind::Input || instruction.op == Op::Output;
        parts.insert(leads ? parts.begin() : parts.end(), std::move(immediate));
    }
    std::string text;
    if (!traits.has(OpTraits::NoResult)) {
        text = fmt::format("%{} = {}{} ", id, instruction.precise ? "precise " : "",
                           typeText(instruction.type, instruction.width));
    }
    return fmt::format("{}{}{}{}", text, traits.name, parts.empty() ? "" : " ", join(parts, ", "));
}

std::string print(const Program& program, const std::vector<bool>& live) {
    std::string text = declarations(program, live) + "\n";
    Location last;
    size_t depth = 0;
    for (const Id id : schedule(program, live)) {
        const Op op = program[id].op;
        const bool closes = op == Op::Else || op == Op::EndIf || op == Op::EndLoop;
        depth -= closes;
        const std::string line = std::string(4 * depth, ' ') + print(program, id);
        depth += op == Op::If || op == Op::Else || op == Op::Loop;
        const Location location = program.positionOf(id);
        if (closes || !location.source ||
            (location.source == last.source && location.line == last.line)) {
            text += line + "\n";
            continue;
        }
        text += fmt::format("{:<59} ; {}:{}\n", line, location.source->name, location.line);
        last = location;
    }
    return text;
}

} // namespace fxlab::hlsl::ir
