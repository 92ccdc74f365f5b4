#include "base/text.hpp"
#include "frame/bind/binding.hpp"
#include "frame/bind/well_known.hpp"
#include "scene/fields.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace fxlab {
namespace {

bool isMatrix(const UniformValue& value) {
    const auto* uniform = std::get_if<AutomaticUniform>(&value);
    return uniform && uniform->quantity == Quantity::Matrix;
}

/// One element of a variable, or the variable itself if it is no array.
struct Place {
    const Variable& variable;
    uint32_t offset;
    uint32_t element = 0;
};

template <class Visit>
void forEachElement(const Variable& variable, uint32_t base, Visit visit) {
    for (uint32_t i = 0; i < std::max(variable.elements, 1U); ++i)
        visit(Place{variable, base + variable.offset + i * variable.stride, i});
}

/// Where one scalar, vector or matrix got its value.
struct ValueOrigin {
    ValueSource source = ValueSource::Name;
    bool follows = true; ///< The value is another thing's, such as a light's.
    std::string reason;
};

bool declares(const ConstantBuffer& buffer, const std::string& name) {
    return std::any_of(buffer.variables.begin(), buffer.variables.end(),
                       [&](const Variable& variable) { return variable.name == name; });
}

/// The table within `values` that is for one constant buffer; null if there is none. A key that is
/// also a variable's name is for the variable.
const Node* tableFor(const Node& values, const ConstantBuffer& buffer, const Program& program) {
    const Node* table = values.find(buffer.name);
    for (const CompiledStage& stage : program.stages)
        for (const ConstantBuffer& other : stage.constantBuffers)
            if (table && declares(other, buffer.name))
                return nullptr;
    return table;
}

class ConstantBinder {
public:
    ConstantBinder(const Program& program, const ConstantBuffer& buffer,
                   const BindingContext& context, bool inClipSpace)
        : buffer_(buffer), context_(context), scene_(context.loaded.scene),
          inClipSpace_(inClipSpace), lights_(enabledLights(scene_)), fixed_(buffer.defaults) {
        for (const Node* values : context.tables()) {
            if (!values)
                continue;
            tables_.push_back(tableFor(*values, buffer, program));
            tables_.push_back(values);
        }
        std::erase(tables_, nullptr);
        std::reverse(tables_.begin(), tables_.end());
    }

    /// Each entry that is added to `values` starts as a copy of `common`.
    ConstantLayout run(const BoundValue& common, std::vector<BoundValue>& values) {
        const std::vector<uint32_t>* words = wordsOfRegister();
        ConstantLayout layout;
        for (const Variable& variable : buffer_.variables) {
            if (!variable.used)
                continue;
            origins_.clear();
            BoundValue value = common;
            if (words) {
                value.source = ValueSource::Scene;
            } else {
                value.source =
                    variable.hasInitializer ? ValueSource::Initializer : ValueSource::Unset;
                bind(variable);
                if (isAdjustable())
                    layout.adjustable.push_back(&variable);
            }
            record(variable, {0}, std::move(value), values);
        }
        if (words) {
            const Bytes bytes = std::as_bytes(std::span(*words));
            fixed_.assign(bytes.begin(), bytes.end());
            fixed_.resize(buffer_.size);
        }
        layout.fixed = std::move(fixed_);
        for (const auto& [offset, uniform] : uniforms_)
            (uniform.dependsOnObject() ? layout.objectUniforms : layout.passUniforms)
                .push_back(uniform);
        return layout;
    }

private:
    /// What the material's `constants` give to the whole buffer; null if nothing.
    const std::vector<uint32_t>* wordsOfRegister() const {
        for (const auto& [slot, words] : context_.material.constants)
            if (slot == buffer_.slot)
                return &words;
        return nullptr;
    }

    /// From the weakest source to the strongest, each over the last.
    void bind(const Variable& variable) {
        current_ = {};
        forEachElement(variable, 0, [&](const Place& place) { bindByName(place); });
        for (const ValueSource source : {ValueSource::Guess, ValueSource::Scene}) {
            current_.source = source;
            for (const Node* table : tables_)
                if (const Node* value = table->find(variable.name))
                    assign(variable, 0, *value);
        }
    }

    bool isAdjustable() const {
        return origins_.empty() || std::any_of(origins_.begin(), origins_.end(),
                                               [](const auto& one) { return !one.second.follows; });
    }

    /// `bases` are the offsets of the structs that hold the variable.
    void record(const Variable& variable, const std::vector<uint32_t>& bases, BoundValue value,
                std::vector<BoundValue>& values) const {
        value.path.push_back(variable.name);
        std::vector<uint32_t> offsets;
        for (const uint32_t base : bases)
            forEachElement(variable, base,
                           [&](const Place& place) { offsets.push_back(place.offset); });
        for (const Variable& member : variable.members)
            if (member.used)
                record(member, offsets, value, values);
        if (!variable.members.empty())
            return;
        for (const uint32_t offset : offsets) {
            const auto origin = origins_.find(offset);
            if (origin != origins_.end() && origin->second.source > value.source) {
                value.source = origin->second.source;
                value.reason = origin->second.reason;
            }
        }
        value.variable = &variable;
        value.offsets = std::move(offsets);
        values.push_back(std::move(value));
    }

    /// False if the value is not of the variable's kind.
    bool put(const Place& place, const std::optional<UniformValue>& value) {
        if (!value || !place.variable.members.empty() ||
            isMatrix(*value) != place.variable.isMatrix)
            return false;
        const Slot slot = slotOf(place.variable, place.offset);
        if (const auto* vector = std::get_if<Vec4>(&*value)) {
            uniforms_.erase(slot.offset);
            writeVector(fixed_.data(), slot, *vector);
        } else {
            AutomaticUniform& uniform = uniforms_[slot.offset] = std::get<AutomaticUniform>(*value);
            uniform.slot = slot;
            uniform.matrix.transpose ^= context_.material.columnVectors && place.variable.isMatrix;
        }
        origins_[place.offset] = current_;
        return true;
    }

    void bindByName(const Place& place) {
        for (const std::string& name : {place.variable.semantic, place.variable.name})
            for (const std::string& spelling : spellingsOf(name))
                if (place.variable.members.empty() ? bindValue(place, spelling)
                                                   : bindStruct(place, spelling))
                    return;
        // A struct with no meaning of its own may still hold the usual matrices.
        for (const Variable& member : place.variable.members)
            forEachElement(member, place.offset, [&](const Place& inner) { bindByName(inner); });
    }

    /// An initialiser is better than what fxlab made up for a scene that says nothing.
    bool wantsLight(const Variable& variable) const {
        return scene_.hasOwnLights || !variable.hasInitializer;
    }
    bool wantsSurface(const Variable& variable) const {
        return !variable.hasInitializer ||
               (context_.object && context_.object->mesh.kind == MeshSource::Kind::File);
    }
    const ModelMaterial& surface() const {
        return context_.surface ? *context_.surface : plainSurface_;
    }

    bool bindValue(const Place& place, const std::string& spelling) {
        const Variable& variable = place.variable;
        if (variable.elements == 0) {
            if (const auto recipe = matrixNamed(spelling); recipe && variable.isMatrix)
                return put(place,
                           AutomaticUniform{.matrix = inClipSpace_ ? MatrixRecipe{} : *recipe});
            if (put(place, frameQuantityNamed(spelling)))
                return true;
            if (spelling == "lightcount" || spelling == "numlights")
                return put(place, Vec4(static_cast<float>(lights_.size())));
        }
        if (spelling == "keystates" && variable.columns == 4)
            return put(place, AutomaticUniform{.quantity = Quantity::KeyStates,
                                               .subject = place.element * 4});
        if (wantsLight(variable) || variable.isMatrix) {
            const auto property = lightPropertyNamed(spelling);
            const bool inLightBuffer = lowercase(buffer_.name).find("light") != std::string::npos;
            if ((property || inLightBuffer) &&
                put(place, lightValue(place, property.value_or(spelling))))
                return true;
        }
        if (!wantsSurface(variable) ||
            !put(place, materialProperty(surface(), spelling, place.element)))
            return false;
        origins_[place.offset].follows = false;
        return true;
    }

    /// An array runs over the lights; a lone variable takes the first that suits it.
    std::optional<UniformValue> lightValue(const Place& place, const std::string& property) const {
        if (place.element >= lights_.size())
            return std::nullopt;
        if (place.variable.elements > 0)
            return lightProperty(context_.loaded, lights_[place.element], property);
        if (property == "ambient") {
            Vec3 sum(0);
            for (const uint32_t light : lights_)
                sum += scene_.lights[light].ambient;
            return Vec4(sum, 1);
        }
        const auto suited = std::find_if(lights_.begin(), lights_.end(), [&](uint32_t index) {
            const Light& light = scene_.lights[index];
            if (place.variable.isMatrix || property.starts_with("shadow"))
                return light.shadows;
            if (property.starts_with("pos"))
                return light.type != LightType::Directional;
            return !(property.starts_with("dir") || property == "tolight") ||
                   light.type != LightType::Point;
        });
        return lightProperty(context_.loaded, suited == lights_.end() ? lights_.front() : *suited,
                             property);
    }

    template <class Lookup>
    void bindMembers(const Place& place, Lookup lookup) {
        for (const Variable& member : place.variable.members)
            for (const std::string& spelling : spellingsOf(member.name))
                if (put({member, place.offset + member.offset}, lookup(spelling)))
                    break;
    }

    void bindLight(const Place& place, uint32_t light) {
        bindMembers(place, [&](const std::string& spelling) {
            return lightProperty(context_.loaded, light,
                                 lightPropertyNamed(spelling).value_or(spelling));
        });
    }

    bool bindStruct(const Place& place, const std::string& spelling) {
        if (const auto lights = lightsNamed(scene_, spelling);
            lights && wantsLight(place.variable)) {
            if (place.element < lights->size())
                bindLight(place, (*lights)[place.element]);
            return true;
        }
        if (spelling != "material" || !wantsSurface(place.variable))
            return false;
        bindMembers(place, [&](const std::string& member) {
            const auto prefixed = materialProperty(surface(), "material" + member, 0);
            return prefixed ? prefixed : materialProperty(surface(), member, 0);
        });
        return true;
    }

    void assign(const Variable& variable, uint32_t base, const Node& value) {
        if (variable.elements == 0)
            return assignElement({variable, base + variable.offset}, value);
        if (!value.is(Node::Kind::Array))
            return forEachElement(variable, base,
                                  [&](const Place& place) { assignElement(place, value); });

        // A flat list of numbers is dealt out to the elements.
        const bool flat = variable.members.empty() &&
                          std::all_of(value.items.begin(), value.items.end(),
                                      [](const Node& item) { return item.isNumber(); });
        const size_t step = flat ? variable.rows * variable.columns : 1;
        if (value.items.size() > variable.elements * step || value.items.size() % step != 0)
            fail(value.location, "'{}' has {} elements of {} each, which {} values do not fit",
                 variable.name, variable.elements, step, value.items.size());
        forEachElement(variable, base, [&](const Place& place) {
            if (place.element * step >= value.items.size())
                return;
            const auto first = value.items.begin() + static_cast<ptrdiff_t>(place.element * step);
            if (flat)
                assignElement(place, {.kind = Node::Kind::Array,
                                      .items = {first, first + static_cast<ptrdiff_t>(step)},
                                      .location = value.location,
                                      .guess = first->guess});
            else
                assignElement(place, *first);
        });
    }

    void assignElement(const Place& place, const Node& value) {
        const Variable& variable = place.variable;
        if (!value.is(Node::Kind::Table) && sourceOf(value) != current_.source)
            return;
        current_.reason = value.guess;
        if (const auto reference = referenceIn(value))
            return assignReference(place, *reference);
        if (variable.members.empty())
            return assignNumbers(place, value);
        if (!value.is(Node::Kind::Table))
            fail(value.location, "'{}' is a struct; give its members, as in {{ {} = ... }}",
                 variable.name, variable.members.front().name);
        for (const Node& item : value.items)
            assign(variable.members[indexOfNamed(variable.members, item.key, "member",
                                                 item.keyLocation)],
                   place.offset, item);
    }

    void assignNumbers(const Place& place, const Node& value) {
        const Variable& variable = place.variable;
        const bool whole = variable.scalar == Scalar::Int || variable.scalar == Scalar::Uint;
        std::vector<double> numbers;
        for (const Node* leaf : flattened(value)) {
            if (!leaf->isNumber() && !leaf->is(Node::Kind::Bool))
                fail(leaf->location,
                     "'{}' takes numbers, or a reference such as \"@light.sun.color\"",
                     variable.name);
            if (whole && leaf->number != std::floor(leaf->number))
                fail(leaf->location, "'{}' takes whole numbers", variable.name);
            numbers.push_back(leaf->number);
        }
        const size_t wanted = variable.rows * variable.columns;
        if (numbers.size() == 1)
            numbers.resize(wanted, numbers.front());
        else if (numbers.size() == 3 && wanted == 4 && !variable.isMatrix)
            numbers.push_back(1);
        if (numbers.size() != wanted)
            fail(value.location, "'{}' takes {} number{}, not {}", variable.name, wanted,
                 wanted == 1 ? "" : "s", numbers.size());
        uniforms_.erase(place.offset);
        writeNumbers(fixed_.data(), slotOf(variable, place.offset), numbers);
        origins_[place.offset] = {current_.source, false, current_.reason};
    }

    void assignReference(const Place& place, const Reference& reference) {
        if (reference.kind == "light" && reference.property.empty() &&
            !place.variable.members.empty())
            return bindLight(
                place, indexOfNamed(scene_.lights, reference.name, "light", reference.location));
        const std::optional<UniformValue> value = resolve(reference);
        if (!value)
            fail(reference.location,
                 "this names no value that '{}' could take; see docs/binding.md",
                 place.variable.name);
        if (!put(place, value))
            fail(reference.location, "this is {}, which '{}' is not",
                 isMatrix(*value) ? "a matrix" : "a number or vector", place.variable.name);
    }

    std::optional<UniformValue> resolve(const Reference& reference) const {
        const auto& [kind, name, property, at] = reference;
        if (name.empty()) {
            const std::string spelling = spellingsOf(kind).front();
            const auto recipe = matrixNamed(spelling);
            return recipe ? AutomaticUniform{.matrix = *recipe} : frameQuantityNamed(spelling);
        }
        if (kind == "light")
            return lightProperty(context_.loaded, indexOfNamed(scene_.lights, name, "light", at),
                                 property);
        if (kind == "camera")
            return cameraProperty(indexOfNamed(scene_.cameras, name, "camera", at), property);
        if (kind == "object") {
            const uint32_t object = indexOfNamed(scene_.objects, name, "object", at);
            if (const auto recipe = matrixNamed(property))
                return AutomaticUniform{.matrix = *recipe, .subject = object};
            if (property == "position")
                return AutomaticUniform{.quantity = Quantity::ObjectPosition, .subject = object};
            return std::nullopt;
        }
        if (kind != "texture" && kind != "target")
            failUnknownName({"light", "camera", "object", "texture", "target", "values"}, kind,
                            "kind of reference", at);
        if (property != "size" && property != "texelsize")
            return std::nullopt;
        return AutomaticUniform{.quantity = property == "size" ? Quantity::ImageSize
                                                               : Quantity::ImageTexelSize,
                                .subject = context_.table.image({kind, name, "", at})};
    }

    const ConstantBuffer& buffer_;
    const BindingContext& context_;
    const Scene& scene_;
    bool inClipSpace_;
    std::vector<uint32_t> lights_;
    ModelMaterial plainSurface_{.diffuse = Vec4(1)};
    std::vector<std::byte> fixed_;
    /// By offset, so that a stronger value replaces a weaker.
    std::map<uint32_t, AutomaticUniform> uniforms_;
    std::vector<const Node*> tables_;         ///< The weakest first.
    std::map<uint32_t, ValueOrigin> origins_; ///< Within the current variable, by offset.
    ValueOrigin current_;                     ///< Of what is being put.
};

/// Warns of a value that reaches variables of one name in differently named constant buffers.
void warnOfSharedNames(const Program& program, const BindingContext& context,
                       std::span<const BoundValue> values) {
    const auto isPicked = [&](const BoundValue& value) {
        const auto tables = context.tables();
        return std::any_of(tables.begin(), tables.end(), [&](const Node* table) {
            const Node* own = table ? tableFor(*table, *value.buffer, program) : nullptr;
            return own && own->find(value.path.front());
        });
    };
    std::map<std::string_view, const BoundValue*> firstOfName;
    for (const BoundValue& value : values) {
        const std::string& name = value.path.front();
        const Node* given = value.source == ValueSource::Scene ? context.find(name) : nullptr;
        if (!given || isPicked(value))
            continue;
        const ConstantBuffer& first = *firstOfName.emplace(name, &value).first->second->buffer;
        if (first.name != value.buffer->name)
            context.log.warn(
                given->keyLocation,
                "this sets '{0}' in both '{1}' and '{2}'; to tell them apart, name the "
                "cbuffer: values = {{ {3} = {{ {0} = ... }} }}",
                name, first.name, value.buffer->name,
                pathToToml(std::span(&value.buffer->name, 1)));
    }
}

} // namespace

std::vector<ConstantLayout> bindConstants(const Program& program, const BindingContext& context,
                                          bool inClipSpace, std::vector<BoundValue>& values) {
    std::vector<ConstantLayout> layouts;
    for (const CompiledStage& stage : program.stages) {
        for (const ConstantBuffer& buffer : stage.constantBuffers) {
            const BoundValue common{.stage = stage.stage,
                                    .buffer = &buffer,
                                    .bufferIndex = static_cast<uint32_t>(layouts.size())};
            layouts.push_back(ConstantBinder(program, buffer, context,
                                             inClipSpace && stage.stage == Stage::Vertex)
                                  .run(common, values));
        }
    }
    warnOfSharedNames(program, context, values);
    return layouts;
}

} // namespace fxlab
