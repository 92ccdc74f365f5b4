#include "base/file.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "scene/readers.hpp"

#include <algorithm>
#include <bit>

namespace fxlab {
namespace {

constexpr std::string_view valuePrefix = "@values.";

const Node& sceneValue(const Scene& scene, const std::string& name, const Location& wantedAt) {
    if (const Node* value = scene.values.find(name))
        return *value;
    std::vector<std::string> names;
    for (const Node& value : scene.values.items)
        names.push_back(value.key);
    failUnknownName(names, name, "scene value", wantedAt);
}

/// Replaces each "@values.NAME" by that value, and notes the names that `when` tables test.
void substituteValues(Node& node, Scene& scene) {
    if (node.text.starts_with(valuePrefix)) {
        const std::string name = node.text.substr(valuePrefix.size());
        Node value = sceneValue(scene, name, node.location);
        value.key = node.key;
        value.keyLocation = node.keyLocation;
        node = std::move(value);
        scene.valuesInUse.insert(name);
        return;
    }
    for (Node& item : node.items) {
        if (node.key == "when")
            scene.valuesInUse.insert(item.key);
        substituteValues(item, scene);
    }
}

void readSamples(Fields& fields, Target& target) {
    constexpr uint32_t mostSamples = 64;
    fields.readCount("samples", target.samples, 1, mostSamples);
    if (!std::has_single_bit(target.samples))
        failExpected(*fields.find("samples"), "a power of two");
}

void readOutput(const Node& node, Scene& scene) {
    Fields fields(node);
    Output& output = scene.output;
    Target& screen = scene.targets.front();
    screen.location = node.keyLocation;
    fields.read("size", output.size);
    fields.read("format", screen.format);
    fields.read("clear", screen.clear);
    readSamples(fields, screen);
    fields.choose("tonemap", output.tonemap,
                  namesOf("none", "srgb", "reinhard", "aces", "neutral"));
    fields.readPositive("exposure", output.exposure);
    fields.readCount("shadow_size", output.shadowSize, 16, limits::imageSide);
    fields.read("alpha", output.alpha);
    fields.read("wireframe", output.wireframe);
    fields.read("culling", output.culling);
    fields.read("time", output.time);
    fields.finish();
    if (infoOf(screen.format).kind == FormatClass::Depth)
        failExpected(*node.find("format"), "a colour format");
}

float readAngle(Fields& fields, std::string_view key, float angle) {
    fields.read(key, angle);
    if (angle <= 0 || angle >= 180)
        failExpected(*fields.find(key), "an angle between 0 and 180 degrees");
    return angle;
}

void readDirection(Fields& fields, std::string_view key, Vec3& into) {
    fields.read(key, into);
    if (into == Vec3(0))
        failExpected(*fields.find(key), "a direction, not zero");
}

void requireFarBeyondNear(const Node& node, std::optional<float> near, std::optional<float> far) {
    if (near && far && *far <= *near)
        failExpected(*node.find("far"), "beyond 'near'");
}

Camera readCamera(const Node& node, const Scene& scene) {
    Fields fields(node);
    Camera camera{namedAfter(node)};
    fields.read("position", camera.position);
    fields.read("target", camera.target);
    readDirection(fields, "up", camera.up);
    camera.fov = readAngle(fields, "fov", camera.fov);
    fields.readPositive("height", camera.height);
    fields.readPositive("near", camera.near);
    fields.readPositive("far", camera.far);
    camera.orbit.center = camera.target.value_or(Vec3(0));
    fields.read("orbit", camera.orbit);
    fields.refer("light", camera.light, scene.lights, "light");
    fields.finish();
    if (camera.position && camera.position == camera.target)
        fail(node.find("target")->location,
             "the camera's target is at its position, so it looks nowhere");
    requireFarBeyondNear(node, camera.near, camera.far);
    return camera;
}

Light readLight(const Node& node, bool first) {
    Fields fields(node);
    Light light{namedAfter(node)};
    // Only the first brings ambient light unasked, so that many lights do not wash a scene out.
    light.ambient = Vec3(first ? 0.2F : 0);
    fields.choose("type", light.type, namesOf("directional", "point", "spot"));
    fields.read("position", light.position);
    readDirection(fields, "direction", light.direction);
    fields.read("color", light.color);
    fields.read("intensity", light.intensity);
    fields.read("ambient", light.ambient);
    fields.read("attenuation", light.attenuation);
    fields.readPositive("range", light.range);
    light.cutoff = readAngle(fields, "cutoff", light.cutoff);
    fields.readPositive("near", light.near);
    fields.readPositive("far", light.far);
    fields.read("shadows", light.shadows);
    fields.read("orbit", light.orbit);
    fields.read("enabled", light.enabled);
    fields.finish();
    if (light.type == LightType::Directional && (light.near || light.far))
        fail(node.find(light.near ? "near" : "far")->keyLocation,
             "a directional light's view is fitted to the scene; only a spot or point light has "
             "'near' and 'far'");
    requireFarBeyondNear(node, light.near, light.far);
    return light;
}

Texture readTexture(const Node& node, const Scene& scene,
                    const std::vector<std::string>& includeFolders) {
    Fields fields(node);
    Texture texture{namedAfter(node)};
    fields.allowOneOf({"file", "color", "material"});
    if (const Node* files = fields.find("file"))
        for (const Node& file : asList(*files))
            texture.files.emplace_back(resolvePath(file, as<std::string>(file), includeFolders),
                                       file.location);
    fields.read("color", texture.color);
    fields.refer("material", texture.material, scene.materials, "material");
    if (texture.material) {
        fields.read("size", texture.size);
        fields.read("format", texture.format);
    }
    fields.read("cube", texture.cube);
    fields.read("srgb", texture.srgb);
    fields.read("mips", texture.mips);
    if (!texture.files.empty())
        fields.read("flip", texture.flip);
    fields.finish();
    if (texture.material && texture.cube && texture.size.width != texture.size.height)
        failExpected(*node.find("size"), "square for a cube");
    if (texture.material && infoOf(texture.format).kind == FormatClass::Depth)
        failExpected(*node.find("format"), "a colour format");
    if (texture.material && texture.srgb && texture.format != Format::Rgba8)
        failExpected(*node.find("format"), "rgba8 for an sRGB texture");
    return texture;
}

Target readTarget(const Node& node) {
    Fields fields(node);
    Target target{namedAfter(node)};
    if (target.name == "screen")
        fail(node.keyLocation, "'screen' is the output; set it up under [output]");
    fields.allowOneOf({"size", "scale"});
    fields.allowOneOf({"layers", "cube"});
    fields.read("format", target.format);
    fields.read("size", target.size);
    fields.readPositive("scale", target.scale);
    readSamples(fields, target);
    fields.readCount("layers", target.layers, 1, limits::imageLayers);
    fields.read("cube", target.cube);
    fields.read("mips", target.mips);
    fields.read("keep", target.keep);
    fields.read("clear", target.clear);
    fields.finish();
    if (target.cube) {
        target.layers = 6;
        if (!target.size || target.size->width != target.size->height)
            fail(node.keyLocation, "a cube target needs a square size, such as size = 256");
    }
    if (target.mips && infoOf(target.format).kind == FormatClass::Depth)
        fail(node.find("mips")->keyLocation, "a depth target cannot have mips");
    return target;
}

Buffer readBuffer(const Node& node) {
    constexpr std::array types = {Scalar::Float, Scalar::Int, Scalar::Uint};
    Fields fields(node);
    Buffer buffer{namedAfter(node)};
    fields.allowOneOf({"data", "file"});
    fields.readPositive("count", buffer.count);
    fields.readPositive("stride", buffer.stride);
    if (const Node* type = fields.find("type"))
        buffer.type = types[asChoice(*type, namesOf("float", "int", "uint"))];
    if (const Node* data = fields.find("data"))
        for (const Node* value : flattened(*data))
            buffer.data.push_back(asWord(*value, buffer.type));
    if (const Node* file = fields.find("file"))
        buffer.file = resolvePath(*file, as<std::string>(*file));
    fields.read("counter", buffer.counter);
    fields.read("keep", buffer.keep);
    fields.finish();
    if (buffer.stride.value_or(4) % 4 != 0)
        failExpected(*node.find("stride"), "a multiple of 4");
    return buffer;
}

Need readNeed(const Node& node, const std::vector<std::string>& includeFolders) {
    Fields fields(node);
    Need need{.location = node.location};
    const Node* file = fields.find("file");
    fields.read("hint", need.hint);
    fields.finish();
    if (!file)
        fail(node.location, R"(a need names a file, such as file = "model.obj")");
    need.file = resolvePath(*file, as<std::string>(*file), includeFolders);
    need.location = file->location;
    return need;
}

/// The tables of a section, written as [KEY.NAME] or else as [[KEY]].
std::span<const Node> sectionOf(Fields& fields, std::string_view key, Node::Kind kind) {
    const Node* section = fields.find(key);
    if (!section)
        return {};
    const bool named = kind == Node::Kind::Table;
    if (!section->is(kind))
        fail(section->keyLocation, "write each {0} as {1}", key,
             named ? fmt::format("[{}.NAME]", key) : fmt::format("[[{}]]", key));
    for (const Node& item : section->items)
        if (named && !item.is(Node::Kind::Table))
            fail(item.keyLocation, "each {0} needs a name: write [{0}.NAME] above this", key);
    return section->items;
}

void requireAtMost(std::span<const Node> section, uint32_t limit, std::string_view what) {
    if (section.size() > limit)
        fail(section[limit].keyLocation, "a scene may have at most {} {}", limit, what);
}

void readVersion(Fields& fields) {
    const Node* version = fields.find("format");
    if (version && asCount(*version, 1, UINT32_MAX) > sceneFormatVersion)
        fail(version->location,
             "this scene is of format {}, but this fxlab reads up to format {}; update fxlab",
             version->number, sceneFormatVersion);
}

} // namespace

std::optional<Diagnostic> unmetNeed(const Scene& scene) {
    for (const Need& need : scene.needs)
        if (!isFile(need.file))
            return Diagnostic{Severity::Error, need.location,
                              fmt::format("this scene needs '{}'{}{}", need.file,
                                          need.hint.empty() ? "" : "; ", need.hint)};
    return std::nullopt;
}

bool readCondition(Fields& fields, const Scene& scene) {
    bool holds = true;
    if (const Node* when = fields.find("when")) {
        for (const Node& test : as<Node>(*when).items) {
            const Node& value = sceneValue(scene, test.key, test.keyLocation);
            const std::span<const Node> allowed = asList(test);
            holds &= std::any_of(allowed.begin(), allowed.end(),
                                 [&](const Node& one) { return one.sameAs(value); });
        }
    }
    return holds;
}

Scene readScene(Node document, const std::vector<std::string>& includeFolders, LoadLog& log) {
    using enum Node::Kind;
    Scene scene{.location = {document.location.source}};
    Fields fields(document);
    readVersion(fields);
    fields.read("values", scene.values);
    for (Node& section : document.items)
        if (section.key != "values" && section.key != "expect" && section.key != "control")
            substituteValues(section, scene);

    const Node* output = fields.find("output");
    const Node* defines = fields.find("defines");
    const auto cameras = sectionOf(fields, "camera", Table);
    const auto lights = sectionOf(fields, "light", Table);
    const auto textures = sectionOf(fields, "texture", Table);
    const auto targets = sectionOf(fields, "target", Table);
    const auto buffers = sectionOf(fields, "buffer", Table);
    const auto materials = sectionOf(fields, "material", Table);
    const auto objects = sectionOf(fields, "object", Table);
    const auto passes = sectionOf(fields, "pass", Array);
    const auto controls = sectionOf(fields, "control", Array);
    const auto expectations = sectionOf(fields, "expect", Array);
    const auto needs = sectionOf(fields, "need", Array);
    for (const char* key :
         {"include", "renderer", "post", "set"}) // composeScene has dealt with these.
        fields.find(key);
    fields.finish();
    requireAtMost(lights, limits::lights, "lights");
    requireAtMost(passes, limits::passes, "passes");

    scene.targets.push_back({{"screen", scene.location}});
    scene.targets.front().clear = {0, 0, 0, 1};
    if (output)
        readOutput(*output, scene);
    if (defines)
        convert(*defines, scene.defines);
    for (const Node& node : lights)
        scene.lights.push_back(readLight(node, scene.lights.empty()));
    scene.hasOwnLights = !lights.empty();
    if (!scene.hasOwnLights) {
        scene.lights.push_back(readLight({.key = "sun", .keyLocation = scene.location}, true));
        scene.lights.front().shadows = true;
    }
    scene.cameras.push_back({{"main", scene.location}});
    for (const Node& node : cameras)
        (node.key == "main" ? scene.cameras.front() : scene.cameras.emplace_back()) =
            readCamera(node, scene);
    for (const Node& node : materials)
        scene.materials.push_back(readMaterial(node, includeFolders));
    for (const Node& node : textures)
        scene.textures.push_back(readTexture(node, scene, includeFolders));
    for (const Node& node : targets)
        scene.targets.push_back(readTarget(node));
    for (const Node& node : buffers)
        scene.buffers.push_back(readBuffer(node));
    for (const Node& node : objects)
        scene.objects.push_back(readObject(node, scene, includeFolders));
    for (size_t i = 0; i < passes.size(); ++i) {
        if (passes[i].find("shadertoy"))
            addShadertoy(passes[i], i, includeFolders, scene, log);
        else
            scene.passes.push_back(readPass(passes[i], scene));
    }
    if (passes.empty())
        scene.passes.push_back(readPass({.location = scene.location}, scene));
    for (const Node& node : controls)
        scene.controls.push_back(readControl(node));
    for (const Node& node : expectations)
        scene.expectations.push_back(readExpectation(node));
    for (const Node& node : needs)
        scene.needs.push_back(readNeed(node, includeFolders));
    return scene;
}

} // namespace fxlab
