#include "hlsl/debug/watch_points.hpp"

#include <algorithm>
#include <functional>

namespace fxlab::hlsl {
namespace {

bool spansLine(const SourceRange& range, uint32_t line) {
    return range.begin.line <= line && line <= range.end.line;
}

bool isJump(const Stmt& stmt) {
    return stmt.kind == StmtKind::Return || stmt.kind == StmtKind::Break ||
           stmt.kind == StmtKind::Continue || stmt.kind == StmtKind::Discard;
}

/// Each statement before those within it. The start of a `for` is a part of its header.
void listStatements(const Stmt& stmt, std::vector<const Stmt*>& list) {
    if (stmt.kind != StmtKind::Block && stmt.kind != StmtKind::Case)
        list.push_back(&stmt);
    for (const Stmt* inner : stmt.body)
        listStatements(*inner, list);
}

/// The points that "just after this line" may mean, the likeliest first.
std::vector<WatchPoint> pointsOnLine(const FunctionDecl& function, uint32_t line) {
    std::vector<const Stmt*> statements;
    listStatements(*function.body, statements);
    std::vector<WatchPoint> points;
    for (const Stmt* stmt : statements) {
        if (stmt->body.empty() ? spansLine(stmt->range, line) : stmt->range.end.line == line)
            points.push_back({.stmt = stmt, .before = isJump(*stmt)});
    }
    std::ranges::stable_sort(points, std::greater(),
                             [](const WatchPoint& point) { return point.stmt->range.end; });
    if (!points.empty() || statements.empty())
        return points;
    const auto next = std::ranges::find_if(
        statements, [&](const Stmt* stmt) { return stmt->range.begin.line > line; });
    if (next != statements.end())
        return {{.stmt = *next, .before = true}};
    const Stmt* last = function.body->body.back();
    return {{.stmt = last, .before = isJump(*last)}};
}

/// The statements that begin on a line, and the loops whose condition does.
std::vector<WatchPoint> pointsBeforeLine(const FunctionDecl& function, uint32_t line) {
    std::vector<const Stmt*> statements;
    listStatements(*function.body, statements);
    std::vector<WatchPoint> points;
    for (const Stmt* stmt : statements) {
        const bool hasCondition = stmt->kind == StmtKind::Loop && stmt->value;
        if ((hasCondition ? stmt->value->range.begin.line : stmt->at.line) == line)
            points.push_back({.stmt = stmt, .before = true});
    }
    return points;
}

WatchPoint checkAtFirstFit(const Module& module, const Watch& watch,
                           std::vector<WatchPoint> points) {
    const auto text = std::make_shared<const Source>(Source{"--watch", watch.expression});
    for (WatchPoint& point : points) {
        point.watch = &watch;
        const SourceRange& range =
            (point.isAtCondition() ? point.stmt->body[0] : point.stmt)->range;
        point.fragment = checkExpression(
            module,
            point.before ? Position{range.source, range.begin.line, range.begin.column}
                         : range.endPosition(),
            text);
        if (point.fragment.errors.empty())
            return point;
    }
    std::vector<Diagnostic> errors = points.front().fragment.errors;
    const Location line = Position{points.front().stmt->range.source, watch.line};
    errors.push_back({Severity::Note, line, "it is watched here"});
    throw Error(std::move(errors));
}

} // namespace

std::vector<WatchPoint> findWatchPoints(const Module& module, std::span<const Watch> watches) {
    std::vector<WatchPoint> found;
    for (const Watch& watch : watches) {
        for (const FunctionDecl* function : module.functions) {
            if (!spansLine(function->range, watch.line) || !watch.isIn(**function->range.source))
                continue;
            if (std::vector<WatchPoint> points =
                    (watch.before ? pointsBeforeLine : pointsOnLine)(*function, watch.line);
                !points.empty())
                found.push_back(checkAtFirstFit(module, watch, std::move(points)));
        }
    }
    return found;
}

} // namespace fxlab::hlsl
