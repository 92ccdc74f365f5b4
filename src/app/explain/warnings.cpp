#include "app/explain/words.hpp"
#include "base/file.hpp"
#include "base/text.hpp"

#include <algorithm>
#include <cstring>
#include <functional>
#include <set>

namespace fxlab {
namespace {

/// What a picture has, if that is no more than black and one other colour.
struct FewColors {
    bool black = false;
    std::optional<Vec3> other;
};

/// It stops at the second colour, which most pictures have within a few pixels.
std::optional<FewColors> fewColorsOf(const Image& picture) {
    const size_t texelBytes = infoOf(picture.format).bytes;
    const size_t texels = size_t{picture.width} * picture.height;
    FewColors colors;
    for (size_t i = 0; i < texels; ++i) {
        const std::byte* texel = picture.data.data() + i * texelBytes;
        if (i > 0 && std::memcmp(texel, texel - texelBytes, texelBytes) == 0)
            continue;
        const Vec3 color = picture.texel(static_cast<uint32_t>(i % picture.width),
                                         static_cast<uint32_t>(i / picture.width));
        const auto shows = [](float channel) { return channel > 0 || channel < 0; }; // Not NaN.
        if (!shows(color.r) && !shows(color.g) && !shows(color.b))
            colors.black = true;
        else if (colors.other && colors.other != color)
            return std::nullopt;
        else
            colors.other = color;
    }
    return colors;
}

bool hasColoredBackground(const Scene& scene) {
    const auto isColored = [](const Vec4& clear) { return Vec3(clear) != Vec3(0); };
    return isColored(scene.targets.front().clear) ||
           std::any_of(scene.passes.begin(), scene.passes.end(),
                       [&](const Pass& pass) { return isColored(pass.clear.value_or(Vec4(0))); });
}

/// One colour; or black shapes on the background.
std::optional<FewColors> blankColorsOf(const LoadedScene& loaded, const Image& picture) {
    const std::optional<FewColors> colors = fewColorsOf(picture);
    const bool twoTone = colors && colors->black && colors->other;
    return !twoTone || hasColoredBackground(loaded.scene) ? colors : std::nullopt;
}

class FrameCritic {
public:
    FrameCritic(const LoadedScene& loaded, const FrameReport& report) : loaded_(loaded) {
        for (const DrawReport& draw : report.draws) {
            const LoadedPass& pass = loaded.passes[draw.pass];
            all_.push_back(&draw);
            if (pass.scenePass && !loaded.scene.passes[*pass.scenePass].filter && !draw.isDispatch)
                (drawableOf(draw).object ? objects_ : screens_).push_back(&draw);
        }
    }

    void judgeNan() { blame("a shader gave NaN", all_, std::mem_fn(&DrawReport::writesNan)); }

    void judgeColors(const FewColors& colors) {
        const auto isEmpty = [](const DrawReport& draw) { return draw.cause.has_value(); };
        const auto isDark = [](const DrawReport& draw) {
            return draw.cause || draw.black || draw.transparent;
        };
        const Draws& subjects = objects_.empty() ? screens_ : objects_;
        const auto allAre = [&](const auto& test) {
            return !subjects.empty() &&
                   std::all_of(subjects.begin(), subjects.end(),
                               [&](const DrawReport* draw) { return test(*draw); });
        };
        const bool flat = !colors.black || !colors.other;
        if (flat && allAre(isEmpty))
            return blame("the picture is empty", subjects, isEmpty);
        if (!colors.other)
            return judgeBlack(isDark);
        if (allAre(isDark))
            blame(flat ? "the picture is empty" : "all that was drawn is black", subjects, isDark);
        else if (flat && all_.empty())
            warnOfNoDraw("the picture is empty");
    }

    std::vector<Diagnostic> warnings;

private:
    using Draws = std::vector<const DrawReport*>;
    using Test = std::function<bool(const DrawReport&)>;

    const Drawable& drawableOf(const DrawReport& draw) const {
        return (*loaded_.passes[draw.pass].drawables)[draw.drawable];
    }

    void judgeBlack(const Test& isDark) {
        const char* verdict = "the picture is all black";
        Draws ofScene = all_;
        std::erase_if(
            ofScene, [&](const DrawReport* draw) { return !loaded_.passes[draw->pass].scenePass; });
        if (ofScene.empty())
            return warnOfNoDraw(verdict);
        if (std::any_of(ofScene.begin(), ofScene.end(),
                        [&](const DrawReport* draw) { return isDark(*draw); }))
            return blame(verdict, ofScene, isDark);
        const LoadedPass& last = loaded_.passes[ofScene.back()->pass];
        warn(last.location,
             fmt::format("{} after pass '{}'; 'fxlab explain --pixel X,Y' shows what "
                         "wrote a pixel",
                         verdict, last.name));
    }

    void warnOfNoDraw(std::string_view verdict) {
        // Loading has warned of a scene with no objects.
        if (!loaded_.scene.objects.empty())
            warn(loaded_.scene.location,
                 fmt::format("{}, because no pass draws a visible object", verdict));
    }

    void blame(std::string_view verdict, const Draws& draws, const Test& guilty) {
        constexpr size_t mostToName = 3;
        size_t count = 0;
        for (const DrawReport* draw : draws) {
            if (!guilty(*draw) || ++count > mostToName || !named_.insert(draw).second)
                continue;
            const std::optional<uint32_t> object = drawableOf(*draw).object;
            warn(object ? loaded_.scene.objects[*object].location
                        : loaded_.passes[draw->pass].location,
                 fmt::format("{}. {}", verdict, join(sentencesOf(loaded_, *draw), " ")));
        }
        if (count > mostToName)
            warnings.push_back({Severity::Note,
                                {},
                                fmt::format("'fxlab explain' tells of {} like these",
                                            countedNoun(count - mostToName, "more draw"))});
    }

    void warn(const Location& location, std::string message) {
        // A scene that fxlab made for bare inputs has no line that the user could open.
        const bool isReal = location.source && isFile(location.source->name);
        warnings.push_back({Severity::Warning, isReal ? location : Location{}, std::move(message)});
    }

    const LoadedScene& loaded_;
    Draws all_;
    Draws objects_;
    Draws screens_; ///< Full-screen passes that make a picture, and do not just filter one.
    std::set<const DrawReport*> named_;
};

bool mayDiscard(const LoadedScene& loaded) {
    const std::vector<PipelineDesc>& pipelines = loaded.resources.pipelines;
    return std::any_of(pipelines.begin(), pipelines.end(),
                       [](const PipelineDesc& one) { return one.program->stages.back().discards; });
}

} // namespace

bool looksBlank(const LoadedScene& loaded, const Image& picture) {
    return blankColorsOf(loaded, picture).has_value();
}

std::vector<Diagnostic> warningsOfFrame(Player& player, const FrameInput& input,
                                        const Image& picture) {
    const LoadedScene& loaded = player.scene();
    const bool nan = !player.setupsWithNan().empty();
    std::optional<FewColors> colors = blankColorsOf(loaded, picture);
    // A full-screen pass may well give one colour.
    if (colors && !colors->black && loaded.scene.objects.empty() && !mayDiscard(loaded))
        colors.reset();
    if (!nan && !colors)
        return {};
    const FrameReport report = explainFrame(
        player, input, {.allPrimitives = false, .colors = colors.has_value(), .nan = nan});
    if (!report.counted)
        return {};
    FrameCritic critic(loaded, report);
    critic.judgeNan();
    if (colors)
        critic.judgeColors(*colors);
    return std::move(critic.warnings);
}

} // namespace fxlab
