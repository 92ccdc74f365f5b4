#include "base/text.hpp"
#include "guess/values.hpp"

#include <algorithm>
#include <cmath>

/// The rules for single numbers. Each looks at one kind of use, and the first that applies wins.
namespace fxlab::guess {
namespace {

using MaybeNumber = std::optional<NumberGuess>;

/// One component of a variable.
struct Number {
    const Parameter& parameter;
    const hlsl::ValueUses& uses;
    uint32_t element;
    uint32_t component;
    const Context& context;
    Words words; ///< Of the part of the name that is for this component.

    bool has(Usage usage) const { return uses.has(usage); }
    bool named(std::string_view any) const { return words.has(any); }
    bool isWhole() const { return parameter.bound.variable->scalar < Scalar::Float; }
    bool goesWithTexel() const { return !uses.partners.textures.empty(); }
    bool goesWithTime() const { return anyHas(uses.partners.uniforms, "time timer elapsed"); }
    bool goesWithPosition() const { return uses.partners.hasPosition(); }
    double distance() const { return context.staging.distance(); }
    /// Of the thing that is drawn.
    double size() const {
        return context.staging.layout == Layout::Terrain ? context.staging.size
                                                         : context.staging.bounds.radius() * 1.15;
    }
};

/// Vectors often pack unrelated numbers, under names such as "range_angle_bias" or "minMaxLevel".
Words wordsFor(const Parameter& parameter, uint32_t component) {
    const Variable& variable = *parameter.bound.variable;
    const std::vector<std::string> parts = split(variable.name, '_');
    if (variable.columns > 2 && parts.size() == variable.columns)
        return Words(parts[component]);
    if (variable.columns != 2 || !parameter.own.has("min") || !parameter.own.has("max"))
        return parameter.own;
    std::vector<std::string> words = parameter.own.list();
    std::erase(words, component == 0 ? "max" : "min");
    return Words(join(words, " "));
}

MaybeNumber asSwitch(const Number& n) {
    const bool computes = n.has(Usage::Factor) || n.has(Usage::Term) || n.has(Usage::Divisor) ||
                          n.has(Usage::Power) || n.has(Usage::LoopBound) ||
                          n.has(Usage::TessFactor);
    const bool tested =
        n.has(Usage::Equality) || (n.has(Usage::Threshold) && !n.uses.compared.empty());
    if (n.parameter.bound.variable->scalar != Scalar::Bool && (computes || !tested))
        return std::nullopt;
    std::vector<double> states;
    for (const double compared : n.uses.compared)
        if (compared > 0)
            states.push_back(n.has(Usage::Equality) ? compared : std::floor(compared) + 1);
    if (states.empty())
        states = {1};
    const bool showsData =
        n.named("render draw display view output") && n.named("normal normals depth type mode");
    if (showsData || n.named("debug show visual wireframe wire disable no hide invert flip off"))
        return {{0, "it switches to something unusual"}};
    if (!n.context.staging.geometrySwitches && n.parameter.uses.stage < Stage::Pixel)
        return {{0, "the vertices move only then"}};
    if (n.named("type") && n.component > 0 && n.parameter.own.has("type") &&
        n.uses.compared == std::set{0.0})
        return {{0, "only one type can apply"}};
    const double first = states.front();
    states.front() = 0;
    return {{first, "it switches something on", states, n.named("type mode")}};
}

MaybeNumber asCount(const Number& n) {
    if (n.has(Usage::LoopBound) && n.isWhole() && n.named("start first begin end last"))
        return {{n.named("end last") ? 1.0 : 0.0, "it bounds a loop", {4}}};
    if (n.has(Usage::LoopBound) && n.named("lower upper bound"))
        return {{n.named("lower min") ? -6.0 : 6.0, "it bounds a loop"}};
    if (n.has(Usage::LoopBound) && !n.has(Usage::Divisor) && n.named("light"))
        return {{static_cast<double>(n.context.lights.count()), "it counts the lights"}};
    if (n.has(Usage::LoopBound) &&
        (n.isWhole() || n.named("count num steps samples iteration layers octave")))
        return {{n.named("radius wave octave") ? 4.0 : 12.0,
                 "it counts the turns of a loop",
                 {4, 64, 1}}};
    if (n.has(Usage::Index) && !n.has(Usage::Color) && !n.has(Usage::Position) &&
        !n.has(Usage::Coordinate))
        return {
            {n.has(Usage::Factor) || n.has(Usage::Divisor) ? 16.0 : 0.0, "it is part of an index"}};
    if (n.isWhole() && n.named("count num") && !n.has(Usage::TessFactor))
        return {
            {n.named("light") ? n.context.lights.count() : 192.0, "it counts something", {4, 1}}};
    return std::nullopt;
}

MaybeNumber asDistance(const Number& n) {
    const bool spans = n.has(Usage::Span) && (n.goesWithPosition() || n.named("dist distance fog"));
    const bool isFar = n.has(Usage::RangeEnd) ||
                       (!n.has(Usage::RangeStart) && n.named("end far max range radius"));
    if (spans && n.named("height"))
        return {{isFar ? n.context.staging.bounds.max.y : n.context.staging.bounds.min.y,
                 "it bounds a band of heights"}};
    if (spans && n.named("cone angle cutoff inner outer"))
        return std::nullopt;
    const bool fog = n.parameter.words.has("fog");
    if (spans || (fog && n.named("start end near far min max")))
        return {{n.distance() * (isFar ? 1.6 : 0.65), "it bounds a range of distances"}};
    if (fog && n.named("density"))
        return {{0.7 / n.distance(), "it thickens fog with distance", {0.1 / n.distance()}}};
    if (fog && n.named("range"))
        return {{n.distance(), "it is the depth of the fog"}};
    if (n.goesWithPosition() && n.named("dist distance range radius far") &&
        !n.has(Usage::Position))
        return {{n.distance() * 2.5,
                 "it is a distance to reach",
                 {n.distance() * 0.6, n.distance() * 20}}};
    return std::nullopt;
}

MaybeNumber asTessellation(const Number& n) {
    if (!n.has(Usage::TessFactor) || (n.has(Usage::Position) && !n.named("tess")))
        return std::nullopt;
    const bool least = n.has(Usage::RangeStart) ? !n.named("max") : n.named("min");
    const char* reason = "it reaches a tessellation factor";
    if (n.has(Usage::Exponent) && !n.has(Usage::Power))
        return {{least ? 3.0 : 4.0, "it is the logarithm of a tessellation factor"}};
    if (n.has(Usage::Divisor))
        return {{n.goesWithPosition() && !n.named("edge size length") ? n.distance() * 2.5 : 8,
                 reason,
                 {0.5, 64}}};
    if (n.has(Usage::Term) && n.goesWithPosition() && n.named("dist distance near start"))
        return {{n.distance() * 0.65, reason}};
    // The vertex shader's heights gain nothing from finer triangles.
    const bool fine = n.context.subject.uses.displacedIn == Stage::Domain || n.named("max");
    return {{least ? 4.0 : fine && !n.context.staging.wireframe ? 12.0 : 8.0, reason, {32, 2}}};
}

MaybeNumber asLightShape(const Number& n) {
    const bool vector = n.parameter.bound.variable->columns > 1;
    const bool dividesLight = vector && n.has(Usage::Denominator) && n.goesWithPosition() &&
                              Lights::describesLight(n.parameter);
    const bool attenuates =
        dividesLight || n.parameter.words.has("atten att") ||
        (n.named("falloff") && n.has(Usage::Denominator)) ||
        (n.has(Usage::Denominator) && n.named("const constant linear quad quadratic exp"));
    if (attenuates && !n.has(Usage::Power)) {
        const uint32_t term = n.named("const constant")             ? 0
                              : n.named("linear lin")               ? 1
                              : n.named("quad quadratic exp expon") ? 2
                              : vector                              ? n.component
                                                                    : n.has(Usage::Factor);
        const std::array terms = {0.7, 0.2 / n.distance(), 0.6 / (n.distance() * n.distance()),
                                  n.distance() * 3};
        return {{terms[term], "it weakens a light with distance"}};
    }
    if (n.has(Usage::Power) || n.named("shininess"))
        return {{n.named("gamma")                                                         ? 2.2
                 : n.named("spot cone")                                                   ? 8
                 : n.named("spec specular shin shini gloss") || n.context.subject.isLit() ? 32
                                                                                          : 2,
                 "it is an exponent",
                 {1, 4}}};
    if (n.named("cutoff cone inner outer theta phi") ||
        (n.named("angle spot") && Lights::describesLight(n.parameter))) {
        const double angle = n.named("inner theta") ? 0.4 : 0.55;
        if (n.named("alpha"))
            return std::nullopt;
        // An angle that is scaled on its way to a cosine is in degrees.
        const bool degrees =
            n.has(Usage::Angle) && n.has(Usage::Factor) && n.uses.partners.uniforms.empty();
        return {{degrees               ? angle * 57
                 : n.has(Usage::Angle) ? angle
                                       : std::cos(angle),
                 "it is the width of a spot light",
                 {angle * 57, angle}}};
    }
    return std::nullopt;
}

MaybeNumber asWave(const Number& n) {
    if (n.named("wavelength") || (n.named("length") && n.has(Usage::Angle)))
        return {{n.size() / (3 + n.element + n.parameter.words.number().value_or(0)),
                 "it is a wavelength"}};
    if (!n.has(Usage::Angle) || n.has(Usage::Divisor))
        return std::nullopt;
    if (!n.has(Usage::Factor))
        return {{0.6 + n.element, "it is an angle"}};
    if (n.named("speed") || (n.goesWithTime() && !n.goesWithPosition()))
        return {{1, "it is a speed"}};
    if (n.goesWithPosition())
        return {{16 / n.size() * (1 + 0.6 * n.element), "it is the frequency of a wave"}};
    if (n.uses.partners.inputs.contains("TEXCOORD0"))
        return {{20, "it is the frequency of a wave"}};
    return {{1, "it scales an angle", {10}}};
}

MaybeNumber asGeometry(const Number& n) {
    if (!n.has(Usage::Position))
        return std::nullopt;
    const Staging& staging = n.context.staging;
    if (isRelief(n.parameter, n.context.subject)) {
        const double share = staging.layout != Layout::Terrain ? 0.04
                             : n.goesWithTexel()               ? 0.2
                                                               : 0.04;
        return {{share * n.size() * staging.relief, "it is the height of a displacement"}};
    }
    if (n.named("steep steepness"))
        return {{0.3, "it sharpens a wave"}};
    if (n.uses.partners.hasNormal() && n.has(Usage::Factor))
        return {{n.size() * 0.12, "it moves vertices along their normals"}};
    if (n.has(Usage::Weight))
        return {{0.6, "it blends two positions"}};
    if (n.parameter.uses.stage == Stage::Geometry &&
        (n.has(Usage::Factor) || n.named("size width height length")))
        return {{staging.layout == Layout::Terrain ? n.size() * 0.025 : 1,
                 "it sizes what the geometry shader makes",
                 {0.2, 4}}};
    if (n.has(Usage::Factor) || n.has(Usage::Divisor))
        return {{1, "it scales positions", {0.1, 10}}};
    return {{0, "it only moves the mesh", {1}}};
}

MaybeNumber asCoordinate(const Number& n) {
    if (!n.has(Usage::Coordinate) || n.has(Usage::Color))
        return std::nullopt;
    if (n.named("speed") || n.goesWithTime())
        return {{0.1 * (1 + n.component), "it scrolls a texture"}};
    if (anyHas(n.uses.partners.uniforms, "resolution screen texel") ||
        (n.named("radius size spread") && n.context.staging.filters()))
        return {{n.uses.partners.uniforms.empty() && n.has(Usage::Factor) &&
                         !n.context.subject.mentions("resolution screen texel")
                     ? 0.01
                     : 3,
                 "it spreads the taps of a filter",
                 {0.005}}};
    if (n.has(Usage::Divisor))
        return {{n.context.staging.filters() ? 100.0 : 1.0,
                 "it divides texture coordinates",
                 {1, 500}}};
    if (n.has(Usage::Factor) && n.goesWithTexel())
        return {{n.named("distortion") && n.parameter.bound.variable->columns > 1 ? 0.15 : 0.04,
                 "it distorts texture coordinates"}};
    if (n.has(Usage::Factor) && n.named("tile tiling repeat scale") && !n.named("distort height") &&
        !n.context.staging.filters())
        return {{n.parameter.bound.variable->columns == 3 ? 1.0 + n.component : 2.0,
                 "it repeats a texture"}};
    if (n.named("distort") && n.named("scale bias"))
        return {{0.6, "it scales a distortion"}};
    if (n.has(Usage::Factor))
        return {{n.context.staging.filters() && !n.named("scale zoom tile") &&
                         !n.context.subject.mentions("resolution screen texel")
                     ? 0.02
                 : n.context.staging.filters() ? 4
                                               : 1,
                 "it scales texture coordinates",
                 {1, 0.005}}};
    if (n.parameter.bound.offsets.size() > 1)
        return {
            {0.003 * (n.element - static_cast<double>(n.parameter.bound.offsets.size() - 1) / 2),
             "it places the taps of a filter"}};
    return {{n.named("center centre")                                               ? 0.5
             : n.named("offset translation scroll") && !n.context.staging.filters() ? 0.2
                                                                                    : 0.004,
             "it moves texture coordinates"}};
}

MaybeNumber byName(const Number& n) {
    constexpr std::array<std::pair<std::string_view, double>, 18> usual = {{
        {"decay", 0.9},
        {"bias epsilon", 0.002},
        {"rough", 0.4},
        {"metal", 0.1},
        {"gamma", 2.2},
        {"exposure", 1.2},
        {"contrast", 1.4},
        {"saturation", 1.5},
        {"sigma dev deviation", 3},
        {"ior", 1.33},
        {"eta", 0.75},
        {"ambient", 0.2},
        {"fade", 0.55},
        {"opacity alpha transparen", 0.6},
        {"fresnel", 0.3},
        {"reflect", 0.4},
        {"threshold", 0.6},
        {"levels bands steps", 4},
    }};
    if (n.named("alpha") && n.has(Usage::Discard) && !n.has(Usage::Alpha))
        return {{0.3, "it is the least alpha that is drawn"}};
    const size_t elements = n.parameter.bound.offsets.size();
    if (elements > 1 && n.has(Usage::Factor) && n.named("weight kernel coefficient constant"))
        return {{1.0 / static_cast<double>(elements), "it weighs the taps of a filter"}};
    for (const auto& [words, value] : usual)
        if (n.named(words))
            return {{value, "that is usual for its name", {1, 0.1}}};
    return std::nullopt;
}

/// From 0 to 1, so that several thresholds part a range in the order of their declaration.
double shareAmongThresholds(const Number& n) {
    double before = 0;
    double all = 0;
    for (const Parameter& other : n.context.subject.parameters) {
        const bool counts =
            other.isUnset() && other.has(Usage::Threshold) && other.uses.all.partners.hasPosition();
        all += counts;
        before += counts && &other < &n.parameter;
    }
    return (before + 1) / (all + 1);
}

NumberGuess byOperation(const Number& n) {
    const Bounds& bounds = n.context.staging.bounds;
    if (n.has(Usage::Span))
        return {n.has(Usage::RangeEnd) ? 0.75 : 0.25, "it bounds a range"};
    if (n.has(Usage::Weight))
        return {0.5, "it blends two values", {1, 0}};
    if (n.has(Usage::Alpha) && !n.has(Usage::Color))
        return {n.component == 3 ? 1 : 0.6, "it is an opacity", {1}};
    if (n.has(Usage::Divisor))
        return {1, "it is a divisor", {10, 0.1}};
    if (n.has(Usage::Factor))
        return {1, "it is a multiplier", {0.15, 8}};
    if (n.has(Usage::Threshold) && n.goesWithPosition() && !n.has(Usage::Emission))
        return {bounds.min.y + bounds.size().y * shareAmongThresholds(n),
                "it is compared with a position",
                {n.distance() * 2}};
    if (n.has(Usage::Threshold) || n.has(Usage::Discard))
        return {0.5, "it is a threshold", {0.1, 100}};
    if (n.has(Usage::Term) || n.has(Usage::Condition) || !n.uses.isUsed())
        return {0, "it is only added", {0.5, 1}};
    return {1, "it goes into the colour", {0.5}};
}

} // namespace

bool isRelief(const Parameter& parameter, const Subject& subject) {
    const bool scalesMesh = parameter.own.has("scale size") &&
                            !parameter.own.has("height disp displace wave") &&
                            parameter.uses.all.partners.textures.empty();
    return subject.uses.displacedIn && parameter.isUnset() && !parameter.isMatrix() &&
           parameter.bound.variable && parameter.uses.stage != Stage::Geometry &&
           parameter.has(Usage::Position) && parameter.has(Usage::Factor) &&
           !parameter.has(Usage::Angle) && !scalesMesh &&
           !parameter.own.has("steep dir direction time");
}

NumberGuess guessNumber(const Parameter& parameter, uint32_t element, uint32_t component,
                        const Context& context) {
    const Number number{parameter, parameter.uses.components[component], element, component,
                        context,   wordsFor(parameter, component)};
    if (!context.subject.analysed)
        return byName(number).value_or(NumberGuess{1, "zero would hide most things", {0, 8}});
    for (const auto rule : {asSwitch, asCount, asDistance, asTessellation, asLightShape, asWave,
                            asGeometry, asCoordinate, byName})
        if (MaybeNumber guess = number.uses.isUsed() ? rule(number) : std::nullopt)
            return std::move(*guess);
    return byOperation(number);
}

} // namespace fxlab::guess
