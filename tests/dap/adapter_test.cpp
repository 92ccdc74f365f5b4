#include "dap/adapter.hpp"
#include "dap/launch.hpp"
#include "support/support.hpp"

#include <nlohmann/json.hpp>

#include <sstream>

namespace fxlab::test {
namespace {

using dap::Json;
using Lines = std::vector<std::string>;

constexpr const char* shader = R"(float gain = 3;
float square(float x) {
    float y = x * x;
    return y;
}
float4 main(float4 p : SV_Position) : SV_Target {
    float sum = 0;
    for (int i = 0; i < 4; ++i) {
        sum += square(i);
    }
    float root = sqrt(2 - p.x);
    return float4(sum, root, p.xy);
})";

/// Writes a whole session's requests, and then reads all that the adapter said.
class DebugAdapter : public ::testing::Test {
protected:
    void send(const std::string& command, const Json& arguments = Json::object()) {
        lsp::writeMessage(
            requests,
            {{"seq", 1}, {"type", "request"}, {"command", command}, {"arguments", arguments}});
    }

    void launch(Json arguments, const Json& breakpoints = Json::array()) {
        const std::string path = folder.write("a.hlsl", shader);
        arguments.update({{"inputs", Json::array({path})}, {"size", {4, 4}}});
        send("initialize");
        send("launch", arguments);
        send("setBreakpoints", {{"source", {{"path", path}}}, {"breakpoints", breakpoints}});
        send("configurationDone");
        send("stackTrace");
    }

    void move(const std::string& command) {
        send(command);
        send("stackTrace");
    }

    void evaluate(const std::string& expression, int frame = 1) {
        send("evaluate", {{"expression", expression}, {"frameId", frame}});
    }

    /// A line for each stop with its stack, for each value, and for each refusal.
    Lines run() {
        std::stringstream answers;
        dap::serve(requests, answers, {});
        Lines lines;
        for (Json message; lsp::readMessage(answers, message);) {
            Json& body = message["body"];
            if (message["success"] == false)
                lines.push_back("refused: " + message["message"].get<std::string>());
            else if (message["event"] == "stopped" || message["event"] == "terminated")
                lines.push_back(body.value("reason", "terminated"));
            else if (body.contains("result"))
                lines.push_back(body["result"]);
            for (const Json& frame : body["stackFrames"])
                lines.back() += fmt::format(" {}:{}", frame.at("name").get<std::string>(),
                                            frame.at("line").dump());
            for (const Json& each : body["variables"])
                lines.push_back(each.at("name").get<std::string>() + " = " +
                                each.at("value").get<std::string>());
        }
        return lines;
    }

    TempFolder folder;
    std::stringstream requests;
};

TEST_F(DebugAdapter, StepsBothWaysAndStopsBeforeEachStatement) {
    launch({{"pixel", {1, 2}}, {"stopOnEntry", true}});
    for (const char* command :
         {"next", "next", "next", "stepIn", "stepOut", "stepBack", "reverseContinue"})
        move(command);
    send("continue");
    EXPECT_EQ(run(), (Lines{"entry main:7", "step main:8", "step main:8", "step main:9",
                            "step square:3 main:9", "step main:8", "step main:9", "entry main:7",
                            "terminated"}));
}

TEST_F(DebugAdapter, BreaksOnAConditionAndEvaluates) {
    launch({{"pixel", {1, 2}}}, Json::array({{{"line", 3}, {"condition", "x > 2.5"}}}));
    send("scopes", {{"frameId", 2}});
    send("variables", {{"variablesReference", 1}});
    evaluate("x * gain + pow(2, 2)");
    evaluate("p.yx + sum", 2);
    evaluate("y");
    send("continue");
    // 0 + 1 + 4 has been added so far.
    EXPECT_EQ(run(), (Lines{"breakpoint square:3 main:9", "p = (1.5, 2.5, 0, 1)", "sum = 5",
                            "i = 3", "13", "(7.5, 6.5)",
                            "refused: 'y' is not declared; did you mean 'x'?", "terminated"}));
}

TEST_F(DebugAdapter, BreaksOnALoopsCondition) {
    launch({{"pixel", {1, 2}}}, Json::array({{{"line", 8}, {"condition", "i == 2"}}}));
    evaluate("sum * 10 + i");
    send("continue");
    EXPECT_EQ(run(), (Lines{"breakpoint main:8", "12", "terminated"}));
}

TEST_F(DebugAdapter, StopsAtTheFirstNan) {
    launch({{"pixel", {3, 0}}});
    move("next");
    evaluate("root");
    EXPECT_EQ(run(), (Lines{"exception main:11", "step main:12", "nan"}));
}

TEST_F(DebugAdapter, RefusesBadRequestsAndGoesOn) {
    requests << "Content-Length: 1\r\n\r\n{";
    send("next");
    send("fly");
    send("launch", {{"pixel", {1, -2}}});
    send("launch", {{"pixel", {1, 2}}, {"vertex", 0}});
    send("launch",
         {{"pixel", {1, 2}}, {"inputs", Json::array({folder.write("b.hlsl", "flaot x;")})}});
    const Lines lines = run();
    const Lines reasons = {"parse error",           "no shader has been launched",
                           "unknown command 'fly'", "a list of 2 whole numbers",
                           "with one of pixel",     "b.hlsl:1:1: error"};
    ASSERT_EQ(lines.size(), reasons.size());
    for (size_t i = 0; i < lines.size(); ++i)
        EXPECT_TRUE(contains(lines[i], reasons[i]));
}

} // namespace
} // namespace fxlab::test
