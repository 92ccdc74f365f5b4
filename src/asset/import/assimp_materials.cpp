#include "asset/import/assimp_scene.hpp"

#include <assimp/scene.h>

#include <algorithm>

namespace fxlab {
namespace {

class MaterialReader {
public:
    MaterialReader(const aiScene& scene, const aiMaterial& material)
        : scene_(scene), material_(material) {}

    SourceMaterial read() {
        readMap(MapKind::Diffuse, {aiTextureType_BASE_COLOR, aiTextureType_DIFFUSE});
        readMap(MapKind::Normal,
                {aiTextureType_NORMALS, aiTextureType_NORMAL_CAMERA, aiTextureType_HEIGHT});
        readMap(MapKind::Specular, {aiTextureType_SPECULAR});
        readMap(MapKind::Emissive, {aiTextureType_EMISSIVE, aiTextureType_EMISSION_COLOR});
        readValues();
        if (auto found = find(aiTextureType_OPACITY))
            result_.setOpacityMap(std::move(found->first), found->second);
        return result_;
    }

private:
    float number(const char* key, unsigned type, unsigned index, float fallback) const {
        float value = fallback;
        material_.Get(key, type, index, value);
        return std::isfinite(value) ? value : fallback;
    }

    /// In these formats a map replaces its colour.
    Vec3 color(const char* key, unsigned type, unsigned index, MapKind kind, Vec3 fallback) {
        aiColor3D value(fallback.r, fallback.g, fallback.b);
        material_.Get(key, type, index, value);
        return mapOf(result_.values, kind) ? Vec3(1)
                                           : finiteOr(Vec3(value.r, value.g, value.b), fallback);
    }

    void readValues() {
        ModelMaterial& values = result_.values;
        aiString name;
        material_.Get(AI_MATKEY_NAME, name);
        if (name != aiString(AI_DEFAULT_MATERIAL_NAME)) {
            values.name = name.C_Str();
            values.diffuse =
                Vec4(color(AI_MATKEY_COLOR_DIFFUSE, MapKind::Diffuse, Vec3(values.diffuse)), 1);
        }
        values.specular = color(AI_MATKEY_COLOR_SPECULAR, MapKind::Specular, values.specular);
        values.emissive = color(AI_MATKEY_COLOR_EMISSIVE, MapKind::Emissive, values.emissive);
        if (const float exponent = number(AI_MATKEY_SHININESS, 0); exponent > 0)
            values.roughness = roughnessFromPhong(exponent);
        values.metallic = std::clamp(number(AI_MATKEY_METALLIC_FACTOR, 0), 0.0F, 1.0F);
        values.twoSided = number(AI_MATKEY_TWOSIDED, 0) != 0;
        // Exporters disagree on which end is clear, so wholly clear means opaque.
        if (const float opacity = number(AI_MATKEY_OPACITY, 1); opacity > 0 && opacity < 1) {
            values.diffuse.a = opacity;
            values.alphaMode = AlphaMode::Blend;
        }
    }

    std::optional<std::pair<TextureFile, MaterialMap>> find(aiTextureType type) const {
        aiString path;
        unsigned uvSet = 0;
        std::array<aiTextureMapMode, 3> modes{};
        if (material_.GetTexture(type, 0, &path, nullptr, &uvSet, nullptr, nullptr, modes.data()) !=
                AI_SUCCESS ||
            path.length == 0)
            return std::nullopt;
        TextureFile file{path.C_Str()};
        if (const aiTexture* inside = scene_.GetEmbeddedTexture(path.C_Str());
            inside && inside->mHeight == 0)
            file.embedded = {nullptr,
                             {reinterpret_cast<std::byte*>(inside->pcData), inside->mWidth}};

        aiUVTransform place;
        material_.Get(AI_MATKEY_UVTRANSFORM(type, 0), place);
        MaterialMap map =
            mapFromUpwardUv(finiteOr(Vec2(place.mScaling.x, place.mScaling.y), Vec2(1)),
                            finiteOr(Vec2(place.mTranslation.x, place.mTranslation.y), Vec2(0)));
        map.uvSet = uvSet == 1 ? 1 : 0;
        for (size_t axis = 0; axis < 2; ++axis)
            map.sampler.address[axis] = modes[axis] == aiTextureMapMode_Wrap     ? Address::Wrap
                                        : modes[axis] == aiTextureMapMode_Mirror ? Address::Mirror
                                                                                 : Address::Clamp;
        return std::pair(file, map);
    }

    void readMap(MapKind kind, std::initializer_list<aiTextureType> types) {
        for (const aiTextureType type : types)
            if (auto found = find(type); found && !mapOf(result_.values, kind))
                result_.setMap(kind, std::move(found->first), found->second);
    }

    const aiScene& scene_;
    const aiMaterial& material_;
    SourceMaterial result_;
};

} // namespace

SourceMaterial readMaterial(const aiScene& scene, size_t index) {
    return MaterialReader(scene, *scene.mMaterials[index]).read();
}

} // namespace fxlab
