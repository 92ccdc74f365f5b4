#include "hlsl/ir/builder.hpp"

#include "hlsl/ir/fold.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace fxlab::hlsl::ir {
namespace {

/// Up to this many constants are cheaper to choose among than to look up.
constexpr size_t smallTable = 4;

bool isFloating(Scalar type) {
    return type == Scalar::Float || type == Scalar::Double;
}

size_t hashOf(const Instruction& instruction, std::span<const Id> operands) {
    constexpr uint64_t multiplier = 0x9E3779B97F4A7C15;
    uint64_t hash = static_cast<uint64_t>(instruction.op) << 8 | static_cast<int>(instruction.type);
    const auto mix = [&](uint64_t value) {
        hash = (hash ^ value ^ value >> 32) * multiplier;
        hash ^= hash >> 32;
    };
    mix(instruction.immediate);
    for (const Id operand : operands)
        mix(operand);
    return hash;
}

} // namespace

std::optional<double> Builder::numberOf(Id id) const {
    if (id == none || opOf(id) != Op::Constant)
        return {};
    return std::bit_cast<double>(program_[id].immediate);
}

Id Builder::constant(Scalar type, double value) {
    if (type == Scalar::Float)
        value = convertNumber(value, type, type);
    return global(Op::Constant, std::bit_cast<uint64_t>(value), type);
}

Id Builder::global(Op op, uint64_t index, Scalar type) {
    const Id region = std::exchange(region_, none);
    const Id id = pure({.op = op, .type = type, .immediate = index}, {});
    region_ = region;
    return id;
}

Id Builder::addMemory(Memory memory) {
    program_.memories.push_back(std::move(memory));
    return global(Op::Memory, program_.memories.size() - 1);
}

Id Builder::apply(Op op, Id a, Id b, Id c) {
    const Scalar operandType = typeOf(a);
    const OpTraits traits = traitsOf(op);
    const Scalar type = traits.has(OpTraits::Predicate) ? Scalar::Bool : operandType;
    const auto x = numberOf(a);
    const auto y = b == none ? 0 : numberOf(b);
    if (x && y && c == none) {
        if (const auto result = fold(op, operandType, std::array{*x, *y}))
            return constant(type, *result);
    }
    if (traits.has(OpTraits::Commutative) && (x || (!y && a > b)))
        std::swap(a, b);
    if (const Id simpler = simplify(op, a, b))
        return simpler;
    const std::array operands = {a, b, c};
    return pure({op, type}, std::span(operands).first(c != none ? 3 : b != none ? 2 : 1));
}

Id Builder::simplify(Op op, Id a, Id b) {
    // `x * 0` is not 0 for an infinite x, and `x + 0` is not x for -0.
    if (strict_ && isFloating(typeOf(a)) && isNumber(b, 0))
        return none;
    const bool isBool = typeOf(a) == Scalar::Bool;
    switch (op) {
    case Op::Add:
    case Op::Subtract:
    case Op::Xor:
    case Op::ShiftLeft:
    case Op::ShiftRight: return isNumber(b, 0) ? a : none;
    case Op::Multiply: return isNumber(b, 1) ? a : isNumber(b, 0) ? b : none;
    case Op::Divide: return isNumber(b, 1) ? a : none;
    case Op::And: return isNumber(b, 0) ? b : a == b || (isBool && isNumber(b, 1)) ? a : none;
    case Op::Or: return isNumber(b, 0) || a == b ? a : isBool && isNumber(b, 1) ? b : none;
    case Op::Not:
    case Op::Negate: return opOf(a) == op ? program_.operandsOf(a)[0] : none;
    default: return none;
    }
}

Id Builder::select(Id condition, Id yes, Id no) {
    if (const auto known = numberOf(condition))
        return *known != 0 ? yes : no;
    if (yes == no)
        return yes;
    if (typeOf(yes) == Scalar::Bool && numberOf(yes) && numberOf(no))
        return isNumber(yes, 1) ? condition : apply(Op::Not, condition);
    return pure({Op::Select, typeOf(yes)}, std::array{condition, yes, no});
}

Id Builder::convert(Id value, Scalar to) {
    const Scalar from = typeOf(value);
    if (from == to)
        return value;
    if (const auto number = numberOf(value))
        return constant(to, convertNumber(*number, from, to));
    if (opOf(value) == Op::Unset)
        return global(Op::Unset, program_[value].immediate, to);
    if (to == Scalar::Bool)
        return apply(Op::NotEqual, value, constant(from, 0));
    if (from == Scalar::Bool)
        return select(value, constant(to, 1), constant(to, 0));
    if (!isFloating(to))
        return isFloating(from) ? floatToInteger(value, to) : bitcast(value, to);
    return pure({Op::Convert, to}, std::array{value});
}

/// Direct3D saturates and takes NaN to zero, where Vulkan promises nothing.
Id Builder::floatToInteger(Id value, Scalar to) {
    const Scalar from = typeOf(value);
    const double highest = to == Scalar::Int ? INT32_MAX : double{UINT32_MAX};
    const Id raised = apply(Op::Max, value, constant(from, to == Scalar::Int ? INT32_MIN : 0));
    const Id result = select(apply(Op::LessEqual, constant(from, highest + 1), value),
                             constant(to, highest), pure({Op::Convert, to}, std::array{raised}));
    return to == Scalar::Int ? select(apply(Op::IsNan, value), constant(to, 0), result) : result;
}

Id Builder::bitcast(Id value, Scalar to) {
    const Scalar from = typeOf(value);
    if (from == to)
        return value;
    if (const auto number = numberOf(value)) {
        // A NaN's bits might not survive the way through a double.
        const double result = numberFromWord(wordOf(*number, from), to);
        if (!std::isnan(result))
            return constant(to, result);
    }
    if (opOf(value) == Op::Unset)
        return convert(value, to);
    if (opOf(value) == Op::Bitcast)
        return bitcast(program_.operandsOf(value)[0], to);
    return pure({Op::Bitcast, to}, std::array{value});
}

Id Builder::vector(std::span<const Id> components) {
    if (components.size() == 1)
        return components[0];
    return pure({Op::Vector, typeOf(components[0]), static_cast<uint8_t>(components.size())},
                components);
}

Id Builder::extract(Id vector, uint32_t component) {
    if (program_[vector].width == 1)
        return vector;
    return pure({.op = Op::Extract, .type = typeOf(vector), .immediate = component},
                std::array{vector});
}

Id Builder::pick(std::span<const Id> candidates, Id index) {
    if (const Id found = pickFromTable(candidates, index))
        return found;
    if (const Id found = pickByAddress(candidates, index))
        return found;
    Id result = candidates.back();
    for (auto i = static_cast<uint32_t>(candidates.size() - 1); i-- > 0;)
        result = select(apply(Op::Equal, index, unsignedInt(i)), candidates[i], result);
    return result;
}

Id Builder::pickFromTable(std::span<const Id> candidates, Id index) {
    const Scalar type = typeOf(candidates[0]);
    if (candidates.size() <= smallTable || type == Scalar::Double)
        return none;
    std::vector<uint32_t> words;
    for (const Id candidate : candidates) {
        const auto number = numberOf(candidate);
        if (!number)
            return none;
        words.push_back(wordOf(*number, type));
    }
    const auto& memories = program_.memories;
    const auto known = std::ranges::find(memories, words, &Memory::contents);
    const auto size = static_cast<uint32_t>(words.size());
    const Id table = known != memories.end()
                         ? global(Op::Memory, known - memories.begin())
                         : addMemory({Memory::Kind::Table, size, "table", std::move(words)});
    return load(table, index, 0, type);
}

/// An array that was copied from the inputs or from constants is indexed where it came from.
Id Builder::pickByAddress(std::span<const Id> candidates, Id index) {
    const Instruction first = program_[candidates[0]];
    if (candidates.size() < 2 || (first.op != Op::Input && first.op != Op::Load))
        return none;
    const Id source = program_.operandsOf(candidates[0])[0];
    const uint64_t stride = program_[candidates[1]].immediate - first.immediate;
    for (uint32_t i = 0; i < candidates.size(); ++i) {
        const Instruction& next = program_[candidates[i]];
        if (next.op != first.op || next.immediate != first.immediate + i * stride)
            return none;
        const auto operands = program_.operandsOf(candidates[i]);
        if (first.op == Op::Input ? stride != 0 || !isNumber(operands[0], i)
                                  : operands[0] != source || operands[1] != none)
            return none;
    }
    if (first.op == Op::Input) {
        const Id last = unsignedInt(static_cast<uint32_t>(candidates.size() - 1));
        return pure(first, std::array{apply(Op::Min, index, last)});
    }
    const bool inConstants = opOf(source) == Op::Memory && isReadOnly(source);
    if (!inConstants || stride % 4 != 0 || stride > UINT16_MAX)
        return none;
    const Id registers = unsignedInt(static_cast<uint32_t>(stride / 4));
    return pure(first, std::array{source, apply(Op::Multiply, index, registers)});
}

bool Builder::isReadOnly(Id memory) const {
    const uint64_t index = program_[memory].immediate;
    if (opOf(memory) == Op::Resource)
        return program_.resources[index].resource.kind == ResourceKind::Buffer;
    const Memory::Kind kind = program_.memories[index].kind;
    return kind == Memory::Kind::Constants || kind == Memory::Kind::Table;
}

Id Builder::load(Id memory, Id index, uint32_t word, Scalar type) {
    if (type == Scalar::Bool)
        return convert(load(memory, index, word, Scalar::Uint), type);
    if (type == Scalar::Double) {
        const std::array halves = {load(memory, index, word, Scalar::Uint),
                                   load(memory, index, word + 1, Scalar::Uint)};
        return pure({Op::PackDouble, type}, std::array{vector(halves)});
    }
    const Instruction instruction{.op = Op::Load, .type = type, .immediate = word};
    const std::array operands = {memory, index};
    return isReadOnly(memory) ? pure(instruction, operands) : append(instruction, operands);
}

void Builder::store(Id memory, Id index, uint32_t word, Id value) {
    if (typeOf(value) == Scalar::Double) {
        const Id halves = pure({Op::UnpackDouble, Scalar::Uint, 2}, std::array{value});
        store(memory, index, word, extract(halves, 0));
        store(memory, index, word + 1, extract(halves, 1));
        return;
    }
    const Id bits = typeOf(value) == Scalar::Float ? bitcast(value, Scalar::Uint)
                                                   : convert(value, Scalar::Uint);
    append({.op = Op::Store, .immediate = word}, {memory, index, bits});
}

Id& Builder::entryFor(const Instruction& instruction, std::span<const Id> operands) {
    for (size_t i = hashOf(instruction, operands);; ++i) {
        Id& entry = known_[i & (known_.size() - 1)];
        const Instruction& other = program_[entry];
        if (entry == none || (other.op == instruction.op && other.type == instruction.type &&
                              other.immediate == instruction.immediate &&
                              std::ranges::equal(program_.operandsOf(entry), operands)))
            return entry;
    }
}

Id Builder::pure(Instruction instruction, std::span<const Id> operands) {
    if (knownCount_ * 2 >= known_.size()) {
        const size_t size = std::max<size_t>(known_.size() * 4, 64);
        for (const Id id : std::exchange(known_, std::vector<Id>(size))) {
            if (id != none)
                entryFor(program_[id], program_.operandsOf(id)) = id;
        }
    }
    Id& entry = entryFor(instruction, operands);
    knownCount_ += entry == none;
    if (entry == none || closed_[program_[entry].region])
        entry = append(instruction, operands);
    return entry;
}

Id Builder::append(Instruction instruction, std::span<const Id> operands) {
    instruction.region = region_;
    if (instruction.position == 0 && position_) {
        if (std::exchange(recorded_, position_) != position_)
            program_.positions.push_back(*position_);
        instruction.position = static_cast<uint32_t>(program_.positions.size() - 1);
    }
    instruction.firstOperand = static_cast<uint32_t>(program_.operands.size());
    instruction.operandCount = static_cast<uint8_t>(operands.size());
    program_.operands.insert(program_.operands.end(), operands.begin(), operands.end());
    program_.instructions.push_back(instruction);
    closed_.push_back(false);
    return static_cast<Id>(program_.instructions.size() - 1);
}

void Builder::setOperand(Id id, size_t position, Id value) {
    program_.operands[program_[id].firstOperand + position] = value;
}

Id Builder::enter(Instruction instruction, std::span<const Id> operands) {
    return region_ = append(instruction, operands);
}

void Builder::leave() {
    closed_[region_] = true;
    region_ = program_[region_].region;
}

} // namespace fxlab::hlsl::ir
