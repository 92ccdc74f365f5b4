#include "hlsl/ir/validate.hpp"

#include <stdexcept>

namespace fxlab::hlsl::ir {
namespace {

class Validator {
public:
    Validator(const Program& program, const std::vector<bool>& live)
        : program_(program), live_(live), arrivals_(live.size()) {}

    void run() {
        for (id_ = 1; id_ < live_.size(); ++id_) {
            if (!live_[id_])
                continue;
            checkImmediate();
            if (isGlobal(program_[id_].op))
                continue;
            checkNesting();
            checkOperands();
            checkTypes();
        }
        if (!open_.empty()) {
            id_ = open_.back();
            require(false, "its region is never closed");
        }
    }

private:
    void require(bool holds, std::string_view complaint) const {
        if (holds)
            return;
        const Location at = program_.positionOf(id_);
        throw std::logic_error(fmt::format(
            "invalid IR: %{} ({}){}: {}", id_, traitsOf(program_[id_].op).name,
            at.source ? fmt::format(" from {}:{}", at.source->name, at.line) : "", complaint));
    }

    Id innermost() const { return open_.empty() ? none : open_.back(); }

    void checkImmediate() const {
        const Instruction& instruction = program_[id_];
        const uint64_t index = instruction.immediate;
        if (instruction.op == Op::Resource)
            require(index < program_.resources.size(), "there is no such resource");
        if (instruction.op == Op::Memory)
            require(index < program_.memories.size(), "there is no such memory");
        if (kindOf(instruction.op) == OpKind::Input || instruction.op == Op::Output) {
            const auto& all = instruction.op == Op::Output ? program_.outputs : program_.inputs;
            require(index / 4 < all.size() && index % 4 < all[index / 4].element.components,
                    "there is no such varying");
        }
    }

    void checkNesting() {
        const Instruction& instruction = program_[id_];
        const Op op = instruction.op;
        const Id region = innermost();
        if (op == Op::Else || op == Op::EndLoop) {
            require(region == instruction.immediate &&
                        program_[region].op == (op == Op::Else ? Op::If : Op::Loop),
                    "it does not match the open region");
            open_.pop_back();
        } else if (op == Op::EndIf) {
            require(program_[region].op == Op::Else &&
                        program_[region].immediate == instruction.immediate,
                    "it does not match the open region");
            open_.pop_back();
        } else if (op == Op::Exit || op == Op::LoopPhi) {
            require(program_[region].op == Op::Loop, "it must lie directly in a loop");
        }
        require(instruction.region == innermost(), "it names a region that it does not lie in");
        if (op == Op::If || op == Op::Else || op == Op::Loop)
            open_.push_back(id_);

        if (op == Op::Exit)
            arrivals_[region].push_back({region, id_});
        else if (op == Op::Else || op == Op::EndIf)
            arrivals_[instruction.immediate].push_back({region, id_});
        if (op == Op::EndIf || op == Op::EndLoop || op == Op::Loop)
            phisOf_ = op == Op::Loop ? id_ : static_cast<Id>(instruction.immediate);
        else if (op == Op::Phi || op == Op::LoopPhi)
            require(phisOf_ == (op == Op::Phi ? instruction.immediate : region),
                    "it must follow its construct at once");
        else if (op != Op::Select && op != Op::Not)
            phisOf_ = none;
    }

    /// A point in the code.
    struct Point {
        Id region;
        Id before;
    };

    /// Where the value of an operand is needed. For a phi, that is at the end of a path to it.
    Point pointOfUse(size_t operand) const {
        const Instruction& instruction = program_[id_];
        if (instruction.op == Op::Phi)
            return arrivals_[instruction.immediate][operand];
        if (instruction.op == Op::LoopPhi)
            return {instruction.region,
                    operand == 0 ? instruction.region : static_cast<Id>(live_.size())};
        return {instruction.region, id_};
    }

    bool isInScope(Id value, Point use) const {
        if (isGlobal(program_[value].op))
            return true;
        while (use.region != none && use.region != program_[value].region)
            use.region = program_[use.region].region;
        return value < use.before && use.region == program_[value].region;
    }

    static bool isOptional(Op op, size_t operand) {
        switch (op) {
        case Op::Input:
        case Op::Output: return operand == 0;
        case Op::Load:
        case Op::Store: return operand == 1;
        case Op::Atomic: return operand == 1 || operand == 3;
        default: return kindOf(op) == OpKind::Image && operand != Image;
        }
    }

    void checkOperands() const {
        const Instruction& instruction = program_[id_];
        const std::span<const Id> operands = program_.operandsOf(id_);
        const size_t count = instruction.op == Op::Phi ? arrivals_[instruction.immediate].size()
                             : instruction.op == Op::Vector ? instruction.width
                                                            : traitsOf(instruction.op).operands;
        require(operands.size() == count, "it has the wrong number of operands");
        for (size_t i = 0; i < count; ++i) {
            const Id operand = operands[i];
            require(operand != none || isOptional(instruction.op, i), "an operand is missing");
            if (operand == none)
                continue;
            require(operand < live_.size() && live_[operand], "an operand is not live");
            require(!traitsOf(program_[operand].op).has(OpTraits::NoResult),
                    "an operand has no result");
            require(isInScope(operand, pointOfUse(i)), "an operand is out of scope");
        }
    }

    void requireScalars(std::span<const Id> values, Scalar type) const {
        for (const Id value : values) {
            require(value == none || (program_[value].type == type && program_[value].width == 1),
                    "an operand has the wrong type");
        }
    }

    void checkTypes() const {
        const Instruction& instruction = program_[id_];
        const OpTraits traits = traitsOf(instruction.op);
        const std::span<const Id> operands = program_.operandsOf(id_);
        if (traits.kind == OpKind::Memory || traits.kind == OpKind::Image) {
            const Op source = program_[operands[0]].op;
            require(source == Op::Resource ||
                        (source == Op::Memory && traits.kind == OpKind::Memory),
                    "its first operand is no resource or memory");
        }
        switch (instruction.op) {
        case Op::Convert:
        case Op::Bitcast:
            require(program_[operands[0]].type != instruction.type, "it changes nothing");
            break;
        case Op::PackHalves:
        case Op::PackDouble: require(program_[operands[0]].width == 2, "it needs a pair"); break;
        case Op::UnpackHalves: requireScalars(operands, Scalar::Uint); break;
        case Op::UnpackDouble: requireScalars(operands, Scalar::Double); break;
        case Op::Extract:
            require(instruction.immediate < program_[operands[0]].width &&
                        instruction.type == program_[operands[0]].type,
                    "its vector has no such component");
            break;
        case Op::Select:
            requireScalars(operands.first(1), Scalar::Bool);
            requireScalars(operands.subspan(1), instruction.type);
            break;
        case Op::If:
        case Op::Exit:
        case Op::Discard: requireScalars(operands, Scalar::Bool); break;
        case Op::Phi:
        case Op::LoopPhi: requireScalars(operands, instruction.type); break;
        case Op::Load:
        case Op::Store: requireScalars(operands.subspan(1), Scalar::Uint); break;
        case Op::Output:
            requireScalars(operands.subspan(1),
                           program_.outputs[instruction.immediate / 4].element.scalar);
            break;
        default:
            if (traits.has(OpTraits::Predicate)) {
                require(instruction.type == Scalar::Bool, "it must give a bool");
                requireScalars(operands, program_[operands[0]].type);
            } else if (traits.kind == OpKind::Arithmetic) {
                requireScalars(operands, instruction.type);
            }
        }
    }

    const Program& program_;
    const std::vector<bool>& live_;
    Id id_ = none;
    std::vector<Id> open_;
    /// For each If and Loop, the paths that lead out of it.
    std::vector<std::vector<Point>> arrivals_;
    Id phisOf_ = none; ///< The construct whose phis may stand here.
};

} // namespace

void validate(const Program& program, const std::vector<bool>& live) {
    Validator(program, live).run();
}

} // namespace fxlab::hlsl::ir
