#include "frame/load/drawables.hpp"

#include "base/hash.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "frame/bind/binding.hpp"
#include "frame/bind/well_known.hpp"
#include "frame/load/load_objects.hpp"
#include "frame/load/pipeline_state.hpp"
#include "frame/plan/frame_state.hpp"

#include <glm/matrix.hpp>

#include <algorithm>
#include <tuple>

namespace fxlab {
namespace {

/// All that makes one setup differ from another within a pass.
struct SetupKey {
    std::optional<uint32_t> material;
    uint32_t materialPass = 0;
    const Model* model = nullptr;
    const Part* part = nullptr;
    const Object* owner = nullptr; ///< Set if the object has values or instances of its own.
    bool mirrored = false;
    bool untessellated = false; ///< For what lies past the material's tessellation range.

    auto tied() const {
        return std::tie(material, materialPass, model, part, owner, mirrored, untessellated);
    }
    bool operator<(const SetupKey& other) const { return tied() < other.tied(); }
};

/// A setup on its way to the scene.
struct Request {
    SetupKey key;
    const Object* object = nullptr; ///< The first that wanted it.
    PipelineDesc pipeline;
    ProgramRequest program;
    Queue queue = Queue::Opaque;
    std::optional<SetupId> setup; ///< Empty if the pass leaves it out.

    const ModelMaterial* surface() const {
        return key.part ? &key.model->materials[key.part->material] : nullptr;
    }
};

bool readsVertices(const Program& program) {
    const std::vector<SignatureElement>& inputs = program.stages.front().inputs;
    return std::any_of(inputs.begin(), inputs.end(),
                       [](const auto& input) { return input.location.has_value(); });
}

bool tessellates(const StageFile& file) {
    return file.entry.stage == Stage::Hull || file.entry.stage == Stage::Domain;
}

bool affectsDepth(const CompiledStage& pixel) {
    return pixel.discards || writesDepth(pixel);
}

uint64_t signatureOf(const DrawSetup& setup, const Resources& resources) {
    uint64_t sum = resources.pipelines[setup.pipeline].hash();
    for (const Binding& binding : setup.bindings) {
        sum = hashValues(sum, binding.binding, binding.image, binding.view.firstLayer,
                         binding.buffer);
        if (!binding.hasSampler())
            continue;
        const SamplerState& s = resources.samplers[binding.sampler].state;
        sum = hashValues(sum, s.minify, s.magnify, s.mip, s.address[0], s.address[1], s.address[2],
                         s.anisotropy, s.compare, s.lodBias, s.minLod, s.maxLod);
        sum = hashBytes(std::as_bytes(std::span(s.border)), sum);
    }
    for (const BufferRange& range : setup.vertexBuffers)
        sum = hashValues(sum, range.buffer, range.offset);
    return sum;
}

class DrawableBuilder {
public:
    DrawableBuilder(LoadContext& context, const Pass& pass, const PassSetup& into, bool shadowPass)
        : context_(context), loaded_(context.loaded), materials_(context.materials), pass_(pass),
          into_(into), shadowPass_(shadowPass) {}

    std::vector<Drawable> run() {
        if (pass_.kind != Pass::Kind::Draw)
            want(pass_.material, {}, nullptr, 0);
        for (uint32_t i = 0; i < pass_.objects.size(); ++i)
            wantObject(pass_.objects[i], pass_.sorted ? 0 : i);
        parallelFor(requests_.size(), [&](size_t i) { compile(requests_[i]); });
        for (Request& request : requests_)
            if (request.pipeline.program)
                addSetup(request);
        std::vector<Drawable> drawables;
        for (const Wanted& wanted : wanted_)
            addDrawables(wanted, drawables);
        return drawables;
    }

private:
    struct Wanted {
        size_t request;
        std::optional<uint32_t> object;
        uint32_t group;
    };

    void wantObject(uint32_t index, uint32_t group) {
        const Object& object = loaded_.scene.objects[index];
        const Model* model = loaded_.objects[index].model.get();
        if (!object.visible || object.instanceCount == 0 || (shadowPass_ && !object.shadows))
            return;
        if (!model)
            return want(materialOf(object, pass_, nullptr), index, nullptr, group);
        for (const Part& part : model->parts)
            want(materialOf(object, pass_, &model->materials[part.material]), index, &part, group);
    }

    void want(std::optional<uint32_t> material, std::optional<uint32_t> index, const Part* part,
              uint32_t group) {
        const Object* object = index ? &loaded_.scene.objects[*index] : nullptr;
        SetupKey key{.material = material, .part = part};
        if (index) {
            key.model = loaded_.objects[*index].model.get();
            key.owner =
                object->values.items.empty() && object->instances.empty() ? nullptr : object;
            key.mirrored = glm::determinant(loaded_.objects[*index].world) < 0;
        }
        for (; key.materialPass < materials_.passes(material).size(); ++key.materialPass) {
            const std::optional<float> range = tessellationRangeOf(key);
            for (const bool untessellated : {false, true}) {
                if (untessellated ? !range : range == 0.0F)
                    continue;
                key.untessellated = untessellated;
                const auto [entry, added] = requestOfKey_.emplace(key, requests_.size());
                if (added)
                    requests_.push_back({key, object});
                wanted_.push_back({entry->second, index, group});
            }
        }
    }

    /// Only triangles can be drawn both with and without the tessellator.
    std::optional<float> tessellationRangeOf(const SetupKey& key) const {
        const Material& material = materials_.material(key.material);
        const std::vector<StageFile>& stages =
            materials_.passes(key.material)[key.materialPass].stages;
        if (!material.tessellationRange || std::none_of(stages.begin(), stages.end(), tessellates))
            return std::nullopt;
        if (!key.part || key.part->kind != PartKind::Triangles ||
            materials_.quadOrder(key.material))
            fail(material.location, "'{}' has a tessellation_range, so it can draw only triangles",
                 material.name);
        return material.tessellationRange;
    }

    BindingContext bindingContext(const Request& request) const {
        return {loaded_,
                context_.table,
                context_.log,
                materials_.material(request.key.material),
                pass_,
                request.object,
                request.key.model,
                request.surface(),
                shadowPass_};
    }

    /// Tells the shader what this draw has, so that it can leave out the rest.
    std::vector<Define> definesOf(const Request& request) const {
        std::vector<Define> defines;
        const auto define = [&](bool on, const std::string& name) {
            if (on)
                defines.push_back({"FXLAB_" + name});
        };
        const ModelMaterial surface = request.surface() ? *request.surface() : ModelMaterial{};
        std::array<bool, mapKindCount> given{};
        for (const Node* values : bindingContext(request).tables())
            for (size_t i = 0; values && i < values->items.size(); ++i)
                if (const auto kind = mapNamed(values->items[i].key))
                    given[static_cast<size_t>(*kind)] = true;
        for (size_t i = 0; i < mapKindCount; ++i) {
            const std::optional<MaterialMap>& map = surface.maps[i];
            define(given[i] || map, uppercase(mapName(static_cast<MapKind>(i))) + "_MAP");
            define(map && (map->uvRowU != Vec3(1, 0, 0) || map->uvRowV != Vec3(0, 1, 0) ||
                           map->uvSet != 0),
                   "MAP_TRANSFORMS");
            define(map && map->uvSet != 0 && request.key.model->findStream("TEXCOORD", 1),
                   "SECOND_UV");
        }
        const bool instanced = request.object && !request.object->instances.empty();
        define(surface.alphaMode == AlphaMode::Cutout ||
                   bindingContext(request).find("alphaCutoff"),
               "CUTOUT");
        define(request.pipeline.blend.targets[0].enable, "TRANSPARENT");
        define(request.pipeline.raster.cull != Cull::Back, "TWO_SIDED");
        define(surface.unlit, "UNLIT");
        define(surface.vertexColors, "VERTEX_COLORS");
        define(instanced, "INSTANCED");
        define(shadowPass_, "SHADOW_PASS");
        for (const auto& more : {materials_.defines(request.key.material), pass_.defines})
            defines.insert(defines.end(), more.begin(), more.end());
        return defines;
    }

    void settleStates(Request& request, const MaterialPass& materialPass) const {
        PipelineDesc& pipeline = request.pipeline;
        if (pass_.kind != Pass::Kind::Draw) {
            pipeline.raster.cull = Cull::None;
            pipeline.depth.test = false;
        }
        applyStates(pipeline, materialPass.states, request.surface());
        pipeline.raster.frontCounterClockwise ^= request.key.mirrored;
        if (loaded_.scene.output.wireframe && pass_.kind == Pass::Kind::Draw && !shadowPass_)
            pipeline.raster.fill = Fill::Wireframe;

        const bool solid = pipeline.depth.test && pipeline.depth.write &&
                           !pipeline.stencil.enable &&
                           (pipeline.depth.compare == Compare::Less ||
                            pipeline.depth.compare == Compare::LessEqual);
        if (materials_.passes(request.key.material).size() > 1 || !request.object)
            request.queue = Queue::AsWritten;
        else if (pipeline.blend.targets[0].enable)
            request.queue = Queue::Transparent;
        else
            request.queue = solid ? Queue::Opaque : Queue::AsWritten;
    }

    bool isLeftOut(const Request& request) const {
        const PipelineDesc& pipeline = request.pipeline;
        const bool transparent = pipeline.blend.targets[0].enable;
        if (shadowPass_)
            return transparent || !pipeline.depth.test || !pipeline.depth.write;
        return pass_.only != Pass::Only::All &&
               transparent != (pass_.only == Pass::Only::Transparent);
    }

    void compile(Request& request) const {
        const Material& material = materials_.material(request.key.material);
        const MaterialPass& materialPass =
            materials_.passes(request.key.material)[request.key.materialPass];
        if ((materialPass.stages.front().entry.stage == Stage::Compute) !=
            (pass_.kind == Pass::Kind::Compute))
            fail(pass_.location,
                 "pass '{}' needs a material {} a compute shader, which '{}' is not", pass_.name,
                 pass_.kind == Pass::Kind::Compute ? "with" : "without", material.name);
        PipelineDesc& pipeline = request.pipeline;
        settleStates(request, materialPass);
        if (isLeftOut(request))
            return;

        const bool pointMesh = request.key.part && request.key.part->kind == PartKind::Points;
        ProgramRequest& program = request.program;
        program = {
            materials_.complete(materialPass, pass_.kind),
            definesOf(request),
            {.complete = true,
             .pointTopology = material.topology ? material.topology == Topology::Points : pointMesh,
             .colorTargets = static_cast<uint32_t>(into_.colors.size()),
             .dualSource = usesSecondSource(pipeline.blend.targets[0])}};
        if (request.key.untessellated)
            std::erase_if(program.stages, tessellates);
        program.link.colorTargets += program.link.dualSource;
        if (!into_.colors.empty())
            program.link.samples = context_.table[into_.colors[0].image].samples;
        // The order of a vertex shader that fxlab supplied is not the user's to match.
        program.link.warnOfOrder = materialPass.stages.front().entry.stage == Stage::Vertex;
        pipeline.program = context_.shaders.program(program, context_.log);
        const CompiledStage* pixel = pipeline.program->find(Stage::Pixel);
        if (pixel && affectsDepth(*pixel) && request.queue == Queue::Opaque)
            request.queue = Queue::Cutout;
        if (!shadowPass_)
            return;
        if (pixel && !affectsDepth(*pixel)) {
            program.stages.pop_back();
            pipeline.program = context_.shaders.program(program, context_.log);
        }
        // Both sides cast, so that one-sided walls hold light back. The slope bias covers the texel
        // that a receiver falls in; casters nearer than the map's range are flattened onto it.
        pipeline.raster = {.cull = Cull::None, .depthClip = false, .slopeBias = 1.5F};
        pipeline.stencil = {};
    }

    void describeTargets(PipelineDesc& pipeline) const {
        std::vector<std::string> names;
        for (const Attachment& color : into_.colors) {
            const ImageDesc& desc = context_.table[color.image];
            pipeline.colorFormats.emplace_back(desc.image.format, desc.image.srgb);
            pipeline.samples = desc.samples;
            names.push_back(desc.name);
        }
        if (into_.depth) {
            pipeline.depthFormat = context_.table[into_.depth->image].image.format;
            pipeline.samples = context_.table[into_.depth->image].samples;
        }
        if (pipeline.stencil.enable && pipeline.depthFormat != Format::DepthStencil)
            fail(pipeline.location, "'{}' uses the stencil buffer, but pass '{}' has none",
                 pipeline.name, pass_.name);
        fitToTargets(pipeline, names);
    }

    void addSetup(Request& request) {
        PipelineDesc& pipeline = request.pipeline;
        if (context_.editProgram &&
            context_.editProgram(static_cast<SetupId>(loaded_.resources.setups.size()),
                                 request.program))
            pipeline.program = context_.shaders.program(request.program, context_.log);
        const Program& program = *pipeline.program;
        const bool onScreenQuad = pass_.kind == Pass::Kind::Fullscreen && readsVertices(program);
        if (onScreenQuad) {
            loaded_.screenQuad = screenQuad(context_.memo, context_.log);
            request.key.model = loaded_.screenQuad.get();
            request.key.part = request.key.model->parts.data();
        }
        const BindingContext context = bindingContext(request);
        materials_.noteProgram(request.key.material, program);
        pipeline.name = context.material.name;
        pipeline.location = context.material.location;

        std::vector<BoundValue> resources;
        DrawSetup setup{.bindings = bindResources(program, context, resources)};
        if (pass_.kind != Pass::Kind::Compute) {
            VertexBinding vertices = bindVertexInputs(program.stages.front(), context);
            pipeline.attributes = std::move(vertices.attributes);
            setup.vertexBuffers = std::move(vertices.buffers);
            pipeline.topology =
                topologyOf(program, context.material,
                           request.key.part ? request.key.part->kind : PartKind::Triangles);
            describeTargets(pipeline);
            if (context.model && !drawsEachVertex(request))
                setup.indexBuffer = {context_.table.geometry(*context.model),
                                     context.model->indexOffset};
        }
        setup.pipeline = context_.table.pipeline(pipeline);

        std::vector<BoundValue>& values = loaded_.valuesOfSetup.emplace_back();
        std::vector<uint32_t>& layouts = loaded_.layoutsOfSetup.emplace_back();
        for (ConstantLayout& layout : bindConstants(program, context, onScreenQuad, values)) {
            layouts.push_back(static_cast<uint32_t>(loaded_.layouts.size()));
            loaded_.layouts.push_back(std::move(layout));
        }
        values.insert(values.end(), resources.begin(), resources.end());
        request.setup = static_cast<SetupId>(loaded_.resources.setups.size());
        loaded_.signatureOfSetup.push_back(signatureOf(setup, loaded_.resources));
        loaded_.resources.setups.push_back(std::move(setup));
    }

    /// Drawn as points, a mesh's indices would give each vertex several times.
    static bool drawsEachVertex(const Request& request) {
        return request.pipeline.topology == Topology::Points &&
               request.key.model->parts.size() == 1 &&
               (!request.object || request.object->mesh.indices.empty());
    }

    void addDrawables(const Wanted& wanted, std::vector<Drawable>& into) const {
        const Request& request = requests_[wanted.request];
        if (!request.setup)
            return;
        const Part* part = request.key.part;
        Drawable drawable{.setup = *request.setup,
                          .material = request.key.material,
                          .object = wanted.object,
                          .surface = request.surface(),
                          .group = wanted.group,
                          .queue = request.queue,
                          .range = {0, 3}};
        if (part)
            drawable.range = drawsEachVertex(request) ? Range{0, request.key.model->vertexCount}
                                                      : Range{part->firstIndex, part->indexCount};
        if (!wanted.object)
            return into.push_back(drawable);

        const Object& object = loaded_.scene.objects[*wanted.object];
        const bool oneByOne =
            !object.instances.empty() && !placesInstances(request.pipeline.program->stages.front());
        drawable.instances = oneByOne ? 1 : object.instanceCount;
        if (part)
            describeExtent(request,
                           oneByOne || object.instances.empty()
                               ? part->bounds
                               : loaded_.objects[*wanted.object].bounds,
                           drawable);
        else
            drawable.range.count = object.mesh.vertices;
        if (!oneByOne)
            return into.push_back(drawable);
        for (drawable.instance = 0; *drawable.instance < object.instanceCount; ++*drawable.instance)
            into.push_back(drawable);
    }

    void describeExtent(const Request& request, const Bounds& bounds, Drawable& drawable) const {
        const PipelineDesc& pipeline = request.pipeline;
        const Part& part = *request.key.part;
        drawable.margin = materials_.displacement(request.key.material);
        if (const std::optional<float> range = tessellationRangeOf(request.key); range > 0.0F)
            drawable.tessellationRange = range;
        drawable.tessellated = !request.key.untessellated;
        const float margin = drawable.margin.value_or(0);
        drawable.bounds = {bounds.min - margin, bounds.max + margin};
        const CompiledStage* hull = pipeline.program->find(Stage::Hull);
        const bool triangles =
            part.kind == PartKind::Triangles &&
            (hull ? hull->inputControlPoints == 3 : pipeline.topology == Topology::Triangles);
        if (drawable.margin && triangles && bounds == part.bounds)
            drawable.clusters = std::span(request.key.model->clusters)
                                    .subspan(part.firstCluster, part.clusterCount);
        drawable.backFacesHidden = margin == 0 && pipeline.raster.cull == Cull::Back &&
                                   pipeline.program->stages.size() <= 2 &&
                                   pipeline.raster.frontCounterClockwise == request.key.mirrored;
    }

    LoadContext& context_;
    LoadedScene& loaded_;
    MaterialLibrary& materials_;
    const Pass& pass_;
    const PassSetup& into_;
    bool shadowPass_;
    std::vector<Request> requests_;
    std::map<SetupKey, size_t> requestOfKey_;
    std::vector<Wanted> wanted_;
};

} // namespace

std::optional<uint32_t> materialOf(const Object& object, const Pass& pass,
                                   const ModelMaterial* surface) {
    if (pass.material)
        return pass.material;
    for (const auto& [named, material] : object.materials)
        if (surface && surface->name == named.name)
            return material;
    return object.material;
}

std::vector<Drawable> buildDrawables(LoadContext& context, const Pass& pass, const PassSetup& into,
                                     bool shadowPass) {
    return DrawableBuilder(context, pass, into, shadowPass).run();
}

} // namespace fxlab
