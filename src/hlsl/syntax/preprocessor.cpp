#include "hlsl/syntax/preprocessor.hpp"

#include "hlsl/file_provider.hpp"
#include "hlsl/limits.hpp"
#include "hlsl/syntax/condition.hpp"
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

Token endOf(const Position& file) {
    const std::string_view text = (*file.source)->text;
    const std::string_view lastLine = text.substr(text.rfind('\n') + 1);
    const auto line = static_cast<uint32_t>(std::ranges::count(text, '\n') + 1);
    return {.at = {file.source, line, characterCount(lastLine) + 1}};
}

/// The lines that both lists cover. Each is in order.
std::vector<SourceRange> intersection(std::span<const SourceRange> a,
                                      std::span<const SourceRange> b) {
    std::vector<SourceRange> common;
    while (!a.empty() && !b.empty()) {
        const SourceRange overlap{a[0].source, std::max(a[0].begin, b[0].begin),
                                  std::min(a[0].end, b[0].end)};
        if (overlap.begin < overlap.end)
            common.push_back(overlap);
        auto& finished = a[0].end < b[0].end ? a : b;
        finished = finished.subspan(1);
    }
    return common;
}

class Preprocessor {
public:
    Preprocessor(const ParseOptions& options, TextArena& texts, PreprocessorRecord& record,
                 ErrorList& errors, LoadLog& log)
        : options_(options), provider_(options.files ? *options.files : disk_), texts_(texts),
          record_(record), errors_(errors), log_(log), macros_(texts, record, errors) {}

    Tokens run(const std::shared_ptr<const Source>& source) {
        const Position start = texts_.keep(source);
        try {
            for (const Define& define : options_.defines)
                recover([&] { predefine(define); });
            recover([&] {
                File& main = files_[source->name] = load(start);
                pending_.reserve(main.tokens.size());
                output_.reserve(main.tokens.size() + 1);
                process(main);
                flush();
            });
        } catch (const PreprocessorOverflow&) {
            output_.clear();
        }
        for (const auto& [path, file] : files_) {
            if (file.inactive)
                std::ranges::copy(*file.inactive, std::back_inserter(record_.inactive));
        }
        output_.push_back(endOf(start));
        return std::move(output_);
    }

private:
    struct File {
        Position start;
        Tokens tokens;
        bool once = false;
        std::optional<std::vector<SourceRange>> inactive; ///< Set by its first inclusion.

        const Source& source() const { return **start.source; }
    };

    /// An #if whose #endif is still to come.
    struct Conditional {
        Position at;
        bool active = false;
        bool branchTaken = false; ///< So no later branch can be the active one.
        bool inElse = false;
    };

    template <class Action>
    void recover(const Action& action) {
        try {
            action();
        } catch (const Error& error) {
            errors_.add(error);
            errors_.noteMissingText();
            if (++failures_ > limits::errors)
                throw PreprocessorOverflow{};
        }
    }

    void predefine(const Define& define) {
        const File file = load(texts_.keep(
            std::make_shared<const Source>(Source{"-D", define.name + " " + define.value})));
        macros_.define(file.tokens, file.start);
    }

    File load(const Position& start) {
        File file{start, tokenize((*start.source)->text, start, texts_)};
        if (!file.tokens.empty() && file.tokens.back().kind == TokenKind::Error) {
            errors_.report(file.tokens.back().at, "this comment is never closed");
            errors_.noteMissingText();
        }
        return file;
    }

    /// file: ( text-line | '#' directive )*
    void process(File& file) {
        macros_.countTokens(file.tokens.size(), file.start);
        includeStack_.push_back(&file);
        std::vector<Conditional> open;
        std::vector<SourceRange> inactive;
        const auto isActive = [&] { return open.empty() || open.back().active; };
        for (auto first = file.tokens.cbegin(); first != file.tokens.cend();) {
            const auto last = std::find_if(first + 1, file.tokens.cend(),
                                           [](const Token& token) { return token.startsLine; });
            const Line line(std::exchange(first, last), last);
            const bool wasActive = isActive();
            if (!line[0].is("#")) {
                if (wasActive)
                    pending_.insert(pending_.end(), line.begin(), line.end());
            } else if (line.size() > 1) {
                recover([&] {
                    if (!conditional(line[1], line.subspan(2), open) && wasActive)
                        directive(line[1], line.subspan(2));
                });
                if (wasActive && !isActive())
                    inactive.push_back({file.start.source, {line.back().at.line + 1, 1}});
                else if (!wasActive && isActive())
                    inactive.back().end = {line[0].at.line, 1};
            }
        }
        if (!open.empty() && file.tokens.back().kind != TokenKind::Error)
            errors_.report(open.back().at, "this #if has no #endif");
        if (!isActive()) {
            inactive.back().end = endOf(file.start).at.begin();
            pending_.push_back({.text = "#if", .at = open.back().at, .kind = TokenKind::Error});
            errors_.noteMissingText();
        }
        std::erase_if(inactive, [](const SourceRange& each) { return each.end <= each.begin; });
        file.inactive = file.inactive ? intersection(*file.inactive, inactive) : inactive;
        includeStack_.pop_back();
    }

    /// Text waits until the macros change, so that a macro's arguments may span an #if.
    void flush() {
        const size_t first = output_.size();
        macros_.expand(pending_, output_);
        pending_.clear();
        for (Token& token : std::span(output_).subspan(first))
            token.packMatrix = packMatrix_;
    }

    /// conditional: ( 'if' | 'elif' ) condition | ( 'ifdef' | 'ifndef' ) NAME | 'else' | 'endif'
    /// False for any other directive.
    bool conditional(const Token& name, Line rest, std::vector<Conditional>& open) {
        const bool opens = name.is("if") || name.is("ifdef") || name.is("ifndef");
        if (!opens && !name.is("elif") && !name.is("else") && !name.is("endif"))
            return false;
        if (opens)
            open.push_back({name.at, false, !open.empty() && !open.back().active});
        else if (open.empty())
            fail(name.at, "#{} without #if", name.text);
        Conditional& innermost = open.back();
        if (name.is("endif")) {
            open.pop_back();
            return true;
        }
        innermost.active = false;
        if (std::exchange(innermost.inElse, name.is("else")))
            fail(name.at, "#{} after #else", name.text);
        innermost.active = !innermost.branchTaken && (name.is("else") || holds(name, rest));
        innermost.branchTaken |= innermost.active;
        return true;
    }

    bool holds(const Token& name, Line rest) {
        if (name.is("ifdef") || name.is("ifndef"))
            return macros_.isDefined(macroName(name, rest)) == name.is("ifdef");
        Tokens expanded;
        macros_.expand(resolveDefined(rest), expanded);
        if (std::ranges::find(expanded, TokenKind::Error, &Token::kind) != expanded.end())
            return false;
        return conditionHolds(resolveDefined(expanded), name.at);
    }

    /// defined: 'defined' ( NAME | '(' NAME ')' )
    Tokens resolveDefined(Line line) {
        Tokens result;
        for (size_t i = 0; i < line.size(); ++i) {
            result.push_back(line[i]);
            if (!line[i].is("defined"))
                continue;
            const bool bracketed =
                i + 3 < line.size() && line[i + 1].is("(") && line[i + 3].is(")");
            const Token& name = macroName(line[i], line.subspan(i + 1 + bracketed));
            result.back().text = macros_.isDefined(name) ? "1" : "0";
            result.back().kind = TokenKind::Number;
            i += bracketed ? 3 : 1;
        }
        return result;
    }

    static const Token& macroName(const Token& keyword, Line rest) {
        if (rest.empty() || !rest[0].isName())
            fail(keyword.at, "'{}' needs the name of a macro", keyword.text);
        return rest[0];
    }

    /// directive: 'define' define | 'undef' NAME | 'include' include | 'pragma' pragma
    ///          | ( 'error' | 'warning' | 'line' | NUMBER ) token*
    void directive(const Token& name, Line rest) {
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

    /// pragma: 'once' | 'pack_matrix' '(' NAME ')' | token*
    void pragma(Line rest) {
        if (!rest.empty() && rest[0].is("once"))
            includeStack_.back()->once = true;
        if (rest.size() > 2 && rest[0].is("pack_matrix"))
            packMatrix_ = rest[2].is("row_major") ? MatrixOrder::Row : MatrixOrder::Column;
    }

    /// include: STRING | '<' token* '>' | a macro that gives one of these
    void include(const Token& keyword, Line rest) {
        Tokens expanded;
        if (!rest.empty() && rest[0].isName()) {
            macros_.expand(rest, expanded);
            rest = expanded;
        }
        const bool isQuoted = !rest.empty() && rest[0].kind == TokenKind::String;
        const auto last = isQuoted ? rest.begin() : std::ranges::find(rest, ">", &Token::text);
        if (!isQuoted && (last == rest.end() || !rest[0].is("<")))
            fail(keyword.at, "#include needs a \"file\" or a <file>");
        const std::string name = isQuoted ? std::string(last->text.substr(1, last->text.size() - 2))
                                          : spell({rest.begin() + 1, last});
        if (includeStack_.size() > limits::includeDepth) {
            macros_.overflow(rest[0].at, "includes are nested more than {} deep",
                             limits::includeDepth);
        }
        record_.includes.push_back({rangeOf(rest[0], *last)});
        File& file = open(name, rest[0].at);
        record_.includes.back().file = file.start.source;
        if (!file.once)
            process(file);
    }

    /// As fxc does, looks beside each file on the way to this one, from the innermost out.
    File& open(const std::string& name, const Position& at) {
        std::vector<std::string> folders;
        for (const File* file : includeStack_)
            folders.insert(folders.begin(), folderOf(file->source().name));
        folders.insert(folders.end(), options_.includeFolders.begin(),
                       options_.includeFolders.end());
        for (const std::string& folder : folders) {
            if (const auto path = provider_.find(folder, name))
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
        const auto source = provider_.read(path, at);
        // Two paths may lead to one file, which #pragma once must still see as one.
        for (auto& [name, file] : files_) {
            if (file.once && file.source().text == source->text)
                return file;
        }
        return files_[path] = load(texts_.keep(source));
    }

    const ParseOptions& options_;
    FileProvider disk_;
    const FileProvider& provider_;
    TextArena& texts_;
    PreprocessorRecord& record_;
    ErrorList& errors_;
    LoadLog& log_;
    Macros macros_;
    std::map<std::string, File> files_;
    std::vector<File*> includeStack_;
    Tokens pending_;
    Tokens output_;
    MatrixOrder packMatrix_ = MatrixOrder::Unspecified;
    uint32_t failures_ = 0;
};

} // namespace

Tokens preprocess(const std::shared_ptr<const Source>& source, const ParseOptions& options,
                  TextArena& texts, PreprocessorRecord& record, ErrorList& errors, LoadLog& log) {
    return Preprocessor(options, texts, record, errors, log).run(source);
}

Tokens preprocessFragment(const std::shared_ptr<const Source>& source,
                          std::span<const MacroDefinition* const> macros, TextArena& texts,
                          ErrorList& errors) {
    const Position start = texts.keep(source);
    PreprocessorRecord record;
    Macros expander(texts, record, errors);
    for (const MacroDefinition* macro : macros)
        expander.adopt(*macro);
    Tokens output;
    try {
        const Tokens tokens = tokenize(source->text, start, texts);
        if (!tokens.empty() && tokens.back().kind == TokenKind::Error)
            errors.report(tokens.back().at, "this comment is never closed");
        expander.expand(tokens, output);
    } catch (const Error& error) {
        errors.add(error);
    } catch (const PreprocessorOverflow&) {
        output.clear();
    }
    output.push_back(endOf(start));
    return output;
}

} // namespace fxlab::hlsl
