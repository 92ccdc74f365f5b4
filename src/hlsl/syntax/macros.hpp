#pragma once

#include "hlsl/syntax/token.hpp"

#include <span>
#include <unordered_map>

namespace fxlab::hlsl {

/// The macros in force, and their expansion by the rules of C.
class Macros {
public:
    explicit Macros(Texts& texts) : texts_(texts) {}

    /// `line` is what follows `#define`.
    void define(std::span<const Token> line, const Position& directive);
    void undefine(std::string_view name) { macros_.erase(name); }
    bool isDefined(std::string_view name) const;

    /// Appends `input`, with every macro in it expanded, to `output`.
    void expand(std::span<const Token> input, Tokens& output);

    /// Counts tokens towards the limit for one run.
    void spend(size_t tokens, const Position& at);

private:
    struct Macro {
        std::vector<std::string_view> parameters;
        Tokens body;
        bool takesArguments = false;
        bool variadic = false;
        bool expanding = false;
    };
    class Input;

    std::vector<Tokens> readArguments(const Macro& macro, const Token& name, Input& input);
    Tokens substitute(const Macro& macro, const Token& name, const std::vector<Tokens>& arguments);
    Token quote(const Tokens& argument, const Position& at);
    void paste(Tokens& result, const Token& right);
    Token make(TokenKind kind, std::string text, const Position& at);

    Texts& texts_;
    std::unordered_map<std::string_view, Macro> macros_;
    size_t tokens_ = 0;
    size_t madeBytes_ = 0;
    uint32_t depth_ = 0;
};

} // namespace fxlab::hlsl
