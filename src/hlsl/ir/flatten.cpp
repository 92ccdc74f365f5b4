#include "hlsl/ir/flatten.hpp"

#include "hlsl/ir/divergence.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <unordered_map>

namespace fxlab::hlsl::ir {
namespace {

/// What moves as one: an instruction, or a whole branch or loop.
struct Item {
    Id id = none;
    std::vector<Item> body; ///< Of a Loop, or the first arm of an If.
    std::vector<Item> elseBody;
    Id elseId = none;
    std::vector<Id> tail; ///< The EndIf or EndLoop, and then the phis.
};
using Items = std::vector<Item>;

template <class Visit>
void forEachId(const Item& item, const Visit& visit) {
    visit(item.id);
    for (const Item& inner : item.body)
        forEachId(inner, visit);
    if (item.elseId != none)
        visit(item.elseId);
    for (const Item& inner : item.elseBody)
        forEachId(inner, visit);
    for (const Id id : item.tail)
        visit(id);
}

Items itemsOf(const Program& program, const std::vector<bool>& live) {
    Items top;
    std::vector<Item*> open;
    const auto current = [&]() -> Items& {
        if (open.empty())
            return top;
        return open.back()->elseId != none ? open.back()->elseBody : open.back()->body;
    };
    Item* closed = nullptr;
    Items afterPhis; // Selects may lie among a construct's phis.
    for (Id id = 1; id < live.size(); ++id) {
        const Op op = program[id].op;
        if (!live[id] || isGlobal(op))
            continue;
        if (op == Op::Phi) {
            closed->tail.push_back(id);
            continue;
        }
        if (op == Op::Select || op == Op::Not) {
            afterPhis.push_back({id});
            continue;
        }
        std::ranges::move(std::exchange(afterPhis, {}), std::back_inserter(current()));
        if (op == Op::Else) {
            open.back()->elseId = id;
        } else if (op == Op::EndIf || op == Op::EndLoop) {
            closed = open.back();
            closed->tail.push_back(id);
            open.pop_back();
        } else {
            Item& item = current().emplace_back(Item{id});
            if (op == Op::If || op == Op::Loop)
                open.push_back(&item);
        }
    }
    std::ranges::move(afterPhis, std::back_inserter(top));
    return top;
}

bool isMarkedFlatten(const Instruction& instruction) {
    return instruction.op == Op::If && instruction.immediate == static_cast<uint64_t>(Hint::Remove);
}

class Flattener {
public:
    Flattener(Program& program, const std::vector<bool>& live, std::vector<bool> divergent)
        : program_(program), divergent_(std::move(divergent)) {
        for (Id id = 1; id < live.size(); ++id) {
            if (const Id memory = live[id] ? writableMemoryOf(id) : none)
                ++accesses_[memory];
        }
    }

    /// `parted` says that some pixels may have gone another way before these items.
    void flatten(Items& items, bool parted) {
        Items result;
        for (Item& item : items) {
            if (item.tail.empty() || flattenConstruct(item, parted, result))
                result.push_back(std::move(item));
        }
        items = std::move(result);
    }

private:
    /// Moves what must leave a branch or a loop to `before`. False if nothing is left of it.
    bool flattenConstruct(Item& item, bool parted, Items& before) {
        const bool parts = !divergent_.empty() && divergent_[item.id];
        // One that all pixels take alike can leave an outer branch whole, and still be skipped.
        const bool staysWhole = !parts && (!parted || canMoveWhole(item));
        const bool takesAll = isMarkedFlatten(program_[item.id]);
        for (Items* arm : {&item.body, &item.elseBody}) {
            flatten(*arm, !staysWhole);
            if (takesAll || !staysWhole)
                hoist(*arm, takesAll, before);
        }
        if (!takesAll || !item.body.empty() || !item.elseBody.empty())
            return true;
        for (const Id phi : std::span(item.tail).subspan(1)) {
            const std::array operands = {program_.operandsOf(item.id)[0],
                                         program_.operandsOf(phi)[0], program_.operandsOf(phi)[1]};
            Instruction& select = program_.instructions[phi];
            select.op = Op::Select;
            select.immediate = 0;
            select.operandCount = 3;
            select.firstOperand = static_cast<uint32_t>(program_.operands.size());
            program_.operands.insert(program_.operands.end(), operands.begin(), operands.end());
            before.push_back({phi});
        }
        return false;
    }

    Id writableMemoryOf(Id id) const {
        const Op op = program_[id].op;
        return op == Op::Store || op == Op::ImageWrite || readsWritableMemory(program_, id)
                   ? program_.operandsOf(id)[0]
                   : none;
    }

    bool canMoveWhole(const Item& item) const {
        bool movable = true;
        forEachId(item, [&](Id id) {
            movable &=
                !traitsOf(program_[id].op).has(OpTraits::Effect) && writableMemoryOf(id) == none;
        });
        return movable;
    }

    /// The local arrays that only this arm uses, so that no other code can see it write them.
    std::vector<Id> privateArraysOf(const Items& arm) const {
        std::map<Id, uint32_t> counts;
        for (const Item& item : arm)
            forEachId(item, [&](Id id) { ++counts[writableMemoryOf(id)]; });
        std::vector<Id> arrays;
        for (const auto& [memory, count] : counts) {
            if (program_[memory].op == Op::Memory && count == accesses_.at(memory) &&
                program_.memories[program_[memory].immediate].kind == Memory::Kind::Local)
                arrays.push_back(memory);
        }
        return arrays;
    }

    /// Moves the items that need derivatives, or else all, to `before`, with those that they depend
    /// on. What has or depends on a side effect stays.
    void hoist(Items& arm, bool all, Items& before) const {
        const std::vector<Id> privateArrays = privateArraysOf(arm);
        std::unordered_map<Id, size_t> itemOf; // For an array, the last item to have used it.
        std::vector<std::vector<size_t>> needs(arm.size());
        std::vector<bool> movable(arm.size(), true);
        std::vector<bool> wanted(arm.size(), all);
        for (size_t i = 0; i < arm.size(); ++i) {
            const Op op = program_[arm[i].id].op;
            movable[i] = op != Op::LoopPhi && op != Op::Exit;
            forEachId(arm[i], [&](Id id) {
                for (const Id operand : program_.operandsOf(id)) {
                    if (const auto source = itemOf.find(operand); source != itemOf.end())
                        needs[i].push_back(source->second);
                }
                itemOf[id] = i;
                const Id memory = writableMemoryOf(id);
                if (std::ranges::count(privateArrays, memory) > 0)
                    itemOf[memory] = i;
                else if (memory != none || traitsOf(program_[id].op).has(OpTraits::Effect))
                    movable[i] = false;
                wanted[i] = wanted[i] || usesDerivatives(program_, id);
            });
            movable[i] = movable[i] &&
                         std::ranges::all_of(needs[i], [&](size_t need) { return movable[need]; });
        }
        for (size_t i = arm.size(); i-- > 0;) {
            wanted[i] = wanted[i] && movable[i];
            for (const size_t need : needs[i])
                wanted[need] = wanted[need] || wanted[i];
        }
        Items rest;
        for (size_t i = 0; i < arm.size(); ++i)
            (wanted[i] ? before : rest).push_back(std::move(arm[i]));
        arm = std::move(rest);
    }

    Program& program_;
    std::vector<bool> divergent_;     ///< Empty if no derivative has to move.
    std::map<Id, uint32_t> accesses_; ///< To each writable memory.
};

/// Renumbers the instructions in the order of the items, after the globals.
void rebuild(Program& program, const std::vector<bool>& live, const Items& items) {
    std::vector<Instruction> instructions = {{}};
    std::vector<Id> newId(live.size());
    Id region = none;
    const auto add = [&](Id id) {
        Instruction instruction = program[id];
        const Op op = instruction.op;
        if (op == Op::Else || op == Op::EndIf || op == Op::EndLoop)
            region = instructions[region].region;
        if (op == Op::Else || op == Op::EndIf || op == Op::EndLoop || op == Op::Phi)
            instruction.immediate = newId[instruction.immediate];
        instruction.region = region;
        newId[id] = static_cast<Id>(instructions.size());
        instructions.push_back(instruction);
        if (op == Op::If || op == Op::Else || op == Op::Loop)
            region = newId[id];
    };
    for (Id id = 1; id < live.size(); ++id) {
        if (live[id] && isGlobal(program[id].op))
            add(id);
    }
    for (const Item& item : items)
        forEachId(item, add);
    program.instructions = std::move(instructions);
    for (Id& operand : program.operands)
        operand = newId[operand];
}

std::vector<Id> derivativesInRegions(const Program& program, const std::vector<bool>& live) {
    std::vector<Id> found;
    for (Id id = 1; id < live.size(); ++id) {
        if (live[id] && program[id].region != none && usesDerivatives(program, id))
            found.push_back(id);
    }
    return found;
}

} // namespace

void flattenBranches(Program& program, std::vector<bool>& live) {
    std::vector<bool> divergent;
    if (const std::vector<Id> derivatives = derivativesInRegions(program, live);
        !derivatives.empty()) {
        divergent = findDivergent(program, live);
        if (std::ranges::none_of(derivatives,
                                 [&](Id id) { return divergentRegionOf(program, divergent, id); }))
            divergent.clear();
    }
    if (divergent.empty() && std::ranges::none_of(program.instructions, isMarkedFlatten))
        return;
    Items items = itemsOf(program, live);
    Flattener(program, live, std::move(divergent)).flatten(items, false);
    rebuild(program, live, items);
    live = findLive(program);
}

std::vector<Id> findUndefinedDerivatives(const Program& program, const std::vector<bool>& live) {
    std::vector<Id> derivatives = derivativesInRegions(program, live);
    if (derivatives.empty())
        return {};
    const std::vector<bool> divergent = findDivergent(program, live);
    // What is the same in every pixel has no slope to get wrong.
    std::erase_if(derivatives, [&](Id id) {
        return !divergent[id] || divergentRegionOf(program, divergent, id) == none;
    });
    return derivatives;
}

} // namespace fxlab::hlsl::ir
