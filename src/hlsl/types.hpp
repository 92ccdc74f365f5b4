#pragma once

#include "hlsl/description.hpp"
#include "hlsl/syntax/token.hpp"

namespace fxlab::hlsl {

/// The scalar types, in the order in which an operator promotes them. The short ones tell
/// overloads apart, and are computed in 32 bits, as Direct3D allows.
enum class Base : uint8_t {
    Bool,
    Min12Int,
    Min16Int,
    Min16Uint,
    Int,
    Uint,
    Min10Float,
    Min16Float,
    Half,
    Float,
    Double,
};

Scalar scalarOf(Base base);

constexpr bool isFloat(Base base) {
    return base >= Base::Min10Float;
}

enum class ObjectKind : uint8_t {
    Texture,
    Buffer,
    StructuredBuffer,
    AppendBuffer,
    ConsumeBuffer,
    ByteBuffer,
    Sampler,
    ComparisonSampler,
    CombinedSampler, ///< sampler2D and its kin.
    InputPatch,
    OutputPatch,
    PointStream,
    LineStream,
    TriangleStream,
    Interface,
    String,
    Shader,
    State,  ///< BlendState and its kin.
    Opaque, ///< Of use only to the host: `texture`, RenderTargetView.
    Null,
};

/// What the name of a built-in object type says.
struct ObjectInfo {
    std::string_view name;
    ObjectKind kind = ObjectKind::Opaque;
    Dimension dimension = Dimension::Texture2D;
    bool writable = false;
    bool arrayed = false;
    bool multisampled = false;
};

/// The ways in which a value lies in storage.
enum class Packing : uint8_t {
    Components, ///< One slot for each scalar or object; matrices by rows.
    Registers,  ///< A constant buffer's 16-byte registers, counted in 32-bit words.
    Tight,      ///< A structured buffer's, in words, with no padding.
};

/// A number for each Packing.
struct Extent {
    std::array<uint32_t, 3> values{};

    uint32_t& operator[](Packing packing) { return values[static_cast<size_t>(packing)]; }
    uint32_t operator[](Packing packing) const { return values[static_cast<size_t>(packing)]; }
};

struct Type;
struct VariableDecl;
struct FunctionDecl;

struct Field {
    std::string_view name;
    const Type* type = nullptr;
    const VariableDecl* declaration = nullptr;
    Extent offset;
};

/// Types are immutable and passed by address. Compare them with sameType.
struct Type {
    enum class Kind : uint8_t { Void, Scalar, Vector, Matrix, Array, Struct, Object, Error };

    Kind kind = Kind::Void;
    Base base = Base::Float;
    uint32_t rows = 1; ///< A vector has one row.
    uint32_t columns = 1;
    MatrixOrder order = MatrixOrder::Unspecified;
    const Type* element = nullptr; ///< Of an array, or an object's template argument.
    uint32_t count = 0;            ///< Of an array's or a patch's elements.
    ObjectInfo object;
    bool normalized = false; ///< The texels are unorm.
    std::string_view name;   ///< Of a struct or an interface.
    std::vector<Field> fields;
    std::vector<const Type*> parents;   ///< The base class and interfaces.
    std::vector<FunctionDecl*> methods; ///< Its own before those that it inherits.
    Extent size;
    bool hasObjects = false;
    bool hasErrors = false; ///< A part of it is in error, so its size and members are in doubt.
    uint32_t depth = 0;     ///< Of arrays and structs within each other.

    bool isError() const { return kind == Kind::Error; }
    bool isVoid() const { return kind == Kind::Void; }
    bool isNumeric() const { return kind == Kind::Scalar || isVector() || isMatrix(); }
    bool isVector() const { return kind == Kind::Vector; }
    bool isMatrix() const { return kind == Kind::Matrix; }
    bool isArray() const { return kind == Kind::Array; }
    bool isStruct() const { return kind == Kind::Struct; }
    bool isObject() const { return kind == Kind::Object; }
    bool is(ObjectKind wanted) const { return isObject() && object.kind == wanted; }
    bool isPatch() const { return is(ObjectKind::InputPatch) || is(ObjectKind::OutputPatch); }
    bool isStream() const;
    /// Whether it is a texture, a buffer or a sampler.
    bool isResource() const { return isObject() && object.kind <= ObjectKind::CombinedSampler; }
    /// Whether it is a number, be it written float, float1 or float1x1.
    bool isSingle() const { return isNumeric() && components() == 1; }
    bool isRowMajor() const { return order == MatrixOrder::Row; }
    uint32_t components() const { return size[Packing::Components]; }
    Scalar scalar() const { return scalarOf(base); }
};

/// The type of whatever is in error. Using it gives no further error.
const Type* errorType();
const Type* voidType();
const Type* scalarType(Base base);
const Type* vectorType(Base base, uint32_t size);
const Type* matrixType(Base base, uint32_t rows, uint32_t columns,
                       MatrixOrder order = MatrixOrder::Unspecified);
/// A scalar for one component, otherwise a vector.
const Type* scalarOrVector(Base base, uint32_t size);
/// A numeric type's shape with another base.
const Type* withBase(const Type& shape, Base base);

/// "float", "uint3", "half4x4" and so on; null for any other name.
const Type* findNumericType(std::string_view name);
const ObjectInfo* findObjectType(std::string_view name);
std::span<const ObjectInfo> allObjectTypes();

/// These fill in sizes and offsets, and throw at `at` if the type grows too large.
Type makeArray(const Type& element, uint32_t count, const Position& at);
Type makeObject(const ObjectInfo& info, const Type* element, uint32_t count, const Position& at);
void addField(Type& structure, Field field, const Position& at);

/// Ignores matrix order, which is a matter of storage.
bool sameType(const Type& a, const Type& b);
bool derivesFrom(const Type& type, const Type& ancestor);
/// An array's element type, through all dimensions; any other type itself.
const Type& innermost(const Type& type);
/// As HLSL spells it.
std::string nameOf(const Type& type);

/// The type of each scalar or object within a type, in order.
std::vector<const Type*> componentsOf(const Type& type);

/// How many coordinates address a texel within one layer.
uint32_t coordinatesOf(Dimension dimension);

/// Where a member goes when the members before it end at `end`.
uint32_t placeAfter(uint32_t end, const Type& type, Packing packing);
uint32_t strideOf(const Type& element, Packing packing);
/// Where each component lies from the start of the value. An object in memory takes no room.
std::vector<uint32_t> offsetsOf(const Type& type, Packing packing);

} // namespace fxlab::hlsl
