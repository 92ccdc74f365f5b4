#include "app/explain/words.hpp"
#include "base/text.hpp"
#include "cli/explain_output.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab::cli {
namespace {

using TextRow = std::vector<std::string>;

std::string wrapped(const std::string& text) {
    constexpr size_t width = 100;
    std::string lines;
    size_t lineStart = 0;
    std::string_view before;
    const std::vector<std::string> words = split(text, ' ');
    for (const std::string& word : words) {
        // An option stays with its value, so that it can be copied.
        const size_t length = word.size() + (word == "--set" ? (&word + 1)->size() + 1 : 0);
        if (!lines.empty() && before != "--set" && lines.size() - lineStart + length >= width) {
            lines += '\n';
            lineStart = lines.size();
        } else if (!lines.empty()) {
            lines += ' ';
        }
        lines += word;
        before = word;
    }
    return lines + '\n';
}

/// With the columns lined up, and the title before the first row.
std::string tableOf(std::string_view title, const std::vector<TextRow>& rows) {
    std::vector<size_t> widths;
    for (const TextRow& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (size_t i = 0; i < row.size(); ++i)
            widths[i] = std::max(widths[i], row[i].size());
    }
    std::string text;
    for (const TextRow& row : rows) {
        text += fmt::format("  {:9}", text.empty() ? title : "");
        for (size_t i = 0; i < row.size(); ++i)
            text += fmt::format("  {:{}}", row[i], i + 1 < row.size() ? widths[i] : 1);
        text += '\n';
    }
    return text;
}

std::vector<TextRow> rowsOf(const std::vector<std::pair<std::string, std::string>>& pairs) {
    std::vector<TextRow> rows;
    rows.reserve(pairs.size());
    for (const auto& [name, text] : pairs)
        rows.push_back({name, text});
    return rows;
}

std::string briefValue(const Node& value) {
    constexpr size_t mostItems = 4;
    if (value.is(Node::Kind::Float))
        return std::isnan(value.number) ? "nan" : fmt::format("{:.4g}", value.number + 0.0);
    if (!value.is(Node::Kind::Array))
        return value.is(Node::Kind::String) ? value.text : toToml(value);
    std::vector<std::string> items;
    for (const Node& item : std::span(value.items).first(std::min(value.items.size(), mostItems)))
        items.push_back(briefValue(item));
    if (value.items.size() > mostItems)
        items.push_back(fmt::format("and {} more", value.items.size() - mostItems));
    return "[" + join(items, ", ") + "]";
}

std::string detailsOf(const LoadedScene& loaded, const DrawReport& draw) {
    std::vector<TextRow> variables;
    for (const VariableReport& variable : draw.variables) {
        const bool shared =
            std::count_if(draw.variables.begin(), draw.variables.end(),
                          [&](const auto& other) { return other.name == variable.name; }) > 1;
        variables.push_back(
            {(shared && !variable.buffer.empty() ? variable.buffer + "." : "") + variable.name,
             sourceName(variable.source),
             briefValue(variable.value) + (variable.reason.empty() ? "" : ": " + variable.reason)});
    }
    return tableOf("material", {{namesOfDraw(loaded, draw.pass, draw.drawable).material}}) +
           tableOf("stages", rowsOf(stagesOfDraw(loaded, draw))) +
           tableOf("states", rowsOf(statesOfDraw(loaded, draw))) + tableOf("variables", variables);
}

std::string historyAsText(const LoadedScene& loaded, const Explanation& explanation) {
    std::string text = fmt::format("Pixel ({}, {}) of '{}':\n", explanation.query->x,
                                   explanation.query->y, explanation.query->target);
    for (const PixelEvent& event : explanation.history)
        text += "  " + sentenceOf(loaded, event) + "\n";
    return text;
}

} // namespace

std::string explanationAsText(const LoadedScene& loaded, const Explanation& explanation) {
    constexpr size_t mostInDetail = 6;
    const std::vector<DrawReport>& draws = explanation.frame.draws;
    const auto isUsers = [&](const DrawReport& draw) {
        const PassRole role = loaded.passes[draw.pass].role;
        return explanation.selected || (role != PassRole::Shadow && role != PassRole::ToneMapping);
    };
    const auto listed = static_cast<size_t>(std::count_if(draws.begin(), draws.end(), isUsers));
    const bool allInDetail = explanation.selected || (listed <= mostInDetail && !explanation.query);
    std::string text;
    size_t detailed = 0;
    for (const DrawReport& draw : draws) {
        if (!isUsers(draw))
            continue;
        text += wrapped(join(sentencesOf(loaded, draw), " "));
        // In a large scene, many a draw is simply out of sight.
        const bool unseen =
            draw.remedies.empty() && (draw.objectOutOfView || draw.cause == Cause::Depth);
        if (allInDetail || (draw.isAmiss() && !unseen && detailed < mostInDetail)) {
            text += detailsOf(loaded, draw) + "\n";
            ++detailed;
        }
    }
    if (draws.empty() && explanation.frame.counted)
        text += "Nothing is drawn: no pass draws a visible object that fits.\n";
    if (listed < draws.size())
        text += fmt::format("Shadow maps and tone mapping took {}.\n",
                            countedNoun(draws.size() - listed, "more draw"));
    if (detailed < listed)
        text += "For a draw's stages, states and variables, name it with --object or --pass.\n";
    for (const std::string& note : explanation.frame.notes)
        text += wrapped("Note: " + note + ".");
    if (explanation.query)
        text += (text.ends_with("\n\n") ? "" : "\n") + historyAsText(loaded, explanation);
    if (text.ends_with("\n\n"))
        text.pop_back();
    return text;
}

} // namespace fxlab::cli
