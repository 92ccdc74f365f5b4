#include "viewer/panel/knobs.hpp"

#include "base/text.hpp"
#include "frame/bind/well_known.hpp"
#include "viewer/panel/variable_knobs.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab::viewer {
namespace {

using Kind = Knob::Kind;

KeyPath operator/(KeyPath path, std::string step) {
    path.push_back(std::move(step));
    return path;
}

/// A knob for one key of a table; `KnobFinder::add` says which table.
Knob number(std::string key, std::string label, float value, std::optional<Vec2> range = {}) {
    return {
        {std::move(key)}, std::move(label), Kind::Number, nodeOfFloats({&value, 1}), false, range};
}

Knob count(std::string key, std::string label, uint32_t value, Vec2 range) {
    Knob knob{{std::move(key)}, std::move(label), Kind::Number, {}, true, range};
    knob.value = nodeOfNumbers(std::array<double, 1>{static_cast<double>(value)}, true);
    return knob;
}

Knob vector(std::string key, std::string label, const Vec3& value, float step) {
    return {{std::move(key)}, std::move(label), Kind::Number, nodeOfVector(value), false, {}, step};
}

Knob color(std::string key, std::string label, Node value) {
    return {{std::move(key)}, std::move(label), Kind::Color, std::move(value)};
}

Knob flag(std::string key, std::string label, bool value) {
    return {{std::move(key)}, std::move(label), Kind::Switch, nodeOfBool(value)};
}

Knob choice(std::string key, std::string label, std::string value,
            const std::vector<std::string>& names) {
    Knob knob{{std::move(key)}, std::move(label), Kind::Choice, nodeOfText(std::move(value))};
    for (const std::string& name : names) {
        knob.choices.push_back(nodeOfText(name));
        knob.choices.back().key = name;
    }
    return knob;
}

template <class Enum>
Knob enumChoice(std::string key, std::string label, Enum value, std::string_view names) {
    const std::vector<std::string> list = split(names, ' ');
    const auto index = static_cast<size_t>(value);
    return choice(std::move(key), std::move(label), index < list.size() ? list[index] : "", list);
}

template <class T>
std::vector<std::string> namesIn(const std::vector<T>& items, const std::string& prefix = {}) {
    std::vector<std::string> names;
    names.reserve(items.size());
    for (const T& item : items)
        names.push_back(prefix + item.name);
    return names;
}

bool isVector(const Node& node) {
    return node.is(Node::Kind::Array) && !node.items.empty() && node.items.size() <= 4 &&
           std::all_of(node.items.begin(), node.items.end(),
                       [](const Node& item) { return item.isNumber(); });
}

/// A knob for a value of which nothing is known but how it is written.
Knob knobLike(const Node& value, const KeyPath& path, std::string label) {
    Knob knob{path, std::move(label), Kind::Text, value, value.is(Node::Kind::Integer)};
    if (value.is(Node::Kind::Bool))
        knob.kind = Kind::Switch;
    else if (isVector(value) && value.items.size() >= 3 && soundsLikeColor(path.back()))
        knob.kind = Kind::Color;
    else if (value.isNumber() || isVector(value))
        knob.kind = Kind::Number;
    return knob;
}

class KnobFinder {
public:
    explicit KnobFinder(const OpenScene& open)
        : document_(open.document), loaded_(*open.loaded), scene_(loaded_.scene),
          stride_(loaded_.bounds.radius() / 200),
          variables_(variableKnobs(loaded_, [](const Drawable&) { return true; })) {}

    std::vector<KnobSection> run() {
        const Node* passes = document_.find("pass");
        std::vector<KnobSection> sections = {
            {"Scene values", scene_.controls.empty(), {sceneValues()}},
            {"Materials", true, materials()},
            {"Lights", false, groupsOf(scene_.lights, &KnobFinder::light)},
            {"Objects", false, groupsOf(scene_.objects, &KnobFinder::object)},
            {"Primitives", false, groupsOf(scene_.materials, &KnobFinder::primitives)},
            {"Textures", false, groupsOf(scene_.textures, &KnobFinder::texture)},
            {"Passes", false,
             groupsOf(passes ? passes->items : std::vector<Node>(), &KnobFinder::pass)},
            {"Camera", false, {camera()}},
            {"Output", false, {output()}}};
        sections.insert(sections.begin(), {"Controls", true, {controls(sections)}});
        for (const Control& control : scene_.controls) // Which shows the same value better.
            std::erase_if(sections[1].groups.front().knobs,
                          [&](const Knob& knob) { return knob.path == control.path; });
        for (KnobSection& section : sections)
            std::erase_if(section.groups, [](const KnobGroup& group) {
                return group.knobs.empty() && !group.enabled;
            });
        std::erase_if(sections, [](const KnobSection& section) { return section.groups.empty(); });
        return sections;
    }

private:
    template <class T>
    std::vector<KnobGroup> groupsOf(const std::vector<T>& items,
                                    KnobGroup (KnobFinder::*describe)(uint32_t) const) const {
        std::vector<KnobGroup> groups;
        for (uint32_t i = 0; i < items.size(); ++i)
            groups.push_back((this->*describe)(i));
        return groups;
    }

    static Knob within(const KeyPath& table, Knob knob) {
        knob.path.insert(knob.path.begin(), table.begin(), table.end());
        return knob;
    }

    /// Leaves out a key that the group has, or that stands for a scene value, whose knob sets it.
    void add(KnobGroup& group, const KeyPath& table, Knob knob) const {
        knob = within(table, std::move(knob));
        const Node* written = findPath(document_, knob.path);
        if (!(written && written->text.starts_with("@values.")) &&
            std::none_of(group.knobs.begin(), group.knobs.end(),
                         [&](const Knob& other) { return other.path == knob.path; }))
            group.knobs.push_back(std::move(knob));
    }

    /// Knobs for what the scene writes at a path, and below it.
    void addWritten(KnobGroup& group, const KeyPath& table, const KeyPath& path = {}) const {
        constexpr size_t longestList = 16;
        constexpr size_t deepest = 2; // Of a value that is a piece of the scene, such as a mesh.
        const Node* node = findPath(document_, within(table, {path}).path);
        if (!node || (path.size() > deepest && scene_.valuesInUse.contains(path.front())))
            return;
        if (node->is(Node::Kind::Table) || (node->is(Node::Kind::Array) && !isVector(*node))) {
            const bool isList = node->is(Node::Kind::Array);
            for (size_t i = 0; i < node->items.size() && !(isList && i == longestList); ++i)
                addWritten(group, table, path / (isList ? std::to_string(i) : node->items[i].key));
        } else if (!path.empty() && node->text.starts_with("@texture.")) {
            Knob knob =
                choice("", join(path, "."), node->text, namesIn(scene_.textures, "@texture."));
            for (Node& option : knob.choices)
                option.key.erase(0, option.key.find('.') + 1);
            knob.path = path;
            add(group, table, knob);
        } else if (!path.empty() && !node->text.starts_with('@')) {
            add(group, table, knobFor(*node, table, path));
        }
    }

    /// In a table of values, a shader variable of the same name knows more than the text does.
    Knob knobFor(const Node& written, const KeyPath& table, const KeyPath& path) const {
        Knob knob = knobLike(written, path, join(path, "."));
        if (table.back() != "values" || knob.kind == Kind::Text)
            return knob;
        knob.whole &= path.size() == 1;
        knob.whole |= isSpelled(path.back(), "cells count slices stacks sides");
        for (const Knob& variable : variables_) {
            if (variable.path != path)
                continue;
            knob = variable;
            std::vector<double> numbers = numbersOf(written);
            numbers.resize(numbersOf(variable.value).size(), numbers.size() == 1 ? numbers[0] : 1);
            knob.value = knob.kind == Kind::Switch ? nodeOfBool(numbers[0] != 0)
                                                   : nodeOfNumbers(numbers, knob.whole);
        }
        return knob;
    }

    /// What the table says wins over what a draw got, which may be an object's or a pass's value.
    void addVariables(KnobGroup& group, const KeyPath& table, std::vector<Knob> knobs) const {
        for (Knob& knob : knobs) {
            if (findPath(document_, within(table, knob).path))
                addWritten(group, table, knob.path);
            else if (!scene_.values.find(knob.path.front()))
                add(group, table, std::move(knob));
        }
    }

    std::vector<Knob> variablesOf(uint32_t material) const {
        return variableKnobs(loaded_,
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

    KnobGroup sceneValues() const {
        KnobGroup group;
        addWritten(group, {"values"});
        // A material that the scene makes for itself, as for a Shadertoy pass, has no table to set.
        for (uint32_t i = 0; i < scene_.materials.size(); ++i)
            if (!findPath(document_, {"material", scene_.materials[i].name}) &&
                i != loaded_.toneMapMaterial)
                for (Knob& knob : variablesOf(i))
                    if (!isGiven(i, knob.path.front()))
                        add(group, {"values"}, std::move(knob));
        addDefines(group, {"defines"});
        return group;
    }

    void addDefines(KnobGroup& group, const KeyPath& table) const {
        if (const Node* defines = findPath(document_, table);
            defines && !defines->is(Node::Kind::Array))
            addWritten(group, table);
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

    KnobGroup material(uint32_t index) const {
        KnobGroup group{scene_.materials[index].name};
        const KeyPath table = {"material", group.title};
        if (!findPath(document_, table))
            return {};
        std::vector<Knob> variables = variablesOf(index);
        std::erase_if(variables, [&](const Knob& knob) {
            return isAlwaysOverridden(index, knob.path.front());
        });
        addVariables(group, table / "values", std::move(variables));
        addWritten(group, table / "values");
        addDefines(group, table / "defines");
        return group;
    }

    /// Those of objects come before those of backdrops and effects.
    std::vector<KnobGroup> materials() const {
        std::vector<KnobGroup> groups;
        for (const bool ofObjects : {true, false})
            for (uint32_t i = 0; i < scene_.materials.size(); ++i)
                if ((pipelineOf(i) != nullptr) == ofObjects)
                    groups.push_back(material(i));
        return groups;
    }

    KnobGroup primitives(uint32_t index) const {
        KnobGroup group{scene_.materials[index].name};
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

    KnobGroup light(uint32_t index) const {
        const Light& light = scene_.lights[index];
        const KeyPath table = {"light", light.name};
        if (scene_.hasOwnLights && !findPath(document_, table))
            return {};
        KnobGroup group{light.name, within(table, flag("enabled", "On", light.enabled))};
        add(group, table, enumChoice("type", "Type", light.type, "directional point spot"));
        add(group, table, color("color", "Colour", nodeOfVector(light.color)));
        add(group, table, number("intensity", "Intensity", light.intensity));
        add(group, table, color("ambient", "Ambient", nodeOfVector(light.ambient)));
        if (light.type != LightType::Point)
            add(group, table, vector("direction", "Direction", light.direction, 0.01F));
        if (light.type != LightType::Directional) {
            add(group, table, vector("position", "Position", light.position, stride_));
            add(group, table, vector("attenuation", "Attenuation", light.attenuation, 0.002F));
        }
        if (light.range)
            add(group, table, number("range", "Range", *light.range));
        if (light.type == LightType::Spot)
            add(group, table, number("cutoff", "Cone", light.cutoff, Vec2(1, 179)));
        add(group, table, flag("shadows", "Shadows", light.shadows));
        // The default sun has shadows, which one that the scene names does not have unasked.
        if (!scene_.hasOwnLights) {
            group.enabled->first = {table / "shadows", nodeOfBool(true)};
            for (Knob& knob : group.knobs)
                knob.first = group.enabled->first;
        }
        return group;
    }

    void addShape(KnobGroup& group, const KeyPath& table, const MeshSource& mesh) const {
        using enum MeshSource::Kind;
        const size_t before = group.knobs.size();
        const auto addCount = [&](const char* key, const char* label, size_t axis, Vec2 range) {
            const Node* written = findPath(document_, table / key);
            add(group, table, count(key, label, mesh.cells[axis], range));
            if (written && isVector(*written))
                group.knobs.back().value = *written;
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
            add(group, table, number("radius", "Radius", mesh.radius));
        // A mesh that is just a word, or left out, must become a table to take keys.
        const Node* written = findPath(document_, table);
        if (written && written->is(Node::Kind::String))
            for (size_t i = before; i < group.knobs.size(); ++i)
                group.knobs[i].first = {table, shapeTable(written->text)};
    }

    static Node shapeTable(const std::string& shape) {
        Node table{.items = {nodeOfText(shape)}, .key = shape};
        table.items[0].key = "shape";
        return table;
    }

    void addMesh(KnobGroup& group, const KeyPath& table, const MeshSource& mesh) const {
        const std::vector<std::string> shapes =
            split("grid quad cube sphere prism torus points", ' ');
        const auto kind = static_cast<size_t>(mesh.kind);
        const Node* written = findPath(document_, table / "mesh");

        Knob knob{{"mesh"},
                  "Mesh",
                  Kind::Choice,
                  kind < shapes.size()
                      ? shapeTable(shapes[kind])
                      : nodeOfText(mesh.kind == MeshSource::Kind::File ? "model" : "vertices")};
        for (const std::string& shape : shapes)
            knob.choices.push_back(shapeTable(shape));
        add(group, table, knob);
        if (mesh.kind != MeshSource::Kind::File || !written)
            addShape(group, table / "mesh", mesh);
        else if (const Node* file = written->find("file"))
            add(group, table / "mesh", knobLike(*file, {"file"}, "File"));
        else
            group.knobs.push_back(knobLike(*written, table / "mesh", "File"));
    }

    KnobGroup object(uint32_t index) const {
        const Object& object = scene_.objects[index];
        const KeyPath table = {"object", object.name};
        const Node* written = findPath(document_, table);
        if (!written)
            return {};
        KnobGroup group{object.name, enabling(*written, table, "visible")};
        add(group, table, vector("position", "Position", object.placement.position, stride_));
        add(group, table, vector("rotation", "Rotation", object.placement.rotation, 0.5F));
        add(group, table, vector("scale", "Scale", object.placement.scale, 0.002F));
        addMesh(group, table, object.mesh);
        if (const Node* materials = document_.find("material")) {
            std::vector<std::string> names;
            for (const Node& one : materials->items)
                names.push_back(one.key);
            add(group, table,
                choice("material", "Material",
                       object.material ? scene_.materials[*object.material].name : "standard",
                       names));
        }
        add(group, table, flag("shadows", "Shadows", object.shadows));
        addVariables(group, table / "values", variableKnobs(loaded_, [&](const Drawable& draw) {
                         return draw.object == index && !draw.material;
                     }));
        addWritten(group, table / "values");
        return group;
    }

    /// The switch shows what the key says, whatever `when` makes of it.
    std::optional<Knob> enabling(const Node& written, const KeyPath& table, const char* key) const {
        const Node* value = written.find(key);
        if (value && !value->is(Node::Kind::Bool))
            return std::nullopt;
        return within(table, flag(key, "On", !value || value->number != 0));
    }

    KnobGroup texture(uint32_t index) const {
        const Texture& texture = scene_.textures[index];
        KnobGroup group{texture.name};
        const KeyPath table = {"texture", texture.name};
        const Node* file = findPath(document_, table / "file");
        if (file && file->is(Node::Kind::String)) {
            add(group, table, knobLike(*file, {"file"}, "File"));
            add(group, table, flag("srgb", "sRGB", texture.srgb));
            add(group, table, flag("mips", "Mips", texture.mips));
        } else if (texture.color && findPath(document_, table)) {
            add(group, table, color("color", "Colour", nodeOfFloats({&texture.color->x, 4})));
        }
        return group;
    }

    KnobGroup pass(uint32_t index) const {
        const KeyPath table = {"pass", std::to_string(index)};
        const Node* written = &document_.find("pass")->items[index];
        const Node* name = written->find("name");
        const KeyPath named = name ? KeyPath{"pass", name->text} : table;
        const KeyPath& path = findPath(document_, named) == written ? named : table;
        KnobGroup group{name ? name->text : fmt::format("pass {}", index),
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

    KnobGroup camera() const {
        const Camera& camera = scene_.cameras.front();
        KnobGroup group;
        add(group, {"camera", "main"},
            camera.height ? number("height", "Height", *camera.height)
                          : number("fov", "Field of view", camera.fov, Vec2(5, 130)));
        return group;
    }

    KnobGroup output() const {
        const KeyPath table = {"output"};
        const auto written = [&](const char* key, const char* otherwise) {
            const Node* node = findPath(document_, table / key);
            return node ? node->text : otherwise;
        };
        const Target& screen = scene_.targets.front();
        KnobGroup group;
        add(group, table, flag("wireframe", "Wireframe", scene_.output.wireframe));
        add(group, table, color("clear", "Background", nodeOfFloats({&screen.clear.x, 4})));
        add(group, table,
            choice("tonemap", "Tone mapping", written("tonemap", "default"),
                   split("none srgb reinhard aces neutral", ' ')));
        add(group, table, number("exposure", "Exposure", scene_.output.exposure, Vec2(0.05F, 4)));
        add(group, table,
            choice("format", "Format", written("format", "rgba8"),
                   {"rgba8", "rgba16f", "rgba32f"}));
        Knob samples = count("samples", "Samples", screen.samples, {});
        samples.kind = Kind::Choice;
        for (const double option : {1, 4})
            samples.choices.push_back(
                {.kind = Node::Kind::Integer, .number = option, .key = fmt::format("{}", option)});
        add(group, table, samples);
        return group;
    }

    /// The type and the present value of a control's key, from whatever knows them.
    Knob knobAt(const KeyPath& path, const std::vector<KnobSection>& sections) const {
        for (const KnobSection& section : sections) {
            for (const KnobGroup& group : section.groups) {
                if (group.enabled && group.enabled->path == path)
                    return *group.enabled;
                for (const Knob& knob : group.knobs)
                    if (knob.path == path)
                        return knob;
            }
        }
        if (const Node* written = findPath(document_, path))
            return knobLike(*written, path, "");
        for (Knob variable : variables_) {
            if (variable.path == KeyPath{path.back()}) {
                variable.path = path;
                return variable;
            }
        }
        return knobLike(nodeOfText(""), path, "");
    }

    KnobGroup controls(const std::vector<KnobSection>& sections) const {
        KnobGroup group;
        for (const Control& control : scene_.controls) {
            Knob& knob = group.knobs.emplace_back(knobAt(control.path, sections));
            knob.label = control.label;
            const Node* written = findPath(document_, control.path);
            if (!control.choices.empty()) {
                knob.kind = Kind::Choice;
                knob.choices = control.choices;
                if (written)
                    knob.value = *written;
            } else if (control.range) {
                const Vec2 range = *control.range;
                knob.kind = Kind::Number;
                knob.range = range;
                // One number that stands for a vector, as in `scale = 2`, gets one slider.
                if (const std::vector<double> numbers = numbersOf(knob.value);
                    !(written && isVector(*written)) &&
                    std::equal(numbers.begin() + 1, numbers.end(), numbers.begin()))
                    knob.value = nodeOfNumbers({numbers.data(), 1}, false);
                // A number is often written with no point though it may have one.
                knob.whole &= range.y - range.x > 1 && range.x == std::floor(range.x) &&
                              range.y == std::floor(range.y);
            }
        }
        return group;
    }

    const Node& document_;
    const LoadedScene& loaded_;
    const Scene& scene_;
    float stride_; ///< What a pixel of dragging moves a thing by.
    std::vector<Knob> variables_;
};

} // namespace

std::vector<KnobSection> knobsOf(const OpenScene& scene) {
    return KnobFinder(scene).run();
}

} // namespace fxlab::viewer
