#include "hlsl/uses.hpp"

#include "hlsl/analysis/dataflow.hpp"
#include "hlsl/lower/semantics.hpp"
#include "hlsl/lower/stage.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

namespace fxlab::hlsl {
namespace dataflow {
namespace {

using ir::Op;

/// ValueUses while it is gathered.
struct Tally {
    uint32_t bits = 0;
    OriginSet partners;
    std::set<double> compared;
    std::set<uint32_t> factors; ///< The values that it is multiplied by.
};

struct OriginTally {
    std::map<uint32_t, Tally> components;
    uint32_t elementsRead = 1;
    std::optional<Stage> stage;
    OriginSet coordinates;
    uint32_t lookups = 0;
};

class UseFinder {
public:
    explicit UseFinder(Graph graph)
        : graph_(std::move(graph)), copies_(graph_.values.size()), tallies_(graph_.origins.size()) {
    }

    PipelineUses run() {
        for (uint32_t index = 1; index < graph_.values.size(); ++index) {
            if (graph_.values[index].reaches == 0)
                continue;
            noteCopy(index);
            noteOperation(graph_.values[index]);
            noteDisplacement(graph_.values[index]);
        }
        noteSinks();
        for (size_t i = 0; i < tallies_.size(); ++i)
            if (tallies_[i].stage)
                describe(graph_.origins[i], tallies_[i]);
        return std::move(uses_);
    }

private:
    const Value& at(uint32_t index) const { return graph_.values[index]; }

    bool isConstant(uint32_t index, double number) const {
        return at(index).op == Op::Constant && std::abs(at(index).constant - number) < 0.01;
    }

    bool isUniform(uint32_t index) const {
        const std::optional<Component>& copy = copies_[index];
        return copy && graph_.origins[copy->origin].kind == Origin::Kind::Uniform;
    }

    /// The operand that a value stands for, but for its sign, its type, clamping or normalising.
    uint32_t originalOf(const Value& value) const {
        switch (value.op) {
        case Op::Negate:
        case Op::Abs:
        case Op::Convert:
        case Op::Bitcast:
        case Op::Not:
        case Op::Extract: return value.operands[0];
        case Op::Phi: {
            const auto copy = std::ranges::find_if(
                value.operands, [&](uint32_t operand) { return copies_[operand].has_value(); });
            return copy == value.operands.end() ? 0 : *copy;
        }
        case Op::Min:
        case Op::Max:
        case Op::Multiply:
            for (const size_t side : {0, 1})
                if (at(value.operands[side]).op ==
                    (value.op == Op::Multiply ? Op::InverseSqrt : Op::Constant))
                    return value.operands[1 - side];
            return 0;
        default: return 0;
        }
    }

    void noteCopy(uint32_t index) {
        const Value& value = at(index);
        std::optional<Component>& copy = copies_[index];
        copy = value.read ? value.read : copies_[originalOf(value)];
        if (!copy)
            return;
        OriginTally& tally = tallies_[copy->origin];
        if (value.op == Op::Extract)
            copy->index = static_cast<uint32_t>(value.constant);
        // A lookup is a vector, whose components are counted where they are extracted.
        if (value.op == Op::Extract || (value.read && value.op != Op::Sample))
            tally.components[copy->index].bits |= value.reaches;
        if (!value.read)
            return;
        tally.stage = tally.stage.value_or(value.stage);
        tally.elementsRead = std::max(tally.elementsRead, value.elements);
        if (value.op == Op::Sample) {
            tally.coordinates |= at(value.coordinate).origins;
            tally.lookups += value.inLoop ? 9 : 1;
        }
    }

    /// Null if the value is no copy of an origin.
    Tally* note(uint32_t index, Usage usage, uint32_t partner = 0) {
        const std::optional<Component>& copy = copies_[index];
        if (!copy)
            return nullptr;
        Tally& tally = tallies_[copy->origin].components[copy->index];
        tally.bits |= bitOf(usage);
        tally.partners |= at(partner).origins;
        return &tally;
    }

    void noteOperation(const Value& value) {
        if (value.operands.size() != 2)
            return;
        for (const size_t side : {0, 1}) {
            const uint32_t self = value.operands[side];
            const uint32_t other = value.operands[1 - side];
            switch (value.op) {
            case Op::Add:
            case Op::Subtract: noteSum(value, self, other, side); break;
            case Op::Multiply:
                if (Tally* tally = self == other ? nullptr : note(self, Usage::Factor, other))
                    tally->factors.insert(other);
                break;
            case Op::Divide:
                note(self, side == 0 ? Usage::Factor : Usage::Divisor, other);
                if (side == 1 && at(self).op == Op::Subtract && isRange(at(self)))
                    for (const uint32_t end : at(self).operands)
                        note(end, Usage::Span, other);
                break;
            case Op::Pow:
                if (side == 1)
                    note(self, Usage::Power);
                break;
            case Op::Equal:
            case Op::NotEqual: noteComparison(self, other, Usage::Equality); break;
            case Op::Less:
            case Op::LessEqual: noteComparison(self, other, Usage::Threshold); break;
            default: break;
            }
        }
    }

    bool isRange(const Value& difference) const {
        return isUniform(difference.operands[0]) && isUniform(difference.operands[1]);
    }

    void noteComparison(uint32_t self, uint32_t other, Usage usage) {
        if (Tally* tally = note(self, usage, other); tally && at(other).op == Op::Constant)
            tally->compared.insert(at(other).constant);
    }

    void noteSum(const Value& sum, uint32_t self, uint32_t other, size_t side) {
        note(self, Usage::Term, other);
        const bool subtracts = sum.op == Op::Subtract;
        if (subtracts && isRange(sum))
            note(self, side == 0 ? Usage::RangeEnd : Usage::RangeStart);
        if (subtracts && side == 1 && isConstant(other, 1))
            note(self, Usage::Inverted);
        const double sign = subtracts ? (side == 0 ? 1 : 0) : -1;
        if (sign != 0 && isConstant(other, sign * 0.5))
            note(self, Usage::Unpacked);
        const Value& product = at(self);
        for (size_t i = 0; product.op == Op::Multiply && i < 2; ++i) {
            const uint32_t factor = product.operands[i];
            const Value& rest = at(product.operands[1 - i]);
            if (sign != 0 && isConstant(other, sign) && isConstant(product.operands[1 - i], 2))
                note(factor, Usage::Unpacked);
            if (!subtracts && rest.op == Op::Subtract && rest.operands[1] == other)
                note(factor, Usage::Weight);
        }
    }

    void noteDisplacement(const Value& value) {
        if ((value.reaches & bitOf(Usage::Position)) == 0)
            return;
        if (value.op == Op::InverseSqrt && value.stage != Stage::Geometry) {
            const Origins origins = originsOf(value.origins);
            uses_.normalizesPosition |=
                origins.hasPosition() && origins.uniforms.empty() && origins.textures.empty();
        }
        const bool isWave = value.op == Op::Sin || value.op == Op::Cos;
        if (value.op == Op::Sample || (isWave && !originsOf(value.origins).inputs.empty()))
            uses_.displacedIn = value.stage;
    }

    /// Whether a value is computed from the green of a texel, and not only through a condition.
    bool dependsOnGreen(uint32_t root) const {
        std::vector<bool> seen(graph_.values.size());
        for (std::vector<uint32_t> open = {root}; !open.empty();) {
            const Value& value = at(open.back());
            open.pop_back();
            if (value.op == Op::Extract && value.constant == 1 &&
                at(value.operands[0]).op == Op::Sample)
                return true;
            for (const uint32_t operand : value.operands) {
                if (!seen[operand])
                    open.push_back(operand);
                seen[operand] = true;
            }
        }
        return false;
    }

    void noteSinks() {
        std::map<Usage, OriginSet> reached;
        uint32_t depth = 0;
        for (const Sink& sink : graph_.sinks) {
            reached[sink.usage] |= at(sink.value).origins;
            if (sink.usage == Usage::Condition)
                note(sink.value, Usage::Equality);
            if (sink.usage == Usage::Position && sink.component == 2)
                depth = sink.value;
            if (sink.usage == Usage::Position && sink.component == 3)
                uses_.onFarPlane = sink.value == depth && at(depth).op != Op::Constant;
            if (sink.usage == Usage::Color && sink.component == 0 && !uses_.mixesChannels)
                uses_.mixesChannels = dependsOnGreen(sink.value);
        }
        uses_.writesColor = reached.contains(Usage::Color);
        uses_.position = originsOf(reached[Usage::Position]);
        uses_.color = originsOf(reached[Usage::Color]);
        uses_.alpha = originsOf(reached[Usage::Alpha]);
        uses_.conditions = originsOf(reached[Usage::Condition]);
        uses_.tessFactors = originsOf(reached[Usage::TessFactor]);
    }

    Origins originsOf(const OriginSet& set) const {
        Origins origins{.projected = set[projectedBit]};
        for (size_t i = 0; i < std::min(graph_.origins.size(), projectedBit); ++i) {
            if (!set[i])
                continue;
            const Origin& origin = graph_.origins[i];
            (origin.kind == Origin::Kind::Uniform   ? origins.uniforms
             : origin.kind == Origin::Kind::Texture ? origins.textures
                                                    : origins.inputs)
                .insert(origin.name);
        }
        return origins;
    }

    /// In mul(vector, matrix), each component of the vector multiplies a row.
    static bool multipliesColumn(OriginTally& matrix, uint32_t columns) {
        const auto shareFactor = [&](uint32_t other) {
            const std::set<uint32_t>& factors = matrix.components[other].factors;
            return std::ranges::any_of(matrix.components[0].factors,
                                       [&](uint32_t factor) { return factors.contains(factor); });
        };
        return shareFactor(columns) && !shareFactor(1);
    }

    void describe(const Origin& origin, OriginTally& tally) {
        VectorUses& vector = origin.kind == Origin::Kind::Uniform ? uses_.uniforms[origin.name]
                             : origin.kind == Origin::Kind::Input ? uses_.inputs[origin.name]
                                                                  : uses_.textures[origin.name];
        vector.elementsRead = tally.elementsRead;
        vector.stage = tally.stage.value_or(Stage::Pixel);
        vector.components.resize(4);
        for (const auto& [index, component] : tally.components) {
            vector.all.bits |= component.bits;
            if (index >= (origin.columns == 0 ? 4 : 1))
                continue;
            vector.components[index] = {component.bits, originsOf(component.partners),
                                        component.compared};
            vector.all.add(vector.components[index]);
        }
        // Of a vector with a computed index, the first component has stood for all.
        for (ValueUses& component : vector.components)
            if (component.isUsed() &&
                component.bits == (vector.components[0].bits & (bitOf(Usage::Factor) - 1)) &&
                origin.kind == Origin::Kind::Uniform)
                component = vector.components[0];
        vector.timesColumn = origin.columns > 1 && multipliesColumn(tally, origin.columns);
        if (origin.kind == Origin::Kind::Texture) {
            uses_.textures[origin.name].coordinates = originsOf(tally.coordinates);
            uses_.textures[origin.name].lookups = tally.lookups;
        }
    }

    Graph graph_;
    std::vector<std::optional<Component>> copies_; ///< What each value stands for, if anything.
    std::vector<OriginTally> tallies_;
    PipelineUses uses_;
};

} // namespace
} // namespace dataflow

void ValueUses::add(const ValueUses& other) {
    bits |= other.bits;
    compared.insert(other.compared.begin(), other.compared.end());
    partners.inputs.insert(other.partners.inputs.begin(), other.partners.inputs.end());
    partners.uniforms.insert(other.partners.uniforms.begin(), other.partners.uniforms.end());
    partners.textures.insert(other.partners.textures.begin(), other.partners.textures.end());
    partners.projected |= other.partners.projected;
}

std::string inputKey(const SignatureElement& input) {
    static const std::map<std::string, std::string> usual = {
        {"SV_POSITION", "POSITION"}, {"POS", "POSITION"},       {"NORM", "NORMAL"},
        {"NRM", "NORMAL"},           {"NOR", "NORMAL"},         {"UV", "TEXCOORD"},
        {"TEX", "TEXCOORD"},         {"TEXTURE", "TEXCOORD"},   {"TEXCOORDS", "TEXCOORD"},
        {"TAN", "TANGENT"},          {"BITANGENT", "BINORMAL"}, {"COL", "COLOR"},
        {"COLOUR", "COLOR"}};
    const auto known = usual.find(input.semantic);
    return (known == usual.end() ? input.semantic : known->second) + std::to_string(input.index);
}

PipelineUses findUses(std::span<const StageSource> stages, LoadLog& log) {
    const LinkOptions options{.complete = true, .warnOfOrder = false};
    std::deque<LoweredStage> lowered;
    std::vector<const ir::Program*> programs;
    for (const StageSource& stage : stages) {
        const bool feedsRasterizer =
            stage.entry.stage < Stage::Pixel &&
            (&stage == &stages.back() || (&stage)[1].entry.stage == Stage::Pixel);
        const LoweredStage* producer = lowered.empty() ? nullptr : &lowered.back();
        lowered.push_back(lowerStage(stage, {options, producer, feedsRasterizer}, log));
        programs.push_back(&lowered.back().program);
    }
    return dataflow::UseFinder(dataflow::graphOf(programs)).run();
}

StageSignature signatureOf(const StageSource& stage, LoadLog& log) {
    const LinkOptions options;
    const LoweredStage lowered = lowerStage(stage, {options}, log);
    const ir::Program& program = lowered.program;
    const std::vector<bool> live = ir::findLive(program);
    std::set<std::string> read;
    for (ir::Id id = 1; id < live.size(); ++id)
        if (live[id] && ir::kindOf(program[id].op) == ir::OpKind::Input)
            read.insert(spell(program.inputs[program[id].immediate / 4].element));

    StageSignature signature{.outputs = lowered.outputs,
                             .inputVertices = program.modes.inputVertices,
                             .outputVertices = program.modes.outputVertices};
    for (const SignatureElement& input : lowered.inputs) {
        if (findGenerated(input.semantic, program.stage))
            continue;
        signature.inputs.push_back(input);
        signature.read.push_back(read.contains(spell(input)));
    }
    return signature;
}

} // namespace fxlab::hlsl
