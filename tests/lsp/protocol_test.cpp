#include "lsp/editor.hpp"
#include "lsp/serve.hpp"

#include <future>
#include <sstream>

namespace fxlab::test {
namespace {

std::string framed(const std::string& body) {
    return fmt::format("Content-Length: {}\r\n\r\n{}", body.size(), body);
}

std::string call(int id, const std::string& method, const std::string& params = "{}") {
    return framed(fmt::format(R"({{"jsonrpc":"2.0","id":{},"method":"{}","params":{}}})", id,
                              method, params));
}

const std::string exitMessage = framed(R"({"jsonrpc":"2.0","method":"exit"})");

/// Each response as "ID ok" or "ID CODE". Fails if the output holds anything but messages.
Strings responsesIn(const std::string& output) {
    std::istringstream stream(output);
    std::ostringstream again;
    Strings responses;
    for (Json message; lsp::readMessage(stream, message);) {
        lsp::writeMessage(again, message);
        if (!message.contains("method")) {
            responses.push_back(
                message.at("id").dump() + " " +
                (message.contains("result") ? "ok" : message.at("error").at("code").dump()));
        }
    }
    EXPECT_EQ(again.str(), output);
    return responses;
}

std::pair<Strings, int> session(const std::string& text) {
    std::istringstream input(text);
    std::ostringstream output;
    const int status = lsp::serve(input, output, {projectPath("stdlib")});
    return {responsesIn(output.str()), status};
}

TEST(Lifecycle, FollowsTheSpecification) {
    EXPECT_EQ(
        session(call(1, "textDocument/hover") + call(2, "initialize") + call(3, "initialize") +
                call(4, "no/such") + call(5, "textDocument/hover") + call(6, "shutdown") +
                call(7, "textDocument/hover") + exitMessage + call(8, "shutdown")),
        std::pair(
            Strings{"1 -32002", "2 ok", "3 -32600", "4 -32601", "5 -32602", "6 ok", "7 -32600"},
            0));
    EXPECT_EQ(session(call(1, "initialize") + exitMessage).second, 1);
    EXPECT_EQ(session(call(1, "initialize") + "Content-Length: 99\r\n\r\n{").second, 1);
}

TEST(Framing, ABadMessageGetsAnErrorAndTheNextIsRead) {
    const std::pair<std::string, const char*> cases[] = {
        {framed("{\"id\": 1,"), "null -32700"},
        {framed("{\"method\": \"\xFF\"}"), "null -32700"},
        {framed(std::string(100000, '[')), "null -32700"},
        {"Content-Type: text\r\n\r\n{}", "null -32700"},
        {"Content-Length: -2\r\n\r\n{}", "null -32700"},
        {"Content-Length: 99999999999\r\n\r\n" + std::string(5000, 'x'), "null -32700"},
        {framed("[1, 2]"), "null -32600"},
        {framed(R"({"id": 5, "method": 7})"), "5 -32600"},
        {framed(R"({"id": {}, "method": "shutdown"})"), "null -32600"},
        {call(5, "textDocument/rename", "[1]"), "5 -32602"},
    };
    for (const auto& [bad, response] : cases) {
        EXPECT_EQ(session(fmt::format("{}{}{}{}", call(1, "initialize"), bad, call(2, "shutdown"),
                                      exitMessage)),
                  std::pair(Strings{"1 ok", response, "2 ok"}, 0))
            << bad.substr(0, 60);
    }
}

/// Says when it has been read to its end.
class SignallingInput : public std::stringbuf {
public:
    using std::stringbuf::stringbuf;
    std::promise<void> ended;

private:
    int_type underflow() override {
        ended.set_value();
        return traits_type::eof();
    }
};

/// Holds up whoever flushes it, until a signal.
class WaitingOutput : public std::stringbuf {
public:
    std::future<void> signal;

private:
    int sync() override {
        signal.wait();
        return 0;
    }
};

TEST(Cancellation, AnswersAWaitingRequestAsCancelled) {
    const std::string query = R"({"query": ""})";
    SignallingInput messages(call(1, "initialize") + call(2, "workspace/symbol", query) +
                             call(3, "workspace/symbol", query) +
                             framed(R"({"method": "$/cancelRequest", "params": {"id": 2}})") +
                             framed(R"({"method": "$/cancelRequest", "params": {"id": 9}})"));
    WaitingOutput answers;
    answers.signal = messages.ended.get_future();
    std::istream input(&messages);
    std::ostream output(&answers);
    lsp::serve(input, output, {projectPath("stdlib")});
    EXPECT_EQ(responsesIn(answers.str()), (Strings{"1 ok", "2 -32800", "3 ok"}));
}

TEST(Uris, AreDecodedAndEncoded) {
    const std::pair<const char*, const char*> both[] = {
        {"file:///home/a%20b/%C3%A9%23.hlsl", "/home/a b/\xC3\xA9#.hlsl"},
        {"file:///c%3A/Users/x.hlsl", "c:/Users/x.hlsl"},
        {"file://server/share/x.hlsl", "//server/share/x.hlsl"},
        {"untitled:Untitled-1", "untitled:Untitled-1"}};
    for (const auto& [uri, path] : both) {
        EXPECT_EQ(lsp::pathOfUri(uri), path);
        EXPECT_EQ(lsp::uriOfPath(path), uri);
    }
    EXPECT_EQ(lsp::pathOfUri("file:///C:/a/../b%5Cx.hlsl"), "c:/b/x.hlsl");
    EXPECT_EQ(lsp::pathOfUri("FILE://localhost/100%"), "/100%");
}

TEST(Uris, OfWindowsAndOfUnsavedFilesWork) {
    Editor editor;
    editor.edit("file:///C%3A/My%20Shaders/Common.hlsli", "float shared1;");
    editor.edit("file:///c:/My%20Shaders/a.hlsl",
                "#include \"common.hlsli\"\nstatic float x = sha$red1;");
    EXPECT_EQ(editor.ask("definition").at(0).at("uri"), "file:///C%3A/My%20Shaders/Common.hlsli");
    editor.edit("untitled:1", "flaot x;");
    EXPECT_TRUE(contains(editor.problems("untitled:1"), "error at 'flaot'"));
}

TEST(Positions, CountUtf16CodeUnits) {
    Editor editor;
    // An emoji is two units, and an accented letter one.
    editor.edit("a.hlsl", "float a;\r\n/*\xF0\x9F\x98\x80\xC3\xA9*/flaot b;\r\n");
    editor.wait();
    const Json range = lsp::toJson(lsp::TextRange{{1, 7}, {1, 12}});
    EXPECT_EQ(editor.diagnostics[editor.uriOf("a.hlsl")].at(0).at("range"), range);

    const Json first = {{"range", range}, {"text", "int\r\n"}};
    const Json second = {{"range", lsp::toJson(lsp::TextRange{{2, 2}, {2, 99}})}, {"text", "c;"}};
    editor.notify("textDocument/didChange", {{"textDocument", {{"uri", editor.uriOf("a.hlsl")}}},
                                             {"contentChanges", {first, second}}});
    EXPECT_EQ(editor.problems("a.hlsl"), "");
    const Json symbol = editor.ask("documentSymbol").at(1);
    EXPECT_EQ(symbol.at("name"), "bc");
    EXPECT_EQ(symbol.at("location").at("range"), lsp::toJson(lsp::TextRange{{1, 7}, {2, 4}}));
}

} // namespace
} // namespace fxlab::test
