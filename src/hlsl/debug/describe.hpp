#pragma once

#include "hlsl/debug/value.hpp"
#include "hlsl/types.hpp"

#include <unordered_map>

/// The checker's types as plain data that outlives their module.
namespace fxlab::hlsl {

class ValueTypes {
public:
    std::shared_ptr<const ValueType> of(const Type& type);
    /// A scalar for one component, a vector for up to four, otherwise an array.
    std::shared_ptr<const ValueType> of(Scalar scalar, size_t components);

private:
    std::unordered_map<const Type*, std::shared_ptr<const ValueType>> known_;
};

/// Each number in an element of a structured buffer. Empty for one that is too large to list.
std::vector<BufferColumn> columnsOf(const Type& element);

} // namespace fxlab::hlsl
