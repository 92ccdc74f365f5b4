#include "frame/bind/well_known.hpp"

#include "base/text.hpp"

#include <glm/trigonometric.hpp>

#include <algorithm>
#include <cmath>

namespace fxlab {
namespace {

bool isAmong(std::string_view word, std::string_view words) {
    for (size_t start = 0; start < words.size();) {
        const size_t end = std::min(words.find(' ', start), words.size());
        if (words.substr(start, end - start) == word)
            return true;
        start = end + 1;
    }
    return false;
}

/// Takes the first of the words that the text starts with.
bool eat(std::string_view& text, std::initializer_list<std::string_view> words) {
    const auto* word =
        std::find_if(words.begin(), words.end(), [&](auto w) { return text.starts_with(w); });
    if (word != words.end())
        text.remove_prefix(word->size());
    return word != words.end();
}

Vec4 color(const Vec3& rgb) {
    return {rgb, 1};
}

constexpr std::array<std::pair<std::string_view, std::string_view>, mapKindCount> mapNames = {{
    {"diffuse", "diffuse albedo basecolor color main shader base"},
    {"normal", "normal bump nmh"},
    {"specular", "specular spec"},
    {"metallic_roughness", "metallicroughness"},
    {"emissive", "emissive emission"},
    {"occlusion", "occlusion ao"},
}};

/// The map that a spelling names before one of the suffixes.
std::optional<MapKind> mapBefore(std::string_view spelling,
                                 std::initializer_list<std::string_view> suffixes) {
    for (const std::string_view suffix : suffixes)
        for (size_t i = 0; i < mapKindCount && spelling.ends_with(suffix); ++i)
            if (isAmong(spelling.substr(0, spelling.size() - suffix.size()), mapNames[i].second))
                return static_cast<MapKind>(i);
    return std::nullopt;
}

/// Phong's exponent for a roughness.
float shininessOf(const ModelMaterial& material) {
    return std::clamp(2 / std::pow(std::max(material.roughness, 0.01F), 4.0F) - 2, 1.0F, 2048.0F);
}

} // namespace

std::vector<std::string> spellingsOf(std::string_view name) {
    std::string plain = lowercase(name);
    std::erase(plain, '_');
    if (const size_t british = plain.find("colour"); british != std::string::npos)
        plain.erase(british + 4, 1);
    std::vector<std::string> spellings = {plain};
    for (const std::string_view prefix : {"g", "m", "f", "v", "u", "i", "gm", "gf", "gv", "gn",
                                          "gi", "mm", "mf", "mv", "mat", "gmat"})
        if (plain.size() > prefix.size() + 1 && plain.starts_with(prefix))
            spellings.push_back(plain.substr(prefix.size()));
    return spellings;
}

bool isSpelled(std::string_view name, std::string_view words) {
    const std::vector<std::string> spellings = spellingsOf(name);
    return std::any_of(spellings.begin(), spellings.end(),
                       [&](const auto& one) { return isAmong(one, words); });
}

std::optional<MatrixRecipe> matrixNamed(std::string_view spelling) {
    for (const std::string_view suffix : {"matrix", "mat", "xf"})
        if (spelling.ends_with(suffix))
            spelling.remove_suffix(suffix.size());
    if (spelling == "normal")
        return MatrixRecipe{.world = true, .inverse = true, .transpose = true};
    if (isAmong(spelling, "textransform texturetransform uvtransform identity"))
        return MatrixRecipe{};

    MatrixRecipe recipe;
    recipe.inverse = eat(spelling, {"inverse", "inv"});
    recipe.transpose = recipe.inverse && eat(spelling, {"transposed", "transpose", "trans"});
    if (eat(spelling, {"wvp", "mvp"})) {
        recipe.world = recipe.view = recipe.projection = true;
    } else if (eat(spelling, {"projectionview", "projview"})) { // As with column vectors.
        recipe.view = recipe.projection = true;
        recipe.world = eat(spelling, {"world", "model"});
    } else {
        recipe.world = eat(spelling, {"world", "model"});
        recipe.view = eat(spelling, {"view"});
        recipe.projection = (recipe.view || !recipe.world) && eat(spelling, {"projection", "proj"});
    }
    recipe.texture = recipe.projection && eat(spelling, {"texture", "tex"});
    eat(spelling, {"matrix"});
    recipe.inverse |= eat(spelling, {"inversed", "inverted", "inverse", "inv", "i"});
    recipe.transpose |= eat(spelling, {"transposed", "transpose", "trans", "t"});
    if (!spelling.empty() || !(recipe.world || recipe.view || recipe.projection))
        return std::nullopt;
    return recipe;
}

std::optional<AutomaticUniform> frameQuantityNamed(std::string_view spelling) {
    using enum Quantity;
    constexpr std::array<std::pair<Quantity, std::string_view>, 18> names = {{
        {Time, "time totaltime gametime currenttime globaltime timer"},
        {DeltaTime, "deltatime timedelta dt timestep elapsedtime"},
        {Frame, "frame frameindex framenumber framecount"},
        {FrameRate, "framerate"},
        {Date, "date"},
        {ShadertoyMouse, "imouse"},
        {Mouse, "mouse mouseposition mousepos"},
        {Layer, "targetlayer cubeface"},
        {Resolution, "resolution v2resolution screensize viewportsize viewportpixelsize targetsize "
                     "screenwidth"},
        {Height, "screenheight"},
        {TexelSize, "texelsize pixelsize invresolution inverseresolution"},
        {Aspect, "aspect aspectratio"},
        {ViewPosition,
         "eye eyepos eyeposw eyeposition eyepositionw eyept camerapos cameraposw cameraposition "
         "camerapositionw cameraposworld cameraworldposition campos camposw camposition viewpos "
         "viewposition worldcameraposition"},
        {ViewDirection, "cameradir cameradirection cameraforward eyedir eyedirection"},
        {Near, "near nearplane nearz znear nearclip cameranear"},
        {Far, "far farplane farz zfar farclip camerafar"},
        {DepthTerms, "depthterms"},
        {ObjectPosition, "objectposition"},
    }};
    for (const auto& [quantity, words] : names)
        if (isAmong(spelling, words))
            return AutomaticUniform{quantity};
    return std::nullopt;
}

std::optional<std::string> lightPropertyNamed(std::string_view spelling) {
    constexpr std::array<std::pair<const char*, std::string_view>, 5> names = {{
        {"color", "diffusecolor diffuselight diffuselightcolor"},
        {"ambient", "ambient ambientcolor ambientlight ambientlightcolor"},
        {"specular", "specularcolor specularlight"},
        {"tolight", "tolight dirtolight directiontolight tosun"},
        {"shadowtransform", "shadowtransform shadowmatrix"},
    }};
    for (const auto& [property, words] : names)
        if (isAmong(spelling, words))
            return property;
    if (eat(spelling, {"light", "sunlight", "sun", "directionallight", "dirlight"}) &&
        !spelling.empty())
        return std::string(spelling);
    return std::nullopt;
}

std::optional<UniformValue> lightProperty(const LoadedScene& loaded, uint32_t light,
                                          std::string_view spelling) {
    const Light& source = loaded.scene.lights[light];
    const uint32_t view = loaded.lights[light].firstView;
    const float cosCutoff = std::cos(glm::radians(source.cutoff) / 2);
    const auto is = [&](std::string_view words) { return isAmong(spelling, words); };
    if (is("direction directions directionw dir dirs dirw"))
        return AutomaticUniform{.quantity = Quantity::LightDirection, .subject = light};
    if (is("tolight"))
        return AutomaticUniform{.quantity = Quantity::ToLight, .subject = light};
    if (is("position positions positionw pos posw"))
        return AutomaticUniform{.quantity = Quantity::LightPosition, .subject = light};
    if (is("color colors diffuse diffusecolor specular specularcolor"))
        return color(source.color * source.intensity);
    if (is("ambient ambientcolor"))
        return color(source.ambient);
    if (is("attenuation att"))
        return Vec4(source.attenuation, 0);
    if (is("range radius"))
        return Vec4(source.range.value_or(1e9F));
    if (is("cutoff"))
        return Vec4(source.cutoff);
    if (is("coscutoff"))
        return Vec4(cosCutoff);
    if (is("spot spotpower spotexponent")) // The power of the cosine that leaves 5% at the cut-off.
        return Vec4(std::log(0.05F) / std::log(cosCutoff));
    if (is("type"))
        return Vec4(static_cast<float>(source.type));
    if (is("enabled"))
        return Vec4(source.enabled ? 1 : 0);
    if (is("shadowlayer"))
        return Vec4(loaded.lights[light].firstShadowLayer
                        ? static_cast<float>(*loaded.lights[light].firstShadowLayer)
                        : -1);
    if (is("shadowtexel"))
        return AutomaticUniform{.quantity = Quantity::ShadowTexel, .view = view};
    if (is("shadowtransform"))
        return AutomaticUniform{.matrix = {.view = true, .projection = true, .texture = true},
                                .view = view};
    return cameraProperty(view, spelling);
}

std::optional<UniformValue> cameraProperty(uint32_t camera, std::string_view spelling) {
    if (const auto recipe = matrixNamed(spelling))
        return AutomaticUniform{.matrix = *recipe, .view = camera};
    constexpr std::array<std::pair<Quantity, std::string_view>, 5> names = {
        {{Quantity::ViewPosition, "position"},
         {Quantity::ViewDirection, "direction"},
         {Quantity::Near, "near"},
         {Quantity::Far, "far"},
         {Quantity::DepthTerms, "depthterms"}}};
    for (const auto& [quantity, name] : names)
        if (spelling == name)
            return AutomaticUniform{.quantity = quantity, .view = camera};
    return std::nullopt;
}

std::optional<Vec4> materialProperty(const ModelMaterial& material, std::string_view spelling,
                                     uint32_t element) {
    const auto is = [&](std::string_view words) { return isAmong(spelling, words); };
    if (is("basecolor materialcolor materialdiffuse materialdiffusecolor materialambient "
           "materialambientcolor diffusealbedo"))
        return material.diffuse;
    if (is("materialspecular materialspecularcolor")) // Phong's colour, with its exponent in w.
        return Vec4(material.specular * 0.5F, shininessOf(material));
    if (is("speculartint"))
        return color(material.specular);
    if (is("emissive emissivecolor materialemissive materialemissivecolor"))
        return color(material.emissive);
    if (is("specularpower shininess materialshininess materialpower materialspecularpower"))
        return Vec4(shininessOf(material));
    if (is("metallic materialmetallic"))
        return Vec4(material.metallic);
    if (is("roughness materialroughness"))
        return Vec4(material.roughness);
    if (is("normalscale"))
        return Vec4(material.normalScale);
    if (is("alphacutoff"))
        return Vec4(material.alphaCutoff);
    if (const auto kind = mapBefore(spelling, {"mapuv"})) {
        const MaterialMap map = material.maps[static_cast<size_t>(*kind)].value_or(MaterialMap{});
        return Vec4(element == 0 ? map.uvRowU : map.uvRowV, map.uvSet);
    }
    return std::nullopt;
}

std::vector<uint32_t> enabledLights(const Scene& scene, std::optional<LightType> type) {
    std::vector<uint32_t> lights;
    for (uint32_t i = 0; i < scene.lights.size(); ++i)
        if (scene.lights[i].enabled && scene.lights[i].type == type.value_or(scene.lights[i].type))
            lights.push_back(i);
    if (type)
        std::stable_partition(lights.begin(), lights.end(),
                              [&](uint32_t i) { return scene.lights[i].shadows; });
    return lights;
}

std::optional<std::vector<uint32_t>> lightsNamed(const Scene& scene, std::string_view spelling) {
    std::optional<LightType> type;
    if (eat(spelling, {"directional", "dir"}) || spelling == "sun")
        type = LightType::Directional;
    else if (eat(spelling, {"point"}))
        type = LightType::Point;
    else if (eat(spelling, {"spot"}))
        type = LightType::Spot;
    return isAmong(spelling, "light lights sun") ? std::optional(enabledLights(scene, type))
                                                 : std::nullopt;
}

std::optional<MapKind> mapNamed(std::string_view name) {
    for (const std::string& spelling : spellingsOf(name)) {
        std::string_view rest = spelling;
        if (const auto kind = eat(rest, {"texture", "tex", "tx"})
                                  ? mapBefore(rest, {"", "map"})
                                  : mapBefore(rest, {"map", "texture", "tex"}))
            return kind;
    }
    return std::nullopt;
}

std::optional<MapKind> mapSamplerNamed(std::string_view name) {
    return mapBefore(spellingsOf(name).front(), {"mapsampler", "sampler"});
}

std::string_view mapName(MapKind kind) {
    return mapNames[static_cast<size_t>(kind)].first;
}

} // namespace fxlab
