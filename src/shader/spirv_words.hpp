#pragma once

#include <spirv_cross/spirv.hpp>

#include <cstdint>
#include <span>
#include <vector>

/// Reading and writing the words of a valid SPIR-V module. For this folder's sources only.
namespace fxlab {

constexpr size_t headerWords = 5;
constexpr size_t idBoundWord = 3;

using Instruction = std::span<const uint32_t>;

template <class Visit>
void forEachInstruction(std::span<const uint32_t> spirv, Visit visit) {
    for (size_t at = headerWords; at < spirv.size(); at += spirv[at] >> spv::WordCountShift)
        visit(static_cast<spv::Op>(spirv[at] & spv::OpCodeMask),
              spirv.subspan(at, spirv[at] >> spv::WordCountShift));
}

inline void addInstruction(std::vector<uint32_t>& spirv, spv::Op op,
                           const std::vector<uint32_t>& operands) {
    spirv.push_back(static_cast<uint32_t>(operands.size() + 1) << spv::WordCountShift | op);
    spirv.insert(spirv.end(), operands.begin(), operands.end());
}

} // namespace fxlab
