#pragma once

#include "hlsl/ir/program.hpp"

namespace fxlab::hlsl::ir {

/// Appends instructions to a program. It folds constants, drops identities such as `x * 1`, and
/// gives back an equal instruction that is already there instead of a new one.
class Builder {
public:
    /// Like fxc, a builder takes `x * 0` for 0 and `x + 0` for x, unless it is `strict`.
    explicit Builder(Program& program, bool strict = false) : program_(program), strict_(strict) {}

    /// While it lives, new instructions that have no position get this one, which must outlive the
    /// builder.
    class At {
    public:
        At(Builder& builder, const Position& position)
            : builder_(builder), outer_(std::exchange(builder.position_, &position)) {}
        At(const At&) = delete;
        At& operator=(const At&) = delete;
        ~At() { builder_.position_ = outer_; }

    private:
        Builder& builder_;
        const Position* outer_;
    };

    bool isStrict() const { return strict_; }
    Program& program() { return program_; }
    Op opOf(Id id) const { return program_[id].op; }
    Scalar typeOf(Id id) const { return program_[id].type; }
    std::optional<double> numberOf(Id id) const;
    bool isNumber(Id id, double value) const { return numberOf(id) == value; }

    /// `value` must be one that the type can hold, or a double that rounds to a float.
    Id constant(Scalar type, double value);
    Id boolean(bool value) { return constant(Scalar::Bool, value); }
    Id unsignedInt(uint32_t value) { return constant(Scalar::Uint, value); }
    Id global(Op op, uint64_t index, Scalar type = Scalar::Uint);
    Id addMemory(Memory memory);

    /// An arithmetic instruction on operands of one type.
    Id apply(Op op, Id a, Id b = none, Id c = none);
    Id select(Id condition, Id yes, Id no);
    Id convert(Id value, Scalar to);
    Id bitcast(Id value, Scalar to);
    /// One component stays a scalar.
    Id vector(std::span<const Id> components);
    Id extract(Id vector, uint32_t component);
    /// `candidates[index]`; one of them if the index is out of range.
    Id pick(std::span<const Id> candidates, Id index);

    Id load(Id memory, Id index, uint32_t word, Scalar type);
    void store(Id memory, Id index, uint32_t word, Id value);

    /// An instruction whose result depends on its operands alone.
    Id pure(Instruction instruction, std::span<const Id> operands);
    /// One that is always appended.
    Id append(Instruction instruction, std::span<const Id> operands = {});
    Id append(Instruction instruction, std::initializer_list<Id> operands) {
        return append(instruction, std::span(operands));
    }
    void setOperand(Id id, size_t position, Id value);

    /// Appends an If, Else or Loop. What follows lies within it, until leave().
    Id enter(Instruction instruction, std::span<const Id> operands = {});
    void leave();
    /// The innermost open region, or none.
    Id region() const { return region_; }
    bool isOpen(Id region) const { return !closed_[region]; }

private:
    Id simplify(Op op, Id a, Id b);
    Id floatToInteger(Id value, Scalar to);
    Id pickFromTable(std::span<const Id> candidates, Id index);
    Id pickByAddress(std::span<const Id> candidates, Id index);
    bool isReadOnly(Id memory) const;
    Id& entryFor(const Instruction& instruction, std::span<const Id> operands);

    Program& program_;
    bool strict_;
    const Position* position_ = nullptr;
    const Position* recorded_ = nullptr; ///< The last of the program's positions.
    Id region_ = none;
    std::vector<bool> closed_ = {false}; ///< For each instruction: a region that has been left.
    std::vector<Id> known_;              ///< An open-addressed hash table of pure instructions.
    size_t knownCount_ = 0;
};

} // namespace fxlab::hlsl::ir
