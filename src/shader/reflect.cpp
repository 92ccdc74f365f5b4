#include "base/text.hpp"
#include "shader/size_limits.hpp"
#include "shader/spirv.hpp"

#include <spirv_cross/spirv_cross.hpp>

#include <algorithm>

namespace fxlab {
namespace {

using spirv_cross::SPIRType;

Scalar scalarOf(const SPIRType& type) {
    switch (type.basetype) {
    case SPIRType::Int: return Scalar::Int;
    case SPIRType::UInt: return Scalar::Uint;
    case SPIRType::Double: return Scalar::Double;
    default: return Scalar::Float;
    }
}

/// DXC names an input after its semantic ("in.var.NORMAL"). In GLSL, the name is the best guess.
void nameSemantic(SignatureElement& element, const std::string& variable) {
    constexpr std::array<std::pair<std::string_view, const char*>, 8> hints = {
        {{"BINORMAL", "BINORMAL"},
         {"BITANGENT", "BINORMAL"},
         {"TANGENT", "TANGENT"},
         {"NORM", "NORMAL"},
         {"POS", "POSITION"},
         {"COL", "COLOR"},
         {"TEX", "TEXCOORD"},
         {"UV", "TEXCOORD"}}};
    const std::string name = uppercase(variable.substr(variable.rfind('.') + 1));
    const size_t digits = name.find_last_not_of("0123456789") + 1;
    element.semantic = name.substr(0, digits);
    element.index = static_cast<uint32_t>(std::strtoul(name.c_str() + digits, nullptr, 10));
    const auto* hint = std::find_if(hints.begin(), hints.end(), [&](const auto& candidate) {
        return name.find(candidate.first) != std::string::npos;
    });
    if (hint != hints.end())
        element.semantic = hint->second;
    else if (name.empty() && element.location == 0U)
        element.semantic = "POSITION";
}

/// SPIRV-Cross keeps what it knows of comparisons for its subclasses.
class Module : public spirv_cross::Compiler {
public:
    explicit Module(const std::vector<uint32_t>& spirv) : Compiler(spirv) {
        analyze_image_and_sampler_usage();
    }

    bool compares(uint32_t variable) const { return comparison_ids.contains(variable); }
};

class Reflector {
public:
    Reflector(CompiledStage& stage, uint32_t firstBinding)
        : stage_(stage), module_(stage.spirv), nextBinding_(firstBinding) {}

    void run() {
        const auto all = module_.get_shader_resources();
        const auto used = module_.get_shader_resources(module_.get_active_interface_variables());
        if (!used.push_constant_buffers.empty())
            fail(stage_.location, "push constants are not supported; use a uniform block");
        for (const auto& block : used.uniform_buffers)
            addConstants(block);
        for (const auto& buffer : used.storage_buffers)
            addBuffer(buffer);
        for (const auto* list : {&used.sampled_images, &used.separate_images, &used.storage_images})
            for (const auto& image : *list)
                addImage(image);
        for (const auto& sampler : used.separate_samplers)
            addResource(sampler, ResourceKind::Sampler).comparison = module_.compares(sampler.id);
        stage_.inputs = signatureOf(used.stage_inputs,
                                    stage_.stage != Stage::Vertex && stage_.stage != Stage::Pixel);
        stage_.outputs = signatureOf(all.stage_outputs, stage_.stage == Stage::Hull);
        readModes();
    }

private:
    void readModes() {
        const auto& modes = module_.get_execution_mode_bitset();
        constexpr std::array primitives = {
            spv::ExecutionModeInputPoints, spv::ExecutionModeInputLines,
            spv::ExecutionModeTriangles, spv::ExecutionModeInputLinesAdjacency,
            spv::ExecutionModeInputTrianglesAdjacency};
        for (size_t i = 0; i < primitives.size(); ++i)
            if (modes.get(primitives[i]))
                stage_.inputPrimitive = static_cast<Primitive>(i);
        // GLSL does not say how many points a patch comes with; as many as it leaves with is usual.
        if (stage_.stage == Stage::Hull)
            stage_.inputControlPoints =
                module_.get_execution_mode_argument(spv::ExecutionModeOutputVertices);
        if (stage_.stage == Stage::Compute)
            for (uint32_t axis = 0; axis < 3; ++axis)
                stage_.threads[axis] = std::max(
                    module_.get_execution_mode_argument(spv::ExecutionModeLocalSize, axis), 1U);
    }

    uint32_t rebind(const spirv_cross::Resource& resource) {
        if (!module_.get_type(resource.type_id).array.empty())
            fail(stage_.location, "'{}' is an array of resources, which only HLSL may have",
                 resource.name);
        uint32_t word = 0;
        if (module_.get_binary_offset_for_decoration(resource.id, spv::DecorationDescriptorSet,
                                                     word))
            stage_.spirv[word] = 0;
        if (module_.get_binary_offset_for_decoration(resource.id, spv::DecorationBinding, word))
            stage_.spirv[word] = nextBinding_;
        return nextBinding_++;
    }

    std::vector<Variable> membersOf(const SPIRType& parent) const {
        std::vector<Variable> members(parent.member_types.size());
        for (uint32_t i = 0; i < members.size(); ++i) {
            const SPIRType& type = module_.get_type(parent.member_types[i]);
            Variable& member = members[i];
            member.name = module_.get_member_name(parent.self, i);
            member.location = stage_.location;
            member.scalar = scalarOf(type);
            member.offset = module_.type_struct_member_offset(parent, i);
            member.size = static_cast<uint32_t>(module_.get_declared_struct_member_size(parent, i));
            // A SPIR-V column is an HLSL row, so `m * v` there means what `mul(v, m)` does.
            member.rows = type.columns;
            member.columns = type.vecsize;
            member.isMatrix = type.columns > 1;
            if (member.isMatrix) {
                member.rowMajor =
                    !module_.has_member_decoration(parent.self, i, spv::DecorationRowMajor);
                member.matrixStride = module_.type_struct_member_matrix_stride(parent, i);
            }
            if (!type.array.empty()) {
                member.elements = 1;
                for (size_t axis = 0; axis < type.array.size(); ++axis)
                    member.elements *= lengthOf(type, axis);
                member.stride = member.size / std::max(member.elements, 1U);
            }
            if (type.basetype == SPIRType::Struct)
                member.members = membersOf(module_.get_type(type.self));
        }
        return members;
    }

    uint32_t lengthOf(const SPIRType& type, size_t axis) const {
        return type.array_size_literal[axis] ? type.array[axis]
                                             : module_.get_constant(type.array[axis]).scalar();
    }

    void addConstants(const spirv_cross::Resource& block) {
        const SPIRType& type = module_.get_type(block.base_type_id);
        ConstantBuffer buffer{
            .name = block.name,
            .slot = module_.get_decoration(block.id, spv::DecorationBinding),
            .binding = rebind(block),
            .size = static_cast<uint32_t>((module_.get_declared_struct_size(type) + 15) / 16 * 16),
            .variables = membersOf(type)};
        buffer.defaults.resize(buffer.size);
        for (Variable& variable : buffer.variables)
            variable.used = false;
        for (const auto& range : module_.get_active_buffer_ranges(block.id))
            buffer.variables[range.index].used = true;
        stage_.constantBuffers.push_back(std::move(buffer));
    }

    Resource& addResource(const spirv_cross::Resource& source, ResourceKind kind) {
        const std::string& instance = module_.get_name(source.id);
        return stage_.resources.emplace_back(
            Resource{.name = instance.empty() ? source.name : instance,
                     .kind = kind,
                     .slot = module_.get_decoration(source.id, spv::DecorationBinding),
                     .binding = rebind(source),
                     .location = stage_.location});
    }

    void addBuffer(const spirv_cross::Resource& source) {
        const bool readOnly =
            module_.get_buffer_block_flags(source.id).get(spv::DecorationNonWritable);
        const SPIRType& type = module_.get_type(source.base_type_id);
        addResource(source, readOnly ? ResourceKind::Buffer : ResourceKind::StorageBuffer).stride =
            static_cast<uint32_t>(module_.get_declared_struct_size_runtime_array(type, 1) -
                                  module_.get_declared_struct_size_runtime_array(type, 0));
    }

    void addImage(const spirv_cross::Resource& source) {
        const SPIRType& type = module_.get_type(source.base_type_id);
        const bool storage = type.image.sampled == 2;
        ResourceKind kind = storage ? ResourceKind::StorageTexture : ResourceKind::Texture;
        if (type.image.dim == spv::DimBuffer)
            kind = storage ? ResourceKind::StorageTypedBuffer : ResourceKind::TypedBuffer;
        else if (type.basetype == SPIRType::SampledImage)
            kind = ResourceKind::CombinedSampler;
        Resource& resource = addResource(source, kind);
        if (type.image.dim <= spv::DimCube)
            resource.dimension = static_cast<Dimension>(type.image.dim);
        resource.arrayed = type.image.arrayed;
        resource.multisampled = type.image.ms;
        resource.comparison = module_.compares(source.id);
        resource.scalar = scalarOf(module_.get_type(type.image.type));
    }

    /// `perVertex` stages wrap each variable in an array over the vertices.
    std::vector<SignatureElement>
    signatureOf(const spirv_cross::SmallVector<spirv_cross::Resource>& variables,
                bool perVertex) const {
        std::vector<SignatureElement> elements;
        for (const auto& variable : variables) {
            const SPIRType& type = module_.get_type(variable.type_id);
            const bool perPatch = module_.has_decoration(variable.id, spv::DecorationPatch);
            uint32_t location = module_.get_decoration(variable.id, spv::DecorationLocation);
            const size_t first = elements.size();
            flatten(type, perVertex && !perPatch ? 1 : 0, elements);
            for (size_t i = first; i < elements.size(); ++i) {
                elements[i].location = location++;
                elements[i].perPatch = perPatch;
                nameSemantic(elements[i], module_.get_name(variable.id));
                elements[i].index += static_cast<uint32_t>(i - first);
            }
        }
        return elements;
    }

    void flatten(const SPIRType& type, size_t outerAxes,
                 std::vector<SignatureElement>& into) const {
        uint32_t count = type.columns;
        for (size_t axis = 0; axis + outerAxes < type.array.size(); ++axis)
            count *= lengthOf(type, axis);
        for (uint32_t i = 0; i < count; ++i) {
            for (const auto member : module_.get_type(type.self).member_types)
                flatten(module_.get_type(member), 0, into);
            if (type.basetype != SPIRType::Struct)
                into.push_back({.scalar = scalarOf(type),
                                .components = type.vecsize,
                                .declaredAt = stage_.location});
        }
    }

    CompiledStage& stage_;
    Module module_;
    uint32_t nextBinding_;
};

std::string entryNameIn(const std::vector<uint32_t>& spirv, const hlsl::EntryPoint& entry,
                        const Location& file) {
    std::vector<std::string> names;
    for (const auto& candidate : spirv_cross::Compiler(spirv).get_entry_points_and_stages())
        if (candidate.execution_model == static_cast<spv::ExecutionModel>(entry.stage))
            names.push_back(candidate.name);
    if (std::find(names.begin(), names.end(), entry.name) != names.end())
        return entry.name;
    if (names.size() == 1 && entry.name == "main")
        return names.front();
    fail(entry.wantedAt.source ? entry.wantedAt : file, "{} has no {} shader '{}'{}",
         file.source->name, stageName(entry.stage), entry.name, suggestFrom(entry.name, names));
}

} // namespace

CompiledStage reflectSpirv(const std::vector<uint32_t>& spirv, const hlsl::EntryPoint& entry,
                           const Location& file, uint32_t firstBinding) {
    try {
        CompiledStage stage{
            .stage = entry.stage, .entry = entryNameIn(spirv, entry, file), .location = file};
        stage.spirv = withOnlyEntry(spirv, stage.stage, stage.entry);
        requireSizeLimits(stage.spirv, file);
        stage.discards = hasDiscard(stage.spirv);
        Reflector(stage, firstBinding).run();
        return stage;
    } catch (const spirv_cross::CompilerError& error) {
        fail(file, "cannot reflect the module: {}", error.what());
    }
}

} // namespace fxlab
