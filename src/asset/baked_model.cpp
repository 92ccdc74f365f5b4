#include "asset/baked_model.hpp"

#include "asset/archive.hpp"
#include "asset/canvas.hpp"
#include "asset/mesh.hpp"
#include "base/file.hpp"
#include "base/hash.hpp"
#include "base/limits.hpp"
#include "base/parallel.hpp"

#include <algorithm>

namespace fxlab {
namespace {

struct Header {
    std::array<char, 8> magic = {'F', 'X', 'M', 'O', 'D', 'E', 'L', '\n'};
    uint64_t version = bakedModelVersion;
    uint64_t bodySize = 0;
    uint64_t checksum = 0;
    std::array<uint64_t, 4> zeros{};
};

size_t sizeOf(std::span<const Bytes> pieces) {
    size_t size = 0;
    for (const Bytes piece : pieces)
        size += piece.size();
    return size;
}

/// Hashes a range of the pieces as if they were joined.
uint64_t hashRange(std::span<const Bytes> pieces, size_t offset, size_t size) {
    std::vector<std::byte> joined;
    for (Bytes piece : pieces) {
        const size_t skipped = std::min(offset, piece.size());
        offset -= skipped;
        piece = piece.subspan(skipped, std::min(piece.size() - skipped, size - joined.size()));
        if (piece.size() == size)
            return hashBytes(piece);
        joined.insert(joined.end(), piece.begin(), piece.end());
    }
    return hashBytes(joined);
}

/// A hash of the hashes of blocks, so that all cores can share the work.
uint64_t checksumOf(std::span<const Bytes> pieces) {
    constexpr size_t block = 2 << 20;
    const size_t size = sizeOf(pieces);
    std::vector<uint64_t> hashes(roundUp(size, block) / block);
    parallelFor(hashes.size(), [&](size_t i) {
        hashes[i] = hashRange(pieces, i * block, std::min(block, size - i * block));
    });
    return hashBytes(std::as_bytes(std::span(hashes)));
}

void checkHeader(const Blob& file, const Location& at) {
    const Header expected;
    const std::string_view magic(expected.magic.data(), expected.magic.size());
    if (!textOf(file.bytes()).starts_with(magic))
        fail(at, "this is not a baked model; 'fxlab bake' makes one");
    if (file.size() < bakedHeaderSize)
        fail(at, "the file is damaged: its header is cut short");
    const auto header = loadAt<Header>(file.data());
    if (header.version > bakedModelVersion)
        fail(at,
             "the baked model has version {}, and this fxlab reads up to version {}; bake it "
             "again, or use a newer fxlab",
             header.version, bakedModelVersion);
    const Bytes body = file.bytes().subspan(bakedHeaderSize);
    if (header.bodySize > body.size())
        fail(at, "the file is damaged: it is cut short by {} bytes; bake it again",
             header.bodySize - body.size());
    if (std::memcmp(bakedHeaderFor(std::span(&body, 1)).data(), &header, sizeof(header)) != 0)
        fail(at, "the file is damaged: its checksum is wrong; bake it again");
}

bool fits(uint64_t first, uint64_t count, uint64_t total) {
    return first <= total && count <= total - first;
}

void checkGeometry(const Model& model, const ArchiveReader& file) {
    const size_t size = model.geometry.size();
    for (const VertexStream& stream : model.streams)
        file.require(
            stream.components >= 1 && stream.components <= 4 && stream.offset % 16 == 0 &&
                fits(stream.offset, sizeof(float) * stream.components * model.vertexCount, size),
            "a vertex stream is out of range");
    const VertexStream* positions = model.findStream("POSITION");
    file.require(positions && positions->components >= 2, "it has no positions");
    file.require(model.indexOffset % sizeof(uint32_t) == 0 &&
                     fits(model.indexOffset, sizeof(uint32_t) * model.indexCount, size),
                 "the indices are out of range");
    uint32_t largest = 0;
    for (const uint32_t index : model.indices())
        largest = std::max(largest, index);
    file.require(largest < model.vertexCount, "an index names no vertex");
}

/// Parts and clusters must follow one another, which leaves none unchecked.
void checkParts(const Model& model, const ArchiveReader& file) {
    uint64_t nextIndex = 0;
    uint64_t nextCluster = 0;
    for (const Part& part : model.parts) {
        file.require(part.material < model.materials.size(), "a part names no material");
        file.require(part.firstIndex == nextIndex && part.firstCluster == nextCluster &&
                         part.clusterCount > 0 &&
                         fits(part.firstCluster, part.clusterCount, model.clusters.size()),
                     "a part is out of range");
        for (uint32_t i = 0; i < part.clusterCount; ++i) {
            const Cluster& cluster = model.clusters[nextCluster++];
            file.require(cluster.firstIndex == nextIndex, "a cluster is out of place");
            nextIndex += cluster.indexCount;
        }
        file.require(nextIndex - part.firstIndex == part.indexCount,
                     "a part's clusters do not cover it");
    }
    file.require(!model.parts.empty() && nextIndex == model.indexCount &&
                     nextCluster == model.clusters.size(),
                 "the parts do not cover the model");
}

void checkMaps(const Model& model, const ArchiveReader& file, const Location& at) {
    const uint32_t uvSets = model.findStream("TEXCOORD", 1) ? 2 : 1;
    for (const ModelMaterial& material : model.materials)
        for (const auto& map : material.maps)
            file.require(!map || (map->image < model.images.size() && map->uvSet < uvSets &&
                                  map->sampler.maxLod >= 0),
                         "a material's map is out of range");
    for (const Image& image : model.images) {
        requireValidShape(image, at);
        const FormatInfo& info = infoOf(image.format);
        file.require(isFilterable(image.format) && (!image.srgb || allowsSrgb(image.format)) &&
                         (!image.grey || info.channels == 1),
                     "an image's format is not one for a map");
        file.require(image.data.size() == image.levelOffset(image.levels),
                     "an image has the wrong size");
    }
}

} // namespace

std::array<std::byte, bakedHeaderSize> bakedHeaderFor(std::span<const Bytes> body) {
    const Header header{.bodySize = sizeOf(body), .checksum = checksumOf(body)};
    return std::bit_cast<std::array<std::byte, bakedHeaderSize>>(header);
}

Model openBakedModel(const Blob& file, const Location& at) {
    checkHeader(file, at);
    ArchiveReader archive(file.slice(bakedHeaderSize, file.size() - bakedHeaderSize), at);
    Model model;
    archive(model);
    requireWithinLimits(model.vertexCount, model.indexCount, at);
    checkGeometry(model, archive);
    checkParts(model, archive);
    checkMaps(model, archive, at);
    return model;
}

void saveBakedModel(const std::string& path, const Model& model) {
    ArchiveWriter archive;
    archive(model);
    std::vector<Bytes> pieces = archive.finish();
    if (const size_t size = bakedHeaderSize + sizeOf(pieces); size > limits::fileBytes)
        fail(wholeFile(path), "the baked model would take {} MiB; the limit is {} MiB", size >> 20,
             limits::fileBytes >> 20);
    const auto header = bakedHeaderFor(pieces);
    pieces.insert(pieces.begin(), header);
    writeFile(path, pieces);
}

} // namespace fxlab
