#pragma once

#include "shader/probe/probes.hpp"
#include "shader/spirv_editor.hpp"

/// For this folder's sources only.
namespace fxlab {

/// The index of a 32-bit member of a struct, in words.
#define FXLAB_WORD_OF(Type, member) static_cast<uint32_t>(offsetof(Type, member) / sizeof(uint32_t))

template <class T>
constexpr uint32_t wordsIn = sizeof(T) / sizeof(uint32_t);

/// Adds code to one stage of a program. Values are 32-bit unsigned integers unless it says so.
class ProbeEditor : public SpirvEditor {
public:
    using Body = std::function<void()>;

    ProbeEditor(Program& program, CompiledStage& stage);

    /// Puts the changed code back in the program.
    void finish();

    // Each `body` emits straight code, or uses `when`.
    void atStart(const Body& body);
    void atEnd(const Body& body);
    void before(const std::function<bool(const SpirvInstruction&)>& wanted, const Body& body);
    void when(SpirvId condition, const Body& body);

    SpirvId load(SpirvId pointer) { return value(spv::OpLoad, pointee(pointer).result, {pointer}); }
    void store(SpirvId pointer, SpirvId what) { emit({spv::OpStore, 0, 0, {pointer, what}}); }
    SpirvId element(SpirvId arrayPointer, SpirvId index);
    /// A 32-bit scalar as it is stored; a bool is 0 or 1.
    SpirvId bits(SpirvId scalar);
    /// The scalars of a scalar or vector.
    Operands components(SpirvId vector);
    SpirvId add(SpirvId a, SpirvId b) { return value(spv::OpIAdd, uintType(), {a, b}); }
    SpirvId multiply(SpirvId a, SpirvId b) { return value(spv::OpIMul, uintType(), {a, b}); }
    SpirvId least(SpirvId a, SpirvId b);
    SpirvId test(spv::Op op, SpirvId a, SpirvId b) { return value(op, boolType(), {a, b}); }

    SpirvId vectorType(SpirvId scalar) { return type(spv::OpTypeVector, {scalar, 4}); }
    SpirvId arrayType(SpirvId item, uint32_t length);
    /// The module's own variable for a built-in input, or else a new one of this type.
    SpirvId input(spv::BuiltIn builtIn, SpirvId typeIfNew);
    SpirvId index(spv::BuiltIn builtIn) { return bits(load(input(builtIn, uintType()))); }
    /// A built-in output, alone or in a block; 0 if there is none.
    SpirvId outputPointer(spv::BuiltIn builtIn);

    // The buffer, which the first use adds to the stage.
    SpirvId readWord(uint32_t word) { return load(wordPointer(number(word))); }
    void writeWords(SpirvId firstWord, const Operands& words);
    /// Atomic. Gives the word as it was.
    SpirvId addToWord(uint32_t word, SpirvId amount);
    /// The first word of a record, or of the one for the overflow.
    SpirvId startOfRecord(SpirvId record, uint32_t wordsInRecord);

private:
    SpirvId wordPointer(SpirvId word);
    SpirvId functionOf(const Body& body);
    void call(SpirvId function) { value(spv::OpFunctionCall, type(spv::OpTypeVoid), {function}); }
    /// The output block that has the built-in, and the member's index.
    std::optional<std::pair<SpirvId, uint32_t>> outputMember(spv::BuiltIn builtIn) const;

    Program& program_;
    CompiledStage& stage_;
    SpirvId entry_ = 0;
    SpirvId buffer_ = 0;
};

bool isEmit(const SpirvInstruction& instruction);

/// A geometry or pixel stage that does nothing. A geometry stage still needs its execution modes.
CompiledStage emptyStage(Stage stage, const Location& location);

} // namespace fxlab
