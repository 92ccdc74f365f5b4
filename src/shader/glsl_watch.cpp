#include "shader/glsl_watch.hpp"

#include <algorithm>
#include <cctype>

namespace fxlab {
namespace {

constexpr std::string_view watchDeclarations =
    "vec4 fxlab_watched; bool fxlab_reached = false; "
    "void fxlab_watch(vec4 v) { fxlab_watched = v; fxlab_reached = true; } "
    "void fxlab_watch(vec3 v) { fxlab_watch(vec4(v, 1)); } "
    "void fxlab_watch(vec2 v) { fxlab_watch(vec3(v, 0)); } "
    "void fxlab_watch(float v) { fxlab_watch(vec3(v)); } "
    "void fxlab_watch(bool v) { fxlab_watch(float(v)); } "
    "void fxlab_watch(bvec2 v) { fxlab_watch(vec2(v)); } "
    "void fxlab_watch(bvec3 v) { fxlab_watch(vec3(v)); } "
    "void fxlab_watch(bvec4 v) { fxlab_watch(vec4(v)); } ";

struct GlslWord {
    std::string_view text; ///< A name, a number, or one other character. It points into the source.
    uint32_t line = 0;
};

/// Leaves out comments and directives.
std::vector<GlslWord> glslWordsOf(std::string_view text) {
    const auto isLetter = [](char c) {
        return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
    };
    std::vector<GlslWord> words;
    for (uint32_t line = 1; !text.empty();) {
        size_t size = 1;
        if (text.starts_with("/*")) {
            size = std::min(text.find("*/", 2), text.size()) + 2;
        } else if (text.starts_with("//") || text[0] == '#') {
            while (size < text.size() && (text[size] != '\n' || text[size - 1] == '\\'))
                ++size;
        } else if (std::isspace(static_cast<unsigned char>(text[0])) == 0) {
            while (isLetter(text[0]) && size < text.size() && isLetter(text[size]))
                ++size;
            words.push_back({text.substr(0, size), line});
        }
        line += static_cast<uint32_t>(std::ranges::count(text.substr(0, size), '\n'));
        text.remove_prefix(std::min(size, text.size()));
    }
    return words;
}

/// Finds where the statements of functions begin and end, and no more of the grammar than that.
class GlslOutline {
public:
    /// Its words are from `first` to `last`.
    struct Statement {
        size_t function = 0; ///< The first word of its function.
        size_t first = 0;
        size_t last = 0;
        bool isSimple = true;
        bool needsBraces = false; ///< It is the whole body of another.
    };

    explicit GlslOutline(const std::vector<GlslWord>& words) : words_(words) {
        while (next_ < words.size()) {
            if (at("{") && next_ > 0 && words[next_ - 1].text == ")") {
                statement(false, 0);
                function_ = next_;
            } else if (words[next_++].text == ";") {
                function_ = next_;
            }
        }
    }

    /// Each before those within it. Blocks are not listed.
    std::vector<Statement> statements;

private:
    bool at(std::string_view text) const {
        return next_ < words_.size() && words_[next_].text == text;
    }

    /// Goes past the next `end` that is in no brackets.
    void skipPast(std::string_view end) {
        for (int depth = 0; next_ < words_.size();) {
            const std::string_view word = words_[next_++].text;
            depth += (word == "(" || word == "{") - (word == ")" || word == "}");
            if (depth <= 0 && word == end)
                return;
        }
    }

    void statement(bool isBody, int depth) {
        constexpr int maxDepth = 200;
        if (at("{") && depth < maxDepth) {
            for (++next_; next_ < words_.size() && !at("}");)
                statement(false, depth + 1);
            next_ = std::min(next_ + 1, words_.size());
            return;
        }
        if (at("case") || at("default"))
            return skipPast(":");
        if (next_ == words_.size())
            return;
        const size_t index = statements.size();
        const bool isIf = at("if");
        const bool isCompound =
            depth < maxDepth && (isIf || at("for") || at("while") || at("switch") || at("do"));
        statements.push_back({function_, next_, next_, !isCompound, isBody});
        if (!isCompound) {
            skipPast(";");
        } else if (at("do")) {
            ++next_;
            statement(true, depth + 1);
            skipPast(";");
        } else {
            skipPast(")");
            statement(true, depth + 1);
            if (isIf && at("else")) {
                ++next_;
                statement(true, depth + 1);
            }
        }
        statements[index].last = next_ - 1;
    }

    const std::vector<GlslWord>& words_;
    size_t next_ = 0;
    size_t function_ = 0;
};

} // namespace

std::shared_ptr<const Source> GlslWatch::insertInto(std::shared_ptr<const Source> source) {
    if (!watch_.isIn(*source))
        return source;
    const std::vector<GlslWord> words = glslWordsOf(source->text);
    const GlslOutline outline(words);
    const uint32_t line = watch_.line;
    // After the last statement that ends on the line; or, if none does, before the next.
    const GlslOutline::Statement* chosen = nullptr;
    bool before = false;
    for (const GlslOutline::Statement& each : outline.statements) {
        const uint32_t firstLine = words[each.first].line;
        const uint32_t lastLine = words[each.last].line;
        const bool endsHere =
            each.isSimple ? firstLine <= line && line <= lastLine : lastLine == line;
        if (endsHere && (!chosen || each.last > chosen->last)) {
            chosen = &each;
        } else if (!chosen && firstLine > line && words[each.function].line <= line) {
            chosen = &each;
            before = true;
        }
    }
    if (!chosen)
        return source;
    const std::string_view first = words[chosen->first].text;
    before |= first == "return" || first == "break" || first == "continue" || first == "discard";

    const std::string call = fmt::format(" fxlab_watch({}); ", watch_.expression);
    const auto offsetOf = [&](size_t word) {
        return static_cast<size_t>(words[word].text.data() - source->text.data());
    };
    std::string text = source->text;
    text.insert(offsetOf(chosen->last) + words[chosen->last].text.size(),
                (before ? "" : call) + (chosen->needsBraces ? "}" : ""));
    text.insert(offsetOf(chosen->first), (chosen->needsBraces ? "{" : "") + (before ? call : ""));
    text.insert(offsetOf(chosen->function), watchDeclarations);
    isInserted_ = true;
    return std::make_shared<const Source>(Source{source->name, std::move(text)});
}

std::string GlslWatch::withPainting(const std::string& text) {
    const std::vector<GlslWord> words = glslWordsOf(text);
    std::string painted;
    std::string assignment;
    const char* copied = text.data();
    int depth = 0;
    for (size_t i = 0; i < words.size(); ++i) {
        const std::string_view word = words[i].text;
        depth += (word == "(" || word == "{") - (word == ")" || word == "}");
        if (depth == 0 && word == "main") {
            painted.append(copied, word.data()).append("fxlab_");
            copied = word.data();
        }
        if (depth != 0 || word != "out")
            continue;
        // In `layout(location = 0) out vec4 color;` the type and the name come last.
        size_t end = i;
        while (end + 1 < words.size() && words[end + 1].text != ";")
            ++end;
        if (assignment.empty() || (i >= 2 && words[i - 2].text == "0"))
            assignment = fmt::format("{} = {}(fxlab_watched);", words[end].text,
                                     words[std::max<size_t>(end, 1) - 1].text);
    }
    return fmt::format("{}{}\nvoid main() {{ fxlab_main(); if (fxlab_reached) {{ {} }} }}\n",
                       painted, copied, assignment);
}

} // namespace fxlab
