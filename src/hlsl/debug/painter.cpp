#include "hlsl/debug/identity.hpp"
#include "hlsl/debug/instrument.hpp"
#include "hlsl/debug/trace_writer.hpp"
#include "hlsl/debug/watch_points.hpp"
#include "hlsl/lower/stage.hpp"

namespace fxlab::hlsl {
namespace {

using ir::Id;
using ir::Op;

/// Keeps the last value of a watch, and writes it over the pixel's colour. The stage that feeds
/// the rasteriser passes its own on, to be interpolated. The value is kept in a Memory, which needs
/// no phis.
class Painter : public LoweringObserver {
public:
    Painter(const DebugProbe& probe, const Module& module)
        : probe_(probe), points_(findWatchPoints(module, probe.watches)) {}

    void beginStage(const Attempt& attempt) override {
        attempt_.emplace(attempt);
        ir::Builder& builder = attempt.builder;
        evaluating_ = false;
        statements_.clear();
        outputs_.clear();
        memory_ = builder.addMemory({ir::Memory::Kind::Local, wordCount, "watch"});
        Value first = HiddenVarying::read(attempt, "$WATCH", {});
        const Value reached = HiddenVarying::read(attempt, "$REACHED", {});
        first.insert(first.end(), reached.begin(), reached.end());
        receives_ = !first.empty() && attempt.surroundings.producer->reachesWatch;
        if (!receives_)
            first.assign(wordCount, builder.constant(Scalar::Float, 0));
        keep(first);
        if (attempt.surroundings.feedsRasterizer && probe_.allHlsl) {
            outputs_.emplace_back(attempt, "$WATCH", Scalar::Float, 4);
            outputs_.emplace_back(attempt, "$REACHED", Scalar::Float, 1);
        }
    }

    void beginStatement(const Stmt& stmt) override {
        statements_.push_back(&stmt);
        watchAt(stmt, true);
    }

    void endStatement() override {
        watchAt(*statements_.back(), false);
        statements_.pop_back();
    }

    void output(Destination /*destination*/, std::span<const Result> /*results*/) override {
        if (outputs_.empty())
            return;
        outputs_[0].write({kept(0), kept(1), kept(2), kept(3)});
        outputs_[1].write({kept(4)});
    }

    bool added(Id effect) const override {
        const ir::Program& program = attempt_->stage.program;
        return program[effect].op == Op::Output &&
               program.outputs[program[effect].immediate / 4].element.semantic.starts_with('$');
    }

    void endStage(const std::vector<bool>& shaderLive) override {
        LoweredStage& stage = attempt_->stage;
        ir::Builder& builder = attempt_->builder;
        const auto color = findPassed(stage.program.outputs, {"SV_TARGET"});
        stage.paintsWatch = color && (receives_ || stage.reachesWatch);
        if (stage.paintsWatch) {
            const Scalar scalar = stage.program.outputs[*color].element.scalar;
            appendIf(builder,
                     builder.apply(Op::Less, builder.constant(Scalar::Float, 0.5), kept(4)), [&] {
                         for (uint32_t i = 0; i < 4; ++i)
                             builder.append({.op = Op::Output, .immediate = 4 * *color + i},
                                            {ir::none, builder.convert(kept(i), scalar)});
                     });
        }
        HiddenVarying::finishInputs(stage.program);
        removeWhatCannotRun(*attempt_, shaderLive);
    }

private:
    /// A colour, and 1 once the line has run.
    static constexpr uint32_t wordCount = 5;

    void keep(const Value& words) {
        for (uint32_t i = 0; i < wordCount; ++i)
            attempt_->builder.store(memory_, ir::none, i, words[i]);
    }

    Id kept(uint32_t word) {
        return attempt_->builder.load(memory_, ir::none, word, Scalar::Float);
    }

    void watchAt(const Stmt& stmt, bool before) {
        for (const WatchPoint& point : points_) {
            if (point.stmt != &stmt || point.before != before || evaluating_)
                continue;
            const Expr& expr = *point.fragment.expr;
            if (!expr.type->isNumeric() || expr.type->components() > 4)
                fail(expr.at, "a {} does not fit in a colour; watch one to four of its numbers",
                     nameOf(*expr.type));
            ir::Builder& builder = attempt_->builder;
            evaluating_ = true;
            Value color = Components(builder, attempt_->evaluate(expr)).to(Scalar::Float).ids();
            evaluating_ = false;
            const Id one = builder.constant(Scalar::Float, 1);
            if (color.size() < 3)
                color.resize(3,
                             color.size() == 1 ? Id{color[0]} : builder.constant(Scalar::Float, 0));
            color.resize(wordCount, one);
            appendIf(builder, attempt_->isRunning(), [&] { keep(color); });
            attempt_->stage.reachesWatch = true;
        }
    }

    const DebugProbe& probe_;
    std::vector<WatchPoint> points_;
    std::optional<Attempt> attempt_;
    std::vector<const Stmt*> statements_;
    std::vector<HiddenVarying> outputs_;
    Id memory_ = ir::none;
    bool receives_ = false;
    bool evaluating_ = false; ///< The watch may call the function that it is in.
};

} // namespace

std::unique_ptr<LoweringObserver> makePainter(const DebugProbe& probe, const Module& module) {
    return std::make_unique<Painter>(probe, module);
}

} // namespace fxlab::hlsl
