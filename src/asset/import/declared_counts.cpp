#include "asset/import/declared_counts.hpp"

#include "asset/memory.hpp"
#include "asset/mesh.hpp"

#include <algorithm>
#include <charconv>

namespace fxlab {
namespace {

/// The number that text begins with, or 0. It is cut to a size that sums cannot overflow from.
uint64_t leadingCount(std::string_view text) {
    uint64_t count = 0;
    std::from_chars(text.data(), text.data() + text.size(), count);
    return std::min<uint64_t>(count, UINT32_MAX);
}

/// The sum of what `countIn` makes of the text after each `mark`.
uint64_t sumAfter(std::string_view file, std::string_view mark,
                  uint64_t (*countIn)(std::string_view)) {
    uint64_t sum = 0;
    for (size_t at = file.find(mark); at != std::string_view::npos; at = file.find(mark, at + 1))
        sum += countIn(file.substr(at + mark.size()));
    return sum;
}

/// Binary arrays are compressed, so a small file can hold a great many numbers.
void checkFbxCounts(std::string_view file, const Location& at) {
    const bool binary = file.starts_with(std::string("Kaydara FBX Binary  ") + '\0');
    const auto lengthOf = [&](std::string_view name, char type) {
        if (!binary)
            return sumAfter(file, fmt::format("{}: *", name), leadingCount);
        // A node's name follows its length, and comes before its array's type and length.
        return sumAfter(file, fmt::format("{}{}{}", static_cast<char>(name.size()), name, type),
                        [](std::string_view rest) -> uint64_t {
                            return rest.size() < 4 ? 0 : loadAt<uint32_t>(rest.data());
                        });
    };
    requireWithinLimits(lengthOf("Vertices", 'd') / 3, lengthOf("PolygonVertexIndex", 'i'), at);
}

void checkColladaCounts(std::string_view file, const Location& at) {
    const auto countAttribute = [](std::string_view rest) -> uint64_t {
        constexpr std::string_view name = "count=";
        const std::string_view tag = rest.substr(0, rest.find_first_of("<>"));
        const size_t start = tag.find(name);
        return start == std::string_view::npos
                   ? 0
                   : leadingCount(tag.substr(std::min(start + name.size() + 1, tag.size())));
    };
    uint64_t faces = 0;
    for (const char* tag : {"<triangles", "<polylist", "<polygons"})
        faces += sumAfter(file, tag, countAttribute);
    requireWithinLimits(0, 3 * faces, at);
}

} // namespace

void checkDeclaredCounts(std::string_view extension, std::string_view file, const Location& at) {
    if (extension == ".fbx")
        checkFbxCounts(file, at);
    else if (extension == ".dae")
        checkColladaCounts(file, at);
}

} // namespace fxlab
