#pragma once

#include "base/math.hpp"
#include "hlsl/description.hpp"

#include <span>

/// Values that change from frame to frame, and where they go in a constant buffer.
namespace fxlab {

/// The place and shape of one scalar, vector or matrix.
struct Slot {
    uint32_t offset = 0;
    Scalar scalar = Scalar::Float;
    uint32_t rows = 1;
    uint32_t columns = 1;
    uint32_t rowStride = 0;
    uint32_t columnStride = 4;
};

Slot slotOf(const Variable& variable, uint32_t offset);

/// Writes rows * columns numbers, row by row, converted to the slot's type.
void writeNumbers(std::byte* buffer, const Slot& slot, std::span<const double> numbers);
void writeVector(std::byte* buffer, const Slot& slot, const Vec4& vector);
/// The slot takes the upper left of the matrix as Direct3D writes it.
void writeMatrix(std::byte* buffer, const Slot& slot, const Mat4& matrix);

enum class Quantity : uint8_t {
    Matrix,
    Time,
    DeltaTime,
    Frame,
    FrameRate,
    Date,
    Mouse,
    ShadertoyMouse,
    KeyStates, ///< Of four keys, from the code that is the uniform's subject.
    Layer,
    Resolution,
    Height,
    TexelSize,
    Aspect,
    ImageSize,
    ImageTexelSize,
    ViewPosition,
    ViewDirection,
    Near,
    Far,
    DepthTerms,
    ShadowTexel,
    LightPosition,
    LightDirection,
    ToLight,
    ObjectPosition,
};

/// A product of some of these, in this order; then perhaps inverted, then perhaps transposed.
struct MatrixRecipe {
    bool world = false;
    bool view = false;
    bool projection = false;
    bool texture = false; ///< From clip space to texture coordinates.
    bool inverse = false;
    bool transpose = false;

    bool operator==(const MatrixRecipe&) const = default;
};

struct AutomaticUniform {
    Quantity quantity = Quantity::Matrix;
    MatrixRecipe matrix;
    /// The light, object or image that the quantity is of. With none, the object being drawn.
    std::optional<uint32_t> subject;
    /// Into FrameState::views. With none, the view of the pass.
    std::optional<uint32_t> view;
    Slot slot;

    bool dependsOnObject() const {
        return !subject && (matrix.world || quantity == Quantity::ObjectPosition);
    }
};

/// How to fill one constant buffer.
struct ConstantLayout {
    std::vector<std::byte> fixed; ///< The whole buffer, with all that never changes.
    std::vector<AutomaticUniform> passUniforms;
    std::vector<AutomaticUniform> objectUniforms;
    /// The variables that hold numbers of their own, and follow no light, camera or clock.
    std::vector<const Variable*> adjustable;
};

} // namespace fxlab
