#include "app/explain/clipping.hpp"
#include "app/explain/words.hpp"
#include "app/nan_watch.hpp"
#include "base/text.hpp"

#include <algorithm>

namespace fxlab {
namespace {

std::string capitalized(std::string text) {
    text.replace(0, 1, uppercase(text.substr(0, 1)));
    return text;
}

/// "All of its 12 triangles are", "9 of its 12 triangles are" or "Its one triangle is".
std::string someAre(uint64_t some, uint64_t all, std::string_view noun) {
    if (all == 1)
        return fmt::format("Its one {} is", noun);
    return fmt::format("{} of its {} {}", some >= all ? "All" : groupedDigits(some),
                       countedNoun(all, noun), some == 1 ? "is" : "are");
}

/// Quoted as both a Unix shell and Windows take it.
std::string optionsOf(const Remedy& remedy) {
    std::vector<std::string> options;
    for (const std::string& setting : remedy.settings) {
        const bool plain = setting.find_first_of(" \"[]{}$@") == std::string::npos;
        const char* quote = plain ? "" : setting.find('"') == std::string::npos ? "\"" : "'";
        options.push_back(fmt::format("--set {0}{1}{0}", quote, setting));
    }
    return join(options, " ");
}

class DrawNarrator {
public:
    DrawNarrator(const LoadedScene& loaded, const DrawReport& draw)
        : draw_(draw), pipeline_(pipelineOfDraw(loaded, draw.pass, draw.drawable)),
          names_(namesOfDraw(loaded, draw.pass, draw.drawable)),
          counts_(draw.primitives.value_or(PrimitiveCounts{})) {}

    std::vector<std::string> run() {
        const std::string subject = capitalized(subjectOf(names_));
        const std::string where = names_.object.empty() ? "" : " in pass '" + names_.pass + "'";
        if (draw_.isDispatch)
            say("{} {}.", subject,
                draw_.writesNan ? "stored NaN in a texture" : "ran a compute shader");
        else if (draw_.cause)
            say("{} wrote no pixels{}.", subject, where);
        else
            say("{} wrote {}{}{}.", subject, countedNoun(draw_.pixels, "pixel"), where,
                draw_.black ? draw_.pixels == 1 ? ", and it is black" : ", and all are black" : "");
        if (draw_.cause)
            tellCause(*draw_.cause);
        else if (!draw_.isDispatch)
            tellFaults();
        if (draw_.writesNan)
            say("NaN comes from 0 / 0, from normalize of a zero vector, and from sqrt, log or pow "
                "of "
                "a negative number.");
        if (draw_.positionsLackW)
            say("Its positions were multiplied with w = 0, which leaves out every translation; use "
                "float4(position, 1).");
        else if (draw_.cause == Cause::OutsideView && draw_.unprojected && draw_.remedies.empty())
            say("Its positions are not what a projection gives: multiply by world, view and "
                "projection in that order, each time using the last result.");
        if (draw_.isAmiss())
            tellUnset();
        for (const Remedy& remedy : draw_.remedies)
            tellRemedy(remedy);
        return std::move(sentences_);
    }

private:
    template <class... Args>
    void say(fmt::format_string<Args...> sentence, Args&&... args) {
        sentences_.push_back(fmt::format(sentence, std::forward<Args>(args)...));
    }

    std::string primitivesAre(uint64_t some) const {
        if (!draw_.primitives)
            return "Its primitives are";
        return someAre(some,
                       counts_.emitted.value_or(counts_.tessellated.value_or(counts_.assembled)),
                       nounOf(counts_.shape));
    }

    std::string example() const {
        return counts_.position ? ", such as " + tupleOf(*counts_.position) : "";
    }

    void tellCause(Cause cause) {
        const FragmentCounts lost = draw_.fragments.value_or(FragmentCounts{});
        const auto fragmentsAre = [&](uint64_t some) {
            return someAre(some, lost.discarded + lost.failedStencil + lost.failedDepth,
                           "fragment");
        };
        switch (cause) {
        case Cause::TessellationFactor:
            return say("{} dropped, because an SV_TessFactor is zero, negative or NaN.",
                       someAre(counts_.assembled - counts_.patchesKept.value_or(0),
                               counts_.assembled, "patch"));
        case Cause::NothingEmitted: return tellNothingEmitted();
        case Cause::NotFinite: return tellNotFinite();
        case Cause::OutsideView: return tellOutside();
        case Cause::BackFacing: return tellCulled();
        case Cause::ZeroArea: return tellZeroArea();
        case Cause::Discarded:
            return say("{} discarded by the pixel shader{}.", fragmentsAre(lost.discarded),
                       pipeline_.blend.alphaToCoverage ? ", or by alpha to coverage"
                                                       : ", with clip or discard");
        case Cause::Stencil:
            return say(
                "{} rejected by the stencil test, against the reference {}. The stencil buffer "
                "starts at 0, so a draw that marks it must come first.",
                fragmentsAre(lost.failedStencil), pipeline_.stencil.reference);
        case Cause::Depth:
            return say("{} rejected by the depth test{}.", fragmentsAre(lost.failedDepth),
                       hasRemedy(Remedy::Kind::DepthComparison)
                           ? ""
                           : ": it lies behind what was drawn before it");
        }
    }

    bool hasRemedy(Remedy::Kind kind) const {
        return std::any_of(draw_.remedies.begin(), draw_.remedies.end(),
                           [&](const Remedy& remedy) { return remedy.kind == kind; });
    }

    void tellNothingEmitted() {
        if (counts_.assembled == 0)
            say("Its mesh has too few vertices for one primitive, which takes {}.",
                assemblyOf(pipeline_).size);
        else
            say("{} runs of its geometry shader emitted no whole {}; one takes {} of Append, with "
                "no "
                "RestartStrip between them.",
                counts_.silentShare == 1 ? "All" : "Most", nounOf(counts_.shape),
                countedNoun(static_cast<uint64_t>(counts_.shape) + 1, "call"));
    }

    void tellNotFinite() {
        say("{} dropped, because SV_Position is NaN or infinite{}. Look for a division by zero, or "
            "for "
            "normalize of a zero vector.",
            primitivesAre(counts_.notFinite), example());
    }

    void tellOutside() {
        constexpr std::array sides = {"behind the camera, where w is not above 0",
                                      "to the left of the view",
                                      "to the right of the view",
                                      "below the view",
                                      "above the view",
                                      "nearer than the near plane, where z is below 0",
                                      "past the far plane, where z is above w"};
        if (draw_.primitives && counts_.outsideView < counts_.rasterized + counts_.backFacing)
            return say("{} cut away by SV_ClipDistance or SV_CullDistance.",
                       primitivesAre(counts_.rasterized + counts_.backFacing));
        say("{} outside the view{}.", primitivesAre(counts_.outsideView),
            draw_.primitives ? fmt::format(", mostly {}; one SV_Position is {}",
                                           sides[static_cast<size_t>(counts_.side)],
                                           tupleOf(counts_.position.value_or(Vec4(0))))
                             : "");
        if (draw_.objectOutOfView)
            say("The camera does not look at the place where the scene puts it.");
        else if (!names_.object.empty() && draw_.remedies.empty() && !draw_.unprojected &&
                 counts_.side != ViewSide::Near && counts_.side != ViewSide::Far &&
                 !pipeline_.attributes.empty())
            say("Its mesh is in view, so it is the shaders that move it out.");
    }

    void tellCulled() {
        const RasterState& raster = pipeline_.raster;
        const bool counterClockwise = raster.frontCounterClockwise == (raster.cull == Cull::Front);
        say("{} culled as {} faces, since their corners run {} on the screen.",
            primitivesAre(counts_.backFacing), raster.cull == Cull::Front ? "front" : "back",
            counterClockwise ? "counter-clockwise" : "clockwise");
    }

    void tellZeroArea() {
        if (counts_.position == Vec4(0))
            say("{} at the SV_Position (0, 0, 0, 0), which is what a matrix of zeros gives.",
                primitivesAre(counts_.zeroArea));
        else if (counts_.zeroArea > counts_.rasterized + counts_.backFacing)
            say("{} without area, with the corners at one point or on one line{}.",
                primitivesAre(counts_.zeroArea), example());
        else
            say("{} too small or too thin to cover the centre of a pixel.",
                primitivesAre(counts_.zeroArea + counts_.rasterized + counts_.backFacing));
    }

    /// Of a draw that wrote pixels.
    void tellFaults() {
        if (counts_.notFinite > 0)
            tellNotFinite();
        if (draw_.writesNan)
            say("Its pixel shader gave NaN in {}, which an 8-bit target stores as 0.",
                countedNoun(draw_.nanPixels, "pixel"));
        if (draw_.transparent)
            say("Its alpha is 0 everywhere, so blending leaves the picture as it was.");
        if (!pipeline_.colorFormats.empty() && channelMasksOf(pipeline_) == ChannelMasks{})
            say("It writes no colour channel.");
    }

    void tellUnset() {
        std::vector<std::string> names;
        for (const VariableReport& variable : draw_.variables)
            if (variable.source == ValueSource::Unset && !variable.buffer.empty() &&
                std::find(names.begin(), names.end(), variable.name) == names.end())
                names.push_back(variable.name);
        if (!names.empty())
            say("Nothing sets {}, so {} zero.", quotedList(names),
                names.size() == 1 ? "it is" : "they are");
    }

    void tellRemedy(const Remedy& remedy) {
        const bool mendsColor = remedy.kind == Remedy::Kind::Values && !draw_.cause;
        const std::string pixels = countedNoun(remedy.pixels, "pixel");
        const std::string outcome = fmt::format("with {} it {}", optionsOf(remedy),
                                                !mendsColor   ? "writes " + pixels
                                                : draw_.black ? "lights " + pixels
                                                              : "gives no NaN");
        switch (remedy.kind) {
        case Remedy::Kind::MatrixOrder:
            if (remedy.variable.empty())
                return say(
                    "Its matrices are in the other order: {}. Or swap the arguments of each mul; "
                    "fxlab's matrices are for mul(position, matrix) unless a material says "
                    "otherwise.",
                    outcome);
            return say("The mul with '{}' has its arguments in the other order: {}. Or swap them.",
                       remedy.variable, outcome);
        case Remedy::Kind::Winding: return say("The other winding brings it back: {}.", outcome);
        case Remedy::Kind::DepthComparison:
            return say("Another depth comparison brings it back: {}.", outcome);
        case Remedy::Kind::Values: return say("{}.", capitalized(outcome));
        }
    }

    const DrawReport& draw_;
    const PipelineDesc& pipeline_;
    DrawNames names_;
    PrimitiveCounts counts_;
    std::vector<std::string> sentences_;
};

} // namespace

std::vector<std::string> sentencesOf(const LoadedScene& loaded, const DrawReport& draw) {
    return DrawNarrator(loaded, draw).run();
}

std::string sentenceOf(const LoadedScene& loaded, const PixelEvent& event) {
    const LoadedPass& pass = loaded.passes[event.pass];
    const std::string color = event.color ? tupleOf(*event.color) : "no colour";
    if (event.kind == PixelEvent::Kind::Clear)
        return "It is cleared to " + color + ".";
    if (event.kind == PixelEvent::Kind::Dispatch)
        return "The compute shader of pass '" + pass.name + "' may write it.";

    const DrawNames names = namesOfDraw(loaded, event.pass, event.drawable);
    const PipelineDesc& pipeline = pipelineOfDraw(loaded, event.pass, event.drawable);
    const Drawable& drawable = (*pass.drawables)[event.drawable];
    std::string subject = subjectOf(names);
    if (drawable.instance || drawable.instances > 1)
        subject =
            fmt::format("instance {} of {}", drawable.instance.value_or(event.instance), subject);
    if (event.primitive && drawable.object)
        subject = fmt::format(
            "{} {} of {}",
            pipeline.topology == Topology::Patches ? "patch" : nounOf(assemblyOf(pipeline).shape()),
            *event.primitive, subject);
    subject = capitalized(subject);
    if (!event.cause)
        return fmt::format("{} {} {}{}.", subject,
                           pipeline.blend.targets[0].enable ? "blends in" : "writes", color,
                           pipeline.depth.test && pipeline.depthFormat
                               ? fmt::format(" at depth {}", event.depth)
                               : "");
    if (event.cause == Cause::Depth)
        return fmt::format("{} fails the depth test: its depth is {}, and the buffer has {}.",
                           subject, event.depth, event.depthBefore);
    return fmt::format("{} {}.", subject,
                       event.cause == Cause::Stencil     ? "fails the stencil test"
                       : event.cause == Cause::Discarded ? "is discarded by the pixel shader"
                                                         : "is culled by its winding");
}

} // namespace fxlab
