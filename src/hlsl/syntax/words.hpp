#pragma once

#include "hlsl/syntax/tree.hpp"

/// The words that mean something to the language itself.
namespace fxlab::hlsl {

/// Whether a word cannot be the name of a variable, a function or a type.
bool isReservedWord(std::string_view word);

/// What a word such as `static` or `inout` says of a declaration, if anything.
std::optional<Modifier> findModifier(std::string_view word);

/// A built-in type's name as the language spells it, for `name` in any of the spellings that fxc
/// takes ("Matrix", "DWORD"); empty if it is none.
std::string_view builtInTypeName(std::string_view name);

/// The stage of a profile such as "ps_5_0".
std::optional<Stage> stageOfProfile(std::string_view profile);

} // namespace fxlab::hlsl
