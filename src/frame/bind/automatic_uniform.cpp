#include "frame/bind/automatic_uniform.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace fxlab {
namespace {

template <class T>
void store(std::byte* at, T value) {
    std::memcpy(at, &value, sizeof value);
}

void writeNumber(std::byte* at, Scalar scalar, double number) {
    switch (scalar) {
    case Scalar::Float: return store(at, static_cast<float>(number));
    case Scalar::Double: return store(at, number);
    case Scalar::Bool: return store(at, number != 0 ? 1U : 0U);
    case Scalar::Int:
    case Scalar::Uint: break;
    }
    // Through 64 bits, so that -1 and 0xFFFFFFFF give the same word to either type.
    const double bounded =
        std::isnan(number) ? 0 : std::clamp<double>(number, INT32_MIN, UINT32_MAX);
    store(at, static_cast<uint32_t>(static_cast<int64_t>(bounded)));
}

template <class Element>
void writeElements(std::byte* buffer, const Slot& slot, Element element) {
    for (uint32_t row = 0; row < slot.rows; ++row)
        for (uint32_t column = 0; column < slot.columns; ++column)
            writeNumber(buffer + slot.offset + row * slot.rowStride + column * slot.columnStride,
                        slot.scalar, element(static_cast<int>(row), static_cast<int>(column)));
}

} // namespace

Slot slotOf(const Variable& variable, uint32_t offset) {
    const uint32_t scalarSize = variable.scalar == Scalar::Double ? 8 : 4;
    const bool byColumns = variable.isMatrix && !variable.rowMajor;
    return {offset,
            variable.scalar,
            variable.rows,
            variable.columns,
            byColumns ? scalarSize : variable.matrixStride,
            byColumns ? variable.matrixStride : scalarSize};
}

void writeNumbers(std::byte* buffer, const Slot& slot, std::span<const double> numbers) {
    writeElements(buffer, slot,
                  [&](int row, int column) { return numbers[row * slot.columns + column]; });
}

void writeVector(std::byte* buffer, const Slot& slot, const Vec4& vector) {
    writeElements(buffer, slot, [&](int, int column) { return vector[column]; });
}

void writeMatrix(std::byte* buffer, const Slot& slot, const Mat4& matrix) {
    if (slot.scalar != Scalar::Float)
        return writeElements(buffer, slot,
                             [&](int row, int column) { return matrix[row][column]; });
    // The case that every draw has, without a switch for each element.
    for (uint32_t row = 0; row < slot.rows; ++row)
        for (uint32_t column = 0; column < slot.columns; ++column)
            store(buffer + slot.offset + row * slot.rowStride + column * slot.columnStride,
                  matrix[static_cast<int>(row)][static_cast<int>(column)]);
}

} // namespace fxlab
