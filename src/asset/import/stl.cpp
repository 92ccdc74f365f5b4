#include "asset/import/polygon_soup.hpp"
#include "asset/import/source.hpp"
#include "asset/import/words.hpp"
#include "asset/memory.hpp"
#include "base/text.hpp"

namespace fxlab {
namespace {

constexpr size_t stlHeaderSize = 84; ///< 80 bytes of anything, and the count of triangles.
constexpr size_t stlFacetSize = 50;  ///< A normal, three positions, and 16 spare bits.

/// A binary file may begin with "solid" too, so its size and its control characters decide.
bool isTextStl(ModelFile& file) {
    const std::string_view start = file.peek(1024);
    if (start.size() >= stlHeaderSize &&
        file.remaining() == stlHeaderSize + stlFacetSize * loadAt<uint32_t>(&start[80]))
        return false;
    const std::string text = lowercase(decodeText(bytesOf(start)));
    const size_t facet = text.find("facet");
    const auto isControl = [](char c) { return isBlank(c) && c != ' ' && (c < '\t' || c > '\r'); };
    return facet != std::string::npos
               ? std::none_of(text.begin() + static_cast<ptrdiff_t>(facet),
                              text.begin() + std::min<ptrdiff_t>(facet + 100, std::ssize(text)),
                              isControl)
               : trimmed(text).starts_with("solid") && std::ranges::none_of(text, isControl);
}

/// Makes a polygon of the last positions. The file's normal is passed over: it is often zero or
/// wrong, and says nothing that the winding does not.
void addFacet(PolygonSoup& soup, size_t corners, uint32_t color = PolygonSoup::none) {
    std::vector<PolygonSoup::Corner> polygon;
    polygon.reserve(corners);
    for (size_t i = soup.positions.size() - corners; i < soup.positions.size(); ++i)
        polygon.push_back({.position = static_cast<uint32_t>(i), .color = color});
    soup.addPolygon(polygon);
}

Vec3 takeStlPosition(std::string_view& line, const ModelFile& file) {
    Vec3 position;
    for (int axis = 0; axis < 3; ++axis) {
        const std::string_view word = takeWord(line);
        if (word.empty())
            fail(file.here(), "'vertex' needs 3 numbers");
        const LeadingNumber number = leadingNumber(word);
        if (number.length < word.size())
            fail(file.here(), "expected a number, not '{}'", printable(word));
        position[axis] = toCoordinate(number.value);
    }
    return position;
}

void readTextStl(ModelFile& file, PolygonSoup& soup, LoadLog& log) {
    const Location at = wholeFile(file.path());
    file.startText();
    size_t corners = 0;
    bool ended = false;
    while (auto line = file.takeLine()) {
        // The name of a solid may have any words.
        for (bool inName = false; !line->empty();) {
            const std::string word = lowercase(takeWord(*line));
            if (word == "solid" || word == "endsolid" || word == "facet") {
                inName = word != "facet";
                ended = word == "endsolid";
            } else if (word == "vertex" && !inName) {
                soup.positions.push_back(takeStlPosition(*line, file));
                requireWithinLimits(++corners, 0, at);
            } else if ((word == "endloop" || word == "endfacet") && corners > 0) {
                if (corners < 3)
                    fail(file.here(), "a facet needs 3 vertices, and this one has {}", corners);
                addFacet(soup, corners);
                corners = 0;
            }
        }
    }
    if (corners > 0)
        fail(file.here(), "the file is cut short: it ends within a facet");
    if (!ended)
        log.warn(file.here(), "the file does not end with 'endsolid', so it may be cut short");
}

/// The two ways in which a facet's spare bits hold a colour, with five bits to a channel.
class StlColors {
public:
    explicit StlColors(std::string_view header) {
        constexpr std::string_view mark = "COLOR=";
        if (const size_t at = header.find(mark); at < header.size() - mark.size() - 3) {
            const auto rgb = loadAt<std::array<uint8_t, 3>>(&header[at + mark.size()]);
            whole_ = Vec4(Vec3(rgb[0], rgb[1], rgb[2]) / 255.0F, 1);
        }
    }

    std::optional<Vec4> of(uint16_t bits) const {
        const bool flag = bits >> 15 != 0;
        const Vec3 fields = Vec3(bits & 31, bits >> 5 & 31, bits >> 10 & 31) / 31.0F;
        // Materialise Magics has a colour in the header, which a flag selects. Writers that copy
        // such a header leave the bits at zero.
        if (whole_)
            return flag || bits == 0 ? *whole_ : Vec4(fields, 1);
        // VisCAM and SolidView flag the facets that have one, and put blue first.
        return flag ? std::optional(Vec4(fields.z, fields.y, fields.x, 1)) : std::nullopt;
    }

private:
    std::optional<Vec4> whole_;
};

void readBinaryStl(ModelFile& file, PolygonSoup& soup, LoadLog& log) {
    const Location at = wholeFile(file.path());
    const std::string_view header = file.peek(stlHeaderSize);
    if (header.size() < stlHeaderSize)
        fail(at, "this is not an STL file, or its header is cut short");
    const StlColors colors(header.substr(0, 80));
    uint64_t count = loadAt<uint32_t>(&header[80]);
    file.skip(stlHeaderSize);

    const uint64_t room = file.remaining() / stlFacetSize;
    const bool exact = file.remaining() % stlFacetSize == 0;
    if (count == 0 && exact) // A writer that cannot seek never fills it in.
        count = room;
    if (count > room)
        fail(at, "this is not an STL file, or it is cut short: it declares {} triangles and has {}",
             count, room);
    if (count < room)
        log.warn(at, "the file declares {} triangles; the {} bytes after them are left out", count,
                 file.remaining() - count * stlFacetSize);
    requireWithinLimits(0, 3 * count, at);
    requireWithinLimits(3 * count, 0, at);

    soup.positions.reserve(3 * count);
    for (; count > 0; --count) {
        const char* facet = file.peek(stlFacetSize).data();
        for (size_t corner = 1; corner <= 3; ++corner)
            soup.positions.push_back(loadAt<Vec3>(facet + corner * sizeof(Vec3)));
        const auto color = colors.of(loadAt<uint16_t>(facet + 4 * sizeof(Vec3)));
        if (color && (soup.colors.empty() || soup.colors.back() != *color))
            soup.colors.push_back(*color);
        addFacet(soup, 3,
                 color ? static_cast<uint32_t>(soup.colors.size() - 1) : PolygonSoup::none);
        file.skip(stlFacetSize);
    }
}

} // namespace

ParsedModel readStl(ModelFile& file, LoadLog& log) {
    PolygonSoup soup(wholeFile(file.path()));
    if (isTextStl(file))
        readTextStl(file, soup, log);
    else
        readBinaryStl(file, soup, log);
    return {soup.takeMeshes(log), {{.values = {.twoSided = true}}}, 0};
}

} // namespace fxlab
