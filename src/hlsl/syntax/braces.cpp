#include "hlsl/syntax/braces.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

constexpr size_t noToken = SIZE_MAX;

/// Each repair reads all the tokens again. The parser copes with whatever is left.
constexpr int mostRepairs = 16;

bool bracesPairUp(const Tokens& tokens) {
    int depth = 0;
    for (const Token& token : tokens) {
        if (token.kind == TokenKind::Symbol && (depth += token.is("{") - token.is("}")) < 0)
            return false;
    }
    return depth == 0;
}

/// Finds and mends one fault in text whose braces do not pair up.
class BraceRepair {
public:
    BraceRepair(Tokens& tokens, ErrorList& errors)
        : tokens_(tokens), errors_(errors), partners_(tokens.size(), noToken),
          indents_(tokens.size()) {}

    void run() {
        std::vector<size_t> open;
        uint32_t lineIndent = 0;
        uint32_t statementIndent = 0;
        for (size_t i = 0; i < tokens_.size(); ++i) {
            lineIndent = startsLine(tokens_, i) ? tokens_[i].at.column : lineIndent;
            statementIndent = startsStatement(i) ? lineIndent : statementIndent;
            // A '{' may follow parameters that run over several lines.
            indents_[i] = tokens_[i].is("{") && tokens_[std::max<size_t>(i, 1) - 1].is(")") &&
                                  !startsLine(tokens_, i)
                              ? std::min(lineIndent, statementIndent)
                              : lineIndent;
            if (tokens_[i].is("{")) {
                open.push_back(i);
            } else if (tokens_[i].is("}") && open.empty()) {
                mendStray(i);
                return;
            } else if (tokens_[i].is("}")) {
                partners_[partners_[i] = open.back()] = i;
                open.pop_back();
            }
        }
        mendUnclosed(open.back());
    }

private:
    bool startsStatement(size_t i) const {
        return i == 0 || tokens_[i - 1].is(";") || tokens_[i - 1].is("{") || tokens_[i - 1].is("}");
    }

    bool isLabel(size_t i) const { return tokens_[i].is("case") || tokens_[i].is("default"); }

    /// Whether what begins here can only stand outside a function.
    bool startsGlobalDeclaration(size_t i) const {
        const Token& token = tokens_[i];
        if (token.is("cbuffer") || token.is("tbuffer") || token.text.starts_with("technique"))
            return true;
        size_t end = i;
        while (tokens_[end].isName())
            ++end;
        return end - i >= 2 && tokens_[end].is("(") && !token.is("return") && !token.is("else") &&
               !token.is("do");
    }

    /// A block that lacks its '}' takes that of the block around it, which is then left open.
    void mendUnclosed(size_t brace) {
        size_t end = tokens_.size() - 1;
        for (size_t i = brace + 1; i < end; ++i) {
            const size_t close = tokens_[i].is("{") ? partners_[i] : noToken;
            if (close == noToken)
                continue;
            if (startsLine(tokens_, close) && indents_[close] == indents_[brace] &&
                indents_[close] < indents_[i]) {
                brace = i;
                end = close;
            } else {
                i = close;
            }
        }
        const size_t place = endByIndentation(brace, end);
        const bool isAtEnd = tokens_[place].kind == TokenKind::End;
        if (tokens_[place - 1].kind != TokenKind::Error)
            errors_.report(tokens_[brace].at, "this '{{' has no matching '}}'");
        // At the end of the file the block takes in the end itself, where its author is typing.
        Position at = tokens_[place].at;
        at.length = isAtEnd ? 1 : 0;
        insert("}", place, at);
    }

    /// The first token, up to `end`, that does not seem to belong to the block of `brace`.
    size_t endByIndentation(size_t brace, size_t end) const {
        const bool isIndented = brace + 1 < end && (!startsLine(tokens_, brace + 1) ||
                                                    indents_[brace + 1] > indents_[brace]);
        const bool isInitializer = brace > 0 && tokens_[brace - 1].is("=");
        for (size_t i = brace + 1; i < end; ++i) {
            if (isInitializer && tokens_[i].is(";"))
                return i;
            const bool isOutdented =
                startsLine(tokens_, i) && indents_[i] <= indents_[brace] && !isLabel(i);
            if (isOutdented && (isIndented ? !tokens_[i].is("{") : startsGlobalDeclaration(i)))
                return i;
            i = tokens_[i].is("{") && partners_[i] != noToken ? partners_[i] : i;
        }
        return end;
    }

    /// A block that lacks its '{' ends the block around it, whose own '}' is then left over.
    void mendStray(size_t stray) {
        size_t suspect = stray;
        for (size_t i = stray; i-- > 0;) {
            if (!tokens_[i].is("}") || !startsLine(tokens_, i))
                continue;
            if (indents_[i] > indents_[partners_[i]] && indents_[partners_[i]] == indents_[suspect])
                suspect = i;
            else if (indents_[i] <= indents_[suspect])
                break;
        }
        const size_t place = startByIndentation(suspect);
        if (place == noToken) {
            errors_.report(tokens_[suspect].at, "this '}}' has no matching '{{'");
            tokens_.erase(tokens_.begin() + static_cast<ptrdiff_t>(suspect));
            return;
        }
        const Position before = tokens_[place - 1].at;
        const Position at{before.source, before.line, before.column + before.length};
        errors_.report(at, "expected '{{', to match the '}}' on line {}", tokens_[suspect].at.line);
        insert("{", place, at);
    }

    /// Where the block that `brace` ends would begin: after the last line that is indented no
    /// further, if that is a heading such as `if (...)`.
    size_t startByIndentation(size_t brace) const {
        size_t heading = brace;
        while (heading-- > 0 && !(startsLine(tokens_, heading) && !isLabel(heading) &&
                                  indents_[heading] <= indents_[brace])) {
        }
        if (heading == noToken || !startsLine(tokens_, brace))
            return noToken;
        size_t place = heading;
        int parentheses = 0;
        do
            parentheses += tokens_[place].is("(") - tokens_[place].is(")");
        while (++place < brace && (parentheses > 0 || !startsLine(tokens_, place)));
        return startsStatement(place) ? noToken : place;
    }

    void insert(std::string_view brace, size_t place, const Position& at) {
        tokens_.insert(tokens_.begin() + static_cast<ptrdiff_t>(place),
                       {.text = brace, .at = at, .kind = TokenKind::Symbol, .isInserted = true});
    }

    Tokens& tokens_;
    ErrorList& errors_;
    std::vector<size_t> partners_;
    std::vector<uint32_t> indents_; ///< The column at which each token's line begins.
};

} // namespace

void balanceBraces(Tokens& tokens, ErrorList& errors) {
    for (int i = 0; i < mostRepairs && !bracesPairUp(tokens); ++i)
        BraceRepair(tokens, errors).run();
}

} // namespace fxlab::hlsl
