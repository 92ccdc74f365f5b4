#include "shader/spirv.hpp"

#include "base/file.hpp"
#include "shader/spirv_words.hpp"

#include <spirv-tools/libspirv.hpp>

#include <cstring>
#include <map>

namespace fxlab {
namespace {

// SPIR-V numbers its first six execution models in pipeline order.
static_assert(spv::ExecutionModelGLCompute == static_cast<int>(Stage::Compute));

} // namespace

std::vector<uint32_t> wordsOf(Bytes bytes) {
    std::vector<uint32_t> words(bytes.size() / sizeof(uint32_t));
    if (!words.empty())
        std::memcpy(words.data(), bytes.data(), words.size() * sizeof(uint32_t));
    return words;
}

std::vector<uint32_t> readSpirv(const std::string& path, const Location& wantedAt) {
    std::vector<uint32_t> spirv = wordsOf(readFile(path, wantedAt).bytes());
    if (spirv.size() < headerWords || spirv[0] != spv::MagicNumber)
        fail(wholeFile(path), "this is not a SPIR-V module");
    std::string problem;
    spvtools::SpirvTools tools(SPV_ENV_VULKAN_1_3);
    tools.SetMessageConsumer(
        [&](auto, auto, const auto&, const char* message) { problem = message; });
    spvtools::ValidatorOptions options;
    options.SetScalarBlockLayout(true);
    if (!tools.Validate(spirv.data(), spirv.size(), options))
        fail(wholeFile(path), "this is not valid SPIR-V for Vulkan: {}", problem);
    return spirv;
}

std::vector<uint32_t> bindingsOf(std::span<const uint32_t> spirv) {
    std::vector<uint32_t> bindings;
    forEachInstruction(spirv, [&](spv::Op op, Instruction words) {
        if (op == spv::OpDecorate && words[2] == spv::DecorationBinding)
            bindings.push_back(words[3]);
    });
    return bindings;
}

std::vector<uint32_t> inputLocationsOf(std::span<const uint32_t> spirv) {
    std::map<uint32_t, uint32_t> locationOfId;
    std::vector<uint32_t> locations;
    // Decorations come before the variables that they decorate.
    forEachInstruction(spirv, [&](spv::Op op, Instruction words) {
        if (op == spv::OpDecorate && words[2] == spv::DecorationLocation)
            locationOfId[words[1]] = words[3];
        if (op == spv::OpVariable && words[3] == spv::StorageClassInput &&
            locationOfId.contains(words[2]))
            locations.push_back(locationOfId[words[2]]);
    });
    return locations;
}

std::vector<uint32_t> capabilitiesOf(std::span<const uint32_t> spirv) {
    std::vector<uint32_t> capabilities;
    forEachInstruction(spirv, [&](spv::Op op, Instruction words) {
        if (op == spv::OpCapability)
            capabilities.push_back(words[1]);
    });
    return capabilities;
}

bool hasDiscard(std::span<const uint32_t> spirv) {
    bool found = false;
    forEachInstruction(spirv, [&](spv::Op op, Instruction) {
        found |= op == spv::OpKill || op == spv::OpTerminateInvocation ||
                 op == spv::OpDemoteToHelperInvocation;
    });
    return found;
}

std::optional<Stage> firstStageOf(std::span<const uint32_t> spirv) {
    std::optional<Stage> stage;
    forEachInstruction(spirv, [&](spv::Op op, Instruction words) {
        if (op == spv::OpEntryPoint && !stage && words[1] < stageCount)
            stage = static_cast<Stage>(words[1]);
    });
    return stage;
}

std::vector<uint32_t> withOnlyEntry(std::span<const uint32_t> spirv, Stage stage,
                                    std::string_view name) {
    constexpr uint32_t mainInAscii = 0x6E69616D;
    std::vector<uint32_t> result(spirv.begin(), spirv.begin() + headerWords);
    uint32_t function = 0;
    forEachInstruction(spirv, [&](spv::Op op, Instruction words) {
        const bool isMode = op == spv::OpExecutionMode || op == spv::OpExecutionModeId;
        if (op != spv::OpEntryPoint) {
            if (!isMode || words[1] == function)
                result.insert(result.end(), words.begin(), words.end());
        } else if (words[1] == static_cast<uint32_t>(stage) &&
                   name == reinterpret_cast<const char*>(&words[3])) {
            function = words[2];
            const Instruction interface = words.subspan(3 + name.size() / 4 + 1);
            std::vector<uint32_t> operands = {words[1], function, mainInAscii, 0};
            operands.insert(operands.end(), interface.begin(), interface.end());
            addInstruction(result, op, operands);
        }
    });
    return result;
}

std::vector<uint32_t> withZeroedVariables(std::span<const uint32_t> spirv) {
    std::vector<uint32_t> result(spirv.begin(), spirv.begin() + headerWords);
    std::map<uint32_t, uint32_t> zeroOfPointer;
    forEachInstruction(spirv, [&](spv::Op op, Instruction words) {
        if (op == spv::OpVariable && words.size() == 4 && zeroOfPointer.contains(words[1])) {
            addInstruction(result, op, {words[1], words[2], words[3], zeroOfPointer[words[1]]});
            return;
        }
        result.insert(result.end(), words.begin(), words.end());
        if (op == spv::OpTypePointer &&
            (words[2] == spv::StorageClassFunction || words[2] == spv::StorageClassPrivate)) {
            const uint32_t zero = zeroOfPointer[words[1]] = result[idBoundWord]++;
            addInstruction(result, spv::OpConstantNull, {words[3], zero});
        }
    });
    return result;
}

} // namespace fxlab
