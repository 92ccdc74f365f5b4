#include "hlsl/check/checker.hpp"

#include <algorithm>
#include <set>

namespace fxlab::hlsl {
namespace {

void requireAtMostOne(const Stmt& stmt, std::string_view first, std::string_view second) {
    if (findAttribute(stmt.attributes, first) && findAttribute(stmt.attributes, second))
        fail(stmt.at, "[{}] and [{}] contradict each other", first, second);
}

bool isLiteralTrue(const ExprSyntax& condition) {
    return condition.kind == SyntaxKind::Literal && condition.number != 0;
}

} // namespace

void Checker::statements(const std::vector<Stmt*>& list) {
    for (Stmt* stmt : list)
        recover([&] { statement(*stmt); });
}

void Checker::scopedStatement(Stmt& stmt) {
    recover([&] {
        if (stmt.kind == StmtKind::Declare || stmt.kind == StmtKind::Loop)
            enterBlock(stmt.range);
        statement(stmt);
    });
}

/// Must run under recover(), which leaves the scope that a block or a switch enters.
void Checker::statement(Stmt& stmt) {
    checkAttributes(stmt.attributes);
    switch (stmt.kind) {
    case StmtKind::Block:
        enterBlock(stmt.range);
        statements(stmt.body);
        break;
    case StmtKind::Declare: variables(*stmt.declaration); break;
    case StmtKind::Evaluate: stmt.value = check(*stmt.valueSyntax); break;
    case StmtKind::If:
        stmt.value = condition(*stmt.valueSyntax);
        for (Stmt* arm : stmt.body)
            scopedStatement(*arm);
        requireAtMostOne(stmt, "branch", "flatten");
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

Expr* Checker::condition(ExprSyntax& syntax) {
    Expr* value = check(syntax);
    recover([&] {
        if (const Type& type = typeOf(value); !type.isSingle()) {
            fail(value->at, "a condition must be one value, not a {}{}", nameOf(type),
                 type.isNumeric() ? "; use any() or all()" : "");
        }
        convert(value, *scalarType(Base::Bool));
    });
    return value;
}

void Checker::loop(Stmt& stmt) {
    // The counter belongs to the enclosing scope, and so outlives the loop.
    if (stmt.start && stmt.start->declaration)
        variables(*stmt.start->declaration, true);
    else if (stmt.start)
        statements({stmt.start});

    const size_t firstAssignment = context_.assigned.size();
    const uint32_t lastOuterVariable = serial_;
    if (stmt.valueSyntax)
        stmt.value = condition(*stmt.valueSyntax);
    if (stmt.stepSyntax)
        stmt.step = check(*stmt.stepSyntax);
    context_.breakable.push_back(StmtKind::Loop);
    scopedStatement(*stmt.body[0]);
    context_.breakable.pop_back();

    std::set<const VariableDecl*> seen;
    for (const VariableDecl* variable : std::span(context_.assigned).subspan(firstAssignment)) {
        if (variable->serial <= lastOuterVariable && seen.insert(variable).second)
            stmt.assigned.push_back(variable);
    }
    requireAtMostOne(stmt, "unroll", "loop");
    requireAtMostOne(stmt, "unroll", "fastopt");
}

void Checker::switchStatement(Stmt& stmt) {
    stmt.value = check(*stmt.valueSyntax);
    recover([&] {
        if (!typeOf(stmt.value).isSingle())
            fail(stmt.value->at, "a switch needs one value, not a {}", nameOf(*stmt.value->type));
        convert(stmt.value, *scalarType(Base::Int));
    });
    enterBlock(stmt.range);
    context_.breakable.push_back(StmtKind::Switch);
    std::set<std::optional<uint32_t>> labels;
    for (Stmt* clause : stmt.body) {
        recover([&] {
            caseLabel(*clause);
            if (!labels.insert(clause->value ? std::optional(clause->label) : std::nullopt).second)
                fail(clause->at, "this case is given twice");
            const bool needsJump = !clause->body.empty() || clause == stmt.body.back();
            if (needsJump && !clause->isMalformed && !alwaysLeaves(*clause))
                fail(clause->at, "this case must end in a break or a return");
        });
        statements(clause->body);
    }
    context_.breakable.pop_back();
}

void Checker::caseLabel(Stmt& clause) {
    if (!clause.valueSyntax)
        return;
    clause.value = check(*clause.valueSyntax);
    convert(clause.value, *scalarType(Base::Int));
    const auto numbers = constant(*clause.value);
    if (!numbers)
        fail(clause.value->at, "a case must be a constant");
    clause.label = static_cast<uint32_t>(static_cast<int32_t>(numbers->front()));
}

void Checker::jump(const Stmt& stmt) const {
    const bool continues = stmt.kind == StmtKind::Continue;
    if (context_.breakable.empty())
        fail(stmt.at, "there is no loop to {}", continues ? "continue" : "break out of");
    if (continues && context_.breakable.back() == StmtKind::Switch)
        fail(stmt.at, "'continue' cannot be used in a switch");
}

void Checker::returnStatement(Stmt& stmt) {
    const FunctionDecl& function = *scope_->function;
    if (stmt.valueSyntax)
        stmt.value = check(*stmt.valueSyntax);
    if (function.result.type->isError() || (stmt.isMalformed && function.result.type->isVoid()))
        throw AlreadyReported{};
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
        if (isLiteralTrue(*stmt.valueSyntax))
            return leaves(stmt.body[0]);
        return stmt.body.size() == 2 && std::ranges::all_of(stmt.body, leaves);
    case StmtKind::Block:
    case StmtKind::Case: return std::ranges::any_of(stmt.body, leaves);
    case StmtKind::Loop: return !stmt.valueSyntax || stmt.valueSyntax->kind == SyntaxKind::Literal;
    case StmtKind::Switch:
        return std::ranges::none_of(stmt.body, [](const Stmt* each) {
            return !each->body.empty() && each->body.back()->kind == StmtKind::Break;
        });
    default: return false;
    }
}

} // namespace fxlab::hlsl
