#include "frame/bind/well_known.hpp"
#include "guess/values.hpp"

#include <algorithm>

namespace fxlab::guess {
namespace {

/// The well-known name of a product.
std::string nameOfRecipe(const MatrixRecipe& recipe) {
    std::string name;
    for (const auto& [has, word] : {std::pair(recipe.world, "World"),
                                    {recipe.view, "View"},
                                    {recipe.projection, "Projection"},
                                    {recipe.texture && recipe.projection, "Tex"}})
        name += has ? word : "";
    if (name.empty())
        return "identity";
    name[0] = static_cast<char>(name[0] - 'A' + 'a');
    return name + (recipe.inverse ? "Inverse" : "") + (recipe.transpose ? "Transpose" : "");
}

/// For names such as "objectToClip" and "viewFromWorld".
std::optional<MatrixRecipe> recipeBetweenSpaces(const Words& words) {
    constexpr std::array spaces = {"object obj model local", "world", "view camera eye",
                                   "clip proj projection screen ndc", "tex texture uv"};
    std::vector<size_t> named;
    for (const std::string& word : words.list())
        for (size_t space = 0; space < spaces.size(); ++space)
            if (Words(word).has(spaces[space]))
                named.push_back(space);
    if (!words.has("to from") || named.size() < 2)
        return std::nullopt;
    const auto [low, high] = std::minmax(named.front(), named.back());
    const auto crosses = [low = low, high = high](size_t space) {
        return low < space && space <= high;
    };
    return MatrixRecipe{crosses(1), crosses(2), crosses(3), crosses(4),
                        (named.front() > named.back()) != words.has("from")};
}

MatrixRecipe recipeOfWords(const Words& words) {
    if (const auto recipe = recipeBetweenSpaces(words))
        return *recipe;
    if (words.has("bone joint skin palette"))
        return {};
    MatrixRecipe recipe{words.has("world model object wvp mvp wv mv w"),
                        words.has("view camera wvp mvp wv mv vp pv v"),
                        words.has("proj projection viewproj ortho perspective wvp mvp vp pv p"),
                        words.has("tex texture"),
                        words.has("inv inverse inverted it"),
                        words.has("transpose it")};
    recipe.view |= recipe.world && recipe.projection;
    return recipe;
}

/// Whether it is applied to the mesh's own positions, and to no other matrix or its result.
bool comesFirst(const Parameter& matrix, const Subject& subject) {
    const hlsl::Origins& partners = matrix.uses.all.partners;
    return partners.hasPosition() &&
           std::ranges::none_of(subject.parameters, [&](const Parameter& other) {
               return other.isMatrix() && partners.uniforms.contains(other.name);
           });
}

Guess lightMatrix(const Parameter& matrix, uint32_t element, const Context& context) {
    MatrixRecipe recipe = recipeOfWords(matrix.own);
    const bool whole = recipe.view == recipe.projection;
    recipe.texture |= whole && !recipe.view && matrix.own.has("transform bias");
    recipe.view |= whole;
    recipe.projection |= whole;
    recipe.world |= recipe.view && comesFirst(matrix, context.subject);
    if (!hasLookup(context.subject, Lookup::ShadowMap) &&
        hasLookup(context.subject, Lookup::Projector))
        return {quoteToml("@camera.projector." + nameOfRecipe(recipe)), "it projects a texture"};
    const bool faces = isForCubeFaces(matrix, context.subject);
    const char* reason = "it takes points to a light's shadow map";
    // One map stands for a point light's six, so the other faces must see nothing.
    if (faces && element % 6 != 0 && recipe.projection)
        return {"[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 9, 9, 0, 1]", reason};
    const uint32_t light = context.lights.indexFor(matrix, faces ? element / 6 : element);
    Guess guess{context.lights.reference(light, nameOfRecipe(recipe)), reason};
    recipe.texture = !recipe.texture;
    if (whole)
        guess.alternatives = {context.lights.reference(light, nameOfRecipe(recipe))};
    return guess;
}

/// Whether nothing else could be the projection.
bool mustProject(const Parameter& matrix, const Subject& subject) {
    return matrix.has(Usage::Position) && matrix.bound.offsets.size() == 1 &&
           std::ranges::none_of(subject.parameters, [&](const Parameter& other) {
               return &other != &matrix && other.isMatrix() && other.has(Usage::Position) &&
                      (recipeOfWords(other.own).projection ||
                       other.uses.all.partners.uniforms.contains(matrix.name));
           });
}

} // namespace

std::optional<Guess> guessMatrix(const Parameter& matrix, uint32_t element,
                                 const Context& context) {
    if (!matrix.isUnset()) {
        // The well-known one starts from the world, but some hosts multiply that in.
        const bool fromModel =
            matrix.bound.source == ValueSource::Name && matrix.own.has("shadow") &&
            context.staging.layout == Layout::StillLife && comesFirst(matrix, context.subject);
        return fromModel
                   ? std::optional(Guess{context.lights.reference(0, "worldViewProjectionTex"),
                                         "the shader applies it to the mesh's own positions"})
                   : std::nullopt;
    }
    if (context.staging.layout == Layout::Screen && matrix.has(Usage::Position))
        return Guess{R"("@identity")", "the quad already covers the screen"};
    if (isLightMatrix(matrix))
        return lightMatrix(matrix, element, context);
    MatrixRecipe recipe = recipeOfWords(matrix.own);
    const char* reason = "its name says so";
    if (matrix.words.has("reflect mirror refract") && !recipe.projection) {
        recipe.view = true;
        reason = "the sample reflection is seen from the camera";
    } else if (mustProject(matrix, context.subject) && !recipe.projection) {
        const bool afterView = anyHas(matrix.uses.all.partners.uniforms, "view");
        recipe = {comesFirst(matrix, context.subject), !afterView, true};
        reason = "it is the last matrix before the screen";
    } else if (nameOfRecipe(recipe) == "identity") {
        reason = "it then changes nothing";
    }
    return Guess{quoteToml("@" + nameOfRecipe(recipe)), reason};
}

} // namespace fxlab::guess
