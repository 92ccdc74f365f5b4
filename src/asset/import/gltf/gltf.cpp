#include "asset/cameras_and_lights.hpp"
#include "asset/import/gltf/document.hpp"
#include "asset/import/parts.hpp"
#include "base/file.hpp"
#include "base/text.hpp"

#include <glm/trigonometric.hpp>

#include <numbers>

namespace fxlab {
namespace gltf {
namespace {

/// Whether we read it, or it changes nothing that is seen.
bool isUnderstood(std::string_view name) {
    constexpr auto known = std::to_array<std::string_view>({
        "EXT_mesh_gpu_instancing",
        "EXT_meshopt_compression",
        "EXT_texture_webp",
        "KHR_draco_mesh_compression",
        "KHR_lights_punctual",
        "KHR_materials_emissive_strength",
        "KHR_materials_ior",
        "KHR_materials_pbrSpecularGlossiness",
        "KHR_materials_specular",
        "KHR_materials_unlit",
        "KHR_mesh_quantization",
        "KHR_node_visibility",
        "KHR_texture_transform",
        "KHR_xmp",
        "KHR_xmp_json_ld",
        "MSFT_texture_dds",
    });
    return std::ranges::find(known, name) != known.end();
}

/// Without such an extension, a model is still worth seeing.
bool concernsOnlyShading(std::string_view name) {
    return name.starts_with("KHR_materials_") || name.starts_with("KHR_techni") ||
           name.find("_texture_") != std::string::npos ||
           name.find("_lights_") != std::string::npos;
}

void checkExtensions(Document& document) {
    for (const Json& required : document.list("extensionsRequired"))
        if (const std::string name = textOr(required);
            !isUnderstood(name) && !concernsOnlyShading(name))
            fail(document.at(), "the model needs the glTF extension {}, which fxlab does not read",
                 name);
    const auto note = [&](const std::string& name) {
        if (!name.empty() && !isUnderstood(name))
            document.leftOut.insert(name);
    };
    for (const char* key : {"extensionsUsed", "extensionsRequired"})
        for (const Json& name : document.list(key))
            note(textOr(name));
    // Not every exporter declares what it uses.
    for (const Json& material : document.list("materials"))
        for (const auto& item : member(material, "extensions").items())
            note(item.key());
}

const Json& lightOf(const Document& document, const Json& node) {
    static const Json none;
    const auto lights =
        itemsOf(member(extension(document.root(), "KHR_lights_punctual"), "lights"));
    const uint64_t index =
        wholeOr(member(extension(node, "KHR_lights_punctual"), "light"), lights.size());
    return index < lights.size() ? lights[index] : none;
}

void warnOfWhatIsLeftOut(const Document& document, std::span<const PlacedNode> nodes,
                         const ModelOptions& options) {
    std::set<std::string> names = document.leftOut;
    if (!document.list("animations").empty())
        names.insert("animations");
    const size_t others = names.size();
    for (const PlacedNode& node : options.camerasAndLightsIncluded ? nodes.first(0) : nodes) {
        if (!member(*node.json, "camera").is_null())
            names.insert("cameras");
        if (!lightOf(document, *node.json).is_null())
            names.insert("lights");
    }
    if (names.empty())
        return;
    const std::string hint = fmt::format("; include = \"{}\" gives a scene its cameras and lights",
                                         fileNameOf(document.at().source->name));
    document.log().warn(document.at(), "the model is drawn without: {}{}",
                        join(std::vector(names.begin(), names.end()), ", "),
                        names.size() > others ? hint : "");
}

/// Cameras and lights look along their node's -Z.
ModelPose poseOf(const PlacedNode& node, const Json& json) {
    constexpr Vec3 mirror(1, 1, -1);
    return {textOr(member(*node.json, "name"), textOr(member(json, "name"))),
            finiteOr(Vec3(node.world[3]) * mirror, Vec3(0)),
            unitOr(-Vec3(node.world[2]) * mirror, {0, 0, 1}),
            unitOr(Vec3(node.world[1]) * mirror, {0, 1, 0})};
}

ModelCamera cameraOf(const PlacedNode& node, const Json& json) {
    const bool flat = member(json, "type") == "orthographic";
    const Json& lens = member(json, flat ? "orthographic" : "perspective");
    return {.pose = poseOf(node, json),
            .fov = flat ? 0 : glm::degrees(numberOr(member(lens, "yfov"), 0)),
            .height = flat ? 2 * std::abs(numberOr(member(lens, "ymag"), 0)) : 0,
            .near = numberOr(member(lens, "znear"), 0),
            .far = numberOr(member(lens, "zfar"), 0)};
}

ModelLight lightFrom(const PlacedNode& node, const Json& json) {
    constexpr float pi = std::numbers::pi_v<float>;
    const float halfAngle = numberOr(member(member(json, "spot"), "outerConeAngle"), pi / 4);
    // A white surface under E lux has a luminance of E / pi.
    return {.pose = poseOf(node, json),
            .type = textOr(member(json, "type")),
            .color = vectorOr(member(json, "color"), Vec3(1)),
            .intensity = numberOr(member(json, "intensity"), 1) / pi,
            .range = numberOr(member(json, "range"), 0),
            .cutoff = 2 * glm::degrees(halfAngle)};
}

} // namespace
} // namespace gltf

ParsedModel readGltf(ModelFile& file, const ModelOptions& options, LoadLog& log) {
    gltf::Document document(file, log);
    gltf::checkExtensions(document);
    const std::vector<gltf::PlacedNode> nodes = placeScene(document);
    ParsedModel model = readMeshes(document, nodes);
    gltf::warnOfWhatIsLeftOut(document, nodes, options);
    return model;
}

CamerasAndLights loadCamerasAndLights(const std::string& path, LoadLog& log,
                                      const Location& wantedAt) {
    ModelFile file(path, wantedAt);
    const gltf::Document document(file, log);
    CamerasAndLights result;
    for (const gltf::PlacedNode& node : placeScene(document)) {
        const gltf::Json& camera = document.follow("cameras", gltf::member(*node.json, "camera"));
        if (!camera.is_null())
            result.cameras.push_back(gltf::cameraOf(node, camera));
        if (const gltf::Json& light = gltf::lightOf(document, *node.json); !light.is_null())
            result.lights.push_back(gltf::lightFrom(node, light));
    }
    return result;
}

} // namespace fxlab
