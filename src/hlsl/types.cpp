#include "hlsl/types.hpp"

#include "base/text.hpp"
#include "hlsl/limits.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

using enum ObjectKind;
using enum Dimension;

constexpr std::array packings = {Packing::Components, Packing::Registers, Packing::Tight};
constexpr uint32_t registerWords = 4;

constexpr std::array<std::string_view, 11> baseNames = {
    "bool",       "min12int",   "min16int", "min16uint", "int",   "uint",
    "min10float", "min16float", "half",     "float",     "double"};

constexpr ObjectInfo objectTypes[] = {
    {"Texture1D", Texture, Texture1D},
    {"Texture2D", Texture, Texture2D},
    {"Texture3D", Texture, Texture3D},
    {"TextureCube", Texture, Cube},
    {.name = "Texture1DArray", .kind = Texture, .dimension = Texture1D, .arrayed = true},
    {.name = "Texture2DArray", .kind = Texture, .arrayed = true},
    {.name = "TextureCubeArray", .kind = Texture, .dimension = Cube, .arrayed = true},
    {.name = "Texture2DMS", .kind = Texture, .multisampled = true},
    {.name = "Texture2DMSArray", .kind = Texture, .arrayed = true, .multisampled = true},
    {"RWTexture1D", Texture, Texture1D, true},
    {"RWTexture2D", Texture, Texture2D, true},
    {"RWTexture3D", Texture, Texture3D, true},
    {"RWTexture1DArray", Texture, Texture1D, true, true},
    {"RWTexture2DArray", Texture, Texture2D, true, true},
    {"Buffer", Buffer, Texture1D},
    {"RWBuffer", Buffer, Texture1D, true},
    {"StructuredBuffer", StructuredBuffer, Texture1D},
    {"RWStructuredBuffer", StructuredBuffer, Texture1D, true},
    {"AppendStructuredBuffer", AppendBuffer, Texture1D, true},
    {"ConsumeStructuredBuffer", ConsumeBuffer, Texture1D, true},
    {"ByteAddressBuffer", ByteBuffer, Texture1D},
    {"RWByteAddressBuffer", ByteBuffer, Texture1D, true},
    {"SamplerState", Sampler},
    {"sampler", Sampler},
    {"SamplerComparisonState", ComparisonSampler},
    {"sampler1D", CombinedSampler, Texture1D},
    {"sampler2D", CombinedSampler, Texture2D},
    {"sampler3D", CombinedSampler, Texture3D},
    {"samplerCUBE", CombinedSampler, Cube},
    {"texture1D", Texture, Texture1D},
    {"texture2D", Texture, Texture2D},
    {"texture3D", Texture, Texture3D},
    {"textureCUBE", Texture, Cube},
    {"texture", Opaque},
    {"InputPatch", InputPatch},
    {"OutputPatch", OutputPatch},
    {"PointStream", PointStream},
    {"LineStream", LineStream},
    {"TriangleStream", TriangleStream},
    {"string", String},
    {"VertexShader", Shader},
    {"HullShader", Shader},
    {"DomainShader", Shader},
    {"GeometryShader", Shader},
    {"PixelShader", Shader},
    {"ComputeShader", Shader},
    {"BlendState", State},
    {"DepthStencilState", State},
    {"RasterizerState", State},
    {"RenderTargetView", Opaque},
    {"DepthStencilView", Opaque},
};

uint32_t roundUp(uint32_t value, uint32_t multiple) {
    return (value + multiple - 1) / multiple * multiple;
}

uint32_t scalarSize(const Type& type, Packing packing) {
    return type.base == Base::Double && packing != Packing::Components ? 2 : 1;
}

uint32_t offsetOfEntry(const Type& type, uint32_t row, uint32_t column, Packing packing) {
    const bool byRows = !type.isMatrix() || type.isRowMajor() || packing == Packing::Components;
    const uint32_t size = scalarSize(type, packing);
    uint32_t stride = (byRows ? type.columns : type.rows) * size;
    if (packing == Packing::Registers)
        stride = roundUp(stride, registerWords);
    return byRows ? row * stride + column * size : column * stride + row * size;
}

/// Every numeric type of one base: the scalar, 4 vectors, and 16 matrices of each matrix order.
std::vector<Type> numericTypesOf(Base base) {
    std::vector<Type> types;
    const auto add = [&](Type type) {
        for (const Packing packing : packings) {
            type.size[packing] = offsetOfEntry(type, type.rows - 1, type.columns - 1, packing) +
                                 scalarSize(type, packing);
        }
        types.push_back(std::move(type));
    };
    add({Type::Kind::Scalar, base});
    for (uint32_t size = 1; size <= 4; ++size)
        add({Type::Kind::Vector, base, 1, size});
    for (const MatrixOrder order :
         {MatrixOrder::Unspecified, MatrixOrder::Row, MatrixOrder::Column}) {
        for (uint32_t i = 0; i < 16; ++i)
            add({Type::Kind::Matrix, base, i / 4 + 1, i % 4 + 1, order});
    }
    return types;
}

const Type* numericType(Base base, size_t index) {
    static const auto table = [] {
        std::array<std::vector<Type>, baseNames.size()> types;
        for (size_t i = 0; i < types.size(); ++i)
            types[i] = numericTypesOf(static_cast<Base>(i));
        return types;
    }();
    return &table[static_cast<size_t>(base)][index];
}

void requireWithinLimits(uint64_t components, uint32_t depth, const Position& at) {
    if (components > limits::components)
        fail(at, "a type may hold at most {} values", limits::components);
    if (depth > limits::nesting)
        fail(at, "types are nested more than {} levels deep", limits::nesting);
}

/// Calls visit(type, offset) for each scalar and object.
template <class Visit>
void forEachComponent(const Type& type, Packing packing, uint32_t start, const Visit& visit) {
    if (type.components() == 0)
        return;
    if (type.isNumeric()) {
        for (uint32_t row = 0; row < type.rows; ++row) {
            for (uint32_t column = 0; column < type.columns; ++column)
                visit(scalarType(type.base), start + offsetOfEntry(type, row, column, packing));
        }
    } else if (type.isArray() || type.isPatch()) {
        const uint32_t stride = strideOf(*type.element, packing);
        for (uint32_t i = 0; i < type.count; ++i)
            forEachComponent(*type.element, packing, start + i * stride, visit);
    } else if (type.isStruct()) {
        for (const Field& field : type.fields)
            forEachComponent(*field.type, packing, start + field.offset[packing], visit);
    } else {
        visit(&type, start);
    }
}

} // namespace

Scalar scalarOf(Base base) {
    switch (base) {
    case Base::Bool: return Scalar::Bool;
    case Base::Min16Uint:
    case Base::Uint: return Scalar::Uint;
    case Base::Double: return Scalar::Double;
    default: return isFloat(base) ? Scalar::Float : Scalar::Int;
    }
}

bool Type::isStream() const {
    return is(PointStream) || is(LineStream) || is(TriangleStream);
}

const Type* errorType() {
    static const Type type{.kind = Type::Kind::Error, .hasErrors = true};
    return &type;
}

const Type* voidType() {
    static const Type type;
    return &type;
}

const Type* scalarType(Base base) {
    return numericType(base, 0);
}

const Type* vectorType(Base base, uint32_t size) {
    return numericType(base, size);
}

const Type* matrixType(Base base, uint32_t rows, uint32_t columns, MatrixOrder order) {
    return numericType(base, 5 + static_cast<size_t>(order) * 16 + (rows - 1) * 4 + columns - 1);
}

const Type* scalarOrVector(Base base, uint32_t size) {
    return size == 1 ? scalarType(base) : vectorType(base, size);
}

const Type* withBase(const Type& shape, Base base) {
    if (shape.isMatrix())
        return matrixType(base, shape.rows, shape.columns, shape.order);
    return shape.isVector() ? vectorType(base, shape.columns) : scalarType(base);
}

const Type* findNumericType(std::string_view name) {
    const auto takeSize = [&]() -> uint32_t {
        if (name.empty() || name.back() < '1' || name.back() > '4')
            return 0;
        return std::exchange(name, name.substr(0, name.size() - 1)).back() - '0';
    };
    const uint32_t columns = takeSize();
    uint32_t rows = 0;
    if (columns != 0 && name.ends_with('x')) {
        name.remove_suffix(1);
        rows = takeSize();
        if (rows == 0)
            return nullptr;
    }
    const auto found = std::ranges::find(baseNames, name == "dword" ? "uint" : name);
    if (found == baseNames.end())
        return nullptr;
    const auto base = static_cast<Base>(found - baseNames.begin());
    return rows != 0 ? matrixType(base, rows, columns) : numericType(base, columns);
}

const ObjectInfo* findObjectType(std::string_view name) {
    const auto* found = std::ranges::find(objectTypes, name, &ObjectInfo::name);
    return found == std::end(objectTypes) ? nullptr : found;
}

std::span<const ObjectInfo> allObjectTypes() {
    return objectTypes;
}

Type makeArray(const Type& element, uint32_t count, const Position& at) {
    requireWithinLimits(uint64_t{element.components()} * count, element.depth + 1, at);
    Type type{.kind = Type::Kind::Array, .element = &element, .count = count};
    for (const Packing packing : packings)
        type.size[packing] = (count - 1) * strideOf(element, packing) + element.size[packing];
    type.hasObjects = element.hasObjects;
    type.hasErrors = element.hasErrors;
    type.depth = element.depth + 1;
    return type;
}

Type makeObject(const ObjectInfo& info, const Type* element, uint32_t count, const Position& at) {
    Type type{.element = element, .size = {{1, 0, 0}}, .hasObjects = true};
    if (info.kind == InputPatch || info.kind == OutputPatch)
        type = makeArray(*element, count, at);
    type.kind = Type::Kind::Object;
    type.object = info;
    return type;
}

void addField(Type& structure, Field field, const Position& at) {
    const Type& type = *field.type;
    requireWithinLimits(structure.components() + type.components(), type.depth + 1, at);
    for (const Packing packing : packings) {
        field.offset[packing] = placeAfter(structure.size[packing], type, packing);
        structure.size[packing] = field.offset[packing] + type.size[packing];
    }
    structure.hasObjects |= type.hasObjects;
    structure.hasErrors |= type.hasErrors;
    structure.depth = std::max(structure.depth, type.depth + 1);
    structure.fields.push_back(field);
}

bool sameType(const Type& a, const Type& b) {
    if (&a == &b)
        return true;
    if (a.kind != b.kind || a.isStruct() || a.is(Interface))
        return false;
    if (a.isNumeric())
        return a.base == b.base && a.rows == b.rows && a.columns == b.columns;
    const auto traits = [](const ObjectInfo& o) {
        return std::tuple(o.kind, o.dimension, o.writable, o.arrayed, o.multisampled);
    };
    return traits(a.object) == traits(b.object) && a.count == b.count &&
           (!a.element || sameType(*a.element, *b.element));
}

bool derivesFrom(const Type& type, const Type& ancestor) {
    return std::ranges::find(type.parents, &ancestor) != type.parents.end();
}

const Type& innermost(const Type& type) {
    return type.isArray() ? innermost(*type.element) : type;
}

std::string nameOf(const Type& type) {
    const std::string_view base = baseNames[static_cast<size_t>(type.base)];
    switch (type.kind) {
    case Type::Kind::Error: return "<error>";
    case Type::Kind::Void: return "void";
    case Type::Kind::Scalar: return std::string(base);
    case Type::Kind::Vector: return fmt::format("{}{}", base, type.columns);
    case Type::Kind::Matrix: return fmt::format("{}{}x{}", base, type.rows, type.columns);
    case Type::Kind::Struct: return std::string(type.name.empty() ? "struct" : type.name);
    case Type::Kind::Array: {
        std::string name = nameOf(innermost(type));
        for (const Type* level = &type; level->isArray(); level = level->element)
            name += fmt::format("[{}]", level->count);
        return name;
    }
    case Type::Kind::Object: break;
    }
    if (type.isPatch())
        return fmt::format("{}<{}, {}>", type.object.name, nameOf(*type.element), type.count);
    if (type.element)
        return fmt::format("{}<{}>", type.object.name, nameOf(*type.element));
    return std::string(type.object.name);
}

std::vector<const Type*> componentsOf(const Type& type) {
    std::vector<const Type*> components;
    components.reserve(type.components());
    forEachComponent(type, Packing::Components, 0,
                     [&](const Type* component, uint32_t) { components.push_back(component); });
    return components;
}

uint32_t coordinatesOf(Dimension dimension) {
    return dimension == Texture1D ? 1 : dimension == Texture2D ? 2 : 3;
}

uint32_t placeAfter(uint32_t end, const Type& type, Packing packing) {
    const uint32_t size = type.size[packing];
    if (packing == Packing::Components || size == 0)
        return end;
    if (type.isNumeric())
        end = roundUp(end, scalarSize(type, packing));
    const bool fits = type.isNumeric() && end % registerWords + size <= registerWords;
    return packing == Packing::Tight || fits ? end : roundUp(end, registerWords);
}

uint32_t strideOf(const Type& element, Packing packing) {
    const uint32_t size = element.size[packing];
    return packing == Packing::Registers ? roundUp(size, registerWords) : size;
}

std::vector<uint32_t> offsetsOf(const Type& type, Packing packing) {
    std::vector<uint32_t> offsets;
    offsets.reserve(type.components());
    forEachComponent(type, packing, 0,
                     [&](const Type*, uint32_t offset) { offsets.push_back(offset); });
    return offsets;
}

} // namespace fxlab::hlsl
