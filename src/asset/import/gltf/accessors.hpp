#pragma once

#include "asset/import/gltf/document.hpp"

namespace fxlab::gltf {

/// The elements of an accessor as floats, however the file stores them.
struct Elements {
    uint32_t components = 1;
    std::vector<float> values;

    size_t size() const { return values.size() / components; }

    /// Components that are not there come from `fallback`.
    Vec4 at(size_t index, Vec4 fallback = Vec4(0)) const {
        for (uint32_t c = 0; c < std::min(components, 4U); ++c)
            fallback[static_cast<int>(c)] = values[index * components + c];
        return fallback;
    }
};

uint64_t countOf(const Document& document, const Json& accessorIndex);

/// Empty if the index is absent.
Elements readElements(Document& document, const Json& accessorIndex);
std::vector<uint32_t> readIndices(Document& document, const Json& accessorIndex);

/// What KHR_draco_mesh_compression has for one primitive.
struct DracoPrimitive {
    std::map<std::string, Elements> attributes;
    std::vector<uint32_t> indices;
};

/// Of those of the primitives that are so compressed. Draco's decoder runs in a child process.
std::map<const Json*, DracoPrimitive> decodeDraco(Document& document,
                                                  const std::set<const Json*>& primitives);

} // namespace fxlab::gltf
