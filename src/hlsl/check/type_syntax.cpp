#include "hlsl/check/checker.hpp"
#include "hlsl/limits.hpp"
#include "hlsl/syntax/words.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

bool takesElement(ObjectKind kind) {
    return kind < ObjectKind::ByteBuffer ||
           (kind >= ObjectKind::InputPatch && kind <= ObjectKind::TriangleStream);
}

/// Gives a matrix order to a matrix that has none yet.
const Type& withMatrixOrder(const Type& type, MatrixOrder order) {
    if (!type.isMatrix() || type.order != MatrixOrder::Unspecified)
        return type;
    return *matrixType(type.base, type.rows, type.columns, order);
}

bool isTexel(const Type& type) {
    return !type.hasObjects && !type.isArray() && type.components() > 0 &&
           type.size[Packing::Tight] <= 4;
}

} // namespace

const Type& Checker::resolve(TypeSyntax& syntax) {
    syntax.type = errorType();
    recover([&] {
        if (syntax.isMalformed)
            throw AlreadyReported{};
        const Type& type = syntax.definition ? defineStruct(*syntax.definition) : namedType(syntax);
        syntax.type = &withModifiers(type, syntax);
    });
    return *syntax.type;
}

const Type& Checker::resolveOrThrow(TypeSyntax& syntax) {
    if (resolve(syntax).isError())
        throw AlreadyReported{};
    return *syntax.type;
}

const Type& Checker::withModifiers(const Type& plain, const TypeSyntax& syntax) {
    const Modifiers& modifiers = syntax.modifiers;
    const Type* type = &plain;
    if (type->isError())
        throw AlreadyReported{};
    if (modifiers.has(Modifier::Unsigned)) {
        if (!type->isNumeric() || type->base != Base::Int)
            fail(syntax.at, "'unsigned' is only for int types");
        type = withBase(*type, Base::Uint);
    }
    if ((modifiers.has(Modifier::Unorm) || modifiers.has(Modifier::Snorm)) &&
        !(type->isNumeric() && isFloat(type->base)))
        fail(syntax.at, "'unorm' and 'snorm' are only for float types");

    const bool byRows = modifiers.has(Modifier::RowMajor);
    const bool byColumns = modifiers.has(Modifier::ColumnMajor);
    if (!byRows && !byColumns)
        return withMatrixOrder(*type, syntax.packMatrix);
    const MatrixOrder order = byRows ? MatrixOrder::Row : MatrixOrder::Column;
    if (!type->isMatrix())
        fail(syntax.at, "'row_major' and 'column_major' are only for matrices");
    if ((byRows && byColumns) || (type->order != MatrixOrder::Unspecified && type->order != order))
        fail(syntax.at, "a matrix cannot be both row_major and column_major");
    return withMatrixOrder(*type, order);
}

const Type& Checker::namedType(TypeSyntax& syntax) {
    const Symbol* symbol = find(syntax.name);
    const Type* type = symbol ? symbol->type : nullptr;
    syntax.symbol = type ? symbol : nullptr;
    if (syntax.saysStruct && (!type || symbol->isAlias)) {
        throwIfDeclarationWasLost(syntax.name);
        fail(syntax.at, "there is no struct '{}'", syntax.name);
    }
    const std::string_view name = builtInTypeName(syntax.name);
    if (!type) {
        if (name == "vector" || name == "matrix")
            return vectorOrMatrix(syntax);
        if (syntax.name == "ConstantBuffer" && syntax.element)
            return resolveOrThrow(*syntax.element);
        if (const ObjectInfo* info = findObjectType(name))
            return objectType(syntax, *info);
        type = name == "void" ? voidType() : findNumericType(name);
    }
    if (!type)
        throwIfDeclarationWasLost(syntax.name);
    if (!type &&
        (syntax.name.find("int64_t") != name.npos || syntax.name.find("16_t") != name.npos))
        fail(syntax.at, "'{}' belongs to shader model 6, which is not supported", syntax.name);
    if (!type && syntax.name.starts_with("RasterizerOrdered"))
        fail(syntax.at, "rasteriser-ordered views are not supported");
    if (!type) {
        fail(syntax.at, "unknown type '{}'{}", syntax.name,
             suggest(syntax.name, {"float", "float2", "float3", "float4", "float4x4", "matrix",
                                   "Texture2D", "SamplerState"}));
    }
    if (syntax.element)
        fail(syntax.at, "'{}' takes no template arguments", syntax.name);
    return *type;
}

const Type& Checker::vectorOrMatrix(TypeSyntax& syntax) {
    const bool isMatrix = builtInTypeName(syntax.name) == "matrix";
    if (!syntax.element)
        return isMatrix ? *matrixType(Base::Float, 4, 4) : *vectorType(Base::Float, 4);
    const Type& element = resolveOrThrow(*syntax.element);
    if (element.kind != Type::Kind::Scalar || syntax.arguments.size() != (isMatrix ? 2 : 1) ||
        builtInTypeName(syntax.name) != syntax.name)
        fail(syntax.at, "expected a type such as vector<float, 3> or matrix<float, 3, 4>");
    const uint32_t first = wholeNumber(*syntax.arguments[0], 1, 4, "the size");
    if (!isMatrix)
        return *vectorType(element.base, first);
    return *matrixType(element.base, first, wholeNumber(*syntax.arguments[1], 1, 4, "the size"));
}

const Type& Checker::objectType(TypeSyntax& syntax, const ObjectInfo& info) {
    const bool hasTexels = info.kind == ObjectKind::Texture || info.kind == ObjectKind::Buffer;
    if (!takesElement(info.kind)) {
        if (syntax.element)
            fail(syntax.at, "'{}' takes no template arguments", syntax.name);
        return *module_.tree.add(makeObject(info, nullptr, 0, syntax.at));
    }
    if (!syntax.element && (!hasTexels || info.writable))
        fail(syntax.at, "'{0}' needs the type of its elements, as in {0}<float4>", syntax.name);
    const Type& element =
        syntax.element ? resolveOrThrow(*syntax.element) : *vectorType(Base::Float, 4);
    if (hasTexels && element.hasErrors)
        throw AlreadyReported{};
    if (hasTexels ? !isTexel(element) : element.hasObjects || element.isVoid())
        fail(syntax.at, "a {} cannot hold {}", info.name, nameOf(element));
    uint32_t count = 0;
    if (info.kind == ObjectKind::InputPatch || info.kind == ObjectKind::OutputPatch) {
        if (syntax.arguments.size() != 1)
            fail(syntax.at, "'{0}' needs its size, as in {0}<Vertex, 3>", syntax.name);
        count = wholeNumber(*syntax.arguments[0], 1, limits::arrayElements, "the size of a patch");
    }
    Type type = makeObject(info, &element, count, syntax.at);
    type.normalized = syntax.element && syntax.element->modifiers.has(Modifier::Unorm);
    return *module_.tree.add(std::move(type));
}

const Type& Checker::defineStruct(StructDecl& declaration) {
    const ObjectInfo asInterface{declaration.name, ObjectKind::Interface};
    Type& type = *module_.tree.add(declaration.isInterface
                                       ? makeObject(asInterface, nullptr, 0, declaration.at)
                                       : Type{Type::Kind::Struct});
    type.name = declaration.name;
    type.hasErrors = declaration.isMalformed;
    declaration.type = &type;
    for (TypeSyntax* parent : declaration.parents) {
        const bool isValid = recover([&] { inherit(type, *parent); });
        type.hasErrors |= !isValid || parent->type->hasErrors;
    }

    const Scope* const outer = scope_;
    enterNamespace(type.name.empty() ? std::to_string(++serial_) : std::string(type.name),
                   declaration.range);
    const Scope* const inner = scope_;
    std::vector<FunctionDecl*> methods;
    for (const Declaration& member : declaration.members) {
        const bool isValid = recover([&] {
            if (auto* const* method = std::get_if<FunctionDecl*>(&member))
                methods.push_back(*method);
            else if (auto* const* group = std::get_if<VariableGroup*>(&member);
                     group && type.isStruct())
                addFields(type, **group);
            else
                fail(declaration.at, "'{}' holds something that cannot be a member", type.name);
        });
        type.hasErrors |= !isValid;
    }
    // The name comes into scope only now, so that no type can contain itself.
    scope_ = outer;
    if (!type.name.empty())
        recover([&] { declare({.name = type.name, .at = declaration.at, .type = &type}); });
    scope_ = inner;
    for (FunctionDecl* method : methods)
        recover([&] { declareFunction(*method, &type); });
    for (FunctionDecl* method : methods)
        defineFunction(*method);
    scope_ = outer;
    return type;
}

void Checker::inherit(Type& type, TypeSyntax& syntax) {
    const Type& parent = resolveOrThrow(syntax);
    const bool hasBase = std::ranges::any_of(type.parents, &Type::isStruct);
    if (!parent.is(ObjectKind::Interface) && (!parent.isStruct() || hasBase || !type.isStruct()))
        fail(syntax.at, "a type can derive from interfaces and from one struct or class");
    if (parent.parents.size() + type.parents.size() >= limits::nesting)
        fail(syntax.at, "a type may have at most {} ancestors", limits::nesting);
    for (const Field& field : parent.fields)
        addField(type, field, syntax.at);
    type.parents.push_back(&parent);
    type.parents.insert(type.parents.end(), parent.parents.begin(), parent.parents.end());
    if (parent.isStruct() || !type.isStruct())
        type.methods.insert(type.methods.end(), parent.methods.begin(), parent.methods.end());
}

void Checker::addFields(Type& type, VariableGroup& group) {
    const Modifiers& modifiers = group.type->modifiers;
    if (modifiers.has(Modifier::Static) || modifiers.has(Modifier::Typedef)) {
        variables(group);
        return;
    }
    const Type& base = resolve(*group.type);
    for (VariableDecl* field : group.variables) {
        field->type = &arrayOf(base, field->dimensions, field->at);
        field->storage = Storage::Field;
        if (base.isVoid() || base.is(ObjectKind::String))
            fail(field->at, "a member cannot be of type {}", nameOf(base));
        if (field->initializerSyntax || field->packOffset)
            fail(field->at, "a member cannot have an initial value or a packoffset");
        if (type.parents.empty() &&
            std::ranges::find(type.fields, field->name, &Field::name) != type.fields.end())
            fail(field->at, "'{}' is already a member", field->name);
        addField(type, {field->name, field->type, field}, field->at);
    }
}

const Type& Checker::arrayOf(const Type& element, std::span<ExprSyntax* const> sizes,
                             const Position& at) {
    const Type* type = &element;
    for (size_t i = sizes.size(); i-- > 0;) {
        const bool isValid = recover([&] {
            if (!sizes[i])
                fail(at, "this array needs a size");
            if (element.isVoid())
                fail(at, "an array cannot hold void");
            const uint32_t count =
                wholeNumber(*sizes[i], 1, limits::arrayElements, "an array's size");
            if (!type->isError())
                type = module_.tree.add(makeArray(*type, count, at));
        });
        type = isValid ? type : errorType();
    }
    return *type;
}

const Type* Checker::simpleObject(ObjectKind kind, std::string_view name) {
    return module_.tree.add(makeObject({name, kind}, nullptr, 0, {}));
}

uint32_t Checker::wholeNumber(ExprSyntax& syntax, uint32_t lowest, uint32_t highest,
                              std::string_view what) {
    const Expr* expr = check(syntax);
    const auto numbers = typeOf(expr).isSingle() ? constant(*expr) : std::nullopt;
    if (!numbers)
        fail(expr->at, "{} must be a constant number", what);
    const double value = numbers->front();
    if (!(value >= lowest && value <= highest))
        fail(expr->at, "{} must be from {} to {}, not {}", what, lowest, highest, value);
    return static_cast<uint32_t>(value);
}

} // namespace fxlab::hlsl
