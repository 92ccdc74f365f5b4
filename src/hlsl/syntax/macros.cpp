#include "hlsl/syntax/macros.hpp"

#include "hlsl/nesting.hpp"

#include <algorithm>

namespace fxlab::hlsl {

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
        macro.expanding = true;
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

void Macros::define(std::span<const Token> line, const Position& directive) {
    if (line.empty() || !line[0].isName())
        fail(line.empty() ? directive : line[0].at, "#define needs the name of a macro");
    Macro macro;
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
    macros_[line[0].text] = std::move(macro);
}

bool Macros::isDefined(std::string_view name) const {
    return macros_.contains(name) || name == "__LINE__" || name == "__FILE__";
}

void Macros::spend(size_t tokens, const Position& at) {
    tokens_ += tokens;
    if (tokens_ > limits::tokens)
        fail(at, "includes and macros grow to more than {} tokens", limits::tokens);
}

void Macros::expand(std::span<const Token> text, Tokens& output) {
    for (Input input(text); input.peek();) {
        Token token = input.take();
        const auto found =
            token.isName() && !token.inert ? macros_.find(token.text) : macros_.end();
        if (found == macros_.end()) {
            if (token.is("__LINE__"))
                token = make(TokenKind::Number, std::to_string(token.at.line), token.at);
            else if (token.is("__FILE__"))
                token = make(TokenKind::String, '"' + (*token.at.source)->name + '"', token.at);
            output.push_back(token);
            continue;
        }
        Macro& macro = found->second;
        token.inert = macro.expanding;
        if (token.inert || (macro.takesArguments && !(input.peek() && input.peek()->is("(")))) {
            output.push_back(token);
            continue;
        }
        const Nesting nesting(depth_, token.at);
        input.push(macro, substitute(macro, token, readArguments(macro, token, input)));
    }
}

std::vector<Tokens> Macros::readArguments(const Macro& macro, const Token& name, Input& input) {
    if (!macro.takesArguments)
        return {};
    std::vector<Tokens> arguments(1);
    input.take();
    for (int depth = 0;;) {
        if (!input.peek())
            fail(name.at, "the arguments of macro '{}' lack a closing ')'", name.text);
        const Token token = input.take();
        spend(1, name.at);
        depth += token.is("(") - token.is(")");
        if (depth < 0)
            break;
        const bool inVariadic = macro.variadic && arguments.size() == macro.parameters.size();
        if (token.is(",") && depth == 0 && !inVariadic)
            arguments.emplace_back();
        else
            arguments.back().push_back(token);
    }
    if (macro.parameters.empty() && arguments.size() == 1 && arguments[0].empty())
        arguments.clear();
    if (macro.variadic && arguments.size() + 1 == macro.parameters.size())
        arguments.emplace_back();
    if (arguments.size() != macro.parameters.size()) {
        fail(name.at, "macro '{}' takes {} arguments, not {}", name.text, macro.parameters.size(),
             arguments.size());
    }
    return arguments;
}

Tokens Macros::substitute(const Macro& macro, const Token& name,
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
        const bool spaceBefore = i == 0 ? name.spaceBefore : body[i].spaceBefore;
        piece.clear();
        if (body[i].is("#") && argumentAt(i + 1)) {
            piece.push_back(quote(*argumentAt(++i), name.at));
        } else if (const Tokens* argument = argumentAt(i)) {
            if (pasted || (i + 1 < body.size() && body[i + 1].is("##")))
                piece = *argument;
            else
                expand(*argument, piece);
        } else {
            piece.push_back(body[i]);
            piece[0].at = name.at;
        }
        spend(piece.size() + 1, name.at);
        if (!piece.empty()) {
            piece[0].spaceBefore = spaceBefore;
            if (pasted && !leftIsEmpty)
                paste(result, piece[0]);
            else
                result.push_back(piece[0]);
            result.insert(result.end(), piece.begin() + 1, piece.end());
        }
        leftIsEmpty = piece.empty() && (leftIsEmpty || !pasted);
    }
    return result;
}

Token Macros::quote(const Tokens& argument, const Position& at) {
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
    return make(TokenKind::String, text + '"', at);
}

/// As in fxc, what does not join into one token stays two.
void Macros::paste(Tokens& result, const Token& right) {
    const Token left = result.back();
    result.pop_back();
    const Token joined = make(left.kind, std::string(left.text).append(right.text), left.at);
    for (Token token : tokenize(joined.text, left.at, texts_)) {
        token.at = left.at;
        token.spaceBefore = left.spaceBefore;
        result.push_back(token);
    }
    if (result.empty()) // The two made a comment.
        result.push_back(left);
}

Token Macros::make(TokenKind kind, std::string text, const Position& at) {
    madeBytes_ += text.size();
    if (text.size() > limits::tokenBytes)
        fail(at, "a macro makes a token of more than {} bytes", limits::tokenBytes);
    if (madeBytes_ > limits::madeBytes)
        fail(at, "macros make more than {} bytes of new tokens", limits::madeBytes);
    return {texts_.keep(std::move(text)), at, kind};
}

} // namespace fxlab::hlsl
