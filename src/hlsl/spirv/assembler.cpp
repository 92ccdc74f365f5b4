#include "hlsl/spirv/assembler.hpp"

#include "hlsl/ir/fold.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace fxlab::hlsl::spirv {
namespace {

constexpr Word version = 0x00010600;
constexpr size_t longestName = 1000;

void append(Words& section, spv::Op op, std::initializer_list<Word> head, const Words& rest = {}) {
    section.push_back(static_cast<Word>(1 + head.size() + rest.size()) << spv::WordCountShift | op);
    section.insert(section.end(), head);
    section.insert(section.end(), rest.begin(), rest.end());
}

Words wordsOf(std::string_view text, size_t longest = longestName) {
    text = text.substr(0, std::min(longest, text.find('\0')));
    Words words(text.size() / 4 + 1);
    for (size_t i = 0; i < text.size(); ++i)
        words[i / 4] |= Word{static_cast<uint8_t>(text[i])} << i % 4 * 8;
    return words;
}

/// Takes as much from the front of a text as one instruction holds, in whole UTF-8 characters.
Words takeChunk(std::string_view& text) {
    constexpr size_t longestChunk = 200'000;
    size_t size = std::min(text.size(), longestChunk);
    while (size > 1 && size < text.size() && (text[size] & 0xC0) == 0x80)
        --size;
    return wordsOf(std::exchange(text, text.substr(size)), size);
}

} // namespace

void Assembler::executionMode(spv::ExecutionMode mode, const Words& operands) {
    append(modes_, spv::OpExecutionMode, {mainFunction, mode}, operands);
}

void Assembler::name(Word id, std::string_view text) {
    append(names_, spv::OpName, {id}, wordsOf(text));
}

void Assembler::nameMember(Word type, Word member, std::string_view text) {
    append(names_, spv::OpMemberName, {type, member}, wordsOf(text));
}

void Assembler::decorate(Word id, spv::Decoration decoration, const Words& operands) {
    append(decorations_, spv::OpDecorate, {id, decoration}, operands);
}

void Assembler::decorateMember(Word type, Word member, spv::Decoration decoration,
                               const Words& operands) {
    append(decorations_, spv::OpMemberDecorate, {type, member, decoration}, operands);
}

/// `type` is 0 if the instruction declares a type itself.
Word Assembler::global(spv::Op op, Word type, const Words& operands) {
    Words key = {op, type};
    key.insert(key.end(), operands.begin(), operands.end());
    Word& id = known_[std::move(key)];
    if (id == 0 && type == 0)
        id = uniqueType(op, operands);
    else if (id == 0)
        append(globals_, op, {type, id = newId()}, operands);
    return id;
}

Word Assembler::type(spv::Op op, const Words& operands) {
    return global(op, 0, operands);
}

Word Assembler::uniqueType(spv::Op op, const Words& operands) {
    const Word id = newId();
    append(globals_, op, {id}, operands);
    return id;
}

Word Assembler::type(Scalar scalar, uint32_t width) {
    Word& id = numericTypes_[static_cast<size_t>(scalar)][width];
    if (id != 0)
        return id;
    if (scalar == Scalar::Double)
        require(spv::CapabilityFloat64);
    if (width > 1)
        id = uniqueType(spv::OpTypeVector, {type(scalar), width});
    else if (scalar == Scalar::Bool)
        id = uniqueType(spv::OpTypeBool, {});
    else if (scalar == Scalar::Int || scalar == Scalar::Uint)
        id = uniqueType(spv::OpTypeInt, {32, scalar == Scalar::Int});
    else
        id = uniqueType(spv::OpTypeFloat, {scalar == Scalar::Float ? 32U : 64U});
    return id;
}

Word Assembler::arrayType(Word element, uint32_t count) {
    return type(spv::OpTypeArray, {element, number(count)});
}

Word Assembler::pointerType(spv::StorageClass storage, Word pointee) {
    return type(spv::OpTypePointer, {storage, pointee});
}

Word Assembler::constant(Scalar scalar, double value) {
    if (scalar == Scalar::Bool)
        return global(value != 0 ? spv::OpConstantTrue : spv::OpConstantFalse, type(scalar), {});
    if (scalar != Scalar::Double)
        return global(spv::OpConstant, type(scalar), {ir::wordOf(value, scalar)});
    const auto bits = std::bit_cast<uint64_t>(value);
    return global(spv::OpConstant, type(scalar),
                  {static_cast<Word>(bits), static_cast<Word>(bits >> 32)});
}

Word Assembler::compositeConstant(Word type, const Words& parts) {
    return global(spv::OpConstantComposite, type, parts);
}

Word Assembler::variable(spv::StorageClass storage, Word pointee, Word initializer) {
    const Word pointer = pointerType(storage, pointee);
    const Word id = variables_.emplace_back(newId());
    append(globals_, spv::OpVariable, {pointer, id, storage},
           initializer != 0 ? Words{initializer} : Words{});
    return id;
}

void Assembler::line(const Location& location) {
    if (!location.source)
        return;
    Word& file = files_[location.source->name];
    if (file == 0) {
        constexpr Word shaderModel = 500;
        std::string_view text = location.source->text;
        append(sources_, spv::OpString, {file = newId()}, wordsOf(location.source->name));
        append(sources_, spv::OpSource, {spv::SourceLanguageHLSL, shaderModel, file},
               takeChunk(text));
        while (!text.empty())
            append(sources_, spv::OpSourceContinued, {}, takeChunk(text));
    }
    append(code_, spv::OpLine, {file, location.line, location.column});
}

void Assembler::statement(spv::Op op, const Words& operands) {
    append(code_, op, {}, operands);
}

Word Assembler::value(spv::Op op, Word type, const Words& operands, Word result) {
    result = result != 0 ? result : newId();
    append(code_, op, {type, result}, operands);
    return result;
}

Word Assembler::extended(Word instruction, Word type, const Words& operands) {
    const Word result = newId();
    append(code_, spv::OpExtInst, {type, result, extendedSet, instruction}, operands);
    return result;
}

Words Assembler::finish(spv::ExecutionModel model) {
    const Word nothing = type(spv::OpTypeVoid);
    const Word signature = type(spv::OpTypeFunction, {nothing});
    Words module = {spv::MagicNumber, version, 0, bound_, 0};
    for (const spv::Capability capability : capabilities_)
        append(module, spv::OpCapability, {capability});
    append(module, spv::OpExtInstImport, {extendedSet}, wordsOf("GLSL.std.450"));
    append(module, spv::OpMemoryModel, {spv::AddressingModelLogical, spv::MemoryModelGLSL450});
    Words interface = wordsOf("main");
    interface.insert(interface.end(), variables_.begin(), variables_.end());
    append(module, spv::OpEntryPoint, {model, mainFunction}, interface);
    for (const Words* section : {&modes_, &sources_, &names_, &decorations_, &globals_})
        module.insert(module.end(), section->begin(), section->end());
    append(module, spv::OpFunction,
           {nothing, mainFunction, spv::FunctionControlMaskNone, signature});
    module.insert(module.end(), code_.begin(), code_.end());
    append(module, spv::OpFunctionEnd, {});
    return module;
}

} // namespace fxlab::hlsl::spirv
