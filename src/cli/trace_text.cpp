#include "base/text.hpp"
#include "cli/arguments.hpp"
#include "cli/trace_output.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace fxlab::cli {
namespace {

constexpr size_t valueColumn = 72;
constexpr size_t valueWidth = 56;

/// One entry for a short value. A long struct, array or matrix gets one for each of its parts.
void addValueEntries(const std::string& name, const ShaderValue& value,
                     std::vector<std::string>& entries) {
    constexpr size_t maxParts = 16;
    const std::string text = toText(value);
    const ValueType& type = *value.type;
    if (text.size() <= valueWidth || type.kind == ValueType::Kind::Vector) {
        entries.push_back(name + " = " + text);
        return;
    }
    const std::vector<NamedValue> parts = partsOf(value);
    for (size_t i = 0; i < std::min(parts.size(), maxParts); ++i)
        addValueEntries(name + (type.members.empty() ? "" : ".") + parts[i].name, parts[i].value,
                        entries);
    if (parts.size() > maxParts)
        entries.push_back(fmt::format("and {} more of {}", parts.size() - maxParts, name));
}

std::vector<std::string> entriesOfStep(const TraceStep& step) {
    std::vector<std::string> entries;
    for (const TraceChange& change : step.changes) {
        if (std::ranges::any_of(change.value.numbers,
                                [](const auto& number) { return number.has_value(); }))
            addValueEntries(change.name, change.value, entries);
    }
    if (step.result && step.kind == TraceStep::Kind::Return)
        addValueEntries("result", *step.result, entries);
    else if (step.result)
        entries.push_back(toText(*step.result));
    if (step.kind == TraceStep::Kind::Discard)
        entries.emplace_back("discarded");
    for (const NamedValue& read : step.reads)
        addValueEntries("read " + read.name, read.value, entries);
    for (const NamedValue& watch : step.watches)
        addValueEntries("watch " + watch.name, watch.value, entries);
    for (const std::string& text : step.printed)
        entries.push_back("printed " + text.substr(0, text.find_last_not_of('\n') + 1));
    return entries;
}

/// Writes steps as rows of source, indented by the depth of their calls.
class TraceListing {
public:
    explicit TraceListing(const DebugTrace& trace) : trace_(trace) {}

    std::string run() {
        for (size_t i = 0; i < trace_.steps.size(); ++i) {
            const TraceStep& step = trace_.steps[i];
            std::vector<std::string> entries = entriesOfStep(step);
            // The start or the increment of a `for` shares a row with its condition.
            const TraceStep* next = i + 1 < trace_.steps.size() ? &trace_.steps[i + 1] : nullptr;
            const bool isFirstBad = trace_.firstNotFinite && trace_.firstNotFinite->step == i;
            if (!isFirstBad && next && step.kind == TraceStep::Kind::Statement &&
                next->kind == TraceStep::Kind::Condition && next->call == step.call &&
                next->location.line == step.location.line) {
                pending_ = std::move(entries);
                continue;
            }
            entries.insert(entries.begin(), pending_.begin(), pending_.end());
            pending_.clear();
            addRow(step, entries, isFirstBad);
        }
        return std::move(text_);
    }

private:
    std::string sourceLine(const Location& at) {
        std::vector<std::string>& lines = lines_[at.source.get()];
        if (lines.empty())
            lines = split(at.source->text, '\n');
        std::string line = at.line - 1 < lines.size() ? lines[at.line - 1] : "";
        for (size_t tab = 0; (tab = line.find('\t')) != std::string::npos;)
            line.replace(tab, 1, 4, ' ');
        return line;
    }

    void addRow(const TraceStep& step, const std::vector<std::string>& entries, bool isFirstBad) {
        const TraceCall& call = trace_.calls[step.call];
        if (step.kind == TraceStep::Kind::Call && !call.title.empty())
            text_ += fmt::format("\n-- {} --\n", call.title);
        if (std::exchange(source_, step.location.source.get()) != step.location.source.get())
            text_ += step.location.source->name + "\n";
        std::string row = fmt::format("{:>5}{} ", step.location.line, isFirstBad ? '!' : ' ');
        for (uint32_t i = 0; i < call.depth; ++i)
            row += "| ";
        const std::string gutter =
            std::string(7, ' ') + row.substr(std::min<size_t>(row.size(), 7));
        row += sourceLine(step.location);

        std::string values;
        const auto flush = [&] {
            if (row.size() >= valueColumn)
                text_ += std::exchange(row, gutter) + "\n";
            text_ += fmt::format("{:<{}}{}\n", std::exchange(row, gutter), valueColumn,
                                 std::exchange(values, ""));
        };
        for (const std::string& entry : entries) {
            if (!values.empty() && values.size() + entry.size() > valueWidth)
                flush();
            values += (values.empty() ? "" : ";  ") + entry;
        }
        if (values.empty())
            text_ += row + "\n";
        else
            flush();
    }

    const DebugTrace& trace_;
    std::string text_;
    std::vector<std::string> pending_;
    const Source* source_ = nullptr;
    std::map<const Source*, std::vector<std::string>> lines_;
};

std::string headingOf(const DebugTrace& trace) {
    const TraceSelector& selector = trace.selector;
    const auto [x, y, z] = selector.id;
    const std::array<std::string, stageCount> subjects = {
        fmt::format("vertex {}", x),
        fmt::format("patch {}", x),
        fmt::format("location {:.6g},{:.6g} of patch {}", selector.location[0],
                    selector.location[1], x),
        fmt::format("primitive {}", x),
        fmt::format("pixel {},{}", x, y),
        fmt::format("thread {},{},{}", x, y, z)};
    return fmt::format("The {} shader of '{}', for {}{} in pass '{}'\n\n", stageName(trace.stage),
                       trace.material, subjects[static_cast<size_t>(trace.stage)],
                       selector.object.empty() ? "" : fmt::format(" of '{}'", selector.object),
                       selector.pass);
}

std::string outputSection(const std::string& title, const std::vector<NamedValue>& outputs) {
    std::string text = outputs.empty() ? "" : title + ":\n";
    for (const NamedValue& output : outputs)
        text += fmt::format("  {} = {}\n", output.name, toText(output.value));
    return text;
}

} // namespace

std::string traceAsText(const LoadedScene& loaded, const DebugTrace& trace) {
    std::string text = headingOf(trace) + TraceListing(trace).run() + "\n";
    if (trace.cut)
        text += fmt::format(
            "The trace is cut after {} steps (the limit is {}). The shader ran on to its end.\n",
            trace.steps.size(), maxTraceSteps);
    for (size_t i = 0; i < trace.vertices.size(); ++i) {
        const TraceVertex& vertex = trace.vertices[i];
        text += outputSection(trace.stage == Stage::Hull
                                  ? fmt::format("Control point {}", i)
                                  : fmt::format("Vertex {}, in strip {}", i, vertex.strip),
                              vertex.outputs);
    }
    if (trace.stage == Stage::Geometry && trace.vertices.empty())
        text += "It emits nothing.\n";
    text +=
        outputSection(trace.stage == Stage::Hull ? "Patch constants" : "Outputs", trace.outputs);
    if (trace.discarded)
        text += "The pixel is discarded.\n";
    for (const std::string& note : trace.notes)
        text += note + "\n";
    if (const auto& bad = trace.firstNotFinite) {
        const Location& at = trace.steps[bad->step].location;
        text += fmt::format("\nThe first NaN or infinity is at {}:{}, marked with !\n  {}.{}\n",
                            at.source->name, at.line, bad->reason,
                            bad->stored ? "" : " It is lost before it reaches a variable.");
    }
    if (!trace.origins.empty())
        text += fmt::format("\nIts inputs come from the {} shader. To trace that:\n",
                            stageName(trace.origins[0].stage));
    for (const TraceSelector& origin : trace.origins)
        text += "  " + optionsOf(loaded, origin) + "\n";
    return text;
}

Watch parseWatch(const std::string& text) {
    // A Windows path and the expression may have colons too.
    for (size_t first = text.find(':', 1); first != std::string::npos;
         first = text.find(':', first + 1)) {
        const size_t second = text.find_first_not_of("0123456789", first + 1);
        if (second > first + 1 && second < text.size() - 1 && text[second] == ':')
            return {text.substr(0, first),
                    countOf(text.substr(first + 1, second - first - 1), "--watch", 1, INT32_MAX),
                    text.substr(second + 1)};
    }
    failOption("--watch", "FILE:LINE:EXPRESSION, such as light.hlsl:12:normal", text);
}

void printLines(const PrintedLines& printed) {
    for (const PrintedLine& line : printed.lines) {
        for (const std::string& part :
             split(line.text.substr(0, line.text.find_last_not_of('\n') + 1), '\n'))
            fmt::print("{}:{}: {}\n", line.location.source->name, line.location.line, part);
    }
    if (printed.cut)
        fmt::print(
            "printf is cut at its limit of {} lines a frame; put it in an 'if' to see others\n",
            maxPrintedLines);
}

} // namespace fxlab::cli
