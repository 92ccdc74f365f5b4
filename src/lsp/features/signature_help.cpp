#include "lsp/features/signature_help.hpp"

#include "base/text.hpp"
#include "hlsl/check/methods.hpp"
#include "hlsl/fragment.hpp"
#include "lsp/features/cursor.hpp"

#include <algorithm>

namespace fxlab::lsp {
namespace {

std::vector<CallSignature> signaturesOfAll(const FileView& file,
                                           std::span<hlsl::FunctionDecl* const> functions) {
    std::vector<CallSignature> signatures;
    for (const hlsl::FunctionDecl* function : functions) {
        signatures.push_back(signatureOf(*function));
        signatures.back().summary = commentOn(*file.analysis, function->at);
    }
    return signatures;
}

std::vector<CallSignature> attributeSignatures(const std::string& name) {
    const Help* help = findHelp(attributeHelp(), lowercase(name));
    if (!help || help->details.empty())
        return {};
    std::string parameters(help->details);
    std::erase(parameters, ' ');
    return {{"", name, split(parameters, ','), std::string(help->summary)}};
}

/// `back` is the token of the name that is called.
std::vector<CallSignature> signaturesOfCallee(const FileView& file, const hlsl::Position& place,
                                              const Cursor& cursor, size_t back) {
    const std::string name(cursor.previous(back).text);
    if (cursor.opensAttribute(back + 1))
        return attributeSignatures(name);
    if (cursor.previous(back + 1).is(".")) {
        const hlsl::Type& object = cursor.typeOfExpression(back + 2);
        return object.methods.empty() ? methodSignatures(object, name)
                                      : signaturesOfAll(file, hlsl::methodsOf(object, name));
    }
    for (const hlsl::MacroDefinition* macro : hlsl::macrosAt(file.module(), place)) {
        if (macro->name == name && macro->takesArguments)
            return {signatureOf(*macro)};
    }
    const std::string qualifier = cursor.qualifier(back + 1);
    const hlsl::Symbol* symbol = file.module().symbols.environmentAt(place).find(
        qualifier.empty() ? name : qualifier + "::" + name);
    std::vector<CallSignature> signatures;
    if (symbol)
        signatures = signaturesOfAll(file, symbol->functions);
    std::ranges::move(intrinsicSignatures(name), std::back_inserter(signatures));
    return signatures;
}

} // namespace

SignatureHelp signatureHelpAt(const FileView& file, TextPosition position) {
    const Cursor cursor(file, position);
    const auto call = cursor.inComment() ? std::nullopt : cursor.openCall();
    if (!call)
        return {};
    SignatureHelp help{signaturesOfCallee(file, file.positionOf(position), cursor, call->name), 0,
                       call->argument};
    const auto fits = std::ranges::find_if(help.signatures, [&](const CallSignature& each) {
        return each.parameters.size() > call->argument;
    });
    if (fits != help.signatures.end())
        help.activeSignature = static_cast<uint32_t>(fits - help.signatures.begin());
    return help;
}

} // namespace fxlab::lsp
