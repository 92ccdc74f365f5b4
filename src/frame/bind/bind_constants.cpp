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

class ConstantBinder {
public:
    ConstantBinder(const ConstantBuffer& buffer, const BindingContext& context, bool inClipSpace)
        : buffer_(buffer), context_(context), scene_(context.loaded.scene),
          inClipSpace_(inClipSpace), lights_(enabledLights(scene_)), fixed_(buffer.defaults) {}

    ConstantLayout run() {
        std::vector<std::string> zeros;
        Location firstZero;
        std::vector<const Variable*> adjustable;
        for (const Variable& variable : buffer_.variables) {
            if (!variable.used)
                continue;
            supplied_ = variable.hasInitializer;
            follows_ = false;
            forEachElement(variable, 0, [&](const Place& place) { bindByName(place); });
            auto weakestFirst = context_.tables();
            std::reverse(weakestFirst.begin(), weakestFirst.end());
            for (const Node* table : weakestFirst)
                if (const Node* value = table ? table->find(variable.name) : nullptr)
                    assign(variable, 0, *value);
            if (!follows_)
                adjustable.push_back(&variable);
            if (!supplied_) {
                firstZero = zeros.empty() ? variable.location : firstZero;
                zeros.push_back("'" + variable.name + "'");
            }
        }
        if (context_.reportZeros && !zeros.empty())
            context_.log.warn(
                firstZero,
                "{} stayed zero; give a value with --set values.NAME=VALUE, or with an initialiser",
                join(zeros, ", "));

        ConstantLayout layout{.fixed = std::move(fixed_), .adjustable = std::move(adjustable)};
        for (const auto& [offset, uniform] : uniforms_)
            (uniform.dependsOnObject() ? layout.objectUniforms : layout.passUniforms)
                .push_back(uniform);
        return layout;
    }

private:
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
        return supplied_ = follows_ = true;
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
        follows_ = false;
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
                assignNumbers(place, {.kind = Node::Kind::Array,
                                      .items = {first, first + static_cast<ptrdiff_t>(step)},
                                      .location = value.location});
            else
                assignElement(place, *first);
        });
    }

    void assignElement(const Place& place, const Node& value) {
        const Variable& variable = place.variable;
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
        supplied_ = true;
        follows_ = false;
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
    bool supplied_ = false; ///< Whether the current variable got a value.
    bool follows_ = false;  ///< Whether that value is another thing's.
};

} // namespace

ConstantLayout bindConstants(const ConstantBuffer& buffer, const BindingContext& context,
                             bool inClipSpace) {
    for (const auto& [slot, words] : context.material.constants) {
        if (slot != buffer.slot)
            continue;
        ConstantLayout layout{std::vector<std::byte>(buffer.size)};
        const Bytes bytes = std::as_bytes(std::span(words));
        std::copy_n(bytes.begin(), std::min(bytes.size(), layout.fixed.size()),
                    layout.fixed.begin());
        return layout;
    }
    return ConstantBinder(buffer, context, inClipSpace).run();
}

} // namespace fxlab
