#include "viewer/panel/scene_properties.hpp"

#include "base/text.hpp"
#include "viewer/panel/property_collector.hpp"
#include "viewer/panel/variable_properties.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab::viewer {
namespace {

using Kind = Property::Kind;

template <class Enum>
Property enumChoice(std::string key, std::string label, Enum value, std::string_view names) {
    const std::vector<std::string> list = split(names, ' ');
    const auto index = static_cast<size_t>(value);
    return choiceProperty(std::move(key), std::move(label), index < list.size() ? list[index] : "",
                          list);
}

class PropertyFinder : PropertyCollector {
public:
    explicit PropertyFinder(const OpenScene& open)
        : PropertyCollector(open), dragStep_(loaded_.bounds.radius() / 200) {}

    std::vector<PropertySection> run() {
        const Node* passes = document_.find("pass");
        std::vector<PropertySection> sections = {
            {"Scene values", scene_.controls.empty(), {sceneValues()}},
            {"Materials", true, materials()},
            {"Lights", false, groupsOf(scene_.lights, &PropertyFinder::light)},
            {"Objects", false, groupsOf(scene_.objects, &PropertyFinder::object)},
            {"Primitives", false, groupsOf(scene_.materials, &PropertyFinder::primitives)},
            {"Textures", false, groupsOf(scene_.textures, &PropertyFinder::texture)},
            {"Passes", false,
             groupsOf(passes ? passes->items : std::vector<Node>(), &PropertyFinder::pass)},
            {"Camera", false, {camera()}},
            {"Output", false, {output()}}};
        sections.insert(sections.begin(), {"Controls", true, {controls(sections)}});
        for (const Control& control : scene_.controls) // Which shows the same value better.
            std::erase_if(sections[1].groups.front().properties,
                          [&](const Property& property) { return property.path == control.path; });
        for (PropertySection& section : sections)
            std::erase_if(section.groups, [](const PropertyGroup& group) {
                return group.properties.empty() && !group.enabled;
            });
        std::erase_if(sections,
                      [](const PropertySection& section) { return section.groups.empty(); });
        return sections;
    }

private:
    template <class T>
    std::vector<PropertyGroup> groupsOf(const std::vector<T>& items,
                                        PropertyGroup (PropertyFinder::*describe)(uint32_t)
                                            const) const {
        std::vector<PropertyGroup> groups;
        for (uint32_t i = 0; i < items.size(); ++i)
            groups.push_back((this->*describe)(i));
        return groups;
    }

    std::vector<Property> variablesOf(uint32_t material) const {
        return variableProperties(loaded_,
                                  [&](const Drawable& draw) { return draw.material == material; });
    }

    /// Whether the material or a pass of it has a value that would hide the scene's.
    bool isGiven(uint32_t material, const std::string& variable) const {
        return scene_.materials[material].values.find(variable) ||
               std::any_of(scene_.passes.begin(), scene_.passes.end(), [&](const Pass& pass) {
                   return pass.material == material && pass.values.find(variable);
               });
    }

    /// Whether each pass and object that uses the material has a value of its own.
    bool isAlwaysOverridden(uint32_t material, const std::string& variable) const {
        const auto lacks = [&](const auto& user) {
            return user.material == material && !user.values.find(variable);
        };
        const auto lacksInPart = [&](const Object& object) {
            return !object.values.find(variable) &&
                   std::ranges::any_of(object.materials,
                                       [&](const auto& part) { return part.second == material; });
        };
        return std::ranges::none_of(scene_.passes, lacks) &&
               std::ranges::none_of(scene_.objects, lacks) &&
               std::ranges::none_of(scene_.objects, lacksInPart);
    }

    PropertyGroup sceneValues() const {
        PropertyGroup group;
        addWritten(group, {"values"});
        // A material that the scene makes for itself, as for a Shadertoy pass, has no table to set.
        for (uint32_t i = 0; i < scene_.materials.size(); ++i)
            if (!findPath(document_, {"material", scene_.materials[i].name}) &&
                i != loaded_.toneMapMaterial)
                for (Property& property : variablesOf(i))
                    if (!isGiven(i, property.path.front()))
                        add(group, {"values"}, std::move(property));
        addDefines(group, {"defines"});
        return group;
    }

    const PipelineDesc* pipelineOf(uint32_t material) const {
        const Resources& resources = loaded_.resources;
        for (const LoadedPass& pass : loaded_.passes)
            for (size_t i = 0; pass.drawables && !pass.lightView && i < pass.drawables->size(); ++i)
                if (const Drawable& draw = (*pass.drawables)[i];
                    draw.material == material && draw.object)
                    return &resources.pipelines[resources.setups[draw.setup].pipeline];
        return nullptr;
    }

    PropertyGroup material(uint32_t index) const {
        PropertyGroup group{scene_.materials[index].name};
        const KeyPath table = {"material", group.title};
        if (!findPath(document_, table))
            return {};
        std::vector<Property> variables = variablesOf(index);
        std::erase_if(variables, [&](const Property& property) {
            return isAlwaysOverridden(index, property.path.front());
        });
        addVariables(group, table / "values", std::move(variables));
        addWritten(group, table / "values");
        addDefines(group, table / "defines");
        return group;
    }

    /// Those of objects come before those of backdrops and effects.
    std::vector<PropertyGroup> materials() const {
        std::vector<PropertyGroup> groups;
        for (const bool ofObjects : {true, false})
            for (uint32_t i = 0; i < scene_.materials.size(); ++i)
                if ((pipelineOf(i) != nullptr) == ofObjects)
                    groups.push_back(material(i));
        return groups;
    }

    PropertyGroup primitives(uint32_t index) const {
        PropertyGroup group{scene_.materials[index].name};
        const KeyPath table = {"material", group.title};
        const PipelineDesc* pipeline = pipelineOf(index);
        if (!pipeline || !findPath(document_, table))
            return {};
        if (!pipeline->program->find(Stage::Hull))
            add(group, table,
                enumChoice("topology", "Topology", pipeline->topology,
                           "points lines line_strip triangles triangle_strip lines_adjacency "
                           "line_strip_adjacency triangles_adjacency triangle_strip_adjacency"));
        add(group, table, enumChoice("cull", "Cull", pipeline->raster.cull, "none front back"));
        return group;
    }

    PropertyGroup light(uint32_t index) const {
        const Light& light = scene_.lights[index];
        const KeyPath table = {"light", light.name};
        if (scene_.hasOwnLights && !findPath(document_, table))
            return {};
        PropertyGroup group{light.name,
                            within(table, flagProperty("enabled", "On", light.enabled))};
        group.subject = {Selection::Kind::Light, light.name};
        add(group, table, enumChoice("type", "Type", light.type, "directional point spot"));
        add(group, table, colorProperty("color", "Colour", nodeOfVector(light.color)));
        add(group, table, numberProperty("intensity", "Intensity", light.intensity));
        add(group, table, colorProperty("ambient", "Ambient", nodeOfVector(light.ambient)));
        if (light.type != LightType::Point)
            add(group, table, vectorProperty("direction", "Direction", light.direction, 0.01F));
        if (light.type != LightType::Directional) {
            add(group, table, vectorProperty("position", "Position", light.position, dragStep_));
            add(group, table,
                vectorProperty("attenuation", "Attenuation", light.attenuation, 0.002F));
        }
        if (light.range)
            add(group, table, numberProperty("range", "Range", *light.range));
        if (light.type == LightType::Spot)
            add(group, table, numberProperty("cutoff", "Cone", light.cutoff, Vec2(1, 179)));
        add(group, table, flagProperty("shadows", "Shadows", light.shadows));
        // The default sun has shadows, which one that the scene names does not have unasked.
        if (!scene_.hasOwnLights) {
            group.enabled->prerequisite = {table / "shadows", nodeOfBool(true)};
            for (Property& property : group.properties)
                property.prerequisite = group.enabled->prerequisite;
        }
        return group;
    }

    void addShape(PropertyGroup& group, const KeyPath& table, const MeshSource& mesh) const {
        using enum MeshSource::Kind;
        const size_t before = group.properties.size();
        const auto addCount = [&](const char* key, const char* label, size_t axis, Vec2 range) {
            const Node* written = findPath(document_, table / key);
            add(group, table, countProperty(key, label, mesh.cells[axis], range));
            if (written && isVector(*written))
                group.properties.back().value = *written;
        };
        if (mesh.kind == Grid || mesh.kind == Quad)
            addCount("cells", "Cells", 0, {1, 256});
        if (mesh.kind == Sphere || mesh.kind == Torus)
            addCount("slices", "Slices", 0, {3, 128});
        if (mesh.kind == Sphere)
            addCount("stacks", "Stacks", 1, {2, 64});
        if (mesh.kind == Prism || mesh.kind == Torus)
            addCount("sides", "Sides", mesh.kind == Prism ? 0 : 1, {3, 64});
        if (mesh.kind == Sphere || mesh.kind == Prism || mesh.kind == Torus)
            add(group, table, numberProperty("radius", "Radius", mesh.radius));
        // A mesh that is just a word, or left out, must become a table to take keys.
        const Node* written = findPath(document_, table);
        if (written && written->is(Node::Kind::String))
            for (size_t i = before; i < group.properties.size(); ++i)
                group.properties[i].prerequisite = {table, shapeTable(written->text)};
    }

    static Node shapeTable(const std::string& shape) {
        Node table{.items = {nodeOfText(shape)}, .key = shape};
        table.items[0].key = "shape";
        return table;
    }

    void addMesh(PropertyGroup& group, const KeyPath& table, const MeshSource& mesh) const {
        const std::vector<std::string> shapes =
            split("grid quad cube sphere prism torus points", ' ');
        const auto kind = static_cast<size_t>(mesh.kind);
        const Node* written = findPath(document_, table / "mesh");

        Property property{
            {"mesh"},
            "Mesh",
            Kind::Choice,
            kind < shapes.size()
                ? shapeTable(shapes[kind])
                : nodeOfText(mesh.kind == MeshSource::Kind::File ? "model" : "vertices")};
        for (const std::string& shape : shapes)
            property.choices.push_back(shapeTable(shape));
        add(group, table, property);
        if (mesh.kind != MeshSource::Kind::File || !written)
            addShape(group, table / "mesh", mesh);
        else if (const Node* file = written->find("file"))
            add(group, table / "mesh", propertyLike(*file, {"file"}, "File"));
        else
            group.properties.push_back(propertyLike(*written, table / "mesh", "File"));
    }

    PropertyGroup object(uint32_t index) const {
        const Object& object = scene_.objects[index];
        const KeyPath table = {"object", object.name};
        const Node* written = findPath(document_, table);
        if (!written)
            return {};
        PropertyGroup group{object.name, enabling(*written, table, "visible")};
        group.subject = {Selection::Kind::Object, object.name};
        add(group, table,
            vectorProperty("position", "Position", object.placement.position, dragStep_));
        add(group, table, vectorProperty("rotation", "Rotation", object.placement.rotation, 0.5F));
        add(group, table, vectorProperty("scale", "Scale", object.placement.scale, 0.002F));
        addMesh(group, table, object.mesh);
        if (const Node* materials = document_.find("material")) {
            std::vector<std::string> names;
            for (const Node& one : materials->items)
                names.push_back(one.key);
            add(group, table,
                choiceProperty(
                    "material", "Material",
                    object.material ? scene_.materials[*object.material].name : "standard", names));
        }
        add(group, table, flagProperty("shadows", "Shadows", object.shadows));
        addVariables(group, table / "values",
                     variableProperties(loaded_, [&](const Drawable& draw) {
                         return draw.object == index && !draw.material;
                     }));
        addWritten(group, table / "values");
        return group;
    }

    /// The switch shows what the key says, whatever `when` makes of it.
    std::optional<Property> enabling(const Node& written, const KeyPath& table,
                                     const char* key) const {
        const Node* value = written.find(key);
        if (value && !value->is(Node::Kind::Bool))
            return std::nullopt;
        return within(table, flagProperty(key, "On", !value || value->number != 0));
    }

    PropertyGroup texture(uint32_t index) const {
        const Texture& texture = scene_.textures[index];
        PropertyGroup group{texture.name};
        const KeyPath table = {"texture", texture.name};
        const Node* file = findPath(document_, table / "file");
        if (file && file->is(Node::Kind::String)) {
            add(group, table, propertyLike(*file, {"file"}, "File"));
            add(group, table, flagProperty("srgb", "sRGB", texture.srgb));
            add(group, table, flagProperty("mips", "Mips", texture.mips));
        } else if (texture.color && findPath(document_, table)) {
            add(group, table,
                colorProperty("color", "Colour", nodeOfFloats({&texture.color->x, 4})));
        }
        return group;
    }

    PropertyGroup pass(uint32_t index) const {
        const KeyPath table = {"pass", std::to_string(index)};
        const Node* written = &document_.find("pass")->items[index];
        const Node* name = written->find("name");
        const KeyPath named = name ? KeyPath{"pass", name->text} : table;
        const KeyPath& path = findPath(document_, named) == written ? named : table;
        PropertyGroup group{name ? name->text : fmt::format("pass {}", index),
                            enabling(*written, path, "enabled")};
        // One table may stand for several of the scene's passes.
        for (const Pass& made : scene_.passes)
            if (!name && made.location.line == written->location.line &&
                made.location.column == written->location.column)
                group.title = made.name;
        addWritten(group, path / "values");
        addDefines(group, path / "defines");
        return group;
    }

    PropertyGroup camera() const {
        const Camera& camera = scene_.cameras.front();
        PropertyGroup group;
        add(group, {"camera", "main"},
            camera.height ? numberProperty("height", "Height", *camera.height)
                          : numberProperty("fov", "Field of view", camera.fov, Vec2(5, 130)));
        return group;
    }

    PropertyGroup output() const {
        const KeyPath table = {"output"};
        const auto written = [&](const char* key, const char* otherwise) {
            const Node* node = findPath(document_, table / key);
            return node ? node->text : otherwise;
        };
        const Target& screen = scene_.targets.front();
        PropertyGroup group;
        add(group, table, colorProperty("clear", "Background", nodeOfFloats({&screen.clear.x, 4})));
        add(group, table,
            choiceProperty("tonemap", "Tone mapping", written("tonemap", "default"),
                           split("none srgb reinhard aces neutral", ' ')));
        add(group, table,
            numberProperty("exposure", "Exposure", scene_.output.exposure, Vec2(0.05F, 4)));
        add(group, table,
            choiceProperty("format", "Format", written("format", "rgba8"),
                           {"rgba8", "rgba16f", "rgba32f"}));
        Property samples = countProperty("samples", "Samples", screen.samples, {});
        samples.kind = Kind::Choice;
        for (const double option : {1, 4})
            samples.choices.push_back(
                {.kind = Node::Kind::Integer, .number = option, .key = fmt::format("{}", option)});
        add(group, table, samples);
        return group;
    }

    /// The type and the present value of a control's key, from whatever knows them.
    Property propertyAt(const KeyPath& path, const std::vector<PropertySection>& sections) const {
        if (const Property* known = findProperty(sections, path))
            return *known;
        if (const Node* written = findPath(document_, path))
            return propertyLike(*written, path, "");
        for (Property variable : variables_) {
            if (variable.path == KeyPath{path.back()}) {
                variable.path = path;
                return variable;
            }
        }
        return propertyLike(nodeOfText(""), path, "");
    }

    PropertyGroup controls(const std::vector<PropertySection>& sections) const {
        PropertyGroup group;
        for (const Control& control : scene_.controls) {
            Property& property = group.properties.emplace_back(propertyAt(control.path, sections));
            property.label = control.label;
            const Node* written = findPath(document_, control.path);
            if (!control.choices.empty()) {
                property.kind = Kind::Choice;
                property.choices = control.choices;
                if (written)
                    property.value = *written;
            } else if (control.range) {
                const Vec2 range = *control.range;
                property.kind = Kind::Number;
                property.range = range;
                // One number that stands for a vector, as in `scale = 2`, gets one slider.
                if (const std::vector<double> numbers = numbersOf(property.value);
                    !(written && isVector(*written)) &&
                    std::equal(numbers.begin() + 1, numbers.end(), numbers.begin()))
                    property.value = nodeOfNumbers({numbers.data(), 1}, false);
                // A number is often written with no point though it may have one.
                property.integer &= range.y - range.x > 1 && range.x == std::floor(range.x) &&
                                    range.y == std::floor(range.y);
            }
        }
        return group;
    }

    float dragStep_; ///< What a pixel of dragging moves a thing by.
};

} // namespace

std::vector<PropertySection> propertiesOf(const OpenScene& scene) {
    return PropertyFinder(scene).run();
}

} // namespace fxlab::viewer
