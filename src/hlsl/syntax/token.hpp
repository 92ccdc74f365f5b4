#pragma once

#include "hlsl/syntax/position.hpp"

#include <span>
#include <string_view>
#include <utility>

namespace fxlab::hlsl {

/// How a matrix lies in memory: whether a row or a column takes one register.
enum class MatrixOrder : uint8_t { Unspecified, Row, Column };

enum class TokenKind : uint8_t {
    End,
    Name,
    Number,
    String,
    Character,
    Symbol,
    Error, ///< Stands for text whose error has been reported.
};

struct Token {
    std::string_view text; ///< With its quotes, if it has any.
    Position at;
    TokenKind kind = TokenKind::End;
    bool startsLine = false;
    bool spaceBefore = false;
    bool noExpand = false; ///< A macro's name that was met within its own expansion.
    MatrixOrder packMatrix = MatrixOrder::Unspecified; ///< The `#pragma pack_matrix` in force.
    bool isInserted = false;                   ///< A brace that the text lacks, put in to recover.
    const MacroExpansion* expansion = nullptr; ///< The use of a macro that made or passed it.

    bool is(std::string_view spelling) const { return text == spelling; }
    bool isName() const { return kind == TokenKind::Name; }
    bool isFromMacro() const { return at.macroToken != 0; }
    SourceRange range() const {
        return isFromMacro() && expansion ? expansion->range : rangeOf(at);
    }
};

using Tokens = std::vector<Token>;

/// From one token to another, with the whole of any macro's use that only one of them lies in.
SourceRange rangeOf(const Token& first, const Token& last);

/// Whether a token is the first on its line, once macros are expanded.
bool startsLine(std::span<const Token> tokens, size_t index);

/// The characters in UTF-8 text.
uint32_t characterCount(std::string_view text);

/// Splits text into preprocessing tokens. A character that HLSL has no use for becomes a symbol,
/// so that it is an error only where the parser meets it. A comment that is never closed becomes
/// an Error token, for the caller to report. Throws if there are too many tokens.
Tokens tokenize(std::string_view text, Position file, TextArena& texts);

struct Number {
    enum class Kind : uint8_t { Int, Uint, Half, Float, Double };
    Kind kind = Kind::Int;
    double value = 0;
};

/// The value of a Number or Character token. Throws if it is malformed.
Number numberOf(const Token& token);

/// The contents of a String or Character token, with its escapes resolved.
std::string stringOf(const Token& token);

/// How tightly a binary operator binds, from 1 for `||` up; 0 for any other token.
int precedenceOf(const Token& token);

} // namespace fxlab::hlsl
