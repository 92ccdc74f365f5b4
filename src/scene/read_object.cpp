#include "base/limits.hpp"
#include "base/text.hpp"
#include "scene/readers.hpp"

#include <algorithm>

namespace fxlab {
namespace {

/// A lone number counts for each axis.
void readCells(Fields& fields, std::string_view key, size_t axes, MeshSource& mesh) {
    if (const Node* node = fields.find(key)) {
        mesh.cells = asCounts(*node, axes, limits::vertices);
        if (node->isNumber())
            std::fill_n(mesh.cells.begin(), axes, mesh.cells[0]);
    }
}

QuadOrder readCorners(const Node& node) {
    constexpr QuadOrder all = {0, 1, 2, 3};
    QuadOrder order{};
    for (size_t i = 0; i < order.size() && node.items.size() == order.size(); ++i)
        order[i] = static_cast<uint8_t>(asCount(node.items[i], 0, 3));
    if (!std::is_permutation(order.begin(), order.end(), all.begin()))
        failExpected(node, "the numbers 0 to 3 in some order, such as [0, 1, 3, 2]");
    return order;
}

void readShape(Fields& fields, MeshSource& mesh) {
    using enum MeshSource::Kind;
    constexpr uint32_t mostSegments = 4096;
    switch (mesh.kind) {
    case Grid:
    case Quad: {
        Vec2 size(2);
        fields.read("size", size);
        mesh.size = Vec3(size, 0);
        if (mesh.kind == Grid)
            mesh.cells = {16, 16, 1};
        readCells(fields, "cells", 2, mesh);
        if (const Node* corners = fields.find("corners"))
            mesh.corners = readCorners(*corners);
        break;
    }
    case Cube:
        fields.read("size", mesh.size);
        fields.read("strip", mesh.strip);
        break;
    case Sphere:
        mesh.cells = {48, 24, 1};
        fields.readPositive("radius", mesh.radius);
        fields.readCount("slices", mesh.cells[0], 3, mostSegments);
        fields.readCount("stacks", mesh.cells[1], 2, mostSegments);
        break;
    case Prism:
        mesh.cells[0] = 6;
        fields.readPositive("radius", mesh.radius);
        mesh.secondRadius = mesh.radius;
        fields.read("top_radius", mesh.secondRadius);
        fields.readPositive("height", mesh.size.y);
        fields.readCount("sides", mesh.cells[0], 3, mostSegments);
        fields.read("smooth", mesh.smooth);
        break;
    case Torus:
        mesh.cells = {64, 24, 1};
        mesh.secondRadius = 0.35F;
        fields.readPositive("radius", mesh.radius);
        fields.readPositive("tube_radius", mesh.secondRadius);
        fields.readCount("slices", mesh.cells[0], 3, mostSegments);
        fields.readCount("sides", mesh.cells[1], 3, mostSegments);
        break;
    default:
        fields.read("size", mesh.size);
        if (const Node* count = fields.find("count"))
            mesh.cells = asCounts(*count, 3, limits::vertices);
    }
    const double extra = mesh.kind == Points ? 0 : 1;
    if ((mesh.cells[0] + extra) * (mesh.cells[1] + extra) * mesh.cells[2] > limits::vertices)
        fail(mesh.location, "this shape is over the limit of {} vertices", limits::vertices);
}

void readStream(const Node& node, const std::string& semantic, MeshSource& mesh) {
    if (!node.is(Node::Kind::Array) || node.items.empty())
        failExpected(node, "a list with an entry for each vertex, such as [[0, 1, 0], ...]");
    const size_t digits = semantic.find_last_not_of("0123456789") + 1;
    WrittenStream stream{
        uppercase(semantic.substr(0, digits)),
        static_cast<uint32_t>(std::strtoul(semantic.c_str() + digits, nullptr, 10)),
        static_cast<uint32_t>(asList(node.items.front()).size())};
    const uint32_t least = stream.semantic == "POSITION" ? 2 : 1;
    if (stream.components < least || stream.components > 4)
        failExpected(node.items.front(), fmt::format("{} to 4 numbers in brackets", least));
    for (const Node& vertex : node.items) {
        if (asList(vertex).size() != stream.components)
            failExpected(vertex, fmt::format("{} numbers, like the first", stream.components));
        for (const Node& component : asList(vertex))
            stream.values.push_back(as<float>(component));
    }
    if (!mesh.streams.empty()) {
        const size_t vertices = mesh.streams[0].values.size() / mesh.streams[0].components;
        if (node.items.size() != vertices)
            fail(node.location, "'{}' has {} entries, but there are {} positions", node.key,
                 node.items.size(), vertices);
    }
    mesh.streams.push_back(std::move(stream));
}

void readWrittenMesh(Fields& fields, const Node& positions, MeshSource& mesh) {
    readStream(positions, "POSITION", mesh);
    for (const auto& [key, semantic] :
         {std::pair("normals", "NORMAL"), {"uvs", "TEXCOORD"}, {"colors", "COLOR"}})
        if (const Node* stream = fields.find(key))
            readStream(*stream, semantic, mesh);
    if (const Node* attributes = fields.find("attributes"))
        for (const Node& stream : as<Node>(*attributes).items)
            readStream(stream, stream.key, mesh);
    if (const Node* indices = fields.find("indices"))
        for (const Node* index : flattened(*indices))
            mesh.indices.push_back(
                asCount(*index, 0, static_cast<uint32_t>(positions.items.size() - 1)));
}

void readPlacement(Fields& fields, Placement& placement) {
    fields.read("position", placement.position);
    fields.read("rotation", placement.rotation);
    fields.read("scale", placement.scale);
}

std::vector<Instance> readInstanceGrid(const Node& node) {
    Fields fields(node);
    std::array<uint32_t, 3> counts = {1, 1, 1};
    Vec3 spacing(1);
    Instance instance;
    if (const Node* grid = fields.find("grid"))
        counts = asCounts(*grid, 3, limits::instances);
    fields.read("spacing", spacing);
    fields.read("rotation", instance.rotation);
    fields.read("scale", instance.scale);
    fields.finish();
    if (static_cast<double>(counts[0]) * counts[1] * counts[2] > limits::placedInstances)
        fail(node.location, "this grid is over the limit of {} instances", limits::placedInstances);
    const Vec3 middle = (Vec3(counts[0], counts[1], counts[2]) - 1.0F) / 2.0F;
    std::vector<Instance> instances(size_t{counts[0]} * counts[1] * counts[2], instance);
    for (size_t i = 0; i < instances.size(); ++i) {
        const Vec3 cell(i % counts[0], i / counts[0] % counts[1], i / counts[0] / counts[1]);
        instances[i].position = (cell - middle) * spacing;
    }
    return instances;
}

void readInstances(const Node& node, Object& object) {
    if (node.is(Node::Kind::Table)) {
        object.instances = readInstanceGrid(node);
    } else if (node.is(Node::Kind::Array)) {
        for (const Node& item : node.items) {
            Fields fields(item);
            readPlacement(fields, object.instances.emplace_back());
            fields.read("color", object.instances.back().color);
            fields.finish();
        }
    } else {
        object.instanceCount = asCount(node, 0, limits::instances);
        return;
    }
    object.instanceCount = static_cast<uint32_t>(object.instances.size());
}

} // namespace

MeshSource readMesh(const Node& node, const std::vector<std::string>& includeFolders) {
    constexpr auto shapeNames =
        namesOf("grid", "quad", "cube", "sphere", "prism", "torus", "points");
    MeshSource mesh{.key = toToml(node), .location = node.location};
    if (node.is(Node::Kind::String)) {
        Node table{.items = {node}, .location = node.location};
        const bool isShape =
            std::find(shapeNames.begin(), shapeNames.end(), node.text) != shapeNames.end();
        table.items[0].key = isShape ? "shape" : "file";
        return readMesh(table, includeFolders);
    }
    Fields fields(node);
    fields.allowOneOf({"shape", "file", "positions", "vertices"});
    fields.choose("shape", mesh.kind, shapeNames);
    if (const Node* file = fields.find("file")) {
        mesh.kind = MeshSource::Kind::File;
        mesh.file = resolvePath(*file, as<std::string>(*file), includeFolders);
        mesh.location = file->location;
        fields.choose("maps", mesh.diffuseMapsOnly, namesOf("all", "diffuse"));
        mesh.key = fmt::format("{} {}", mesh.diffuseMapsOnly, mesh.file);
    } else if (const Node* positions = fields.find("positions")) {
        mesh.kind = MeshSource::Kind::Written;
        readWrittenMesh(fields, *positions, mesh);
    } else if (const Node* vertices = fields.find("vertices")) {
        mesh.kind = MeshSource::Kind::Bufferless;
        mesh.vertices = asCount(*vertices, 0, limits::vertices);
    } else {
        readShape(fields, mesh);
    }
    fields.finish();
    return mesh;
}

Object readObject(const Node& node, const Scene& scene,
                  const std::vector<std::string>& includeFolders) {
    Fields fields(node);
    Object object{namedAfter(node)};
    const Node* mesh = fields.find("mesh");
    object.mesh = readMesh(mesh ? *mesh : Node{.location = node.keyLocation}, includeFolders);
    fields.refer("material", object.material, scene.materials, "material");
    if (const Node* materials = fields.find("materials"))
        for (const Node& item : as<Node>(*materials).items)
            object.materials.emplace_back(
                namedAfter(item),
                indexOfNamed(scene.materials, as<std::string>(item), "material", item.location));
    readPlacement(fields, object.placement);
    if (const Node* spin = fields.find("spin"))
        object.spin = spin->isNumber() ? Vec3(0, as<float>(*spin), 0) : as<Vec3>(*spin);
    fields.read("orbit", object.orbit);
    fields.refer("parent", object.parent, scene.objects, "earlier object");
    if (const Node* instances = fields.find("instances"))
        readInstances(*instances, object);
    fields.read("values", object.values);
    fields.read("visible", object.visible);
    object.visible &= readCondition(fields, scene);
    fields.read("shadows", object.shadows);
    fields.finish();
    return object;
}

} // namespace fxlab
