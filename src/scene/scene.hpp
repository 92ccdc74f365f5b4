#pragma once

#include "asset/shapes.hpp"
#include "scene/node.hpp"
#include "shader/shader_loader.hpp"

/// The scene as plain data; docs/scenes.md describes each key. Indices into the scene's own lists
/// are valid, and paths are ready to open. Angles are in degrees.
namespace fxlab {

constexpr uint32_t sceneFormatVersion = 1;

struct Extent {
    uint32_t width = 0;
    uint32_t height = 0;

    bool operator==(const Extent&) const = default;
};

struct Named {
    std::string name;
    Location location;
};

/// A turn about a fixed axis, clockwise when seen from the axis's tip.
struct Orbit {
    Vec3 center{0};
    Vec3 axis{0, 1, 0};
    float speed = 0; ///< Degrees a second.
};

struct Camera : Named {
    std::optional<Vec3> position; ///< Without one, the camera frames the scene.
    std::optional<Vec3> target;
    Vec3 up{0, 1, 0};
    float fov = 45;
    std::optional<float> height; ///< Of the view, which makes it orthographic.
    std::optional<float> near;
    std::optional<float> far;
    Orbit orbit;
    std::optional<uint32_t> light; ///< Looks from this light instead.
};

enum class LightType : uint8_t { Directional, Point, Spot };

struct Light : Named {
    LightType type = LightType::Directional;
    Vec3 position{0, 4, 0};
    Vec3 direction{0.3F, -1, 0.5F}; ///< The way that the light travels.
    Vec3 color{1};
    float intensity = 1;
    Vec3 ambient{0};
    Vec3 attenuation{1, 0, 0};
    std::optional<float> range;
    float cutoff = 45;         ///< A spot's whole angle.
    std::optional<float> near; ///< Of a spot or point light's projection.
    std::optional<float> far;
    bool shadows = false;
    bool enabled = true;
    Orbit orbit;
};

/// Comes from files, a colour, a ready image, or a material that draws it once.
struct Texture : Named {
    std::vector<std::pair<std::string, Location>> files;
    std::optional<Vec4> color;
    std::optional<uint32_t> material;
    Extent size{256, 256};
    Format format = Format::Rgba8;
    bool cube = false;
    bool srgb = false;
    bool mips = true;
    bool flip = false; ///< Its files are read bottom row first.
    std::optional<Image> image;
};

struct Target : Named {
    Format format = Format::Rgba8;
    std::optional<Extent> size; ///< Otherwise `scale` times the output's.
    float scale = 1;
    uint32_t samples = 1;
    uint32_t layers = 1;
    bool cube = false;
    bool mips = false;
    bool keep = false; ///< Cleared at frame 0 only.
    Vec4 clear{0};
};

struct Buffer : Named {
    std::optional<uint32_t> count;  ///< Of elements.
    std::optional<uint32_t> stride; ///< Otherwise the shader's.
    Scalar type = Scalar::Float;    ///< How `data` is stored, and how expectations read it.
    std::vector<uint32_t> data;
    std::string file;
    uint32_t counter = 0;
    bool keep = true; ///< Otherwise it starts each frame as it was written.
};

enum class Topology : uint8_t {
    Points,
    Lines,
    LineStrip,
    Triangles,
    TriangleStrip,
    LinesAdjacency,
    LineStripAdjacency,
    TrianglesAdjacency,
    TriangleStripAdjacency,
    Patches,
};

/// The states that a material sets. The rest come from its effect, the model or Direct3D.
struct MaterialStates {
    std::optional<BlendState> blend;
    std::optional<DepthState> depth;
    std::optional<StencilState> stencil;
    std::optional<uint8_t> writeMask;
    std::optional<Cull> cull;
    std::optional<Fill> fill;
    std::optional<bool> frontCounterClockwise;
    std::optional<bool> depthClip;
    std::optional<Vec3> depthBias; ///< Constant, slope, clamp.
};

struct EffectReference {
    std::string path;
    std::string technique; ///< Empty for the first.
    Location location;
};

/// With neither stages nor an effect, it is the standard material.
struct Material : Named {
    std::vector<StageFile> stages; ///< In pipeline order.
    std::optional<EffectReference> effect;
    MaterialStates states;
    std::optional<Topology> topology;
    std::optional<float> displacement;      ///< How far its stages move a vertex, if that is known.
    std::optional<float> tessellationRange; ///< Past it, hull and domain stages are left out.
    bool columnVectors = false;
    std::vector<Define> defines;
    Node values;
    std::vector<std::pair<uint32_t, std::vector<uint32_t>>> constants; ///< Words, by b register.
};

struct MeshSource {
    enum class Kind : uint8_t {
        Grid,
        Quad,
        Cube,
        Sphere,
        Prism,
        Torus,
        Points,
        Written,
        File,
        Bufferless
    };

    Kind kind = Kind::Sphere;
    Vec3 size{2};
    std::array<uint32_t, 3> cells = {1, 1, 1}; ///< Also slices and stacks, sides, and counts.
    float radius = 1;
    float secondRadius = 1; ///< A prism's top, or a torus's tube.
    bool smooth = false;
    bool strip = false;
    std::optional<QuadOrder> corners; ///< Of a cell as a patch. Otherwise the shaders decide.
    std::vector<WrittenStream> streams;
    std::vector<uint32_t> indices;
    std::string file;
    bool diffuseMapsOnly = false;
    uint32_t vertices = 0; ///< Of a bufferless mesh.
    std::string key;       ///< Equal for meshes that are written alike.
    Location location;
};

struct Placement {
    Vec3 position{0};
    Vec3 rotation{0}; ///< Applied as Direct3D does: about Z, then X, then Y.
    Vec3 scale{1};
};

struct Instance : Placement {
    Vec4 color{1};
};

struct Object : Named {
    MeshSource mesh;
    std::optional<uint32_t> material;
    std::vector<std::pair<Named, uint32_t>> materials; ///< In place of a model's own, by name.
    Placement placement;
    Vec3 spin{0}; ///< Degrees a second, added to the rotation.
    Orbit orbit;
    std::optional<uint32_t> parent; ///< An earlier object.
    uint32_t instanceCount = 1;
    std::vector<Instance> instances; ///< Empty, or one for each.
    Node values;
    bool visible = true;
    bool shadows = true;
};

struct Pass : Named {
    enum class Kind : uint8_t { Draw, Fullscreen, Compute };
    enum class Only : uint8_t { All, Opaque, Transparent };
    /// Passes run phase by phase. Tone mapping comes between the last two.
    enum class Phase : uint8_t { Start, Main, Late, Display };

    Kind kind = Kind::Draw;
    Phase phase = Phase::Main;
    bool filter = false; ///< A full-screen pass whose output takes the screen's place.
    uint32_t screen = 0; ///< The target that it reads as the screen; see sequencePasses.
    bool enabled = true;
    std::vector<uint32_t> objects;
    bool sorted = true; ///< Otherwise `objects` are drawn in their order.
    Only only = Only::All;
    std::optional<uint32_t> material; ///< In a draw pass, it replaces those of the objects.
    std::vector<uint32_t> targets = {0};
    std::optional<uint32_t> layer;
    std::optional<bool> useDepth;
    std::optional<uint32_t> depthOf; ///< The target whose depth buffer to use.
    uint32_t camera = 0;
    std::optional<Vec4> viewport; ///< Left, top, width, height, as fractions.
    std::optional<Vec4> clear;
    std::optional<bool> clearDepth;
    bool once = false;
    std::optional<std::array<uint32_t, 3>> groups;
    std::optional<std::array<uint32_t, 3>> threads;
    std::vector<Define> defines;
    Node values;
};

enum class ToneMap : uint8_t { None, Srgb, Reinhard, Aces, Neutral };

/// Its format, clear colour and samples are those of target 0, the screen.
struct Output {
    Extent size{1280, 720};
    std::optional<ToneMap> tonemap;
    float exposure = 1;
    uint32_t shadowSize = 2048;
    bool alpha = false; ///< Whether PNG files keep that channel.
    bool wireframe = false;
    bool culling = true;
    float time = 0; ///< Of a still picture, unless the caller gives one.
};

/// A scene key that is worth a place in the panel.
struct Control {
    std::vector<std::string> path;
    std::string label;
    std::optional<Vec2> range;
    std::vector<Node> choices; ///< Values, each with its label as its key.
    Location location;
};

struct Expectation : Named {
    enum class Kind : uint8_t { Pixel, Image, Buffer };

    Kind kind = Kind::Pixel;
    std::array<uint32_t, 2> pixel = {0, 0};
    uint32_t layer = 0;
    std::vector<double> values; ///< Channels of the pixel, or words of the buffer.
    std::string image;
    double share = 0; ///< Of an image's pixels that may be out of tolerance.
    std::string buffer;
    uint32_t offset = 0; ///< In words.
    double tolerance = 0.004;
    std::string target = "screen"; ///< Or NAME.depth.
    double time = 0;
    std::optional<uint32_t> frame;
    std::vector<Setting> settings;
};

/// A file that does not come with the scene.
struct Need {
    std::string file;
    std::string hint; ///< How to get it.
    Location location;
};

struct Scene {
    Location location;
    Output output;
    std::vector<Camera> cameras; ///< The first is "main".
    std::vector<Light> lights;
    bool hasOwnLights = true; ///< Otherwise `lights` holds the default sun.
    std::vector<Texture> textures;
    std::vector<Target> targets; ///< The first is "screen".
    std::vector<Buffer> buffers;
    std::vector<Material> materials;
    std::vector<Object> objects;
    std::vector<Pass> passes;          ///< At least one.
    Node values;                       ///< For every material that has such a variable.
    std::set<std::string> valuesInUse; ///< Those that the scene itself refers to.
    std::vector<Define> defines;
    std::vector<Control> controls;
    std::vector<Expectation> expectations;
    std::vector<Need> needs;
};

/// Says which needed file is missing, and how to get it; nothing if all are there.
std::optional<Diagnostic> unmetNeed(const Scene& scene);

/// Throws "there is no WHAT 'NAME'", and suggests one of the names that there are.
[[noreturn]] void failUnknownName(const std::vector<std::string>& names, std::string_view name,
                                  std::string_view what, const Location& wantedAt);

/// The index of the item with this name, or else that error.
template <class T>
uint32_t indexOfNamed(const std::vector<T>& items, std::string_view name, std::string_view what,
                      const Location& wantedAt) {
    for (size_t i = 0; i < items.size(); ++i)
        if (items[i].name == name)
            return static_cast<uint32_t>(i);
    std::vector<std::string> names;
    names.reserve(items.size());
    for (const T& item : items)
        names.push_back(item.name);
    failUnknownName(names, name, what, wantedAt);
}

/// Reads a scene strictly: every key must be known, of its type and in its range.
/// Shader files that are not beside the scene are looked for in `includeFolders`.
Scene readScene(Node document, const std::vector<std::string>& includeFolders, LoadLog& log);

/// Reads what `values` gives to a sampler, over the state that it would otherwise have.
SamplerState readSampler(const Node& node, SamplerState state);

} // namespace fxlab
