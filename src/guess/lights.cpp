#include "guess/lights.hpp"

#include <glm/geometric.hpp>

#include <algorithm>

namespace fxlab::guess {
namespace {

struct SampleLight {
    const char* name;
    Vec3 direction;
    Vec3 color;
};

const std::array<SampleLight, 4> sampleLights = {{
    {"sun", {0.68F, -0.66F, 0.32F}, {1, 0.97F, 0.9F}},
    {"blue", {-0.75F, -0.58F, 0.3F}, {0.2F, 0.35F, 0.7F}},
    {"red", {-0.1F, -0.7F, -0.7F}, {0.6F, 0.18F, 0.1F}},
    {"green", {0.1F, -0.5F, 0.86F}, {0.12F, 0.35F, 0.12F}},
}};

constexpr uint32_t cubeFaces = 6;

} // namespace

bool isForCubeFaces(const Parameter& parameter, const Subject& subject) {
    if (parameter.isMatrix())
        return parameter.bound.offsets.size() % cubeFaces == 0;
    return parameter.isTexture() && std::ranges::count_if(subject.parameters,
                                                          [&](const Parameter& other) {
                                                              return other.bound.path.front() ==
                                                                     parameter.bound.path.front();
                                                          }) %
                                            cubeFaces ==
                                        0;
}

bool Lights::describesLight(const Parameter& parameter) {
    const BoundValue& bound = parameter.bound;
    if (!bound.variable || parameter.words.has("material mat camera cam eye"))
        return false;
    if (bound.variable->isMatrix)
        return isLightMatrix(parameter);
    const auto outer =
        std::ranges::find(bound.buffer->variables, bound.path.front(), &Variable::name);
    return parameter.words.has("light lamp sun") || Words(bound.buffer->name).has("light") ||
           Words(outer->typeName).has("light") ||
           (parameter.words.number() && parameter.own.has("diffuse ambient"));
}

Lights::Lights(const Subject& subject, const Staging& staging)
    : staging_(staging), shadows_(hasLookup(subject, Lookup::ShadowMap)) {
    const Scene& plain = subject.plain->scene;
    keepsDefault_ = std::ranges::any_of(plain.lights, [](const Light& light) {
        return std::ranges::count(sampleLights, light.name, &SampleLight::name) == 0;
    });
    for (const Parameter& one : subject.parameters) {
        if (!describesLight(one))
            continue;
        countsFromZero_ |=
            one.words.number() == 0 ||
            std::ranges::count(subject.parameters, one.name + "1", &Parameter::name) > 0;
        hasDirectional_ |= Words(one.bound.path.front()).has("dirlight directional");
        // A scene's own light would win over the initialiser.
        keepsDefault_ |= one.bound.source == ValueSource::Initializer;
    }
    for (const Parameter& one : subject.parameters)
        if (describesLight(one) && !isForCubeFaces(one, subject))
            count_ = std::max(count_, indexFor(one, one.uses.elementsRead - 1) + 1);
    count_ = std::min(
        count_, static_cast<uint32_t>(keepsDefault_ ? plain.lights.size() : sampleLights.size()));
    for (uint32_t i = 0; i < count_; ++i)
        names_.emplace_back(keepsDefault_ ? plain.lights[i].name : sampleLights[i].name);
}

uint32_t Lights::indexFor(const Parameter& parameter, uint32_t element) const {
    const uint32_t number = parameter.words.number().value_or(0);
    // A shadow map's name need not say the type of its light, so there all types count alike.
    const uint32_t type = shadows_ || !hasDirectional_                                ? 0
                          : parameter.words.has("point")                              ? 1
                          : Words(parameter.bound.path.front()).has("spot spotlight") ? 2
                                                                                      : 0;
    return type + element + (countsFromZero_ || number == 0 ? number : number - 1);
}

std::string Lights::reference(uint32_t index, std::string_view property) const {
    return quoteToml(fmt::format("@light.{}.{}", names_[index % count_], property));
}

Vec3 Lights::direction(uint32_t index) const {
    // Hills need a low sun to cast shadows.
    const Vec3 tilt(1, staging_.layout == Layout::Terrain && shadows_ ? 0.55F : 1, 1);
    return glm::normalize(sampleLights[index % count_ % sampleLights.size()].direction * tilt);
}

Vec3 Lights::position(uint32_t index) const {
    return staging_.bounds.center() - direction(index) * staging_.distance() * 0.65F;
}

void Lights::addTo(SceneDraft& scene) const {
    if (keepsDefault_)
        return;
    for (uint32_t i = 0; i < count_; ++i) {
        DraftTable& light = scene["light." + names_[i]];
        light.set({"direction", tomlVector(direction(i)),
                   i == 0 ? "" : "the shaders have room for another light"});
        light.set({"position", tomlVector(position(i))});
        light.set({"color", tomlVector(sampleLights[i].color * (i == 0 && count_ > 1 ? 0.8F : 1) *
                                       std::max(staging_.exposure, 0.3F))});
        light.set({"shadows", shadows_ ? "true" : "false"});
    }
    if (shadows_ && count_ > 1)
        scene["output"].set({"shadow_size", "1024"});
}

} // namespace fxlab::guess
