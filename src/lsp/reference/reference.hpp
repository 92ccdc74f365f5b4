#pragma once

#include <span>
#include <string_view>

/// A line of help on each word that is built into HLSL.
namespace fxlab::lsp {

struct Help {
    std::string_view name; ///< A '*' in it stands for any text.
    /// Separated by spaces: the names of an intrinsic's parameters, or the values of a state.
    /// For a semantic it is the type, and for an attribute the arguments as they are written.
    std::string_view details;
    std::string_view summary;
};

std::span<const Help> intrinsicHelp();
/// A method's parameters are named by its signature, so these have no details.
std::span<const Help> methodHelp();
std::span<const Help> semanticHelp();
std::span<const Help> attributeHelp();

/// The strings that an attribute such as `domain` takes, separated by spaces.
std::string_view choicesOfAttribute(std::string_view name);

/// What may stand in the braces after a word such as "SamplerState" or "pass". Empty for others.
std::span<const Help> stateHelp(std::string_view block);

/// The first row that fits; null if there is none.
const Help* findHelp(std::span<const Help> table, std::string_view name);

/// These are separated by spaces.
std::string_view keywords();
std::string_view directives();

} // namespace fxlab::lsp
