#include "hlsl/check/checker.hpp"
#include "hlsl/lower/constant.hpp"

#include <algorithm>
#include <set>

namespace fxlab::hlsl {
namespace {

void requireAtMostOne(const Stmt& stmt, std::string_view first, std::string_view second) {
    if (findAttribute(stmt.attributes, first) && findAttribute(stmt.attributes, second))
        fail(stmt.at, "[{}] and [{}] contradict each other", first, second);
}

} // namespace

void Checker::statements(const std::vector<Stmt*>& list) {
    for (Stmt* stmt : list)
        attempt([&] { statement(*stmt); });
}

void Checker::scopedStatement(Stmt& stmt) {
    attempt([&] {
        scopes_.emplace_back();
        statement(stmt);
    });
}

void Checker::statement(Stmt& stmt) {
    checkAttributes(stmt.attributes);
    switch (stmt.kind) {
    case StmtKind::Block:
        scopes_.emplace_back();
        statements(stmt.body);
        scopes_.pop_back();
        break;
    case StmtKind::Declare: variables(*stmt.declaration); break;
    case StmtKind::Evaluate: check(stmt.value); break;
    case StmtKind::If:
        requireAtMostOne(stmt, "branch", "flatten");
        checkCondition(stmt.value);
        for (Stmt* arm : stmt.body)
            scopedStatement(*arm);
        break;
    case StmtKind::Loop: loop(stmt); break;
    case StmtKind::Switch: switchStatement(stmt); break;
    case StmtKind::Break:
    case StmtKind::Continue: jump(stmt); break;
    case StmtKind::Return: returnStatement(stmt); break;
    case StmtKind::Case:
    case StmtKind::Discard: break;
    }
}

void Checker::checkCondition(Expr*& condition) {
    attempt([&] {
        if (const Type& type = check(condition); !type.isSingle()) {
            fail(condition->at, "a condition must be one value, not a {}{}", nameOf(type),
                 type.isNumeric() ? "; use any() or all()" : "");
        }
        convert(condition, *scalarType(Base::Bool));
    });
}

void Checker::loop(Stmt& stmt) {
    requireAtMostOne(stmt, "unroll", "loop");
    requireAtMostOne(stmt, "unroll", "fastopt");
    // The counter belongs to the enclosing scope, and so outlives the loop.
    if (stmt.start && stmt.start->declaration)
        variables(*stmt.start->declaration, true);
    else if (stmt.start)
        statements({stmt.start});

    const size_t firstAssignment = context_.assigned.size();
    const uint32_t lastOuterVariable = serial_;
    if (stmt.value)
        checkCondition(stmt.value);
    if (stmt.step)
        attempt([&] { check(stmt.step); });
    context_.breakable.push_back(StmtKind::Loop);
    scopedStatement(*stmt.body[0]);
    context_.breakable.pop_back();

    std::set<const VariableDecl*> seen;
    for (const VariableDecl* variable : std::span(context_.assigned).subspan(firstAssignment)) {
        if (variable->serial <= lastOuterVariable && seen.insert(variable).second)
            stmt.assigned.push_back(variable);
    }
}

void Checker::switchStatement(Stmt& stmt) {
    if (!check(stmt.value).isSingle())
        fail(stmt.value->at, "a switch needs one value, not a {}", nameOf(*stmt.value->type));
    convert(stmt.value, *scalarType(Base::Int));
    scopes_.emplace_back();
    context_.breakable.push_back(StmtKind::Switch);
    std::set<std::optional<uint32_t>> labels;
    for (Stmt* each : stmt.body) {
        attempt([&] {
            if (each->value) {
                convert(each->value, *scalarType(Base::Int));
                const auto numbers = constantOf(*each->value);
                if (!numbers)
                    fail(each->value->at, "a case must be a constant");
                each->label = static_cast<uint32_t>(static_cast<int32_t>(numbers->front()));
            }
            if (!labels.insert(each->value ? std::optional(each->label) : std::nullopt).second)
                fail(each->at, "this case is given twice");
            if (!alwaysLeaves(*each) && (!each->body.empty() || each == stmt.body.back()))
                fail(each->at, "this case must end in a break or a return");
        });
        statements(each->body);
    }
    context_.breakable.pop_back();
    scopes_.pop_back();
}

void Checker::jump(const Stmt& stmt) const {
    const bool continues = stmt.kind == StmtKind::Continue;
    if (context_.breakable.empty())
        fail(stmt.at, "there is no loop to {}", continues ? "continue" : "break out of");
    if (continues && context_.breakable.back() == StmtKind::Switch)
        fail(stmt.at, "'continue' cannot be used in a switch");
}

void Checker::returnStatement(Stmt& stmt) {
    const FunctionDecl& function = *context_.function;
    if (function.result.type->isVoid() && stmt.value)
        fail(stmt.at, "'{}' is void, and cannot return a value", function.name);
    if (!function.result.type->isVoid() && !stmt.value)
        fail(stmt.at, "'{}' must return a {}", function.name, nameOf(*function.result.type));
    if (stmt.value)
        convert(stmt.value, *function.result.type);
}

/// Whether control cannot go on to the next statement. A loop or a switch gets the benefit of the
/// doubt if a jump lies directly in it.
bool Checker::alwaysLeaves(const Stmt& stmt) {
    const auto leaves = [](const Stmt* inner) { return alwaysLeaves(*inner); };
    switch (stmt.kind) {
    case StmtKind::Break:
    case StmtKind::Continue:
    case StmtKind::Return: return true;
    case StmtKind::If:
        if (stmt.value->kind == ExprKind::Literal && stmt.value->number != 0)
            return leaves(stmt.body[0]);
        return stmt.body.size() == 2 && std::ranges::all_of(stmt.body, leaves);
    case StmtKind::Block:
    case StmtKind::Case: return std::ranges::any_of(stmt.body, leaves);
    case StmtKind::Loop: return !stmt.value || stmt.value->kind == ExprKind::Literal;
    case StmtKind::Switch:
        return std::ranges::none_of(stmt.body, [](const Stmt* each) {
            return !each->body.empty() && each->body.back()->kind == StmtKind::Break;
        });
    default: return false;
    }
}

} // namespace fxlab::hlsl
