#include "hlsl/spirv/globals.hpp"

#include <spirv/unified1/GLSL.std.450.h>

#include <algorithm>

namespace fxlab::hlsl::spirv {
namespace {

using ir::BuiltIn;
using ir::Op;
using Kind = ir::Memory::Kind;

constexpr uint32_t mostSharedWords = 8192;

spv::BuiltIn translate(BuiltIn builtIn) {
    constexpr std::pair<BuiltIn, spv::BuiltIn> table[] = {
        {BuiltIn::Position, spv::BuiltInPosition},
        {BuiltIn::PointSize, spv::BuiltInPointSize},
        {BuiltIn::ClipDistance, spv::BuiltInClipDistance},
        {BuiltIn::CullDistance, spv::BuiltInCullDistance},
        {BuiltIn::VertexId, spv::BuiltInVertexIndex},
        {BuiltIn::InstanceId, spv::BuiltInInstanceIndex},
        {BuiltIn::PrimitiveId, spv::BuiltInPrimitiveId},
        {BuiltIn::InvocationId, spv::BuiltInInvocationId},
        {BuiltIn::Layer, spv::BuiltInLayer},
        {BuiltIn::Viewport, spv::BuiltInViewportIndex},
        {BuiltIn::OuterFactor, spv::BuiltInTessLevelOuter},
        {BuiltIn::InnerFactor, spv::BuiltInTessLevelInner},
        {BuiltIn::DomainLocation, spv::BuiltInTessCoord},
        {BuiltIn::PixelPosition, spv::BuiltInFragCoord},
        {BuiltIn::FrontFacing, spv::BuiltInFrontFacing},
        {BuiltIn::SampleIndex, spv::BuiltInSampleId},
        {BuiltIn::Coverage, spv::BuiltInSampleMask},
        {BuiltIn::Depth, spv::BuiltInFragDepth},
        {BuiltIn::DispatchThreadId, spv::BuiltInGlobalInvocationId},
        {BuiltIn::GroupId, spv::BuiltInWorkgroupId},
        {BuiltIn::GroupThreadId, spv::BuiltInLocalInvocationId},
        {BuiltIn::GroupIndex, spv::BuiltInLocalInvocationIndex}};
    return std::ranges::find(table, builtIn, &std::pair<BuiltIn, spv::BuiltIn>::first)->second;
}

spv::Capability capabilityFor(BuiltIn builtIn, Stage stage) {
    const bool inVertices = stage == Stage::Vertex || stage == Stage::Domain;
    switch (builtIn) {
    case BuiltIn::ClipDistance: return spv::CapabilityClipDistance;
    case BuiltIn::CullDistance: return spv::CapabilityCullDistance;
    case BuiltIn::SampleIndex: return spv::CapabilitySampleRateShading;
    case BuiltIn::Layer: return inVertices ? spv::CapabilityShaderLayer : spv::CapabilityGeometry;
    case BuiltIn::Viewport:
        return inVertices ? spv::CapabilityShaderViewportIndex : spv::CapabilityMultiViewport;
    case BuiltIn::PrimitiveId:
        return stage == Stage::Pixel ? spv::CapabilityGeometry : spv::CapabilityShader;
    case BuiltIn::PointSize:
        return stage == Stage::Geometry ? spv::CapabilityGeometryPointSize
               : stage == Stage::Domain ? spv::CapabilityTessellationPointSize
                                        : spv::CapabilityShader;
    default: return spv::CapabilityShader;
    }
}

/// The size of the array that a built-in is, or 0 if it is none.
uint32_t arraySizeOf(BuiltIn builtIn, std::span<const ir::Varying> all) {
    if (builtIn != BuiltIn::ClipDistance && builtIn != BuiltIn::CullDistance)
        return builtIn == BuiltIn::OuterFactor   ? 4
               : builtIn == BuiltIn::InnerFactor ? 2
                                                 : builtIn == BuiltIn::Coverage;
    uint32_t size = 0;
    for (const ir::Varying& varying : all)
        size += varying.builtIn == builtIn ? varying.element.components : 0;
    return size;
}

/// Direct3D takes the format from the view. Vulkan may need it in the shader, to read.
spv::ImageFormat formatOf(const ir::Binding& binding) {
    constexpr spv::ImageFormat formats[4][3] = {
        {spv::ImageFormatR8, spv::ImageFormatRg8, spv::ImageFormatRgba8},
        {spv::ImageFormatR32i, spv::ImageFormatRg32i, spv::ImageFormatRgba32i},
        {spv::ImageFormatR32ui, spv::ImageFormatRg32ui, spv::ImageFormatRgba32ui},
        {spv::ImageFormatR32f, spv::ImageFormatRg32f, spv::ImageFormatRgba32f}};
    const Resource& resource = binding.resource;
    return formats[binding.normalized ? 0 : static_cast<size_t>(resource.scalar)]
                  [std::min(resource.components, 3U) - 1];
}

/// Whether Vulkan's standard layout can say where the variables are. It cannot if one lies in the
/// tail of an array, a struct or a matrix.
bool isStandard(std::span<const Variable> variables) {
    uint32_t end = 0;
    for (const Variable& variable : variables) {
        const bool isThin =
            variable.rows == 1 || variable.columns == 1 || variable.scalar != Scalar::Float;
        if (variable.offset < end || variable.scalar == Scalar::Double ||
            (variable.isMatrix && isThin) || !isStandard(variable.members))
            return false;
        const bool isPadded =
            variable.isMatrix || variable.elements > 0 || !variable.members.empty();
        end = variable.offset + (isPadded ? (variable.size + 15) / 16 * 16 : variable.size);
    }
    return true;
}

/// Whether a later stage makes the position from this one's outputs.
bool feedsGeometry(const ir::Program& program) {
    return program.stage != Stage::Pixel &&
           std::ranges::count(program.outputs, BuiltIn::Position, &ir::Varying::builtIn) == 0;
}

Scalar stored(Scalar scalar) {
    return scalar == Scalar::Bool ? Scalar::Uint : scalar;
}

} // namespace

Globals::Globals(Assembler& assembler, const ir::Program& program, const std::vector<bool>& live)
    : assembler_(assembler), program_(program) {
    std::vector<bool> isRead(program.inputs.size());
    for (ir::Id id = 1; id < live.size(); ++id) {
        const Op op = live[id] ? program[id].op : Op::Constant;
        if (op == Op::Resource || op == Op::Memory)
            declared_[id];
        else if (op == Op::Fetch || op == Op::Atomic)
            declared_[program.operandsOf(id)[0]].isRead = true;
        else if (op == Op::Load)
            declared_[program.operandsOf(id)[0]].isIndexed |= program.operandsOf(id)[1] != ir::none;
        else if (op == Op::Input)
            isRead[program[id].immediate / 4] = true;
    }
    for (size_t i = 0; i < program.inputs.size(); ++i) {
        const ir::Varying& input = program.inputs[i];
        // Merely declaring the sample's index makes a pixel shader run for each sample.
        const bool exists =
            isRead[i] || input.element.location || input.builtIn == BuiltIn::SampleIndex;
        inputs_.push_back(exists ? declareVarying(spv::StorageClassInput, program.inputs, i) : 0);
    }
    for (size_t i = 0; i < program.outputs.size(); ++i)
        outputs_.push_back(program.outputs[i].wanted != 0
                               ? declareVarying(spv::StorageClassOutput, program.outputs, i)
                               : 0);
    for (const ir::Memory& memory : program.memories)
        sharedWords_ += memory.kind == Kind::Shared ? memory.words + 1 : 0;
    for (auto& [id, declared] : declared_) {
        if (program[id].op == Op::Memory)
            declareMemory(program.memories[program[id].immediate], declared);
        else
            declareResource(program.resources[program[id].immediate], declared);
    }
}

Word Globals::declareVarying(spv::StorageClass storage, std::span<const ir::Varying> all,
                             size_t index) {
    const ir::Varying& varying = all[index];
    const SignatureElement& element = varying.element;
    const bool isBuiltIn = varying.builtIn != BuiltIn::None;
    Word& shared = builtIns_[{storage, varying.builtIn}];
    if (isBuiltIn && shared != 0)
        return shared;
    const uint32_t arraySize = arraySizeOf(varying.builtIn, all);
    Word type = assembler_.type(element.scalar, arraySize > 0 ? 1 : element.components);
    for (const uint32_t count : {arraySize, varying.vertices})
        type = count > 0 ? assembler_.arrayType(type, count) : type;
    const Word variable = shared = assembler_.variable(storage, type);

    if (isBuiltIn) {
        assembler_.decorate(variable, spv::DecorationBuiltIn, {translate(varying.builtIn)});
        assembler_.require(capabilityFor(varying.builtIn, program_.stage));
    } else {
        // The naming of DXC, from which tools recover the semantic.
        assembler_.name(variable,
                        fmt::format("{}.var.{}{}", storage == spv::StorageClassInput ? "in" : "out",
                                    element.semantic, element.index));
        assembler_.decorate(variable, spv::DecorationLocation, {element.location.value_or(0)});
    }
    // In Direct3D one shader always gives one position, whatever its other outputs are used for.
    if (storage == spv::StorageClassOutput &&
        (varying.builtIn == BuiltIn::Position || feedsGeometry(program_)))
        assembler_.decorate(variable, spv::DecorationInvariant);
    const ir::Interpolation& how = varying.interpolation;
    for (const auto& [applies, decoration] :
         {std::pair(element.perPatch, spv::DecorationPatch),
          {how.flat, spv::DecorationFlat},
          {how.noPerspective, spv::DecorationNoPerspective},
          {how.centroid && !how.perSample, spv::DecorationCentroid},
          {how.perSample, spv::DecorationSample}}) {
        if (applies)
            assembler_.decorate(variable, decoration);
    }
    if (how.perSample)
        assembler_.require(spv::CapabilitySampleRateShading);
    if (varying.blendIndex != 0)
        assembler_.decorate(variable, spv::DecorationIndex, {varying.blendIndex});
    return variable;
}

Word Globals::chain(spv::StorageClass storage, Scalar scalar, const Words& path) {
    if (path.size() == 1)
        return path[0];
    return assembler_.value(spv::OpAccessChain,
                            assembler_.pointerType(storage, assembler_.type(scalar)), path);
}

Word Globals::varying(spv::StorageClass storage, uint64_t component, Word vertex) {
    const bool isInput = storage == spv::StorageClassInput;
    const std::span<const ir::Varying> all = isInput ? program_.inputs : program_.outputs;
    const ir::Varying& varying = all[component / 4];
    Words path = {(isInput ? inputs_ : outputs_)[component / 4]};
    if (varying.vertices > 0)
        path.push_back(vertex);
    if (varying.element.components > 1 || arraySizeOf(varying.builtIn, all) > 0)
        path.push_back(
            assembler_.number(varying.arrayStart + static_cast<uint32_t>(component % 4)));
    return chain(storage, varying.element.scalar, path);
}

void Globals::declareMemory(const ir::Memory& memory, Declared& declared) {
    if (memory.kind == Kind::Constants) {
        declareConstants(program_.buffers[memory.buffer], declared);
        return;
    }
    // An index out of range goes to a spare word at the end, where there is room for one.
    const bool isShared = memory.kind == Kind::Shared;
    const uint32_t words = memory.words + (!isShared || sharedWords_ <= mostSharedWords);
    const Word type = assembler_.arrayType(assembler_.type(Scalar::Uint), words);
    Words contents;
    for (uint32_t i = 0; i < words && memory.kind == Kind::Table; ++i)
        contents.push_back(assembler_.number(i < memory.words ? memory.contents[i] : 0));
    declared.variable =
        assembler_.variable(isShared ? spv::StorageClassWorkgroup : spv::StorageClassPrivate, type,
                            contents.empty() ? 0 : assembler_.compositeConstant(type, contents));
    declared.lastIndex = assembler_.number(words - 1);
    assembler_.name(declared.variable, memory.name);
}

/// By name where that is possible, so that tools can reflect them; otherwise as plain registers.
void Globals::declareConstants(const ConstantBuffer& buffer, Declared& declared) {
    declared.hasMembers = !declared.isIndexed && isStandard(buffer.variables);
    const Variable registers{.name = "registers",
                             .scalar = Scalar::Uint,
                             .columns = 4,
                             .elements = buffer.size / 16,
                             .stride = 16};
    const Word type =
        structOf(declared.hasMembers ? buffer.variables : std::span(&registers, 1), buffer.name);
    assembler_.decorate(type, spv::DecorationBlock);
    declared.variable = assembler_.variable(spv::StorageClassUniform, type);
    assembler_.name(declared.variable, buffer.name);
    bind(declared.variable, buffer.binding);
}

Word Globals::structOf(std::span<const Variable> members, std::string_view name) {
    Words types;
    for (const Variable& member : members)
        types.push_back(memberType(member));
    const Word type = assembler_.uniqueType(spv::OpTypeStruct, types);
    assembler_.name(type, name);
    for (Word i = 0; i < members.size(); ++i) {
        assembler_.nameMember(type, i, members[i].name);
        assembler_.decorateMember(type, i, spv::DecorationOffset, {members[i].offset});
        if (members[i].isMatrix) {
            // HLSL's rows are SPIR-V's columns, as with other compilers.
            assembler_.decorateMember(
                type, i, members[i].rowMajor ? spv::DecorationColMajor : spv::DecorationRowMajor);
            assembler_.decorateMember(type, i, spv::DecorationMatrixStride,
                                      {members[i].matrixStride});
        }
    }
    return type;
}

Word Globals::memberType(const Variable& variable) {
    Word type =
        variable.members.empty()
            ? assembler_.type(stored(variable.scalar), variable.columns)
            : structOf(variable.members, variable.typeName.substr(0, variable.typeName.find('[')));
    if (variable.isMatrix)
        type = assembler_.type(spv::OpTypeMatrix, {type, variable.rows});
    if (variable.elements > 0) {
        type =
            assembler_.uniqueType(spv::OpTypeArray, {type, assembler_.number(variable.elements)});
        assembler_.decorate(type, spv::DecorationArrayStride, {variable.stride});
    }
    return type;
}

/// The scalar at a byte of constants that are declared by name.
Globals::Pointer Globals::member(const Declared& declared, const ConstantBuffer& buffer,
                                 uint32_t offset) {
    Words path = {declared.variable};
    const auto step = [&](size_t index) {
        path.push_back(assembler_.number(static_cast<uint32_t>(index)));
    };
    for (const std::vector<Variable>* members = &buffer.variables;;) {
        const auto found = std::ranges::upper_bound(*members, offset, {}, &Variable::offset) - 1;
        step(found - members->begin());
        offset -= found->offset;
        if (found->elements > 0) {
            step(offset / found->stride);
            offset %= found->stride;
        }
        members = &found->members;
        if (!members->empty())
            continue;
        if (found->isMatrix) {
            step(found->rowMajor ? offset / 16 : offset % 16 / 4);
            step(found->rowMajor ? offset % 16 / 4 : offset / 16);
        } else if (found->columns > 1) {
            step(offset / 4);
        }
        return {chain(spv::StorageClassUniform, stored(found->scalar), path),
                stored(found->scalar)};
    }
}

Globals::Pointer Globals::word(ir::Id memory, Word index, uint32_t offset) {
    const Declared& declared = declared_.at(memory);
    const Word uint = assembler_.type(Scalar::Uint);
    const auto address = [&](uint32_t start, Word last) {
        if (index == 0)
            return assembler_.number(start);
        const Word sum =
            start == 0 ? index
                       : assembler_.value(spv::OpIAdd, uint, {index, assembler_.number(start)});
        return last == 0 ? sum : assembler_.extended(GLSLstd450UMin, uint, {sum, last});
    };
    const auto pointer = [&](spv::StorageClass storage, const Words& path) {
        return Pointer{chain(storage, Scalar::Uint, path), Scalar::Uint};
    };
    const Word first = assembler_.number(0);
    if (program_[memory].op == Op::Resource)
        return pointer(spv::StorageClassStorageBuffer,
                       {declared.variable, first, address(offset, 0)});
    const ir::Memory& array = program_.memories[program_[memory].immediate];
    if (array.kind != Kind::Constants) {
        return pointer(array.kind == Kind::Shared ? spv::StorageClassWorkgroup
                                                  : spv::StorageClassPrivate,
                       {declared.variable, address(offset, declared.lastIndex)});
    }
    if (declared.hasMembers)
        return member(declared, program_.buffers[array.buffer], offset * 4);
    const Word last = assembler_.number(array.words / 4 - 1);
    const Word row = address(offset / 4, 0);
    Pointer result =
        pointer(spv::StorageClassUniform,
                {declared.variable, first,
                 index == 0 ? row : assembler_.extended(GLSLstd450UMin, uint, {row, last}),
                 assembler_.number(offset % 4)});
    if (index != 0)
        result.isInside =
            assembler_.value(spv::OpULessThanEqual, assembler_.type(Scalar::Bool), {row, last});
    return result;
}

Word Globals::counter(ir::Id buffer) {
    const Word first = assembler_.number(0);
    return chain(spv::StorageClassStorageBuffer, Scalar::Uint,
                 {declared_.at(buffer).counter, first, first});
}

void Globals::declareResource(const ir::Binding& binding, Declared& declared) {
    const Resource& resource = binding.resource;
    const ResourceKind kind = resource.kind;
    if (kind == ResourceKind::Buffer || kind == ResourceKind::StorageBuffer) {
        declared.variable = wordBuffer(resource.binding, kind == ResourceKind::StorageBuffer);
        if (resource.counterBinding)
            declared.counter = wordBuffer(*resource.counterBinding, true);
    } else {
        declared.type = kind == ResourceKind::Sampler ? assembler_.type(spv::OpTypeSampler)
                                                      : imageType(binding, declared.isRead);
        if (kind == ResourceKind::CombinedSampler)
            declared.type = assembler_.type(spv::OpTypeSampledImage, {declared.type});
        declared.variable = assembler_.variable(spv::StorageClassUniformConstant, declared.type);
        bind(declared.variable, resource.binding);
        if ((kind == ResourceKind::StorageTexture || kind == ResourceKind::StorageTypedBuffer) &&
            !declared.isRead)
            assembler_.decorate(declared.variable, spv::DecorationNonReadable);
    }
    if (binding.coherent)
        assembler_.decorate(declared.variable, spv::DecorationCoherent);
    assembler_.name(declared.variable, resource.name);
}

Word Globals::imageType(const ir::Binding& binding, bool isRead) {
    const Resource& resource = binding.resource;
    const ResourceKind kind = resource.kind;
    const bool isStorage =
        kind == ResourceKind::StorageTexture || kind == ResourceKind::StorageTypedBuffer;
    const bool isBuffer =
        kind == ResourceKind::TypedBuffer || kind == ResourceKind::StorageTypedBuffer;
    constexpr std::array dimensions = {spv::Dim1D, spv::Dim2D, spv::Dim3D, spv::DimCube};
    const spv::Dim dimension =
        isBuffer ? spv::DimBuffer : dimensions[static_cast<size_t>(resource.dimension)];
    if (dimension == spv::DimBuffer)
        assembler_.require(isStorage ? spv::CapabilityImageBuffer : spv::CapabilitySampledBuffer);
    if (dimension == spv::Dim1D)
        assembler_.require(isStorage ? spv::CapabilityImage1D : spv::CapabilitySampled1D);
    if (dimension == spv::DimCube && resource.arrayed)
        assembler_.require(spv::CapabilitySampledCubeArray);
    if (isStorage)
        assembler_.require(isRead ? spv::CapabilityStorageImageExtendedFormats
                                  : spv::CapabilityStorageImageWriteWithoutFormat);
    const spv::ImageFormat format =
        isStorage && isRead ? formatOf(binding) : spv::ImageFormatUnknown;
    return assembler_.type(spv::OpTypeImage,
                           {assembler_.type(resource.scalar), dimension, 0, resource.arrayed,
                            resource.multisampled, isStorage ? 2U : 1U, format});
}

Word Globals::wordBuffer(uint32_t binding, bool isWritable) {
    const Word words =
        assembler_.uniqueType(spv::OpTypeRuntimeArray, {assembler_.type(Scalar::Uint)});
    assembler_.decorate(words, spv::DecorationArrayStride, {4});
    const Word block = assembler_.uniqueType(spv::OpTypeStruct, {words});
    assembler_.decorate(block, spv::DecorationBlock);
    assembler_.decorateMember(block, 0, spv::DecorationOffset, {0});
    const Word variable = assembler_.variable(spv::StorageClassStorageBuffer, block);
    if (!isWritable) {
        assembler_.decorateMember(block, 0, spv::DecorationNonWritable);
        assembler_.decorate(variable, spv::DecorationNonWritable);
    }
    bind(variable, binding);
    return variable;
}

void Globals::bind(Word variable, uint32_t binding) {
    assembler_.decorate(variable, spv::DecorationDescriptorSet, {0});
    assembler_.decorate(variable, spv::DecorationBinding, {binding});
}

} // namespace fxlab::hlsl::spirv
