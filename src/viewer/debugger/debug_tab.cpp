#include "viewer/debugger/debug_tab.hpp"

#include "base/file.hpp"
#include "base/text.hpp"
#include "viewer/ui/keys.hpp"
#include "viewer/ui/widgets.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab::viewer {
namespace {

/// By Stage: what a selector's id counts.
constexpr std::array invocationNouns = {"vertex", "patch", "patch", "primitive", "pixel", "thread"};

std::string titleOf(const TraceSelector& origin) {
    if (origin.stage == Stage::Domain)
        return fmt::format("({:.3g}, {:.3g})", origin.location[0], origin.location[1]);
    return fmt::format("{} {}", invocationNouns[static_cast<size_t>(origin.stage)], origin.id[0]);
}

void drawSelector(DebugSession& session) {
    TraceSelector selector = session.request()->selector;
    const DebugTrace* trace = session.trace();
    std::string stage = stageName(selector.stage);
    stage[0] = uppercase(stage)[0];
    ImGui::AlignTextToFramePadding();
    text(stage + " shader", colors::text, Font::Strong);
    ImGui::SameLine();
    text(invocationNouns[static_cast<size_t>(selector.stage)], colors::dim);
    ImGui::SameLine();
    if (selector.stage == Stage::Pixel) {
        text(fmt::format("{}, {}", selector.id[0], selector.id[1]));
    } else {
        const int count = selector.stage == Stage::Compute ? 3 : 1;
        ImGui::SetNextItemWidth(px(56) * static_cast<float>(count));
        bool changed =
            ImGui::DragScalarN("##id", ImGuiDataType_U32, selector.id.data(), count, 0.2F);
        if (selector.stage == Stage::Domain) {
            constexpr std::array<double, 2> range = {0, 1};
            ImGui::SameLine();
            text("at", colors::dim);
            ImGui::SameLine();
            ImGui::SetNextItemWidth(px(116));
            changed |=
                ImGui::DragScalarN("##location", ImGuiDataType_Double, selector.location.data(), 2,
                                   0.005F, range.data(), &range[1], "%.3f");
        }
        if (changed)
            session.select(selector);
    }
    if (trace) {
        ImGui::SameLine();
        text(
            shortened(fmt::format("of {}", trace->selector.object.empty() ? trace->material
                                                                          : trace->selector.object),
                      ImGui::GetContentRegionAvail().x),
            colors::dim);
    }
}

/// Links to the stage before, and back from it.
void drawOrigins(DebugSession& session) {
    const std::vector<TraceSelector> origins =
        session.trace() ? session.trace()->origins : std::vector<TraceSelector>();
    const auto continueLine = [](const std::string& words) {
        ImGui::SameLine(0, px(12));
        if (widthOf(words) > ImGui::GetContentRegionAvail().x)
            ImGui::NewLine();
    };
    const bool canGoBack = session.canGoBack();
    if (canGoBack && link("← Back"))
        session.goBack();
    if (origins.empty())
        return;
    if (canGoBack)
        continueLine("");
    text(fmt::format("From the {} shader:", stageName(origins.front().stage)), colors::dim);
    for (const TraceSelector& origin : origins) {
        continueLine(titleOf(origin));
        if (link(titleOf(origin)))
            session.follow(origin);
    }
}

void drawStepButtons(DebugSession& session) {
    struct StepButton {
        Icon icon;
        StepCommand command;
        const char* help;
    };
    constexpr std::array<StepButton, 6> buttons = {{
        {Icon::Rewind, StepCommand::ReverseContinue,
         "Back to a breakpoint, or to the start  (Shift+F5)"},
        {Icon::StepBack, StepCommand::Back, "Step back  (Shift+F10)"},
        {Icon::StepOver, StepCommand::Over, "Step over  (F10)"},
        {Icon::StepInto, StepCommand::Into, "Step into  (F11)"},
        {Icon::StepOut, StepCommand::Out, "Step out  (Shift+F11)"},
        {Icon::Continue, StepCommand::Continue, "On to a breakpoint, or to the end  (F5)"},
    }};
    for (const auto& [icon, command, help] : buttons) {
        if (iconButton(icon, help))
            session.step(command);
        ImGui::SameLine(0, 0);
    }
    ImGui::SameLine(0, px(8));
    const size_t steps = session.trace()->steps.size();
    auto position = static_cast<double>(session.position() + 1);
    ImGui::SetNextItemWidth(-FLT_MIN);
    if (slider("##step", position, 1, static_cast<double>(steps),
               fmt::format("step %.0f of {}", steps).c_str()))
        session.seek(
            static_cast<size_t>(std::clamp(std::round(position), 1.0, static_cast<double>(steps))) -
            1);
}

void drawNotes(DebugSession& session) {
    const DebugTrace& trace = *session.trace();
    if (const std::optional<NotFiniteValue>& first = trace.firstNotFinite) {
        if (link(fmt::format(
                "Line {}",
                trace.steps[std::min<size_t>(first->step, trace.steps.size() - 1)].location.line)))
            session.seek(first->step);
        ImGui::SameLine();
        textWrapped(first->reason, colors::error);
    }
    for (const std::string& note : trace.notes)
        textWrapped(note, colors::warning);
}

/// True if the file's name was clicked.
bool drawCallStack(const DebugSession& session) {
    const Location& at = session.step().location;
    const bool clicked = link(fmt::format("{}:{}", fileNameOf(at.source->name), at.line));
    tooltip("Open it in your editor. Save, and the trace follows");
    std::vector<std::string> functions;
    for (std::optional<uint32_t> index = session.step().call; index;) {
        const TraceCall& call = session.trace()->calls[*index];
        functions.insert(functions.begin(),
                         call.function + (call.title.empty() ? "" : ", " + call.title));
        index = call.caller;
    }
    ImGui::SameLine(0, px(12));
    text(shortened(join(functions, "  →  "), ImGui::GetContentRegionAvail().x), colors::label);
    return clicked;
}

} // namespace

std::optional<Location> DebugTab::draw(DebugSession& session, bool isTracing) {
    drawSelector(session);
    drawOrigins(session);
    if (!session.trace()) {
        ImGui::Spacing();
        if (session.failure().empty())
            text(isTracing ? "Tracing…" : "No statement ran.", colors::dim);
        else
            textWrapped(session.failure(), colors::warning);
        return std::nullopt;
    }
    drawStepButtons(session);
    drawNotes(session);
    const bool clicked = drawCallStack(session);
    source_.draw(session);
    return clicked ? std::optional(session.step().location) : std::nullopt;
}

void handleDebugKeys(DebugSession& session) {
    if (!session.trace())
        return;
    const bool shift = ImGui::GetIO().KeyShift;
    if (ImGui::IsKeyPressed(GLFW_KEY_F10, false))
        session.step(shift ? StepCommand::Back : StepCommand::Over);
    if (ImGui::IsKeyPressed(GLFW_KEY_F11, false))
        session.step(shift ? StepCommand::Out : StepCommand::Into);
    if (ImGui::IsKeyPressed(GLFW_KEY_F5, false))
        session.step(shift ? StepCommand::ReverseContinue : StepCommand::Continue);
    if (ImGui::IsKeyPressed(GLFW_KEY_F9, false))
        session.toggleBreakpoint(session.step().location.source->name,
                                 session.step().location.line);
}

} // namespace fxlab::viewer
