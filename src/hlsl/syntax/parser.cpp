#include "hlsl/syntax/parser.hpp"

#include "hlsl/limits.hpp"
#include "hlsl/syntax/braces.hpp"
#include "hlsl/syntax/words.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

/// Recovery looks back no further than this for the start of a line.
constexpr size_t longestLine = 256;

} // namespace

Parser::Parser(Tokens tokens, Tree& tree, TextArena& texts, ErrorList& errors)
    : tokens_(std::move(tokens)), tree_(tree), texts_(texts), errors_(errors) {}

/// file: declaration*
void Parser::parseFile() {
    balanceBraces(tokens_, errors_);
    while (!atEnd())
        listItem([&] { declaration(tree_.declarations); });
}

ExprSyntax* Parser::parseExpression() {
    ExprSyntax* result = tree_.add(ExprSyntax{.at = peek().at});
    listItem([&] {
        result = expression();
        if (!atEnd()) {
            unexpected("the end of the expression");
            markMalformed(result);
        }
    });
    return result;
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

bool Parser::expect(std::string_view spelling) {
    if (accept(spelling))
        return true;
    // A forgotten semicolon belongs to the line before the token that reveals it.
    if (spelling == ";" && next_ > 0 && atLineStart())
        syntaxError(tokens_[next_ - 1].range().endPosition(), "expected ';'");
    else
        unexpected(fmt::format("'{}'", spelling));
    return false;
}

/// Of the tokens taken since `start`. If there are none, it is empty and follows the last token.
SourceRange Parser::rangeFrom(size_t start) const {
    if (next_ > start)
        return rangeOf(tokens_[start], tokens_[next_ - 1]);
    SourceRange empty = tokens_[std::max<size_t>(next_, 1) - 1].range();
    empty.begin = empty.end;
    return empty;
}

Parser::Name Parser::name() {
    if (peek().isName() && !isReservedWord(peek().text)) {
        const Token& token = take();
        return {token.text, token.at};
    }
    unexpected("a name");
    return {{}, peek().at};
}

/// qualified-name: '::'? NAME ( '::' NAME )*
Parser::Name Parser::qualifiedName() {
    if (!peek().is("::") && !peek(1).is("::"))
        return name();
    std::string path(accept("::") ? "::" : "");
    for (uint32_t parts = 1;; ++parts) {
        const Name part = name();
        if (part.text.empty())
            return part;
        const std::string_view soFar = texts_.keep(path.append(part.text));
        if (parts == limits::nesting || !accept("::"))
            return {soFar, part.at};
        tree_.add(Qualifier{part.at, soFar});
        path += "::";
    }
}

void Parser::declareName(std::string_view name, bool isType) {
    isTypeName_[name].push_back(isType);
    declared_.push_back(name);
}

void Parser::forgetNamesFrom(size_t count) {
    for (; declared_.size() > count; declared_.pop_back())
        isTypeName_[declared_.back()].pop_back();
}

/// Namespaces are the checker's business: here the last part of a name decides.
bool Parser::startsType(size_t ahead) const {
    ahead += peek(ahead).is("::");
    while (peek(ahead).isName() && peek(ahead + 1).is("::"))
        ahead += 2;
    const Token& token = peek(ahead);
    if (!token.isName())
        return false;
    if (const auto found = isTypeName_.find(token.text);
        found != isTypeName_.end() && !found->second.empty())
        return found->second.back();
    return token.is("struct") || token.is("class") || !builtInTypeName(token.text).empty();
}

/// Words such as `sample` and `line` are also good names, so a type must follow.
bool Parser::startsModifier(size_t ahead) const {
    return peek(ahead).isName() && peek(ahead + 1).isName() && findModifier(peek(ahead).text) &&
           !(peek(ahead + 2).is("(") && startsType(ahead));
}

bool Parser::startsDeclaration() const {
    // Only a declaration has two names in a row, but its type may be a variable of another scope.
    size_t last = peek().is("::");
    while (peek(last).isName() && peek(last + 1).is("::"))
        last += 2;
    return (peek(last).isName() && peek(last + 1).isName()) || (startsType() && !peek(1).is("("));
}

bool Parser::startsFunction() const {
    return peek().isName() && peek(1).isName() && peek(2).is("(");
}

/// Where one name is wanted, two on a new line show that the line before was left unfinished.
bool Parser::startsNextLineDeclaration() const {
    return next_ > 0 && peek().isName() && peek(1).isName() && atLineStart() &&
           !startsLine(tokens_, next_ + 1);
}

void Parser::syntaxError(const Position& at, std::string_view message) {
    const size_t previous = std::max<size_t>(next_, 1) - 1;
    const bool followsAnother =
        recovering_ || lastErrorToken_ == next_ ||
        (at.source == lastReportedAt_.source && at.line == lastReportedAt_.line) ||
        peek().isInserted || peek().kind == TokenKind::Error ||
        tokens_[previous].kind == TokenKind::Error;
    const bool followsMissingText =
        errors_.textIsMissing() &&
        (mayBeUnknownMacro(construct_) || mayBeUnknownMacro(previous) || mayBeUnknownMacro(next_));
    ++errorCount_;
    recovering_ = true;
    lastErrorToken_ = next_;
    if (followsAnother || followsMissingText)
        return;
    errors_.report(at, "{}", message);
    lastReportedAt_ = at;
}

void Parser::unexpected(std::string_view wanted) {
    if (atEnd()) {
        syntaxError(tokens_[std::max<size_t>(next_, 1) - 1].at,
                    fmt::format("expected {}, but the file ends", wanted));
    } else {
        syntaxError(peek().at, fmt::format("expected {}, found '{}'", wanted, peek().text));
    }
}

bool Parser::mayBeUnknownMacro(size_t index) const {
    const Token& token = tokens_[index];
    return token.isName() && !isTypeName_.contains(token.text) && !isReservedWord(token.text) &&
           builtInTypeName(token.text).empty();
}

/// Whether the next token begins a line that is indented no further than the construct being read.
bool Parser::atNextConstruct() const {
    if (!atLineStart() || next_ == construct_)
        return atEnd();
    size_t first = construct_;
    while (!startsLine(tokens_, first) && construct_ - first < longestLine)
        --first;
    return atEnd() || peek().at.source != tokens_[first].at.source ||
           peek().at.column <= tokens_[first].at.column;
}

/// Passes over a token, but remembers it if it looks like the name in a declaration.
void Parser::skip() {
    if (peek().isName() && next_ > 0 && (tokens_[next_ - 1].isName() || tokens_[next_ - 1].is(">")))
        tree_.skippedNames.insert(peek().text);
    take();
}

void Parser::skipBraces() {
    int depth = 0;
    do {
        depth += peek().is("{") - peek().is("}");
        skip();
    } while (depth > 0 && !atEnd());
}

/// Stops at a ';', at a brace that is not part of an initialiser, or at the next construct.
void Parser::skipToNextConstruct() {
    while (!peek().is(";") && !peek().is("}") && !atEnd()) {
        const bool isList = peek().is("{") && next_ > 0 && tokens_[next_ - 1].is("=");
        if (isList)
            skipBraces();
        else if (peek().is("{") || atNextConstruct())
            return;
        else
            skip();
    }
}

/// Expects a ')' or a ']'. If it comes only later in the construct, passes over what lies between.
bool Parser::closeBracket(std::string_view bracket) {
    if (expect(bracket))
        return true;
    const size_t start = next_;
    for (int depth = 0; !peek().is(";") && !peek().is("{") && !peek().is("}") && !atEnd() &&
                        next_ - start < longestLine;
         take()) {
        if (depth == 0 && accept(bracket))
            return false;
        depth += (peek().is("(") || peek().is("[")) - (peek().is(")") || peek().is("]"));
        if (depth < 0 || atNextConstruct())
            break;
    }
    next_ = start;
    return false;
}

/// Ends a statement or a declaration. False if it had to pass over tokens to do so.
bool Parser::semicolon() {
    const bool isOnlyFault = !recovering_;
    if (expect(";") || peek().is("}") || (isOnlyFault && atLineStart() && peek().isName()))
        return true;
    const size_t start = next_;
    skipToNextConstruct();
    const bool skipped = next_ > start;
    accept(";");
    return !skipped;
}

/// Reads one statement or declaration of a list, and makes sure that the list moves on.
void Parser::listItem(const std::function<void()>& item) {
    const size_t start = next_;
    const size_t outer = std::exchange(construct_, start);
    recovering_ = false;
    try {
        item();
    } catch (const Error& error) { // It is nested too deeply to read at all.
        const Diagnostic& diagnostic = error.diagnostics().front();
        if (diagnostic.location.line != lastReportedAt_.line)
            errors_.add(diagnostic);
        lastReportedAt_ = {peek().at.source, diagnostic.location.line};
        ++errorCount_;
        for (next_ = start; !peek().is("{") && !peek().is("}") && !atEnd() && !accept(";");)
            skip();
        if (peek().is("{"))
            skipBraces();
    }
    if (next_ == start && peek().is("{"))
        skipBraces();
    else if (next_ == start)
        skip();
    if (errors_.isFull())
        next_ = tokens_.size() - 1;
    construct_ = outer;
    recovering_ = false;
}

/// '{' item* '}'
void Parser::listUntilBrace(const std::function<void()>& item) {
    if (!expect("{"))
        return;
    while (!peek().is("}") && !atEnd())
        listItem(item);
    expect("}");
}

} // namespace fxlab::hlsl
