#include "asset/baked_model.hpp"

#include <algorithm>

namespace {

using namespace fxlab;

/// Reads what an engine would, so that the sanitizers see any range that was not checked.
void use(const Model& model) {
    volatile float sink = 0;
    for (const Part& part : model.parts) {
        for (uint32_t i = 0; i < part.clusterCount; ++i) {
            const Cluster& cluster = model.clusters.at(part.firstCluster + i);
            for (const uint32_t index :
                 model.indices().subspan(cluster.firstIndex, cluster.indexCount))
                for (const VertexStream& stream : model.streams)
                    sink = model.floatsOf(stream)[size_t{index + 1} * stream.components - 1];
        }
        for (const auto& map : model.materials.at(part.material).maps) {
            const Image* image = map ? &model.images.at(map->image) : nullptr;
            if (image && infoOf(image->format).kind != FormatClass::Compressed)
                sink = image->texel(image->width - 1, image->height - 1).r;
        }
    }
    static_cast<void>(sink);
}

void open(const std::vector<std::byte>& file) {
    try {
        use(openBakedModel(Blob(file), {}));
    } catch (const Error&) {
    }
}

} // namespace

// Any baked model serves as a seed, such as the one in tests/asset/data.
// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    const Bytes input = std::as_bytes(std::span(data, size));
    std::vector<std::byte> file(input.begin(), input.end());
    open(file);
    if (size >= bakedHeaderSize) {
        // With a right checksum, the damage reaches the checks behind it.
        const auto header = bakedHeaderFor(std::array{input.subspan(bakedHeaderSize)});
        std::copy(header.begin(), header.end(), file.begin());
        open(file);
    }
    return 0;
}
