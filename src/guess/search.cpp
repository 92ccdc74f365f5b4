#include "guess/search.hpp"

#include "base/text.hpp"
#include "guess/values.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab::guess {
namespace {

/// A count and not a time, so that the result is the same on any machine.
constexpr int mostTrials = 24;

class Search {
public:
    Search(const Subject& subject, const SceneDraft& plain, const Host& host, LoadLog& log)
        : subject_(subject), plain_(plain), host_(host), log_(log) {}

    Found run() {
        SceneDraft scene = stage();
        return {std::move(scene), verdict_, staging_.wireframe};
    }

private:
    SceneDraft write(const Staging& staging) const {
        SceneDraft scene = plain_;
        const bool keepsObjects =
            staging.layout == Layout::Given || staging.layout == Layout::Patch;
        std::erase_if(scene.tables, [&](const DraftTable& table) {
            return table.name == "pass" || (table.name.starts_with("object.") && !keepsObjects);
        });
        if (staging.layout == Layout::Screen)
            std::erase_if(scene["material.main"].entries,
                          [](const DraftEntry& entry) { return entry.key == "depth"; });
        const Lights lights(subject_, staging);
        const Context context{subject_, staging, lights};
        addVariables(scene, context);
        addResources(scene, context);
        std::erase_if(scene["values"].entries,
                      [&](const DraftEntry& entry) { return refused_.contains(entry.key); });
        lights.addTo(scene);
        addStaging(scene, subject_, staging);
        return scene;
    }

    /// Nothing if it cannot be loaded or drawn.
    std::optional<Verdict> verdictOn(const SceneDraft& scene) {
        std::shared_ptr<const LoadedScene> loaded;
        try {
            loaded = host_.load(scene, log_);
        } catch (const Error&) {
            return std::nullopt;
        }
        ++trials_;
        return guess::verdictOn(host_, loaded, 0);
    }

    /// Looks from farther and farther away until all that is drawn is in view.
    std::vector<Vec3> survey(Staging staging) {
        std::vector<Vec3> points;
        staging.ownCamera = true;
        staging.wireframe = staging_.wireframe;
        for (const float zoom : {1.3F, 3.0F, 6.0F}) {
            staging.pose.position =
                staging.pose.target + (staging.pose.position - staging.pose.target) * zoom;
            SceneDraft scene = write(staging);
            std::erase_if(scene["camera.main"].entries, [](const DraftEntry& entry) {
                return entry.key == "near" || entry.key == "far";
            });
            if (subject_.bare.sets(&hlsl::EffectPass::depth))
                scene["material.main"].set({"depth", R"("less_equal")"});
            const auto loaded = host_.load(scene, log_);
            ++trials_;
            const std::optional<TrialFrame> frame = host_.draw(loaded, 0, true);
            if (!frame || !frame->depth)
                break;
            Sighting sighting =
                sight(*frame->depth, frameStateAt(*loaded, {trialSize}).views.front());
            if (sighting.points.size() >= 8)
                points = std::move(sighting.points);
            if (!points.empty() && !sighting.cropped)
                break;
        }
        return points;
    }

    static float slopeOf(std::span<const Vec3> points) {
        Bounds bounds;
        for (const Vec3& point : points)
            bounds.add(point);
        return points.empty()
                   ? 0
                   : bounds.size().y / std::max({bounds.size().x, bounds.size().z, 1e-6F});
    }

    /// Makes hills neither flat nor spiky: by their guessed height, or else by the terrain's size.
    void fitTerrain(std::vector<Vec3>& points) {
        constexpr float wanted = 0.17F;
        if (subject_.uses.displacedIn && slopeOf(points) < 1e-3F) {
            Staging other = staging_;
            other.geometrySwitches = false;
            if (std::vector<Vec3> raised = survey(other); slopeOf(raised) >= 1e-3F) {
                staging_ = other;
                points = std::move(raised);
            }
        }
        const float slope = slopeOf(points);
        if (slope < 1e-3F || (slope > wanted / 2 && slope < wanted * 1.7F) ||
            subject_.has(Stage::Geometry))
            return;
        Staging other = staging_;
        if (std::ranges::any_of(subject_.parameters,
                                [&](const Parameter& one) { return isRelief(one, subject_); }))
            other.relief = wanted / slope;
        else
            resizeTerrain(other, std::max(std::round(staging_.size * slope / wanted), 1.0F));
        std::vector<Vec3> otherPoints = survey(other);
        const float otherSlope = slopeOf(otherPoints);
        if (otherSlope > 0 &&
            std::abs(std::log(otherSlope / wanted)) < std::abs(std::log(slope / wanted)) - 0.3F) {
            staging_ = other;
            points = std::move(otherPoints);
        }
    }

    /// Whether the shaders may put the vertices elsewhere than the mesh has them.
    bool needsFraming() const {
        const Layout layout = staging_.layout;
        const bool moves =
            subject_.uses.displacedIn || subject_.has(Stage::Geometry) || subject_.has(Stage::Hull);
        return subject_.uses.writesColor && !host_.isSet("camera") &&
               (layout == Layout::Terrain || layout == Layout::Points || layout == Layout::Patch ||
                layout == Layout::Ball || layout == Layout::Cube ||
                (layout == Layout::Given && host_.isSet("object.model.mesh") && moves));
    }

    void frame() {
        std::vector<Vec3> points = survey(staging_);
        if (staging_.layout == Layout::Terrain)
            fitTerrain(points);
        if (!points.empty())
            framePoints(staging_, points);
    }

    /// Takes the other staging if the verdict on it passes a test.
    template <class Test>
    void consider(const Staging& other, SceneDraft& scene, Test isBetter) {
        SceneDraft otherScene = write(other);
        if (const std::optional<Verdict> verdict = verdictOn(otherScene);
            verdict && isBetter(*verdict)) {
            staging_ = other;
            scene = std::move(otherScene);
            verdict_ = verdict;
        }
    }

    /// Takes less light if much of the picture is burnt out, and turns it round or up if all is
    /// dark.
    void adjustLight(SceneDraft& scene, const Verdict first) {
        Staging other = staging_;
        if (first.overexposed > (staging_.filters() ? 0.4F : 0.25F) &&
            (staging_.filters() || subject_.isLit())) {
            // A filter may add up many taps, for a host whose picture was mostly dark.
            if (staging_.filters())
                other.exposure = first.overexposed > 0.95F   ? 0.06F
                                 : first.overexposed > 0.65F ? 0.2F
                                                             : 0.5F;
            else
                other.exposure = first.overexposed > 0.55F ? 0.5F : 0.75F;
            consider(other, scene, [&](const Verdict& now) {
                return now.overexposed < first.overexposed * 0.75F &&
                       now.score > first.score * 0.9F;
            });
        } else if (first.coverage > 0 && first.brightness < 0.2F &&
                   subject_.mentions("dir direction")) {
            other.lightsReversed = true;
            consider(other, scene, [&](const Verdict& now) {
                return now.brightness > first.brightness * 1.5F + 0.03F;
            });
        }
        if (const Verdict dark = verdict_.value_or(first);
            dark.brightness < 0.22F && !dark.isBlank() && subject_.isLit()) {
            other = staging_;
            other.exposure = 2.5F;
            consider(other, scene, [&](const Verdict& now) {
                return now.score > dark.score * 1.1F && now.overexposed < 0.1F;
            });
        }
    }

    /// Tries the alternatives of one guess after another, for as long as the picture is poor.
    void refine(SceneDraft& scene) {
        for (const size_t round : {0, 1, 2}) {
            for (DraftTable& table : scene.tables) {
                for (DraftEntry& entry : table.entries) {
                    if (round >= entry.alternatives.size() || entry.key == "fill" ||
                        entry.key == "blend" || trials_ >= mostTrials || !verdict_ ||
                        !(verdict_->isPoor() || entry.doubtful))
                        continue;
                    std::swap(entry.value, entry.alternatives[round]);
                    const std::optional<Verdict> verdict = verdictOn(scene);
                    if (verdict && verdict->beats(*verdict_)) {
                        verdict_ = verdict;
                        entry.reason += ", and a trial frame chose this value";
                        entry.range.reset();
                    } else {
                        std::swap(entry.value, entry.alternatives[round]);
                    }
                }
            }
        }
    }

    /// Leaves out the values that the scene refuses, as when two variables of one name differ in
    /// type. False if it fails for another reason.
    bool dropRefused() {
        while (true) {
            try {
                return host_.load(write(staging_), log_) != nullptr;
            } catch (const Error& error) {
                const Location& at = error.diagnostics().front().location;
                if (!at.source || at.line == 0)
                    return false;
                const std::string line = split(at.source->text, '\n').at(at.line - 1);
                if (!refused_.insert(line.substr(0, line.find(" = "))).second)
                    return false;
            }
        }
    }

    SceneDraft stage() {
        staging_ = chooseStaging(subject_, objectsAreGiven(subject_, host_));
        if (!dropRefused())
            return plain_;
        if (needsFraming())
            frame();
        SceneDraft scene = write(staging_);
        verdict_ = verdictOn(scene);
        if (!verdict_)
            return scene;
        if (verdict_->coverage < 0.01F && !staging_.ownCamera && !staging_.filters() &&
            !objectsAreGiven(subject_, host_) && !host_.isSet("camera")) {
            frame();
            verdict_ = verdictOn(scene = write(staging_));
        }
        if (verdict_)
            adjustLight(scene, *verdict_);
        refine(scene);
        if (verdict_ && verdict_->isPoor() &&
            chooseTime(host_, scene, host_.load(scene, log_), *verdict_))
            return scene;
        const bool amplifies = subject_.has(Stage::Hull) ||
                               (subject_.has(Stage::Geometry) && staging_.layout != Layout::Points);
        if (verdict_ && verdict_->isBlank() && verdict_->coverage > 0 && !staging_.wireframe &&
            (amplifies || staging_.layout == Layout::Terrain) &&
            !objectsAreGiven(subject_, host_)) {
            staging_.wireframe = true;
            return write(staging_);
        }
        return scene;
    }

    const Subject& subject_;
    const SceneDraft& plain_;
    const Host& host_;
    LoadLog& log_;
    Staging staging_;
    std::optional<Verdict> verdict_; ///< On the best scene so far.
    std::set<std::string> refused_;  ///< Keys of [values].
    int trials_ = 0;
};

} // namespace

Found searchScene(const Subject& subject, const SceneDraft& plain, const Host& host, LoadLog& log) {
    return Search(subject, plain, host, log).run();
}

bool objectsAreGiven(const Subject& subject, const Host& host) {
    return !subject.bare.models.empty() || host.isSet("pass") || host.isSet("object.model.mesh");
}

std::optional<Verdict> verdictOn(const Host& host, const std::shared_ptr<const LoadedScene>& loaded,
                                 double time) {
    const std::optional<TrialFrame> frame = host.draw(loaded, time, false);
    return frame ? std::optional(judge(frame->color, loaded->scene.targets.front().clear))
                 : std::nullopt;
}

bool chooseTime(const Host& host, SceneDraft& scene,
                const std::shared_ptr<const LoadedScene>& loaded, const Verdict& atZero) {
    constexpr double laterTime = 1.3;
    if (!loaded->animated || loaded->stateful)
        return false;
    const std::optional<Verdict> later = verdictOn(host, loaded, laterTime);
    if (!later || later->isBlank() || !later->beats(atZero))
        return false;
    scene["output"].set({.key = "time",
                         .value = tomlNumber(laterTime),
                         .reason = "at time 0 there is little to see",
                         .range = Vec2(0, 10)});
    return true;
}

} // namespace fxlab::guess
