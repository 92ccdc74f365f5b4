#include "app/debug/primitives.hpp"
#include "app/debug/traced_draw.hpp"
#include "gpu/probe_support.hpp"
#include "shader/shader_loader.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace fxlab {
namespace {

using Detail = TracedDraw::Detail;
using TracedInvocations = std::vector<TracedInvocation>;

std::array<double, 2> domainCenterOf(const TracedInvocation& invocation) {
    std::array<double, 2> center{};
    for (const auto& [u, v] : invocation.origin) {
        center[0] += u / static_cast<double>(invocation.origin.size());
        center[1] += v / static_cast<double>(invocation.origin.size());
    }
    return center;
}

/// Traces what a selector asks for within one draw.
class DrawTracer {
public:
    DrawTracer(Player& player, const FrameInput& input, const DrawChoice& choice,
               const TraceSelector& selector, const std::vector<Watch>& watches)
        : loaded_(player.scene()),
          drawable_((*loaded_.passes[choice.pass].drawables)[choice.drawable]),
          pipeline_(pipelineOf(loaded_, drawable_)), selector_(selector),
          draw_(player, input, choice, selector, watches),
          allHlsl_(std::ranges::all_of(pipeline_.program->stages,
                                       [](const CompiledStage& stage) {
                                           return languageOf(stage.location.source->name) ==
                                                  Language::Hlsl;
                                       })),
          knowsPrimitives_(allHlsl_ && probeSupportOf(player.device()).geometryStage),
          instance_(drawable_.instance ? 0 : selector.instance.value_or(0)) {
        result_.material = pipeline_.name;
        result_.selector = selector;
        result_.selector.passIndex = choice.pass;
        result_.selector.drawable = choice.drawable;
        result_.selector.pass = loaded_.passes[choice.pass].name;
        result_.selector.object =
            drawable_.object ? loaded_.scene.objects[*drawable_.object].name : "";
        result_.selector.instance = drawable_.instance.value_or(instance_);
    }

    /// Nothing if the draw has no such invocation.
    std::optional<DebugTrace> run() {
        if (!draw_.isDrawn())
            return {};
        const auto [x, y, z] = selector_.id;
        const uint32_t primitive = x - draw_.firstPrimitive();
        bool found = false;
        switch (selector_.stage) {
        case Stage::Vertex: found = traceEachKey({instance_, x}); break;
        case Stage::Hull: found = traceEachKey({instance_, primitive}); break;
        case Stage::Domain: found = traceNearest(primitive); break;
        case Stage::Geometry:
            found = pipeline_.program->find(Stage::Domain) && allHlsl_
                        ? traceNearest(primitive)
                        : traceEachKey({instance_, primitive});
            break;
        case Stage::Pixel: found = tracePixel(); break;
        case Stage::Compute: found = traceEachKey({z, y, x}); break;
        }
        if (!found)
            return {};
        addOrigins();
        return std::move(result_);
    }

private:
    void take(const TraceReader& reader, std::span<const TracedInvocation> invocations) {
        static_cast<ShaderTrace&>(result_) = reader.trace(invocations);
    }

    /// A device may run a vertex more than once, so only the first with each key counts.
    bool traceEachKey(const std::vector<uint32_t>& prefix) {
        const TraceReader reader = draw_.run(prefix, Detail::Steps);
        TracedInvocations found = reader.invocations();
        const auto repeats =
            std::unique(found.begin(), found.end(),
                        [](const auto& a, const auto& b) { return a.key == b.key; });
        found.erase(repeats, found.end());
        take(reader, found);
        return !found.empty();
    }

    /// Of a patch's points or primitives.
    bool traceNearest(uint32_t patch) {
        const TracedInvocations all = draw_.run({instance_, patch}, Detail::Results).invocations();
        if (all.empty())
            return false;
        const TracedInvocation nearest =
            std::ranges::min(all, {}, [&](const TracedInvocation& each) {
                const auto [u, v] = domainCenterOf(each);
                return std::hypot(u - selector_.location[0], v - selector_.location[1]);
            });
        result_.selector.location = domainCenterOf(nearest);
        corners_ = nearest.origin;
        // The last part of a geometry shader's key is its instance, and all of those are shown.
        return traceEachKey({nearest.key.begin(),
                             nearest.key.end() - (selector_.stage == Stage::Geometry ? 1 : 0)});
    }

    bool tracePixel() {
        std::vector<uint32_t> prefix = {selector_.id[1], selector_.id[0]};
        if (knowsPrimitives_ && (selector_.instance || selector_.primitive))
            prefix.push_back(instance_);
        if (knowsPrimitives_ && selector_.primitive)
            prefix.push_back(*selector_.primitive);
        const std::optional<InvocationKey> key = tracePixel(prefix);
        // Other primitives at the pixel may have used up the room.
        if (key && result_.cut && prefix.size() < key->size())
            tracePixel({key->begin(), key->end()});
        return key.has_value();
    }

    std::optional<InvocationKey> tracePixel(const std::vector<uint32_t>& prefix) {
        const TraceReader reader = draw_.run(prefix, Detail::Steps);
        const TracedInvocations found = reader.invocations();
        if (found.empty())
            return {};
        const uint32_t writer = draw_.lastWriter();
        const TracedInvocation chosen =
            std::ranges::max(found, {}, [&](const TracedInvocation& each) {
                return std::tuple(each.number == writer, !each.discarded, each.number);
            });
        take(reader, {&chosen, 1});
        result_.notes.clear();
        if (chosen.number != writer && !chosen.discarded) {
            result_.notes.emplace_back(pipeline_.samples > 1
                                           ? "This run covers only some of the pixel's samples, or "
                                             "none that passed the depth and stencil tests."
                                           : "This run did not write the pixel: it failed the "
                                             "depth or stencil test, or a later one replaced it.");
        }
        if (knowsPrimitives_) {
            result_.selector.instance = drawable_.instance.value_or(chosen.key[2]);
            result_.selector.primitive = draw_.firstPrimitive() + chosen.key[3];
        }
        corners_ = chosen.origin;
        return chosen.key;
    }

    void addOrigins() {
        const Stage stage = selector_.stage;
        const std::optional<uint32_t> primitive =
            stage == Stage::Pixel ? result_.selector.primitive : selector_.id[0];
        const std::vector<CompiledStage>& stages = pipeline_.program->stages;
        const auto own = std::ranges::find(stages, stage, &CompiledStage::stage);
        if (own == stages.begin() || !primitive)
            return;
        TraceSelector origin = result_.selector;
        origin.stage = (own - 1)->stage;
        origin.id = {*primitive};
        origin.primitive.reset();
        if (origin.stage == Stage::Vertex) {
            for (const uint32_t vertex :
                 verticesOfPrimitive(loaded_, drawable_, *primitive, stage != Stage::Pixel)) {
                origin.id = {vertex};
                result_.origins.push_back(origin);
            }
        } else if (origin.stage == Stage::Domain) {
            for (const auto& [u, v] : corners_) {
                origin.location = {roundedToDomain(u), roundedToDomain(v)};
                result_.origins.push_back(origin);
            }
        } else {
            if (origin.stage == Stage::Geometry && !corners_.empty())
                origin.location = corners_[0];
            result_.origins.push_back(origin);
        }
    }

    static double roundedToDomain(double coordinate) {
        return std::round(std::clamp(coordinate, 0.0, 1.0) * 1000) / 1000 + 0.0;
    }

    const LoadedScene& loaded_;
    const Drawable& drawable_;
    const PipelineDesc& pipeline_;
    const TraceSelector& selector_;
    TracedDraw draw_;
    bool allHlsl_;
    bool knowsPrimitives_; ///< A pixel's key has its instance and primitive.
    uint32_t instance_;    ///< As SV_InstanceID has it.
    DebugTrace result_;
    std::vector<std::array<double, 2>> corners_;
};

DebugTrace withNotesOnWatches(DebugTrace trace, const std::vector<Watch>& watches) {
    for (const Watch& watch : watches) {
        if (std::ranges::none_of(trace.steps, [&](const TraceStep& step) {
                return std::ranges::count(step.watches, watch.expression, &NamedValue::name) > 0;
            }))
            trace.notes.push_back(fmt::format("'{}' has no value: this run did not reach {}:{}.",
                                              watch.expression, watch.file, watch.line));
    }
    return trace;
}

[[noreturn]] void failToFind(const LoadedScene& loaded, const TraceSelector& selector,
                             const std::vector<DrawChoice>& tried) {
    const auto [x, y, z] = selector.id;
    const Stage stage = selector.stage;
    if (stage == Stage::Pixel)
        fail({}, "no pixel shader wrote pixel {0},{1}; 'fxlab explain --pixel {0},{1}' says why", x,
             y);
    const LoadedPass& pass = loaded.passes[tried.front().pass];
    const Drawable& drawable = (*pass.drawables)[tried.front().drawable];
    const char* const onlyOnce = pass.once ? "; it runs only in the first frame" : "";
    if (stage == Stage::Compute)
        fail({}, "pass '{}' has no thread {},{},{}{}", pass.name, x, y, z, onlyOnce);
    const std::string name = drawable.object
                                 ? fmt::format("'{}'", loaded.scene.objects[*drawable.object].name)
                                 : fmt::format("pass '{}'", pass.name);
    if (stage == Stage::Vertex)
        fail({}, "{} draws no vertex {}{}", name, x, onlyOnce);
    const PipelineDesc& pipeline = pipelineOf(loaded, drawable);
    if (pass.once || verticesOfPrimitive(loaded, drawable, x, true).empty())
        fail({}, "{} has no {} {}{}", name, stage == Stage::Geometry ? "primitive" : "patch", x,
             onlyOnce);
    fail(
        pipeline.program->find(pipeline.program->find(Stage::Hull) ? Stage::Hull : stage)->location,
        "patch {0} of {1} is culled, as a tessellation factor is zero, negative or NaN; trace its "
        "hull shader with --patch {0} alone",
        x, name);
}

} // namespace

DebugTrace traceShader(Player& player, const FrameInput& input, const TraceSelector& selector,
                       const std::vector<Watch>& watches) {
    // Each try compiles a shader.
    constexpr size_t maxTries = 8;
    const LoadedScene& loaded = player.scene();
    const std::vector<DrawChoice> choices = selector.stage == Stage::Pixel
                                                ? drawsAtPixel(player, input, selector)
                                                : matchingDraws(loaded, selector);
    size_t tries = 0;
    for (const DrawChoice& choice : choices) {
        if (!mayHave(loaded, (*loaded.passes[choice.pass].drawables)[choice.drawable],
                     selector.stage, selector.id[0]))
            continue;
        if (std::optional<DebugTrace> trace =
                DrawTracer(player, input, choice, selector, watches).run())
            return withNotesOnWatches(std::move(*trace), watches);
        if (++tries == maxTries)
            break;
    }
    failToFind(loaded, selector, choices);
}

std::string optionsOf(const LoadedScene& loaded, const TraceSelector& selector) {
    const auto [x, y, z] = selector.id;
    const std::array<std::string, stageCount> choices = {
        fmt::format("--vertex {}", x),      fmt::format("--patch {}", x),
        fmt::format("--patch {}", x),       fmt::format("--primitive {}", x),
        fmt::format("--pixel {},{}", x, y), fmt::format("--thread {},{},{}", x, y, z)};
    std::string text = choices[static_cast<size_t>(selector.stage)];
    const Drawable& drawable =
        (*loaded.passes[selector.passIndex.value_or(0)].drawables)[selector.drawable.value_or(0)];
    if (selector.stage == Stage::Domain ||
        (selector.stage == Stage::Geometry &&
         pipelineOf(loaded, drawable).program->find(Stage::Domain)))
        text +=
            fmt::format(" --location {:.6g},{:.6g}", selector.location[0], selector.location[1]);
    const auto addName = [&](std::string_view option, const std::string& name) {
        const char* quote = name.find(' ') == std::string::npos ? "" : "\"";
        text += fmt::format(" {0} {1}{2}{1}", option, quote, name);
    };
    TraceSelector loose{
        .stage = selector.stage, .object = selector.object, .instance = selector.instance};
    const auto isEnough = [&] {
        const std::vector<DrawChoice> found = matchingDraws(loaded, loose);
        return found.size() == 1 && found[0].pass == selector.passIndex;
    };
    if (!selector.object.empty())
        addName("--object", selector.object);
    if (selector.instance.value_or(0) > 0)
        text += fmt::format(" --instance {}", selector.instance.value_or(0));
    if (isPassedOver(loaded, loaded.passes[selector.passIndex.value_or(0)]) || !isEnough()) {
        addName("--pass", loose.pass = selector.pass);
        if (!isEnough())
            text += fmt::format(" --draw {}", selector.drawable.value_or(0));
    }
    return text;
}

} // namespace fxlab
