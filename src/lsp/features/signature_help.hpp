#pragma once

#include "lsp/features/describe.hpp"

namespace fxlab::lsp {

struct SignatureHelp {
    std::vector<CallSignature> signatures; ///< Empty outside a call.
    uint32_t activeSignature = 0;
    uint32_t activeParameter = 0;
};

SignatureHelp signatureHelpAt(const FileView& file, TextPosition position);

} // namespace fxlab::lsp
