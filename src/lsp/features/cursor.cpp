#include "lsp/features/cursor.hpp"

#include "base/text.hpp"
#include "hlsl/fragment.hpp"
#include "hlsl/syntax/words.hpp"

#include <algorithm>

namespace fxlab::lsp {
namespace {

using hlsl::Token;
using hlsl::TokenKind;

constexpr std::string_view nameCharacters =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

bool opens(const Token& token) {
    return token.is("(") || token.is("[") || token.is("{");
}

bool closes(const Token& token) {
    return token.is(")") || token.is("]") || token.is("}");
}

bool endsStatement(const Token& token) {
    return token.kind == TokenKind::End || token.is(";") || token.is("{") || token.is("}");
}

/// `space` holds only white space and comments.
bool endsInLineComment(std::string_view space) {
    for (size_t at = 0; (at = space.find('/', at)) != space.npos;) {
        const bool isBlock = space.substr(at).starts_with("/*");
        at = space.find(isBlock ? "*/" : "\n", at + 2);
        if (at == space.npos)
            return true;
        at += isBlock ? 2 : 1;
    }
    return false;
}

bool endsLine(std::string_view space) {
    for (size_t at = 0; (at = space.find('\n', at)) != space.npos; ++at) {
        if (at == 0 || space[at - 1] != '\\')
            return true;
    }
    return false;
}

} // namespace

Cursor::Cursor(const FileView& file, TextPosition position)
    : file_(file), place_(file.positionOf(position)) {
    const LineIndex& lines = file.lines();
    const std::string_view text = lines.text().substr(0, lines.offsetOf(position));
    hlsl::Tokens all = hlsl::tokenize(text, place_, texts_);
    const std::string_view space =
        text.substr(all.empty() ? 0 : std::min(lines.offsetOf(all.back().at.end()), text.size()));
    inComment_ = endsInLineComment(space) || (!all.empty() && all.back().kind == TokenKind::Error);

    // The last line is kept even if it is a directive.
    tokens_.reserve(all.size());
    size_t lineStart = 0;
    bool inDirective = false;
    for (const Token& token : all) {
        if (token.startsLine) {
            tokens_.resize(inDirective ? lineStart : tokens_.size());
            lineStart = tokens_.size();
            inDirective = token.is("#");
        }
        tokens_.push_back(token);
    }
    if (endsLine(space)) {
        tokens_.resize(inDirective ? lineStart : tokens_.size());
        return;
    }
    if (inDirective) {
        tokens_.erase(tokens_.begin(), tokens_.begin() + static_cast<ptrdiff_t>(lineStart));
        lineStart = 0;
    }
    const bool isInclude = inDirective && tokens_.size() > 1 && tokens_[1].is("include");
    const auto quote = std::find_if(
        tokens_.begin() + static_cast<ptrdiff_t>(lineStart), tokens_.end(),
        [&](const Token& each) { return each.is("\"") || (isInclude && each.is("<")); });
    if (quote != tokens_.end()) {
        openString_ = text.substr(std::min(lines.offsetOf(quote->at.end()), text.size()));
        tokens_.erase(quote, tokens_.end());
    } else if (space.empty() && previous().isName()) {
        word_ = previous().text;
        tokens_.pop_back();
    }
    if (inDirective)
        directive_ = tokens_.size() > 1 ? tokens_[1].text : "";
}

const Token& Cursor::previous(size_t back) const {
    return back < tokens_.size() ? tokens_[tokens_.size() - 1 - back] : end_;
}

/// The bracket that is open just after previous(back). Past the first token if there is none.
size_t Cursor::openerOf(size_t back) const {
    for (int depth = 0; back < tokens_.size(); ++back) {
        if ((depth += closes(previous(back)) - opens(previous(back))) < 0)
            break;
    }
    return back;
}

/// The token before the statement, declaration or parameter that previous(back) is in.
size_t Cursor::statementStart(size_t back) const {
    while (!endsStatement(previous(back)) && !opens(previous(back)))
        back = closes(previous(back)) ? openerOf(back + 1) + 1 : back + 1;
    return back;
}

const hlsl::Type& Cursor::typeOfExpression(size_t back) const {
    const auto isOperand = [&](const Token& token) {
        return token.kind == TokenKind::Number ||
               (token.isName() && !hlsl::isReservedWord(token.text));
    };
    size_t end = back; // Just before the expression's first token.
    for (bool goesOn = true; goesOn;) {
        while (previous(end).is("]"))
            end = openerOf(end + 1) + 1;
        if (previous(end).is(")"))
            end = openerOf(end + 1) + 1;
        goesOn = isOperand(previous(end)) && (previous(++end).is(".") || previous(end).is("::"));
        end += goesOn ? 1 : 0;
    }
    Source source;
    while (end-- > back)
        source.text.append(previous(end).text).append(" ");
    const hlsl::Fragment fragment = hlsl::checkExpression(
        file_.module(), place_, std::make_shared<const Source>(std::move(source)));
    fragments_.push_back(fragment.storage);
    return *fragment.expr->type;
}

std::string Cursor::qualifier(size_t back) const {
    std::string path;
    for (; previous(back).is("::") && previous(back + 1).isName(); back += 2)
        path.insert(0, std::string(previous(back + 1).text) + (path.empty() ? "" : "::"));
    return path;
}

std::optional<Cursor::Call> Cursor::openCall() const {
    uint32_t commas = 0;
    for (size_t back = 0; !endsStatement(previous(back)); ++back) {
        const Token& token = previous(back);
        const Token& name = previous(back + 1);
        if (token.is("(") && name.isName() && !hlsl::isReservedWord(name.text))
            return Call{back + 1, commas};
        commas = opens(token) ? 0 : commas + token.is(",");
        back = closes(token) ? openerOf(back + 1) : back;
    }
    return std::nullopt;
}

bool Cursor::opensAttribute(size_t back) const {
    while (previous(back).is("[") && previous(back + 1).is("]"))
        back = openerOf(back + 2);
    const Token& before = previous(back + 1);
    return previous(back).is("[") &&
           (endsStatement(before) || before.is("else") || before.is(":") ||
            (before.is(")") && previous(back).startsLine));
}

bool Cursor::atSemantic() const {
    if (!previous().is(":"))
        return false;
    const size_t start = statementStart(1);
    for (size_t back = 1; back < start; ++back) {
        const Token& token = previous(back);
        if (token.is("?") || token.is("case") || token.is("default"))
            return false;
    }
    return !previous(2).is("struct") && !previous(2).is("class") && !previous(2).is("interface");
}

std::span<const Help> Cursor::states() const {
    size_t brace = openerOf(0);
    if (!previous(brace).is("{"))
        return {};
    // An array of states has a block for each element, and annotations may come before a block.
    if (previous(brace + 1).is("{") || previous(brace + 1).is(","))
        brace = openerOf(brace + 1);
    size_t back = brace + 1;
    if (previous(back).is(">")) {
        while (back < tokens_.size() && !previous(back++).is("<")) {
        }
    }
    if (previous(back).is("sampler_state"))
        return stateHelp("sampler_state");
    const size_t start = statementStart(back);
    const bool isFunction = previous(start - 2).isName() && previous(start - 3).is("(");
    return start == back || isFunction ? std::span<const Help>()
                                       : stateHelp(previous(start - 1).text);
}

const Help* Cursor::assignedState() const {
    if (!previous().is("="))
        return nullptr;
    const std::string_view name = previous(statementStart(0) - 1).text;
    for (const Help& state : states()) {
        if (equalIgnoringCase(state.name, name))
            return &state;
    }
    return nullptr;
}

TextRange wordAt(const LineIndex& lines, TextPosition position) {
    const std::string_view text = lines.text();
    const size_t offset = lines.offsetOf(position);
    const size_t start = text.substr(0, offset).find_last_not_of(nameCharacters) + 1;
    return {lines.positionAt(start),
            lines.positionAt(text.find_first_not_of(nameCharacters, offset))};
}

} // namespace fxlab::lsp
