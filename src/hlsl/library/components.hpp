#pragma once

#include "hlsl/ir/builder.hpp"

#include <algorithm>

namespace fxlab::hlsl {

/// The scalars and objects of a value, in order; a matrix's by rows.
using Value = std::vector<ir::Id>;

/// A value with arithmetic, so that intrinsics can be written as their formulas. Operators work on
/// each component; a single component or a plain number stands for all.
class Components {
public:
    Components(ir::Builder& builder, Value ids) : builder_(&builder), ids_(std::move(ids)) {}

    const Value& ids() const { return ids_; }
    size_t size() const { return ids_.size(); }
    Scalar type() const { return builder_->typeOf(ids_[0]); }
    Components operator[](size_t i) const { return {*builder_, {at(i)}}; }
    Components first(size_t count) const {
        return {*builder_, Value(ids_.begin(), ids_.begin() + static_cast<ptrdiff_t>(count))};
    }
    /// A constant of this value's type.
    Components number(double value) const {
        return {*builder_, {builder_->constant(type(), value)}};
    }
    /// As one operand of an instruction.
    ir::Id packed() const { return builder_->vector(ids_); }

    Components apply(ir::Op op) const {
        return map(size(), [&](size_t i) { return builder_->apply(op, at(i)); });
    }
    Components apply(ir::Op op, const Components& other) const {
        return map(std::max(size(), other.size()),
                   [&](size_t i) { return builder_->apply(op, at(i), other.at(i)); });
    }
    Components to(Scalar type) const {
        return map(size(), [&](size_t i) { return builder_->convert(at(i), type); });
    }
    Components bitsAs(Scalar type) const {
        return map(size(), [&](size_t i) { return builder_->bitcast(at(i), type); });
    }
    /// Where this is true, `yes`; elsewhere `no`.
    Components choose(const Components& yes, const Components& no) const {
        return map(std::max({size(), yes.size(), no.size()}),
                   [&](size_t i) { return builder_->select(at(i), yes.at(i), no.at(i)); });
    }
    /// Joins all components by an operator.
    Components reduce(ir::Op op) const {
        ir::Id result = ids_[0];
        for (size_t i = 1; i < size(); ++i)
            result = builder_->apply(op, result, ids_[i]);
        return {*builder_, {result}};
    }
    /// This value's components, followed by another's.
    Components then(const Components& rest) const {
        return map(size() + rest.size(),
                   [&](size_t i) { return i < size() ? at(i) : rest.at(i - size()); });
    }

    template <class Make>
    Components map(size_t count, const Make& make) const {
        Value result(count);
        for (size_t i = 0; i < count; ++i)
            result[i] = make(i);
        return {*builder_, std::move(result)};
    }

    Components operator-() const { return apply(ir::Op::Negate); }
    Components operator+(const Components& b) const { return apply(ir::Op::Add, b); }
    Components operator-(const Components& b) const { return apply(ir::Op::Subtract, b); }
    Components operator*(const Components& b) const { return apply(ir::Op::Multiply, b); }
    Components operator/(const Components& b) const { return apply(ir::Op::Divide, b); }
    Components operator<(const Components& b) const { return apply(ir::Op::Less, b); }
    Components operator+(double b) const { return *this + number(b); }
    Components operator-(double b) const { return *this - number(b); }
    Components operator*(double b) const { return *this * number(b); }
    Components operator<(double b) const { return *this < number(b); }
    Components operator>(double b) const { return number(b) < *this; }

private:
    ir::Id at(size_t i) const { return ids_[size() == 1 ? 0 : i]; }

    ir::Builder* builder_;
    Value ids_;
};

/// `%` and fmod: the result takes the dividend's sign.
inline Components remainderOf(const Components& a, const Components& b) {
    if (a.type() == Scalar::Int || a.type() == Scalar::Uint)
        return a.apply(ir::Op::Remainder, b);
    return a - (a / b).apply(ir::Op::Trunc) * b;
}

} // namespace fxlab::hlsl
