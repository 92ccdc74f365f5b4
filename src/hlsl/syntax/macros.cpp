#include "hlsl/syntax/macros.hpp"

#include "hlsl/limits.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

/// Makes a token of a macro's body stand where the macro is used.
Token placedAt(Token token, const Token& use, uint32_t macroToken) {
    token.at = use.at;
    token.at.macroToken = macroToken;
    token.expansion = use.expansion;
    return token;
}

Token errorToken(Token token) {
    token.kind = TokenKind::Error;
    return token;
}

} // namespace

/// The tokens still to be scanned: the text, under the expansions that are being rescanned.
class Macros::Input {
public:
    explicit Input(std::span<const Token> text) : text_(text) {}

    /// The next token, or null. A macro may be expanded again once its tokens are used up.
    const Token* peek() {
        while (!expansions_.empty() && expansions_.back().reversed.empty()) {
            expansions_.back().macro->expanding = false;
            expansions_.pop_back();
        }
        if (!expansions_.empty())
            return &expansions_.back().reversed.back();
        return text_.empty() ? nullptr : text_.data();
    }

    /// Follows a peek() that found a token.
    Token take() {
        const Token token = *peek();
        if (expansions_.empty())
            text_ = text_.subspan(1);
        else
            expansions_.back().reversed.pop_back();
        return token;
    }

    void push(Macro& macro, Tokens tokens) {
        std::reverse(tokens.begin(), tokens.end());
        // What follows an Error token is the file's own text, in which the macro may be used again.
        macro.expanding = tokens.empty() || tokens.back().kind != TokenKind::Error;
        expansions_.push_back({&macro, std::move(tokens)});
    }

private:
    struct Expansion {
        Macro* macro;
        Tokens reversed;
    };
    std::span<const Token> text_;
    std::vector<Expansion> expansions_;
};

/// define: NAME ( '(' ( parameter ( ',' parameter )* )? ')' )? token*
/// parameter: NAME | '...'
void Macros::define(std::span<const Token> line, const Position& directive) {
    if (line.empty() || !line[0].isName())
        fail(line.empty() ? directive : line[0].at, "#define needs the name of a macro");
    MacroDefinition macro{line[0].text, line[0].at};
    size_t next = 1;
    macro.takesArguments = line.size() > 1 && line[1].is("(") && !line[1].spaceBefore;
    if (macro.takesArguments) {
        for (next = 2; next < line.size() && !line[next].is(")"); ++next) {
            const Token& token = line[next];
            const bool wantsComma = next % 2 == 1;
            if (macro.variadic || !(wantsComma ? token.is(",") : token.isName() || token.is("...")))
                fail(token.at, "unexpected '{}' among the macro's parameters", token.text);
            macro.variadic = token.is("...");
            if (!wantsComma)
                macro.parameters.push_back(macro.variadic ? "__VA_ARGS__" : token.text);
        }
        if (next++ == line.size())
            fail(line[1].at, "the macro's parameters lack a closing ')'");
        if (macro.parameters.size() > limits::nesting)
            fail(line[0].at, "a macro may have at most {} parameters", limits::nesting);
    }
    macro.body.assign(line.begin() + static_cast<ptrdiff_t>(next), line.end());
    for (Token& token : macro.body)
        token.at.macroToken = texts_.keepSpelling(token.at);
    adopt(record_.macros.emplace_back(std::move(macro)));
}

void Macros::undefine(const Token& name) {
    if (const auto found = macros_.find(name.text); found != macros_.end()) {
        record_.macroUses.push_back({name.at, found->second.definition, true});
        macros_.erase(found);
    }
}

bool Macros::isDefined(const Token& name) {
    const auto found = macros_.find(name.text);
    if (found == macros_.end())
        return name.is("__LINE__") || name.is("__FILE__");
    record_.macroUses.push_back({name.at, found->second.definition});
    return true;
}

void Macros::countTokens(size_t tokens, const Position& at) {
    tokens_ += tokens;
    if (tokens_ > limits::tokens)
        overflow(at, "includes and macros grow to more than {} tokens", limits::tokens);
}

void Macros::expand(std::span<const Token> text, Tokens& output) {
    for (Input input(text); input.peek();) {
        Token token = input.take();
        const auto found =
            token.isName() && !token.noExpand ? macros_.find(token.text) : macros_.end();
        if (found == macros_.end()) {
            if (token.is("__LINE__"))
                token = makeToken(TokenKind::Number, std::to_string(token.at.line), token);
            else if (token.is("__FILE__"))
                token = makeToken(TokenKind::String, '"' + (*token.at.source)->name + '"', token);
            output.push_back(token);
            continue;
        }
        Macro& macro = found->second;
        token.noExpand = macro.expanding;
        const bool lacksArguments =
            macro.definition->takesArguments && !(input.peek() && input.peek()->is("("));
        if (token.noExpand || lacksArguments) {
            output.push_back(token);
            continue;
        }
        if (++depth_ > limits::nesting)
            overflow(token.at, "this is nested more than {} levels deep", limits::nesting);
        record_.macroUses.push_back({token.at, macro.definition});
        input.push(macro, expandUse(*macro.definition, token, input));
        --depth_;
    }
}

/// Takes the arguments that follow `name`, and gives the tokens that replace the whole use.
Tokens Macros::expandUse(const MacroDefinition& macro, const Token& name, Input& input) {
    Tokens list; // With its parentheses.
    for (int depth = 0; macro.takesArguments && (list.empty() || depth > 0);) {
        if (!input.peek()) {
            errors_.report(name.at, "the arguments of macro '{}' lack a closing ')'", name.text);
            list[0] = errorToken(name);
            return list;
        }
        list.push_back(input.take());
        countTokens(1, name.at);
        depth += list.back().is("(") - list.back().is(")");
    }

    // A use within another macro's body is part of that macro's use, unless it reaches out of it.
    Token use = name;
    SourceRange range = name.range();
    range.include((list.empty() ? name : list.back()).range());
    if (!name.isFromMacro() || !name.range().contains(range)) {
        use.expansion = texts_.keep(MacroExpansion{range, name.expansion});
        for (Token& token : list)
            token.expansion = token.isFromMacro() ? token.expansion : use.expansion;
    }

    const std::vector<Tokens> arguments = splitArguments(macro, list);
    if (arguments.size() == macro.parameters.size())
        return substitute(macro, use, arguments);
    errors_.report(name.at, "macro '{}' takes {} arguments, not {}", name.text,
                   macro.parameters.size(), arguments.size());
    return {errorToken(placedAt(name, use, TextArena::madeByMacro))};
}

std::vector<Tokens> Macros::splitArguments(const MacroDefinition& macro,
                                           std::span<const Token> list) {
    if (list.empty() || (list.size() == 2 && macro.parameters.empty()))
        return {};
    std::vector<Tokens> arguments(1);
    int depth = 0;
    for (const Token& token : list.subspan(1, list.size() - 2)) {
        depth += token.is("(") - token.is(")");
        const bool inVariadic = macro.variadic && arguments.size() == macro.parameters.size();
        if (token.is(",") && depth == 0 && !inVariadic)
            arguments.emplace_back();
        else
            arguments.back().push_back(token);
    }
    if (macro.variadic && arguments.size() + 1 == macro.parameters.size())
        arguments.emplace_back();
    return arguments;
}

Tokens Macros::substitute(const MacroDefinition& macro, const Token& use,
                          const std::vector<Tokens>& arguments) {
    const Tokens& body = macro.body;
    const auto argumentAt = [&](size_t i) -> const Tokens* {
        const auto& names = macro.parameters;
        const auto found =
            std::find(names.begin(), names.end(), i < body.size() ? body[i].text : "");
        return found == names.end() ? nullptr : &arguments[found - names.begin()];
    };

    Tokens result;
    Tokens piece;
    bool leftIsEmpty = true;
    for (size_t i = 0; i < body.size(); ++i) {
        const bool pasted = body[i].is("##") && i > 0 && i + 1 < body.size();
        i += pasted;
        const bool spaceBefore = i == 0 ? use.spaceBefore : body[i].spaceBefore;
        piece.clear();
        if (body[i].is("#") && argumentAt(i + 1)) {
            piece.push_back(stringize(*argumentAt(++i), use));
        } else if (const Tokens* argument = argumentAt(i)) {
            if (pasted || (i + 1 < body.size() && body[i + 1].is("##")))
                piece = *argument;
            else
                expand(*argument, piece);
        } else {
            piece.push_back(placedAt(body[i], use, body[i].at.macroToken));
        }
        countTokens(piece.size() + 1, use.at);
        if (!piece.empty()) {
            piece[0].spaceBefore = spaceBefore;
            if (pasted && !leftIsEmpty)
                paste(result, piece[0], use);
            else
                result.push_back(piece[0]);
            result.insert(result.end(), piece.begin() + 1, piece.end());
        }
        leftIsEmpty = piece.empty() && (leftIsEmpty || !pasted);
    }
    return result;
}

Token Macros::stringize(const Tokens& argument, const Token& use) {
    std::string text = "\"";
    for (const Token& token : argument) {
        if (token.spaceBefore && text.size() > 1)
            text += ' ';
        for (const char c : token.text) {
            if (c == '"' || c == '\\')
                text += '\\';
            text += c;
        }
        if (text.size() > limits::tokenBytes)
            break;
    }
    return makeToken(TokenKind::String, text + '"', use);
}

/// As in fxc, what does not join into one token stays two.
void Macros::paste(Tokens& result, const Token& right, const Token& use) {
    const Token left = result.back();
    result.pop_back();
    const Token joined = makeToken(left.kind, std::string(left.text).append(right.text), use);
    const Tokens parts = tokenize(joined.text, left.at, texts_);
    for (const Token& part : parts) {
        if (part.kind == TokenKind::Error)
            errors_.report(use.at, "this comment is never closed");
        result.push_back(placedAt(part, use, TextArena::madeByMacro));
        result.back().spaceBefore = left.spaceBefore;
    }
    if (result.empty()) // The two made a comment.
        result.push_back(left);
}

Token Macros::makeToken(TokenKind kind, std::string text, const Token& use) {
    madeBytes_ += text.size();
    if (text.size() > limits::tokenBytes)
        overflow(use.at, "a macro makes a token of more than {} bytes", limits::tokenBytes);
    if (madeBytes_ > limits::madeBytes)
        overflow(use.at, "macros make more than {} bytes of new tokens", limits::madeBytes);
    return placedAt({.text = texts_.keep(std::move(text)), .kind = kind}, use,
                    TextArena::madeByMacro);
}

} // namespace fxlab::hlsl
