#include "hlsl/debug/identity.hpp"
#include "hlsl/debug/not_finite.hpp"
#include "hlsl/debug/trace_layout.hpp"
#include "hlsl/ir/fold.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <map>

namespace fxlab {
namespace {

using TraceEvent = TraceLayout::Event;

/// The last value that was recorded for each SSA value.
class RecordedValues {
public:
    explicit RecordedValues(const TraceLayout& layout) : numbers_(layout.idLimit) {}

    /// Takes a record's values from the front of the words. False if there are too few.
    bool take(const TraceLayout::Record& record, std::span<const uint32_t>& words) {
        for (const TraceLayout::Operand& operand : record.stored) {
            const size_t size = operand.scalar == Scalar::Double ? 2 : 1;
            if (words.size() < size)
                return false;
            numbers_[operand.id] = size == 2
                                       ? std::bit_cast<double>(uint64_t{words[1]} << 32 | words[0])
                                       : hlsl::ir::numberFromWord(words[0], operand.scalar);
            words = words.subspan(size);
        }
        return true;
    }

    std::optional<double> numberOf(const TraceLayout::Operand& operand) const {
        if (operand.kind == TraceLayout::Operand::Kind::Unknown)
            return {};
        return operand.kind == TraceLayout::Operand::Kind::Constant ? operand.number
                                                                    : numbers_[operand.id];
    }

    NamedValue valueOf(const TraceLayout::Item& item) const {
        NamedValue named{item.name, {item.type}};
        for (const TraceLayout::Operand& index : item.indices) {
            const std::optional<double> number = numberOf(index);
            named.name.replace(named.name.find("{}"), 2,
                               number ? fmt::format("{:.0f}", *number) : "?");
        }
        named.value.numbers.reserve(item.operands.size());
        for (const TraceLayout::Operand& operand : item.operands)
            named.value.numbers.push_back(numberOf(operand));
        return named;
    }

    std::vector<NamedValue> namedValuesOf(const TraceEvent& event) const {
        std::vector<NamedValue> values;
        values.reserve(event.items.size());
        for (const TraceLayout::Item& item : event.items)
            values.push_back(valueOf(item));
        return values;
    }

    std::vector<ShaderValue> valuesOf(const TraceEvent& event) const {
        std::vector<ShaderValue> values;
        for (NamedValue& named : namedValuesOf(event))
            values.push_back(std::move(named.value));
        return values;
    }

private:
    std::vector<double> numbers_;
};

/// Calls visit(invocation, key, event, values) for each event of a result log.
template <class Visit>
void forEachResult(const TraceLayout& layout, std::span<const uint32_t> log, const Visit& visit) {
    constexpr size_t headWords = 6;
    RecordedValues values(layout);
    while (log.size() >= headWords && log[0] != 0 && log[0] < layout.records.size()) {
        const std::span<const uint32_t> head = std::exchange(log, log.subspan(headWords));
        const TraceLayout::Record& record = layout.records[head[0]];
        if (!values.take(record, log))
            return;
        for (const TraceEvent& event : record.events)
            visit(head[1], InvocationKey{head[2], head[3], head[4], head[5]}, event, values);
    }
}

std::vector<std::array<double, 2>> originOf(Stage stage, const ShaderValue& samples) {
    if (stage == Stage::Pixel)
        return hlsl::domainCorners(samples.numbers);
    std::vector<std::array<double, 2>> locations;
    for (size_t i = 0; i + 1 < samples.numbers.size(); i += 2)
        locations.push_back({samples.numbers[i].value_or(0), samples.numbers[i + 1].value_or(0)});
    return locations;
}

const char* wordFor(double notFinite) {
    return std::isnan(notFinite) ? "NaN" : "infinite";
}

/// Turns the events of one call of an entry point after another into steps.
class StepAssembler {
public:
    StepAssembler(ShaderTrace& trace, const RecordedValues& values)
        : trace_(trace), values_(values) {}

    bool isFull() const {
        constexpr size_t maxNumbers = 8'000'000;
        return trace_.steps.size() >= maxTraceSteps || numbers_ > maxNumbers;
    }

    /// For the entry point that begins next.
    void setTitle(std::string title) { title_ = std::move(title); }

    void add(const TraceEvent& event) {
        const double condition = values_.numberOf(event.condition).value_or(0);
        if (condition == 0)
            return;
        for (const TraceLayout::Item& item : event.items)
            numbers_ += item.operands.size();
        frames_.resize(std::max<size_t>(frames_.size(), event.depth + 1));
        Frame& frame = frames_[event.depth];
        switch (event.kind) {
        case TraceEvent::Kind::Step: endStep(event); break;
        case TraceEvent::Kind::Assign:
        case TraceEvent::Kind::ResourceWrite: assign(event); break;
        case TraceEvent::Kind::Read: read(frame, values_.valueOf(event.items[0])); break;
        case TraceEvent::Kind::Check:
            if (frame.fault.empty())
                frame.fault = explainNotFinite(event.text, values_.valuesOf(event),
                                               static_cast<int>(condition) == TraceLayout::Nan);
            break;
        case TraceEvent::Kind::Watch:
            (event.beforeStep ? frame.step : trace_.steps.back())
                .watches.push_back(values_.valueOf(event.items[0]));
            break;
        case TraceEvent::Kind::Print:
            frame.step.printed.push_back(formatPrintf(event.text, values_.valuesOf(event)));
            break;
        default: break;
        }
    }

private:
    /// A call that is running, with the statement that it is in.
    struct Frame {
        uint32_t call = 0;
        TraceStep step;
        std::string fault;   ///< Why something in the statement was not finite.
        bool stored = false; ///< And that reached a variable.
    };

    static void read(Frame& frame, NamedValue named) {
        if (std::ranges::count(frame.step.reads, named.name, &NamedValue::name) > 0 &&
            !named.name.ends_with(')'))
            return;
        if (const auto number = firstNotFinite(named.value); number && frame.fault.empty())
            frame.fault = fmt::format("it reads {} = {}, which is {}", named.name,
                                      toText(named.value), wordFor(*number));
        frame.step.reads.push_back(std::move(named));
    }

    void assign(const TraceEvent& event) {
        TraceChange change{values_.valueOf(event.items[0])};
        if (event.target)
            locate(*event.target, change);
        if (event.kind == TraceEvent::Kind::ResourceWrite) {
            std::erase_if(trace_.outputs,
                          [&](const NamedValue& earlier) { return earlier.name == change.name; });
            trace_.outputs.push_back({change.name, change.value});
        }
        noteStored(event, change);
        frames_[event.depth].step.changes.push_back(std::move(change));
    }

    /// A write that lies outside its variable changes none.
    void locate(const TraceLayout::Target& target, TraceChange& change) const {
        double start = 0;
        for (const auto& [index, stride] : target.strides)
            start += values_.numberOf(index).value_or(HUGE_VAL) * stride;
        for (const uint32_t offset : target.offsets) {
            double component = start + offset;
            if (const auto* words = target.wordOfComponent.get())
                component =
                    static_cast<double>(std::ranges::find(*words, component) - words->begin());
            if (!(component >= 0 && component < trace_.variables[target.variable].type->components))
                return;
            change.components.push_back(static_cast<uint32_t>(component));
        }
        change.variable = target.variable;
    }

    /// Blames the outermost statement that has a fault, as that may have passed it to a call.
    void noteStored(const TraceEvent& event, const NamedValue& named) {
        const std::optional<double> number = firstNotFinite(named.value);
        if (!number || std::exchange(blamed_, true))
            return;
        Frame* frame = frames_.data();
        while (frame->fault.empty() && frame != &frames_[event.depth])
            ++frame;
        frame->stored = true;
        if (!frame->fault.empty())
            return;
        frame->fault =
            fmt::format("{} is {}: {}", named.name, wordFor(*number),
                        event.step == TraceStep::Kind::Call && event.depth == 0
                            ? "it was so already when the shader began"
                        : std::isnan(*number)
                            ? "an infinity was multiplied by zero, or taken from another"
                            : "a number grew too large for a float, or a constant is infinite");
    }

    void endStep(const TraceEvent& event) {
        Frame& frame = frames_[event.depth];
        if (event.step == TraceStep::Kind::Call) {
            frame.call = static_cast<uint32_t>(trace_.calls.size());
            TraceCall& call = trace_.calls.emplace_back(TraceCall{event.text});
            call.depth = event.depth;
            if (event.depth == 0) {
                call.title = title_;
            } else {
                call.caller = frames_[event.depth - 1].call;
                call.calledAt = event.calledAt;
            }
        }
        if (!event.items.empty())
            frame.step.result = values_.valueOf(event.items[0]).value;
        if (frame.step.result && event.step == TraceStep::Kind::Return)
            noteStored(event, {"the result", *frame.step.result});
        if (frame.stored || (!frame.fault.empty() && !trace_.firstNotFinite))
            trace_.firstNotFinite = {static_cast<uint32_t>(trace_.steps.size()), frame.fault,
                                     frame.stored};
        frame.step.kind = event.step;
        frame.step.location = event.location;
        frame.step.call = frame.call;
        trace_.steps.push_back(std::move(frame.step));
        frame = {frame.call};
    }

    ShaderTrace& trace_;
    const RecordedValues& values_;
    std::vector<Frame> frames_;
    std::string title_;
    size_t numbers_ = 0;
    bool blamed_ = false;
};

} // namespace

TraceReader::TraceReader(const TraceLayout& layout, std::span<const uint32_t> words)
    : layout_(layout) {
    std::memcpy(static_cast<void*>(&header_), words.data(), sizeof header_);
    words = words.subspan(sizeof header_ / sizeof words[0]);
    results_ = words.first(TraceHeader::resultWords);
    steps_ = words.subspan(TraceHeader::resultWords);
}

std::vector<TracedInvocation> TraceReader::invocations() const {
    std::map<std::pair<InvocationKey, uint32_t>, TracedInvocation> found;
    forEachResult(
        layout_, results_,
        [&](uint32_t number, const InvocationKey& key, const TraceEvent& event,
            const RecordedValues& values) {
            // Direct3D runs the patch constant function after all control points.
            InvocationKey order = key;
            if (event.inPatchConstants && event.kind == TraceEvent::Kind::Print)
                order[2] = UINT32_MAX;
            TracedInvocation& invocation =
                found.try_emplace({order, number}, TracedInvocation{number, order}).first->second;
            if (event.kind == TraceEvent::Kind::Discard)
                invocation.discarded = true;
            else if (event.kind == TraceEvent::Kind::Print)
                invocation.printed.emplace_back(event.location,
                                                formatPrintf(event.text, values.valuesOf(event)));
            else if (event.kind == TraceEvent::Kind::Origin)
                invocation.origin = originOf(layout_.stage, values.valueOf(event.items[0]).value);
        });
    std::vector<TracedInvocation> list;
    list.reserve(found.size());
    for (auto& entry : found)
        list.push_back(std::move(entry.second));
    return list;
}

ShaderTrace TraceReader::trace(std::span<const TracedInvocation> invocations) const {
    ShaderTrace trace{layout_.stage, layout_.variables};
    RecordedValues values(layout_);
    StepAssembler assembler(trace, values);
    // Says whether they are all there. A hull shader's first invocation goes on to the patch
    // constants, which Direct3D runs last.
    const auto addSteps = [&](const TracedInvocation& invocation, bool patchConstants) {
        bool ended = invocation.discarded && header_.stepCursor <= header_.stepCapacity;
        for (std::span<const uint32_t> log = steps_; !log.empty() && log[0] != 0;) {
            const uint32_t head = std::exchange(log, log.subspan(1))[0];
            const TraceLayout::Record& record =
                layout_.records.at(head & ((1U << TraceLayout::typeBits) - 1));
            if (head >> TraceLayout::typeBits != invocation.number) {
                log = log.subspan(std::min(log.size(), record.words));
                continue;
            }
            values.take(record, log);
            for (const TraceEvent& event : record.events) {
                ended |= event.kind == TraceEvent::Kind::End;
                if (assembler.isFull())
                    return false;
                if (event.inPatchConstants == patchConstants)
                    assembler.add(event);
            }
        }
        return ended;
    };

    uint32_t strip = 0;
    const auto endStrip = [&] {
        strip += !trace.vertices.empty() && trace.vertices.back().strip == strip;
    };
    for (const TracedInvocation& invocation : invocations) {
        if (layout_.stage == Stage::Hull)
            assembler.setTitle(fmt::format("control point {}", invocation.key[2]));
        else if (invocations.size() > 1)
            assembler.setTitle(fmt::format("instance {}", invocation.key[3]));
        trace.cut |= !addSteps(invocation, false);
        trace.discarded |= invocation.discarded;
        forEachResult(layout_, results_,
                      [&](uint32_t number, const InvocationKey&, const TraceEvent& event,
                          const RecordedValues& own) {
                          if (number != invocation.number)
                              return;
                          if (event.kind == TraceEvent::Kind::Outputs &&
                              layout_.stage != Stage::Compute)
                              trace.outputs = own.namedValuesOf(event);
                          else if (event.kind == TraceEvent::Kind::Emit ||
                                   event.kind == TraceEvent::Kind::ControlPoint)
                              trace.vertices.push_back({own.namedValuesOf(event), strip});
                          else if (event.kind == TraceEvent::Kind::RestartStrip)
                              endStrip();
                      });
        if (layout_.stage == Stage::Geometry)
            endStrip();
    }
    if (layout_.stage == Stage::Hull && !invocations.empty()) {
        assembler.setTitle("patch constants");
        trace.cut |= !addSteps(invocations.front(), true);
    }
    return trace;
}

} // namespace fxlab
