#include "hlsl/check/signatures.hpp"

#include "base/text.hpp"
#include "hlsl/check/conversions.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

/// Whether a word of a signature takes the call's common shape.
bool isShaped(std::string_view word) {
    return word == "V" || word == "M" || word.ends_with('T');
}

/// Whether it takes the call's common base.
bool isBased(std::string_view word) {
    return (word[0] >= 'A' && word[0] <= 'Z') || word == "any";
}

std::optional<Base> fitBase(Base base, Numbers numbers) {
    const bool isWord = base != Base::Bool && base != Base::Double;
    switch (numbers) {
    case Numbers::Float: return isFloat(base) && isWord ? base : Base::Float;
    case Numbers::Real: return isFloat(base) ? base : Base::Float;
    case Numbers::Arithmetic: return base == Base::Bool ? Base::Int : base;
    case Numbers::Integer: return isFloat(base) ? Base::Uint : std::max(base, Base::Int);
    case Numbers::Word: return isWord ? std::optional(base) : std::nullopt;
    case Numbers::Any: break;
    }
    return base;
}

/// mul(): a vector is a row on the left and a column on the right, and the inner sizes shrink to
/// the smaller of the two.
Signature productOf(const Type& a, const Type& b, Base base) {
    if (a.kind == Type::Kind::Scalar || b.kind == Type::Kind::Scalar) {
        const Type* type = withBase(a.kind == Type::Kind::Scalar ? b : a, base);
        return {type, {{withBase(a, base), false}, {withBase(b, base), false}}};
    }
    const uint32_t inner = std::min(a.columns, b.isMatrix() ? b.rows : b.columns);
    const Type* left = a.isMatrix() ? matrixType(base, a.rows, inner) : vectorType(base, inner);
    const Type* right = b.isMatrix() ? matrixType(base, inner, b.columns) : vectorType(base, inner);
    const Type* result = a.isMatrix() && b.isMatrix() ? matrixType(base, a.rows, b.columns)
                         : a.isMatrix()               ? vectorType(base, a.rows)
                         : b.isMatrix()               ? vectorType(base, b.columns)
                                                      : scalarType(base);
    return {result, {{left, false}, {right, false}}};
}

/// Unlike an operator, an intrinsic takes any two matrices, but no matrix with a vector.
const Type* sharedShape(const Type& a, const Type& b) {
    if (a.isMatrix() && b.isMatrix() && !a.isSingle() && !b.isSingle())
        return matrixType(a.base, std::min(a.rows, b.rows), std::min(a.columns, b.columns));
    return (a.isMatrix() && b.isVector()) || (a.isVector() && b.isMatrix()) ? nullptr
                                                                            : commonShape(a, b);
}

const Type* intrinsicType(std::string_view word, const Type& shape, Base base) {
    if (word == "T" || word == "V" || word == "M")
        return withBase(shape, base);
    if (word == "S" || word == "First" || word == "Target")
        return scalarType(base);
    if (word == "V3" || word == "V4")
        return vectorType(base, word[1] - '0');
    if (word == "transposed")
        return shape.isMatrix() ? matrixType(base, shape.columns, shape.rows) : scalarType(base);
    if (word.ends_with('T'))
        return withBase(shape, findNumericType(word.substr(0, word.size() - 1))->base);
    return word == "void" ? voidType() : findNumericType(word);
}

bool fits(std::string_view word, const Type& given) {
    if (word == "sampler")
        return given.is(ObjectKind::Sampler) || given.is(ObjectKind::CombinedSampler);
    if (!given.isNumeric())
        return false;
    if (word == "M")
        return !given.isVector();
    if (word == "S" || word == "Target")
        return given.isSingle();
    return !given.isMatrix() || (word[0] != 'V' && word != "First");
}

std::optional<Signature> match(const Intrinsic& intrinsic, std::span<Expr* const> arguments) {
    const Pattern pattern = parsePattern(intrinsic.signature);
    if (pattern.parameters.size() != arguments.size())
        return {};
    const Type* shape = nullptr;
    Base widest = Base::Bool;
    for (size_t i = 0; i < arguments.size(); ++i) {
        const auto [word, isOutput] = pattern.parameters[i];
        const Type& given = *arguments[i]->type;
        if (!fits(word, given))
            return {};
        if (isShaped(word) && !isOutput && !(shape = shape ? sharedShape(*shape, given) : &given))
            return {};
        if (isBased(word) && !isOutput)
            widest = std::max(widest, given.base);
    }
    const bool hasTarget = !arguments.empty() && pattern.parameters[0].word == "Target";
    const auto base = fitBase(hasTarget ? arguments[0]->type->base : widest, intrinsic.numbers);
    if (!base)
        return {};
    if (pattern.result == "product")
        return productOf(*arguments[0]->type, *arguments[1]->type, *base);

    shape = shape ? shape : scalarType(*base);
    Signature signature{intrinsicType(pattern.result, *shape, *base)};
    for (size_t i = 0; i < arguments.size(); ++i) {
        const auto [word, isOutput] = pattern.parameters[i];
        const Type* type =
            word == "sampler" ? arguments[i]->type : intrinsicType(word, *shape, *base);
        if (!isOutput && !convertsImplicitly(*arguments[i]->type, *type))
            return {};
        signature.parameters.push_back({type, isOutput});
    }
    return signature;
}

/// The type of a method's parameter, for a given argument. Null if it does not fit.
const Type* parameterType(std::string_view word, const Type& object, const Type& given) {
    if (word == "sampler")
        return fits(word, given) ? &given : nullptr;
    if (word == "comparer")
        return given.is(ObjectKind::ComparisonSampler) ? &given : nullptr;
    return typeOfMethodWord(word, object);
}

/// GetDimensions gives the sizes, and may take a level and give the number of levels as well.
std::optional<Signature> matchDimensions(const Type& object, size_t count) {
    const ObjectInfo& info = object.object;
    const bool isTexture = info.kind == ObjectKind::Texture;
    size_t sizes = isTexture ? sizesOf(info) + info.multisampled : 1;
    sizes += !isTexture && info.kind != ObjectKind::Buffer && object.element;
    const bool withLevels = isTexture && !info.writable && !info.multisampled && count == sizes + 2;
    if (count != sizes && !withLevels)
        return {};
    Signature signature{voidType()};
    for (size_t i = 0; i < count; ++i)
        signature.parameters.push_back({scalarType(Base::Uint), i > 0 || !withLevels});
    return signature;
}

std::optional<Signature> match(const Method& method, const Type& object,
                               std::span<Expr* const> arguments) {
    if (method.signature.empty())
        return matchDimensions(object, arguments.size());
    const Pattern pattern = parsePattern(method.signature, object.object);
    if (arguments.size() < pattern.required || arguments.size() > pattern.parameters.size())
        return {};
    Signature signature{typeOfMethodWord(pattern.result, object)};
    for (size_t i = 0; i < arguments.size(); ++i) {
        const auto [word, isOutput] = pattern.parameters[i];
        const Type* type = parameterType(word, object, *arguments[i]->type);
        if (!type || (!isOutput && !convertsImplicitly(*arguments[i]->type, *type)))
            return {};
        signature.parameters.push_back({type, isOutput});
    }
    return signature;
}

} // namespace

Signature matchIntrinsic(Expr& call, std::span<const Intrinsic> overloads) {
    for (const Intrinsic& intrinsic : overloads) {
        if (auto signature = match(intrinsic, call.operands)) {
            call.intrinsic = &intrinsic;
            return std::move(*signature);
        }
    }
    const size_t count = parsePattern(overloads[0].signature).parameters.size();
    if (overloads.size() == 1 && count != call.operands.size())
        fail(call.at, "'{}' takes {} arguments, not {}", call.name, count, call.operands.size());
    fail(call.at, "'{}' cannot take ({})", call.name, spellTypes(call.operands));
}

Signature matchMethod(Expr& call) {
    const Type& object = *call.operands[0]->type;
    const auto arguments = std::span(call.operands).subspan(1);
    std::vector<std::string> forms;
    std::vector<std::string> others;
    for (const Method& method : allMethods()) {
        if (method.name != call.name || !object.isObject() || !method.appliesTo(object.object))
            continue;
        if (auto signature = match(method, object, arguments)) {
            call.method = &method;
            return std::move(*signature);
        }
        if (!method.signature.empty())
            forms.emplace_back(method.signature.substr(method.signature.find('(')));
        else
            forms.emplace_back("an output for each size");
    }
    if (!forms.empty()) {
        fail(call.at, "{}.{} cannot take ({}); it takes {}", object.object.name, call.name,
             spellTypes(arguments), join(forms, " or "));
    }
    for (const Method& method : allMethods()) {
        if (object.isObject() && method.appliesTo(object.object))
            others.emplace_back(method.name);
    }
    fail(call.at, "{} has no method '{}'{}", nameOf(object), call.name,
         didYouMean(call.name, others));
}

const Type* typeOfMethodWord(std::string_view word, const Type& object) {
    const ObjectInfo& info = object.object;
    const uint32_t axes = coordinatesOf(info.dimension);
    const bool hasMips = info.kind == ObjectKind::Texture && !info.writable && !info.multisampled;
    if (word == "element")
        return object.element;
    if (word == "gathered")
        return vectorType(componentsOf(*object.element)[0]->base, 4);
    if (word == "coordinate")
        return scalarOrVector(Base::Float, axes + info.arrayed);
    if (word == "direction" || word == "ddx" || word == "ddy")
        return scalarOrVector(Base::Float, axes);
    if (word.starts_with("offset"))
        return info.dimension == Dimension::Cube ? nullptr : scalarOrVector(Base::Int, axes);
    if (word == "location" || word == "position")
        return scalarOrVector(Base::Int, axes + info.arrayed + (word == "location" && hasMips));
    if (word == "size")
        return scalarOrVector(Base::Uint, axes + info.arrayed);
    if (word == "bias" || word == "lod" || word == "reference" || word == "clamp")
        return scalarType(Base::Float);
    if (word == "status" || word == "level" || word == "sample" || word == "address")
        return scalarType(Base::Uint);
    return word == "void" ? voidType() : findNumericType(word);
}

uint64_t totalComponents(std::span<Expr* const> values) {
    uint64_t count = 0;
    for (const Expr* value : values)
        count += value->type->components();
    return count;
}

std::string spellTypes(std::span<Expr* const> arguments) {
    std::vector<std::string> names;
    for (const Expr* argument : arguments)
        names.push_back(nameOf(*argument->type));
    return join(names, ", ");
}

} // namespace fxlab::hlsl
