#pragma once

#include <spirv_cross/spirv.hpp>

#include <cstdint>
#include <span>

/// Walking the words of a valid SPIR-V module. For this folder's sources only.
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

} // namespace fxlab
