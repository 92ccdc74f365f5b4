#include "guess/guess.hpp"

#include "base/file.hpp"
#include "base/text.hpp"
#include "guess/pipeline.hpp"
#include "guess/search.hpp"
#include "guess/values.hpp"

#include <algorithm>

namespace fxlab::guess {
namespace {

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
        const SceneDraft unguessed = plain_;
        if (chooseTechnique())
            study();
        const Found found = searchScene(subject_, plain_, host_, log_);
        // Shaders that lack nothing keep their picture, unless this one shows what that did not.
        const bool improves =
            found.verdict &&
            (!found.verdict->isBlank() ||
             (found.verdict->coverage > 0 && (plainVerdict_.coverage == 0 || found.wireframe)));
        return specified && !improves ? unguessed : found.scene;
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
            (!subject_.bare.technique && inputs_.paths.size() > 1) || host_.isSet("material"))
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
        addRequiredTextures(scene, *subject_.program, host_.settings);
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

    /// Whether the plain scene would draw a warning, or could not be had at all.
    bool hasPlaceholders() const {
        return techniqueGuessed_ ||
               std::ranges::any_of(subject_.parameters,
                                   [](const Parameter& one) {
                                       return one.isUnset() ||
                                              one.bound.source == ValueSource::Guess;
                                   }) ||
               (!objectsAreGiven(subject_, host_) &&
                std::ranges::any_of(subject_.missingInputs,
                                    [](const auto& input) { return input.semantic != "COLOR"; }));
    }

    /// For shaders that lack nothing: whether the picture is theirs to keep.
    bool keepsPlain() {
        if (objectsAreGiven(subject_, host_) || host_.isSet("object") || host_.isSet("camera") ||
            host_.isSet("material") || host_.isSet("light") || host_.isSet("output.format") ||
            (!subject_.has(Stage::Vertex) && !subject_.plain->animated))
            return true;
        const std::optional<Verdict> now = verdictOn(host_, subject_.plain, 0);
        // An effect that culls all of itself has said so.
        if (!now || !now->isBlank() ||
            (now->coverage == 0 && subject_.uses.writesColor &&
             subject_.bare.sets(&hlsl::EffectPass::raster)))
            return true;
        plainVerdict_ = *now;
        return chooseTime(host_, plain_, subject_.plain, *now) || !subject_.has(Stage::Vertex);
    }

    const Inputs& inputs_;
    const Host& host_;
    LoadLog& log_;
    Subject subject_;
    std::string vertexReason_;
    bool techniqueGuessed_ = false;
    SceneDraft plain_;
    Verdict plainVerdict_;
};

} // namespace

bool Host::isSet(const std::string& key) const {
    return std::ranges::any_of(settings, [&](const Setting& one) {
        return (join(one.path, ".") + ".").starts_with(key + ".");
    });
}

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
