#pragma once

#include <spirv_cross/spirv.hpp>

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace fxlab {

using SpirvId = uint32_t; ///< 0 stands for none.

struct SpirvInstruction {
    spv::Op op = spv::OpNop;
    SpirvId type = 0;
    SpirvId result = 0;
    std::vector<uint32_t> operands; ///< Those after the type and the result.
};

/// Reads and changes a valid module with one entry point. References and pointers that it returns
/// to definitions stay valid, though the module changes.
class SpirvEditor {
public:
    using Operands = std::vector<uint32_t>;

    explicit SpirvEditor(std::span<const uint32_t> spirv);

    std::vector<uint32_t> words() const;

    const SpirvInstruction& definition(SpirvId id) const { return definitions_.at(id); }
    /// The type that a variable holds, or that a pointer points to.
    const SpirvInstruction& pointee(SpirvId pointer) const;
    /// The size of a type with no padding, up to a terabyte.
    uint64_t bytesOf(const SpirvInstruction& type) const;
    /// The value of a 32-bit constant.
    std::optional<uint32_t> numberOf(SpirvId id) const;
    /// The first operand of the decoration, or 0 if it has no operand.
    std::optional<uint32_t> decoration(SpirvId id, spv::Decoration decoration) const;
    /// The operands of the execution mode, if the entry point has it.
    std::optional<Operands> executionMode(spv::ExecutionMode mode) const;
    /// The global variables of a storage class.
    std::vector<SpirvId> variables(spv::StorageClass storage) const;
    SpirvId builtIn(spv::StorageClass storage, spv::BuiltIn builtIn) const;
    /// The bodies of all functions.
    const std::vector<SpirvInstruction>& code() const { return code_; }

    SpirvId newId() { return bound_++; }
    void require(spv::Capability capability);
    void requireExtension(std::string_view name);
    void addExecutionMode(spv::ExecutionMode mode, const Operands& operands = {});
    /// Replaces the operands that the mode had.
    void setExecutionMode(spv::ExecutionMode mode, const Operands& operands);
    void decorate(SpirvId id, spv::Decoration decoration, const Operands& operands = {});

    /// These give the module's own type or constant, and add one only if it has none.
    SpirvId type(spv::Op op, const Operands& operands = {});
    SpirvId boolType() { return type(spv::OpTypeBool); }
    SpirvId uintType() { return type(spv::OpTypeInt, {32, 0}); }
    SpirvId floatType() { return type(spv::OpTypeFloat, {32}); }
    SpirvId pointerType(spv::StorageClass storage, SpirvId pointee);
    SpirvId constant(spv::Op op, SpirvId type, const Operands& operands = {});
    SpirvId number(uint32_t value) { return constant(spv::OpConstant, uintType(), {value}); }
    SpirvId real(float value);

    /// A new type or constant, even if the module has one like it.
    SpirvId addGlobal(spv::Op op, SpirvId type, const Operands& operands);
    /// A new struct with the Block decoration, whose members lie `stride` bytes apart.
    SpirvId addBlockType(const Operands& members, uint32_t stride = 4);
    SpirvId addVariable(spv::StorageClass storage, SpirvId pointee, SpirvId initializer = 0);
    /// The code that uses the variable is the caller's to change.
    void retype(SpirvId variable, SpirvId pointee);

    /// Visits each instruction of each function. Where `replace` returns true, what it has emitted
    /// takes the instruction's place; otherwise that goes before the instruction.
    void rewrite(const std::function<bool(const SpirvInstruction&)>& replace);

    /// Within `rewrite`: a new function, whose blocks `body` emits, given the parameters.
    SpirvId addFunction(SpirvId returnType, const Operands& parameterTypes,
                        const std::function<void(const Operands&)>& body);

    /// Within `rewrite`. `value` makes a new id unless it is given one.
    void emit(SpirvInstruction instruction);
    SpirvId value(spv::Op op, SpirvId type, Operands operands, SpirvId result = 0);
    /// One of GLSL.std.450.
    SpirvId extended(uint32_t instruction, SpirvId type, Operands operands);

private:
    void define(const SpirvInstruction& instruction);
    void addToPreamble(SpirvInstruction instruction);

    std::vector<uint32_t> header_;
    uint32_t bound_ = 0;
    std::vector<SpirvInstruction> preamble_; ///< From the capabilities to the decorations.
    std::vector<SpirvInstruction> globals_;  ///< Types, constants and variables.
    std::vector<SpirvInstruction> code_;
    std::vector<SpirvInstruction> rewritten_;
    std::vector<SpirvInstruction> newFunctions_;
    std::unordered_map<SpirvId, SpirvInstruction> definitions_;
};

} // namespace fxlab
