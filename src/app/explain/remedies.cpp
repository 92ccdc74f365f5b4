#include "app/explain/changes.hpp"
#include "app/explain/draw_group.hpp"
#include "frame/plan/plan_frame.hpp"

#include <algorithm>
#include <functional>

namespace fxlab {
namespace {

/// One group, drawn with one change.
class RemedyTrial {
public:
    RemedyTrial(ProbeFrame& frame, const DrawGroup& group, const DrawChange& change)
        : remedy_{change.kind, change.settings, change.variable} {
        constexpr size_t mostPlaces = 64;
        constexpr uint32_t captureBytes = 16 << 10;
        const auto places =
            std::span(group.places).first(std::min(group.places.size(), mostPlaces));
        const LoadedScene& loaded = frame.loaded();
        PipelineDesc pipeline = frame.pipeline(places.front());
        if (change.kind == Remedy::Kind::Values && !group.isEmpty()) {
            countsNan_ = !group.report.black;
            pipeline = filteredPipeline(frame, places.front(),
                                        countsNan_ ? FragmentFilter::Nan : FragmentFilter::Lit);
        }
        std::vector<ConstantLayout> layouts;
        for (const uint32_t layout : loaded.layoutsOfSetup[frame.draw(places.front()).setup])
            layouts.push_back(loaded.layouts[layout]);
        change.apply(layouts, pipeline);
        const auto constantsOf = [&](DrawPlace place) {
            return planConstants(loaded, frame.pass(place), frame.drawable(place), layouts,
                                 frame.input(), frame.plan());
        };
        count_.emplace(frame, places, pipeline, constantsOf);
        if (change.kind == Remedy::Kind::MatrixOrder && group.geometry)
            capture_.emplace(frame, places.first(1), captureBytes, constantsOf(places.front()));
    }

    /// Its pixels are 0 if it did not help.
    Remedy read(const ProbeFrame& frame, const DrawGroup& group) const {
        Remedy remedy = remedy_;
        if (countsNan_)
            remedy.pixels = count_->samples(frame) == 0 ? group.report.pixels : 0;
        // Transposed matrices may also smear a mesh over the view by chance.
        else if (!capture_ || fitProjection(capture_->read(frame).positions, group.views))
            remedy.pixels = count_->pixels(frame);
        return remedy;
    }

private:
    Remedy remedy_;
    bool countsNan_ = false;
    std::optional<SampleCount> count_;
    std::optional<GeometryCapture> capture_;
};

/// Tries each change alone; if none helps, the values together, and then as few of them as will do.
class RemedySearch {
public:
    RemedySearch(const ProbeFrame& frame, DrawGroup& group) : group_(group) {
        constexpr size_t mostValues = 24;
        const LoadedScene& loaded = frame.loaded();
        const Drawable& drawable = frame.drawable(group.places.front());
        const std::optional<Cause> cause = group.report.cause;
        if (group.report.unprojected)
            next_ = matrixOrderChanges(loaded, drawable);
        if (!cause && !group.report.black && !group.report.writesNan)
            return;
        values_ = valueChanges(loaded, drawable, cause == Cause::TessellationFactor ? 8 : 1);
        values_.resize(std::min(values_.size(), mostValues));
        next_.insert(next_.end(), values_.begin(), values_.end());
        // With the matrices wrong, the other winding would bring pixels but no picture.
        if (cause && (!group.report.unprojected || cause == Cause::BackFacing))
            winding_ = windingChange(loaded, drawable);
        if (winding_ && group.culledFacesCover && !group.report.fragments)
            next_.push_back(*winding_);
        if (const auto change = depthChange(loaded, drawable); change && cause == Cause::Depth)
            next_.push_back(*change);
    }

    bool isDone() const { return next_.empty(); }

    void addTrials(ProbeFrame& frame) {
        trials_.clear();
        for (const DrawChange& change : next_)
            trials_.emplace_back(frame, group_, change);
    }

    void readTrials(const ProbeFrame& frame) {
        std::vector<Remedy> results;
        results.reserve(trials_.size());
        for (const RemedyTrial& trial : trials_)
            results.push_back(trial.read(frame, group_));
        next_.clear();
        if (results.empty())
            return;
        switch (round_) {
        case Round::Alone: return afterAlone(std::move(results));
        case Round::Together: return afterTogether(results);
        case Round::Fewest: break;
        }
        if (results.front().pixels > 0)
            group_.report.remedies = {results.front()};
    }

private:
    enum class Round : uint8_t { Alone, Together, Fewest };

    void afterAlone(std::vector<Remedy> results) {
        constexpr size_t mostRemedies = 3;
        std::erase_if(results, [](const Remedy& remedy) { return remedy.pixels == 0; });
        // With the matrices wrong, whatever else brings pixels brings nonsense.
        const bool matrices = !results.empty() && results[0].kind == Remedy::Kind::MatrixOrder;
        if (!matrices)
            std::stable_sort(results.begin(), results.end(),
                             [](const Remedy& a, const Remedy& b) { return a.pixels > b.pixels; });
        results.resize(std::min(results.size(), matrices ? 1 : mostRemedies));
        group_.report.remedies = std::move(results);
        if (!group_.report.remedies.empty() || values_.empty())
            return;
        round_ = Round::Together;
        next_.push_back(combinedChange(values_));
        for (size_t i = 0; i < values_.size(); ++i) {
            std::vector<DrawChange> others = values_;
            others.erase(others.begin() + static_cast<ptrdiff_t>(i));
            next_.push_back(combinedChange(std::move(others)));
        }
        if (winding_)
            next_.push_back(combinedChange({next_.front(), *winding_}));
    }

    /// The results are for all the values, for all but each, and for all with the other winding.
    void afterTogether(const std::vector<Remedy>& results) {
        if (results.front().pixels == 0) {
            if (winding_ && results.back().pixels > 0)
                group_.report.remedies = {results.back()};
            return;
        }
        group_.report.remedies = {results.front()};
        std::vector<DrawChange> needed;
        for (size_t i = 0; i < values_.size(); ++i)
            if (results[i + 1].pixels == 0)
                needed.push_back(values_[i]);
        round_ = Round::Fewest;
        if (!needed.empty() && needed.size() < values_.size())
            next_.push_back(combinedChange(std::move(needed)));
    }

    DrawGroup& group_;
    std::vector<DrawChange> values_;
    std::optional<DrawChange> winding_;
    std::vector<DrawChange> next_;
    std::vector<RemedyTrial> trials_;
    Round round_ = Round::Alone;
};

} // namespace

void findRemedies(ProbeFrame& frame, std::span<DrawGroup> groups) {
    constexpr size_t mostSearches = 32;
    std::vector<RemedySearch> searches;
    for (DrawGroup& group : groups) {
        if (group.report.isDispatch || frame.pass(group.places.front()).role == PassRole::Shadow ||
            searches.size() == mostSearches)
            continue;
        if (RemedySearch search(frame, group); !search.isDone())
            searches.push_back(std::move(search));
    }
    while (!std::all_of(searches.begin(), searches.end(), std::mem_fn(&RemedySearch::isDone))) {
        for (RemedySearch& search : searches)
            search.addTrials(frame);
        frame.run();
        for (RemedySearch& search : searches)
            search.readTrials(frame);
    }
}

} // namespace fxlab
