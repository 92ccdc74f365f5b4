#include "guess/guess.hpp"

#include "base/file.hpp"
#include "base/text.hpp"
#include "guess/pipeline.hpp"
#include "guess/values.hpp"

#include <glm/geometric.hpp>

#include <algorithm>

namespace fxlab::guess {
namespace {

/// A count and not a time, so that the result is the same on any machine.
constexpr int mostTrials = 24;
constexpr double laterTime = 1.3;

class Guesser {
public:
    Guesser(const Inputs& inputs, const Host& host, LoadLog& log)
        : inputs_(inputs), host_(host), log_(log) {}

    SceneDraft run() {
        if (!choosePipeline())
            return plainScene(subject_.bare, host_.shaders, log_);
        study();
        if (!hasPlaceholders() && keepsPlain())
            return plain_;
        const bool specified = !hasPlaceholders();
        if (!specified && chooseTechnique())
            study();
        SceneDraft scene = stage();
        return specified && !improves() ? plain_ : scene;
    }

private:
    /// False if there is nothing to guess for.
    bool choosePipeline() {
        BareInputs& bare = subject_.bare;
        try {
            bare = readBareInputs(inputs_, host_.shaders, log_);
        } catch (const Error&) {
            // An effect's first technique may be one that cannot run alone.
            if (!chooseTechnique())
                throw;
        }
        if (bare.stages.empty())
            return false;
        // With a model, the standard vertex shader serves, if it can.
        if (bare.models.empty() || !loads(plainScene(bare, host_.shaders, log_)))
            vertexReason_ = addVertexShader(bare, host_.stdlibFolder, host_.shaders, log_);
        return true;
    }

    /// True if it is another than before.
    bool chooseTechnique() {
        const std::string& path =
            subject_.bare.technique ? subject_.bare.effect : inputs_.paths.back();
        if (!inputs_.technique.empty() || !isFile(path) || isModelFile(path) ||
            languageOf(path) != Language::Hlsl ||
            (!subject_.bare.technique && inputs_.paths.size() > 1) || isSet("material"))
            return false;
        Inputs chosen = inputs_;
        chosen.technique = richestTechnique(path, host_.shaders, log_);
        if (chosen.technique.empty() ||
            (subject_.bare.technique && chosen.technique == subject_.bare.technique->name))
            return false;
        subject_.bare = readBareInputs(chosen, host_.shaders, log_);
        techniqueGuessed_ = true;
        return true;
    }

    bool loads(const SceneDraft& scene) {
        try {
            return host_.load(scene, log_) != nullptr;
        } catch (const Error&) {
            return false;
        }
    }

    /// Whether a setting is of this key, or of one within it.
    bool isSet(const std::string& key) const {
        return std::ranges::any_of(host_.settings, [&](const Setting& one) {
            return (join(one.path, ".") + ".").starts_with(key + ".");
        });
    }

    /// The plain scene, with the choice of shaders marked as a guess.
    SceneDraft baseScene() const {
        SceneDraft scene = plainScene(subject_.bare, host_.shaders, log_);
        for (DraftEntry& entry : scene["material.main"].entries) {
            if (entry.key == "effect" && techniqueGuessed_)
                entry.reason = "this technique has the most stages and textures";
            if (entry.key == "vertex")
                entry.reason = vertexReason_;
            if (entry.file == joinPath(host_.stdlibFolder, suppliedVertexShader))
                entry = {entry.key, quoteToml(suppliedVertexShader + entry.value), entry.reason};
        }
        addWrittenTextures(scene, *subject_.program);
        return scene;
    }

    void study() {
        subject_ = {std::move(subject_.bare)};
        const BareInputs& bare = subject_.bare;
        subject_.program =
            host_.shaders.program({bare.stages, bare.defines, {.complete = true}}, log_);
        plain_ = baseScene();
        subject_.plain = host_.load(plain_, log_);
        if (auto uses = analyse(bare.stages, bare.defines, host_.shaders, log_)) {
            subject_.uses = std::move(*uses);
            subject_.analysed = true;
        }
        findParameters(subject_);
    }

    bool objectsAreGiven() const {
        return !subject_.bare.models.empty() || isSet("pass") || isSet("object.model.mesh");
    }

    /// Whether the plain scene would draw a warning, or could not be had at all.
    bool hasPlaceholders() const {
        return !vertexReason_.empty() || techniqueGuessed_ ||
               std::ranges::any_of(subject_.parameters, &Parameter::isUnset) ||
               (!objectsAreGiven() &&
                std::ranges::any_of(subject_.missingInputs,
                                    [](const auto& input) { return input.semantic != "COLOR"; }));
    }

    /// For shaders that lack nothing: whether the picture is theirs to keep.
    bool keepsPlain() {
        if (objectsAreGiven() || isSet("object") || isSet("camera") || isSet("material") ||
            isSet("light") || isSet("output.format") ||
            (!subject_.has(Stage::Vertex) && !subject_.plain->animated))
            return true;
        const std::optional<Verdict> now = verdictOn(subject_.plain, 0);
        // An effect that culls all of itself has said so.
        if (!now || !now->isBlank() ||
            (now->coverage == 0 && subject_.bare.sets(&hlsl::EffectPass::raster)))
            return true;
        plainVerdict_ = *now;
        return chooseTime(plain_, subject_.plain, *now) || !subject_.has(Stage::Vertex);
    }

    /// Whether the guesses gave shaders that lack nothing a picture that they did not have.
    bool improves() const {
        return verdict_ &&
               (!verdict_->isBlank() || (plainVerdict_.coverage == 0 && verdict_->coverage > 0) ||
                (staging_.wireframe && verdict_->coverage > 0));
    }

    bool chooseTime(SceneDraft& scene, const std::shared_ptr<const LoadedScene>& loaded,
                    const Verdict& atZero) {
        if (!loaded->animated || loaded->stateful)
            return false;
        const std::optional<Verdict> later = verdictOn(loaded, laterTime);
        if (!later || later->isBlank() || !later->beats(atZero))
            return false;
        scene["output"].set({.key = "time",
                             .value = tomlNumber(laterTime),
                             .reason = "at time 0 there is little to see",
                             .range = Vec2(0, 10)});
        return true;
    }

    SceneDraft write(const Staging& staging) const {
        SceneDraft scene = baseScene();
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

    std::optional<Verdict> verdictOn(const std::shared_ptr<const LoadedScene>& loaded,
                                     double time) {
        ++trials_;
        const std::optional<TrialFrame> frame = host_.draw(loaded, time, false);
        return frame ? std::optional(judge(frame->color, loaded->scene.targets.front().clear))
                     : std::nullopt;
    }

    /// Nothing if it cannot be loaded or drawn.
    std::optional<Verdict> verdictOn(const SceneDraft& scene) {
        std::shared_ptr<const LoadedScene> loaded;
        try {
            loaded = host_.load(scene, log_);
        } catch (const Error&) {
            return std::nullopt;
        }
        return verdictOn(loaded, 0);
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
        return subject_.uses.writesColor && !isSet("camera") &&
               (layout == Layout::Terrain || layout == Layout::Points || layout == Layout::Patch ||
                ((layout == Layout::Ball ||
                  (layout == Layout::Given && isSet("object.model.mesh"))) &&
                 moves));
    }

    void frame() {
        std::vector<Vec3> points = survey(staging_);
        if (staging_.layout == Layout::Terrain)
            fitTerrain(points);
        if (!points.empty())
            framePoints(staging_, points);
    }

    /// Takes the other staging if it is the better.
    void consider(const Staging& other, SceneDraft& scene) {
        SceneDraft otherScene = write(other);
        if (const auto verdict = verdictOn(otherScene);
            verdict && verdict_ && verdict->beats(*verdict_)) {
            staging_ = other;
            scene = std::move(otherScene);
            verdict_ = verdict;
        }
    }

    /// Tries the alternatives of one guess after another, for as long as the picture is poor.
    void refine(SceneDraft& scene) {
        for (const size_t round : {0, 1, 2}) {
            for (DraftTable& table : scene.tables) {
                for (DraftEntry& entry : table.entries) {
                    if (round >= entry.alternatives.size() || entry.key == "fill" ||
                        trials_ >= mostTrials || !verdict_ ||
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
        staging_ = chooseStaging(subject_, objectsAreGiven());
        if (!dropRefused())
            return plain_;
        if (needsFraming())
            frame();
        SceneDraft scene = write(staging_);
        verdict_ = verdictOn(scene);
        if (!verdict_)
            return scene;
        if (verdict_->coverage < 0.01F && !staging_.ownCamera && !staging_.filters() &&
            !objectsAreGiven() && !isSet("camera")) {
            frame();
            verdict_ = verdictOn(scene = write(staging_));
        }
        if (verdict_ && verdict_->white > 0.5F && staging_.filters()) {
            Staging dim = staging_;
            dim.exposure = 0.05F;
            consider(dim, scene);
        }
        refine(scene);
        if (verdict_ && verdict_->isPoor() && chooseTime(scene, host_.load(scene, log_), *verdict_))
            return scene;
        const bool amplifies = subject_.has(Stage::Hull) ||
                               (subject_.has(Stage::Geometry) && staging_.layout != Layout::Points);
        if (verdict_ && verdict_->isBlank() && verdict_->coverage > 0 && !staging_.wireframe &&
            (amplifies || staging_.layout == Layout::Terrain) && !objectsAreGiven()) {
            staging_.wireframe = true;
            return write(staging_);
        }
        return scene;
    }

    const Inputs& inputs_;
    const Host& host_;
    LoadLog& log_;
    Subject subject_;
    std::string vertexReason_;
    bool techniqueGuessed_ = false;
    SceneDraft plain_;
    Verdict plainVerdict_;
    Staging staging_;
    std::optional<Verdict> verdict_; ///< On the best scene so far.
    std::set<std::string> refused_;
    int trials_ = 0;
};

} // namespace

SceneDraft guessScene(const Inputs& inputs, const Host& host, LoadLog& log) {
    // The warnings of trials are not the user's concern, but their files are.
    LoadLog quiet;
    const auto passOnFiles = [&] {
        for (const std::string& file : quiet.files())
            log.dependOn(file);
    };
    try {
        SceneDraft scene = Guesser(inputs, host, quiet).run();
        passOnFiles();
        return scene;
    } catch (const Error&) {
        passOnFiles();
        throw;
    }
}

} // namespace fxlab::guess
