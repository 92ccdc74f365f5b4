#pragma once

#include "asset/image.hpp"
#include "support/support.hpp"

#include <glm/geometric.hpp>

#include <random>

namespace fxlab::test {

template <glm::length_t Size>
::testing::AssertionResult near(const glm::vec<Size, float>& actual,
                                const glm::vec<Size, float>& expected, float tolerance = 1e-5F) {
    if (glm::distance(actual, expected) <= tolerance)
        return ::testing::AssertionSuccess();
    auto failure = ::testing::AssertionFailure();
    for (glm::length_t i = 0; i < Size; ++i)
        failure << actual[i] << " for " << expected[i] << "; ";
    return failure;
}

/// The values' bytes, as a file would hold them.
template <class T>
std::string packed(const std::vector<T>& values) {
    return std::string(textOf(std::as_bytes(std::span(values))));
}

inline Blob blobOf(std::string_view bytes) {
    return Blob(std::vector(bytes.begin(), bytes.end()));
}

using Texel = std::array<uint8_t, 4>;

inline Image paint(uint32_t width, uint32_t height,
                   const std::function<Texel(uint32_t, uint32_t)>& texelAt) {
    std::vector<Texel> texels;
    for (uint32_t i = 0; i < width * height; ++i)
        texels.push_back(texelAt(i % width, i / width));
    return {.width = width, .height = height, .data = Blob(texels)};
}

inline Image levelOf(const Image& image, uint32_t level) {
    Image result = image;
    result.width = std::max(image.width >> level, 1U);
    result.height = std::max(image.height >> level, 1U);
    result.depth = std::max(image.depth >> level, 1U);
    result.levels = 1;
    result.data = image.data.slice(image.levelOffset(level), image.levelSize(level));
    return result;
}

/// Changes a few bytes, to values that tend to matter.
inline std::string damaged(std::string bytes, std::mt19937& random) {
    constexpr std::array<uint8_t, 6> edges = {0, 1, 2, 0x7F, 0x80, 0xFF};
    for (size_t count = 1 + random() % 3; count > 0; --count)
        bytes[random() % bytes.size()] =
            static_cast<char>(random() % 2 ? edges[random() % edges.size()] : random());
    return bytes;
}

} // namespace fxlab::test
