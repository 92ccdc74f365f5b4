#include "hlsl/check/conversions.hpp"
#include "hlsl/lower/evaluator.hpp"
#include "hlsl/nesting.hpp"

#include <numeric>

namespace fxlab::hlsl {
namespace {

using ir::Id;
using ir::Op;

/// A larger array that is written through a computed index is kept in memory.
constexpr uint32_t maxIndexedSlots = 16;

bool isPrecise(const Field& field) {
    return field.declaration && field.declaration->modifiers.has(Modifier::Precise);
}

bool hasPreciseMember(const Type& type) {
    return type.components() > 0 &&
           std::ranges::any_of(innermost(type).fields, [](const Field& field) {
               return isPrecise(field) || hasPreciseMember(*field.type);
           });
}

} // namespace

Evaluator::Place Evaluator::placeOf(const Expr& expr) {
    Place place = findPlace(expr);
    place.expr = &expr;
    return place;
}

Evaluator::Place Evaluator::findPlace(const Expr& expr) {
    const Nesting nesting(depth_, expr.at, 2 * limits::expressionDepth);
    switch (expr.kind) {
    case ExprKind::Variable: return placeOf(*expr.variable, expr.at);
    case ExprKind::Field: {
        Place place = placeOf(*expr.operands[0]);
        place.precise |= isPrecise(*expr.field);
        if (!place.swizzle.empty())
            return slice(std::move(place), *expr.type, expr.field->offset[Packing::Components]);
        place.offset += expr.field->offset[place.packing];
        place.type = expr.type;
        return place;
    }
    case ExprKind::Swizzle: {
        const std::vector<uint32_t> swizzle(expr.swizzle.begin(),
                                            expr.swizzle.begin() + expr.type->columns);
        return narrow(placeOf(*expr.operands[0]), *expr.type, swizzle);
    }
    case ExprKind::Index: {
        const Value index = evaluate(*expr.operands[1]);
        Place whole = placeOf(*expr.operands[0]);
        if (observer_)
            observer_->index(expr, index);
        return whole.type->isResource() ? resourceElement(whole, index, expr)
                                        : elementOf(std::move(whole), index[0], expr);
    }
    case ExprKind::Convert: {
        const Type& from = *expr.operands[0]->type;
        const bool isNumeric = from.isNumeric() && expr.type->isNumeric();
        if (!isNumeric && !beginsWith(from, *expr.type))
            break;
        Place place = placeOf(*expr.operands[0]);
        // Two casts in a row may round, which one place cannot express.
        const bool changesBase = isNumeric && from.base != expr.type->base;
        if (place.stored && changesBase)
            place = temporary(from, load(place, expr.at));
        if (changesBase)
            place.stored = from.scalar();
        return narrow(std::move(place), *expr.type, keptComponents(from, *expr.type));
    }
    default: break;
    }
    return temporary(*expr.type, evaluate(expr));
}

Evaluator::Place Evaluator::placeOf(const VariableDecl& variable, const Position& at) {
    if (const auto known = places_.find(&variable); known != places_.end())
        return known->second;
    if (variable.storage == Storage::Uniform && uniforms_)
        return uniformPlace(variable);
    const bool takesDefault =
        variable.storage == Storage::Uniform && uniformsAre_ == UniformsAre::Defaults;
    const bool isFixed = variable.modifiers.has(Modifier::Const) || takesDefault;
    if (isFixed && variable.initializer && variable.storage != Storage::Parameter)
        return bind(variable, evaluate(*variable.initializer));
    if (takesDefault)
        return bind(variable,
                    convert({builder_.unsignedInt(0)}, *scalarType(Base::Uint), *variable.type));
    if (!uniforms_)
        throw NotConstant{at};
    return bind(variable, {});
}

Evaluator::Place Evaluator::uniformPlace(const VariableDecl& variable) {
    const Type& type = *variable.type;
    Place place{.type = &type,
                .kind = Place::Kind::Memory,
                .packing = Packing::Registers,
                .variable = &variable};
    const Uniforms::Home home =
        uniforms_->contains(variable) ? uniforms_->homeOf(variable) : Uniforms::Home{};
    if (type.size[Packing::Registers] > 0) {
        Id& memory = constantMemories_[home.buffer];
        if (memory == ir::none) {
            const ConstantBuffer& buffer = uniforms_->buffers()[home.buffer];
            memory = builder_.addMemory(
                {ir::Memory::Kind::Constants, buffer.size / 4, buffer.name, {}, home.buffer});
        }
        place.memory = memory;
        place.offset = home.word;
    }
    if (!type.hasObjects)
        return place;

    const auto offsets = offsetsOf(type, Packing::Registers);
    uint32_t resource = home.firstResource;
    Value value;
    for (const Type* component : componentsOf(type)) {
        const uint32_t word = home.word + offsets[value.size()];
        value.push_back(component->isResource() ? builder_.global(Op::Resource, resource++)
                        : component->isObject()
                            ? builder_.global(Op::Handle, 0)
                            : builder_.load(place.memory, ir::none, word, component->scalar()));
    }
    return temporary(type, value);
}

Value Evaluator::loadUniform(const VariableDecl& variable) {
    return load(uniformPlace(variable), variable.at);
}

/// Gives a variable a new life. An empty `value` leaves it unset.
const Evaluator::Place& Evaluator::bind(const VariableDecl& variable, const Value& value) {
    const Type& type = *variable.type;
    const bool isShared = variable.storage == Storage::Shared;
    const bool isLarge = variable.writtenByIndex && type.components() > maxIndexedSlots;
    Place& place = places_[&variable];
    if (uniforms_ && !type.hasObjects && type.components() > 0 && (isShared || isLarge)) {
        if (place.kind != Place::Kind::Memory) {
            const auto kind = isShared ? ir::Memory::Kind::Shared : ir::Memory::Kind::Local;
            const Id memory =
                builder_.addMemory({kind, type.size[Packing::Tight], std::string(variable.name)});
            place = {&type, Place::Kind::Memory, Packing::Tight, 0, memory};
        }
        if (!value.empty())
            store(place, value);
    } else {
        place = temporary(type, value);
    }
    place.variable = &variable;
    place.precise = variable.modifiers.has(Modifier::Precise);
    markPrecise(type, value, place.precise);
    return place;
}

/// Binds a variable where the source declares it.
void Evaluator::define(const VariableDecl& variable, const Value& value) {
    const Place& place = bind(variable, value);
    if (observer_)
        noteAssignment(place, value);
}

void Evaluator::noteAssignment(const Place& place, const Value& value) {
    LoweringObserver::Assignment assignment{place.variable, place.expr, value, place.packing,
                                            offsetsIn(place)};
    if (place.variable) {
        const uint32_t start = place.offset - places_.at(place.variable).offset;
        for (uint32_t& offset : assignment.offsets)
            offset += start;
        for (const Subscript& subscript : place.subscripts)
            assignment.strides.emplace_back(subscript.index, subscript.stride);
        if (place.address != ir::none)
            assignment.strides.emplace_back(place.address, 1);
    }
    observer_->assign(assignment);
}

Evaluator::Place Evaluator::temporary(const Type& type, const Value& value) {
    const Slot first = ssa_.allocate(type.components());
    for (uint32_t i = 0; i < value.size(); ++i)
        ssa_.set(first + i, value[i]);
    return {.type = &type, .offset = first};
}

Evaluator::Place Evaluator::elementOf(Place whole, Id index, const Expr& expr) {
    const Type& type = *whole.type;
    const uint32_t count = type.isMatrix()   ? type.rows
                           : type.isVector() ? type.columns
                                             : type.count;
    if (builder_.numberOf(index) >= count) {
        if (isLiteral(*expr.operands[1]))
            fail(expr.operands[1]->at, "this index lies outside the {}", nameOf(type));
        ranOutOfRange_ = true;
    }
    const auto known = count == 1 ? 0 : builder_.numberOf(index);
    const auto fixed = static_cast<uint32_t>(std::min<double>(known.value_or(0), count - 1));

    const uint32_t width = expr.type->components();
    if (width > 0 && (type.isNumeric() || !whole.swizzle.empty())) {
        if (!known) {
            const std::vector<uint32_t> offsets = offsetsIn(whole);
            const uint32_t stride = offsets[width] - offsets[0];
            for (size_t i = width; i < offsets.size(); ++i) {
                if (offsets[i] - offsets[i - width] != stride) // As after a swizzle.
                    return elementOf(temporary(type, load(whole, expr.at)), index, expr);
            }
            whole.subscripts.push_back({index, stride, count});
        }
        return slice(std::move(whole), *expr.type, fixed * width);
    }

    const uint32_t stride = strideOf(*type.element, whole.packing);
    whole.type = type.element;
    if (known) {
        whole.offset += fixed * stride;
    } else if (whole.kind == Place::Kind::Memory) {
        const uint32_t step = whole.packing == Packing::Registers ? stride / 4 : stride;
        const Id distance = builder_.apply(Op::Multiply, index, builder_.unsignedInt(step));
        whole.address =
            whole.address == ir::none ? distance : builder_.apply(Op::Add, whole.address, distance);
    } else {
        whole.subscripts.push_back({index, stride, count});
    }
    return whole;
}

Evaluator::Place Evaluator::resourceElement(const Place& whole, const Value& index,
                                            const Expr& expr) {
    const Position& at = expr.operands[0]->at;
    const Id resource = load(whole, at)[0];
    resourceOf(builder_, resource, at);
    const Type* element = whole.type->element;
    if (!whole.type->is(ObjectKind::StructuredBuffer))
        return {element, Place::Kind::Texel, Packing::Components,
                0,       resource,           builder_.vector(index),
                element};
    return {element,        Place::Kind::Memory,
            Packing::Tight, 0,
            resource,       firstWordOf(builder_, index[0], element->size[Packing::Tight])};
}

Evaluator::Place Evaluator::narrow(Place whole, const Type& type,
                                   std::span<const uint32_t> components) {
    const std::vector<uint32_t> offsets = offsetsIn(whole);
    whole.swizzle.clear();
    for (const uint32_t component : components)
        whole.swizzle.push_back(offsets[component]);
    whole.type = &type;
    return whole;
}

/// The part of a place that begins at its component `first`.
Evaluator::Place Evaluator::slice(Place whole, const Type& type, uint32_t first) {
    std::vector<uint32_t> components(type.components());
    std::iota(components.begin(), components.end(), first);
    return narrow(std::move(whole), type, components);
}

std::vector<uint32_t> Evaluator::offsetsIn(const Place& place) {
    return place.swizzle.empty() ? offsetsOf(*place.type, place.packing) : place.swizzle;
}

template <class Read>
Id Evaluator::readThrough(std::span<const Subscript> subscripts, uint32_t offset,
                          const Read& read) {
    if (subscripts.empty())
        return read(offset);
    const auto [index, stride, count] = subscripts[0];
    Value candidates(count);
    for (uint32_t i = 0; i < count; ++i)
        candidates[i] = readThrough(subscripts.subspan(1), offset + i * stride, read);
    retry_.steps += count;
    return builder_.pick(candidates, index);
}

/// Calls write(offset, condition) for each place that the subscripts might mean.
template <class Write>
void Evaluator::writeThrough(std::span<const Subscript> subscripts, uint32_t offset, Id condition,
                             const Write& write) {
    if (subscripts.empty()) {
        write(offset, condition);
        return;
    }
    const auto [index, stride, count] = subscripts[0];
    retry_.steps += count;
    for (uint32_t i = 0; i < count; ++i) {
        const Id chosen = builder_.apply(Op::Equal, index, builder_.unsignedInt(i));
        writeThrough(subscripts.subspan(1), offset + i * stride,
                     builder_.apply(Op::And, condition, chosen), write);
    }
}

Id Evaluator::unset(const Position& at, std::string_view name, Scalar type) {
    if (unsetReads_.empty() || unsetReads_.back().at != at || unsetReads_.back().name != name)
        unsetReads_.push_back({at, name});
    return builder_.global(Op::Unset, unsetReads_.size() - 1, type);
}

Value Evaluator::load(const Place& place, const Position& at) {
    countSteps(place.type->components(), at);
    Value texel;
    if (place.kind == Place::Kind::Texel)
        texel = readTexel(builder_, *place.texel, {place.memory, ir::none, place.address});
    const auto components =
        place.type->isNumeric() ? std::vector<const Type*>() : componentsOf(*place.type);

    Value value = offsetsIn(place);
    for (size_t i = 0; i < value.size(); ++i) {
        const Type& component = components.empty() ? *place.type : *components[i];
        const Scalar scalar =
            place.stored.value_or(component.isObject() ? Scalar::Uint : component.scalar());
        value[i] = readThrough(place.subscripts, place.offset + value[i], [&](uint32_t offset) {
            if (place.kind == Place::Kind::Memory)
                return builder_.load(place.memory, place.address, offset, scalar);
            if (place.kind == Place::Kind::Texel)
                return texel[offset];
            return ssa_.get(offset) != ir::none
                       ? ssa_.get(offset)
                       : unset(at, place.variable ? place.variable->name : "", scalar);
        });
        if (place.stored)
            value[i] = builder_.convert(value[i], component.scalar());
    }
    return value;
}

/// Marks the `whole` of a value, or else those members that its type declares `precise`.
void Evaluator::markPrecise(const Type& type, std::span<const Id> value, bool whole) {
    if (!uniforms_ || value.empty() || !(whole || hasPreciseMember(type)))
        return;
    if (!builder_.isStrict())
        throw NeedsStrictBuilder{};
    if (whole) {
        for (const Id id : value)
            builder_.program().instructions[id].precise = true;
        return;
    }
    const Type& element = innermost(type);
    for (; value.size() >= element.components(); value = value.subspan(element.components())) {
        for (const Field& field : element.fields) {
            markPrecise(*field.type,
                        value.subspan(field.offset[Packing::Components], field.type->components()),
                        isPrecise(field));
        }
    }
}

void Evaluator::store(const Place& place, const Value& value) {
    markPrecise(*place.type, value, place.precise);
    if (observer_ && place.expr)
        noteAssignment(place, value);
    retry_.steps += value.size();
    Value texel;
    if (place.kind == Place::Kind::Texel) {
        const bool isWhole = value.size() == place.texel->components() && place.subscripts.empty();
        texel = isWhole
                    ? value
                    : readTexel(builder_, *place.texel, {place.memory, ir::none, place.address});
    }
    const std::vector<uint32_t> offsets = offsetsIn(place);
    for (size_t i = 0; i < value.size(); ++i) {
        const Id next = place.stored ? builder_.convert(value[i], *place.stored) : value[i];
        const auto write = [&](uint32_t offset, Id condition) {
            const bool always = builder_.isNumber(condition, 1);
            if (place.kind == Place::Kind::Texel) {
                texel[offset] = builder_.select(condition, next, texel[offset]);
            } else if (place.kind == Place::Kind::Slots) {
                const Id old = ssa_.get(offset);
                ssa_.set(offset,
                         always || old == ir::none ? next : builder_.select(condition, next, old));
            } else {
                const size_t depth = ssa_.depth();
                if (!always)
                    ssa_.beginIf(condition);
                builder_.store(place.memory, place.address, offset, next);
                ssa_.closeTo(depth);
            }
        };
        writeThrough(place.subscripts, place.offset + offsets[i], builder_.boolean(true), write);
    }
    if (place.kind == Place::Kind::Texel)
        writeTexel(builder_, place.memory, place.address, texel);
}

} // namespace fxlab::hlsl
