#pragma once

#include "base/diagnostic.hpp"

#include <deque>
#include <span>
#include <string_view>
#include <utility>

namespace fxlab::hlsl {

/// A Location that is cheap to copy. It is valid while the Texts that it points into are.
struct Position {
    const std::shared_ptr<const Source>* source = nullptr;
    uint32_t line = 0;
    uint32_t column = 0;
    uint32_t length = 1;

    bool operator==(const Position&) const = default;
    /// A Position stands wherever a Location does.
    operator Location() const { return {source ? *source : nullptr, line, column, length}; }
};

/// Owns all that tokens and positions point into.
class Texts {
public:
    Position keep(std::shared_ptr<const Source> source) {
        return {&sources_.emplace_back(std::move(source))};
    }
    std::string_view keep(std::string text) { return strings_.emplace_back(std::move(text)); }

private:
    std::deque<std::shared_ptr<const Source>> sources_;
    std::deque<std::string> strings_;
};

/// How a matrix lies in memory: whether a row or a column takes one register.
enum class MatrixOrder : uint8_t { Unspecified, Row, Column };

enum class TokenKind : uint8_t { End, Name, Number, String, Character, Symbol };

struct Token {
    std::string_view text; ///< With its quotes, if it has any.
    Position at;
    TokenKind kind = TokenKind::End;
    bool startsLine = false;
    bool spaceBefore = false;
    bool inert = false; ///< A macro's name met within its own expansion: never expanded again.
    MatrixOrder packMatrix = MatrixOrder::Unspecified; ///< The `#pragma pack_matrix` in force.

    bool is(std::string_view spelling) const { return text == spelling; }
    bool isName() const { return kind == TokenKind::Name; }
};

using Tokens = std::vector<Token>;

/// Splits text into preprocessing tokens. A character that HLSL has no use for becomes a symbol,
/// so that it is an error only where the parser meets it.
Tokens tokenize(std::string_view text, Position file, Texts& texts);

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
