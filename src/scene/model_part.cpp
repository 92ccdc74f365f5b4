#include "scene/model_part.hpp"

#include "asset/cameras_and_lights.hpp"

#include <glm/geometric.hpp>

#include <algorithm>
#include <cctype>

namespace fxlab {
namespace {

std::string vectorKey(std::string_view key, const Vec3& v) {
    return fmt::format("{} = [{}, {}, {}]\n", key, v.x, v.y, v.z);
}

/// Nothing for 0, which leaves the key at its default.
std::string positiveKey(std::string_view key, float value) {
    return value > 0 ? fmt::format("{} = {}\n", key, value) : "";
}

/// The header of a table, under a name that is new and needs no quotes.
std::string tableHeaderFor(const std::string& kind, std::string name,
                           std::set<std::string>& taken) {
    std::replace_if(
        name.begin(), name.end(), [](unsigned char c) { return c >= 128 || !std::isalnum(c); },
        '_');
    std::string table = kind + "." + (name.empty() ? kind : name);
    while (!taken.insert(table).second)
        table = fmt::format("{}_{}", table, taken.size());
    return "[" + table + "]\n";
}

std::string cameraKeys(const ModelCamera& camera) {
    // The file has no target. The window orbits one, so it is put level with the model's origin.
    const ModelPose& pose = camera.pose;
    const float reach = std::max(-glm::dot(pose.position, pose.direction), 1.0F);
    return vectorKey("position", pose.position) +
           vectorKey("target", pose.position + reach * pose.direction) + vectorKey("up", pose.up) +
           positiveKey("fov", camera.fov) + positiveKey("height", camera.height) +
           positiveKey("near", camera.near) + positiveKey("far", camera.far);
}

std::string lightKeys(const ModelLight& light) {
    std::string keys =
        fmt::format("type = {}\nintensity = {}\n", quoteToml(light.type), light.intensity) +
        vectorKey("color", light.color) + vectorKey("position", light.pose.position) +
        vectorKey("direction", light.pose.direction);
    if (light.type != "directional")
        keys += "attenuation = [0, 0, 1]\n" + positiveKey("range", light.range);
    if (light.type == "spot")
        keys += positiveKey("cutoff", std::min(light.cutoff, 179.0F));
    return keys;
}

} // namespace

Node readModelAsPart(const std::string& path, LoadLog& log, const Location& wantedAt) {
    const CamerasAndLights found = loadCamerasAndLights(path, log, wantedAt);
    if (found.cameras.empty() && found.lights.empty())
        log.warn(wantedAt, "'{}' has no cameras or lights to include", path);
    std::string text;
    std::set<std::string> taken;
    for (const ModelCamera& camera : found.cameras) {
        const std::string name = taken.empty() ? "main" : camera.pose.name;
        text += tableHeaderFor("camera", name, taken) + cameraKeys(camera);
    }
    for (const ModelLight& light : found.lights)
        text += tableHeaderFor("light", light.pose.name, taken) + lightKeys(light);
    return parseToml(std::make_shared<const Source>(Source{path, text}));
}

} // namespace fxlab
