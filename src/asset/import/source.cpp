#include "asset/import/source.hpp"

#include "base/file.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab {

void SourceMaterial::setMap(MapKind kind, TextureFile file, const MaterialMap& map) {
    files[static_cast<size_t>(kind)] = std::move(file);
    mapOf(values, kind) = map;
}

void SourceMaterial::setOpacityMap(TextureFile file, const MaterialMap& map) {
    opacity = std::move(file);
    if (!mapOf(values, MapKind::Diffuse))
        mapOf(values, MapKind::Diffuse) = map;
}

float roughnessFromPhong(float exponent) {
    return std::pow(2 / (std::max(exponent, 0.0F) + 2), 0.25F);
}

MaterialMap mapFromUpwardUv(const Vec2& scale, const Vec2& offset) {
    return {.uvRowU = {scale.x, 0, offset.x}, .uvRowV = {0, scale.y, 1 - scale.y - offset.y}};
}

std::chrono::seconds patienceFor(size_t size) {
    return std::chrono::seconds(30 + 2 * (size >> 20));
}

std::optional<std::string> findModelFile(const std::string& folder, const std::string& written,
                                         LoadLog& log) {
    std::optional<std::string> found = findFile(folder, written);
    for (size_t slash = written.find_first_of("/\\"); !found && slash != std::string::npos;
         slash = written.find_first_of("/\\", slash + 1))
        found = findFile(folder, written.substr(slash + 1));
    if (!found)
        found = findFile(folder, "textures/" + written.substr(written.find_last_of("/\\") + 1));

    std::string slashed = written;
    std::replace(slashed.begin(), slashed.end(), '\\', '/');
    log.dependOn(found ? *found : joinPath(folder, slashed));
    return found;
}

} // namespace fxlab
