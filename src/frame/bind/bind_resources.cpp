#include "frame/bind/binding.hpp"
#include "frame/bind/well_known.hpp"
#include "scene/fields.hpp"

#include <algorithm>

namespace fxlab {
namespace {

/// Whether it is annotated `< bool srgb = true; >`.
bool wantsLinearLight(const Resource& variable) {
    return std::any_of(variable.annotations.begin(), variable.annotations.end(),
                       [](const Annotation& annotation) {
                           return isSpelled(annotation.name, "srgb") &&
                                  annotation.value != decltype(annotation.value)(std::vector{0.0});
                       });
}

/// "maps[2]" is ("maps", 2).
std::pair<std::string, std::optional<uint32_t>> splitElement(const std::string& name) {
    const size_t bracket = name.find('[');
    if (bracket == std::string::npos || !name.ends_with(']'))
        return {name, std::nullopt};
    return {name.substr(0, bracket),
            static_cast<uint32_t>(std::strtoul(name.c_str() + bracket + 1, nullptr, 10))};
}

class ResourceBinder {
public:
    ResourceBinder(const Program& program, const BindingContext& context)
        : program_(program), context_(context), scene_(context.loaded.scene),
          table_(context.table) {}

    std::vector<Binding> run(std::vector<BoundValue>& values) {
        for (const CompiledStage& stage : program_.stages) {
            for (const Resource& variable : stage.resources) {
                Binding binding{variable.binding, variable.kind};
                const Node* value = valueOf(variable);
                const Node* given = value && binding.hasImage() && value->is(Node::Kind::Table)
                                        ? value->find("texture")
                                        : value;
                ValueSource source = given ? sourceOf(*given) : ValueSource::Unset;
                if (binding.hasImage() && given)
                    bindImage(variable, *given, binding);
                else if (binding.hasImage())
                    source = bindDefaultImage(variable, binding);
                if (binding.hasSampler())
                    bindSampler(variable, value, binding);
                if (binding.hasBuffer())
                    bindBuffer(variable, value, binding);
                bindings_.push_back(binding);
                if (binding.kind != ResourceKind::Sampler)
                    values.push_back({.path = {variable.name},
                                      .stage = stage.stage,
                                      .source = source,
                                      .reason = given ? given->guess : "",
                                      .resource = &variable,
                                      .binding = binding});
            }
        }
        return std::move(bindings_);
    }

private:
    const Node* valueOf(const Resource& variable) const {
        const auto [name, element] = splitElement(variable.name);
        const Node* value = context_.find(name);
        if (!value && !variable.texture.empty())
            value = context_.find(variable.texture);
        if (!value || !element || !value->is(Node::Kind::Array))
            return value;
        return *element < value->items.size() ? &value->items[*element] : nullptr;
    }

    const MaterialMap* surfaceMap(std::optional<MapKind> kind) const {
        if (!kind || !context_.surface)
            return nullptr;
        const auto& map = context_.surface->maps[static_cast<size_t>(*kind)];
        return map ? &*map : nullptr;
    }

    /// The map that a variable stands for by its name; or, for the first texture, the diffuse one.
    std::optional<MapKind> mapOf(const Resource& variable) const {
        if (variable.dimension != Dimension::Texture2D || variable.multisampled ||
            variable.scalar != Scalar::Float || variable.comparison)
            return std::nullopt;
        for (const std::string& name : {variable.semantic, variable.name, variable.texture})
            if (const auto kind = mapNamed(name))
                return kind;
        if (variable.slot == 0 && surfaceMap(MapKind::Diffuse))
            return MapKind::Diffuse;
        return std::nullopt;
    }

    void bindImage(const Resource& variable, const Node& value, Binding& binding) {
        binding.view = {variable.dimension, variable.arrayed};
        const auto reference = referenceIn(value);
        if (reference && reference->kind == "light")
            return bindShadow(variable, shadowedLight(*reference), binding);
        binding.image = reference ? imageOf(variable, *reference) : solidOf(variable, value);
        fit(variable, value.location, binding);
    }

    ValueSource bindDefaultImage(const Resource& variable, Binding& binding) {
        binding.view = {variable.dimension, variable.arrayed};
        const auto [name, element] = splitElement(variable.name);
        ValueSource source = ValueSource::Name;
        if (binding.writes()) {
            binding.image = defaultOutput(variable);
            source = ValueSource::Scene;
        } else if (namesShadowMap(name)) {
            bindShadow(variable, nthShadowedLight(element.value_or(0)), binding);
            return source;
        } else if (const std::optional<ImageId> map = modelMap(variable)) {
            binding.image = *map;
        } else {
            binding.image = standIn(variable);
            source = ValueSource::Unset;
        }
        fit(variable, variable.location, binding);
        return source;
    }

    ImageId imageOf(const Resource& variable, const Reference& reference) {
        const bool filtered = context_.pass.screen != 0 && reference.kind == "target" &&
                              reference.name == "screen" && reference.property.empty();
        return filtered ? table_.color(context_.pass.screen)
                        : table_.image(reference, variable.multisampled);
    }

    ImageId solidOf(const Resource& variable, const Node& value) {
        if (value.is(Node::Kind::String))
            fail(value.location,
                 "'{}' is a texture: declare [texture.NAME] with a file, and give it "
                 "\"@texture.NAME\"",
                 variable.name);
        return table_.solid(as<Vec4>(value));
    }

    ImageId defaultOutput(const Resource& variable) {
        if (context_.pass.kind != Pass::Kind::Compute ||
            outputsTaken_ == context_.pass.targets.size())
            fail(context_.material.location,
                 "'{}' writes '{}', which has no target; give it one: values = {{ {} = "
                 "\"@target.NAME\" }}",
                 context_.material.name, variable.name, variable.name);
        return table_.color(context_.pass.targets[outputsTaken_++]);
    }

    std::optional<ImageId> modelMap(const Resource& variable) {
        const std::optional<MapKind> kind = mapOf(variable);
        if (const MaterialMap* map = surfaceMap(kind))
            return table_.modelImage(*context_.model, map->image, wantsLinearLight(variable));
        // A model need not have every map, and what it lacks should change nothing.
        const bool imported =
            context_.object && context_.object->mesh.kind == MeshSource::Kind::File;
        if (kind && imported)
            return table_.solid(kind == MapKind::Normal ? Vec4(0.5F, 0.5F, 1, 1) : Vec4(1));
        return std::nullopt;
    }

    ImageId standIn(const Resource& variable) {
        context_.log.warn(
            variable.location, "texture '{}' is not bound, so it {}; give it \"@{}\" in values",
            variable.name, variable.comparison ? "casts no shadow" : "shows a checker",
            variable.comparison ? "light.NAME.shadow" : "texture.NAME");
        return table_.standIn(variable);
    }

    uint32_t shadowedLight(const Reference& reference) const {
        const uint32_t light =
            indexOfNamed(scene_.lights, reference.name, "light", reference.location);
        if (reference.property != "shadow" && reference.property != "shadowmap")
            fail(reference.location, "a light's only texture is \"@light.{}.shadow\"",
                 reference.name);
        return light;
    }

    std::optional<uint32_t> nthShadowedLight(uint32_t n) const {
        for (uint32_t i = 0; i < scene_.lights.size(); ++i)
            if (context_.loaded.lights[i].firstShadowLayer && n-- == 0)
                return i;
        return std::nullopt;
    }

    /// An array variable sees all the layers. With no map to give, everything is lit.
    void bindShadow(const Resource& variable, std::optional<uint32_t> light, Binding& binding) {
        const LoadedLight source = light ? context_.loaded.lights[*light] : LoadedLight{};
        if (variable.dimension != Dimension::Texture2D || binding.writes())
            fail(variable.location, "a shadow map is read through a Texture2D or a Texture2DArray");
        if (!source.firstShadowLayer || context_.shadowPass) {
            binding.image = table_.standIn({.comparison = true, .location = variable.location});
            return;
        }
        binding.image = table_.shadowMaps();
        binding.view.firstLayer = variable.arrayed ? 0 : source.firstShadowLayer.value_or(0);
        binding.view.layers = variable.arrayed ? table_[binding.image].image.layers : 1;
    }

    /// Checks that the image is what the variable declares, and sets the view's layers.
    void fit(const Resource& variable, const Location& at, Binding& binding) {
        if (variable.dimension == Dimension::Texture1D && table_[binding.image].image.height == 1 &&
            !table_[binding.image].image.data.empty())
            binding.image = table_.asOneRow(binding.image);
        ImageDesc& desc = table_[binding.image];
        const auto refuse = [&](std::string_view reason) {
            fail(at, "'{}' cannot take '{}', which {}", variable.name, desc.name, reason);
        };
        constexpr std::array dimensions = {"is one-dimensional", "is two-dimensional",
                                           "is a volume", "is a cube map"};
        if (desc.dimension != variable.dimension &&
            !(desc.dimension == Dimension::Cube && variable.dimension == Dimension::Texture2D))
            refuse(dimensions[static_cast<size_t>(desc.dimension)]);
        if ((desc.samples > 1) != variable.multisampled)
            refuse("is not multisampled");
        if (scalarOf(desc.image.format) != variable.scalar)
            refuse(fmt::format("holds another type of number: its format is {}",
                               infoOf(desc.image.format).name));
        if (binding.writes()) {
            if (desc.role != ImageRole::Target || desc.isDepth())
                refuse("cannot be written; use a colour [target]");
            desc.storage = true;
        }
        binding.view.layers = variable.arrayed                        ? desc.image.layers
                              : variable.dimension == Dimension::Cube ? 6
                                                                      : 1;
    }

    void bindSampler(const Resource& variable, const Node* value, Binding& binding) {
        SamplerState state;
        if (variable.samplerState)
            state = *variable.samplerState;
        else if (const MaterialMap* map = surfaceMap(
                     binding.hasImage() ? mapOf(variable) : mapSamplerNamed(variable.name)))
            state = map->sampler;
        else if (context_.pass.kind == Pass::Kind::Draw && !variable.comparison)
            state.address.fill(Address::Wrap);
        if (value && (!binding.hasImage() || value->is(Node::Kind::Table)))
            state = readSampler(*value, state);
        binding.sampler = table_.sampler({state, variable.comparison});
    }

    void bindBuffer(const Resource& variable, const Node* value, Binding& binding) {
        const bool typed = variable.kind == ResourceKind::TypedBuffer ||
                           variable.kind == ResourceKind::StorageTypedBuffer;
        // Direct3D has no writable format of three components either.
        if (typed)
            binding.texel = {variable.scalar, variable.components == 3 && binding.writes()
                                                  ? 4
                                                  : variable.components};
        const uint32_t stride = typed ? binding.texel.bytes() : variable.stride;
        Buffer unbound{{"unbound " + variable.name}};
        const Buffer* source = &unbound;
        if (value) {
            const auto reference = referenceIn(*value);
            if (!reference || reference->kind != "buffer" || !reference->property.empty())
                fail(value->location,
                     "'{}' is a buffer: declare [buffer.NAME], and give it \"@buffer.NAME\"",
                     variable.name);
            const uint32_t index =
                indexOfNamed(scene_.buffers, reference->name, "buffer", value->location);
            source = &scene_.buffers[index];
            binding.buffer = table_.buffer(index, stride, value->location);
        } else {
            context_.log.warn(
                variable.location,
                "buffer '{}' is not bound, so it holds zeros; give it \"@buffer.NAME\" in values",
                variable.name);
            binding.buffer = table_.data(
                unbound.name, [&] { return Blob(std::vector<std::byte>(std::max(stride, 16U))); });
        }
        context_.loaded.resources.buffers[binding.buffer].written |= binding.writes();
        if (variable.counterBinding)
            bindings_.push_back(
                {.binding = *variable.counterBinding,
                 .kind = ResourceKind::StorageBuffer,
                 .buffer = table_.counter(source->name, source->counter, source->keep)});
    }

    const Program& program_;
    const BindingContext& context_;
    const Scene& scene_;
    ResourceTable& table_;
    std::vector<Binding> bindings_;
    size_t outputsTaken_ = 0;
};

} // namespace

std::vector<Binding> bindResources(const Program& program, const BindingContext& context,
                                   std::vector<BoundValue>& values) {
    return ResourceBinder(program, context).run(values);
}

} // namespace fxlab
