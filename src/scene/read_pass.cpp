#include "scene/readers.hpp"

#include <algorithm>
#include <numeric>

namespace fxlab {
namespace {

template <class T>
std::vector<uint32_t> readNames(const Node& node, const std::vector<T>& items,
                                std::string_view what) {
    std::vector<uint32_t> indices;
    for (const Node& name : asList(node))
        indices.push_back(indexOfNamed(items, as<std::string>(name), what, name.location));
    return indices;
}

void readDrawList(Fields& fields, const Scene& scene, Pass& pass) {
    const Node* draw = fields.find("draw");
    pass.sorted = !draw || draw->text == "all";
    if (pass.sorted) {
        pass.objects.resize(scene.objects.size());
        std::iota(pass.objects.begin(), pass.objects.end(), 0);
    } else {
        pass.objects = readNames(*draw, scene.objects, "object");
    }
    if (const Node* except = fields.find("except"))
        for (const uint32_t object : readNames(*except, scene.objects, "object"))
            std::erase(pass.objects, object);
    fields.choose("only", pass.only, namesOf("all", "opaque", "transparent"));
    fields.refer("material", pass.material, scene.materials, "material");
}

void readTargets(const Node& node, const Scene& scene, Pass& pass) {
    pass.targets = readNames(node, scene.targets, "target");
    if (pass.targets.empty() || pass.targets.size() > maxColorTargets)
        failExpected(node, fmt::format("1 to {} targets", maxColorTargets));
    const auto isDepth = [](const Target& target) {
        return infoOf(target.format).kind == FormatClass::Depth;
    };
    const Target& first = scene.targets[pass.targets.front()];
    for (size_t i = 1; i < pass.targets.size(); ++i) {
        const Target& other = scene.targets[pass.targets[i]];
        const Location& at = node.items[i].location;
        if (std::count(pass.targets.begin(), pass.targets.begin() + static_cast<ptrdiff_t>(i),
                       pass.targets[i]) > 0)
            fail(at, "the pass writes to '{}' twice", other.name);
        if (isDepth(first) || isDepth(other))
            fail(at, "a depth target goes alone in 'to'; with colour targets, name it in 'depth'");
    }
}

Vec4 readViewport(const Node& node) {
    constexpr float slack = 1e-4F;
    if (node.items.size() == 4) {
        const auto box = as<Vec4>(node);
        if (box.x >= 0 && box.y >= 0 && box.z > 0 && box.w > 0 && box.x + box.z <= 1 + slack &&
            box.y + box.w <= 1 + slack)
            return box;
    }
    failExpected(
        node, "[left, top, width, height] as fractions of the target, such as [0, 0, 0.25, 0.25]");
}

void readRasterKeys(Fields& fields, const Scene& scene, Pass& pass) {
    if (const Node* layer = fields.find("layer"))
        pass.layer = asCount(*layer, 0, scene.targets[pass.targets.front()].layers - 1);
    if (const Node* depth = fields.find("depth")) {
        if (depth->is(Node::Kind::String))
            fields.refer("depth", pass.depthOf, scene.targets, "target");
        pass.useDepth = pass.depthOf || as<bool>(*depth);
    }
    if (const Node* viewport = fields.find("viewport"))
        pass.viewport = readViewport(*viewport);
    fields.read("clear", pass.clear);
    fields.read("clear_depth", pass.clearDepth);
}

} // namespace

Pass readPass(const Node& node, const Scene& scene) {
    Fields fields(node);
    Pass pass{{"", node.location}};
    fields.allowOneOf({"draw", "fullscreen", "filter", "compute"});
    fields.allowOneOf({"filter", "to"});
    fields.choose("phase", pass.phase, namesOf("start", "main", "late", "display"));
    fields.read("name", pass.name);
    if (const Node* to = fields.find("to"))
        readTargets(*to, scene, pass);
    pass.filter = fields.find("filter") != nullptr;
    if (pass.filter || fields.find("fullscreen")) {
        pass.kind = Pass::Kind::Fullscreen;
        fields.refer(pass.filter ? "filter" : "fullscreen", pass.material, scene.materials,
                     "material");
    } else if (fields.find("compute")) {
        pass.kind = Pass::Kind::Compute;
        fields.refer("compute", pass.material, scene.materials, "material");
        fields.allowOneOf({"groups", "threads"});
        if (const Node* groups = fields.find("groups"))
            pass.groups = asCounts(*groups, 3, UINT16_MAX);
        if (const Node* threads = fields.find("threads"))
            pass.threads = asCounts(*threads, 3, INT32_MAX);
    } else {
        readDrawList(fields, scene, pass);
    }
    if (pass.kind != Pass::Kind::Compute)
        readRasterKeys(fields, scene, pass);
    fields.refer("camera", pass.camera, scene.cameras, "camera");
    fields.read("defines", pass.defines);
    fields.read("values", pass.values);
    fields.read("once", pass.once);
    fields.read("enabled", pass.enabled);
    pass.enabled &= readCondition(fields, scene);
    fields.finish();
    if (pass.name.empty())
        pass.name = pass.kind == Pass::Kind::Draw ? "draw to " + scene.targets[pass.targets[0]].name
                                                  : scene.materials[pass.material.value_or(0)].name;
    return pass;
}

} // namespace fxlab
