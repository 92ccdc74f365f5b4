#pragma once

#include "hlsl/compiler.hpp"
#include "hlsl/error_list.hpp"
#include "hlsl/syntax/token.hpp"

namespace fxlab::hlsl {

struct MacroDefinition {
    std::string_view name;
    Position at;
    std::vector<std::string_view> parameters;
    Tokens body;
    bool takesArguments = false;
    bool variadic = false;
};

/// A macro's name, where it is expanded, tested or undefined.
struct MacroUse {
    Position at;
    const MacroDefinition* macro = nullptr;
    bool undefines = false;
};

struct Include {
    SourceRange range;           ///< Of the file's name, with its quotes.
    SourceHandle file = nullptr; ///< Null if it was not found.
};

/// What the preprocessor saw, and the parser does not.
struct PreprocessorRecord {
    std::deque<MacroDefinition> macros;
    std::vector<MacroUse> macroUses;
    std::vector<Include> includes;
    /// The whole lines that conditions leave out, each time that their file is included.
    std::vector<SourceRange> inactive;
};

/// Runs the C preprocessor. The result ends with an End token, and points into `texts`.
Tokens preprocess(const std::shared_ptr<const Source>& source, const ParseOptions& options,
                  TextArena& texts, PreprocessorRecord& record, ErrorList& errors, LoadLog& log);

/// The tokens of a text without directives, with the given macros expanded.
Tokens preprocessFragment(const std::shared_ptr<const Source>& source,
                          std::span<const MacroDefinition* const> macros, TextArena& texts,
                          ErrorList& errors);

} // namespace fxlab::hlsl
