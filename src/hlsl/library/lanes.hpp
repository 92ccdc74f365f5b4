#pragma once

#include "hlsl/ir/builder.hpp"

#include <algorithm>

namespace fxlab::hlsl {

/// The scalars and objects of a value, in order; a matrix's by rows.
using Value = std::vector<ir::Id>;

/// A value with arithmetic, so that intrinsics can be written as their formulas. Operators work on
/// each component; a single component or a plain number stands for all.
class Lanes {
public:
    Lanes(ir::Builder& builder, Value ids) : builder_(&builder), ids_(std::move(ids)) {}

    const Value& ids() const { return ids_; }
    size_t size() const { return ids_.size(); }
    Scalar type() const { return builder_->typeOf(ids_[0]); }
    Lanes operator[](size_t i) const { return {*builder_, {at(i)}}; }
    Lanes first(size_t count) const {
        return {*builder_, Value(ids_.begin(), ids_.begin() + static_cast<ptrdiff_t>(count))};
    }
    /// A constant of this value's type.
    Lanes number(double value) const { return {*builder_, {builder_->constant(type(), value)}}; }
    /// As one operand of an instruction.
    ir::Id packed() const { return builder_->vector(ids_); }

    Lanes apply(ir::Op op) const {
        return map(size(), [&](size_t i) { return builder_->apply(op, at(i)); });
    }
    Lanes apply(ir::Op op, const Lanes& other) const {
        return map(std::max(size(), other.size()),
                   [&](size_t i) { return builder_->apply(op, at(i), other.at(i)); });
    }
    Lanes to(Scalar type) const {
        return map(size(), [&](size_t i) { return builder_->convert(at(i), type); });
    }
    Lanes bitsAs(Scalar type) const {
        return map(size(), [&](size_t i) { return builder_->bitcast(at(i), type); });
    }
    /// Where this is true, `yes`; elsewhere `no`.
    Lanes choose(const Lanes& yes, const Lanes& no) const {
        return map(std::max({size(), yes.size(), no.size()}),
                   [&](size_t i) { return builder_->select(at(i), yes.at(i), no.at(i)); });
    }
    /// Joins all components by an operator.
    Lanes reduce(ir::Op op) const {
        ir::Id result = ids_[0];
        for (size_t i = 1; i < size(); ++i)
            result = builder_->apply(op, result, ids_[i]);
        return {*builder_, {result}};
    }
    /// This value's components, followed by another's.
    Lanes then(const Lanes& rest) const {
        return map(size() + rest.size(),
                   [&](size_t i) { return i < size() ? at(i) : rest.at(i - size()); });
    }

    template <class Make>
    Lanes map(size_t count, const Make& make) const {
        Value result(count);
        for (size_t i = 0; i < count; ++i)
            result[i] = make(i);
        return {*builder_, std::move(result)};
    }

    Lanes operator-() const { return apply(ir::Op::Negate); }
    Lanes operator+(const Lanes& b) const { return apply(ir::Op::Add, b); }
    Lanes operator-(const Lanes& b) const { return apply(ir::Op::Subtract, b); }
    Lanes operator*(const Lanes& b) const { return apply(ir::Op::Multiply, b); }
    Lanes operator/(const Lanes& b) const { return apply(ir::Op::Divide, b); }
    Lanes operator<(const Lanes& b) const { return apply(ir::Op::Less, b); }
    Lanes operator+(double b) const { return *this + number(b); }
    Lanes operator-(double b) const { return *this - number(b); }
    Lanes operator*(double b) const { return *this * number(b); }
    Lanes operator<(double b) const { return *this < number(b); }
    Lanes operator>(double b) const { return number(b) < *this; }

private:
    ir::Id at(size_t i) const { return ids_[size() == 1 ? 0 : i]; }

    ir::Builder* builder_;
    Value ids_;
};

/// `%` and fmod: the result takes the dividend's sign.
inline Lanes remainderOf(const Lanes& a, const Lanes& b) {
    if (a.type() == Scalar::Int || a.type() == Scalar::Uint)
        return a.apply(ir::Op::Remainder, b);
    return a - (a / b).apply(ir::Op::Trunc) * b;
}

} // namespace fxlab::hlsl
