#include "asset/baked_model.hpp"
#include "asset/import/parts.hpp"
#include "base/file.hpp"
#include "base/text.hpp"

#include <algorithm>
#include <future>
#include <map>

namespace fxlab {
namespace {

std::span<const std::string> modelExtensions() {
    static const std::vector<std::string> extensions = {".obj", ".gltf", ".glb", ".fbx",
                                                        ".ply", ".stl",  ".dae", ".fxm"};
    return extensions;
}

void keepDiffuseMapOnly(ModelMaterial& material) {
    // With its map gone, the factor would make the whole surface glow.
    if (mapOf(material, MapKind::Emissive))
        material.emissive = Vec3(0);
    std::fill(material.maps.begin() + 1, material.maps.end(), std::nullopt);
}

void dropUnusedImages(Model& model) {
    std::vector<Image> kept;
    std::map<uint32_t, uint32_t> places;
    for (ModelMaterial& material : model.materials) {
        for (auto& map : material.maps) {
            if (!map)
                continue;
            const auto [place, isNew] = places.emplace(map->image, kept.size());
            if (isNew)
                kept.push_back(model.images[map->image]);
            map->image = place->second;
        }
    }
    model.images = std::move(kept);
}

/// Gives each part a material of its own, so that it can be fitted to the part's vertices.
void assignMaterials(Model& model, std::span<const ModelMaterial> materials) {
    const bool secondUv = model.findStream("TEXCOORD", 1) != nullptr;
    for (size_t i = 0; i < model.parts.size(); ++i) {
        ModelMaterial material = materials[model.parts[i].material];
        material.vertexColors = model.materials[i].vertexColors;
        material.unlit |= model.materials[i].unlit;
        if (material.vertexColors && material.name.empty() &&
            material.diffuse == ModelMaterial().diffuse)
            material.diffuse = Vec4(1);
        for (auto& map : material.maps)
            if (map && !secondUv)
                map->uvSet = 0;
        model.materials[i] = std::move(material);
        model.parts[i].material = static_cast<uint32_t>(i);
    }
}

/// Decodes the maps while `build` finishes the geometry.
Model withMaterials(std::vector<SourceMaterial> sources, const std::function<Model()>& build,
                    const std::string& path, const ModelOptions& options, LoadLog& log) {
    if (options.diffuseMapsOnly)
        for (SourceMaterial& source : sources)
            keepDiffuseMapOnly(source.values);
    auto loading = std::async(std::launch::async, [&] { return loadMaps(sources, path, log); });
    Model model = build();
    LoadedMaterials loaded = loading.get();
    assignMaterials(model, loaded.materials);
    model.images = std::move(loaded.images);
    return model;
}

Model importModel(const std::string& path, const ModelOptions& options, LoadLog& log,
                  const Location& wantedAt) {
    ModelFile file(path, wantedAt);
    if (file.peek(64).starts_with("version https://git-lfs"))
        fail(wholeFile(path), "this is a Git LFS pointer, not a model; run 'git lfs pull'");
    const std::string extension = extensionOf(path);
    if (extension == ".fbx" || extension == ".dae") {
        GeometryImport geometry(path, file.take(file.remaining()));
        return withMaterials(
            geometry.materials(), [&] { return geometry.model(); }, path, options, log);
    }
    ParsedModel parsed = extension == ".obj"   ? readObj(file, log)
                         : extension == ".ply" ? readPly(file, log)
                         : extension == ".stl" ? readStl(file, log)
                                               : readGltf(file, options, log);
    const auto build = [&] {
        return buildModel(std::move(parsed.meshes), parsed.materials, parsed.creaseAngle,
                          wholeFile(path));
    };
    return withMaterials(parsed.materials, build, path, options, log);
}

} // namespace

bool isModelFile(std::string_view path) {
    const auto known = modelExtensions();
    return std::find(known.begin(), known.end(), extensionOf(path)) != known.end();
}

Model loadModel(const std::string& path, const ModelOptions& options, LoadLog& log,
                const Location& wantedAt) {
    log.dependOn(path);
    if (!isModelFile(path))
        fail(wantedAt.source ? wantedAt : wholeFile(path),
             "'{}' is not in a model format that fxlab reads: {}", fileNameOf(path),
             join(modelExtensions(), " "));
    Model model = extensionOf(path) == ".fxm"
                      ? openBakedModel(mapFile(path, wantedAt), wholeFile(path))
                      : importModel(path, options, log, wantedAt);
    if (options.diffuseMapsOnly)
        for (ModelMaterial& material : model.materials)
            keepDiffuseMapOnly(material);
    dropUnusedImages(model);
    return model;
}

} // namespace fxlab
