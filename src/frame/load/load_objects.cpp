#include "frame/load/load_objects.hpp"

#include "base/parallel.hpp"
#include "frame/bind/well_known.hpp"
#include "frame/plan/frame_state.hpp"

#include <glm/geometric.hpp>

#include <cmath>

namespace fxlab {
namespace {

/// `quads` is there if the mesh is drawn as patches of four points.
Model makeMesh(const MeshSource& mesh, const QuadPatches& quads, bool included, LoadLog& log) {
    const auto [x, y, z] = mesh.cells;
    switch (mesh.kind) {
    case MeshSource::Kind::Grid: return makeGrid(mesh.size, x, y, quads);
    case MeshSource::Kind::Quad: return makeQuad(mesh.size, x, y, quads);
    case MeshSource::Kind::Cube: return makeCube(mesh.size, mesh.strip);
    case MeshSource::Kind::Sphere: return makeSphere(mesh.radius, x, y);
    case MeshSource::Kind::Prism:
        return makePrism(mesh.radius, mesh.secondRadius, mesh.size.y, x, mesh.smooth);
    case MeshSource::Kind::Torus: return makeTorus(mesh.radius, mesh.secondRadius, x, y);
    case MeshSource::Kind::Points: return makePoints(mesh.size, x, y, z);
    case MeshSource::Kind::File:
        return loadModel(mesh.file, {mesh.diffuseMapsOnly, included}, log, mesh.location);
    case MeshSource::Kind::Written:
    case MeshSource::Kind::Bufferless: break;
    }
    const WrittenStream& positions = mesh.streams.front();
    const size_t corners =
        mesh.indices.empty() ? positions.values.size() / positions.components : mesh.indices.size();
    return makeWrittenMesh(mesh.streams, mesh.indices,
                           corners % 3 == 0 ? PartKind::Triangles : PartKind::Points);
}

/// Whether the scene has a camera or a light from this file.
bool includesModel(const Scene& scene, const std::string& path) {
    const auto isFromFile = [&](const Named& named) {
        return named.location.source && named.location.source->name == path;
    };
    return !path.empty() && (std::ranges::any_of(scene.cameras, isFromFile) ||
                             std::ranges::any_of(scene.lights, isFromFile));
}

void loadMeshes(LoadedScene& loaded, const MaterialLibrary& materials, Memo& memo, LoadLog& log) {
    const std::vector<Object>& objects = loaded.scene.objects;
    parallelFor(objects.size(), [&](size_t i) {
        const MeshSource& mesh = objects[i].mesh;
        if (mesh.kind == MeshSource::Kind::Bufferless)
            return;
        const bool flat =
            mesh.kind == MeshSource::Kind::Grid || mesh.kind == MeshSource::Kind::Quad;
        QuadPatches quads = flat ? materials.quadOrder(objects[i].material) : std::nullopt;
        if (quads && mesh.corners)
            quads = mesh.corners;
        loaded.objects[i].corners = quads;
        const std::string order = quads ? std::string(quads->begin(), quads->end()) : "";
        const bool included = includesModel(loaded.scene, mesh.file);
        const std::string key = fmt::format("mesh {} {} {}", order, included, mesh.key);
        loaded.objects[i].model = memo.get<Model>(key, log, [&](LoadLog& own) {
            if (mesh.kind == MeshSource::Kind::File)
                own.dependOn(mesh.file);
            return std::make_shared<Model>(makeMesh(mesh, quads, included, own));
        });
    });
}

Bounds grown(Bounds bounds, float margin) {
    return bounds.empty() ? bounds : Bounds{bounds.min - margin, bounds.max + margin};
}

/// A box around all that a box sweeps as it turns about an axis.
Bounds swept(const Bounds& bounds, const Vec3& center, const Vec3& axis) {
    Bounds result;
    const Vec3 unit = glm::normalize(axis);
    const Vec3 spread = glm::sqrt(glm::max(1.0F - unit * unit, 0.0F));
    for (int i = 0; i < 8 && !bounds.empty(); ++i) {
        const Vec3 hub = center + unit * glm::dot(bounds.corner(i) - center, unit);
        const Vec3 reach = spread * glm::distance(bounds.corner(i), hub);
        result.add(Bounds{hub - reach, hub + reach});
    }
    return result;
}

/// From an object's space to the world, over all time, so that views fitted to it hold still.
Bounds boundsInWorld(const Scene& scene, const Object& object, Bounds bounds) {
    bounds = bounds.transformed(matrixOf(Placement{.scale = object.placement.scale}));
    for (const int axis : {2, 0, 1}) {
        const Vec3 unit(Mat4(1)[axis]);
        bounds = object.spin[axis] != 0
                     ? swept(bounds, Vec3(0), unit)
                     : bounds.transformed(
                           matrixOf(Placement{.rotation = object.placement.rotation * unit}));
    }
    bounds = bounds.transformed(matrixOf(Placement{object.placement.position}));
    if (object.orbit.speed != 0)
        bounds = swept(bounds, object.orbit.center, object.orbit.axis);
    return object.parent ? boundsInWorld(scene, scene.objects[*object.parent], bounds) : bounds;
}

/// A floor has nothing under it to shade, and a wide one would take nearly all of a sun's texels.
/// Some of it stays, as room for what shaders move farther than they say.
Bounds withFloorsTrimmed(const Bounds& others, std::span<const Bounds> flats) {
    const Bounds room = grown(others, 3 * others.radius());
    Bounds bounds = others;
    for (const Bounds& flat : flats) {
        const bool isFloor = !others.empty() && flat.max.y <= others.center().y;
        for (const Vec3& corner : {flat.min, flat.max})
            bounds.add(isFloor ? glm::clamp(corner, room.min, room.max) : corner);
    }
    return bounds;
}

void placeObjects(LoadedScene& loaded, const MaterialLibrary& materials) {
    std::vector<Bounds> flats;
    Bounds others;
    const Scene& scene = loaded.scene;
    for (size_t i = 0; i < scene.objects.size(); ++i) {
        const Object& object = scene.objects[i];
        LoadedObject& placed = loaded.objects[i];
        placed.world = matrixOf(object, 0);
        placed.moves = object.spin != Vec3(0) || object.orbit.speed != 0;
        if (object.parent) {
            placed.world = loaded.objects[*object.parent].world * placed.world;
            placed.moves |= loaded.objects[*object.parent].moves;
        }
        if (!placed.model)
            continue;
        if (object.instances.empty())
            placed.bounds = placed.model->bounds;
        for (const Instance& instance : object.instances)
            placed.bounds.add(placed.model->bounds.transformed(matrixOf(instance)));
        if (!object.visible)
            continue;
        loaded.bounds.add(boundsInWorld(scene, object, placed.bounds));
        if (object.shadows) {
            // Where a material does not say how far it displaces, a tenth of the size is a guess.
            const float margin = object.material
                                     ? scene.materials[*object.material].displacement.value_or(
                                           placed.bounds.radius() / 10)
                                     : 0;
            const Bounds reach = boundsInWorld(scene, object, grown(placed.bounds, margin));
            loaded.shadowBounds.add(reach);
            const Bounds box = boundsInWorld(scene, object, placed.bounds);
            if (materials.displacement(object.material) == 0.0F &&
                box.size().y < box.radius() / 20 && object.instances.empty())
                flats.push_back(box);
            else
                others.add(reach);
        }
    }
    const float radius = loaded.bounds.radius();
    if (!(radius > 0 && std::isfinite(radius)))
        loaded.bounds = grown(
            radius == 0 && !loaded.bounds.empty() ? loaded.bounds : Bounds{Vec3(0), Vec3(0)}, 1);
    if (!(loaded.shadowBounds.radius() > 0))
        loaded.shadowBounds = loaded.bounds;
    loaded.sunBounds = withFloorsTrimmed(others, flats);
    if (!(loaded.sunBounds.radius() > 0))
        loaded.sunBounds = loaded.shadowBounds;
}

void placeLights(LoadedScene& loaded) {
    Scene& scene = loaded.scene;
    // Shaders that want a light's position still get light from the default sun's side.
    if (!scene.hasOwnLights)
        scene.lights[0].position =
            loaded.bounds.center() - scene.lights[0].direction * loaded.bounds.radius() * 2.0F;
    auto view = static_cast<uint32_t>(scene.cameras.size());
    uint32_t layer = 0;
    for (const Light& light : scene.lights) {
        const bool shadows = light.shadows && light.enabled;
        const uint32_t views = shadows && light.type == LightType::Point ? 6 : 1;
        loaded.lights.push_back({view, views, shadows ? std::optional(layer) : std::nullopt});
        view += views;
        layer += shadows ? views : 0;
    }
}

} // namespace

void loadObjects(LoadedScene& loaded, const MaterialLibrary& materials, Memo& memo, LoadLog& log) {
    loaded.objects.resize(loaded.scene.objects.size());
    loadMeshes(loaded, materials, memo, log);
    placeObjects(loaded, materials);
    placeLights(loaded);
}

std::shared_ptr<const Model> screenQuad(Memo& memo, LoadLog& log) {
    return memo.get<Model>("screen quad", log,
                           [](LoadLog&) { return std::make_shared<Model>(makeQuad(Vec2(2))); });
}

} // namespace fxlab
