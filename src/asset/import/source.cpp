#include "asset/import/source.hpp"

#include "asset/import/declared_counts.hpp"
#include "base/file.hpp"
#include "base/text.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab {
namespace {

bool startsWithByteOrderMark(std::string_view file) {
    return file.starts_with("\xEF\xBB\xBF") || file.starts_with("\xFF\xFE") ||
           file.starts_with("\xFE\xFF");
}

} // namespace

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

std::string materialLabel(size_t index) {
    return fmt::format("fxlab{}", index);
}

ModelSource readOtherModel(const std::string& path, const Blob& file) {
    Blob contents = file;
    if (startsWithByteOrderMark(textOf(file.bytes()))) {
        const std::string text = decodeText(file.bytes());
        contents = Blob(std::vector(text.begin(), text.end()));
    }
    const std::string extension = extensionOf(path);
    checkDeclaredCounts(extension, textOf(contents.bytes()), wholeFile(path));
    return {path, extension, {{"model" + extension, contents}}};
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
