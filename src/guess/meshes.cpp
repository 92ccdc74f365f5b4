#include "guess/meshes.hpp"

#include "base/hash.hpp"
#include "base/text.hpp"
#include "frame/bind/binding.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include <algorithm>
#include <utility>

namespace fxlab::guess {
namespace {

struct MeshPoint {
    Vec3 position{0};
    Vec3 normal{0, 1, 0};
    Vec3 tangent{1, 0, 0};
    Vec2 uv{0};
    Vec3 copyAt{0}; ///< Where the copy of the shape that it belongs to should stand.
};

struct PointList {
    std::vector<MeshPoint> points;
    std::vector<uint32_t> indices;
};

PointList pointsOf(const Model& model) {
    const auto vectorOf = [&](const char* semantic, uint32_t vertex) {
        const VertexStream& stream = *model.findStream(semantic);
        const auto floats = model.floatsOf(stream).subspan(size_t{vertex} * stream.components);
        return Vec3(floats[0], floats[1], stream.components > 2 ? floats[2] : 0);
    };
    PointList list{.indices = {model.indices().begin(), model.indices().end()}};
    for (uint32_t i = 0; i < model.vertexCount; ++i)
        list.points.push_back({vectorOf("POSITION", i), vectorOf("NORMAL", i),
                               vectorOf("TANGENT", i), Vec2(vectorOf("TEXCOORD", i))});
    return list;
}

/// Whether an input moves the whole mesh, as the position of an instance does.
bool isOffset(const SignatureElement& input, const Subject& subject) {
    const hlsl::ValueUses& uses = subject.usesOf(input).all;
    return input.components >= 3 && uses.has(Usage::Position) && uses.has(Usage::Term) &&
           !uses.has(Usage::Factor);
}

Vec4 attributeAt(const SignatureElement& input, const Subject& subject, const MeshPoint& point,
                 uint32_t index, float size) {
    const Words words(input.semantic);
    const hlsl::ValueUses& uses = subject.usesOf(input).all;
    const Vec3 random(chance(index, 1), chance(index, 2), chance(index, 3));
    const std::string key = hlsl::inputKey(input);
    if (key.starts_with("NORMAL") || key.starts_with("TANGENT"))
        return {key.starts_with("NORMAL") ? point.normal : point.tangent, 1};
    if (uses.has(Usage::Equality))
        return Vec4(
            uses.compared.empty() ? 1 : std::max(static_cast<float>(*uses.compared.begin()), 1.0F));
    if (input.scalar != Scalar::Float || uses.has(Usage::Index))
        return Vec4(0);
    if (words.has("weight"))
        return {1, 0, 0, 0};
    if (words.has("size psize scale radius"))
        return Vec4(1.3F + 0.7F * random.x);
    if (words.has("velocity vel speed dir direction"))
        return {(random - Vec3(0.5F, 0, 0.5F)) * 4.0F, 0};
    if (words.has("age life lifetime time"))
        return Vec4(chance(index, 4));
    if (isOffset(input, subject))
        return {point.copyAt, 0};
    if (uses.has(Usage::Coordinate))
        return {point.uv, 0, 1};
    if (uses.has(Usage::Color) && input.components >= 3)
        return {0.55F + 0.45F * glm::cos(6 *
                                             (point.position.x + point.position.y +
                                              0.6F * point.position.z) /
                                             size +
                                         Vec3(0, 2.1F, 4.2F)),
                1};
    if (uses.has(Usage::Color))
        return Vec4(0.55F + 0.45F * glm::dot(point.normal, Vec3(-0.4F, 0.8F, -0.4F)));
    return Vec4(uses.has(Usage::Factor) || uses.has(Usage::Divisor) || uses.has(Usage::Alpha) ? 1
                                                                                              : 0);
}

template <class ValueAt>
std::string streamText(const PointList& list, uint32_t components, ValueAt valueAt) {
    std::vector<std::string> vertices;
    for (uint32_t index = 0; index < list.points.size(); ++index) {
        const Vec4 value = valueAt(list.points[index], index);
        std::vector<std::string> numbers;
        for (uint32_t i = 0; i < components; ++i)
            numbers.push_back(tomlNumber(value[static_cast<int>(i)]));
        vertices.push_back(tomlList(numbers));
    }
    return tomlList(vertices);
}

std::string writtenMesh(const PointList& list, const Subject& subject, float size) {
    std::vector<std::string> attributes;
    const auto addStream = [&](const char* semantic, uint32_t components, auto valueAt) {
        if (subject.uses.inputs.contains(semantic))
            attributes.push_back(
                fmt::format("{} = {}", semantic, streamText(list, components, valueAt)));
    };
    addStream("NORMAL0", 3, [](const MeshPoint& p, uint32_t) { return Vec4(p.normal, 0); });
    addStream("TEXCOORD0", 2, [](const MeshPoint& p, uint32_t) { return Vec4(p.uv, 0, 0); });
    addStream("TANGENT0", 4, [](const MeshPoint& p, uint32_t) { return Vec4(p.tangent, 1); });
    addStream("BINORMAL0", 3, [](const MeshPoint& p, uint32_t) {
        return Vec4(glm::cross(p.normal, p.tangent), 0);
    });
    for (const SignatureElement& input : subject.missingInputs)
        attributes.push_back(fmt::format(
            "{}{} = {}", input.semantic, input.index,
            streamText(list, input.components, [&](const MeshPoint& point, uint32_t index) {
                return attributeAt(input, subject, point, index, size);
            })));
    std::string text = fmt::format(
        "{{ positions = {}, attributes = {{ {} }}",
        streamText(list, 3, [](const MeshPoint& p, uint32_t) { return Vec4(p.position, 1); }),
        join(attributes, ", "));
    std::vector<std::string> indices;
    indices.reserve(list.indices.size());
    for (const uint32_t index : list.indices)
        indices.push_back(std::to_string(index));
    return text + (indices.empty() ? "" : ", indices = " + tomlList(indices)) + " }";
}

bool isMissing(const Subject& subject, std::string_view words) {
    return std::ranges::any_of(subject.missingInputs, [&](const SignatureElement& input) {
        return Words(input.semantic).has(words);
    });
}

std::string pointsMesh(const Subject& subject) {
    if (subject.missingInputs.empty())
        return R"({ shape = "points", size = [7, 0, 6], count = [4, 1, 3] })";
    const bool particles = isMissing(subject, "velocity vel age life lifetime");
    // Particles with a size are a plume, and those with none fill the air.
    const Vec3 extent = !particles                         ? Vec3(11, 0, 10)
                        : isMissing(subject, "size psize") ? Vec3(0.6F)
                                                           : Vec3(14, 6, 8);
    PointList list;
    for (uint32_t i = 0; i < (particles ? 100U : 12U); ++i) {
        Vec3 place(chance(i, 5), chance(i, 6), chance(i, 7));
        if (!particles) // One in each cell of four by three.
            place = (Vec3(i % 4, 0, i / 4) + place * 0.4F + 0.3F) / Vec3(4, 1, 3);
        list.points.push_back({.position = (place - 0.5F) * extent, .uv = {place.x, place.z}});
    }
    return writtenMesh(list, subject, 8);
}

uint32_t cellsOfTerrain(const Subject& subject, const Staging& staging) {
    if (!subject.has(Stage::Hull))
        return subject.has(Stage::Geometry) || !subject.missingInputs.empty() ? 24 : 128;
    if (subject.uses.displacedIn == Stage::Vertex)
        return 24;
    // Factors that nobody sets may be as high as 64.
    const bool adjustable = std::ranges::any_of(subject.parameters, [](const Parameter& one) {
        return one.isUnset() && one.has(Usage::TessFactor);
    });
    if (staging.wireframe)
        return adjustable ? 2 : 1;
    return subject.has(Stage::Geometry) || !adjustable ? 3 : 6;
}

std::string terrainMesh(const Subject& subject, const Staging& staging) {
    const uint32_t cells = cellsOfTerrain(subject, staging);
    const CompiledStage* hull = subject.program->find(Stage::Hull);
    const uint32_t corners = hull ? hull->inputControlPoints : 3;
    if (subject.missingInputs.empty() && corners <= 4)
        return fmt::format(R"({{ shape = "grid", size = {}, cells = {} }})",
                           tomlNumber(staging.size), cells);
    const CompiledStage* domain = subject.program->find(Stage::Domain);
    const QuadPatches quads =
        corners >= 4 && domain ? QuadPatches(domain->quadOrder) : std::nullopt;
    PointList list = pointsOf(makeGrid(Vec2(staging.size), cells, cells, quads));
    // Control points after the corners are neighbours, by some convention of the host's.
    const std::vector<uint32_t> cornerIndices =
        corners > 4 ? std::exchange(list.indices, {}) : std::vector<uint32_t>();
    for (size_t first = 0; first < cornerIndices.size(); first += 4)
        for (uint32_t i = 0; i < corners; ++i)
            list.indices.push_back(cornerIndices[first + i % 4]);
    return writtenMesh(list, subject, staging.size);
}

/// Four cubes, told apart only by an attribute.
std::string copiesMesh(const Subject& subject) {
    const PointList cube = pointsOf(makeCube(Vec3(0.7F)));
    PointList list;
    for (const Vec2 at : {Vec2(-1, -1), Vec2(-1, 1), Vec2(1, -1), Vec2(1, 1)}) {
        for (const uint32_t index : cube.indices)
            list.indices.push_back(index + static_cast<uint32_t>(list.points.size()));
        for (MeshPoint point : cube.points) {
            point.copyAt = Vec3(at * 0.6F, 0);
            list.points.push_back(point);
        }
    }
    return writtenMesh(list, subject, 2);
}

/// One patch shows best how it is divided.
std::string triangleMesh(const Subject& subject, float size, float base) {
    PointList list;
    for (const Vec2 uv : {Vec2(0.5F, 0), Vec2(1, 1), Vec2(0, 1)})
        list.points.push_back({{(uv.x - 0.5F) * size, (1 - uv.y) * size * 0.8F + base, 0},
                               {0, 0, -1},
                               {1, 0, 0},
                               uv});
    return writtenMesh(list, subject, size * 1.5F);
}

std::string clipSpaceMesh(const Subject& subject, const Staging& staging) {
    const CompiledStage* hull = subject.program->find(Stage::Hull);
    const CompiledStage* geometry = subject.program->find(Stage::Geometry);
    if (!hull && geometry && geometry->inputPrimitive == Primitive::Point)
        return writtenMesh(pointsOf(makePoints({1.2F, 1, 0}, 3, 2, 1)), subject, 2);
    if (hull && hull->inputControlPoints == 4)
        return writtenMesh(
            pointsOf(makeQuad(Vec2(1.6F), 1, 1, subject.program->find(Stage::Domain)->quadOrder)),
            subject, 2);
    if (!staging.coversScreen && (hull || geometry || subject.uses.textures.empty()))
        return triangleMesh(subject, 1.6F, -0.64F);
    PointList list{.indices = {0, 1, 2, 0, 2, 3}};
    for (const Vec2 uv : {Vec2(0, 1), Vec2(0, 0), Vec2(1, 0), Vec2(1, 1)}) {
        const Vec3 normal =
            indexesByNormal(subject) ? Vec3(list.points.size(), 0, 0) : Vec3(0, 0, -1);
        list.points.push_back(
            {Vec3(uv.x * 2 - 1, 1 - uv.y * 2, 0) * (staging.coversScreen ? 1 : 0.8F),
             normal,
             {1, 0, 0},
             uv});
    }
    return writtenMesh(list, subject, 2);
}

std::string ballMesh(const Subject& subject, const Staging& staging) {
    if (staging.wireframe && subject.has(Stage::Hull) && !subject.uses.displacedIn &&
        !subject.uses.position.hasNormal() && !subject.uses.normalizesPosition)
        return triangleMesh(subject, 2, 0);
    const std::vector<SignatureElement>& missing = subject.missingInputs;
    const bool onlyColor =
        missing.size() == 1 && missing[0].semantic == "COLOR" && missing[0].index == 0;
    if (onlyColor && placesInstances(subject.program->stages.front()))
        return R"("sphere")";
    if (onlyColor && !subject.isLit())

        return R"({ shape = "prism", top_radius = 0.7, height = 1.1 })";
    if (std::ranges::any_of(missing, [&](const auto& input) { return isOffset(input, subject); }))
        return copiesMesh(subject);
    const bool coarse = subject.has(Stage::Hull) || subject.has(Stage::Geometry);
    if (!missing.empty())
        return writtenMesh(pointsOf(coarse ? makeSphere(1, 8, 4) : makeSphere(1, 24, 12)), subject,
                           2);
    if (coarse)
        return subject.uses.displacedIn && subject.has(Stage::Hull)
                   ? R"({ shape = "sphere", slices = 20, stacks = 10 })"
                   : R"({ shape = "sphere", slices = 8, stacks = 5 })";
    return subject.uses.displacedIn ? R"({ shape = "sphere", slices = 128, stacks = 64 })"
                                    : R"("sphere")";
}

} // namespace

float chance(uint32_t index, uint32_t stream) {
    constexpr uint64_t steps = 1024;
    return static_cast<float>(hashValues(0, index, stream) % steps) / steps;
}

std::string meshFor(const Subject& subject, const Staging& staging) {
    switch (staging.layout) {
    case Layout::Cube: return R"("cube")";
    case Layout::Card: return R"("quad")";
    case Layout::Sky: return R"({ shape = "sphere", radius = 50 })";
    case Layout::Water: return R"({ shape = "grid", size = 9 })";
    case Layout::Glass: return R"({ shape = "quad", size = [3.4, 2.2] })";
    case Layout::Points: return pointsMesh(subject);
    case Layout::Terrain: return terrainMesh(subject, staging);
    case Layout::ClipSpace: return clipSpaceMesh(subject, staging);
    default: return ballMesh(subject, staging);
    }
}

} // namespace fxlab::guess
