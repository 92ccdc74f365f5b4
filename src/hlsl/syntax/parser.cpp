#include "hlsl/syntax/parser.hpp"

#include "base/text.hpp"
#include "hlsl/nesting.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

constexpr std::string_view reservedWords[] = {
    "BlendState", "Buffer",       "PixelShader", "SamplerState", "String",  "VertexShader",
    "break",      "case",         "cbuffer",     "column_major", "compile", "const",
    "continue",   "default",      "discard",     "do",           "else",    "extern",
    "false",      "for",          "fxgroup",     "groupshared",  "if",      "in",
    "inline",     "inout",        "matrix",      "namespace",    "out",     "register",
    "return",     "row_major",    "snorm",       "static",       "string",  "struct",
    "switch",     "tbuffer",      "true",        "typedef",      "uniform", "unorm",
    "vector",     "vertexshader", "void",        "volatile",     "while"};

/// The types of Direct3D 9, whose names are matched in any letter case.
constexpr std::string_view caselessTypes[] = {
    "dword",     "float",     "vector",    "matrix",      "string",      "texture",
    "texture1D", "texture2D", "texture3D", "textureCUBE", "PixelShader", "VertexShader",
    "sampler",   "sampler1D", "sampler2D", "sampler3D",   "samplerCUBE"};

} // namespace

std::string_view builtInTypeName(std::string_view name) {
    if (findNumericType(name) || findObjectType(name) || name == "void")
        return name;
    for (const std::string_view type : caselessTypes) {
        if (type.size() == name.size() && equalIgnoringCase(type, name))
            return type;
    }
    return {};
}

std::optional<Stage> stageOfProfile(std::string_view profile) {
    for (size_t i = 0; i < stageCount; ++i) {
        const auto stage = static_cast<Stage>(i);
        if (profile.starts_with(stageCode(stage)) && (profile.size() == 2 || profile[2] == '_'))
            return stage;
    }
    return {};
}

Parser::Parser(Tokens tokens, Tree& tree, Texts& texts)
    : tokens_(std::move(tokens)), tree_(tree), texts_(texts) {}

void Parser::run() {
    tree_.declarations = declarationsUntil("");
    if (!errors_.empty())
        throw Error(std::move(errors_));
}

const Token& Parser::peek(size_t ahead) const {
    return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
}

const Token& Parser::take() {
    const Token& token = peek();
    next_ += token.kind != TokenKind::End;
    return token;
}

bool Parser::accept(std::string_view spelling) {
    if (!peek().is(spelling))
        return false;
    take();
    return true;
}

void Parser::expect(std::string_view spelling) {
    if (accept(spelling))
        return;
    // A forgotten semicolon belongs to the line before the token that reveals it.
    if (spelling == ";" && next_ > 0 && tokens_[next_ - 1].at.line != peek().at.line) {
        Position end = tokens_[next_ - 1].at;
        end.column += std::exchange(end.length, 1);
        fail(end, "expected ';'");
    }
    unexpected(fmt::format("'{}'", spelling));
}

void Parser::unexpected(std::string_view wanted) const {
    if (peek().kind == TokenKind::End)
        fail(peek().at, "expected {}, but the file ends", wanted);
    fail(peek().at, "expected {}, found '{}'", wanted, peek().text);
}

const Token& Parser::expectName() {
    const std::string_view name = peek().text;
    if (!peek().isName() || std::ranges::binary_search(reservedWords, name) ||
        equalIgnoringCase(name, "technique"))
        unexpected("a name");
    return take();
}

std::string_view Parser::qualifiedName() {
    if (!peek().is("::") && !peek(1).is("::"))
        return expectName().text;
    std::string name(peek().is("::") ? "" : expectName().text);
    while (accept("::"))
        name.append("::").append(expectName().text);
    return texts_.keep(std::move(name));
}

void Parser::declareName(std::string_view name, bool isType) {
    meanings_[name].push_back(isType);
    declared_.push_back(name);
}

void Parser::forgetNamesFrom(size_t count) {
    for (; declared_.size() > count; declared_.pop_back())
        meanings_[declared_.back()].pop_back();
}

/// Namespaces are the checker's business: here the last part of a name decides.
bool Parser::startsType(size_t ahead) const {
    ahead += peek(ahead).is("::");
    while (peek(ahead).isName() && peek(ahead + 1).is("::"))
        ahead += 2;
    const Token& token = peek(ahead);
    if (!token.isName())
        return false;
    if (const auto found = meanings_.find(token.text);
        found != meanings_.end() && !found->second.empty())
        return found->second.back();
    return token.is("struct") || token.is("class") || !builtInTypeName(token.text).empty();
}

bool Parser::startsDeclaration() const {
    return startsModifier() || (peek().isName() && peek(1).isName()) ||
           (startsType() && !peek(1).is("("));
}

/// Skips the construct that began at token `start`: to its semicolon or its closing brace.
void Parser::recover(const Error& error, size_t start) {
    if (errors_.size() >= limits::errors) {
        next_ = tokens_.size() - 1;
        return;
    }
    const Diagnostic& first = error.diagnostics().front();
    if (errors_.empty() || errors_.back().location.line != first.location.line)
        errors_.push_back(first);
    const size_t failedAt = std::exchange(next_, start);
    int braces = 0;
    int brackets = 0;
    while (peek().kind != TokenKind::End && !(braces == 0 && peek().is("}") && next_ > start)) {
        const Token& token = take();
        braces += token.is("{") - token.is("}");
        brackets += token.is("(") - token.is(")");
        const bool inHeader = brackets > 0 && !peek().startsLine;
        if (next_ > failedAt && braces <= 0 && (token.is("}") || (token.is(";") && !inHeader)))
            break;
    }
}

Attributes Parser::attributes() {
    Attributes list;
    while (accept("[")) {
        const bool doubled = accept("["); // [[vk::binding(0)]], which is meant for another compiler
        Attribute attribute{peek().at};
        const std::string_view written = qualifiedName();
        attribute.name = lowercase(written);
        if (peek().is("(") && peek(1).is(")"))
            fail(attribute.at, "the attribute '{}' has empty brackets", attribute.name);
        if (peek().is("("))
            attribute.arguments = arguments();
        expect("]");
        if (doubled)
            expect("]");
        else if (written == attribute.name && findAttribute(list, written))
            fail(attribute.at, "the attribute '{}' is given twice", attribute.name);
        else if (list.size() < limits::nesting)
            list.push_back(std::move(attribute));
    }
    return list;
}

Stmt* Parser::statement() {
    const Nesting nesting(depth_, peek().at);
    Attributes list = attributes();
    if (peek().is("{"))
        return block();
    Stmt& stmt = *tree_.add(Stmt{.at = peek().at, .attributes = std::move(list)});
    if (accept("if")) {
        ifStatement(stmt);
    } else if (accept("for")) {
        forLoop(stmt);
    } else if (accept("while")) {
        stmt.kind = StmtKind::Loop;
        stmt.value = condition();
        stmt.body = {statement()};
    } else if (accept("do")) {
        stmt.kind = StmtKind::Loop;
        stmt.testsFirst = false;
        stmt.body = {statement()};
        expect("while");
        stmt.value = condition();
        expect(";");
    } else if (accept("switch")) {
        switchStatement(stmt);
    } else if (accept("return")) {
        stmt.kind = StmtKind::Return;
        stmt.value = peek().is(";") ? nullptr : expression();
        expect(";");
    } else if (peek().is("break") || peek().is("continue") || peek().is("discard")) {
        const Token& word = take();
        stmt.kind = word.is("break")      ? StmtKind::Break
                    : word.is("continue") ? StmtKind::Continue
                                          : StmtKind::Discard;
        expect(";");
    } else {
        simpleStatement(stmt);
    }
    return &stmt;
}

Stmt* Parser::block() {
    Stmt& stmt = *tree_.add(Stmt{.at = peek().at});
    const size_t outerNames = declared_.size();
    expect("{");
    statementsUntilLabel(stmt.body);
    forgetNamesFrom(outerNames);
    expect("}");
    return &stmt;
}

void Parser::statementsUntilLabel(std::vector<Stmt*>& body) {
    while (peek().kind != TokenKind::End && !peek().is("}") && !peek().is("case") &&
           !peek().is("default")) {
        const size_t start = next_;
        try {
            body.push_back(statement());
        } catch (const Error& error) {
            recover(error, start);
        }
    }
}

/// A declaration, an expression or nothing, with its semicolon.
void Parser::simpleStatement(Stmt& stmt) {
    if (accept(";"))
        return;
    if (peek().is("asm"))
        fail(peek().at, "asm blocks are not supported");
    if (startsDeclaration()) {
        stmt.kind = StmtKind::Declare;
        stmt.declaration = variables(type());
    } else {
        stmt.kind = StmtKind::Evaluate;
        stmt.value = expression();
        expect(";");
    }
}

void Parser::ifStatement(Stmt& stmt) {
    stmt.kind = StmtKind::If;
    stmt.value = condition();
    stmt.body = {statement()};
    if (accept("else"))
        stmt.body.push_back(statement());
}

void Parser::forLoop(Stmt& stmt) {
    stmt.kind = StmtKind::Loop;
    expect("(");
    stmt.start = tree_.add(Stmt{.at = peek().at});
    simpleStatement(*stmt.start);
    stmt.value = peek().is(";") ? nullptr : expression();
    expect(";");
    stmt.step = peek().is(")") ? nullptr : expression();
    expect(")");
    stmt.body = {statement()};
}

void Parser::switchStatement(Stmt& stmt) {
    stmt.kind = StmtKind::Switch;
    stmt.value = condition();
    expect("{");
    do {
        Stmt& label = *tree_.add(Stmt{StmtKind::Case, peek().at});
        if (accept("case"))
            label.value = assignment();
        else if (!accept("default"))
            unexpected("'case' or 'default'");
        expect(":");
        statementsUntilLabel(label.body);
        stmt.body.push_back(&label);
    } while (!accept("}"));
}

Expr* Parser::condition() {
    expect("(");
    Expr* value = expression();
    expect(")");
    return value;
}

} // namespace fxlab::hlsl
