#include "hlsl/syntax/token.hpp"

#include "base/text.hpp"
#include "hlsl/limits.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace fxlab::hlsl {
namespace {

bool isDigit(char c) {
    return c >= '0' && c <= '9';
}

bool isLetter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

bool continuesCharacter(char c) {
    return (c & 0xC0) == 0x80;
}

class Lexer {
public:
    Lexer(std::string_view text, Position file, TextArena& texts) : text_(text), at_(file) {
        at_.line = at_.column = 1;
        at_.macroToken = 0;
        if (text.find('\\') != std::string_view::npos)
            text_ = texts.keep(spliceLines(text));
    }

    Tokens run() {
        Tokens tokens;
        tokens.reserve(std::min<size_t>(text_.size() / 4, limits::tokens));
        for (bool first = true;; first = false) {
            Token token;
            token.startsLine = first;
            skipSpace(token);
            if (next_ >= text_.size())
                return tokens;
            const size_t start = next_;
            token.at = positionAt(start);
            token.kind = scan();
            token.text = text_.substr(start, next_ - start);
            token.at.length = characterCount(token.text);
            if (tokens.size() == limits::tokens)
                fail(token.at, "the file has more than {} tokens", limits::tokens);
            tokens.push_back(token);
            if (token.kind == TokenKind::Error)
                return tokens;
        }
    }

private:
    std::string spliceLines(std::string_view text) {
        std::string joined;
        joined.reserve(text.size());
        for (size_t i = 0; i < text.size(); ++i) {
            const size_t end = text[i] == '\\' ? text.find_first_not_of(" \t\r", i + 1) : i;
            if (end != i && end < text.size() && text[end] == '\n') {
                splices_.push_back(joined.size());
                i = end;
            } else {
                joined += text[i];
            }
        }
        return joined;
    }

    /// Offsets must be asked for in rising order.
    Position positionAt(size_t offset) {
        const auto newLine = [&] {
            ++at_.line;
            at_.column = 1;
        };
        for (;; ++counted_) {
            for (; splice_ < splices_.size() && splices_[splice_] == counted_; ++splice_)
                newLine();
            if (counted_ == offset)
                return at_;
            if (text_[counted_] == '\n')
                newLine();
            else if (!continuesCharacter(text_[counted_]))
                ++at_.column;
        }
    }

    char peek(size_t ahead = 0) const {
        return next_ + ahead < text_.size() ? text_[next_ + ahead] : '\n';
    }

    void skipSpace(Token& token) {
        for (; next_ < text_.size(); token.spaceBefore = true) {
            const char c = peek();
            if (c == '/' && peek(1) == '/') {
                next_ = std::min(text_.find('\n', next_), text_.size());
            } else if (c == '/' && peek(1) == '*') {
                const size_t end = text_.find("*/", next_ + 2);
                if (end == std::string_view::npos)
                    return;
                next_ = end + 2;
            } else if (c >= 0 && c <= ' ') {
                token.startsLine |= c == '\n';
                ++next_;
            } else if (c == '\xC2' && peek(1) == '\xA0') { // A no-break space, from a web page.
                next_ += 2;
            } else {
                return;
            }
        }
    }

    TokenKind scan() {
        const char c = peek();
        if (isLetter(c)) {
            while (isLetter(peek()) || isDigit(peek()))
                ++next_;
            return TokenKind::Name;
        }
        if (isDigit(c) || (c == '.' && isDigit(peek(1)))) {
            scanNumber();
            return TokenKind::Number;
        }
        if ((c == '"' || c == '\'') && scanQuoted(c))
            return c == '"' ? TokenKind::String : TokenKind::Character;
        if (c == '/' && peek(1) == '*') { // skipSpace passes over any comment that is closed.
            next_ += 2;
            return TokenKind::Error;
        }
        scanSymbol();
        return TokenKind::Symbol;
    }

    /// Stops before a swizzle, as in `1.xxx` and `0.5.xx`.
    void scanNumber() {
        const auto skipDigits = [&] {
            while (isDigit(peek()))
                ++next_;
        };
        skipDigits();
        if (peek() == '.' && peek(1) != 'x' && peek(1) != 'r') {
            ++next_;
            skipDigits();
            if (text_.substr(next_).starts_with("#INF"))
                next_ += 4;
        }
        if ((peek() == 'e' || peek() == 'E') && (peek(1) == '+' || peek(1) == '-'))
            next_ += 2;
        while (isLetter(peek()) || isDigit(peek()))
            ++next_;
    }

    bool scanQuoted(char quote) {
        size_t length = 1;
        for (; peek(length) != quote; length += peek(length) == '\\' ? 2 : 1) {
            if (peek(length) == '\n')
                return false;
        }
        next_ += length + 1;
        return true;
    }

    void scanSymbol() {
        const char c = peek();
        const auto among = [c](std::string_view set) { return set.find(c) != set.npos; };
        if (c == '.' && peek(1) == '.' && peek(2) == '.')
            next_ += 3;
        else if (peek(1) == c && among("<>+-&|:#"))
            next_ += among("<>") && peek(2) == '=' ? 3 : 2;
        else if (peek(1) == '=' && among("<>+-*/%&|^!="))
            next_ += 2;
        else
            ++next_;
        while (continuesCharacter(peek()))
            ++next_;
    }

    std::string_view text_;
    size_t next_ = 0;
    std::vector<size_t> splices_; ///< Where a backslash and a line end were taken out.
    size_t splice_ = 0;
    size_t counted_ = 0; ///< The offset that at_ stands for.
    Position at_;
};

Number integerOf(const Token& token, std::string_view digits, int radix) {
    uint64_t value = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value, radix);
    const std::string suffix = lowercase({end, digits.end()});
    if (error != std::errc() || suffix.size() > 3 || suffix.find_first_not_of("ul") != suffix.npos)
        fail(token.at, "'{}' is not a valid number", token.text);

    if (value > UINT32_MAX && radix == 10 && suffix.empty())
        return {Number::Kind::Float, static_cast<double>(value)};
    if (suffix.find('u') != suffix.npos || (radix != 10 && value > INT32_MAX))
        return {Number::Kind::Uint, static_cast<double>(static_cast<uint32_t>(value))};
    return {Number::Kind::Int, static_cast<double>(static_cast<int32_t>(value))};
}

Number floatOf(const Token& token) {
    const std::string_view text = token.text;
    if (text.find("#INF") != text.npos)
        return {Number::Kind::Float, HUGE_VAL};
    double value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    if (error == std::errc::result_out_of_range)
        value = text.find('-') == text.npos ? HUGE_VAL : 0;
    const std::string suffix = lowercase({end, text.end()});
    if (suffix.empty() || suffix == "f")
        return {Number::Kind::Float, value};
    if (suffix == "h")
        return {Number::Kind::Half, value};
    if (suffix == "l" || suffix == "lf")
        return {Number::Kind::Double, value};
    fail(token.at, "'{}' is not a valid number", text);
}

/// Takes the escape that follows a backslash from the front of `rest`.
char takeEscape(std::string_view& rest) {
    constexpr std::string_view letters = "abfnrtv";
    constexpr std::string_view meanings = "\a\b\f\n\r\t\v";
    const bool isHex = rest[0] == 'x';
    const std::string_view digits = isHex ? rest.substr(1, 2) : rest.substr(0, 3);
    unsigned code = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), code, isHex ? 16 : 8);
    if (error == std::errc()) {
        rest.remove_prefix(end - rest.begin());
        return static_cast<char>(code);
    }
    const char c = rest[0];
    rest.remove_prefix(1);
    const size_t known = letters.find(c);
    return known == letters.npos ? c : meanings[known];
}

} // namespace

Tokens tokenize(std::string_view text, Position file, TextArena& texts) {
    return Lexer(text, file, texts).run();
}

SourceRange rangeOf(const Token& first, const Token& last) {
    SourceRange range = first.range();
    range.include(last.range());
    if (first.expansion == last.expansion)
        return range;
    for (const auto& [one, other] : {std::pair(&first, &last), std::pair(&last, &first)}) {
        for (const MacroExpansion* use = one->expansion;
             use && !use->range.contains(other->range()); use = use->outer)
            range.include(use->range);
    }
    return range;
}

bool startsLine(std::span<const Token> tokens, size_t index) {
    if (index == 0)
        return true;
    const Position& before = tokens[index - 1].at;
    return before.source != tokens[index].at.source || before.line < tokens[index].at.line;
}

uint32_t characterCount(std::string_view text) {
    uint32_t count = 0;
    for (const char c : text)
        count += continuesCharacter(c) ? 0 : 1;
    return count;
}

Number numberOf(const Token& token) {
    const std::string_view text = token.text;
    if (token.kind == TokenKind::Character)
        return {Number::Kind::Int, static_cast<double>(stringOf(token)[0])};
    if (text.starts_with("0x") || text.starts_with("0X"))
        return integerOf(token, text.substr(2), 16);
    if (text.find_first_of(".eEfFhH") != text.npos)
        return floatOf(token);
    return integerOf(token, text, text[0] == '0' ? 8 : 10);
}

std::string stringOf(const Token& token) {
    std::string result;
    for (std::string_view rest = token.text.substr(1, token.text.size() - 2); !rest.empty();) {
        const char c = rest[0];
        rest.remove_prefix(1);
        result += c == '\\' && !rest.empty() ? takeEscape(rest) : c;
    }
    return result;
}

int precedenceOf(const Token& token) {
    constexpr std::pair<std::string_view, int> operators[] = {
        {"*", 10}, {"/", 10}, {"%", 10}, {"+", 9},  {"-", 9},  {"<<", 8},
        {">>", 8}, {"<", 7},  {">", 7},  {"<=", 7}, {">=", 7}, {"==", 6},
        {"!=", 6}, {"&", 5},  {"^", 4},  {"|", 3},  {"&&", 2}, {"||", 1}};
    if (token.kind != TokenKind::Symbol || token.is(";") || token.is(",") || token.is(")"))
        return 0;
    for (const auto& [spelling, precedence] : operators) {
        if (token.is(spelling))
            return precedence;
    }
    return 0;
}

} // namespace fxlab::hlsl
