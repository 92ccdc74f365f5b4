#include "app/explain/changes.hpp"

#include "base/text.hpp"

#include <glm/matrix.hpp>

#include <algorithm>
#include <functional>

namespace fxlab {
namespace {

using Layouts = std::span<ConstantLayout>;
using SameValues = std::vector<const BoundValue*>; ///< One variable, in each stage that uses it.

std::string materialSetting(const Material& material, std::string_view assignment) {
    return fmt::format("material.{}.{}", pathToToml(std::span(&material.name, 1)), assignment);
}

std::string valueSetting(const BoundValue& value, std::string_view text) {
    return fmt::format("values.{}={}", pathToToml(value.path), text);
}

std::string referenceTo(const MatrixRecipe& recipe) {
    std::string name;
    for (const auto& [wanted, word] : {std::pair(recipe.world, "World"),
                                       {recipe.view, "View"},
                                       {recipe.projection, "Projection"},
                                       {recipe.texture, "Texture"},
                                       {recipe.inverse, "Inverse"},
                                       {recipe.transpose, "Transpose"}})
        name += wanted ? word : "";
    return name.empty() ? "@identity" : "@" + lowercase(name.substr(0, 1)) + name.substr(1);
}

template <class Wanted>
std::vector<SameValues> valuesByName(const LoadedScene& loaded, SetupId setup, Wanted wanted) {
    std::vector<SameValues> all;
    for (const BoundValue& value : loaded.valuesOfSetup[setup]) {
        if (!value.variable || !wanted(value))
            continue;
        const auto same = std::find_if(all.begin(), all.end(), [&](const SameValues& one) {
            return one.front()->path == value.path;
        });
        (same == all.end() ? all.emplace_back() : *same).push_back(&value);
    }
    return all;
}

/// Null if the value is fixed.
template <class Layout>
auto* uniformAt(Layout& layout, uint32_t offset) {
    decltype(layout.passUniforms.data()) found = nullptr;
    for (auto* uniforms : {&layout.passUniforms, &layout.objectUniforms})
        for (auto& uniform : *uniforms)
            found = uniform.slot.offset == offset ? &uniform : found;
    return found;
}

const AutomaticUniform* automaticMatrixOf(const LoadedScene& loaded, SetupId setup,
                                          const BoundValue& value) {
    if (!value.variable->isMatrix || value.stage >= Stage::Pixel)
        return nullptr;
    return uniformAt(loaded.layouts[loaded.layoutsOfSetup[setup][value.bufferIndex]],
                     value.offsets.front());
}

bool takesColumnVectors(const LoadedScene& loaded, const Drawable& drawable) {
    return drawable.material && loaded.scene.materials[*drawable.material].columnVectors;
}

void transposeAll(Layouts layouts, PipelineDesc& /*pipeline*/) {
    for (ConstantLayout& layout : layouts)
        for (auto* uniforms : {&layout.passUniforms, &layout.objectUniforms})
            for (AutomaticUniform& uniform : *uniforms)
                uniform.matrix.transpose ^= uniform.quantity == Quantity::Matrix;
}

/// What `count` matrices should be, so that with the draw's own they make up the whole transform.
std::vector<MatrixRecipe> missingMatrices(const LoadedScene& loaded, SetupId setup, size_t count) {
    MatrixRecipe lacking{true, true, true};
    for (const BoundValue& value : loaded.valuesOfSetup[setup]) {
        const AutomaticUniform* own =
            value.variable ? automaticMatrixOf(loaded, setup, value) : nullptr;
        if (own && !own->view && !own->matrix.inverse)
            lacking = {lacking.world && !own->matrix.world, lacking.view && !own->matrix.view,
                       lacking.projection && !own->matrix.projection};
    }
    std::vector<MatrixRecipe> recipes(count);
    size_t next = 0;
    for (bool MatrixRecipe::*factor :
         {&MatrixRecipe::world, &MatrixRecipe::view, &MatrixRecipe::projection})
        if (lacking.*factor)
            recipes[std::min(next++, count - 1)].*factor = true;
    return recipes;
}

DrawChange matrixValueChange(const SameValues& values, MatrixRecipe recipe, bool columnVectors) {
    const std::string setting = valueSetting(*values.front(), referenceTo(recipe));
    recipe.transpose = columnVectors;
    return {Remedy::Kind::Values, {setting}, [values, recipe](Layouts layouts, PipelineDesc&) {
                for (const BoundValue* value : values)
                    for (const uint32_t offset : value->offsets)
                        layouts[value->bufferIndex].passUniforms.push_back(
                            {.matrix = recipe, .slot = slotOf(*value->variable, offset)});
            }};
}

} // namespace

std::vector<DrawChange> matrixOrderChanges(const LoadedScene& loaded, const Drawable& drawable) {
    const std::vector<SameValues> matrices =
        valuesByName(loaded, drawable.setup, [&](const BoundValue& value) {
            return automaticMatrixOf(loaded, drawable.setup, value) != nullptr;
        });
    if (matrices.empty() || !drawable.material)
        return {};
    const bool columnVectors = takesColumnVectors(loaded, drawable);
    std::vector<DrawChange> changes = {
        {Remedy::Kind::MatrixOrder,
         {materialSetting(loaded.scene.materials[*drawable.material],
                          columnVectors ? "matrices=row-vector" : "matrices=column-vector")},
         transposeAll}};
    for (const SameValues& values : matrices) {
        const BoundValue& first = *values.front();
        const AutomaticUniform& own = *automaticMatrixOf(loaded, drawable.setup, first);
        if (matrices.size() == 1 || own.view || own.subject || first.source != ValueSource::Name)
            continue;
        MatrixRecipe written = own.matrix;
        written.transpose = written.transpose == columnVectors;
        changes.push_back({Remedy::Kind::MatrixOrder,
                           {valueSetting(first, referenceTo(written))},
                           [values](Layouts layouts, PipelineDesc&) {
                               for (const BoundValue* value : values)
                                   uniformAt(layouts[value->bufferIndex], value->offsets.front())
                                       ->matrix.transpose ^= true;
                           },
                           join(first.path, ".")});
    }
    return changes;
}

std::vector<DrawChange> valueChanges(const LoadedScene& loaded, const Drawable& drawable,
                                     double number) {
    std::vector<DrawChange> changes;
    std::vector<SameValues> transforms;
    const bool columnVectors = takesColumnVectors(loaded, drawable);
    for (const SameValues& values :
         valuesByName(loaded, drawable.setup,
                      [](const BoundValue& value) { return value.source == ValueSource::Unset; })) {
        const BoundValue& first = *values.front();
        if (first.variable->isMatrix && first.stage < Stage::Pixel && first.offsets.size() == 1)
            transforms.push_back(values);
        else if (first.variable->isMatrix)
            changes.push_back(matrixValueChange(values, {}, false));
        else
            changes.push_back({Remedy::Kind::Values,
                               {valueSetting(first, fmt::format("{}", number))},
                               [values, number](Layouts layouts, PipelineDesc&) {
                                   for (const BoundValue* value : values)
                                       for (const uint32_t offset : value->offsets)
                                           writeVector(layouts[value->bufferIndex].fixed.data(),
                                                       slotOf(*value->variable, offset),
                                                       Vec4(static_cast<float>(number)));
                               }});
    }
    if (transforms.empty())
        return changes;
    const std::vector<MatrixRecipe> recipes =
        missingMatrices(loaded, drawable.setup, transforms.size());
    std::vector<DrawChange> each;
    for (size_t i = 0; i < transforms.size(); ++i)
        each.push_back(matrixValueChange(transforms[i], recipes[i], columnVectors));
    changes.insert(changes.begin(), combinedChange(std::move(each)));
    return changes;
}

std::optional<DrawChange> windingChange(const LoadedScene& loaded, const Drawable& drawable) {
    if (!drawable.material)
        return std::nullopt;
    const PipelineDesc& own =
        loaded.resources.pipelines[loaded.resources.setups[drawable.setup].pipeline];
    // A mirrored object has the opposite of what its material says.
    const bool mirrored =
        drawable.object && glm::determinant(loaded.objects[*drawable.object].world) < 0;
    return DrawChange{
        Remedy::Kind::Winding,
        {materialSetting(loaded.scene.materials[*drawable.material],
                         own.raster.frontCounterClockwise != mirrored ? "front=clockwise"
                                                                      : "front=counter_clockwise")},
        [](Layouts, PipelineDesc& pipeline) { pipeline.raster.frontCounterClockwise ^= true; }};
}

std::optional<DrawChange> depthChange(const LoadedScene& loaded, const Drawable& drawable) {
    const Resources& resources = loaded.resources;
    const Compare own =
        resources.pipelines[resources.setups[drawable.setup].pipeline].depth.compare;
    if (!drawable.material || own == Compare::LessEqual)
        return std::nullopt;
    return DrawChange{
        Remedy::Kind::DepthComparison,
        {materialSetting(loaded.scene.materials[*drawable.material], "depth.compare=less_equal")},
        [](Layouts, PipelineDesc& pipeline) { pipeline.depth.compare = Compare::LessEqual; }};
}

DrawChange combinedChange(std::vector<DrawChange> changes) {
    DrawChange all;
    for (const DrawChange& change : changes)
        all.settings.insert(all.settings.end(), change.settings.begin(), change.settings.end());
    all.apply = [each = std::move(changes)](Layouts layouts, PipelineDesc& pipeline) {
        for (const DrawChange& change : each)
            change.apply(layouts, pipeline);
    };
    return all;
}

} // namespace fxlab
