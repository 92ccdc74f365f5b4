#pragma once

#include "hlsl/description.hpp"

#include <spirv/unified1/spirv.hpp>

#include <map>
#include <set>
#include <span>

namespace fxlab::hlsl::spirv {

using Word = uint32_t;
using Words = std::vector<Word>;

/// Collects the sections of a module with one function. Types and constants are made only once.
class Assembler {
public:
    Word newId() { return bound_++; }
    void require(spv::Capability capability) { capabilities_.insert(capability); }
    void executionMode(spv::ExecutionMode mode, const Words& operands = {});
    void name(Word id, std::string_view text);
    void nameMember(Word type, Word member, std::string_view text);
    void decorate(Word id, spv::Decoration decoration, const Words& operands = {});
    void decorateMember(Word type, Word member, spv::Decoration decoration,
                        const Words& operands = {});

    Word type(spv::Op op, const Words& operands = {});
    /// One that equals no other, for decorations of its own.
    Word uniqueType(spv::Op op, const Words& operands);
    Word type(Scalar scalar, uint32_t width = 1);
    Word arrayType(Word element, uint32_t count);
    Word pointerType(spv::StorageClass storage, Word pointee);
    Word constant(Scalar scalar, double value);
    Word number(uint32_t value) { return constant(Scalar::Uint, value); }
    Word compositeConstant(Word type, const Words& parts);
    Word variable(spv::StorageClass storage, Word pointee, Word initializer = 0);

    /// The instructions that follow come from here. A file's text is embedded at its first use.
    void line(const Location& location);
    /// An instruction in the function, without or with a result.
    void statement(spv::Op op, const Words& operands = {});
    Word value(spv::Op op, Word type, const Words& operands, Word result = 0);
    /// One of GLSL.std.450.
    Word extended(Word instruction, Word type, const Words& operands);

    Words finish(spv::ExecutionModel model);

private:
    Word global(spv::Op op, Word type, const Words& operands);

    static constexpr Word extendedSet = 1;
    static constexpr Word mainFunction = 2;

    Word bound_ = 3;
    std::set<spv::Capability> capabilities_ = {spv::CapabilityShader};
    Words modes_;
    Words sources_;
    Words names_;
    Words decorations_;
    Words globals_;
    Words code_;
    Words variables_;
    std::map<std::string, Word> files_;
    std::map<Words, Word> known_;
    std::array<std::array<Word, 5>, 5> numericTypes_{}; ///< By scalar and width.
};

} // namespace fxlab::hlsl::spirv
