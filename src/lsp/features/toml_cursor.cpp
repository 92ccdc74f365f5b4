#include "lsp/features/toml_cursor.hpp"

#include <algorithm>
#include <utility>

namespace fxlab::lsp {
namespace {

using Path = std::vector<std::string>;

constexpr std::string_view delimiters = " \t\n.=,[]{}#\"'";

/// toml++ gives nothing for text with an error in it, so this follows the keys and brackets itself.
class TomlScanner {
public:
    TomlScanner(std::string_view text, size_t offset) : text_(text), offset_(offset) {}

    TomlCursor run() {
        TomlCursor cursor{.wordStart = offset_, .wordEnd = offset_};
        for (size_t at = 0; at < text_.size() && at <= offset_;) {
            const char c = text_[at];
            const bool isWord = c == '"' || c == '\'' || delimiters.find(c) == delimiters.npos;
            const size_t end = endOfToken(at);
            if (c == '#' && at < offset_ && offset_ <= end)
                return {TomlCursor::Place::Comment};
            if (isWord && offset_ <= end) {
                cursor = {.word = unquoted(at, end), .wordStart = at, .wordEnd = end};
                break;
            }
            if (at == offset_)
                break;
            if (isWord && !inValue_)
                keys_.push_back(unquoted(at, end));
            else if (!isWord)
                punctuation(c);
            at = end;
        }
        cursor.place = inValue_ ? TomlCursor::Place::Value : TomlCursor::Place::Key;
        cursor.path = inHeader_ ? Path() : open_.empty() ? table_ : open_.back().path;
        cursor.path.insert(cursor.path.end(), keys_.begin(), keys_.end());
        return cursor;
    }

private:
    /// An inline table or an array.
    struct Open {
        Path path;
        bool isArray;
    };

    size_t endOfToken(size_t at) const {
        const char c = text_[at];
        if (c == '#')
            return std::min(text_.find('\n', at), text_.size());
        if (c != '"' && c != '\'')
            return std::max(std::min(text_.find_first_of(delimiters, at), text_.size()), at + 1);
        const std::string quote(text_.substr(at).starts_with(std::string(3, c)) ? 3 : 1, c);
        for (at += quote.size(); at < text_.size(); at += c == '"' && text_[at] == '\\' ? 2 : 1) {
            if (text_.substr(at).starts_with(quote))
                return at + quote.size();
            if (text_[at] == '\n' && quote.size() == 1)
                return at;
        }
        return text_.size();
    }

    std::string unquoted(size_t start, size_t end) const {
        std::string word(text_.substr(start, end - start));
        std::erase_if(word, [](char c) { return c == '"' || c == '\''; });
        return word;
    }

    void punctuation(char c) {
        if (c == '=') {
            inValue_ = true;
        } else if (c == '[' && !inValue_ && open_.empty()) {
            inHeader_ = true;
        } else if (c == ']' && inHeader_) {
            table_ = std::exchange(keys_, {});
            inHeader_ = false;
        } else if (c == '{' || c == '[') {
            Path path = open_.empty() ? table_ : open_.back().path;
            path.insert(path.end(), keys_.begin(), keys_.end());
            open_.push_back({std::move(path), c == '['});
            startItem();
        } else if ((c == '}' || c == ']') && !open_.empty()) {
            open_.pop_back();
            keys_.clear();
            inValue_ = true;
        } else if (c == ',') {
            startItem();
        } else if (c == '\n') {
            // Only an array may run over several lines, so an inline table has been left open.
            if (std::ranges::none_of(open_, &Open::isArray))
                open_.clear();
            inHeader_ = false;
            startItem();
        }
    }

    void startItem() {
        keys_.clear();
        inValue_ = !open_.empty() && open_.back().isArray;
    }

    std::string_view text_;
    size_t offset_;
    Path table_; ///< From the last header.
    std::vector<Open> open_;
    Path keys_; ///< The parts of the dotted key being read.
    bool inHeader_ = false;
    bool inValue_ = false;
};

} // namespace

TomlCursor tomlCursorAt(std::string_view text, size_t offset) {
    return TomlScanner(text, offset).run();
}

} // namespace fxlab::lsp
