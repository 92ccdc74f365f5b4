#include "base/file.hpp"
#include "frame/bind/binding_warnings.hpp"
#include "frame/load/drawables.hpp"
#include "frame/load/load_objects.hpp"
#include "frame/load/pass_order.hpp"
#include "frame/load/pass_sequence.hpp"
#include "frame/load/scene_notes.hpp"

#include <algorithm>
#include <utility>

namespace fxlab {
namespace {

using MaterialList = std::vector<std::optional<uint32_t>>;

MaterialList materialsOf(const Object& object, const Pass& pass) {
    MaterialList materials = {materialOf(object, pass, nullptr)};
    for (const auto& replacement : object.materials)
        materials.emplace_back(replacement.second);
    return materials;
}

/// Adds the material that tone-maps. It is used only if the scene turns out to want it.
uint32_t addToneMapMaterial(Scene& scene, const std::string& stdlibFolder) {
    scene.materials.push_back(
        {{"tone mapping", scene.location},
         {{joinPath(stdlibFolder, "fxlab/tonemap.hlsl"), {"PS", Stage::Pixel}}}});
    return static_cast<uint32_t>(scene.materials.size() - 1);
}

Pass toneMappingPass(const Scene& scene, ToneMap curve, uint32_t material) {
    const Location& at = scene.targets.front().location;
    Pass pass{{"tone mapping", at}, Pass::Kind::Fullscreen};
    pass.filter = true;
    pass.material = material;
    pass.defines = {{"TONE_MAP", std::to_string(static_cast<int>(curve))}};
    pass.values.items = {
        {.kind = Node::Kind::String, .text = "@target.screen", .key = "source", .location = at},
        {.kind = Node::Kind::Float, .number = scene.output.exposure, .key = "exposure"}};
    return pass;
}

class SceneLoader {
public:
    explicit SceneLoader(LoadContext& context)
        : context_(context), loaded_(context.loaded), scene_(context.loaded.scene),
          table_(context.table) {}

    void run(std::vector<std::string> readBack) {
        const std::vector<SequencedPass> passes = setUpOutput();
        for (const Pass& pass : passes)
            if (pass.once)
                for (const uint32_t target : pass.targets)
                    table_[table_.color(target)].keep |= pass.kind != Pass::Kind::Compute;
        for (uint32_t i = 0; i < scene_.textures.size(); ++i)
            if (scene_.textures[i].material)
                addTexturePasses(i);
        for (const SequencedPass& pass : passes)
            addPass(pass);
        requireKnownNames();
        for (const Expectation& expectation : scene_.expectations)
            readBack.push_back(expectation.target);
        keepReadable(readBack);
        finish();
        warnOfUnsetVariables(loaded_, context_.log);
    }

private:
    /// The first that is drawn in linear light; null if none is.
    const Object* objectInLinearLight() const {
        for (const Pass& pass : scene_.passes)
            for (const uint32_t object : pass.objects)
                for (const auto material : materialsOf(scene_.objects[object], pass))
                    if (scene_.objects[object].visible &&
                        context_.materials.givesLinearLight(material))
                        return &scene_.objects[object];
        return nullptr;
    }

    /// Returns the passes to run, in their order.
    std::vector<SequencedPass> setUpOutput() {
        const Output& output = scene_.output;
        const Object* linear = output.tonemap ? nullptr : objectInLinearLight();
        if (linear)
            noteToneMapping(scene_, *linear, context_.materials, context_.log);
        const ToneMap toneMap = output.tonemap.value_or(linear ? ToneMap::Neutral : ToneMap::None);
        const bool onlyDraws =
            std::none_of(scene_.passes.begin(), scene_.passes.end(), [](const Pass& pass) {
                return pass.kind == Pass::Kind::Compute || pass.filter ||
                       pass.phase == Pass::Phase::Display;
            });
        // An sRGB target encodes as it is drawn to, which saves a whole pass.
        const bool encodesItself = toneMap == ToneMap::Srgb &&
                                   scene_.targets.front().format == Format::Rgba8 &&
                                   output.exposure == 1 && onlyDraws;
        std::optional<Pass> toneMapping;
        if (toneMap != ToneMap::None && !encodesItself)
            toneMapping = toneMappingPass(scene_, toneMap, loaded_.toneMapMaterial);
        PassSequence sequence = sequencePasses(scene_, toneMapping);
        loaded_.output = table_.color(sequence.output);
        for (const Pass& pass : sequence.passes)
            if (pass.filter)
                loaded_.screens.push_back(table_.color(pass.screen));
        loaded_.screens.push_back(loaded_.output);
        table_[loaded_.output].image.srgb = encodesItself;
        return std::move(sequence.passes);
    }

    void setDrawables(LoadedPass& into, const Pass& pass, bool shadowPass = false) {
        into.location = pass.location;
        into.camera = pass.camera;
        into.drawables = std::make_shared<std::vector<Drawable>>(
            buildDrawables(context_, pass, into, shadowPass));
    }

    void addTexturePasses(uint32_t index) {
        const Texture& texture = scene_.textures[index];
        LoadedPass added{{"texture " + texture.name}};
        Pass pass{{added.name, texture.location}, Pass::Kind::Fullscreen};
        pass.material = texture.material;
        added.colors = {{table_.texture(index), Vec4(0)}};
        added.role = PassRole::ProceduralTexture;
        added.reusable = true;
        added.timeless = true;
        setDrawables(added, pass);
        for (const Drawable& drawable : *added.drawables)
            for (const Binding& binding : loaded_.resources.setups[drawable.setup].bindings)
                if (binding.hasImage() && table_[binding.image].role != ImageRole::Fixed &&
                    binding.image > table_.texture(index))
                    fail(
                        texture.location,
                        "texture '{}' is drawn before any pass runs, so it can read only files and "
                        "earlier textures, not '{}'",
                        texture.name, table_[binding.image].name);
        for (; added.firstLayer < (texture.cube ? 6U : 1U); ++added.firstLayer)
            loaded_.passes.push_back(added);
    }

    bool wantsDepth(const Pass& pass) const {
        const MaterialStates& states = context_.materials.passes(pass.material).front().states;
        return pass.useDepth.value_or(pass.kind == Pass::Kind::Draw ||
                                      (states.depth && states.depth->test) ||
                                      (states.stencil && states.stencil->enable));
    }

    void attach(const Pass& pass, LoadedPass& into) {
        const Target& first = scene_.targets[pass.targets.front()];
        const bool depthOnly = infoOf(first.format).kind == FormatClass::Depth;
        std::vector<uint32_t> targets = pass.targets;
        if (!depthOnly)
            for (const uint32_t target : pass.targets)
                into.colors.push_back({table_.attachment(target), pass.clear});
        if (depthOnly || wantsDepth(pass)) {
            targets.push_back(depthOnly ? targets.front() : pass.depthOf.value_or(targets.front()));
            // An inset shows another view, which the depths already there have nothing to do with.
            const bool clear = pass.clearDepth.value_or(pass.viewport.has_value() ||
                                                        (pass.clear && !pass.depthOf));
            into.depth = {table_.depthAttachment(targets.back()),
                          clear ? std::optional(Vec4(1)) : std::nullopt};
        }
        for (const uint32_t target : targets) {
            const Target& other = scene_.targets[target];
            if (other.samples != first.samples)
                fail(pass.location,
                     "pass '{}' draws to '{}', with samples = {}, and to '{}', with samples = {}; "
                     "they must be the same",
                     pass.name, first.name, first.samples, other.name, other.samples);
            if (other.layers != first.layers)
                fail(pass.location, "pass '{}' draws to '{}' and '{}', which differ in layers",
                     pass.name, first.name, other.name);
        }
        into.firstLayer = pass.layer.value_or(0);
        into.layers = pass.layer ? 1 : first.layers;
        into.viewport = pass.viewport.value_or(into.viewport);
    }

    /// By default, one thread for each pixel or element of the first thing that it writes.
    void sizeDispatch(const Pass& pass, LoadedPass& into) {
        into.groups = pass.groups;
        into.threads = pass.threads.value_or(into.threads);
        const DrawSetup& setup = loaded_.resources.setups[into.drawables->front().setup];
        const std::vector<Resource>& variables =
            loaded_.resources.pipelines[setup.pipeline].program->stages.front().resources;
        for (const Binding& binding : setup.bindings)
            if (binding.kind == ResourceKind::StorageTexture && !into.threadsOf)
                into.threadsOf = binding.image;
        for (const Binding& binding : setup.bindings) {
            const auto variable =
                std::find_if(variables.begin(), variables.end(),
                             [&](const Resource& r) { return r.binding == binding.binding; });
            if (into.threadsOf || into.threads[0] > 0 || !binding.writes() ||
                variable == variables.end())
                continue;
            const uint32_t stride = variable->stride > 0 ? variable->stride : binding.texel.bytes();
            into.threads = {
                static_cast<uint32_t>(loaded_.resources.buffers[binding.buffer].size / stride), 1,
                1};
        }
        if (!into.threadsOf && into.threads[0] == 0)
            into.threads = {1, 1, 1};
    }

    void addPass(const SequencedPass& pass) {
        LoadedPass added{{pass.name}};
        added.role = pass.index ? PassRole::Scene : PassRole::ToneMapping;
        added.scenePass = pass.index;
        added.once = pass.once;
        if (pass.kind == Pass::Kind::Compute)
            added.kind = PassSetup::Kind::Compute;
        else
            attach(pass, added);
        setDrawables(added, pass);
        if (pass.kind == Pass::Kind::Compute)
            sizeDispatch(pass, added);
        bool readsShadows = false;
        for (const Drawable& drawable : *added.drawables) {
            for (const Binding& binding : loaded_.resources.setups[drawable.setup].bindings) {
                readsShadows |= binding.hasImage() && table_.isShadowMaps(binding.image);
                if (binding.kind == ResourceKind::StorageTexture)
                    table_[binding.image].keep |= pass.once;
            }
        }
        if (readsShadows && !std::exchange(hasShadowPasses_, true))
            addShadowPasses();
        loaded_.passes.push_back(std::move(added));
    }

    /// They go just before the first pass that reads them, after any that moves their casters.
    void addShadowPasses() {
        Pass casters{{"shadows", scene_.location}};
        std::set<uint32_t> drawn;
        for (const Pass& pass : scene_.passes)
            if (pass.enabled)
                drawn.insert(pass.objects.begin(), pass.objects.end());
        casters.objects.assign(drawn.begin(), drawn.end());

        LoadedPass added;
        added.role = PassRole::Shadow;
        added.depth = {table_.shadowMaps(), Vec4(1)};
        added.reusable = true;
        setDrawables(added, casters, true);
        for (size_t i = 0; i < scene_.lights.size(); ++i) {
            const LoadedLight& light = loaded_.lights[i];
            for (uint32_t face = 0; light.firstShadowLayer && face < light.viewCount; ++face) {
                added.name = "shadow " + scene_.lights[i].name +
                             (light.viewCount > 1 ? fmt::format(" {}", face) : "");
                added.firstLayer = *light.firstShadowLayer + face;
                added.lightView = light.firstView + face;
                loaded_.passes.push_back(added);
            }
        }
    }

    void requireKnownNames() const {
        const MaterialLibrary& library = context_.materials;
        MaterialList all = {std::nullopt};
        for (uint32_t i = 0; i < scene_.materials.size(); ++i) {
            library.requireVariables(scene_.materials[i].values, {i},
                                     "'" + scene_.materials[i].name + "'");
            all.emplace_back(i);
        }
        std::reverse(all.begin(), all.end());
        library.requireVariables(scene_.values, all, "this scene", scene_.valuesInUse);
        for (const Pass& pass : scene_.passes)
            library.requireVariables(pass.values, pass.material ? MaterialList{pass.material} : all,
                                     "pass '" + pass.name + "'");
        for (size_t i = 0; i < scene_.objects.size(); ++i) {
            const Object& object = scene_.objects[i];
            if (!object.values.items.empty()) {
                MaterialList materials = materialsOf(object, {});
                for (const Pass& pass : scene_.passes)
                    if (pass.kind == Pass::Kind::Draw && pass.material)
                        materials.push_back(pass.material);
                library.requireVariables(object.values, materials,
                                         "the material of '" + object.name + "'");
            }
            const Model* model = loaded_.objects[i].model.get();
            for (const auto& replacement : object.materials)
                indexOfNamed(model ? model->materials : std::vector<ModelMaterial>(),
                             replacement.first.name, "material in the model called",
                             replacement.first.location);
        }
    }

    /// A multisampled depth buffer is resolved only if something wants to read it.
    void keepReadable(const std::vector<std::string>& names) {
        for (const std::string& name : names)
            for (uint32_t i = 0; i < scene_.targets.size(); ++i)
                if (name == scene_.targets[i].name + ".depth")
                    table_.depth(i);
    }

    void finish() {
        Resources& resources = loaded_.resources;
        std::set<ImageId> targets;
        for (ImageId id = 0; id < resources.images.size(); ++id) {
            ImageDesc& desc = resources.images[id];
            desc.shapeAt(scene_.output.size); // Refuses what is over the limits.
            if (desc.pingPong)
                desc.storage |= resources.images[*desc.pingPong].storage;
            if (desc.role == ImageRole::Target)
                targets.insert(id);
            loaded_.stateful |= desc.keep || desc.pingPong;
        }
        for (const BufferDesc& buffer : resources.buffers)
            loaded_.stateful |= buffer.written && buffer.keep;
        for (LoadedPass& pass : loaded_.passes)
            findUses(pass, resources);
        scheduleClears(loaded_, targets);
        dropSpareResolves(loaded_);
        loaded_.animated = loaded_.stateful || dependsOnTime();
    }

    bool dependsOnTime() const {
        const auto any = [](const auto& items, auto test) {
            return std::any_of(items.begin(), items.end(), test);
        };
        const auto orbits = [](const auto& item) { return item.orbit.speed != 0; };
        const auto isClock = [](const AutomaticUniform& uniform) {
            return uniform.quantity == Quantity::Time || uniform.quantity == Quantity::DeltaTime ||
                   uniform.quantity == Quantity::Frame || uniform.quantity == Quantity::Date;
        };
        return any(scene_.cameras, orbits) || any(scene_.lights, orbits) ||
               any(loaded_.objects, [](const LoadedObject& object) { return object.moves; }) ||
               any(loaded_.layouts,
                   [&](const ConstantLayout& layout) { return any(layout.passUniforms, isClock); });
    }

    LoadContext& context_;
    LoadedScene& loaded_;
    Scene& scene_;
    ResourceTable& table_;
    bool hasShadowPasses_ = false;
};

} // namespace

LoadedScene loadScene(Scene scene, const LoadOptions& options, const ShaderLoader& shaders,
                      Memo& memo, LoadLog& log) {
    for (const Need& need : scene.needs)
        log.dependOn(need.file);
    if (const std::optional<Diagnostic> need = unmetNeed(scene))
        throw Error({*need});
    if (scene.objects.empty() &&
        std::all_of(scene.passes.begin(), scene.passes.end(),
                    [](const Pass& pass) { return pass.kind == Pass::Kind::Draw; }))
        log.warn(scene.location, "there is nothing to draw: the scene has no [object.NAME], and no "
                                 "full-screen or compute [[pass]]");
    LoadedScene loaded{scene};
    loaded.reload = [original = std::make_shared<const Scene>(std::move(scene)), options, shaders,
                     memo](const ProgramEdit& edit) {
        LoadOptions edited = options;
        edited.editProgram = edit;
        Memo shared = memo;
        LoadLog alreadyReported;
        return loadScene(*original, edited, shaders, shared, alreadyReported);
    };
    loaded.toneMapMaterial = addToneMapMaterial(loaded.scene, options.stdlibFolder);
    MaterialLibrary materials(loaded.scene, options.stdlibFolder, shaders, log);
    loadObjects(loaded, materials, memo, log);
    noteCornerOrders(loaded, log);
    ResourceTable table(loaded, materials.usesStencil(), memo, log);
    LoadContext context{loaded, table, materials, shaders, memo, log, options.editProgram};
    SceneLoader(context).run(options.readBack);
    return loaded;
}

} // namespace fxlab
