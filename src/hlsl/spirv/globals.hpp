#pragma once

#include "hlsl/ir/program.hpp"
#include "hlsl/spirv/assembler.hpp"

namespace fxlab::hlsl::spirv {

/// Declares a program's variables, and gives pointers into them.
class Globals {
public:
    Globals(Assembler& assembler, const ir::Program& program, const std::vector<bool>& live);

    struct Pointer {
        Word id;
        Scalar scalar;     ///< Of what it points to.
        Word isInside = 0; ///< If there is this condition, a read gives zero unless it holds.
    };

    /// One component of a varying, given as an Input or Output instruction's immediate.
    /// `vertex` is 0 unless the varying has one value for each.
    Word varying(spv::StorageClass storage, uint64_t component, Word vertex);
    Word wholeInput(uint64_t index) const { return inputs_[index]; }

    /// The word at `offset` + `index` of a memory or a buffer. `index` may be 0, for none.
    Pointer word(ir::Id memory, Word index, uint32_t offset);
    Word counter(ir::Id buffer);

    Word variableOf(ir::Id resource) const { return declared_.at(resource).variable; }
    /// What loading a texture's or a sampler's variable gives.
    Word typeOf(ir::Id resource) const { return declared_.at(resource).type; }

private:
    struct Declared {
        Word variable = 0;
        Word type = 0;
        Word counter = 0;
        Word lastIndex = 0;
        bool isRead = false;
        bool isIndexed = false;  ///< Some load's address is computed.
        bool hasMembers = false; ///< Constants are declared by name, and not as plain registers.
    };

    Word declareVarying(spv::StorageClass storage, std::span<const ir::Varying> all, size_t index);
    void declareMemory(const ir::Memory& memory, Declared& declared);
    void declareConstants(const ConstantBuffer& buffer, Declared& declared);
    Word structOf(std::span<const Variable> members, std::string_view name);
    Word memberType(const Variable& variable);
    Pointer member(const Declared& declared, const ConstantBuffer& buffer, uint32_t offset);
    void declareResource(const ir::Binding& binding, Declared& declared);
    Word imageType(const ir::Binding& binding, bool isRead);
    Word wordBuffer(uint32_t binding, bool isWritable);
    void bind(Word variable, uint32_t binding);
    Word chain(spv::StorageClass storage, Scalar scalar, const Words& path);

    Assembler& assembler_;
    const ir::Program& program_;
    Words inputs_;
    Words outputs_;
    std::map<std::pair<spv::StorageClass, ir::BuiltIn>, Word> builtIns_;
    std::map<ir::Id, Declared> declared_;
    uint32_t sharedWords_ = 0; ///< Of all groupshared arrays, with a spare word for each.
};

} // namespace fxlab::hlsl::spirv
