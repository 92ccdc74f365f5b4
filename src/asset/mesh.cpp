#include "asset/mesh.hpp"

#include "asset/memory.hpp"
#include "base/limits.hpp"

#include <functional>

namespace fxlab {
namespace {

Model layOut(std::span<const Mesh> meshes) {
    Model model;
    bool colors = false;
    bool secondUv = false;
    for (const Mesh& mesh : meshes) {
        model.vertexCount += static_cast<uint32_t>(mesh.vertices.size());
        model.indexCount += static_cast<uint32_t>(mesh.indices.size());
        colors |= mesh.hasColors;
        secondUv |= mesh.hasSecondUv;
    }
    model.streams = {{"POSITION", 0, 3},
                     {"NORMAL", 0, 3},
                     {"TEXCOORD", 0, 2},
                     {"TANGENT", 0, 4},
                     {"BINORMAL", 0, 3}};
    if (colors)
        model.streams.push_back({"COLOR", 0, 4});
    if (secondUv)
        model.streams.push_back({"TEXCOORD", 1, 2});
    return model;
}

template <class Read>
void fillStream(std::span<const Mesh> meshes, const VertexStream* stream, uint8_t* geometry,
                const Read& read) {
    if (!stream)
        return;
    uint8_t* at = geometry + stream->offset;
    for (const Mesh& mesh : meshes) {
        for (const Vertex& vertex : mesh.vertices) {
            const auto value = read(vertex);
            storeAt(at, value);
            at += sizeof(value);
        }
    }
}

void addPart(Model& model, const Mesh& mesh, uint32_t firstIndex) {
    Part part{.kind = mesh.kind,
              .material = mesh.material,
              .firstIndex = firstIndex,
              .indexCount = static_cast<uint32_t>(mesh.indices.size()),
              .firstCluster = static_cast<uint32_t>(model.clusters.size())};
    for (const Vertex& vertex : mesh.vertices)
        part.bounds.add(vertex.position);
    if (mesh.clusters.empty())
        model.clusters.push_back({firstIndex, part.indexCount, part.bounds});
    for (Cluster cluster : mesh.clusters) {
        cluster.firstIndex += firstIndex;
        model.clusters.push_back(cluster);
    }
    part.clusterCount = static_cast<uint32_t>(model.clusters.size()) - part.firstCluster;
    model.bounds.add(part.bounds);
    model.parts.push_back(part);
}

} // namespace

std::vector<uint32_t> findFirstEqual(std::span<const Vertex> vertices, size_t size) {
    // Each slot keeps its hash, so a search seldom has to fetch a vertex.
    struct Slot {
        uint32_t hash = 0;
        uint32_t index = UINT32_MAX;
    };
    const auto keyOf = [&](size_t i) {
        return std::string_view(reinterpret_cast<const char*>(&vertices[i]), size);
    };
    // Hashing all first lets the processor wait for several slots at once.
    auto first = largeVector<uint32_t>(vertices.size());
    for (size_t i = 0; i < vertices.size(); ++i)
        first[i] = static_cast<uint32_t>(std::hash<std::string_view>()(keyOf(i)));
    auto table = largeVector<Slot>(std::bit_ceil(vertices.size() * 3 / 2 + 1));
    const size_t mask = table.size() - 1;
    for (uint32_t i = 0; i < vertices.size(); ++i) {
        const uint32_t hash = first[i];
        size_t at = hash & mask;
        while (table[at].index != UINT32_MAX &&
               (table[at].hash != hash || keyOf(table[at].index) != keyOf(i)))
            at = (at + 1) & mask;
        if (table[at].index == UINT32_MAX)
            table[at] = {hash, i};
        first[i] = table[at].index;
    }
    return first;
}

void joinVertices(Mesh& mesh) {
    std::vector<uint32_t> places = findFirstEqual(mesh.vertices, sizeof(Vertex));
    std::vector<bool> used(places.size());
    for (uint32_t& index : mesh.indices) {
        index = places[index];
        used[index] = true;
    }
    uint32_t count = 0;
    for (size_t i = 0; i < places.size(); ++i) {
        places[i] = count;
        if (used[i])
            mesh.vertices[count++] = mesh.vertices[i];
    }
    mesh.vertices.resize(count);
    for (uint32_t& index : mesh.indices)
        index = places[index];
}

void orderVerticesByUse(Mesh& mesh) {
    auto places = largeVector<uint32_t>(mesh.vertices.size(), UINT32_MAX);
    auto ordered = withRoomFor<Vertex>(mesh.vertices.size());
    for (uint32_t& index : mesh.indices) {
        if (places[index] == UINT32_MAX) {
            places[index] = static_cast<uint32_t>(ordered.size());
            ordered.push_back(mesh.vertices[index]);
        }
        index = places[index];
    }
    mesh.vertices = std::move(ordered);
}

void requireWithinLimits(uint64_t vertices, uint64_t indices, const Location& at) {
    if (vertices > limits::vertices)
        fail(at, "the model has {} vertices; the limit is {}", vertices, limits::vertices);
    if (indices > limits::indices)
        fail(at, "the model has {} indices; the limit is {}", indices, limits::indices);
}

uint8_t* allocateGeometry(Model& model) {
    uint64_t size = 0;
    for (VertexStream& stream : model.streams) {
        stream.offset = size;
        size += roundUp(sizeof(float) * stream.components * model.vertexCount, 16);
    }
    model.indexOffset = size;
    const WritableBlob geometry = allocateBlob(size + sizeof(uint32_t) * model.indexCount);
    std::memset(geometry.bytes, 0, geometry.blob.size());
    model.geometry = geometry.blob;
    return geometry.bytes;
}

Model packMeshes(std::span<const Mesh> meshes) {
    Model model = layOut(meshes);
    uint8_t* geometry = allocateGeometry(model);
    const auto fill = [&](std::string_view semantic, uint32_t index, const auto& read) {
        fillStream(meshes, model.findStream(semantic, index), geometry, read);
    };
    fill("POSITION", 0, [](const Vertex& vertex) { return vertex.position; });
    fill("NORMAL", 0, [](const Vertex& vertex) { return vertex.normal; });
    fill("TEXCOORD", 0, [](const Vertex& vertex) { return vertex.uv[0]; });
    fill("TEXCOORD", 1, [](const Vertex& vertex) { return vertex.uv[1]; });
    fill("TANGENT", 0, [](const Vertex& vertex) { return vertex.tangent; });
    fill("BINORMAL", 0, binormalOf);
    fill("COLOR", 0, [](const Vertex& vertex) { return vertex.color; });

    uint32_t firstVertex = 0;
    uint32_t written = 0;
    uint8_t* indices = geometry + model.indexOffset;
    for (const Mesh& mesh : meshes) {
        addPart(model, mesh, written);
        for (const uint32_t index : mesh.indices)
            storeAt(indices + sizeof(uint32_t) * written++, firstVertex + index);
        firstVertex += static_cast<uint32_t>(mesh.vertices.size());
    }
    return model;
}

const VertexStream* Model::findStream(std::string_view semantic, uint32_t index) const {
    for (const VertexStream& stream : streams)
        if (stream.semantic == semantic && stream.index == index)
            return &stream;
    return nullptr;
}

std::span<const float> Model::floatsOf(const VertexStream& stream) const {
    return {reinterpret_cast<const float*>(geometry.data() + stream.offset),
            size_t{stream.components} * vertexCount};
}

std::span<const uint32_t> Model::indices() const {
    return {reinterpret_cast<const uint32_t*>(geometry.data() + indexOffset), indexCount};
}

} // namespace fxlab
