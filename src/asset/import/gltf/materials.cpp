#include "asset/import/gltf/document.hpp"

#include <cmath>

namespace fxlab::gltf {
namespace {

SamplerState samplerOf(const Json& sampler) {
    // OpenGL's numbers, which glTF uses.
    constexpr uint64_t nearest = 9728, linear = 9729, nearestMipNearest = 9984,
                       linearMipNearest = 9985, nearestMipLinear = 9986, clamp = 33071,
                       mirror = 33648;
    const auto address = [&](const char* key) {
        const uint64_t mode = wholeOr(member(sampler, key), 0);
        return mode == clamp ? Address::Clamp : mode == mirror ? Address::Mirror : Address::Wrap;
    };
    SamplerState state{.address = {address("wrapS"), address("wrapT"), Address::Wrap}};
    if (wholeOr(member(sampler, "magFilter"), 0) == nearest)
        state.magnify = Filter::Point;
    const uint64_t minify = wholeOr(member(sampler, "minFilter"), 0);
    if (minify == nearest || minify == nearestMipNearest || minify == nearestMipLinear)
        state.minify = Filter::Point;
    if (minify >= nearest && minify <= linearMipNearest)
        state.mip = Filter::Point;
    // Only the first level is read; at 0, the magnifying filter would always be the one used.
    if (minify == nearest || minify == linear)
        state.maxLod = 0.25F;
    return state;
}

MaterialMap placementOf(Document& document, const Json& reference) {
    const Json& transform = extension(reference, "KHR_texture_transform");
    const Vec2 offset = vectorOr(member(transform, "offset"), Vec2(0));
    const Vec2 scale = vectorOr(member(transform, "scale"), Vec2(1));
    const float angle = numberOr(member(transform, "rotation"), 0);
    const uint64_t uvSet =
        wholeOr(member(transform, "texCoord"), wholeOr(member(reference, "texCoord"), 0));
    if (uvSet > 1)
        document.leftOut.insert("texture coordinates after the second set");
    return {.uvSet = uvSet == 1 ? 1U : 0U,
            .uvRowU = {scale.x * std::cos(angle), scale.y * std::sin(angle), offset.x},
            .uvRowV = {-scale.x * std::sin(angle), scale.y * std::cos(angle), offset.y}};
}

void readMap(Document& document, SourceMaterial& material, MapKind kind, const Json& reference) {
    const Json& texture = document.follow("textures", member(reference, "index"));
    // With no plain source, the image is in a format that an extension adds. It may be WebP or DDS.
    const Json* image = &member(texture, "source");
    for (const Json& other : member(texture, "extensions"))
        if (image->is_null())
            image = &member(other, "source");
    if (image->is_null())
        return;
    MaterialMap map = placementOf(document, reference);
    map.sampler = samplerOf(document.follow("samplers", member(texture, "sampler")));
    material.setMap(kind, document.image(*image), map);
}

void readSurface(Document& document, SourceMaterial& material, const Json& json) {
    ModelMaterial& values = material.values;
    const Json& glossy = extension(json, "KHR_materials_pbrSpecularGlossiness");
    if (!glossy.is_null()) {
        values.diffuse = vectorOr(member(glossy, "diffuseFactor"), Vec4(1));
        values.roughness = 1 - numberOr(member(glossy, "glossinessFactor"), 1);
        readMap(document, material, MapKind::Diffuse, member(glossy, "diffuseTexture"));
        if (!member(glossy, "specularGlossinessTexture").is_null() ||
            vectorOr(member(glossy, "specularFactor"), Vec3(1)) != Vec3(0))
            document.leftOut.insert("the specular part of KHR_materials_pbrSpecularGlossiness");
        return;
    }
    const Json& pbr = member(json, "pbrMetallicRoughness");
    values.diffuse = vectorOr(member(pbr, "baseColorFactor"), Vec4(1));
    values.metallic = numberOr(member(pbr, "metallicFactor"), 1);
    values.roughness = numberOr(member(pbr, "roughnessFactor"), 1);
    readMap(document, material, MapKind::Diffuse, member(pbr, "baseColorTexture"));
    readMap(document, material, MapKind::MetallicRoughness,
            member(pbr, "metallicRoughnessTexture"));

    const Json& specular = extension(json, "KHR_materials_specular");
    values.specular = vectorOr(member(specular, "specularColorFactor"), Vec3(1)) *
                      numberOr(member(specular, "specularFactor"), 1);
    readMap(document, material, MapKind::Specular, member(specular, "specularColorTexture"));
    if (!member(specular, "specularTexture").is_null())
        document.leftOut.insert("the specularTexture of KHR_materials_specular");

    // The 4% that `specular` scales is what an index of refraction of 1.5 reflects.
    if (const float ior = numberOr(member(extension(json, "KHR_materials_ior"), "ior"), 1.5F);
        ior >= 0 && ior != 1.5F)
        values.specular *= (ior - 1) / (ior + 1) * (ior - 1) / (ior + 1) / 0.04F;
}

} // namespace

SourceMaterial readMaterial(Document& document, const Json& json) {
    SourceMaterial material{.judgeByContent = false};
    ModelMaterial& values = material.values;
    values.name = textOr(member(json, "name"));
    readSurface(document, material, json);
    const Json& strength = extension(json, "KHR_materials_emissive_strength");
    values.emissive = vectorOr(member(json, "emissiveFactor"), Vec3(0)) *
                      numberOr(member(strength, "emissiveStrength"), 1);
    values.normalScale = numberOr(member(member(json, "normalTexture"), "scale"), 1);
    readMap(document, material, MapKind::Normal, member(json, "normalTexture"));
    readMap(document, material, MapKind::Emissive, member(json, "emissiveTexture"));
    readMap(document, material, MapKind::Occlusion, member(json, "occlusionTexture"));
    if (numberOr(member(member(json, "occlusionTexture"), "strength"), 1) != 1)
        document.leftOut.insert("the strength of occlusion maps");

    const std::string mode = textOr(member(json, "alphaMode"));
    values.alphaMode = mode == "MASK"    ? AlphaMode::Cutout
                       : mode == "BLEND" ? AlphaMode::Blend
                                         : AlphaMode::Opaque;
    values.alphaCutoff = numberOr(member(json, "alphaCutoff"), 0.5F);
    values.twoSided = member(json, "doubleSided") == true;
    values.unlit = !extension(json, "KHR_materials_unlit").is_null();
    return material;
}

} // namespace fxlab::gltf
