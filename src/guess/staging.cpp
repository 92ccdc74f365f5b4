#include "guess/staging.hpp"

#include "base/file.hpp"
#include "frame/bind/binding.hpp"
#include "guess/lights.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include <algorithm>

namespace fxlab::guess {
namespace {

constexpr float fieldOfView = 45;
/// Narrower than the usual output, so that a squarer one still shows all.
constexpr float framedAspect = 1.5F;

struct LayoutChoice {
    Layout layout;
    const char* reason;
};

template <class Test>
size_t countTextures(const Subject& subject, Test test) {
    return static_cast<size_t>(std::ranges::count_if(
        subject.parameters, [&](const Parameter& one) { return one.isTexture() && test(one); }));
}

bool isPlacedByMatrices(const Subject& subject) {
    return std::ranges::any_of(subject.parameters, [](const Parameter& one) {
        return one.isMatrix() && one.has(Usage::Position);
    });
}

/// Hosts often draw a post effect on a quad through the usual three matrices, so the pixel shader
/// has to give it away.
const char* signOfPostEffect(const Subject& subject) {
    const hlsl::PipelineUses& uses = subject.uses;
    if (subject.isLit() || uses.displacedIn || uses.color.hasPosition() ||
        uses.color.inputs.contains("COLOR0") || subject.has(Stage::Geometry) ||
        countTextures(subject,
                      [](const Parameter& one) {
                          return one.isUnset() &&
                                 one.bound.resource->dimension == Dimension::Texture2D;
                      }) == 0 ||
        countTextures(subject, [](const Parameter& one) {
            return one.uses.coordinates.hasPosition() || one.has(Usage::Discard);
        }) > 0)
        return nullptr;
    if (countTextures(subject, [](const Parameter& one) {
            return one.uses.lookups >= 3 && one.has(Usage::Color);
        }) > 0)
        return "the shader filters a texture with several taps";
    if (subject.mentions("screen scene resolution viewport texel bloom blur backbuffer "
                         "framebuffer render depth exposure vignette fade") ||
        uses.inputs.contains("SV_POSITION"))
        return "the shader works on a picture of the screen";
    if (Words(stemOf(subject.bare.stages.back().path))
            .has("post bloom blur tonemap screen filter sepia grey gray vignette"))
        return "its name speaks of a post effect";
    if (countTextures(subject, [](const Parameter& one) {
            return (one.words.has("normal position") && !one.has(Usage::Coordinate)) ||
                   (one.words.has("glow bright") && one.has(Usage::Color));
        }) > 0)
        return "the shader combines render targets";
    const auto uv = uses.inputs.find("TEXCOORD0");
    if (uses.textures.size() == 1 && uv != uses.inputs.end() && !uv->second.all.has(Usage::Term) &&
        (uses.mixesChannels || uses.textures.begin()->second.all.has(Usage::Inverted)))
        return "the shader recolours a picture";
    return nullptr;
}

bool isSky(const Subject& subject) {
    return subject.uses.onFarPlane ||
           (!subject.isLit() && countTextures(subject, [](const Parameter& one) {
                                    return one.bound.resource->dimension == Dimension::Cube &&
                                           !one.uses.coordinates.hasNormal();
                                }) > 0);
}

bool isTerrain(const Subject& subject) {
    const hlsl::PipelineUses& uses = subject.uses;
    const auto position = uses.inputs.find("POSITION0");
    if (position != uses.inputs.end() && position->second.components[0].has(Usage::Position) &&
        position->second.components[2].has(Usage::Position) &&
        !position->second.components[1].has(Usage::Position))
        return true;
    if (!uses.displacedIn || *uses.displacedIn == Stage::Geometry || uses.normalizesPosition ||
        countTextures(subject, [](const Parameter& one) {
            return one.has(Usage::Position) && one.uses.coordinates.hasNormal();
        }) > 0)
        return false;
    // What moves along the normal suits any shape, but a plain height map means a landscape.
    return !uses.position.hasNormal() ||
           (countTextures(subject, [](const Parameter& one) { return one.has(Usage::Position); }) >
                0 &&
            countTextures(subject, [](const Parameter& one) {
                return one.has(Usage::Unpacked) || one.words.has("normal");
            }) == 0);
}

std::optional<LayoutChoice> layoutForPrimitives(const Subject& subject) {
    const CompiledStage* hull = subject.program->find(Stage::Hull);
    const CompiledStage* geometry = subject.program->find(Stage::Geometry);
    const uint32_t points = hull ? hull->inputControlPoints : 0;
    if (points == 16 && !subject.uses.displacedIn)
        return {{Layout::Patch, "the hull shader takes 16 control points"}};
    if (points >= 4)
        return {{Layout::Terrain, "the hull shader takes quads"}};
    if (points == 1 || (!hull && geometry && geometry->inputPrimitive == Primitive::Point))
        return {{Layout::Points, "the shaders grow shapes from points"}};
    if (isTerrain(subject))
        return {{Layout::Terrain, "the shaders give the vertices their heights"}};
    if (hull || geometry)
        return {{Layout::Ball, "large triangles show what the shaders make of each"}};
    return std::nullopt;
}

LayoutChoice layoutForSurface(const Subject& subject, bool blended) {
    const auto onScreen = [&](std::string_view words) {
        return countTextures(subject, [&](const Parameter& one) {
            return lookupOf(one, subject) == Lookup::Screen && one.words.has(words);
        });
    };
    if (onScreen("reflect mirror") > 0)
        return {Layout::Water, "the shader reads a reflection of the scene"};
    if (onScreen("refract scene background") > 0)
        return {Layout::Glass, "the shader reads the scene behind it"};
    const auto position = subject.uses.inputs.find("POSITION0");
    if (position != subject.uses.inputs.end() && !position->second.components[2].isUsed() &&
        subject.missingInputs.empty())
        return {Layout::Card, "the vertex shader takes flat positions"};
    if (subject.uses.displacedIn || !subject.missingInputs.empty() ||
        placesInstances(subject.program->stages.front()))
        return {Layout::Ball, "it has what the vertex shader reads"};
    if (hasLookup(subject, Lookup::ShadowMap) || hasLookup(subject, Lookup::Projector) ||
        hasLookup(subject, Lookup::Screen))
        return {Layout::StillLife, "shadows and projections need something to fall on"};
    if (subject.showsDepth() || subject.mentions("fog"))
        return {Layout::StillLife, "the shader shows distance"};
    if (std::ranges::any_of(subject.parameters, [](const Parameter& one) {
            return one.bound.variable && !one.isMatrix() &&
                   (one.words.has("atten") ||
                    (Lights::describesLight(one) && one.own.has("pos position")));
        }))
        return {Layout::StillLife, "a lamp's light shows best on a floor"};
    const size_t textures = countTextures(subject, [](const Parameter&) { return true; });
    if (blended && subject.uses.alpha.textures.empty() && subject.uses.conditions.textures.empty())
        return {Layout::StillLife, "transparency needs something behind it"};
    if (!subject.isLit() && (blended || countTextures(subject, [](const Parameter& one) {
                                            return one.has(Usage::Discard);
                                        }) > 0))
        return {Layout::Card, "the shader cuts a shape out of a quad"};
    if (const auto face = subject.uses.inputs.find("SV_PRIMITIVEID");
        face != subject.uses.inputs.end() && face->second.all.has(Usage::Index))
        return {Layout::Cube, "the shader has a value for each face"};
    if (!subject.isLit() && textures > 1)
        return {Layout::Cube, "the shader combines textures"};
    return {Layout::Ball, ""};
}

LayoutChoice chooseLayout(const Subject& subject) {
    if (subject.has(Stage::Compute))
        return {Layout::Compute, ""};
    if (!subject.has(Stage::Vertex))
        return {Layout::Screen, ""};
    if (!subject.analysed)
        return {Layout::Given, ""};
    if (std::ranges::none_of(subject.program->stages.front().inputs,
                             [](const auto& input) { return input.location.has_value(); }))
        return {Layout::Bufferless, "the vertex shader makes up its vertices"};
    const bool amplifies = subject.has(Stage::Hull) || subject.has(Stage::Geometry);
    if (!isPlacedByMatrices(subject))
        return !amplifies && subject.missingInputs.empty() &&
                       subject.uses.position.uniforms.empty() && !indexesByNormal(subject)
                   ? LayoutChoice{Layout::Screen, "the vertex shader leaves its quad where it is"}
                   : LayoutChoice{Layout::ClipSpace,
                                  "the vertex shader takes positions on the screen"};
    if (!amplifies && isSky(subject))
        return {Layout::Sky, "the shader draws a sky, which is seen from inside"};
    if (const auto choice = layoutForPrimitives(subject))
        return *choice;
    if (const char* sign = signOfPostEffect(subject))
        return {Layout::Screen, sign};
    return layoutForSurface(subject, reasonToBlend(subject) != nullptr);
}

void frameBounds(Staging& staging, const Bounds& bounds, const Vec3& direction) {
    staging.bounds = bounds;
    staging.pose = framing(bounds, direction, fieldOfView, framedAspect);
}

/// The view of the still life and of the sample scene.
void standBack(Staging& staging) {
    staging.bounds = {{-4.5F, 0, -4.5F}, {4.5F, 2.4F, 4.5F}};
    staging.pose = {{1.4F, 3.3F, -6.6F}, {0, 0.6F, 0}};
    staging.ownCamera = true;
}

} // namespace

float Staging::distance() const {
    return std::max(glm::distance(pose.position, bounds.center()), bounds.radius());
}

bool Staging::filters() const {
    return layout == Layout::Screen || layout == Layout::Compute || layout == Layout::Bufferless ||
           coversScreen;
}

bool isLightMatrix(const Parameter& matrix) {
    if (!matrix.isMatrix() || matrix.words.has("reflect mirror refract"))
        return false;
    if (matrix.words.has("light shadow cascade projector sun spot"))
        return true;
    return !matrix.has(Usage::Position) && matrix.has(Usage::Coordinate) &&
           matrix.words.has("view proj projection") && matrix.words.number() &&
           !matrix.words.has("inv inverse prev previous");
}

Lookup lookupOf(const Parameter& texture, const Subject& subject) {
    const hlsl::Origins& coordinates = texture.uses.coordinates;
    const bool byLight = std::ranges::any_of(subject.parameters, [&](const Parameter& one) {
        return coordinates.uniforms.contains(one.name) && isLightMatrix(one);
    });
    if (texture.bound.resource->comparison)
        return Lookup::ShadowMap;
    if (texture.bound.resource->dimension != Dimension::Texture2D)
        return Lookup::Surface;
    if (byLight)
        return texture.words.has("shadow depth") || !texture.has(Usage::Color) ? Lookup::ShadowMap
                                                                               : Lookup::Projector;
    if (!subject.analysed && texture.words.has("shadow"))
        return Lookup::ShadowMap;
    // Parallax mapping divides by the view vector, but goes by the mesh's coordinates too.
    const bool byMesh =
        coordinates.inputs.contains("TEXCOORD0") && !texture.words.has("reflect refract scene");
    return (coordinates.projected || coordinates.inputs.contains("SV_POSITION")) && !byMesh
               ? Lookup::Screen
               : Lookup::Surface;
}

bool hasLookup(const Subject& subject, Lookup lookup) {
    return countTextures(
               subject, [&](const Parameter& one) { return lookupOf(one, subject) == lookup; }) > 0;
}

bool indexesByNormal(const Subject& subject) {
    const auto normal = subject.uses.inputs.find("NORMAL0");
    return normal != subject.uses.inputs.end() && normal->second.all.has(Usage::Index) &&
           !subject.isLit();
}

const char* reasonToBlend(const Subject& subject) {
    if (subject.bare.sets(&hlsl::EffectPass::blend))
        return nullptr;
    for (const Parameter& one : subject.parameters) {
        if (!one.isUnset() || one.has(Usage::Color) || one.has(Usage::Discard))
            continue;
        if (one.has(Usage::Alpha))
            return "the shader works out an opacity";
    }
    for (const Parameter& one : subject.parameters)
        if (one.isTexture() && one.isUnset() && one.has(Usage::Equality) &&
            subject.uses.textures.size() == 1)
            return "the shader makes black texels transparent";
    return nullptr;
}

Staging chooseStaging(const Subject& subject, bool given) {
    const LayoutChoice choice = given && !subject.has(Stage::Compute)
                                    ? LayoutChoice{Layout::Given, ""}
                                    : chooseLayout(subject);
    Staging staging{choice.layout, choice.reason};
    staging.coversScreen = choice.layout == Layout::ClipSpace && !subject.has(Stage::Hull) &&
                           !subject.has(Stage::Geometry) &&
                           (indexesByNormal(subject) || signOfPostEffect(subject));
    switch (staging.layout) {
    case Layout::Given:
        staging.bounds = subject.plain->bounds;
        staging.pose = poseOf(*subject.plain, subject.plain->scene.cameras.front(), {{16, 9}});
        break;
    case Layout::Ball:
    case Layout::Cube:
    case Layout::Card: frameBounds(staging, {Vec3(-1), Vec3(1)}, {-0.45F, -0.5F, 1}); break;
    case Layout::Patch:
        frameBounds(staging, {{-1.5F, 0, -1.5F}, {1.5F, 1, 1.5F}}, {-0.4F, -0.5F, 1});
        break;
    case Layout::Points:
        frameBounds(staging, {{-5, -1, -5}, {5, 2, 5}}, {-0.15F, -0.45F, 1});
        break;
    case Layout::Bufferless:
        if (!isPlacedByMatrices(subject))
            standBack(staging);
        else
            frameBounds(staging, {Vec3(-1), Vec3(1)}, {-0.4F, -0.4F, 1});
        break;
    case Layout::Terrain: resizeTerrain(staging, 24); break;
    case Layout::Sky:
        staging.bounds = {Vec3(-1), Vec3(1)};
        staging.pose = {Vec3(0), {0.3F, 0.15F, 1}};
        staging.ownCamera = true;
        break;
    default: standBack(staging);
    }
    // Tessellation that moves nothing can be seen only in the triangles.
    staging.wireframe = subject.has(Stage::Hull) && subject.analysed && !given &&
                        !subject.has(Stage::Geometry) && !subject.uses.displacedIn &&
                        !subject.uses.position.hasNormal() && !subject.isLit() &&
                        !subject.bare.sets(&hlsl::EffectPass::raster);
    return staging;
}

void resizeTerrain(Staging& staging, float size) {
    staging.size = size;
    frameBounds(staging, {Vec3(-0.5F, 0, -0.5F) * size, Vec3(0.5F, 0.2F, 0.5F) * size},
                {-0.22F, -0.72F, 1});
    staging.ownCamera = true;
}

void framePoints(Staging& staging, std::span<const Vec3> points) {
    const Vec3 ahead = glm::normalize(staging.pose.target - staging.pose.position);
    const Vec3 right = glm::normalize(glm::cross(Vec3(0, 1, 0), ahead));
    const Vec3 up = glm::cross(ahead, right);
    const float slope = std::tan(glm::radians(fieldOfView) / 2) *
                        (staging.layout == Layout::Terrain ? 0.94F : 0.84F);
    staging.bounds = {};
    for (const Vec3& point : points)
        staging.bounds.add(point);
    // How far out each side of the view has to lie, when the eye is at the origin.
    Vec2 high(std::numeric_limits<float>::lowest());
    Vec2 low = high;
    const Vec2 slopes(slope * framedAspect, slope);
    for (const Vec3& point : points) {
        const Vec2 across(glm::dot(point, right), glm::dot(point, up));
        high = glm::max(high, across - slopes * glm::dot(point, ahead));
        low = glm::max(low, -across - slopes * glm::dot(point, ahead));
    }
    const Vec2 middle = (high - low) / 2.0F;
    const Vec2 back = (high + low) / 2.0F / slopes;
    const Vec3 eye = right * middle.x + up * middle.y - ahead * std::max(back.x, back.y);
    staging.pose = {eye,
                    eye + ahead * std::max(glm::dot(staging.bounds.center() - eye, ahead), 0.01F)};
    staging.ownCamera = true;
}

} // namespace fxlab::guess
