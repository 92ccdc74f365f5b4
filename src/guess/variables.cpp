#include "base/text.hpp"
#include "guess/meshes.hpp"
#include "guess/values.hpp"

#include <glm/geometric.hpp>

#include <algorithm>
#include <cmath>

/// The rules for whole vectors, and the joining of guesses into arrays and structs.
namespace fxlab::guess {
namespace {

using MaybeGuess = std::optional<Guess>;

constexpr const char* positionWords = "pos position location origin center centre";
constexpr const char* directionWords = "dir direction vec vector forward axis";
constexpr const char* colorWords =
    "color colour col tint diffuse albedo ambient specular emissive paint kd ka ks";

/// As many of the numbers as the variable takes.
std::string literal(const Parameter& parameter, const Vec4& value) {
    std::vector<std::string> numbers;
    for (uint32_t i = 0; i < parameter.bound.variable->columns; ++i)
        numbers.push_back(tomlNumber(value[static_cast<int>(i)]));
    return numbers.size() == 1 ? numbers[0] : tomlList(numbers);
}

MaybeGuess asFrameValue(const Parameter& p, const Context& context) {
    const uint32_t columns = p.bound.variable->columns;
    const Words& own = p.own;
    const auto named = [](const char* reference) {
        return Guess{quoteToml(reference), "its name says so"};
    };
    if (columns == 1 && own.has("time timer elapsed seconds clock") &&
        !own.has("life lifetime scale speed max"))
        return named(own.has("delta step") ? "@deltaTime" : "@time");
    if (columns >= 3 && p.words.has("camera cam eye viewer view") && !p.words.has("light")) {
        if (own.has(directionWords))
            return named("@cameraDirection");
        if (own.has(positionWords) || own.list().size() <= 2)
            return own.has("up")      ? Guess{literal(p, {0, 1, 0, 0}), "its name says so"}
                   : own.has("right") ? Guess{literal(p, {1, 0, 0, 0}), "its name says so"}
                                      : named("@eyePosition");
    }
    if (columns == 1 && own.has("near far") && !p.words.has("fog light blur focus") &&
        !p.has(Usage::TessFactor))
        return named(own.has("near") ? "@near" : "@far");
    if (own.has("aspect"))
        return named("@aspect");
    const bool sized = own.has("size width height dim dimension resolution res");
    if (own.has("texel") ||
        (sized && own.has("pixel inv inverse rcp") && p.has(Usage::Coordinate))) {
        if (!context.staging.filters())
            return Guess{literal(p, Vec4(1.0F / 256)), "it steps from texel to texel"};
        return named("@texelSize");
    }
    const bool ofScreen = own.has("screen resolution viewport window target") ||
                          (context.staging.filters() &&
                           (p.has(Usage::Divisor) || p.has(Usage::Threshold) ||
                            p.bound.variable->scalar != Scalar::Float) &&
                           !own.has("blur kernel radius block cell"));
    if (sized && ofScreen && !own.has("terrain mesh plane grid shadow"))
        return named(columns == 1 && own.has("height") ? "@screenHeight" : "@resolution");
    if (sized && own.has("shadow map texture tex") && p.has(Usage::Divisor))
        return Guess{literal(p, Vec4(own.has("shadow") ? 1024 : 512)),
                     "it is the size of a texture"};
    if (context.staging.layout == Layout::Terrain && !p.has(Usage::Position)) {
        if (own.has("cell spacing spatial"))
            return Guess{literal(p, Vec4(context.staging.size / 256)),
                         "it is the width of a texel in the world"};
        if (sized && own.has("world terrain plane mesh grid"))
            return Guess{literal(p, Vec4(context.staging.size)), "it is the size of the terrain"};
    }
    return std::nullopt;
}

MaybeGuess asLightProperty(const Parameter& p, uint32_t element, const Context& context) {
    if (!Lights::describesLight(p) || p.bound.variable->columns < 3)
        return std::nullopt;
    const Lights& lights = context.lights;
    const uint32_t light = lights.indexFor(p, element);
    const bool isColor = p.own.has(colorWords) || p.own.has("intensity radiance strength");
    if (isColor && p.own.has("ambient ka"))
        return Guess{literal(p, Vec4(Vec3(light == 0 ? 0.18F : 0), 1)),
                     "it is a light's ambient colour"};
    if (isColor)
        return Guess{light < lights.count() ? lights.reference(light, "color")
                                            : literal(p, {0, 0, 0, 1}),
                     "it is a light's colour"};
    if (p.own.has(positionWords)) {
        const hlsl::ValueUses& w = p.uses.components[3];
        if (w.has(Usage::Divisor) || w.has(Usage::Threshold))
            return Guess{literal(p, Vec4(lights.position(light), context.staging.distance() * 2)),
                         "it is a light's position and range"};
        return Guess{lights.reference(light, "position"), "it is a light's position"};
    }
    if (p.own.has(directionWords) ||
        (p.own.list().back() == "light" && !p.uses.all.partners.hasPosition() &&
         p.uses.all.partners.hasNormal()))
        return Guess{lights.reference(light, "direction"),
                     "it is a light's direction",
                     {lights.reference(light, "toLight")},
                     light == 0};
    return std::nullopt;
}

MaybeGuess asColor(const Parameter& p, uint32_t element, const Context& context) {
    const auto& components = p.uses.components;
    const bool alike = p.has(Usage::Color) && components[0].bits == components[1].bits &&
                       components[1].bits == components[2].bits && !p.has(Usage::Position) &&
                       !p.has(Usage::Denominator) && !p.has(Usage::Exponent) &&
                       !p.own.has(directionWords) && !p.own.has(positionWords);
    if (p.bound.variable->columns < 3 || !(p.own.has(colorWords) || alike))
        return std::nullopt;
    const float w = components[3].has(Usage::Power) ? 32 : 1;
    const auto color = [&](const Vec3& rgb, const char* reason) {
        return Guess{literal(p, Vec4(rgb, w)), reason};
    };
    if (p.words.has("fog"))
        return color({0.72F, 0.78F, 0.85F}, "it is the colour of fog");
    if (p.own.has("ambient ka"))
        return color(Vec3(p.words.has("material mat") || p.own.has("ka") ? 1 : 0.18F),
                     "it is an ambient colour");
    if (p.own.has("spec specular ks reflect fresnel"))
        return color(Vec3(0.45F), "it is the colour of a reflection");
    if (p.own.has("emissive emission") && context.subject.isLit())
        return color(Vec3(0), "it is light of the surface's own");
    if (p.has(Usage::Factor) && !p.has(Usage::Term) &&
        context.subject.uses.color.textures.size() > context.subject.uses.position.textures.size())
        return color(Vec3(1), "it only scales the colour");
    const std::array<Vec3, 4> warm = {
        {{0.95F, 0.55F, 0.2F}, {0.2F, 0.5F, 0.9F}, {0.4F, 0.75F, 0.3F}, {0.85F, 0.3F, 0.5F}}};
    const std::array<Vec3, 4> green = {
        {{0.2F, 0.45F, 0.15F}, {0.6F, 0.8F, 0.3F}, {0.55F, 0.45F, 0.35F}, {0.9F, 0.9F, 0.95F}}};
    const std::array<Vec3, 4> blue = {
        {{0.3F, 0.6F, 0.8F}, {0.22F, 0.5F, 0.72F}, {0.1F, 0.25F, 0.5F}, {0.9F, 0.95F, 1}}};
    const Subject& subject = context.subject;
    const auto& palette = subject.isAbout("grass")                  ? green
                          : subject.isAbout("water wave ocean sky") ? blue
                                                                    : warm;
    const auto before = std::ranges::count_if(subject.parameters, [&](const Parameter& other) {
        return &other < &p && other.isUnset() && other.bound.variable &&
               other.own.has("color colour") && !Lights::describesLight(other);
    });
    return color(palette[(static_cast<size_t>(before) + element) % palette.size()],
                 "it is a colour");
}

MaybeGuess asGeometricVector(const Parameter& p, uint32_t element, const Context& context) {
    const uint32_t columns = p.bound.variable->columns;
    const Bounds& bounds = context.staging.bounds;
    if (columns == 1)
        return std::nullopt;
    if (p.has(Usage::ClipDistance) || (p.own.has("plane") && p.has(Usage::Discard))) {
        const Vec3 normal = glm::normalize(Vec3(-0.45F, -0.88F, 0.05F));
        return Guess{literal(p, {normal, 0.25F - glm::dot(normal, bounds.center())}),
                     "it is a plane to clip by"};
    }
    if (p.own.has("plane") && columns == 4)
        return Guess{literal(p, {0, 0, 0, 1}), "everything lies before such a plane"};
    if (p.bound.offsets.size() == 4 && p.own.has("frustum corner")) {
        // From the bottom left, clockwise, at a distance of 1 and for the default view.
        const Vec2 side(element < 2 ? -1 : 1, element == 1 || element == 2 ? 1 : -1);
        return Guess{literal(p, {side * Vec2(0.7364F, 0.4142F), 1, 0}),
                     "they are the corners of the view"};
    }
    if (p.bound.offsets.size() > 4 && columns >= 3 && p.own.has("offset kernel sample")) {
        const Vec3 random(chance(element, 0), chance(element, 1), chance(element, 2));
        return Guess{literal(p, {(random - 0.5F) * 1.4F, 0}), "it scatters samples"};
    }
    if (p.own.has(directionWords) || p.own.has("wind")) {
        const float turn = 0.6F + 1.1F * static_cast<float>(element + p.words.number().value_or(0));
        if (columns == 2 || p.has(Usage::Position))
            return Guess{literal(p, columns == 2 ? Vec4(std::cos(turn), std::sin(turn), 0, 0)
                                                 : Vec4(std::cos(turn), 0, std::sin(turn), 0)),
                         "it is a direction"};
        return Guess{context.lights.reference(element, "direction"),
                     "it is a direction",
                     {context.lights.reference(element, "toLight")},
                     true};
    }
    if (p.own.has(positionWords) && !p.has(Usage::Position)) {
        if (columns == 2)
            return Guess{literal(p, Vec4(0.5F)), "it is a place in the picture"};
        if (p.has(Usage::Color) && context.subject.isLit())
            return Guess{context.lights.reference(element, "position"),
                         "it lights the surface from a place"};
        return Guess{literal(p, {bounds.center(), 1}), "it is a place in the scene"};
    }
    return std::nullopt;
}

/// Joins guesses for the parts of a value. Its nth alternative has the nth of each part.
template <class Join>
Guess joined(const std::vector<Guess>& parts, Join joinParts) {
    Guess whole;
    size_t count = 0;
    for (const Guess& part : parts) {
        count = std::max(count, part.alternatives.size());
        whole.doubtful |= part.doubtful;
        if (whole.reason.empty())
            whole.reason = part.reason;
    }
    for (size_t n = 0; n <= count; ++n) {
        std::vector<std::string> values;
        values.reserve(parts.size());
        for (const Guess& part : parts)
            values.push_back(n > 0 && n <= part.alternatives.size() &&
                                     (part.doubtful || !whole.doubtful)
                                 ? part.alternatives[n - 1]
                                 : part.value);
        (n == 0 ? whole.value : whole.alternatives.emplace_back()) = joinParts(values);
    }
    return whole;
}

Guess byComponents(const Parameter& p, uint32_t element, const Context& context) {
    const Variable& variable = *p.bound.variable;
    const auto text = [&](double number) {
        return variable.scalar == Scalar::Bool    ? std::string(number != 0 ? "true" : "false")
               : variable.scalar >= Scalar::Float ? tomlNumber(number)
                                                  : tomlNumber(std::ceil(number - 0.2));
    };
    std::vector<Guess> parts;
    for (uint32_t i = 0; i < variable.columns; ++i) {
        const NumberGuess number = guessNumber(p, element, i, context);
        parts.push_back(
            {text(number.value),
             p.uses.components[i].isUsed() || i + 1 == variable.columns ? number.reason : ""});
        for (const double other : number.alternatives)
            parts.back().alternatives.push_back(text(other));
        parts.back().doubtful = number.doubtful;
    }
    return parts.size() == 1 ? parts[0] : joined(parts, tomlList);
}

/// Whether a vector holds unrelated numbers.
bool isPacked(const Parameter& p) {
    const auto& components = p.uses.components;
    return std::any_of(components.begin(), components.begin() + 3, [&](const hlsl::ValueUses& one) {
        return one.has(Usage::Equality) != components[0].has(Usage::Equality) ||
               one.has(Usage::Power) != components[0].has(Usage::Power);
    });
}

MaybeGuess guessElement(const Parameter& p, uint32_t element, const Context& context) {
    if (p.isMatrix())
        return guessMatrix(p, element, context);
    if (p.bound.source == ValueSource::Name && context.staging.lightsReversed &&
        Lights::describesLight(p) && p.own.has(directionWords))
        return Guess{context.lights.reference(context.lights.indexFor(p, element), "toLight"),
                     "the picture is dark unless it points at the light"};
    if (!p.isUnset())
        return std::nullopt;
    if (MaybeGuess guess = asFrameValue(p, context))
        return guess;
    if (p.bound.variable->scalar == Scalar::Float && !isPacked(p))

        for (const auto rule : {asLightProperty, asGeometricVector, asColor})
            if (MaybeGuess guess = rule(p, element, context))
                return guess;
    return byComponents(p, element, context);
}

/// `element` is the index in the outermost array so far.
MaybeGuess guessVariable(const Variable& variable, const std::string& name,
                         std::optional<uint32_t> element, const Context& context);

MaybeGuess guessStruct(const Variable& variable, const std::string& name,
                       std::optional<uint32_t> element, const Context& context) {
    std::vector<Guess> parts;
    std::vector<std::string> keys;
    for (const Variable& member : variable.members) {
        if (MaybeGuess part = guessVariable(member, name + "." + member.name, element, context)) {
            parts.push_back(std::move(*part));
            keys.push_back(member.name);
        }
    }
    if (parts.empty())
        return std::nullopt;
    Guess whole = joined(parts, [&](std::vector<std::string> values) {
        for (size_t i = 0; i < values.size(); ++i)
            values[i] = keys[i] + " = " + values[i];
        return "{ " + join(values, ", ") + " }";
    });
    if (parts.size() > 1)
        whole.reason = "by the use and the name of each member";
    return whole;
}

MaybeGuess guessVariable(const Variable& variable, const std::string& name,
                         std::optional<uint32_t> element, const Context& context) {
    constexpr uint32_t mostElements = 64;
    uint32_t elementsRead = 0;
    const Parameter* own = nullptr;
    for (const Parameter& parameter : context.subject.parameters) {
        own = parameter.name == name ? &parameter : own;
        if (parameter.name == name || parameter.name.starts_with(name + "."))
            elementsRead = std::max(elementsRead, context.subject.analysed && !element
                                                      ? parameter.uses.elementsRead
                                                      : mostElements);
    }
    if (elementsRead == 0 || (own && !own->bound.variable))
        return std::nullopt;
    const auto guessOne = [&](std::optional<uint32_t> index) {
        return own ? guessElement(*own, index.value_or(0), context)
                   : guessStruct(variable, name, index, context);
    };
    if (variable.elements == 0)
        return guessOne(element);
    std::vector<Guess> parts;
    for (uint32_t i = 0; i < std::min({variable.elements, elementsRead, mostElements}); ++i)
        if (MaybeGuess part = guessOne(element.value_or(i)))
            parts.push_back(std::move(*part));
    if (parts.empty())
        return std::nullopt;
    // What is no list goes to every element.
    if (!parts[0].value.starts_with('[') &&
        std::ranges::all_of(parts, [&](const Guess& part) { return part.value == parts[0].value; }))
        return parts[0];
    return joined(parts, tomlList);
}

/// A slider for a lone number, with the guess well inside it.
std::optional<Vec2> rangeFor(const Variable& variable, const std::string& value) {
    if (variable.elements > 0 || variable.columns > 1 || variable.scalar == Scalar::Bool ||
        value.starts_with('"') || value.starts_with('{'))
        return std::nullopt;
    const float number = std::strtof(value.c_str(), nullptr);
    return number > 0 ? Vec2(0, number * 4) : Vec2(std::min(number * 4, -1.0F), 1);
}

} // namespace

void addVariables(SceneDraft& scene, const Context& context) {
    std::set<std::string> done;
    for (const Parameter& parameter : context.subject.parameters) {
        const std::string& name = parameter.bound.path.front();
        if (!parameter.bound.variable || !done.insert(name).second)
            continue;
        const Variable& variable =
            *std::ranges::find(parameter.bound.buffer->variables, name, &Variable::name);
        if (MaybeGuess guess = guessVariable(variable, name, std::nullopt, context))
            scene["values"].set({name, guess->value, guess->reason, guess->alternatives,
                                 guess->doubtful, rangeFor(variable, guess->value)});
    }
}

} // namespace fxlab::guess
