#include "base/text.hpp"
#include "hlsl/nesting.hpp"
#include "hlsl/syntax/parser.hpp"

#include <algorithm>

namespace fxlab::hlsl {

/// annotations: ( '<' ( ';' | type variables )* '>' )?
std::vector<VariableGroup*> Parser::annotations() {
    std::vector<VariableGroup*> list;
    const Nesting nesting(depth_, peek().at);
    if (!accept("<"))
        return list;
    const size_t outerNames = declared_.size();
    while (peek().is(";") || (peek().isName() && !startsFunction()) || peek().is("::")) {
        const size_t start = next_;
        if (accept(";"))
            continue;
        list.push_back(variables(type(), start));
        if (recovering_)
            break;
    }
    if (peek().is(">=")) {
        tokens_[next_].text = "=";
    } else if (!expect(">")) {
        // The declarations that follow an open '<' have been taken for annotations.
        tree_.skippedNames.insert(declared_.begin() + static_cast<ptrdiff_t>(outerNames),
                                  declared_.end());
    }
    forgetNamesFrom(outerNames);
    return list;
}

/// state-blocks: state-block | '{' state-block ( ',' state-block )* '}'
std::vector<StateBlock> Parser::stateBlocks() {
    if (!peek(1).is("{"))
        return {stateBlock()};
    const size_t start = next_;
    std::vector<StateBlock> blocks;
    take();
    do
        blocks.push_back(stateBlock());
    while (accept(","));
    if (!expect("}")) {
        next_ = start;
        skipBraces();
    }
    return blocks;
}

/// state-block: '{' ( ';' | state )* '}'
StateBlock Parser::stateBlock() {
    StateBlock block;
    listUntilBrace([&] {
        if (!accept(";"))
            stateEntry(block);
    });
    return block;
}

/// state: NAME ( arguments | ( '[' NUMBER ']' )? '=' state-value ) ';'
void Parser::stateEntry(StateBlock& into) {
    const size_t start = next_;
    if (!peek().isName()) {
        unexpected("the name of a state");
        semicolon();
        return;
    }
    StateEntry entry{.at = peek().at, .name = peek().text};
    take();
    entry.isCall = peek().is("(");
    if (entry.isCall) {
        entry.valueSyntax = arguments();
    } else {
        if (accept("[")) {
            if (peek().kind == TokenKind::Number)
                entry.index = static_cast<uint32_t>(std::min(literal()->number, 1e6));
            else
                unexpected("a whole number");
            closeBracket("]");
        }
        entry.valueSyntax = {expect("=") ? stateValue() : missingExpression()};
    }
    if (!semicolon() && !entry.valueSyntax.empty())
        markMalformed(entry.valueSyntax.back());
    entry.range = rangeFrom(start);
    into.push_back(std::move(entry));
}

/// state-value: '<' within-angles '>' | initializer
ExprSyntax* Parser::stateValue() {
    if (!accept("<"))
        return initializer();
    ExprSyntax* value = withinAngles();
    expect(">");
    return value;
}

/// group: 'fxgroup' NAME annotations '{' ( technique ';'? )* '}'
void Parser::group(std::vector<Declaration>& into) {
    const std::string prefix = std::string(name().text) + ".";
    annotations();
    listUntilBrace([&] {
        if (peek().is("technique10") || peek().is("technique11"))
            into.emplace_back(technique(prefix));
        else
            unexpected("'technique11'");
        accept(";");
    });
}

/// technique: ( 'technique' | 'technique10' | 'technique11' ) NAME? annotations
///            '{' ( pass ';'? )* '}'
TechniqueDecl* Parser::technique(const std::string& prefix) {
    const size_t start = next_;
    TechniqueDecl result{.at = take().at, .name = prefix};
    if (peek().isName() && !startsNextLineDeclaration()) {
        result.at = peek().at;
        result.name += take().text;
    }
    result.annotations = annotations();
    listUntilBrace([&] {
        if (equalIgnoringCase(peek().text, "pass")) {
            result.passes.push_back(pass());
        } else {
            unexpected("'pass'");
            skipToNextConstruct();
            if (peek().is("{"))
                skipBraces();
        }
        accept(";");
    });
    result.range = rangeFrom(start);
    return tree_.add(std::move(result));
}

/// pass: 'pass' NAME? annotations state-block
PassDecl Parser::pass() {
    const size_t start = next_;
    PassDecl result{take().at};
    if (peek().isName())
        result.name = take().text;
    result.annotations = annotations();
    result.states = stateBlock();
    result.range = rangeFrom(start);
    return result;
}

} // namespace fxlab::hlsl
