#pragma once

#include "hlsl/description.hpp"

/// Values of a running shader, with their types, as plain data.
namespace fxlab {

struct ValueType {
    enum class Kind : uint8_t { Scalar, Vector, Matrix, Array, Struct, Object };

    Kind kind = Kind::Scalar;
    std::string name;              ///< As HLSL spells it.
    Scalar scalar = Scalar::Float; ///< Of a scalar.
    uint32_t components = 1;       ///< The scalars and objects in it.
    uint32_t count = 0;            ///< Of a vector's components, a matrix's rows, or elements.
    std::shared_ptr<const ValueType> element; ///< One of those.
    std::vector<std::pair<std::string, std::shared_ptr<const ValueType>>> members;
};

struct ShaderValue {
    std::shared_ptr<const ValueType> type;
    /// In the order of declaration, and a matrix's by rows. One that was never set has no value.
    std::vector<std::optional<double>> numbers;
};

struct NamedValue {
    std::string name;
    ShaderValue value;
};

/// A struct's members by name; a vector's components as "x" to "w"; rows or elements as "[0]" on.
std::vector<NamedValue> partsOf(const ShaderValue& value);

/// Such as "(0.5, 1, nan)" or "{ color = (1, 0, 0), lit = true }", with "?" for what is not set.
std::string toText(const ShaderValue& value);

/// The first NaN or infinity in it.
std::optional<double> firstNotFinite(const ShaderValue& value);

/// As C's printf, but a specifier takes a whole value of any type and formats each of its numbers.
std::string formatPrintf(std::string_view format, const std::vector<ShaderValue>& arguments);

} // namespace fxlab
