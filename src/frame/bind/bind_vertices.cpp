#include "frame/bind/binding.hpp"
#include "frame/bind/well_known.hpp"
#include "frame/plan/frame_state.hpp"

#include <algorithm>
#include <cstring>

namespace fxlab {
namespace {

/// What each instance offers: the rows of its transform, and its colour.
struct InstanceRecord {
    Mat4 transform{1};
    Vec4 color{1};
};

constexpr uint32_t colorColumn = 4;

/// Which vector of an InstanceRecord an input asks for, if any.
std::optional<uint32_t> instanceColumnOf(const SignatureElement& input) {
    if (isSpelled(input.semantic, "world instanceworld instancetransform transform") &&
        input.index < colorColumn)
        return input.index;
    if (isSpelled(input.semantic, "instanceposition instancepos"))
        return 3;
    return isSpelled(input.semantic, "instancecolor") ? std::optional(colorColumn) : std::nullopt;
}

const VertexStream* streamFor(const Model& model, const SignatureElement& input) {
    constexpr std::array<std::pair<const char*, std::string_view>, 3> aliases = {
        {{"POSITION", "svposition pos"},
         {"TEXCOORD", "uv tex texture texcoords"},
         {"BINORMAL", "bitangent"}}};
    if (const VertexStream* stream = model.findStream(input.semantic, input.index))
        return stream;
    for (const auto& [semantic, others] : aliases)
        if (isSpelled(input.semantic, others))
            return model.findStream(semantic, input.index);
    return nullptr;
}

class VertexBinder {
public:
    VertexBinder(const CompiledStage& vertex, const BindingContext& context)
        : context_(context), table_(context.table),
          instanced_(context.object && !context.object->instances.empty() &&
                     placesInstances(vertex)) {}

    void add(const SignatureElement& input, uint32_t location) {
        const VertexStream* stream = context_.model ? streamFor(*context_.model, input) : nullptr;
        const bool isColor = input.semantic == "COLOR";
        const std::optional<uint32_t> column =
            isColor && !stream ? colorColumn : instanceColumnOf(input);
        VertexAttribute attribute{location, input.scalar};
        BufferRange range;
        if (stream) {
            attribute.components = stream->components;
            attribute.stride = stream->components * static_cast<uint32_t>(sizeof(float));
            range = input.scalar == Scalar::Float
                        ? BufferRange{table_.geometry(*context_.model), stream->offset}
                        : BufferRange{asIntegers(*stream)};
        } else if (column && input.scalar == Scalar::Float) {
            attribute.perInstance = instanced_;
            attribute.stride = instanced_ ? sizeof(InstanceRecord) : 0;
            range = {instanceRecords(), *column * sizeof(Vec4)};
        } else {
            range = {constantFor(input)};
        }
        result.attributes.push_back(attribute);
        result.buffers.push_back(range);
    }

    VertexBinding result;

private:
    BufferId instanceRecords() {
        return table_.data(instanced_ ? "instances of " + context_.object->name : "plain instance",
                           [&] {
                               std::vector<InstanceRecord> records(instanced_ ? 0 : 1);
                               if (instanced_)
                                   for (const Instance& instance : context_.object->instances)
                                       records.push_back({matrixOf(instance), instance.color});
                               return Blob(std::move(records));
                           });
    }

    BufferId asIntegers(const VertexStream& stream) {
        return table_.data(fmt::format("integers {}", static_cast<const void*>(&stream)), [&] {
            const std::span<const float> floats = context_.model->floatsOf(stream);
            std::vector<std::byte> words(floats.size_bytes());
            for (uint32_t i = 0; i < floats.size(); ++i)
                writeVector(words.data(), {.offset = i * 4, .scalar = Scalar::Int},
                            Vec4(floats[i]));
            return Blob(std::move(words));
        });
    }

    BufferId constantFor(const SignatureElement& input) {
        // A size of zero would hide the very thing that the shader draws.
        const bool one = input.scalar == Scalar::Float && input.semantic.ends_with("SIZE");
        context_.log.warn(input.declaredAt, "the mesh has no {}{}, so this input is {}",
                          input.semantic, input.index, one ? "one" : "zero");
        return table_.data(one ? "ones" : "zeros",
                           [&] { return Blob(std::vector(4, one ? 1.0F : 0.0F)); });
    }

    const BindingContext& context_;
    ResourceTable& table_;
    bool instanced_;
};

} // namespace

bool placesInstances(const CompiledStage& vertex) {
    return std::any_of(
        vertex.inputs.begin(), vertex.inputs.end(), [](const SignatureElement& input) {
            return input.location && instanceColumnOf(input).value_or(colorColumn) != colorColumn;
        });
}

VertexBinding bindVertexInputs(const CompiledStage& vertex, const BindingContext& context) {
    VertexBinder binder(vertex, context);
    for (const SignatureElement& input : vertex.inputs)
        if (input.location)
            binder.add(input, *input.location);
    return std::move(binder.result);
}

} // namespace fxlab
