#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

/// HLSL text, cut into pieces to colour. It goes by spelling alone, so any text will do.
namespace fxlab::viewer {

enum class SyntaxClass : uint8_t {
    Plain,
    Name,
    Function,
    Keyword,
    Type,
    Number,
    String,
    Semantic,
    Directive,
    Comment
};

struct SyntaxSpan {
    size_t start = 0; ///< In bytes.
    size_t length = 0;
    SyntaxClass kind = SyntaxClass::Plain;
};

struct HighlightedLine {
    std::string text;              ///< With spaces for tabs.
    std::vector<SyntaxSpan> spans; ///< They cover it, in order.

    std::string textOf(const SyntaxSpan& span) const {
        return text.substr(span.start, span.length);
    }
    /// The expression that ends with a name: `input.lights[i].color` for a click on `color`.
    std::string expressionEndingAt(const SyntaxSpan& name) const;
};

std::vector<HighlightedLine> highlight(std::string_view source);

} // namespace fxlab::viewer
