#include "shader/hide_buffers.hpp"

#include "shader/spirv_words.hpp"

#include <array>
#include <map>
#include <utility>

namespace fxlab {
namespace {

/// Which word of an instruction may name a constant buffer to read from; 0 if none.
size_t sourceWordOf(spv::Op op) {
    switch (op) {
    case spv::OpAccessChain:
    case spv::OpInBoundsAccessChain:
    case spv::OpLoad:
    case spv::OpCopyObject: return 3;
    case spv::OpCopyMemory: return 2;
    default: return 0;
    }
}

class BufferHider {
public:
    BufferHider(std::span<const uint32_t> spirv, const std::set<uint32_t>& bindings)
        : spirv_(spirv), result_(spirv.begin(), spirv.begin() + headerWords) {
        std::map<uint32_t, uint32_t> bindingOf;
        std::map<uint32_t, uint32_t> pointeeOf;
        forEachInstruction(spirv, [&](spv::Op op, Instruction words) {
            if (op == spv::OpDecorate && words[2] == spv::DecorationBinding &&
                bindings.contains(words[3]))
                bindingOf[words[1]] = words[3];
            if (op == spv::OpTypePointer)
                pointeeOf[words[1]] = words[3];
            if (op == spv::OpTypeInt && words[2] == 32 && words[3] == 0)
                uint_ = words[1];
            if (op == spv::OpVariable && bindingOf.contains(words[2]))
                hidden_[words[2]] = {bindingOf[words[2]], words[1], pointeeOf[words[1]]};
        });
    }

    std::vector<uint32_t> run() {
        if (hidden_.empty())
            return {spirv_.begin(), spirv_.end()};
        add(spv::OpCapability, {spv::CapabilityUniformBufferArrayDynamicIndexing});
        bool decorated = false;
        bool declared = false;
        forEachInstruction(spirv_, [&](spv::Op op, Instruction words) {
            if (op == spv::OpDecorate && !std::exchange(decorated, true))
                decorate();
            if (op == spv::OpFunction && !std::exchange(declared, true))
                declare();
            if (op == spv::OpVariable && hidden_.contains(words[2]))
                return;
            std::vector<uint32_t> operands(words.begin() + 1, words.end());
            constexpr uint32_t firstVersionToListAllVariables = 0x10400;
            if (op == spv::OpEntryPoint && spirv_[1] >= firstVersionToListAllVariables)
                operands.push_back(peephole_);
            if (const size_t at = sourceWordOf(op); at != 0 && hidden_.contains(words[at]))
                operands[at - 1] = elementOf(words[at]);
            add(op, operands);
        });
        return std::move(result_);
    }

private:
    struct Buffer {
        uint32_t binding, pointerType, blockType;
    };

    uint32_t newId() { return result_[idBoundWord]++; }

    void add(spv::Op op, const std::vector<uint32_t>& operands) {
        addInstruction(result_, op, operands);
    }

    uint32_t addType(spv::Op op, uint32_t first, uint32_t second) {
        const uint32_t id = newId();
        add(op, {id, first, second});
        return id;
    }

    uint32_t addValue(spv::Op op, uint32_t type, std::vector<uint32_t> operands) {
        const uint32_t id = newId();
        operands.insert(operands.begin(), {type, id});
        add(op, operands);
        return id;
    }

    void decorate() {
        add(spv::OpDecorate, {peepholeType_, spv::DecorationBlock});
        add(spv::OpMemberDecorate, {peepholeType_, 0, spv::DecorationOffset, 0});
        add(spv::OpDecorate, {peephole_, spv::DecorationDescriptorSet, 0});
        add(spv::OpDecorate, {peephole_, spv::DecorationBinding, hidden_.begin()->second.binding});
    }

    void declare() {
        constexpr uint32_t uniform = spv::StorageClassUniform;
        if (uint_ == 0)
            uint_ = addType(spv::OpTypeInt, 32, 0);
        for (uint32_t i = 0; i < numbers_.size(); ++i)
            numbers_[i] = addValue(spv::OpConstant, uint_, {i});
        uintPointer_ = addType(spv::OpTypePointer, uniform, uint_);
        add(spv::OpTypeStruct, {peepholeType_, uint_});
        add(spv::OpVariable,
            {addType(spv::OpTypePointer, uniform, peepholeType_), peephole_, uniform});
        for (const auto& [id, buffer] : hidden_) {
            const uint32_t array = addType(spv::OpTypeArray, buffer.blockType, numbers_[1]);
            add(spv::OpVariable, {addType(spv::OpTypePointer, uniform, array), id, uniform});
        }
    }

    /// A square is 0 or 1 modulo 4, so its second bit is a zero that compilers do not see through.
    uint32_t elementOf(uint32_t variable) {
        const uint32_t word =
            addValue(spv::OpLoad, uint_,
                     {addValue(spv::OpAccessChain, uintPointer_, {peephole_, numbers_[0]})});
        const uint32_t square = addValue(spv::OpIMul, uint_, {word, word});
        const uint32_t zero = addValue(spv::OpBitwiseAnd, uint_, {square, numbers_[2]});
        return addValue(spv::OpAccessChain, hidden_[variable].pointerType, {variable, zero});
    }

    std::span<const uint32_t> spirv_;
    std::vector<uint32_t> result_;
    std::map<uint32_t, Buffer> hidden_; ///< By the variable's id.
    uint32_t peephole_ = newId();       ///< A second view of one buffer: its first word.
    uint32_t peepholeType_ = newId();
    uint32_t uint_ = 0;
    uint32_t uintPointer_ = 0;
    std::array<uint32_t, 3> numbers_{}; ///< The constants 0, 1 and 2.
};

} // namespace

std::vector<uint32_t> withHiddenBuffers(std::span<const uint32_t> spirv,
                                        const std::set<uint32_t>& bindings) {
    return BufferHider(spirv, bindings).run();
}

} // namespace fxlab
