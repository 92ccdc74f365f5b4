#include "app/debug/choose_draw.hpp"
#include "app/debug/rehearsal.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace fxlab {
namespace {

/// One stage of one setup that calls printf.
struct PrintingStage {
    std::shared_ptr<const TraceLayout> layout;
    BufferId buffer = 0;
    InvocationKey last = {UINT32_MAX, UINT32_MAX, UINT32_MAX, UINT32_MAX}; ///< To record.
    std::vector<TracedInvocation> invocations;
};

std::map<SetupId, DebugProbe> printProbesFor(const LoadedScene& loaded) {
    std::map<SetupId, DebugProbe> probes;
    for (const LoadedPass& pass : loaded.passes) {
        if (!pass.drawables || pass.role == PassRole::Shadow)
            continue;
        for (const Drawable& drawable : *pass.drawables) {
            for (const CompiledStage& stage : pipelineOf(loaded, drawable).program->stages) {
                if (!stage.prints)
                    continue;
                probes[drawable.setup].kind = DebugProbe::Kind::Print;
                probes[drawable.setup].stages[static_cast<size_t>(stage.stage)] = true;
            }
        }
    }
    return probes;
}

/// Invocations with one key come in the device's order, so they are sorted by their text. A device
/// may run a vertex more than once, which must not show.
void settleOrder(std::vector<TracedInvocation>& invocations, Stage stage) {
    const auto identity = [](const TracedInvocation& invocation) {
        std::string text;
        for (const auto& line : invocation.printed)
            text += line.second + '\n';
        return std::pair(invocation.key, text);
    };
    std::ranges::stable_sort(invocations,
                             [&](const TracedInvocation& a, const TracedInvocation& b) {
                                 return a.key != b.key ? a.key < b.key : identity(a) < identity(b);
                             });
    const auto isRepeat = [&](const TracedInvocation& a, const TracedInvocation& b) {
        return identity(a) == identity(b);
    };
    if (stage == Stage::Vertex || stage == Stage::Domain)
        invocations.erase(std::unique(invocations.begin(), invocations.end(), isRepeat),
                          invocations.end());
}

/// Which lines fit in a full buffer is a matter of chance. But enough of those that did fit come
/// before some key, so the next run can leave out all later ones. False if that leaves out none.
bool narrowKeys(PrintingStage& stage) {
    size_t lines = 0;
    for (const TracedInvocation& invocation : stage.invocations) {
        lines += invocation.printed.size();
        if (lines > maxPrintedLines)
            return std::exchange(stage.last, invocation.key) != invocation.key;
    }
    return false;
}

} // namespace

PrintedLines capturePrintf(Player& player, const FrameInput& input) {
    const std::map<SetupId, DebugProbe> probes = printProbesFor(player.scene());
    if (probes.empty())
        return {};
    Rehearsal rehearsal(player, input, [&](SetupId setup, ProgramRequest&) {
        const auto found = probes.find(setup);
        return found != probes.end() ? std::optional(found->second) : std::nullopt;
    });

    FramePlan plan = rehearsal.plan();
    std::vector<PrintingStage> stages;
    std::map<std::pair<SetupId, Stage>, BufferId> buffers;
    for (PassPlan& pass : plan.passes) {
        for (const Draw& draw : pass.draws) {
            for (const CompiledStage& stage : rehearsal.programOf(draw.setup).stages) {
                if (!stage.trace)
                    continue;
                const auto [entry, isNew] = buffers.try_emplace({draw.setup, stage.stage});
                if (isNew)
                    stages.push_back({stage.trace, entry->second = rehearsal.addTraceBuffer(
                                                       draw.setup, *stage.trace)});
                if (const Use use{entry->second, Access::Storage};
                    std::ranges::count(pass.buffers, use) == 0)
                    pass.buffers.push_back(use);
            }
        }
    }

    PrintedLines printed;
    for (bool again = true; std::exchange(again, false);) {
        for (const PrintingStage& stage : stages)
            rehearsal.setHeader(stage.buffer, {.last = stage.last});
        rehearsal.run(plan);
        for (PrintingStage& stage : stages) {
            const std::vector<uint32_t> words = rehearsal.readWords(stage.buffer);
            const TraceReader reader(*stage.layout, words);
            stage.invocations = reader.invocations();
            settleOrder(stage.invocations, stage.layout->stage);
            printed.cut |= reader.overflowed();
            again |= reader.overflowed() && narrowKeys(stage);
        }
    }
    for (const PrintingStage& stage : stages) {
        for (const TracedInvocation& invocation : stage.invocations) {
            for (const auto& [location, text] : invocation.printed)
                printed.lines.push_back({location, text});
        }
    }
    printed.cut |= printed.lines.size() > maxPrintedLines;
    printed.lines.resize(std::min(printed.lines.size(), maxPrintedLines));
    return printed;
}

} // namespace fxlab
