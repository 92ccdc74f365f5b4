#include "base/text.hpp"
#include "guess/meshes.hpp"
#include "guess/values.hpp"

#include <algorithm>
#include <utility>

/// Stand-ins for the textures and buffers that nothing binds.
namespace fxlab::guess {
namespace {

/// An entry point of one of the shaders in stdlib/fxlab/stand_ins.
struct StandIn {
    const char* entry;
    const char* reason;
    bool ofScene = false; ///< A picture of the sample scene, and no texture.
};

constexpr const char* normalWords = "normal norm nrm bump nmh";

StandIn viewOfScene(const char* entry, const char* reason) {
    return {entry, reason, true};
}

bool isPlainPicture(const Parameter& texture) {
    return texture.isTexture() && texture.isUnset() && texture.has(Usage::Color) &&
           !texture.has(Usage::Position) && !texture.has(Usage::Coordinate) &&
           !texture.has(Usage::Unpacked) &&
           !texture.words.has(
               "normal norm nrm bump depth height shadow noise mask spec specular ssao");
}

/// How many textures that hold colours come before this one.
size_t rankOf(const Parameter& texture, const Subject& subject) {
    return static_cast<size_t>(
        std::ranges::count_if(subject.parameters, [&](const Parameter& other) {
            return &other < &texture && isPlainPicture(other) &&
                   lookupOf(other, subject) == Lookup::Surface &&
                   other.bound.resource->dimension == Dimension::Texture2D;
        }));
}

StandIn forPostEffect(const Parameter& t, const Subject& subject) {
    const Words& words = t.words;
    if (words.has("random rand dither"))
        return {"Static", "its name asks for random numbers"};
    if (words.has("normal") && words.has("depth"))
        return viewOfScene("NormalsAndDepth", "it holds a scene's normals and depths");
    if (words.has("depth z"))
        return viewOfScene("Depth", "it holds a scene's depths");
    if (words.has("pos position"))
        return viewOfScene("Positions", "it holds a scene's positions");
    if (words.has("noise") || (t.has(Usage::Coordinate) && !t.has(Usage::Color)))
        return {words.has(normalWords) ? "Ripples" : "Clouds", "it distorts the picture"};
    if (words.has(normalWords))
        return viewOfScene(t.has(Usage::Unpacked) ? "PackedNormals" : "Normals",
                           "it holds a scene's normals");
    if (t.uses.components[3].has(Usage::Color) && !t.uses.components[3].has(Usage::Factor) &&
        rankOf(t, subject) == 0 && subject.mentions("blur"))
        return viewOfScene("ColorAndDepth", "the shader takes its alpha for a depth");
    if (subject.uses.textures.size() > 1) {
        if (words.has("bloom glow bright emissive"))
            return viewOfScene("Glow", "it holds the glow of a scene's lamps");
        if (words.has("blur blurred") && !words.has("unblur"))
            return viewOfScene("Blurred", "it holds a blurred scene");
        if (words.has("shadow ao ssao occlusion"))
            return viewOfScene("Shadows", "it darkens a scene");
        if (words.has("mask vignette"))
            return {"Spot", "it is a mask"};
        if (subject.mentions("normal") && subject.mentions("light"))
            return viewOfScene("Albedo", "it holds a scene's unlit colours");
        if (rankOf(t, subject) == 1 && !words.has("scene prev previous curr current"))
            return viewOfScene("Blurred", "it is a second picture of the scene");
    }
    return viewOfScene("Color", "the shader works on a picture of a scene");
}

StandIn forScreenLookup(const Parameter& t, const Staging& staging) {
    if (t.words.has("shadow ao ssao occlusion"))
        return t.words.has("shadow") && staging.layout == Layout::StillLife
                   ? viewOfScene("Shadows", "it holds the shadows as the camera sees them")
                   : StandIn{"White", "it then darkens nothing"};
    if (t.words.has("depth"))
        return viewOfScene("Depth", "it holds a scene's depths");
    return t.words.has("reflect mirror") ? viewOfScene("Mirrored", "it holds a reflection")
                                         : viewOfScene("Color", "it is read where the pixel lies");
}

/// For a texture that holds something else than the surface's colour.
std::optional<StandIn> forData(const Parameter& t, const Context& context) {
    const Subject& subject = context.subject;
    const Words& words = t.words;
    const bool terrain = context.staging.layout == Layout::Terrain;
    const bool wavy = subject.isAbout("water wave ocean refract");
    if (words.has("random rand"))
        return {{"Static", "its name asks for random numbers"}};
    if (words.has("noise wind flow dudv dissolve perlin"))
        return {{"Clouds", "its name asks for noise"}};
    if (words.has(normalWords) ||
        (t.has(Usage::Unpacked) && (subject.isLit() || t.has(Usage::Coordinate))))
        return {{wavy      ? "Ripples"
                 : terrain ? "HillNormals"
                           : "BrickNormals",
                 "it is a normal map"}};
    if (t.has(Usage::Position) && t.uses.components[1].has(Usage::Color))
        return {{"TintedHills", "it is both a height map and a colour"}};
    if (t.has(Usage::Position) || words.has("height displace"))
        return {{terrain || !subject.mentions(normalWords) ? "Hills" : "BrickHeights",
                 "it is a height map"}};
    if (t.has(Usage::Coordinate) && !t.has(Usage::Color))
        return {{"Clouds", "it distorts texture coordinates"}};
    if (t.has(Usage::Equality) || words.has("font glyph emissive glow"))
        return {{"Letters", "it is a mask"}};
    if (words.has("ao occlusion"))
        return {{"White", "it then darkens nothing"}};
    if (words.has("metal"))
        return {{"Spot", "it is a mask"}};
    if (words.has("spec specular gloss rough") ||
        (subject.isLit() && rankOf(t, subject) > 0 && subject.mentions("specular") && !terrain))
        return {{"BrickHeights", "it says where the surface shines"}};
    if (words.has("mask alpha blend splat lightmap opacity") || t.has(Usage::Weight) ||
        (t.has(Usage::Alpha) && !t.has(Usage::Color) && !t.has(Usage::Discard)) ||
        (t.has(Usage::Inverted) && rankOf(t, subject) > 0))
        return {{terrain ? "LayerWeights" : "Spot", "it is a mask"}};
    return std::nullopt;
}

StandIn forSurface(const Parameter& t, const Context& context) {
    const Subject& subject = context.subject;
    const Layout layout = context.staging.layout;
    if (const auto data = forData(t, context))
        return *data;
    if (t.words.has("fire flame lava"))
        return {"Flame", "its name says so"};
    if (t.has(Usage::Discard) && (layout == Layout::Points || !subject.isLit()) &&
        subject.uses.writesColor)
        return {"Tree", "its alpha cuts out a shape"};
    if (layout == Layout::Points && !subject.missingInputs.empty())
        return subject.isLit() ? StandIn{"Tree", "it is drawn on billboards"}
                               : StandIn{subject.uses.inputs.contains("SIZE0") ? "Spark" : "Spot",
                                         "it is drawn on particles"};
    if (t.bound.resource->arrayed)
        return {"Layers", "it holds layers of colour"};
    const char* reason = "it is the surface's colour";
    if (layout == Layout::Terrain && subject.isAbout("water wave ocean") &&
        !subject.mentions("grass rock sand"))
        return {"Water", reason};
    if (layout == Layout::Terrain && (rankOf(t, subject) == 0 || t.words.has("grass")))
        return {"Land", reason};
    constexpr std::array colors = {"Bricks", "Pebbles", "Land"};
    return {colors[(rankOf(t, subject) + (layout == Layout::Glass || layout == Layout::Water)) %
                   colors.size()],
            reason};
}

/// Adds what draws it, and gives the reference to it.
std::string addStandIn(SceneDraft& scene, const StandIn& standIn, float exposure = 1) {
    const std::string name = "sample" + std::string(standIn.entry);
    const std::string kind = standIn.ofScene ? "target" : "texture";
    std::string reference = quoteToml(fmt::format("@{}.{}", kind, name));
    DraftTable& image = scene[kind + "." + name];
    if (!image.entries.empty())
        return reference;
    DraftTable& material = scene["material." + name];
    material.set({"pixel", fmt::format(R"("fxlab/stand_ins/{}.hlsl:{}")",
                                       standIn.ofScene ? "scene" : "textures", standIn.entry)});
    const std::string_view entry = standIn.entry;
    if (standIn.ofScene) {
        image.set({"format", entry == "Depth" ? R"("rgba32f")" : R"("rgba16f")"});
        if (exposure != 1 && entry == "Color")
            material.set(
                {"values.standInExposure", tomlNumber(exposure), "the shader adds up many taps"});
        scene.addPass().entries = {{"fullscreen", quoteToml(name)}, {"to", quoteToml(name)}};
        return reference;
    }
    image.set({"material", quoteToml(name)});
    image.set({"size", entry.starts_with("White") ? "4" : entry == "Layers" ? "64" : "512"});
    if (entry.ends_with("Hills"))
        image.set({"format", R"("rgba16f")"});
    if (entry == "Sky" || entry == "Layers" || entry == "WhiteCube")
        image.set({"cube", "true"});
    return reference;
}

std::optional<Guess> guessTexture(SceneDraft& scene, const Parameter& t, const Context& context) {
    const Resource& resource = *t.bound.resource;
    const Subject& subject = context.subject;
    const auto use = [&](const StandIn& standIn) {
        return Guess{addStandIn(scene, standIn, context.staging.exposure), standIn.reason};
    };
    if (resource.dimension == Dimension::Cube)
        return use({"Sky", "it is a cube map"});
    if (resource.dimension == Dimension::Texture1D && resource.scalar == Scalar::Float)
        return Guess{"[0.9, 0.6, 0.3]", "it is a row of colours"};
    if (resource.dimension != Dimension::Texture2D || resource.multisampled ||
        resource.scalar != Scalar::Float)
        return std::nullopt;
    const Lookup lookup = lookupOf(t, subject);
    if (lookup == Lookup::ShadowMap && context.staging.filters())
        return resource.comparison ? std::nullopt
                                   : std::optional(use({"White", "it then casts no shadow"}));
    if (lookup == Lookup::ShadowMap)
        return Guess{
            context.lights.reference(
                context.lights.indexFor(t, isForCubeFaces(t, subject) ? t.element / 6 : t.element),
                "shadow"),
            "it is compared with a depth as a light sees it"};
    if (context.staging.filters() && !t.has(Usage::Position) && !subject.has(Stage::Geometry))
        return use(forPostEffect(t, subject));
    if (lookup == Lookup::Screen && isForCubeFaces(t, subject) && t.element % 6 != 0)
        return Guess{"[0, 0, 0]", "one face stands for a point light's six"};
    if (lookup == Lookup::Projector) {
        scene["camera.projector"].entries = {
            {"position", tomlVector(context.lights.position(0))},
            {"target", tomlVector(context.staging.bounds.center())},
            {"fov", "42"}};
        return use({"Window", "it is projected onto the scene"});
    }
    return use(lookup == Lookup::Screen ? forScreenLookup(t, context.staging)
                                        : forSurface(t, context));
}

Guess guessBuffer(SceneDraft& scene, const Parameter& parameter) {
    constexpr uint32_t elements = 192;
    const Resource& resource = *parameter.bound.resource;
    const std::string& name = parameter.bound.path.front();
    DraftTable& buffer = scene["buffer." + name];
    buffer.set({"count", std::to_string(elements)});
    Guess guess{quoteToml("@buffer." + name), "the shader reads or writes it"};
    const uint32_t words = resource.stride > 0 ? resource.stride / 4 : resource.components;
    if (!parameter.uses.all.isUsed() || parameter.has(Usage::Index) ||
        parameter.has(Usage::LoopBound) || words > 32 || resource.scalar != Scalar::Float)
        return guess;
    std::vector<std::string> numbers;
    for (uint32_t i = 0; i < elements * words; ++i)
        numbers.push_back(fmt::format("{:.2}", chance(i, resource.slot) + 0.01F));
    buffer.set({"data", tomlList(numbers)});
    return guess;
}

} // namespace

void addResources(SceneDraft& scene, const Context& context) {
    // An array of textures is given whole, so those before the last unset one need a value too.
    std::map<std::string, std::vector<std::string>> arrays;
    for (const Parameter& parameter : context.subject.parameters) {
        const Resource* resource = parameter.bound.resource;
        if (!resource || resource->kind == ResourceKind::StorageTexture)
            continue;
        // Its name gives it the light's depths, but it holds the shadows as the camera sees them.
        const bool misnamed = parameter.bound.source == ValueSource::Name &&
                              parameter.words.has("shadow") &&
                              lookupOf(parameter, context.subject) == Lookup::Screen &&
                              !parameter.has(Usage::Condition);
        if (!parameter.isUnset() && !misnamed)
            continue;
        const std::optional<Guess> guess = parameter.isTexture()
                                               ? guessTexture(scene, parameter, context)
                                               : guessBuffer(scene, parameter);
        if (!guess)
            continue;
        const std::string name = resource->name.substr(0, resource->name.find('['));
        std::vector<std::string>& elements = arrays[name];
        elements.resize(std::max<size_t>(elements.size(), parameter.element + 1), guess->value);
        elements[parameter.element] = guess->value;
        scene["values"].set({pathToToml(std::span(&name, 1)),
                             name == resource->name ? guess->value : tomlList(elements),
                             guess->reason});
    }
}

void addRequiredTextures(SceneDraft& scene, const Program& program,
                         std::span<const Setting> settings) {
    bool hasScreen = program.find(Stage::Compute) != nullptr;
    for (const CompiledStage& stage : program.stages) {
        for (const Resource& resource : stage.resources) {
            if (std::ranges::any_of(settings, [&](const Setting& one) {
                    return one.path.back() == resource.name || one.value.find(resource.name);
                }))
                continue;
            if (resource.dimension == Dimension::Cube &&
                (resource.comparison || Words(resource.name).has("shadow depth"))) {
                const StandIn white{"WhiteCube", "it then casts no shadow"};
                scene["values"].set({resource.name.substr(0, resource.name.find('[')),
                                     addStandIn(scene, white), white.reason});
            }
            if (resource.kind != ResourceKind::StorageTexture ||
                resource.dimension != Dimension::Texture2D || resource.name.ends_with(']') ||
                (resource.scalar == Scalar::Float && std::exchange(hasScreen, false)))
                continue;
            const char* format = resource.scalar == Scalar::Float ? "rgba32f"
                                 : resource.scalar == Scalar::Int ? "r32i"
                                                                  : "r32ui";
            scene["target." + resource.name].set({"format", quoteToml(format)});
            scene["values"].set(
                {resource.name, quoteToml("@target." + resource.name), "the shader writes it"});
        }
    }
}

} // namespace fxlab::guess
