#include "base/text.hpp"
#include "hlsl/nesting.hpp"
#include "hlsl/syntax/parser.hpp"

namespace fxlab::hlsl {

/// attributes: ( '[' attribute ']' | '[' '[' attribute ']' ']' )*
/// attribute: qualified-name arguments?
Attributes Parser::attributes() {
    Attributes list;
    for (size_t start = next_; accept("["); start = next_) {
        const bool doubled = accept("["); // [[vk::binding(0)]], which is meant for another compiler
        const Name written = qualifiedName();
        Attribute attribute{.at = written.at, .name = lowercase(written.text)};
        if (peek().is("(") && peek(1).is(")"))
            errors_.report(attribute.at, "the attribute '{}' has empty brackets", attribute.name);
        if (peek().is("("))
            attribute.argumentSyntax = arguments();
        closeBracket("]");
        attribute.range = rangeFrom(start);
        if (doubled)
            closeBracket("]");
        else if (written.text == attribute.name && findAttribute(list, written.text))
            errors_.report(attribute.at, "the attribute '{}' is given twice", attribute.name);
        else if (list.size() < limits::nesting && !written.text.empty())
            list.push_back(std::move(attribute));
    }
    return list;
}

/// statement: attributes ( block | if | for | 'while' '(' expression ')' statement | do | switch
///                       | jump | simple-statement )
Stmt* Parser::statement() {
    const Nesting nesting(depth_, peek().at);
    const size_t start = next_;
    const size_t errorsBefore = errorCount_;
    const size_t outer = std::exchange(construct_, start);
    recovering_ &= !atLineStart();
    Attributes list = attributes();
    if (peek().is("else") || peek().is("case") || peek().is("default")) {
        unexpected("a statement");
        if (!take().is("else"))
            closeBracket(":");
    }
    Stmt& stmt = *tree_.add(Stmt{.at = peek().at, .attributes = std::move(list)});
    if (peek().is("{")) {
        blockContents(stmt);
    } else if (accept("if")) {
        ifStatement(stmt);
    } else if (accept("for")) {
        forLoop(stmt);
    } else if (accept("while")) {
        stmt.kind = StmtKind::Loop;
        stmt.valueSyntax = parenthesized();
        stmt.body = {bodyAfterHeading()};
    } else if (accept("do")) {
        doLoop(stmt);
    } else if (accept("switch")) {
        switchStatement(stmt);
    } else if (peek().is("return") || peek().is("break") || peek().is("continue") ||
               peek().is("discard")) {
        jumpStatement(stmt);
    } else {
        simpleStatement(stmt);
    }
    stmt.range = rangeFrom(start);
    stmt.isMalformed = errorCount_ != errorsBefore;
    construct_ = outer;
    return &stmt;
}

/// The statement after `if (...)` or a loop's heading. If the heading is unfinished and the next
/// line is not indented, the body is still to be written.
Stmt* Parser::bodyAfterHeading() {
    if (recovering_ && atNextConstruct() && !peek().is("{"))
        return tree_.add(Stmt{.at = peek().at, .range = rangeFrom(next_)});
    return statement();
}

/// block: '{' statement* '}'
void Parser::blockContents(Stmt& stmt) {
    const size_t outerNames = declared_.size();
    listUntilBrace([&] { stmt.body.push_back(statement()); });
    forgetNamesFrom(outerNames);
}

/// jump: 'return' expression? ';' | ( 'break' | 'continue' | 'discard' ) ';'
void Parser::jumpStatement(Stmt& stmt) {
    const Token& word = take();
    stmt.kind = word.is("return")     ? StmtKind::Return
                : word.is("break")    ? StmtKind::Break
                : word.is("continue") ? StmtKind::Continue
                                      : StmtKind::Discard;
    if (stmt.kind == StmtKind::Return && !peek().is(";"))
        stmt.valueSyntax = finalExpression();
    else
        semicolon();
}

/// simple-statement: ';' | type variables | expression ';'
void Parser::simpleStatement(Stmt& stmt) {
    const size_t start = next_;
    if (accept(";"))
        return;
    if (peek().is("asm")) {
        syntaxError(take().at, "asm blocks are not supported");
        if (peek().is("{"))
            skipBraces();
    } else if (startsDeclaration()) {
        stmt.kind = StmtKind::Declare;
        stmt.declaration = variables(type(), start);
    } else {
        stmt.kind = StmtKind::Evaluate;
        stmt.valueSyntax = finalExpression();
    }
}

/// expression ';'
ExprSyntax* Parser::finalExpression() {
    ExprSyntax* value = expression();
    if (!semicolon())
        markMalformed(value);
    return value;
}

/// if: 'if' '(' expression ')' statement ( 'else' statement )?
void Parser::ifStatement(Stmt& stmt) {
    stmt.kind = StmtKind::If;
    stmt.valueSyntax = parenthesized();
    stmt.body = {bodyAfterHeading()};
    if (accept("else"))
        stmt.body.push_back(statement());
}

/// for: 'for' '(' simple-statement expression? ';' expression? ')' statement
void Parser::forLoop(Stmt& stmt) {
    stmt.kind = StmtKind::Loop;
    if (expect("(")) {
        const size_t start = next_;
        stmt.start = tree_.add(Stmt{.at = peek().at});
        simpleStatement(*stmt.start);
        stmt.start->range = rangeFrom(start);
        stmt.valueSyntax = peek().is(";") ? nullptr : expression();
        if (expect(";") && !peek().is(")"))
            stmt.stepSyntax = expression();
        if (!closeBracket(")"))
            markMalformed(stmt.stepSyntax ? stmt.stepSyntax : stmt.valueSyntax);
    }
    stmt.body = {bodyAfterHeading()};
}

/// do: 'do' statement 'while' '(' expression ')' ';'
void Parser::doLoop(Stmt& stmt) {
    stmt.kind = StmtKind::Loop;
    stmt.testsFirst = false;
    stmt.body = {statement()};
    if (!expect("while"))
        return;
    stmt.valueSyntax = parenthesized();
    semicolon();
}

/// switch: 'switch' '(' expression ')' '{' case+ '}'
void Parser::switchStatement(Stmt& stmt) {
    stmt.kind = StmtKind::Switch;
    stmt.valueSyntax = parenthesized();
    if (peek().is("{") && peek(1).is("}"))
        syntaxError(peek(1).at, "expected 'case' or 'default', found '}'");
    listUntilBrace([&] { stmt.body.push_back(caseClause()); });
}

/// case: ( 'case' assignment | 'default' ) ':' statement*
Stmt* Parser::caseClause() {
    const size_t start = next_;
    const size_t errorsBefore = errorCount_;
    Stmt& clause = *tree_.add(Stmt{StmtKind::Case, peek().at});
    if (accept("case")) {
        clause.valueSyntax = assignment();
        expect(":");
    } else if (accept("default")) {
        expect(":");
    } else {
        unexpected("'case' or 'default'");
        clause.valueSyntax = missingExpression();
    }
    while (!atEnd() && !peek().is("}") && !peek().is("case") && !peek().is("default"))
        listItem([&] { clause.body.push_back(statement()); });
    clause.range = rangeFrom(start);
    clause.isMalformed = errorCount_ != errorsBefore;
    return &clause;
}

} // namespace fxlab::hlsl
