// Stepping through real traces, with no window.
#include "frame_fixture.hpp"
#include "viewer/debugger/debug_session.hpp"
#include "viewer/debugger/highlight.hpp"

namespace fxlab::viewer {
namespace {

class Stepping : public Frames {
protected:
    void start() {
        save(source);
        session.select({.id = {4, 2, 0}});
        retrace();
        ASSERT_TRUE(session.trace()) << session.failure();
    }

    void save(const std::string& text) {
        folder.write("a.hlsl", text);
        load("material.m.pixel = 'a.hlsl'\npass = [{ fullscreen = 'm' }]");
    }

    void retrace() {
        request.analysis = {.debug = session.request()};
        session.accept(draw().analysis->debug);
    }

    /// The line that it comes to, and what shows beside it.
    std::string after(StepCommand command) {
        session.step(command);
        return fmt::format("{}: {}", session.step().location.line, inlineText(session.step()));
    }

    std::string file() const { return session.step().location.source->name; }

    const std::string source = R"(float twice(float x)
{
    return 2 * x;
}
float4 main(float4 at : SV_Position) : SV_Target
{
    float a = at.x;
    float b = twice(a);
    for (int i = 0; i < 3; ++i) {
        b += i;
    }
    return b / 100;
})";
    DebugSession session;
};

TEST_F(Stepping, GoesOverIntoOutAndBack) {
    ASSERT_NO_FATAL_FAILURE(start());
    EXPECT_EQ(after(StepCommand::Over), "7: a = 4.5");
    EXPECT_EQ(after(StepCommand::Over), "8: b = 9");
    EXPECT_EQ(after(StepCommand::Back), "7: a = 4.5");
    EXPECT_EQ(after(StepCommand::Into), "1: x = 4.5");
    EXPECT_EQ(after(StepCommand::Out), "8: b = 9");
    session.toggleBreakpoint(file(), 10);
    EXPECT_EQ(after(StepCommand::Continue), "10: b = 9");
    EXPECT_EQ(after(StepCommand::Continue), "10: b = 10");
    EXPECT_EQ(after(StepCommand::Continue), "10: b = 12");
    EXPECT_EQ(after(StepCommand::ReverseContinue), "10: b = 10");
    session.toggleBreakpoint(file(), 10);
    EXPECT_EQ(after(StepCommand::Continue), "12: returns (0.12, 0.12, 0.12, 0.12)");
}

TEST_F(Stepping, ThePlaceBreakpointsAndWatchesFollowAnEdit) {
    ASSERT_NO_FATAL_FAILURE(start());
    session.toggleBreakpoint(file(), 10);
    session.step(StepCommand::Continue);
    session.step(StepCommand::Continue);
    session.addWatch({file(), 10, "b * 10"});
    retrace();
    const auto watched = [&] {
        const std::optional<ShaderValue> value = session.valueOf(session.request()->watches.at(0));
        return value ? toText(*value) : session.failure();
    };
    EXPECT_EQ(watched(), "100");

    std::string edited = "// Two\n// more lines.\n" + source;
    save(edited.replace(edited.find("2 * x"), 1, "4"));
    retrace();
    retrace(); // With the watch on its new line.
    EXPECT_EQ(session.step().location.line, 12);
    EXPECT_TRUE(session.hasBreakpoint(file(), 12));
    EXPECT_EQ(watched(), "190") << "4 * 4.5 + 0 + 1, in the second turn of the loop";

    session.addWatch({file(), 12, "nothing"});
    retrace();
    EXPECT_TRUE(session.trace());
    EXPECT_TRUE(test::contains(session.failure(), "nothing"));
}

TEST_F(Stepping, AnExpressionIsPaintedOrSaysWhyNot) {
    ASSERT_NO_FATAL_FAILURE(start());
    request.inspection.painted = {file(), 7, "a / 32"};
    expectShown(8, 0, Vec3(8.5F / 32));
    request.inspection.painted = {file(), 7, "b"};
    EXPECT_TRUE(test::contains(draw().paintFailure, "'b'"));
    request.inspection = {};
    expectShown(8, 0, Vec3(0.2F));
}

TEST(Highlight, ClassifiesByContext) {
    const auto classes = [](const HighlightedLine& line) {
        std::string letters;
        for (const SyntaxSpan& span : line.spans)
            if (span.kind != SyntaxClass::Plain)
                letters += ".nfktdsm#c"[static_cast<size_t>(span.kind)];
        return letters;
    };
    const std::vector<HighlightedLine> lines =
        highlight("#include \"a\" /* one\ntwo */ Light l : TEXCOORD0;\n\treturn x ? f(1e-3) : N; "
                  "// é\nfloat2(s.lights[i + 1].color.r, 0)");
    EXPECT_EQ(classes(lines[0]), "#sc");
    EXPECT_EQ(classes(lines[1]), "ctnm");
    EXPECT_EQ(classes(lines[2]), "knfdnc");
    EXPECT_TRUE(lines[2].text.starts_with("    return"));
    const auto color = std::ranges::find_if(
        lines[3].spans, [&](const SyntaxSpan& span) { return lines[3].textOf(span) == "color"; });
    EXPECT_EQ(lines[3].expressionEndingAt(*color), "s.lights[i + 1].color");
}

} // namespace
} // namespace fxlab::viewer
