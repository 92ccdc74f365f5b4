#include "asset/codecs.hpp"
#include "asset/import/source.hpp"
#include "asset/mesh.hpp"
#include "asset/mips.hpp"
#include "asset/texels.hpp"
#include "base/file.hpp"
#include "base/parallel.hpp"

#include <glm/geometric.hpp>

#include <algorithm>
#include <tuple>

namespace fxlab {
namespace {

bool isCompressed(const Image& image) {
    return infoOf(image.format).kind == FormatClass::Compressed;
}

void convertToRgba8(Canvas& canvas, const Location& at) {
    if (canvas.image().format != Format::Rgba8)
        canvas = canvas.converted(Format::Rgba8, at);
}

/// How an Rgba8 image's alpha is spread.
struct AlphaCensus {
    size_t clear = 0;
    size_t partial = 0;
    size_t solid = 0;

    explicit AlphaCensus(const Image& image) {
        const auto* texels = reinterpret_cast<const uint8_t*>(image.data.data());
        const size_t count = image.levelSize(0) / 4;
        for (size_t i = 0; i < count; ++i) {
            clear += texels[4 * i + 3] < 32 ? 1 : 0;
            solid += texels[4 * i + 3] >= 240 ? 1 : 0;
        }
        partial = count - clear - solid;
    }

    bool isOpaque() const { return clear + partial == 0; }
    /// Solid shapes on a clear ground, with at most their edges in between.
    bool isCutout() const { return clear > 0 && solid > partial; }
};

/// Takes the opacity from the mask's alpha or, if that is solid, from its brightness.
void mergeOpacity(Canvas& color, const Image& mask) {
    const size_t channel = AlphaCensus(mask).isOpaque() ? 1 : 3;
    const Image& image = color.image();
    uint8_t* texel = color.level();
    for (size_t y = 0; y < image.height; ++y) {
        const size_t maskY = (2 * y + 1) * mask.height / (size_t{2} * image.height);
        const std::byte* row = mask.data.data() + 4 * maskY * mask.width + channel;
        for (uint32_t x = 0; x < image.width; ++x, texel += 4)
            texel[3] =
                std::to_integer<uint8_t>(row[4 * ((2 * x + 1) * mask.width / (2 * image.width))]);
    }
}

/// Repeats the texels of an Rgba8 image until it is at least as large as `other`.
Canvas enlargedTo(Canvas canvas, const Image& other, const Location& at) {
    const Image& image = canvas.image();
    if (image.width >= other.width && image.height >= other.height)
        return canvas;
    const uint32_t width = std::max(image.width, other.width);
    const uint32_t height = std::max(image.height, other.height);
    Canvas larger({.srgb = image.srgb, .width = width, .height = height}, at);
    uint8_t* texel = larger.level();
    for (size_t y = 0; y < height; ++y) {
        const uint8_t* row = canvas.level() + 4 * (y * image.height / height) * image.width;
        for (size_t x = 0; x < width; ++x, texel += 4)
            std::memcpy(texel, row + 4 * (x * image.width / width), 4);
    }
    return larger;
}

/// Normals lean towards blue and have about unit length. Heights are grey, or a colour map reused.
bool holdsNormals(const Image& image) {
    if (isCompressed(image) || infoOf(image.format).channels == 2)
        return true;
    constexpr uint32_t samples = 32;
    int votes = 0;
    for (uint32_t y = 0; y < samples; ++y) {
        for (uint32_t x = 0; x < samples; ++x) {
            const Vec3 color(image.texel(x * image.width / samples, y * image.height / samples));
            const Vec3 normal = color * 2.0F - 1.0F;
            if (color == Vec3(0))
                continue; // Unused parts of an atlas.
            const bool grey = std::abs(color.r - color.b) + std::abs(color.g - color.b) < 0.1F;
            votes += !grey && normal.z > 0 && std::abs(glm::length(normal) - 1) < 0.35F ? 1 : -1;
        }
    }
    return votes > 0;
}

/// White stands above black by a hundredth of the texture's width. The map wraps around.
Canvas normalsFromHeights(const Image& image, const Location& at) {
    const Image heights = convertImage(image, Format::R32F);
    const size_t width = image.width;
    const size_t height = image.height;
    const auto heightAt = [&](size_t x, size_t y) {
        return loadAt<float>(heights.data.data() + 4 * (y % height * width + x % width));
    };
    const float steepness = static_cast<float>(width) / 100 / 2;

    Canvas normals({.width = image.width, .height = image.height}, at);
    std::vector<Vec4> row(width);
    for (size_t y = 0; y < height; ++y) {
        for (size_t x = 0; x < width; ++x) {
            const Vec2 fall(heightAt(x + width - 1, y) - heightAt(x + 1, y),
                            heightAt(x, y + 1) - heightAt(x, y + height - 1));
            row[x] = Vec4(unitOr(Vec3(fall * steepness, 1), {0, 0, 1}) * 0.5F + 0.5F, 1);
        }
        packTexels(Format::Rgba8, row, normals.level() + 4 * width * y);
    }
    return normals;
}

enum class Role : uint8_t { Diffuse, Color, Bump, Data };

/// Everything that decides an image, so that equal recipes can share one.
struct Recipe {
    Role role = Role::Data;
    TextureFile file;
    TextureFile opacity;
    AlphaMode alphaMode = AlphaMode::Opaque;
    float cutoff = 0; ///< In terms of the map's alpha.
    bool judgeAlpha = false;

    bool operator<(const Recipe& other) const { return key() < other.key(); }

private:
    using Key = std::tuple<Role, std::string, std::string, AlphaMode, float, bool>;

    Key key() const {
        const std::string folder = file.at.source ? folderOf(file.at.source->name) : "";
        return {role, folder + '\n' + file.written, opacity.written, alphaMode, cutoff, judgeAlpha};
    }
};

Recipe recipeFor(const SourceMaterial& source, MapKind kind) {
    const TextureFile& file = source.files[static_cast<size_t>(kind)];
    const ModelMaterial& values = source.values;
    if (kind == MapKind::Diffuse) {
        const bool mayCut = values.alphaMode == AlphaMode::Cutout || source.judgeByContent;
        const float cutoff = values.alphaCutoff / std::max(values.diffuse.a, 1e-6F);
        return {Role::Diffuse,        file, source.opacity, values.alphaMode, mayCut ? cutoff : 0,
                source.judgeByContent};
    }
    if (kind == MapKind::Specular || kind == MapKind::Emissive)
        return {Role::Color, file};
    return {kind == MapKind::Normal && source.judgeByContent ? Role::Bump : Role::Data, file};
}

struct LoadedMap {
    std::optional<Image> image;
    AlphaMode alphaMode = AlphaMode::Opaque;
    std::vector<Diagnostic> warnings; ///< Kept until all are loaded, so that their order is fixed.
};

class MapLoader {
public:
    MapLoader(const Recipe& recipe, const std::string& modelPath, LoadLog& log)
        : recipe_(recipe), modelPath_(modelPath), at_(wholeFile(modelPath)), log_(log) {
        result_.alphaMode = recipe.alphaMode;
    }

    LoadedMap load() {
        std::optional<Canvas> canvas = decode(recipe_.file);
        if (recipe_.role == Role::Diffuse) {
            result_.image = finishDiffuse(std::move(canvas));
        } else if (canvas) {
            if (recipe_.role == Role::Color)
                interpretAsSrgb(*canvas, at_);
            if (recipe_.role == Role::Bump && !holdsNormals(canvas->image()))
                canvas = normalsFromHeights(canvas->image(), at_);
            result_.image = withMips(*canvas);
        }
        return std::move(result_);
    }

private:
    template <class... Args>
    void warn(const TextureFile& file, fmt::format_string<Args...> message, Args&&... args) {
        result_.warnings.push_back({Severity::Warning, file.at.source ? file.at : at_,
                                    fmt::format(message, std::forward<Args>(args)...)});
    }

    std::optional<std::string> locate(const TextureFile& file) {
        const std::string modelFolder = folderOf(modelPath_);
        const std::string folder = file.at.source ? folderOf(file.at.source->name) : modelFolder;
        auto path = findModelFile(folder, file.written, log_);
        if (!path && folder != modelFolder)
            path = findModelFile(modelFolder, file.written, log_);
        if (!path)
            warn(file, "cannot find the texture '{}'", file.written);
        return path;
    }

    std::optional<Canvas> decode(const TextureFile& file) {
        if (file.written.empty())
            return std::nullopt;
        try {
            Blob bytes = file.embedded;
            if (bytes.empty()) {
                const auto path = locate(file);
                if (!path)
                    return std::nullopt;
                bytes = readFile(*path);
            }
            Canvas canvas = decodeCanvas(bytes.bytes(), at_);
            const Image& image = canvas.image();
            if (image.layers > 1 || image.depth > 1 || !isFilterable(image.format))
                fail(at_, "a map must be a plain 2D picture");
            return canvas;
        } catch (const Error& error) {
            warn(file, "cannot use the texture '{}': {}", file.written,
                 error.diagnostics().front().message);
            return std::nullopt;
        }
    }

    static Image withMips(Canvas& canvas) {
        if (canvas.image().levels == 1 && !isCompressed(canvas.image()))
            generateMips(canvas);
        return canvas.image();
    }

    /// The checker if the file was wanted, and white if there is only an opacity map.
    Canvas standIn() const {
        const Image image = convertImage(
            recipe_.file.written.empty() ? solidImage(Vec4(1)) : checkerImage(), Format::Rgba8);
        Canvas canvas(image, at_);
        std::memcpy(canvas.level(), image.data.data(), image.data.size());
        return canvas;
    }

    void applyOpacityMap(Canvas& color) {
        std::optional<Canvas> mask = decode(recipe_.opacity);
        if (!mask)
            return;
        if (isCompressed(color.image()) || isCompressed(mask->image())) {
            warn(recipe_.opacity, "cannot merge the opacity map '{}' with a compressed texture",
                 recipe_.opacity.written);
            return;
        }
        convertToRgba8(color, at_);
        convertToRgba8(*mask, at_);
        color = enlargedTo(std::move(color), mask->image(), at_);
        mergeOpacity(color, mask->image());
    }

    /// Alpha that no opacity map vouches for may mean anything, so only a clear cut-out counts.
    AlphaMode judgeAlpha(const Image& image) const {
        const bool vouched = !recipe_.opacity.written.empty();
        if (image.format != Format::Rgba8)
            return vouched ? AlphaMode::Cutout : AlphaMode::Opaque;
        const AlphaCensus census(image);
        return census.isCutout()               ? AlphaMode::Cutout
               : vouched && !census.isOpaque() ? AlphaMode::Blend
                                               : AlphaMode::Opaque;
    }

    Image finishDiffuse(std::optional<Canvas> decoded) {
        Canvas canvas = decoded ? std::move(*decoded) : standIn();
        if (infoOf(canvas.image().format).kind == FormatClass::Unorm)
            convertToRgba8(canvas, at_);
        if (recipe_.opacity.written != recipe_.file.written)
            applyOpacityMap(canvas);
        interpretAsSrgb(canvas, at_);

        AlphaMode& mode = result_.alphaMode;
        if (recipe_.judgeAlpha && mode == AlphaMode::Opaque)
            mode = judgeAlpha(canvas.image());
        if (mode == AlphaMode::Opaque || canvas.image().format != Format::Rgba8)
            return withMips(canvas);
        generateMipsWithOpacity(canvas, mode == AlphaMode::Cutout ? recipe_.cutoff : 0);
        return canvas.image();
    }

    const Recipe& recipe_;
    const std::string& modelPath_;
    Location at_;
    LoadLog& log_;
    LoadedMap result_;
};

/// Applies what loading found out. A map with no image is removed.
void settle(ModelMaterial& material, MapKind kind, const LoadedMap& loaded, bool judged) {
    if (kind == MapKind::Diffuse && judged) {
        material.alphaMode = loaded.alphaMode;
        material.twoSided |= loaded.alphaMode == AlphaMode::Cutout;
    }
    if (loaded.image)
        return;
    mapOf(material, kind).reset();
    if (kind == MapKind::Emissive)
        material.emissive = Vec3(0);
}

} // namespace

LoadedMaterials loadMaps(std::span<const SourceMaterial> sources, const std::string& modelPath,
                         LoadLog& log) {
    LoadedMaterials result;
    std::vector<Recipe> recipes;
    std::map<Recipe, uint32_t> indexOf;
    for (const SourceMaterial& source : sources) {
        ModelMaterial& material = result.materials.emplace_back(source.values);
        for (size_t kind = 0; kind < mapKindCount; ++kind) {
            if (auto& map = material.maps[kind]) {
                const auto [entry, isNew] =
                    indexOf.emplace(recipeFor(source, static_cast<MapKind>(kind)), recipes.size());
                if (isNew)
                    recipes.push_back(entry->first);
                map->image = entry->second;
            }
        }
    }

    std::vector<LoadedMap> loaded(recipes.size());
    parallelFor(recipes.size(),
                [&](size_t i) { loaded[i] = MapLoader(recipes[i], modelPath, log).load(); });

    for (size_t i = 0; i < sources.size(); ++i)
        for (size_t kind = 0; kind < mapKindCount; ++kind)
            if (const auto& map = result.materials[i].maps[kind])
                settle(result.materials[i], static_cast<MapKind>(kind), loaded[map->image],
                       sources[i].judgeByContent);
    for (const LoadedMap& map : loaded) {
        result.images.push_back(map.image.value_or(Image()));
        for (const Diagnostic& warning : map.warnings)
            log.add(warning);
    }
    return result;
}

} // namespace fxlab
