#include "hlsl/check/conversions.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

// Each outweighs any number of those before it.
constexpr uint64_t broadcastCost = 1;
constexpr uint64_t promotionCost = 1ULL << 8;
constexpr uint64_t signCost = 1ULL << 16;
constexpr uint64_t narrowingCost = 1ULL << 24;
constexpr uint64_t familyCost = 1ULL << 32;

/// Whether each component of `part` pairs with the one at its place in `whole`.
bool beginsLike(const Type& whole, const Type& part, bool (*pairs)(const Type*, const Type*)) {
    return whole.components() >= part.components() &&
           std::ranges::equal(
               std::span<const Type* const>(componentsOf(whole)).first(part.components()),
               componentsOf(part), pairs);
}

bool numbersConvert(const Type& from, const Type& to) {
    if (from.isSingle() || to.isSingle())
        return true;
    if (from.isMatrix() == to.isMatrix())
        return from.rows >= to.rows && from.columns >= to.columns;
    if (from.components() == to.components())
        return true;
    const bool fromIsFlat = from.rows == 1 || from.columns == 1;
    return fromIsFlat && to.rows == 1 && from.components() > to.components();
}

uint64_t baseCost(Base from, Base to) {
    if (from == to)
        return 0;
    if (isFloat(from) != isFloat(to) || from == Base::Bool || to == Base::Bool)
        return familyCost;
    if (std::min(from, to) == Base::Int && std::max(from, to) == Base::Uint)
        return signCost;
    return to > from ? promotionCost : narrowingCost;
}

} // namespace

bool convertsImplicitly(const Type& from, const Type& to) {
    if (from.isNumeric() && to.isNumeric())
        return numbersConvert(from, to);
    if (from.isVoid() || to.isVoid() || from.isNumeric() || to.isNumeric())
        return false;
    if (sameType(from, to) || derivesFrom(from, to))
        return true;
    if (from.is(ObjectKind::Null))
        return to.isObject() && !to.isPatch();
    const auto isOldSampler = [](const Type& type) {
        return type.is(ObjectKind::Sampler) || type.is(ObjectKind::CombinedSampler);
    };
    if (isOldSampler(from) && isOldSampler(to))
        return from.object.kind != to.object.kind;
    const auto isPlain = [](const Type& type) { return !type.isObject() || type.isPatch(); };
    return isPlain(from) && isPlain(to) && from.components() == to.components() &&
           beginsWith(from, to);
}

bool convertsByCast(const Type& from, const Type& to) {
    if (convertsImplicitly(from, to))
        return true;
    if (from.isVoid() || to.isVoid())
        return false;
    if (from.hasObjects || to.hasObjects) {
        const auto pairs = [](const Type* x, const Type* y) {
            return x->isObject() || y->isObject() ? sameType(*x, *y) : true;
        };
        return beginsLike(from, to, pairs);
    }
    if (from.isNumeric() && to.isNumeric())
        return false;
    if (from.isSingle())
        return true;
    const bool needsAll =
        (from.isMatrix() && from.rows > 1 && from.columns > 1) || (to.isMatrix() && to.rows > 1);
    return needsAll ? from.components() == to.components() : from.components() >= to.components();
}

bool beginsWith(const Type& whole, const Type& part) {
    return beginsLike(whole, part, [](const Type* x, const Type* y) { return sameType(*x, *y); });
}

bool truncates(const Type& from, const Type& to) {
    return from.isNumeric() && to.isNumeric() && from.components() > to.components();
}

const Type* commonShape(const Type& a, const Type& b) {
    if (a.isSingle() && (!b.isSingle() || a.kind == Type::Kind::Scalar))
        return &b;
    if (b.isSingle())
        return &a;
    const bool aIsSmaller = a.components() <= b.components();
    const Type& smaller = aIsSmaller ? a : b;
    return numbersConvert(aIsSmaller ? b : a, smaller) ? &smaller : nullptr;
}

uint64_t conversionCost(const Type& from, const Type& to) {
    if (!from.isNumeric())
        return sameType(from, to) ? 0 : promotionCost;
    const uint64_t shapeCost = truncates(from, to)                   ? truncationCost
                               : from.components() < to.components() ? broadcastCost
                                                                     : 0;
    return shapeCost + baseCost(from.base, to.base);
}

} // namespace fxlab::hlsl
