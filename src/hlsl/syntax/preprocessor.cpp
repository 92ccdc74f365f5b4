#include "hlsl/syntax/preprocessor.hpp"

#include "base/file.hpp"
#include "base/text.hpp"
#include "hlsl/nesting.hpp"
#include "hlsl/syntax/macros.hpp"

#include <algorithm>
#include <map>

namespace fxlab::hlsl {
namespace {

using Line = std::span<const Token>;

std::string spell(Line tokens) {
    std::string text;
    for (const Token& token : tokens) {
        if (token.spaceBefore && !text.empty())
            text += ' ';
        text += token.text;
    }
    return text;
}

/// The integer expression of an #if, after its macros are expanded.
class Condition {
public:
    Condition(Line tokens, const Position& directive) : rest_(tokens) { end_.at = directive; }

    bool holds() {
        const int64_t value = conditional(true);
        if (!rest_.empty() && !peek().is(";"))
            fail(peek().at, "unexpected '{}' in the condition", peek().text);
        return value != 0;
    }

private:
    const Token& peek() const { return rest_.empty() ? end_ : rest_[0]; }

    const Token& take() {
        if (rest_.empty())
            fail(end_.at, "the condition is incomplete");
        return std::exchange(rest_, rest_.subspan(1))[0];
    }

    void expect(std::string_view symbol) {
        if (const Token& token = take(); !token.is(symbol))
            fail(token.at, "expected '{}' in the condition", symbol);
    }

    /// `matters` is false in an operand that short-circuiting passes over.
    int64_t conditional(bool matters) {
        const Nesting nesting(depth_, peek().at);
        const int64_t test = binary(1, matters);
        if (!peek().is("?"))
            return test;
        take();
        const int64_t yes = conditional(matters && test != 0);
        expect(":");
        const int64_t no = conditional(matters && test == 0);
        return test != 0 ? yes : no;
    }

    int64_t binary(int lowest, bool matters) {
        int64_t left = unary(matters);
        while (precedenceOf(peek()) >= lowest) {
            const Token& op = take();
            const bool decided = (op.is("&&") && left == 0) || (op.is("||") && left != 0);
            const int64_t right = binary(precedenceOf(op) + 1, matters && !decided);
            if (right == 0 && matters && (op.is("/") || op.is("%")))
                fail(op.at, "division by zero in the condition");
            left = apply(op.text, left, right);
        }
        return left;
    }

    static int64_t apply(std::string_view op, int64_t a, int64_t b) {
        const auto x = static_cast<uint64_t>(a);
        const auto y = static_cast<uint64_t>(b);
        const bool divisible = b != 0 && b != -1;
        const std::pair<std::string_view, uint64_t> results[] = {
            {"*", x * y},   {"/", divisible ? a / b : x * y},
            {"+", x + y},   {"%", divisible ? a % b : 0},
            {"-", x - y},   {"<<", x << (y & 63)},
            {"<", a < b},   {">>", a >> (y & 63)},
            {">", a > b},   {"<=", a <= b},
            {">=", a >= b}, {"==", a == b},
            {"!=", a != b}, {"&", x & y},
            {"^", x ^ y},   {"|", x | y},
            {"&&", x && y}, {"||", x || y}};
        const auto matches = [op](const auto& result) { return result.first == op; };
        return static_cast<int64_t>(std::ranges::find_if(results, matches)->second);
    }

    int64_t unary(bool matters) {
        const Nesting nesting(depth_, peek().at);
        const Token& token = take();
        if (token.is("!"))
            return unary(matters) == 0;
        if (token.is("~"))
            return ~unary(matters);
        if (token.is("-") || token.is("+"))
            return apply(token.text, 0, unary(matters));
        if (token.is("(")) {
            const int64_t value = conditional(matters);
            expect(")");
            return value;
        }
        if (token.isName())
            return 0;
        if (token.kind != TokenKind::Number && token.kind != TokenKind::Character)
            fail(token.at, "unexpected '{}' in the condition", token.text);
        return static_cast<int64_t>(std::min(numberOf(token).value, 9e18));
    }

    Line rest_;
    Token end_;
    uint32_t depth_ = 0;
};

class Preprocessor {
public:
    Preprocessor(const ParseOptions& options, Texts& texts, LoadLog& log)
        : options_(options), texts_(texts), log_(log), macros_(texts) {}

    Tokens run(const std::shared_ptr<const Source>& source) {
        for (const Define& define : options_.defines) {
            const File file = load(
                std::make_shared<const Source>(Source{"-D", define.name + " " + define.value}));
            macros_.define(file.tokens, file.start);
        }
        File& main = files_[source->name] = load(source);
        output_.reserve(main.tokens.size() + 1);
        process(main);
        flush();
        output_.push_back({{}, output_.empty() ? main.start : output_.back().at});
        return std::move(output_);
    }

private:
    struct File {
        Position start;
        Tokens tokens;
        bool once = false;

        const Source& source() const { return **start.source; }
    };

    /// An #if whose #endif is still to come.
    struct Group {
        Position at;
        bool active = false;
        bool settled = false; ///< No later branch can be the active one.
        bool inElse = false;
    };

    File load(const std::shared_ptr<const Source>& source) {
        const Position start = texts_.keep(source);
        return {start, tokenize(source->text, start, texts_)};
    }

    void process(File& file) {
        macros_.spend(file.tokens.size(), file.start);
        includers_.push_back(&file);
        std::vector<Group> groups;
        for (auto first = file.tokens.cbegin(); first != file.tokens.cend();) {
            const auto last = std::find_if(first + 1, file.tokens.cend(),
                                           [](const Token& token) { return token.startsLine; });
            const Line line(first, last);
            const bool active = groups.empty() || groups.back().active;
            first = last;
            if (!line[0].is("#")) {
                if (active)
                    pending_.insert(pending_.end(), line.begin(), line.end());
            } else if (line.size() > 1 && !branch(line[1], line.subspan(2), groups) && active) {
                obey(line[1], line.subspan(2));
            }
        }
        if (!groups.empty())
            fail(groups.back().at, "this #if has no #endif");
        includers_.pop_back();
    }

    /// Text waits until the macros change, so that a macro's arguments may span an #if.
    void flush() {
        const size_t first = output_.size();
        macros_.expand(pending_, output_);
        pending_.clear();
        for (Token& token : std::span(output_).subspan(first))
            token.packMatrix = packMatrix_;
    }

    /// Handles a directive of conditional compilation; false for any other.
    bool branch(const Token& name, Line rest, std::vector<Group>& groups) {
        const bool opens = name.is("if") || name.is("ifdef") || name.is("ifndef");
        if (!opens && !name.is("elif") && !name.is("else") && !name.is("endif"))
            return false;
        if (opens)
            groups.push_back({name.at, false, !groups.empty() && !groups.back().active});
        else if (groups.empty())
            fail(name.at, "#{} without #if", name.text);
        Group& group = groups.back();
        if (name.is("endif")) {
            groups.pop_back();
            return true;
        }
        if (std::exchange(group.inElse, name.is("else")))
            fail(name.at, "#{} after #else", name.text);
        group.active = !group.settled && (name.is("else") || holds(name, rest));
        group.settled |= group.active;
        return true;
    }

    bool holds(const Token& name, Line rest) {
        if (name.is("ifdef") || name.is("ifndef"))
            return macros_.isDefined(macroName(name, rest)) == name.is("ifdef");
        Tokens expanded;
        macros_.expand(resolveDefined(rest), expanded);
        return Condition(resolveDefined(expanded), name.at).holds();
    }

    Tokens resolveDefined(Line line) {
        Tokens result;
        for (size_t i = 0; i < line.size(); ++i) {
            result.push_back(line[i]);
            if (!line[i].is("defined"))
                continue;
            const bool bracketed =
                i + 3 < line.size() && line[i + 1].is("(") && line[i + 3].is(")");
            const std::string_view name = macroName(line[i], line.subspan(i + 1 + bracketed));
            result.back() = {macros_.isDefined(name) ? "1" : "0", line[i].at, TokenKind::Number};
            i += bracketed ? 3 : 1;
        }
        return result;
    }

    static std::string_view macroName(const Token& asker, Line rest) {
        if (rest.empty() || !rest[0].isName())
            fail(asker.at, "'{}' needs the name of a macro", asker.text);
        return rest[0].text;
    }

    void obey(const Token& name, Line rest) {
        flush();
        if (name.is("define"))
            macros_.define(rest, name.at);
        else if (name.is("undef"))
            macros_.undefine(macroName(name, rest));
        else if (name.is("include"))
            include(name, rest);
        else if (name.is("pragma"))
            pragma(rest);
        else if (name.is("error"))
            fail(name.at, "#error {}", spell(rest));
        else if (name.is("warning"))
            log_.warn(name.at, "#warning {}", spell(rest));
        else if (!name.is("line") && name.kind != TokenKind::Number)
            fail(name.at, "unknown directive '#{}'", name.text);
    }

    void pragma(Line rest) {
        if (!rest.empty() && rest[0].is("once"))
            includers_.back()->once = true;
        if (rest.size() > 2 && rest[0].is("pack_matrix"))
            packMatrix_ = rest[2].is("row_major") ? MatrixOrder::Row : MatrixOrder::Column;
    }

    void include(const Token& directive, Line rest) {
        Tokens expanded;
        if (!rest.empty() && rest[0].isName()) {
            macros_.expand(rest, expanded);
            rest = expanded;
        }
        std::string name;
        const auto close = std::ranges::find(rest, ">", &Token::text);
        if (!rest.empty() && rest[0].kind == TokenKind::String)
            name = rest[0].text.substr(1, rest[0].text.size() - 2);
        else if (close != rest.end() && rest[0].is("<"))
            name = spell({rest.begin() + 1, close});
        else
            fail(directive.at, "#include needs a \"file\" or a <file>");
        if (includers_.size() > limits::includeDepth)
            fail(rest[0].at, "includes are nested more than {} deep", limits::includeDepth);
        File& file = open(name, rest[0].at);
        if (!file.once)
            process(file);
    }

    /// As fxc does, looks beside each file on the way to this one, from the innermost out.
    File& open(const std::string& name, const Position& at) {
        std::vector<std::string> folders;
        for (const File* file : includers_)
            folders.insert(folders.begin(), folderOf(file->source().name));
        folders.insert(folders.end(), options_.includeFolders.begin(),
                       options_.includeFolders.end());
        for (const std::string& folder : folders) {
            if (const auto path = findFile(folder, name); path && isFile(*path))
                return read(*path, at);
        }
        for (const std::string& folder : folders)
            log_.dependOn(joinPath(folder, name));
        fail(at, "cannot find the include '{}'; name its folder with -I", name);
    }

    File& read(const std::string& path, const Position& at) {
        if (const auto known = files_.find(path); known != files_.end())
            return known->second;
        log_.dependOn(path);
        const auto source = readSource(path, at);
        // Two paths may lead to one file, which #pragma once must still see as one.
        for (auto& [name, file] : files_) {
            if (file.once && file.source().text == source->text)
                return file;
        }
        return files_[path] = load(source);
    }

    const ParseOptions& options_;
    Texts& texts_;
    LoadLog& log_;
    Macros macros_;
    std::map<std::string, File> files_;
    std::vector<File*> includers_;
    Tokens pending_;
    Tokens output_;
    MatrixOrder packMatrix_ = MatrixOrder::Unspecified;
};

} // namespace

Tokens preprocess(const std::shared_ptr<const Source>& source, const ParseOptions& options,
                  Texts& texts, LoadLog& log) {
    return Preprocessor(options, texts, log).run(source);
}

} // namespace fxlab::hlsl
