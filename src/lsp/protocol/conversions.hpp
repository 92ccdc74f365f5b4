#pragma once

#include "lsp/features/completion.hpp"
#include "lsp/features/diagnostics.hpp"
#include "lsp/features/hover.hpp"
#include "lsp/features/outline.hpp"
#include "lsp/features/signature_help.hpp"
#include "lsp/protocol/framing.hpp"

/// Between the features' plain results and the protocol's JSON.
namespace fxlab::lsp {

/// These throw a JSON exception if a member is missing or of the wrong type.
TextPosition positionFrom(const Json& json);
TextRange rangeFrom(const Json& json);

/// The member at a path such as "/a/b", or null if it is not there.
const Json& memberOf(const Json& json, const std::string& path);

Json toJson(TextPosition position);
Json toJson(const TextRange& range);
Json toJson(const Completions& completions);
Json toJson(const SignatureHelp& help);
Json toJson(const Hover& hover, bool asMarkdown);
Json toJson(const OutlineItem& item);
/// Without its related place, as only the server knows the URI for that.
Json toJson(const Problem& problem);

/// The `defines` and `includeFolders` of the settings. Relative folders are below `root`.
hlsl::ParseOptions optionsFrom(const Json& settings, const std::string& root);

} // namespace fxlab::lsp
