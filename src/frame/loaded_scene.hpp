#pragma once

#include "frame/bind/automatic_uniform.hpp"
#include "frame/bind/bound_value.hpp"
#include "frame/plan/plan.hpp"

namespace fxlab {

struct LoadedObject {
    std::shared_ptr<const Model> model; ///< Null for a bufferless mesh.
    Bounds bounds;                      ///< With all its instances, in its own space.
    Mat4 world{1};                      ///< At time 0.
    bool moves = false;
    std::optional<QuadOrder> corners; ///< If its cells are patches of four points.
};

struct LoadedLight {
    uint32_t firstView = 0; ///< Into FrameState::views.
    uint32_t viewCount = 1; ///< Six for a point light with shadows.
    std::optional<uint32_t> firstShadowLayer;
};

/// The order of a sorted pass.
enum class Queue : uint8_t {
    Opaque,      ///< Near to far.
    Cutout,      ///< Near to far, after what may hide them: they cannot be rejected early.
    AsWritten,   ///< Stencil, no depth, or several passes: the scene's order matters.
    Transparent, ///< Far to near.
};

/// One part of one object, drawn with one pass of its material.
struct Drawable {
    SetupId setup = 0;
    std::optional<uint32_t> material;       ///< None is the standard one.
    std::optional<uint32_t> object;         ///< None in a full-screen or compute pass.
    const ModelMaterial* surface = nullptr; ///< The model's own material for this part.
    std::optional<uint32_t> instance; ///< The one to draw, if the shader cannot place instances.
    uint32_t group = 0;               ///< Lower groups are drawn first.
    Queue queue = Queue::Opaque;
    Range range;
    uint32_t instances = 1;
    Bounds bounds;                     ///< In the object's space, with room for displacement.
    std::optional<float> margin;       ///< How far vertices may move. Unknown means never culled.
    std::span<const Cluster> clusters; ///< Empty if it must be drawn whole.
    std::optional<float> tessellationRange; ///< If another drawable takes the other side of it.
    bool tessellated = false;               ///< It takes the near side.
    bool backFacesHidden = false;           ///< So clusters that face away may be left out.
};

/// Why a pass is there.
enum class PassRole : uint8_t { Scene, ProceduralTexture, Shadow, ToneMapping, Clear };

struct LoadedPass : PassSetup {
    PassRole role = PassRole::Scene;
    std::optional<uint32_t> scenePass;                      ///< Into Scene::passes, for that role.
    std::shared_ptr<const std::vector<Drawable>> drawables; ///< Null in a Clear pass.
    uint32_t camera = 0;
    std::optional<uint32_t> lightView; ///< In place of the camera's matrices.
    Vec4 viewport{0, 0, 1, 1};
    bool once = false;     ///< Runs only when the frame restarts.
    bool reusable = false; ///< See PassPlan::signature.
    bool timeless = false; ///< Sees the scene as it is at time 0.
    /// A compute pass runs `groups`, or enough for `threads`; if that is 0, for the image
    /// `threadsOf`.
    std::optional<std::array<uint32_t, 3>> groups;
    std::array<uint32_t, 3> threads = {0, 0, 0};
    std::optional<ImageId> threadsOf;
};

/// May change what is compiled for a setup, and says whether it did.
using ProgramEdit = std::function<bool(SetupId, ProgramRequest&)>;

/// A scene with its assets read, its shaders compiled and its variables bound.
struct LoadedScene {
    Scene scene;
    Resources resources;
    std::vector<LoadedObject> objects;
    std::shared_ptr<const Model> screenQuad; ///< If a full-screen pass needs vertices.
    std::vector<LoadedLight> lights;
    std::vector<LoadedPass> passes;
    std::vector<ConstantLayout> layouts;
    /// For each setup, the layout of each of its constant buffers, stage by stage.
    std::vector<std::vector<uint32_t>> layoutsOfSetup;
    std::vector<uint64_t> signatureOfSetup; ///< Of its pipeline and all that it binds.
    /// For each setup, all that it uses but samplers: constants, then resources.
    std::vector<std::vector<BoundValue>> valuesOfSetup;
    Bounds bounds;       ///< Of what is visible, wherever it moves. Never empty.
    Bounds shadowBounds; ///< Of what casts shadows, with room for displacement. Never empty.
    Bounds sunBounds;    ///< The same, with wide floors trimmed to round the rest.
    uint32_t toneMapMaterial = 0; ///< It is added to the scene's own.
    ImageId output = 0;           ///< The finished picture.
    std::vector<ImageId> screens; ///< The target `screen`, and those that filters put in its place.
    bool stateful = false;        ///< A frame depends on those before it.
    bool animated = false;        ///< A frame depends on its time.
    /// Loads the same scene again with other programs, and binds what those need. Setups keep their
    /// ids up to the first that is changed. It may be called from any thread.
    std::function<LoadedScene(const ProgramEdit&)> reload;
};

struct LoadOptions {
    std::string stdlibFolder;
    /// Targets to be read back, as NAME or NAME.depth, besides those that expectations name.
    std::vector<std::string> readBack;
    ProgramEdit editProgram;
};

/// Needs no device. Throws Error for the first fault that it finds.
LoadedScene loadScene(Scene scene, const LoadOptions& options, const ShaderLoader& shaders,
                      Memo& memo, LoadLog& log);

} // namespace fxlab
