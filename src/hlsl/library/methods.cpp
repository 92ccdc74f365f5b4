#include "hlsl/library/library.hpp"

namespace fxlab::hlsl {
namespace {

using ir::AtomicOp;
using ir::Id;
using ir::Op;

/// The argument that a word of the method's signature names, or null if it was left out.
Components* argument(Call& c, std::string_view word) {
    const Pattern pattern = parsePattern(c.expr.method->signature, c.typeOf(0).object);
    for (size_t i = 0; i < pattern.parameters.size() && i + 1 < c.arguments.size(); ++i) {
        if (pattern.parameters[i].word == word)
            return &c[i + 1];
    }
    return nullptr;
}

Id operand(Call& c, std::string_view word) {
    const Components* found = argument(c, word);
    return found ? found->packed() : ir::none;
}

/// An argument that is a resource, as an operand.
Id resourceIn(Call& c, size_t index) {
    resourceOf(c.builder, c[index].ids()[0], c.expr.operands[index]->at);
    return c[index].ids()[0];
}

Scalar texelScalar(ir::Builder& builder, Id image) {
    return resourceOf(builder, image, {}).scalar;
}

/// Begins the operands of a method whose first two arguments are a sampler and a coordinate.
ir::ImageOperands sampling(Call& c) {
    if (Components* status = argument(c, "status"))
        *status = c.number(Scalar::Uint, 1);
    ir::ImageOperands operands = {resourceIn(c, 0), resourceIn(c, 1), c[2].packed()};
    operands[ir::Reference] = operand(c, "reference");
    return operands;
}

Id constantOffset(Call& c) {
    const Components* offset = argument(c, "offset");
    if (!offset)
        return ir::none;
    for (const Id component : offset->ids()) {
        const auto number = c.builder.numberOf(component);
        if (!number)
            throw NotConstant{c.expr.at, "the offset must be a constant"};
        if (*number < -8 || *number > 7)
            fail(c.expr.at, "an offset must be from -8 to 7, not {}", *number);
    }
    return offset->packed();
}

/// The level that a sample would take: clamped to those that exist, and then unclamped.
Components levelsOfDetail(Call& c) {
    const uint32_t axes = coordinatesOf(c.typeOf(0).object.dimension);
    const ir::ImageOperands operands = {resourceIn(c, 0), resourceIn(c, 1),
                                        c[2].first(axes).packed()};
    return c.unpack(c.builder.pure({Op::ImageLod, Scalar::Float, 2}, operands), 2);
}

/// Gives the channels the types that the texture declares for them.
Value asElement(ir::Builder& builder, Id texel, const Type& element) {
    Value value;
    uint32_t channel = 0;
    for (const Type* component : componentsOf(element)) {
        const Id first = builder.extract(texel, channel++);
        if (component->base != Base::Double || builder.typeOf(texel) != Scalar::Uint) {
            value.push_back(builder.convert(first, component->scalar()));
            continue;
        }
        const Id halves = builder.vector(std::array{first, builder.extract(texel, channel++)});
        value.push_back(builder.pure({Op::PackDouble, Scalar::Double}, std::array{halves}));
    }
    return value;
}

Components sample(Call& c) {
    ir::ImageOperands operands = sampling(c);
    operands[ir::Bias] = operand(c, "bias");
    operands[ir::Lod] = operand(c, "lod");
    operands[ir::GradientX] = operand(c, "ddx");
    operands[ir::GradientY] = operand(c, "ddy");
    operands[ir::Offset] = constantOffset(c);
    if (c.expr.name == "SampleCmpLevelZero")
        operands[ir::Lod] = c.builder.constant(Scalar::Float, 0);
    if (const Components* lowest = argument(c, "clamp")) {
        if (operands[ir::GradientX] != ir::none)
            fail(c.expr.at, "SampleGrad with a clamp for the level is not supported");
        const Components* bias = argument(c, "bias");
        const Components level = bias ? levelsOfDetail(c)[1] + *bias : levelsOfDetail(c)[1];
        operands[ir::Lod] = level.apply(Op::Max, *lowest).packed();
        operands[ir::Bias] = ir::none;
    }
    const Scalar scalar = texelScalar(c.builder, operands[ir::Image]);
    if (operands[ir::Reference] != ir::none)
        return c.wrap({c.builder.pure({Op::Sample, scalar}, operands)}).to(Scalar::Float);
    return c.wrap(
        asElement(c.builder, c.builder.pure({Op::Sample, scalar, 4}, operands), *c.expr.type));
}

template <uint32_t Channel>
Components gather(Call& c) {
    ir::ImageOperands operands = sampling(c);
    const ir::Instruction instruction{.op = Op::Gather,
                                      .type = texelScalar(c.builder, operands[ir::Image]),
                                      .width = 4,
                                      .immediate = Channel};
    const bool hasFourOffsets = argument(c, "offset1") != nullptr;
    const Components texels = c.nothing().map(4, [&](size_t i) {
        operands[ir::Offset] =
            operand(c, hasFourOffsets ? fmt::format("offset{}", i + 1) : "offset");
        return c.builder.extract(c.builder.pure(instruction, operands), static_cast<uint32_t>(i));
    });
    return texels.to(c.expr.type->scalar());
}

Components compareOtherChannel(Call& c) {
    fail(c.expr.at, "{} is not supported: Vulkan compares only the first channel", c.expr.name);
}

Components load(Call& c) {
    if (Components* status = argument(c, "status"))
        *status = c.number(Scalar::Uint, 1);
    const Type& object = c.typeOf(0);
    const uint32_t size = coordinatesOf(object.object.dimension) + object.object.arrayed;
    const Components* location = argument(c, "location");
    Components position = location ? location->first(size) : *argument(c, "position");
    if (constantOffset(c) != ir::none) {
        const Components& offset = *argument(c, "offset");
        position = position + (object.object.arrayed ? offset.then(offset.number(0)) : offset);
    }
    ir::ImageOperands operands = {resourceIn(c, 0), ir::none, position.packed()};
    operands[ir::Lod] =
        location && location->size() > size ? location->ids()[size] : operand(c, "level");
    operands[ir::SampleIndex] = operand(c, "sample");
    return c.wrap(readTexel(c.builder, *object.element, operands));
}

Components query(Call& c, Op op, uint8_t count, Id level = ir::none) {
    ir::ImageOperands operands = {resourceIn(c, 0)};
    operands[ir::Lod] = level;
    return c.unpack(c.builder.pure({op, Scalar::Uint, count}, operands), count);
}

/// A texture's sizes, or the number of a buffer's elements or bytes.
Components sizes(Call& c, Id level) {
    const Type& object = c.typeOf(0);
    const ObjectInfo& info = object.object;
    if (info.kind == ObjectKind::Texture || info.kind == ObjectKind::Buffer) {
        const bool hasMips =
            info.kind == ObjectKind::Texture && !info.writable && !info.multisampled;
        return query(c, Op::ImageSize, static_cast<uint8_t>(sizesOf(info)),
                     hasMips ? level : ir::none);
    }
    const Components words =
        c.wrap({c.builder.pure({Op::BufferWords}, std::array{resourceIn(c, 0)})});
    return object.element ? words / words.number(object.element->size[Packing::Tight]) : words * 4;
}

Components dimensions(Call& c) {
    const Type& object = c.typeOf(0);
    const bool takesLevel = (c.expr.outputs & 2) == 0;
    Components all = sizes(c, takesLevel ? c[1].packed() : c.builder.unsignedInt(0));
    if (takesLevel)
        all = all.then(query(c, Op::ImageLevels, 1));
    else if (object.object.multisampled)
        all = all.then(query(c, Op::ImageSamples, 1));
    else if (object.element)
        all = all.then(all.number(object.element->size[Packing::Tight] * 4));
    for (size_t i = 1 + takesLevel; i < c.arguments.size(); ++i)
        c[i] = all[i - 1 - takesLevel];
    return c.nothing();
}

/// The first word of a structured buffer's element, or the word at a byte address.
Id wordAt(Call& c, const Components& position) {
    const Type* element = c.typeOf(0).element;
    return element ? firstWordOf(c.builder, position.packed(), element->size[Packing::Tight])
                   : firstWordOf(c.builder,
                                 position.apply(Op::ShiftRight, position.number(2)).packed(), 1);
}

Components loadWords(Call& c, const Components& position) {
    if (Components* status = argument(c, "status"))
        *status = c.number(Scalar::Uint, 1);
    const Id buffer = resourceIn(c, 0);
    const Id word = wordAt(c, position);
    const auto components = componentsOf(*c.expr.type);
    const auto offsets = offsetsOf(*c.expr.type, Packing::Tight);
    return position.map(offsets.size(), [&](size_t i) {
        return c.builder.load(buffer, word, offsets[i], components[i]->scalar());
    });
}

Components storeWords(Call& c, const Components& position, size_t valueIndex) {
    const Id buffer = resourceIn(c, 0);
    const Id word = wordAt(c, position);
    const Type* element = c.typeOf(0).element;
    const auto offsets = offsetsOf(element ? *element : c.typeOf(valueIndex), Packing::Tight);
    for (size_t i = 0; i < offsets.size(); ++i)
        c.builder.store(buffer, word, offsets[i], c[valueIndex].ids()[i]);
    return c.nothing();
}

Components loadAt(Call& c) {
    return loadWords(c, c[1]);
}

Components storeAt(Call& c) {
    return storeWords(c, c[1], 2);
}

/// Going up gives the old count, and going down the new one: either way, the element concerned.
template <int Step>
Components count(Call& c) {
    const Id old = c.builder.append({Op::Count}, {resourceIn(c, 0), c.builder.unsignedInt(Step)});
    return Step > 0 ? c.wrap({old}) : c.wrap({old}) - 1;
}

template <AtomicOp Operation>
Components atomic(Call& c) {
    const bool compares = Operation == AtomicOp::CompareExchange;
    const size_t value = compares ? 3 : 2;
    // The type that the argument was written in says how a minimum or maximum compares.
    const Expr& given = *c.expr.operands[value];
    const bool isSigned = given.kind == ExprKind::Convert &&
                          given.operands[0]->type->base == Base::Int &&
                          given.operands[0]->kind != ExprKind::Literal;
    const Scalar type = isSigned ? Scalar::Int : Scalar::Uint;
    const Id old =
        applyAtomic(c.builder, Operation, resourceIn(c, 0), wordAt(c, c[1]),
                    c[value].to(type).packed(), compares ? c[2].to(type).packed() : ir::none);
    if (c.arguments.size() > value + 1)
        c[value + 1] = c.wrap({old});
    return c.nothing();
}

Components emit(Call& c) {
    if (!c.hooks.emit)
        fail(c.expr.at, "only a geometry shader can append to a stream");
    c.hooks.emit(c[0].ids()[0], c[1].ids());
    return c.nothing();
}

Components restartStrip(Call& c) {
    if (c[0].ids()[0] == c.hooks.rasterizedStream)
        c.builder.append({Op::Cut});
    return c.nothing();
}

bool isSampled(const ObjectInfo& o) {
    return o.kind == ObjectKind::Texture && !o.writable && !o.multisampled;
}
bool isCompared(const ObjectInfo& o) {
    return isSampled(o) && o.dimension != Dimension::Texture3D;
}
bool isGathered(const ObjectInfo& o) {
    return isCompared(o) && o.dimension != Dimension::Texture1D;
}
bool hasMipTexels(const ObjectInfo& o) {
    return isSampled(o) && o.dimension != Dimension::Cube;
}
bool isMultisampled(const ObjectInfo& o) {
    return o.multisampled;
}
bool hasPlainTexels(const ObjectInfo& o) {
    return o.kind == ObjectKind::Buffer || (o.kind == ObjectKind::Texture && o.writable);
}
bool hasSize(const ObjectInfo& o) {
    return o.kind <= ObjectKind::ByteBuffer;
}
bool hasLength(const ObjectInfo& o) {
    return hasSize(o) && o.dimension != Dimension::Cube;
}
bool isStream(const ObjectInfo& o) {
    return o.kind >= ObjectKind::PointStream && o.kind <= ObjectKind::TriangleStream;
}
template <ObjectKind Kind>
bool is(const ObjectInfo& o) {
    return o.kind == Kind;
}
template <ObjectKind Kind>
bool isWritable(const ObjectInfo& o) {
    return o.kind == Kind && o.writable;
}

using enum ObjectKind;
constexpr std::string_view gatherOne = "gathered(sampler, coordinate, [offset, out status])";
constexpr std::string_view gatherFour =
    "gathered(sampler, coordinate, offset1, offset2, offset3, offset4, [out status])";
constexpr std::string_view compareOne =
    "float4(comparer, coordinate, reference, [offset, out status])";
constexpr std::string_view compareFour =
    "float4(comparer, coordinate, reference, offset1, offset2, offset3, offset4, [out status])";
constexpr std::string_view bufferUpdate = "void(address, uint, [out uint])";

// clang-format off
constexpr Method methods[] = {
    {"Sample", "element(sampler, coordinate, [offset, clamp, out status])", isSampled, sample},
    {"SampleBias", "element(sampler, coordinate, bias, [offset, clamp, out status])", isSampled, sample},
    {"SampleLevel", "element(sampler, coordinate, lod, [offset, out status])", isSampled, sample},
    {"SampleGrad", "element(sampler, coordinate, ddx, ddy, [offset, clamp, out status])", isSampled, sample},
    {"SampleCmp", "float(comparer, coordinate, reference, [offset, clamp, out status])", isCompared, sample},
    {"SampleCmpLevelZero", "float(comparer, coordinate, reference, [offset, out status])", isCompared, sample},
    {"CalculateLevelOfDetail", "float(sampler, direction)", isSampled, [](Call& c) { return levelsOfDetail(c)[0]; }},
    {"CalculateLevelOfDetailUnclamped", "float(sampler, direction)", isSampled, [](Call& c) { return levelsOfDetail(c)[1]; }},

    {"Gather", gatherOne, isGathered, gather<0>},
    {"GatherRed", gatherOne, isGathered, gather<0>},
    {"GatherRed", gatherFour, isGathered, gather<0>},
    {"GatherGreen", gatherOne, isGathered, gather<1>},
    {"GatherGreen", gatherFour, isGathered, gather<1>},
    {"GatherBlue", gatherOne, isGathered, gather<2>},
    {"GatherBlue", gatherFour, isGathered, gather<2>},
    {"GatherAlpha", gatherOne, isGathered, gather<3>},
    {"GatherAlpha", gatherFour, isGathered, gather<3>},
    {"GatherCmp", compareOne, isGathered, gather<0>},
    {"GatherCmpRed", compareOne, isGathered, gather<0>},
    {"GatherCmpRed", compareFour, isGathered, gather<0>},
    {"GatherCmpGreen", compareOne, isGathered, compareOtherChannel},
    {"GatherCmpGreen", compareFour, isGathered, compareOtherChannel},
    {"GatherCmpBlue", compareOne, isGathered, compareOtherChannel},
    {"GatherCmpBlue", compareFour, isGathered, compareOtherChannel},
    {"GatherCmpAlpha", compareOne, isGathered, compareOtherChannel},
    {"GatherCmpAlpha", compareFour, isGathered, compareOtherChannel},

    {"Load", "element(location, [offset, out status])", hasMipTexels, load},
    {"Load", "element(location, sample, [offset, out status])", isMultisampled, load},
    {"Load", "element(location, [out status])", hasPlainTexels, load},
    {"mips", "element(level, position)", hasMipTexels, load},
    {"sample", "element(sample, position)", isMultisampled, load},
    {"GetDimensions", "", hasSize, dimensions},
    {"Length", "size()", hasLength, [](Call& c) { return sizes(c, c.builder.unsignedInt(0)); }},
    {"GetSamplePosition", "float2(sample)", isMultisampled, [](Call& c) { return samplePosition(c, query(c, Op::ImageSamples, 1), c[1]); }},

    {"Load", "element(address, [out status])", is<StructuredBuffer>, loadAt},
    {"IncrementCounter", "uint()", isWritable<StructuredBuffer>, count<1>},
    {"DecrementCounter", "uint()", isWritable<StructuredBuffer>, count<-1>},
    {"Append", "void(element)", is<AppendBuffer>, [](Call& c) { return storeWords(c, count<1>(c), 1); }},
    {"Consume", "element()", is<ConsumeBuffer>, [](Call& c) { return loadWords(c, count<-1>(c)); }},

    {"Load", "uint(address, [out status])", is<ByteBuffer>, loadAt},
    {"Load2", "uint2(address, [out status])", is<ByteBuffer>, loadAt},
    {"Load3", "uint3(address, [out status])", is<ByteBuffer>, loadAt},
    {"Load4", "uint4(address, [out status])", is<ByteBuffer>, loadAt},
    {"Store", "void(address, uint)", isWritable<ByteBuffer>, storeAt},
    {"Store2", "void(address, uint2)", isWritable<ByteBuffer>, storeAt},
    {"Store3", "void(address, uint3)", isWritable<ByteBuffer>, storeAt},
    {"Store4", "void(address, uint4)", isWritable<ByteBuffer>, storeAt},
    {"InterlockedAdd", bufferUpdate, isWritable<ByteBuffer>, atomic<AtomicOp::Add>},
    {"InterlockedAnd", bufferUpdate, isWritable<ByteBuffer>, atomic<AtomicOp::And>},
    {"InterlockedOr", bufferUpdate, isWritable<ByteBuffer>, atomic<AtomicOp::Or>},
    {"InterlockedXor", bufferUpdate, isWritable<ByteBuffer>, atomic<AtomicOp::Xor>},
    {"InterlockedMin", bufferUpdate, isWritable<ByteBuffer>, atomic<AtomicOp::Min>},
    {"InterlockedMax", bufferUpdate, isWritable<ByteBuffer>, atomic<AtomicOp::Max>},
    {"InterlockedExchange", bufferUpdate, isWritable<ByteBuffer>, atomic<AtomicOp::Exchange>},
    {"InterlockedCompareStore", "void(address, uint, uint)", isWritable<ByteBuffer>, atomic<AtomicOp::CompareExchange>},
    {"InterlockedCompareExchange", "void(address, uint, uint, out uint)", isWritable<ByteBuffer>, atomic<AtomicOp::CompareExchange>},

    {"Append", "void(element)", isStream, emit},
    {"RestartStrip", "void()", isStream, restartStrip},
};
// clang-format on

} // namespace

std::span<const Method> allMethods() {
    return methods;
}

uint32_t sizesOf(const ObjectInfo& texture) {
    return (texture.dimension == Dimension::Cube ? 2 : coordinatesOf(texture.dimension)) +
           texture.arrayed;
}

Resource& resourceOf(ir::Builder& builder, Id value, const Position& at) {
    if (builder.opOf(value) == Op::Resource)
        return builder.program().resources[builder.program()[value].immediate].resource;
    if (ir::isGlobal(builder.opOf(value)))
        fail(at,
             "this texture, buffer or sampler has not been set to one that the shader declares");
    throw NotConstant{at, "which resource this is must be known when compiling"};
}

Id firstWordOf(ir::Builder& builder, Id index, uint32_t stride) {
    constexpr uint32_t wordsInLargestBuffer = 1 << 28;
    const Id pastTheEnd = builder.unsignedInt(wordsInLargestBuffer / std::max(stride, 1U) + 1);
    return builder.apply(Op::Multiply, builder.apply(Op::Min, index, pastTheEnd),
                         builder.unsignedInt(stride));
}

Value readTexel(ir::Builder& builder, const Type& element, ir::ImageOperands operands) {
    const Resource& image = resourceOf(builder, operands[ir::Image], {});
    const bool isTexture = image.kind == ResourceKind::Texture;
    Id& detail = operands[image.multisampled ? ir::SampleIndex : ir::Lod];
    if (isTexture && detail == ir::none)
        detail = builder.unsignedInt(0);
    const ir::Instruction fetch{Op::Fetch, image.scalar, 4};
    const bool isReadOnly = isTexture || image.kind == ResourceKind::TypedBuffer;
    return asElement(builder,
                     isReadOnly ? builder.pure(fetch, operands) : builder.append(fetch, operands),
                     element);
}

void writeTexel(ir::Builder& builder, Id image, Id coordinate, const Value& texel) {
    const Scalar scalar = texelScalar(builder, image);
    Value channels;
    for (const Id component : texel) {
        if (builder.typeOf(component) != Scalar::Double || scalar != Scalar::Uint) {
            channels.push_back(builder.convert(component, scalar));
            continue;
        }
        const Id halves = builder.pure({Op::UnpackDouble, Scalar::Uint, 2}, std::array{component});
        channels.insert(channels.end(), {builder.extract(halves, 0), builder.extract(halves, 1)});
    }
    // Direct3D repeats a lone channel; Vulkan wants as many as the format might have.
    channels.resize(4, channels[0]);
    ir::ImageOperands operands = {image, ir::none, coordinate};
    operands[ir::Texel] = builder.vector(channels);
    builder.append({Op::ImageWrite}, operands);
}

Id applyAtomic(ir::Builder& builder, AtomicOp op, Id memory, Id address, Id value, Id comparand) {
    const Scalar type = builder.typeOf(value);
    if (type == Scalar::Uint && (op == AtomicOp::Min || op == AtomicOp::Max))
        op = op == AtomicOp::Min ? AtomicOp::UnsignedMin : AtomicOp::UnsignedMax;
    const bool isImage = builder.opOf(memory) == Op::Resource &&
                         resourceOf(builder, memory, {}).kind != ResourceKind::StorageBuffer;
    const Scalar stored = isImage ? texelScalar(builder, memory) : Scalar::Uint;
    const std::array operands = {memory, address, builder.bitcast(value, stored),
                                 comparand == ir::none ? ir::none
                                                       : builder.bitcast(comparand, stored)};
    const Id old = builder.append(
        {.op = Op::Atomic, .type = stored, .immediate = static_cast<uint64_t>(op)}, operands);
    return builder.bitcast(old, type);
}

Components samplePosition(Call& c, const Components& samples, const Components& index) {
    // In sixteenths of a pixel. The pattern of n samples begins at entry n.
    constexpr int8_t patterns[32][2] = {
        {0, 0},  {0, 0},   {4, 4},   {-4, -4}, {-2, -6}, {6, -2},  {-6, 2}, {2, 6},
        {1, -3}, {-1, 3},  {5, 1},   {-3, -5}, {-5, 5},  {-7, -1}, {3, 7},  {7, -7},
        {1, 1},  {-1, -3}, {-3, 2},  {4, -1},  {-5, -2}, {2, 5},   {5, 3},  {3, -5},
        {-2, 6}, {0, -7},  {-4, -6}, {-6, 4},  {-8, 0},  {7, -4},  {6, 7},  {-7, -8}};
    const Components exists = index < samples;
    const Id entry = exists.choose(samples + index, index.number(0)).packed();
    return index.map(2, [&](size_t axis) {
        Value candidates;
        for (const auto& position : patterns)
            candidates.push_back(c.builder.constant(Scalar::Float, position[axis] / 16.0));
        return c.builder.pick(candidates, entry);
    });
}

} // namespace fxlab::hlsl
