#include "frame/bind/binding.hpp"
#include "guess/meshes.hpp"
#include "guess/staging.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include <algorithm>

/// Writes a staging into a scene.
namespace fxlab::guess {
namespace {

void addCamera(SceneDraft& scene, const Subject& subject, const Staging& staging) {
    DraftTable& camera = scene["camera.main"];
    if (staging.ownCamera) {
        camera.set({"position", tomlVector(staging.pose.position),
                    staging.filters() ? "" : "from here all of it is in view"});
        camera.set({"target", tomlVector(staging.pose.target)});
    }
    if (staging.layout == Layout::Sky)
        camera.set({"fov", "70"});
    if (staging.filters()) {
        camera.set({"near", "1"});
        camera.set({"far", "100"});
    } else if (subject.showsDepth() && staging.layout != Layout::ClipSpace) {
        const float distance = staging.distance();
        camera.set({.key = "near",
                    .value = tomlNumber(distance * 0.45F),
                    .reason = "with a nearer plane, all depths would be close to 1",
                    .alternatives = {tomlNumber(distance * 0.1F), tomlNumber(distance * 0.02F)},
                    .range = Vec2(distance * 0.01F, distance)});
        camera.set({"far", tomlNumber(distance * 8)});
    }
}

void addStates(DraftTable& material, const Subject& subject, const Staging& staging) {
    const bool amplifies = subject.has(Stage::Hull) || subject.has(Stage::Geometry);
    const bool clips = std::ranges::any_of(
        subject.parameters, [](const Parameter& one) { return one.has(Usage::ClipDistance); });

    if (subject.has(Stage::Compute) || staging.layout == Layout::Screen)
        return;
    if (!subject.bare.sets(&hlsl::EffectPass::raster)) {
        const char* reason = amplifies ? "the host may count either winding as the front"
                             : clips || staging.layout == Layout::Sky ? "the inside is seen"
                             : staging.layout == Layout::Bufferless
                                 ? "the shader may give its vertices in either order"
                                 : nullptr;
        if (reason)
            material.set({"cull", R"("none")", reason, {R"("back")", R"("front")"}});
    }
    if (staging.wireframe)
        material.set(
            {"fill", R"("wireframe")", "only the edges show the tessellation", {R"("solid")"}});
    if (const char* reason = reasonToBlend(subject))
        material.set({"blend", R"("alpha")", reason, {R"("opaque")", R"("add")"}});
    const auto isPlacing = [](const Parameter& one) {
        return one.isMatrix() && one.has(Usage::Position) && one.bound.source != ValueSource::Scene;
    };
    if (std::ranges::any_of(subject.parameters, isPlacing) &&
        std::ranges::all_of(subject.parameters, [&](const Parameter& one) {
            return !isPlacing(one) || one.uses.timesColumn;
        }))
        material.set({"matrices",
                      R"("column-vector")",
                      "the shaders write mul(matrix, vector)",
                      {R"("row-vector")"}});
}

DraftTable& addObject(SceneDraft& scene, const std::string& name, DraftEntry mesh,
                      const char* position = nullptr) {
    DraftTable& object = scene["object." + name];
    mesh.key = "mesh";
    object.set(std::move(mesh));
    object.set({"material", R"("main")"});
    if (position)
        object.set({"position", position});
    return object;
}

void addStillLife(SceneDraft& scene, const Staging& staging) {
    addObject(scene, "floor", {"", R"({ shape = "grid", size = 9, cells = 32 })", staging.reason});
    addObject(scene, "model", {"", R"("sphere")"}, "[0, 1, 0]");
    addObject(scene, "ball", {"", R"({ shape = "sphere", radius = 0.6 })"}, "[2.1, 0.6, -0.9]");
    addObject(scene, "box", {"", R"({ shape = "cube", size = 1.4 })"}, "[-2.4, 0.7, 0.6]");
    addObject(scene, "pillar", {"", R"({ shape = "cube", size = [0.8, 2.4, 0.8] })"},
              "[1.8, 1.2, 2.2]");
}

void addBufferless(SceneDraft& scene, const Subject& subject, const Staging& staging) {
    const bool many = subject.has(Stage::Geometry) || subject.has(Stage::Hull) ||
                      !subject.uses.position.textures.empty();
    addObject(scene, "model",
              {"",
               many ? "{ vertices = 192 }" : "{ vertices = 6 }",
               staging.reason,
               {"{ vertices = 3 }", "{ vertices = 36 }"}});
    if (!subject.has(Stage::Geometry) && !subject.has(Stage::Hull))
        scene["material.main"].set({.key = "topology",
                                    .value = R"("triangles")",
                                    .reason = "it covers most",
                                    .alternatives = {R"("triangle_strip")"},
                                    .doubtful = true});
}

/// Nine copies in as many colours.
std::string instanceList() {
    std::vector<std::string> instances;
    for (int row = -1; row <= 1; ++row) {
        for (int column = -1; column <= 1; ++column) {
            const Vec3 color = 0.6F + 0.4F * glm::cos(static_cast<float>(row * 3 + column) * 0.7F +
                                                      Vec3(0, 2.1F, 4.2F));
            instances.push_back(fmt::format("{{ position = {}, scale = 0.3, color = {} }}",
                                            tomlVector(Vec3(column, row, 0) * 0.7F),
                                            tomlVector(color)));
        }
    }
    return tomlList(instances);
}

void addModel(SceneDraft& scene, const Subject& subject, const Staging& staging) {
    const Layout layout = staging.layout;
    DraftTable& object = addObject(scene, "model", {"", meshFor(subject, staging), staging.reason},
                                   layout == Layout::Water   ? "[0, 0.03, 0]"
                                   : layout == Layout::Glass ? "[0.5, 1.4, -2.6]"
                                                             : nullptr);
    if (layout == Layout::Ball && placesInstances(subject.program->stages.front()))
        object.set({"instances", instanceList(), "the vertex shader places instances"});
    else if (layout == Layout::Ball && subject.uses.position.inputs.contains("SV_INSTANCEID"))
        object.set({.key = "instances",
                    .value = "5",
                    .reason = "the vertex shader reads the instance's number",
                    .range = Vec2(1, 100)});
}

void addObjects(SceneDraft& scene, const Subject& subject, const Staging& staging) {
    switch (staging.layout) {
    case Layout::Given:
    case Layout::Patch:
    case Layout::Screen:
    case Layout::Compute: return;
    case Layout::StillLife: return addStillLife(scene, staging);
    case Layout::Bufferless: return addBufferless(scene, subject, staging);
    default: addModel(scene, subject, staging);
    }
}

/// Shows a depth buffer or a buffer, for shaders that write no colour.
void addShowPass(SceneDraft& scene, const char* entry, const std::string& values,
                 const char* reason) {
    scene["material.show"].entries = {
        {"pixel", fmt::format(R"("fxlab/stand_ins/show.hlsl:{}")", entry)}, {"values", values}};
    scene.addPass().set({"fullscreen", R"("show")", reason});
}

void addComputePasses(SceneDraft& scene, const Subject& subject) {
    scene.addPass().set({"compute", R"("main")"});
    const auto isOf = [](ResourceKind kind) {
        return [=](const Parameter& one) {
            return one.bound.resource && one.bound.resource->kind == kind;
        };
    };
    const auto buffer = std::ranges::find_if(subject.parameters, isOf(ResourceKind::StorageBuffer));
    if (buffer != subject.parameters.end() && buffer->isUnset() &&
        std::ranges::none_of(subject.parameters, isOf(ResourceKind::StorageTexture)))
        addShowPass(scene, "Words",
                    fmt::format(R"({{ shownWords = "@buffer.{}" }})", buffer->bound.path.front()),
                    "the shader writes only a buffer, which this draws as bars");
}

void addPasses(SceneDraft& scene, const Subject& subject, const Staging& staging) {
    if (subject.has(Stage::Compute))
        return addComputePasses(scene, subject);
    if (staging.layout == Layout::Screen ||
        (!subject.has(Stage::Vertex) && subject.bare.models.empty())) {
        scene.addPass().set({"fullscreen", R"("main")", staging.reason});
        return;
    }
    if (staging.layout == Layout::Water || staging.layout == Layout::Glass) {
        scene["material.backdrop"].entries = {{"pixel", R"("fxlab/stand_ins/scene.hlsl:Backdrop")"},
                                              {"depth", R"("always")"}};
        scene.addPass().set({"fullscreen", R"("backdrop")"});
    }
    DraftTable& pass = scene.addPass();
    pass.set({"draw", R"("all")"});
    if (subject.analysed && !subject.uses.writesColor) {
        scene["target.drawn"].set({"format", R"("rgba8")"});
        pass.set({"to", R"("drawn")"});
        addShowPass(scene, "Depth", R"({ shownDepth = "@target.drawn.depth" })",
                    "the shaders write only depth, which this shows");
    }
}

} // namespace

void addStaging(SceneDraft& scene, const Subject& subject, const Staging& staging) {
    addStates(scene["material.main"], subject, staging);
    addCamera(scene, subject, staging);
    addObjects(scene, subject, staging);
    addPasses(scene, subject, staging);
}

} // namespace fxlab::guess
