#pragma once

#include "hlsl/error_list.hpp"
#include "hlsl/syntax/preprocessor.hpp"

#include <span>
#include <unordered_map>

namespace fxlab::hlsl {

/// Thrown when the text outgrows a limit, after that has been reported. It ends preprocessing.
struct PreprocessorOverflow {};

/// The macros in force, and their expansion by the rules of C.
class Macros {
public:
    Macros(TextArena& texts, PreprocessorRecord& record, ErrorList& errors)
        : texts_(texts), record_(record), errors_(errors) {}

    /// `line` is what follows `#define`. Throws if it is malformed.
    void define(std::span<const Token> line, const Position& directive);
    /// Puts in force a macro that another run has read.
    void adopt(const MacroDefinition& definition) { macros_[definition.name] = {&definition}; }
    void undefine(const Token& name);
    bool isDefined(const Token& name);

    /// Appends `input`, with every macro in it expanded, to `output`. A use that is in error
    /// becomes an Error token.
    void expand(std::span<const Token> input, Tokens& output);

    /// Counts tokens towards the limit for one run.
    void countTokens(size_t tokens, const Position& at);

    template <class... Args>
    [[noreturn]] void overflow(const Position& at, fmt::format_string<Args...> message,
                               Args&&... args) {
        errors_.report(at, message, std::forward<Args>(args)...);
        throw PreprocessorOverflow{};
    }

private:
    struct Macro {
        const MacroDefinition* definition = nullptr;
        bool expanding = false;
    };
    class Input;

    Tokens expandUse(const MacroDefinition& macro, const Token& name, Input& input);
    std::vector<Tokens> splitArguments(const MacroDefinition& macro, std::span<const Token> list);
    Tokens substitute(const MacroDefinition& macro, const Token& use,
                      const std::vector<Tokens>& arguments);
    Token stringize(const Tokens& argument, const Token& use);
    void paste(Tokens& result, const Token& right, const Token& use);
    Token makeToken(TokenKind kind, std::string text, const Token& use);

    TextArena& texts_;
    PreprocessorRecord& record_;
    ErrorList& errors_;
    std::unordered_map<std::string_view, Macro> macros_;
    size_t tokens_ = 0;
    size_t madeBytes_ = 0;
    uint32_t depth_ = 0;
};

} // namespace fxlab::hlsl
