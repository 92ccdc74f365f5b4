#include "hlsl/lower/ssa_builder.hpp"

#include "hlsl/lower/observer.hpp"

#include <algorithm>

namespace fxlab::hlsl {

using ir::Id;
using ir::Op;

Slot SsaBuilder::allocate(size_t count) {
    work_ += count;
    values_.resize(values_.size() + count, ir::none);
    return static_cast<Slot>(values_.size() - count);
}

void SsaBuilder::set(Slot slot, Id value) {
    if (!open_.empty() && values_[slot] != value)
        undoLog_.emplace_back(slot, values_[slot]);
    values_[slot] = value;
}

void SsaBuilder::beginIf(Id condition, ir::Hint hint) {
    endBlock();
    const Id head = builder_.enter({.op = Op::If, .immediate = static_cast<uint64_t>(hint)},
                                   std::array{condition});
    open_.push_back({head, undoLog_.size(), static_cast<Slot>(values_.size())});
}

void SsaBuilder::beginElse() {
    endBlock();
    Construct& branch = open_.back();
    branch.paths.push_back(changesWithin(branch));
    rollBack(branch);
    builder_.leave();
    builder_.enter({.op = Op::Else, .immediate = branch.head});
}

void SsaBuilder::closeTo(size_t depth) {
    while (open_.size() > depth) {
        if (open_.back().paths.empty())
            beginElse();
        endBlock();
        Construct branch = std::move(open_.back());
        open_.pop_back();
        branch.paths.push_back(changesWithin(branch));
        rollBack(branch);
        builder_.leave();
        builder_.append({.op = Op::EndIf, .immediate = branch.head});
        join(branch);
    }
}

void SsaBuilder::beginLoop(std::span<const Slot> carried, ir::Hint hint) {
    endBlock();
    const Id head = builder_.enter({.op = Op::Loop, .immediate = static_cast<uint64_t>(hint)});
    open_.push_back({head, undoLog_.size(), static_cast<Slot>(values_.size())});
    for (const Slot slot : carried) {
        const Id first = get(slot);
        set(slot, builder_.append({Op::LoopPhi, builder_.typeOf(first)}, {first, first}));
        open_.back().phis.emplace_back(slot, get(slot));
    }
}

void SsaBuilder::exitIf(Id condition) {
    endBlock();
    builder_.append({Op::Exit}, {condition});
    open_.back().paths.push_back(changesWithin(open_.back()));
}

void SsaBuilder::endLoop() {
    endBlock();
    if (open_.back().paths.empty())
        exitIf(builder_.boolean(false));
    const Construct loop = std::move(open_.back());
    open_.pop_back();
    for (const auto& [slot, phi] : loop.phis) {
        if (get(slot) != ir::none)
            builder_.setOperand(phi, 1, get(slot));
    }
    rollBack(loop);
    builder_.leave();
    builder_.append({.op = Op::EndLoop, .immediate = loop.head});
    join(loop);
}

void SsaBuilder::endBlock() {
    if (observer_)
        observer_->endBlock();
}

SsaBuilder::Changes SsaBuilder::changesWithin(const Construct& construct) {
    Changes changes;
    for (const auto& entry : std::span(undoLog_).subspan(construct.undoLogSize)) {
        if (entry.first < construct.firstInnerSlot)
            changes.emplace_back(entry.first, get(entry.first));
    }
    work_ += undoLog_.size() - construct.undoLogSize;
    std::ranges::sort(changes);
    changes.erase(std::unique(changes.begin(), changes.end()), changes.end());
    return changes;
}

void SsaBuilder::rollBack(const Construct& construct) {
    for (; undoLog_.size() > construct.undoLogSize; undoLog_.pop_back())
        values_[undoLog_.back().first] = undoLog_.back().second;
}

void SsaBuilder::join(const Construct& construct) {
    std::vector<Slot> slots;
    for (const Changes& path : construct.paths) {
        for (const auto& change : path)
            slots.push_back(change.first);
    }
    std::ranges::sort(slots);
    slots.erase(std::unique(slots.begin(), slots.end()), slots.end());

    std::vector<Id> values;
    for (const Slot slot : slots) {
        values.clear();
        for (const Changes& path : construct.paths) {
            const auto change = std::ranges::lower_bound(path, std::pair(slot, ir::none));
            values.push_back(change != path.end() && change->first == slot ? change->second
                                                                           : get(slot));
        }
        set(slot, joinValues(construct.head, values));
    }
}

Id SsaBuilder::joinValues(Id head, std::span<Id> values) {
    const Id any = *std::ranges::max_element(values);
    if (any == ir::none)
        return ir::none;
    const auto isFromOutside = [&](Id id) { return id < head || ir::isGlobal(builder_.opOf(id)); };
    // A path that never set the slot may as well agree with the others.
    const Id filler =
        builder_.opOf(any) == Op::Resource ? any : builder_.constant(builder_.typeOf(any), 0);
    std::ranges::replace(values, ir::none, filler);
    if (std::ranges::all_of(values, isFromOutside)) {
        if (std::ranges::count(values, any) == std::ssize(values))
            return any;
        if (builder_.opOf(head) == Op::If)
            return builder_.select(builder_.program().operandsOf(head)[0], values[0], values[1]);
    }
    return builder_.append({.op = Op::Phi, .type = builder_.typeOf(any), .immediate = head},
                           values);
}

} // namespace fxlab::hlsl
