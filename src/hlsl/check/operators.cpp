#include "base/text.hpp"
#include "hlsl/check/checker.hpp"
#include "hlsl/check/conversions.hpp"
#include "hlsl/check/methods.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

bool isBitwise(Operator op) {
    return op >= Operator::ShiftLeft && op <= Operator::BitXor;
}

bool givesBool(Operator op) {
    return op >= Operator::Less && op <= Operator::Or;
}

/// Takes one component's name, such as "y", "_m01" or "_12", from the front of a swizzle.
std::optional<uint32_t> takeComponent(std::string_view& rest, std::string_view all,
                                      const Type& type) {
    if (!type.isMatrix()) {
        const std::string_view letters =
            std::string_view("xyzw").find(all[0]) < 4 ? "xyzw" : "rgba";
        const size_t index = letters.find(rest[0]);
        rest.remove_prefix(1);
        return index < type.columns ? std::optional<uint32_t>(index) : std::nullopt;
    }
    const std::string_view prefix = all.starts_with("_m") ? "_m" : "_";
    if (!rest.starts_with(prefix) || rest.size() < prefix.size() + 2)
        return {};
    const char first = prefix == "_m" ? '0' : '1';
    const auto row = static_cast<uint32_t>(rest[prefix.size()] - first);
    const auto column = static_cast<uint32_t>(rest[prefix.size() + 1] - first);
    rest.remove_prefix(prefix.size() + 2);
    if (row >= type.rows || column >= type.columns)
        return {};
    return row * type.columns + column;
}

void checkSwizzle(Expr& expr, const Type& type) {
    uint32_t count = 0;
    for (std::string_view rest = expr.name; !rest.empty();) {
        const auto component = takeComponent(rest, expr.name, type);
        if (!component || count == 4)
            fail(expr.at, "'{}' is not a swizzle of a {}", expr.name, nameOf(type));
        expr.swizzle[count++] = static_cast<uint8_t>(*component);
    }
    expr.kind = ExprKind::Swizzle;
    expr.type = scalarOrVector(type.base, count);
}

} // namespace

void Checker::unary(Expr& expr) {
    const Type& type = numericTypeOf(expr.operands[0]);
    if (expr.op == Operator::BitNot && isFloat(type.base))
        fail(expr.at, "'~' needs an integer, not a {}", nameOf(type));
    const Base arithmetic = type.base == Base::Bool ? Base::Int : type.base;
    expr.type = withBase(type, expr.op == Operator::Not ? Base::Bool : arithmetic);
    expr.kind = ExprKind::Unary;
    wrapInConversion(expr.operands[0], *expr.type);
}

/// The type to which both sides of a binary operator convert.
const Type& Checker::operandType(const Expr& expr, const Type& left, const Type& right) {
    const Type* shape = commonShape(left, right);
    if (!shape) {
        fail(expr.at, "'{}' cannot join a {} and a {}{}", expr.name, nameOf(left), nameOf(right),
             expr.op == Operator::Multiply ? "; for a matrix product, use mul()" : "");
    }
    if (isBitwise(expr.op) && (isFloat(left.base) || isFloat(right.base)))
        fail(expr.at, "'{}' needs integers, not {} and {}", expr.name, nameOf(left), nameOf(right));
    if (expr.op == Operator::And || expr.op == Operator::Or)
        return *withBase(*shape, Base::Bool);
    const bool shifts = expr.op == Operator::ShiftLeft || expr.op == Operator::ShiftRight;
    const Base base = shifts ? left.base : std::max(left.base, right.base);
    return *withBase(*shape, base == Base::Bool && expr.op != Operator::None ? Base::Int : base);
}

void Checker::binary(Expr& expr) {
    const Type& left = numericTypeOf(expr.operands[0]);
    const Type& common = operandType(expr, left, numericTypeOf(expr.operands[1]));
    for (Expr*& operand : expr.operands)
        convert(operand, common);
    expr.kind = ExprKind::Binary;
    expr.type = givesBool(expr.op) ? withBase(common, Base::Bool) : &common;
}

void Checker::assignment(Expr& expr) {
    Expr*& target = expr.operands[0];
    Expr*& value = expr.operands[1];
    const Type& type = expr.op == Operator::None ? typeOf(target) : numericTypeOf(target);
    for (const Expr* part = target; !part->operands.empty(); part = part->operands[0]) {
        if (part->kind == ExprKind::Convert && part->type->base != part->operands[0]->type->base)
            fail(part->at, "cannot assign to the result of this cast");
    }
    // Direct3D 9 code writes `float4(a, b) = v` to spread a value over several variables.
    const bool isDestructuring = target->kind == ExprKind::Construct && expr.op == Operator::None;
    for (const Expr* part : isDestructuring ? std::span(target->operands) : std::span(&target, 1))
        requireAssignable(*part);
    if (expr.op == Operator::None) {
        convert(value, type);
    } else {
        expr.operandType = &operandType(expr, type, numericTypeOf(value));
        convert(value, *expr.operandType);
        requireConversion(*expr.operandType, type, expr.at);
    }
    expr.kind = ExprKind::Assign;
    expr.type = &type;
}

void Checker::requireAssignable(const Expr& target, bool byIndex) {
    if (isFragment_)
        fail(target.at, "this expression may not change anything");
    const Type* whole = target.operands.empty() ? nullptr : target.operands[0]->type;
    switch (target.kind) {
    case ExprKind::Variable: {
        VariableDecl& variable = *target.variable;
        if (variable.modifiers.has(Modifier::Const))
            fail(target.at, "cannot change '{}', which is const", target.name);
        if (variable.storage == Storage::Uniform) {
            log_.warn(target.at,
                      "'{}' is a uniform, so only this invocation sees the change; "
                      "Direct3D 11 needs it to be static",
                      target.name);
            if (!variable.written)
                module_.statics.push_back(&variable);
        }
        variable.written = true;
        variable.writtenByIndex |= byIndex;
        context_.assigned.push_back(&variable);
        return;
    }
    case ExprKind::Index:
        if (whole->isResource() && !whole->object.writable)
            fail(target.at, "cannot write to a {}, which is read-only", nameOf(*whole));
        if (whole->isResource())
            return;
        byIndex |= whole->isArray() && !isLiteral(*target.operands[1]);
        break;
    case ExprKind::Swizzle:
        for (uint32_t i = 1; i < target.type->columns; ++i) {
            const auto* end = target.swizzle.begin() + i;
            if (std::find(target.swizzle.begin(), end, *end) != end)
                fail(target.at, "cannot assign to '{}', which names a component twice",
                     target.name);
        }
        break;
    case ExprKind::Convert:
        if (whole->components() < target.type->components() ||
            !((whole->isNumeric() && target.type->isNumeric()) || beginsWith(*whole, *target.type)))
            fail(target.at, "cannot assign to the result of this cast");
        break;
    case ExprKind::Field: break;
    default: fail(target.at, "cannot assign to this, as it is not a variable");
    }
    requireAssignable(*target.operands[0], byIndex);
}

void Checker::conditional(Expr& expr) {
    const Type& condition = numericTypeOf(expr.operands[0]);
    const Type& yes = typeOf(expr.operands[1]);
    const Type& no = typeOf(expr.operands[2]);
    const Type* type = yes.isNumeric() && no.isNumeric() ? &operandType(expr, yes, no) : &yes;
    if (!condition.isSingle()) {
        if (type->isSingle())
            type = withBase(condition, type->base);
        else if (!type->isNumeric() || type->rows != condition.rows ||
                 type->columns != condition.columns)
            fail(expr.at, "a {} cannot choose between values of {}", nameOf(condition),
                 nameOf(*type));
    }
    convert(expr.operands[0], *withBase(condition, Base::Bool));
    convert(expr.operands[1], *type);
    convert(expr.operands[2], *type);
    expr.kind = ExprKind::Conditional;
    expr.type = type;
}

void Checker::index(ExprSyntax& syntax, Expr& expr) {
    // t.mips[level][position] and t.sample[index][position] are methods in disguise.
    ExprSyntax& inner = *syntax.operands[0];
    ExprSyntax* name = inner.kind == SyntaxKind::Index ? inner.operands[0] : nullptr;
    if (!name || name->kind != SyntaxKind::Member || syntax.isMalformed ||
        (name->name != "mips" && name->name != "sample")) {
        checkOperands(syntax, expr);
        subscript(expr);
        return;
    }
    expr.operands = {check(*name->operands[0]), check(*inner.operands[1]),
                     check(*syntax.operands[1])};
    for (const Expr* operand : expr.operands)
        typeOf(operand);
    if (expr.operands[0]->type->isResource()) {
        expr.name = name->name;
        methodCall(expr);
        return;
    }
    // It is a field that happens to have such a name.
    Expr& field = startNode(*name);
    field.operands = {expr.operands[0]};
    member(field);
    Expr& element = startNode(inner);
    element.operands = {&field, expr.operands[1]};
    subscript(element);
    expr.operands = {&element, expr.operands[2]};
    subscript(expr);
}

void Checker::subscript(Expr& expr) {
    const Type& whole = typeOf(expr.operands[0]);
    const Type& given = numericTypeOf(expr.operands[1]);
    expr.kind = ExprKind::Index;
    if (whole.is(ObjectKind::Texture) && whole.object.dimension != Dimension::Cube) {
        const uint32_t size = coordinatesOf(whole.object.dimension) + whole.object.arrayed;
        convert(expr.operands[1], *scalarOrVector(Base::Uint, size));
        expr.type = whole.element;
        return;
    }
    if (whole.is(ObjectKind::Buffer) || whole.is(ObjectKind::StructuredBuffer) || whole.isArray() ||
        whole.isPatch())
        expr.type = whole.element;
    else if (whole.isMatrix())
        expr.type = vectorType(whole.base, whole.columns);
    else if (whole.isVector())
        expr.type = scalarType(whole.base);
    else
        fail(expr.at, "a {} cannot be indexed", nameOf(whole));
    if (!given.isSingle() && !whole.isResource())
        fail(expr.operands[1]->at, "an index must be one number, not a {}", nameOf(given));

    convert(expr.operands[1], *scalarType(Base::Uint));
}

void Checker::member(Expr& expr) {
    const Type& type = typeOf(expr.operands[0]);
    if (type.isNumeric()) {
        checkSwizzle(expr, type);
    } else if (const Field* field = findField(type, expr.name)) {
        expr.kind = ExprKind::Field;
        expr.field = field;
        expr.type = field->type;
    } else if (expr.name == "Length" && (type.isArray() || type.isPatch())) {
        expr = {.kind = ExprKind::Literal,
                .at = expr.at,
                .range = expr.range,
                .number = static_cast<double>(type.count),
                .type = scalarType(Base::Uint)};
    } else if (expr.name == "Length" && type.isResource()) {
        methodCall(expr);
    } else if (type.hasErrors) {
        throw AlreadyReported{};
    } else {
        std::vector<std::string> names;
        for (const Field& each : type.fields)
            names.emplace_back(each.name);
        fail(expr.at, "{} has no member '{}'{}", nameOf(type), expr.name,
             didYouMean(expr.name, names));
    }
}

} // namespace fxlab::hlsl
