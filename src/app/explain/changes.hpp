#pragma once

#include "app/explain.hpp"

#include <functional>

/// The changes that are worth trying on a draw that shows nothing.
namespace fxlab {

/// A change to a scene: as the user would make it, and as it comes out for one draw.
struct DrawChange {
    Remedy::Kind kind = Remedy::Kind::Values;
    std::vector<std::string> settings;
    std::function<void(std::span<ConstantLayout>, PipelineDesc&)> apply;
    std::string variable; ///< See Remedy::variable.
};

/// Transposing all the automatic matrices, and then each alone. Empty if no vertex meets one.
std::vector<DrawChange> matrixOrderChanges(const LoadedScene& loaded, const Drawable& drawable);

/// One for each unset variable, which gets `number`; and one for all the unset matrices that place
/// vertices, which get what the draw lacks of world, view and projection.
std::vector<DrawChange> valueChanges(const LoadedScene& loaded, const Drawable& drawable,
                                     double number);

/// These need the draw to have a material of the scene's.
std::optional<DrawChange> windingChange(const LoadedScene& loaded, const Drawable& drawable);
std::optional<DrawChange> depthChange(const LoadedScene& loaded, const Drawable& drawable);

DrawChange combinedChange(std::vector<DrawChange> changes);

} // namespace fxlab
