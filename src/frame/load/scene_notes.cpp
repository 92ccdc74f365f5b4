#include "frame/load/scene_notes.hpp"

#include "frame/load/drawables.hpp"

#include <algorithm>

namespace fxlab {
namespace {

/// The materials that a pass draws to the screen with, before tone mapping.
std::vector<std::optional<uint32_t>> materialsOnScreen(const Scene& scene, const Pass& pass) {
    if (!pass.enabled || pass.filter || pass.phase == Pass::Phase::Display ||
        pass.targets.empty() || pass.targets.front() != 0 || pass.kind == Pass::Kind::Compute)
        return {};
    if (pass.kind == Pass::Kind::Fullscreen)
        return {pass.material};
    std::vector<std::optional<uint32_t>> materials;
    for (const uint32_t object : pass.objects)
        if (scene.objects[object].visible)
            materials.push_back(materialOf(scene.objects[object], pass, nullptr));
    return materials;
}

} // namespace

void noteToneMapping(const Scene& scene, const Object& cause, const MaterialLibrary& materials,
                     LoadLog& log) {
    for (const Pass& pass : scene.passes) {
        for (const std::optional<uint32_t> index : materialsOnScreen(scene, pass)) {
            const Material& material = materials.material(index);
            // What the scene only includes, such as a sky, was made to go with the standard
            // material.
            if (materials.givesLinearLight(index) ||
                material.location.source != scene.location.source)
                continue;
            return log.add(
                {Severity::Note, cause.location,
                 fmt::format("the material of '{}' turns tone mapping on, which also changes the "
                             "colours of '{}'; choose with tonemap = \"none\" or \"neutral\" under "
                             "[output]",
                             cause.name, material.name)});
        }
    }
}

void noteCornerOrders(const LoadedScene& loaded, LoadLog& log) {
    for (size_t i = 0; i < loaded.objects.size(); ++i) {
        const Object& object = loaded.scene.objects[i];
        const std::optional<QuadOrder>& order = loaded.objects[i].corners;
        if (!order || object.mesh.corners || std::is_sorted(order->begin(), order->end()))
            continue;
        log.add(
            {Severity::Note, object.mesh.location,
             fmt::format("the domain shader takes a patch's corners round its edge, so '{}' gets "
                         "corners = [{}, {}, {}, {}], which faces front whatever the "
                         "outputtopology; give the mesh that key to fix the order",
                         object.name, (*order)[0], (*order)[1], (*order)[2], (*order)[3])});
    }
}

} // namespace fxlab
