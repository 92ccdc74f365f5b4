#include "base/parallel.hpp"
#include "lsp/editor.hpp"

#include <atomic>

namespace fxlab::test {
namespace {

/// A sample of the keystrokes, to keep the test quick. bench/language-server --replay types all.
constexpr size_t charactersAtOnce = 61;

/// Types a file from its start, and asks all that an editor would on the way.
size_t typeFile(const std::string& path) {
    const std::string text = readSource(path)->text;
    const lsp::LineIndex lines(text);
    Editor editor;
    editor.edit(path, "");
    size_t edits = 0;
    for (size_t typed = 0; typed < text.size(); ++edits) {
        const lsp::TextPosition start = lines.positionAt(typed);
        size_t end = std::min(typed + charactersAtOnce, text.size());
        while (end < text.size() && (text[end] & 0xC0) == 0x80)
            ++end;
        const Json change = {{"range", lsp::toJson(lsp::TextRange{start, start})},
                             {"text", text.substr(typed, end - typed)}};
        editor.notify("textDocument/didChange", {{"textDocument", {{"uri", editor.uriOf(path)}}},
                                                 {"contentChanges", Json::array({change})}});
        typed = end;
        const Json place = {{"position", lsp::toJson(lines.positionAt(typed))}};
        for (const char* method :
             {"completion", "signatureHelp", "hover", "definition", "documentSymbol",
              "semanticTokens/full", "inlayHint", "codeAction"}) {
            const Json result = editor.ask(method, place);
            EXPECT_FALSE(result.is_string()) << path << ' ' << method << ' ' << result;
        }
        editor.wait();
        EXPECT_EQ(editor.diagnostics[editor.uriOf(path)].dump().find("fxlab failed"),
                  std::string::npos)
            << path;
    }
    EXPECT_EQ(editor.problems(path), "") << path;
    return edits;
}

TEST(Typing, EveryExampleShaderGetsAnAnswerToEveryRequest) {
    std::vector<std::string> paths = filesUnder(projectPath("examples"));
    std::erase_if(paths, [](const std::string& path) { return !lsp::isShaderFile(path); });
    std::atomic<size_t> edits = 0;
    parallelFor(paths.size(), [&](size_t i) { edits += typeFile(paths[i]); });
    EXPECT_GT(edits, 500);
}

} // namespace
} // namespace fxlab::test
