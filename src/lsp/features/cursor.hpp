#pragma once

#include "lsp/project/analysis.hpp"
#include "lsp/reference/reference.hpp"

namespace fxlab::lsp {

/// What the text before a place shows of its surroundings. It goes by tokens alone, as the line
/// that is being typed seldom parses.
class Cursor {
public:
    Cursor(const FileView& file, TextPosition position);

    bool inComment() const { return inComment_; }
    /// The part of a name that comes before the cursor.
    std::string_view word() const { return word_; }
    /// The text since an opening quote; nothing outside a string.
    std::optional<std::string_view> openString() const { return openString_; }
    /// The name of the directive on this line, which is empty until it is typed; nothing in code.
    std::optional<std::string_view> directive() const { return directive_; }

    /// A token before the word or the string, counting back from 0. An End token if there is none.
    const hlsl::Token& previous(size_t back = 0) const;

    /// The type of the expression that ends with previous(back), such as `lights[i].color`.
    /// errorType() if it has none.
    const hlsl::Type& typeOfExpression(size_t back) const;
    /// "Outer::Inner" before a `::`.
    std::string qualifier(size_t back) const;

    /// A call whose parentheses are open.
    struct Call {
        size_t name = 0; ///< As an argument of previous().
        uint32_t argument = 0;
    };
    std::optional<Call> openCall() const;

    /// Whether previous(back) is the '[' of an attribute.
    bool opensAttribute(size_t back) const;
    bool atSemantic() const;
    /// The states of the block that the cursor is directly in. Empty outside state blocks.
    std::span<const Help> states() const;
    /// The state whose value is being written; null if there is none.
    const Help* assignedState() const;

private:
    size_t openerOf(size_t back) const;
    size_t statementStart(size_t back) const;

    const FileView& file_;
    hlsl::Position place_;
    hlsl::TextArena texts_;
    hlsl::Tokens tokens_; ///< Within a directive, its own; otherwise those of all the code before.
    hlsl::Token end_;
    bool inComment_ = false;
    std::string_view word_;
    std::optional<std::string_view> openString_;
    std::optional<std::string_view> directive_;
    mutable std::vector<std::shared_ptr<const hlsl::Module>> fragments_; ///< They may own types.
};

/// The name that a position touches; an empty range if there is none.
TextRange wordAt(const LineIndex& lines, TextPosition position);

} // namespace fxlab::lsp
