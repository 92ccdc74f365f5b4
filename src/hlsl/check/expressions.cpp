#include "base/text.hpp"
#include "hlsl/check/checker.hpp"
#include "hlsl/check/conversions.hpp"
#include "hlsl/effects/states.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

bool isBitwise(Operator op) {
    return op >= Operator::ShiftLeft && op <= Operator::BitXor;
}

bool givesBool(Operator op) {
    return op >= Operator::Less && op <= Operator::Or;
}

const Field* findField(const Type& type, std::string_view name) {
    // From the back, since a member hides one that it inherits.
    const auto found =
        std::ranges::find(type.fields.rbegin(), type.fields.rend(), name, &Field::name);
    return found == type.fields.rend() ? nullptr : &*found;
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

} // namespace

const Type& Checker::check(Expr*& slot) {
    Expr& expr = *slot;
    if (expr.type)
        return *expr.type;
    switch (expr.kind) {
    case ExprKind::String: expr.type = simpleObject(ObjectKind::String, "string"); break;
    case ExprKind::Assembly: expr.type = simpleObject(ObjectKind::Shader, "asm"); break;
    case ExprKind::Name: name(expr); break;
    case ExprKind::Unary: unary(expr); break;
    case ExprKind::Binary: binary(expr); break;
    case ExprKind::Assign: assignment(expr); break;
    case ExprKind::Conditional: conditional(expr); break;
    case ExprKind::Index: index(expr); break;
    case ExprKind::Member: member(expr); break;
    case ExprKind::Cast: cast(expr); break;
    case ExprKind::Call: call(expr); break;
    case ExprKind::MemberCall: memberCall(expr); break;
    case ExprKind::Compile: compileExpression(expr); break;
    case ExprKind::Comma:
        check(expr.operands[0]);
        expr.type = &check(expr.operands[1]);
        break;
    case ExprKind::Construct: {
        const Type& type = resolve(*expr.typeSyntax);
        if (!type.isNumeric())
            fail(expr.at, "only numeric types have constructors; use a list in braces");
        construct(expr, type);
        break;
    }
    default: fail(expr.at, "a list in braces can only be an initial value");
    }
    return *expr.type;
}

const Type& Checker::checkNumeric(Expr*& expr) {
    const Type& type = check(expr);
    if (!type.isNumeric())
        fail(expr->at, "expected a number, a vector or a matrix, not {}", nameOf(type));
    return type;
}

void Checker::convert(Expr*& expr, const Type& to) {
    requireConversion(check(expr), to, expr->at);
    wrapInConversion(expr, to);
}

void Checker::requireConversion(const Type& from, const Type& to, const Position& at) {
    if (!convertsImplicitly(from, to))
        fail(at, "cannot convert {} to {}", nameOf(from), nameOf(to));
    if (truncates(from, to))
        log_.warn(at, "implicit truncation from {} to {}", nameOf(from), nameOf(to));
}

void Checker::wrapInConversion(Expr*& expr, const Type& to) {
    if (sameType(*expr->type, to) || expr->kind == ExprKind::Null)
        return;
    // A literal keeps all its digits on the way to a double.
    if (expr->kind == ExprKind::Literal && to.kind == Type::Kind::Scalar && isFloat(to.base))
        expr->type = &to;
    else
        expr = module_.tree.add(
            Expr{.kind = ExprKind::Convert, .at = expr->at, .operands = {expr}, .type = &to});
}

void Checker::requireAssignable(const Expr& target, bool byIndex) {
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

void Checker::name(Expr& expr) {
    const Symbol* symbol = find(expr.name);
    VariableDecl* variable = symbol ? symbol->variable : nullptr;
    const bool isLocal = variable && (variable->storage == Storage::Local ||
                                      variable->storage == Storage::Parameter);
    const FunctionDecl* function = context_.function;
    if (!isLocal && function && function->self && findField(*function->owner, expr.name)) {
        expr.operands = {self(expr.at)};
        member(expr);
    } else if (variable) {
        if (!variable->type)
            throw KnownError{};
        expr.kind = ExprKind::Variable;
        expr.variable = variable;
        expr.type = variable->type;
    } else if (expr.name == "NULL" || (context_.inStateBlock && expr.name == "null")) {
        expr.kind = ExprKind::Null;
        expr.type = simpleObject(ObjectKind::Null, "NULL");
    } else if (context_.inStateBlock) {
        expr.kind = ExprKind::Literal;
        expr.number = valueOfStateWord(expr.name);
        expr.type = scalarType(Base::Int);
    } else if (symbol) {
        fail(expr.at, "'{}' is a {}, not a variable", expr.name,
             symbol->type ? "type" : "function");
    } else {
        fail(expr.at, "'{}' is not declared{}", expr.name, suggest(expr.name));
    }
}

Expr* Checker::self(const Position& at) {
    VariableDecl* variable = context_.function->self;
    return module_.tree.add(Expr{.kind = ExprKind::Variable,
                                 .at = at,
                                 .name = "this",
                                 .type = variable->type,
                                 .variable = variable});
}

void Checker::unary(Expr& expr) {
    const Type& type = checkNumeric(expr.operands[0]);
    if (expr.op == Operator::BitNot && isFloat(type.base))
        fail(expr.at, "'~' needs an integer, not a {}", nameOf(type));
    const Base arithmetic = type.base == Base::Bool ? Base::Int : type.base;
    expr.type = withBase(type, expr.op == Operator::Not ? Base::Bool : arithmetic);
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
    const Type& left = checkNumeric(expr.operands[0]);
    const Type& common = operandType(expr, left, checkNumeric(expr.operands[1]));
    for (Expr*& operand : expr.operands)
        convert(operand, common);
    expr.type = givesBool(expr.op) ? withBase(common, Base::Bool) : &common;
}

void Checker::assignment(Expr& expr) {
    Expr*& target = expr.operands[0];
    Expr*& value = expr.operands[1];
    const Type& type = expr.op == Operator::None ? check(target) : checkNumeric(target);
    for (const Expr* part = target; !part->operands.empty(); part = part->operands[0]) {
        if (part->kind == ExprKind::Convert && part->type->base != part->operands[0]->type->base)
            fail(part->at, "cannot assign to the result of this cast");
    }
    // Direct3D 9 code writes `float4(a, b) = v` to share a value out.
    const bool sharesOut = target->kind == ExprKind::Construct && expr.op == Operator::None;
    for (const Expr* part : sharesOut ? std::span(target->operands) : std::span(&target, 1))
        requireAssignable(*part);
    if (expr.op == Operator::None) {
        convert(value, type);
    } else {
        expr.operandType = &operandType(expr, type, checkNumeric(value));
        convert(value, *expr.operandType);
        requireConversion(*expr.operandType, type, expr.at);
    }
    expr.type = &type;
}

void Checker::conditional(Expr& expr) {
    const Type& condition = checkNumeric(expr.operands[0]);
    const Type& yes = check(expr.operands[1]);
    const Type& no = check(expr.operands[2]);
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
    expr.type = type;
}

void Checker::index(Expr& expr) {
    // t.mips[level][position] and t.sample[index][position] are methods in disguise.
    if (Expr* inner = expr.operands[0]; inner->kind == ExprKind::Index) {
        Expr* member = inner->operands[0];
        if (member->kind == ExprKind::Member &&
            (member->name == "mips" || member->name == "sample") &&
            check(member->operands[0]).isResource()) {
            expr.name = member->name;
            expr.operands = {member->operands[0], inner->operands[1], expr.operands[1]};
            methodCall(expr);
            return;
        }
    }
    const Type& whole = check(expr.operands[0]);
    const Type& given = checkNumeric(expr.operands[1]);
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
    const Type& type = check(expr.operands[0]);
    if (type.isNumeric()) {
        swizzle(expr, type);
    } else if (const Field* field = findField(type, expr.name)) {
        expr.kind = ExprKind::Field;
        expr.field = field;
        expr.type = field->type;
    } else if (expr.name == "Length" && (type.isArray() || type.isPatch())) {
        expr = {.at = expr.at,
                .number = static_cast<double>(type.count),
                .type = scalarType(Base::Uint)};
    } else if (expr.name == "Length" && type.isResource()) {
        methodCall(expr);
    } else {
        std::vector<std::string> names;
        for (const Field& each : type.fields)
            names.emplace_back(each.name);
        fail(expr.at, "{} has no member '{}'{}", nameOf(type), expr.name,
             didYouMean(expr.name, names));
    }
}

void Checker::swizzle(Expr& expr, const Type& type) {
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

void Checker::cast(Expr& expr) {
    const Type& to = arrayOf(resolve(*expr.typeSyntax), expr.typeSyntax->dimensions, expr.at);
    const Type& from = check(expr.operands[0]);
    if (!to.isVoid() && !convertsByCast(from, to))
        fail(expr.at, "cannot cast {} to {}", nameOf(from), nameOf(to));
    expr.kind = ExprKind::Convert;
    expr.type = &to;
}

/// Makes a constructor or a list give `type`, component by component.
void Checker::construct(Expr& expr, const Type& type) {
    const uint64_t given = flattenList(expr);
    if (given != type.components())
        fail(expr.at, "a {} needs {} values, not {}", nameOf(type), type.components(), given);
    const auto holdsObjects = [](const Expr* item) { return item->type->hasObjects; };
    if (type.hasObjects || std::ranges::any_of(expr.operands, holdsObjects)) {
        const auto wanted = componentsOf(type);
        auto next = wanted.begin();
        for (const Expr* item : expr.operands) {
            for (const Type* component : componentsOf(*item->type))
                requireConversion(*component, **next++, item->at);
        }
    }
    expr.kind = ExprKind::Construct;
    expr.type = &type;
}

/// Checks the items, and takes those of inner lists into this one. Returns the number of values.
uint64_t Checker::flattenList(Expr& list) {
    uint64_t count = 0;
    std::vector<Expr*> items;
    for (Expr*& item : list.operands) {
        if (item->kind == ExprKind::List) {
            count += flattenList(*item);
            items.insert(items.end(), item->operands.begin(), item->operands.end());
        } else {
            count += check(item).components();
            items.push_back(item);
        }
    }
    list.operands = std::move(items);
    return count;
}

} // namespace fxlab::hlsl
