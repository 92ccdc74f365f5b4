#include "hlsl/debug/trace_writer.hpp"

#include "hlsl/library/library.hpp"
#include "hlsl/lower/stage.hpp"
#include "hlsl/lower/stage_rules.hpp"

#include <set>

namespace fxlab::hlsl {
namespace {

using ir::Id;
using ir::Op;

constexpr uint32_t resultLogStart = sizeof(TraceHeader) / 4;
constexpr uint32_t stepLogStart = resultLogStart + TraceHeader::resultWords;

void forEachOperand(TraceLayout::Event& event,
                    const std::function<void(TraceLayout::Operand&)>& visit) {
    visit(event.condition);
    for (TraceLayout::Item& item : event.items) {
        std::ranges::for_each(item.indices, visit);
        std::ranges::for_each(item.operands, visit);
    }
    if (event.target) {
        for (auto& stride : event.target->strides)
            visit(stride.first);
    }
}

bool isInLoop(ir::Builder& builder) {
    Id region = builder.region();
    while (region != ir::none && builder.opOf(region) != Op::Loop)
        region = builder.program()[region].region;
    return region != ir::none;
}

/// As Builder::store would write it.
void appendWords(ir::Builder& builder, Id value, Value& words) {
    const Scalar type = builder.typeOf(value);
    if (type != Scalar::Double) {
        words.push_back(type == Scalar::Float ? builder.bitcast(value, Scalar::Uint)
                                              : builder.convert(value, Scalar::Uint));
        return;
    }
    const Id halves = builder.pure({Op::UnpackDouble, Scalar::Uint, 2}, std::array{value});
    words.insert(words.end(), {builder.extract(halves, 0), builder.extract(halves, 1)});
}

bool cannotRun(const LoweringObserver::Attempt& attempt, Id id) {
    const ir::Program& program = attempt.stage.program;
    const ir::OpKind kind = ir::kindOf(program[id].op);
    if (kind == ir::OpKind::Memory)
        return !whyMisplaced(program, program.operandsOf(id)[0]).empty();
    if (kind == ir::OpKind::Input && attempt.surroundings.producer) {
        const ir::Varying& input = program.inputs[program[id].immediate / 4];
        if (input.builtIn == ir::BuiltIn::None &&
            !findPassed(attempt.surroundings.producer->program.outputs, input.element))
            return true;
    }
    return kind != ir::OpKind::Global && !whyMisplaced(program, id).empty();
}

} // namespace

void appendIf(ir::Builder& builder, Id condition, const std::function<void()>& body) {
    const Id head = builder.enter({Op::If}, std::array{condition});
    body();
    builder.leave();
    builder.enter({.op = Op::Else, .immediate = head});
    builder.leave();
    builder.append({.op = Op::EndIf, .immediate = head});
}

std::vector<bool> removeWhatCannotRun(const LoweringObserver::Attempt& attempt,
                                      const std::vector<bool>& shaderLive) {
    ir::Program& program = attempt.stage.program;
    std::vector<bool> unknown(program.instructions.size());
    bool grew = false;
    for (Id id = 1; id < shaderLive.size(); ++id) {
        const bool isPartOfOne =
            program[id].op == Op::Extract && unknown[program.operandsOf(id)[0]];
        if (!shaderLive[id] && (isPartOfOne || cannotRun(attempt, id))) {
            program.instructions[id] = {Op::Unset, program[id].type};
            unknown[id] = true;
            grew = true;
        }
    }
    // Loops carry values backwards, so one pass may not be enough.
    while (std::exchange(grew, false)) {
        for (Id id = 1; id < unknown.size(); ++id) {
            const bool depends =
                std::ranges::any_of(program.operandsOf(id),
                                    [&](Id operand) { return unknown[operand]; }) ||
                (program[id].op == Op::Phi && unknown[program[id].immediate]);
            grew |= depends && !unknown[id];
            unknown[id] = unknown[id] || depends;
        }
    }
    return unknown;
}

TraceWriter::TraceWriter(ir::Builder& builder, Value key)
    : builder_(builder), key_(std::move(key)) {
    ir::Program& program = builder.program();
    layout_.stage = program.stage;
    program.resources.push_back({{.name = std::string(traceBufferName),
                                  .typeName = "RWByteAddressBuffer",
                                  .kind = ResourceKind::StorageBuffer}});
    buffer_ = builder.global(Op::Resource, program.resources.size() - 1);

    Value first;
    Value last;
    for (size_t i = 0; i < key_.size(); ++i) {
        first.push_back(headerWord(offsetof(TraceHeader, first) + 4 * i));
        last.push_back(headerWord(offsetof(TraceHeader, last) + 4 * i));
    }
    stepCapacity_ = headerWord(offsetof(TraceHeader, stepCapacity));
    const Id isAfterFirst = isAtMost(first, key_);
    records_ = builder.apply(Op::And, isAfterFirst, isAtMost(key_, last));

    const Id zero = builder.unsignedInt(0);
    const auto head = static_cast<Id>(program.instructions.size());
    Id number = ir::none;
    appendIf(builder, records_, [&] {
        number = builder.apply(Op::Add, addToHeader(offsetof(TraceHeader, invocations), 1),
                               builder.unsignedInt(1));
    });
    invocation_ = builder.append({.op = Op::Phi, .immediate = head}, {number, zero});
}

Id TraceWriter::headerWord(size_t byteOffset) {
    return builder_.load(buffer_, ir::none, static_cast<uint32_t>(byteOffset / 4), Scalar::Uint);
}

/// Compares keys as words in a dictionary.
Id TraceWriter::isAtMost(const Value& a, const Value& b) {
    Id result = builder_.boolean(true);
    for (size_t i = a.size(); i-- > 0;) {
        const Id isLess = builder_.apply(Op::Less, a[i], b[i]);
        result = builder_.select(builder_.apply(Op::Equal, a[i], b[i]), result, isLess);
    }
    return result;
}

Id TraceWriter::addToHeader(size_t byteOffset, uint32_t amount) {
    const Id word = builder_.unsignedInt(static_cast<uint32_t>(byteOffset / 4));
    return applyAtomic(builder_, ir::AtomicOp::Add, buffer_, word, builder_.unsignedInt(amount),
                       ir::none);
}

TraceLayout::Operand TraceWriter::operandOf(Id id) const {
    using Kind = TraceLayout::Operand::Kind;
    if (const auto number = builder_.numberOf(id))
        return {Kind::Constant, builder_.typeOf(id), 0, *number};
    if (ir::isGlobal(builder_.opOf(id)))
        return {};
    return {Kind::Recorded, builder_.typeOf(id), id};
}

/// Gives the record's type, as a constant.
Id TraceWriter::addRecord(std::vector<Event> events, const std::function<bool(Id)>& isNew) {
    if (layout_.records.size() >> TraceLayout::typeBits != 0)
        fail(events.front().location, "the shader has too many branches to be traced");
    TraceLayout::Record& record = layout_.records.emplace_back();
    record.events = std::move(events);
    for (Event& event : record.events) {
        forEachOperand(event, [&](const TraceLayout::Operand& operand) {
            if (operand.kind != TraceLayout::Operand::Kind::Recorded || !isNew(operand.id))
                return;
            record.stored.push_back(operand);
            record.words += operand.scalar == Scalar::Double ? 2 : 1;
        });
    }
    return builder_.unsignedInt(static_cast<uint32_t>(layout_.records.size() - 1));
}

/// Stores the record that was added last, where it `fits`.
void TraceWriter::storeRecord(Id fits, Id at, uint32_t logStart, Value words) {
    for (const TraceLayout::Operand& operand : layout_.records.back().stored)
        appendWords(builder_, operand.id, words);
    // Lavapipe takes far longer to compile a store than a select, so one store in a loop serves for
    // all. But it also limits the iterations of all of a shader's loops together to 65,535.
    constexpr size_t fewWords = 3;
    if (words.size() <= fewWords || isInLoop(builder_)) {
        appendIf(builder_, fits, [&] {
            for (uint32_t i = 0; i < words.size(); ++i)
                builder_.store(buffer_, at, logStart + i, words[i]);
        });
        return;
    }
    const Id zero = builder_.unsignedInt(0);
    const Id count =
        builder_.select(fits, builder_.unsignedInt(static_cast<uint32_t>(words.size())), zero);
    const Id loop =
        builder_.enter({.op = Op::Loop, .immediate = static_cast<uint64_t>(ir::Hint::Keep)});
    const Id index = builder_.append({Op::LoopPhi}, {zero, zero});
    builder_.append({Op::Exit}, {builder_.apply(Op::LessEqual, count, index)});
    const Id word = builder_.pick(words, index);
    builder_.store(buffer_, builder_.apply(Op::Add, at, index), logStart, word);
    builder_.setOperand(index, 1, builder_.apply(Op::Add, index, builder_.unsignedInt(1)));
    builder_.leave();
    builder_.append({.op = Op::EndLoop, .immediate = loop});
}

void TraceWriter::endBlock() {
    if (block_.empty())
        return;
    // A value that was recorded in a region that is still open has been on every path to here.
    const Id type = addRecord(std::exchange(block_, {}), [&](Id id) {
        const auto [entry, isFirst] = recordedIn_.try_emplace(id, builder_.region());
        if (!isFirst && builder_.isOpen(entry->second))
            return false;
        entry->second = builder_.region();
        return true;
    });
    const auto size = static_cast<uint32_t>(1 + layout_.records.back().words);
    appendIf(builder_, records_, [&] {
        const Id at = addToHeader(offsetof(TraceHeader, stepCursor), size);
        const Id end = builder_.apply(Op::Add, at, builder_.unsignedInt(size));
        const Id owner =
            builder_.apply(Op::ShiftLeft, invocation_, builder_.unsignedInt(TraceLayout::typeBits));
        const Id head = builder_.apply(Op::Or, owner, type);
        storeRecord(builder_.apply(Op::LessEqual, end, stepCapacity_), at, stepLogStart, {head});
    });
}

void TraceWriter::addResult(Event event, Id condition) {
    std::set<Id> seen;
    Value head = {addRecord({std::move(event)}, [&](Id id) { return seen.insert(id).second; }),
                  invocation_};
    head.insert(head.end(), key_.begin(), key_.end());
    const auto size = static_cast<uint32_t>(head.size() + layout_.records.back().words);
    appendIf(builder_, builder_.apply(Op::And, records_, condition), [&] {
        const Id at = addToHeader(offsetof(TraceHeader, resultCursor), size);
        const Id end = builder_.apply(Op::Add, at, builder_.unsignedInt(size));
        const Id fits =
            builder_.apply(Op::LessEqual, end, builder_.unsignedInt(TraceHeader::resultWords));
        storeRecord(fits, at, resultLogStart, head);
        // Millions of pixels may print, and the cursor must not wrap round.
        appendIf(builder_, builder_.apply(Op::Not, fits), [&] {
            builder_.store(buffer_, ir::none, offsetof(TraceHeader, resultCursor) / 4,
                           builder_.unsignedInt(TraceHeader::resultWords + 1));
        });
    });
}

std::shared_ptr<TraceLayout> TraceWriter::finish(const std::vector<bool>& unknown) {
    layout_.idLimit = static_cast<uint32_t>(unknown.size());
    for (TraceLayout::Record& record : layout_.records) {
        for (Event& event : record.events) {
            forEachOperand(event, [&](TraceLayout::Operand& operand) {
                if (unknown[operand.id])
                    operand.kind = TraceLayout::Operand::Kind::Unknown;
            });
        }
    }
    return std::make_shared<TraceLayout>(std::move(layout_));
}

} // namespace fxlab::hlsl
