#include "hlsl/lower/attributes.hpp"

#include "base/text.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

uint32_t numberIn(const Attribute& attribute, size_t index, uint32_t most) {
    if (index >= attribute.numbers.size() ||
        !(attribute.numbers[index] >= 1 && attribute.numbers[index] <= most))
        fail(attribute.at, "argument {} of [{}] must be a constant from 1 to {}", index + 1,
             attribute.name, most);
    return static_cast<uint32_t>(attribute.numbers[index]);
}

/// The position of an attribute's string among `choices`.
size_t choiceIn(const LoweredStage& stage, std::string_view name,
                const std::vector<std::string>& choices) {
    const Expr& given = *requireAttribute(stage, name, '"' + choices[0] + '"').arguments[0];
    const auto found = std::ranges::find(choices, lowercase(given.name));
    if (found == choices.end())
        fail(given.at, "unknown {} '{}'{}", name, given.name, suggestFrom(given.name, choices));
    return found - choices.begin();
}

void readHullAttributes(const LoweredStage& stage, ir::Modes& modes) {
    modes.partitioning = static_cast<ir::Partitioning>(
        choiceIn(stage, "partitioning", {"integer", "pow2", "fractional_even", "fractional_odd"}));
    const size_t topology =
        choiceIn(stage, "outputtopology", {"triangle_cw", "triangle_ccw", "line", "point"});
    modes.clockwise = topology != 1;
    modes.output = topology == 3   ? Primitive::Point
                   : topology == 2 ? Primitive::Line
                                   : Primitive::Triangle;
    if (topology != 3 && (topology == 2) != (modes.domain == ir::Domain::Isoline))
        fail(stage.function->at, "this domain cannot have this output topology");
    modes.outputVertices =
        numberIn(requireAttribute(stage, "outputcontrolpoints", "3"), 0, maxControlPoints);
}

} // namespace

ir::Modes readAttributes(const LoweredStage& stage) {
    const Stage kind = stage.program.stage;
    const Attributes& attributes = stage.function->attributes;
    ir::Modes modes;
    if (kind == Stage::Hull || kind == Stage::Domain)
        modes.domain =
            static_cast<ir::Domain>(choiceIn(stage, "domain", {"tri", "quad", "isoline"}));
    if (kind == Stage::Hull) {
        readHullAttributes(stage, modes);
    } else if (kind == Stage::Geometry) {
        modes.outputVertices = numberIn(requireAttribute(stage, "maxvertexcount", "3"), 0, 1024);
        if (const Attribute* instances = findAttribute(attributes, "instance"))
            modes.instances = numberIn(*instances, 0, 32);
    } else if (kind == Stage::Pixel) {
        modes.earlyDepth = findAttribute(attributes, "earlydepthstencil") != nullptr;
    } else if (kind == Stage::Compute) {
        const Attribute& threads = requireAttribute(stage, "numthreads", "8, 8, 1");
        modes.threads = {numberIn(threads, 0, 1024), numberIn(threads, 1, 1024),
                         numberIn(threads, 2, 64)};
        if (modes.threads[0] * modes.threads[1] * modes.threads[2] > 1024)
            fail(threads.at, "a group may have at most 1024 threads");
    }
    return modes;
}

const Attribute& requireAttribute(const LoweredStage& stage, std::string_view name,
                                  std::string_view example) {
    const Attribute* found = findAttribute(stage.function->attributes, name);
    if (!found || found->arguments.empty())
        fail(stage.function->at, "{} needs an attribute such as [{}({})]", stage.title(), name,
             example);
    return *found;
}

double maxTessellationFactor(const FunctionDecl& hull) {
    constexpr uint32_t highest = 64;
    const Attribute* given = findAttribute(hull.attributes, "maxtessfactor");
    if (!given)
        return highest;
    numberIn(*given, 0, highest);
    return given->numbers[0];
}

} // namespace fxlab::hlsl
