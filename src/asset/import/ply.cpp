#include "asset/import/ply_elements.hpp"
#include "asset/import/polygon_soup.hpp"
#include "asset/import/source.hpp"
#include "asset/import/words.hpp"

namespace fxlab {
namespace {

/// Up to four properties of an element that make one vector.
class PlyVector {
public:
    /// Each channel is given by all of its spellings.
    PlyVector(const PlyElement& element, std::initializer_list<std::string_view> channels) {
        for (const std::string_view names : channels) {
            const auto place = element.find(names);
            if (!place)
                break;
            places_.push_back(*place);
        }
    }

    std::span<const size_t> places() const { return places_; }

    /// Channels that the file lacks are 1.
    Vec4 read(const PlyFile& file) const {
        Vec4 vector(1);
        for (size_t i = 0; i < places_.size(); ++i)
            vector[static_cast<int>(i)] = toCoordinate(file.values(places_[i])[0]);
        return vector;
    }

private:
    std::vector<size_t> places_;
};

PlyVector plyColor(const PlyElement& element) {
    return {element,
            {"red r diffuse_red", "green g diffuse_green", "blue b diffuse_blue",
             "alpha a diffuse_alpha"}};
}

/// Brings colours to the range 0 to 1. Types say little: files have bytes in floats and in ints.
void scalePlyColors(std::span<Vec4> colors, const PlyElement& element, const PlyVector& color) {
    const auto scaleOf = [&](size_t channel, float largest) {
        const PlyType type = element.properties[color.places()[channel]].type;
        if (type.isFloat)
            return largest > 2 ? 255.0F : 1.0F;
        return type.size > 1 && largest > 255 ? 65535.0F : 255.0F;
    };
    Vec2 largest(0);
    for (const Vec4& c : colors)
        largest = {std::max({largest.x, c.r, c.g, c.b}), std::max(largest.y, c.a)};
    const float scale = scaleOf(0, largest.x);
    // Scanners leave an unused alpha at zero.
    const bool hasAlpha = color.places().size() == 4 && largest.y > 0;
    for (Vec4& c : colors)
        c = Vec4(Vec3(c) / scale, hasAlpha ? c.a / scaleOf(3, largest.y) : 1);
}

class PlyReader {
public:
    PlyReader(ModelFile& file, LoadLog& log)
        : at_(wholeFile(file.path())), log_(log), ply_(file), soup_(at_) {}

    ParsedModel read() {
        const auto vertices = std::ranges::find(ply_.elements, "vertex", &PlyElement::name);
        if (vertices == ply_.elements.end() || vertices->count == 0)
            fail(at_, "the file has no vertices");
        prepareVertices(*vertices);
        const bool hasSurface = std::ranges::any_of(ply_.elements, [](const PlyElement& element) {
            return element.count > 0 && (element.name == "face" || element.name == "tristrips");
        });
        for (const PlyElement& element : ply_.elements) {
            if (element.count == 0)
                continue;
            if (&element == &*vertices)
                readVertices(element);
            else if (element.name == "face")
                readFaces(element);
            else if (element.name == "tristrips")
                readStrips(element);
            else if (element.name == "edge" && !hasSurface)
                readEdges(element);
            else
                for (uint64_t i = 0; i < element.count && !element.properties.empty(); ++i)
                    ply_.readRow(element);
        }
        if (soup_.empty())
            for (uint32_t i = 0; i < vertexCount_; ++i)
                soup_.addPolygon(std::array{cornerAt(i)});
        return {soup_.takeMeshes(log_), materials()};
    }

private:
    using Corner = PolygonSoup::Corner;

    /// The lists start with a place for each vertex, even if the faces come first in the file.
    void prepareVertices(const PlyElement& element) {
        vertexCount_ = static_cast<uint32_t>(element.count);
        if (positionOf(element).places().size() < 3)
            fail(at_, "the element 'vertex' needs the properties x, y and z");
        hasUvs_ = uvOf(element).places().size() == 2;
        hasColors_ = plyColor(element).places().size() >= 3;
        soup_.positions.resize(vertexCount_);
        soup_.normals.resize(normalOf(element).places().size() == 3 ? vertexCount_ : 0);
        soup_.uvs.resize(hasUvs_ ? vertexCount_ : 0);
        soup_.colors.resize(hasColors_ ? vertexCount_ : 0);
    }

    static PlyVector positionOf(const PlyElement& element) { return {element, {"x", "y", "z"}}; }

    static PlyVector normalOf(const PlyElement& element) {
        return {element, {"nx normal_x", "ny normal_y", "nz normal_z"}};
    }

    static PlyVector uvOf(const PlyElement& element) {
        return {element, {"s u texture_u texture_s tx", "t v texture_v texture_t ty"}};
    }

    void readVertices(const PlyElement& element) {
        const PlyVector position = positionOf(element);
        const PlyVector normal = normalOf(element);
        const PlyVector uv = uvOf(element);
        const PlyVector color = plyColor(element);
        for (uint32_t i = 0; i < vertexCount_; ++i) {
            ply_.readRow(element);
            soup_.positions[i] = position.read(ply_);
            if (!soup_.normals.empty())
                soup_.normals[i] = normal.read(ply_);
            if (hasUvs_)
                soup_.uvs[i] = uv.read(ply_);
            if (hasColors_)
                soup_.colors[i] = color.read(ply_);
        }
        if (hasColors_)
            scalePlyColors(std::span(soup_.colors).first(vertexCount_), element, color);
    }

    Corner cornerAt(double index) const {
        if (!(index >= 0 && index < vertexCount_) || index != std::floor(index))
            fail(ply_.here(), "there is no vertex {}; the file has {}, numbered from 0", index,
                 vertexCount_);
        const auto i = static_cast<uint32_t>(index);
        return {i, hasUvs_ ? i : PolygonSoup::none, i, hasColors_ ? i : PolygonSoup::none};
    }

    size_t indicesOf(const PlyElement& element) const {
        const auto place = element.find("vertex_indices vertex_index", true);
        if (!place)
            fail(at_, "the element '{}' needs the list 'vertex_indices'", element.name);
        return *place;
    }

    /// Corners of a vertex that have the same uv one after another share it.
    uint32_t addUv(uint32_t vertex, double u, double v) {
        lastUv_.resize(vertexCount_, PolygonSoup::none);
        const Vec2 uv(toCoordinate(u), toCoordinate(v));
        if (lastUv_[vertex] == PolygonSoup::none || soup_.uvs[lastUv_[vertex]] != uv) {
            lastUv_[vertex] = static_cast<uint32_t>(soup_.uvs.size());
            soup_.uvs.push_back(uv);
        }
        return lastUv_[vertex];
    }

    void readFaces(const PlyElement& element) {
        const size_t indices = indicesOf(element);
        const auto uvs = element.find("texcoord", true);
        const auto texture = element.find("texnumber");
        const PlyVector color = plyColor(element);
        const bool colored = !hasColors_ && color.places().size() >= 3;
        const size_t firstColor = soup_.colors.size();
        std::vector<Corner> corners;
        for (uint64_t face = 0; face < element.count; ++face) {
            ply_.readRow(element);
            if (colored)
                soup_.colors.push_back(color.read(ply_));
            const std::span<const double> uv = uvs ? ply_.values(*uvs) : std::span<double>();
            corners.clear();
            for (const double index : ply_.values(indices)) {
                const size_t place = 2 * corners.size();
                Corner& corner = corners.emplace_back(cornerAt(index));
                if (place + 1 < uv.size())
                    corner.uv = addUv(corner.position, uv[place], uv[place + 1]);
                if (colored)
                    corner.color = static_cast<uint32_t>(soup_.colors.size() - 1);
            }
            soup_.material = materialOf(texture ? ply_.values(*texture)[0] : 0);
            soup_.addPolygon(corners);
        }
        if (colored)
            scalePlyColors(std::span(soup_.colors).subspan(firstColor), element, color);
    }

    /// An index of -1 starts a new strip. A triangle that repeats a vertex only joins two.
    void readStrips(const PlyElement& element) {
        const size_t indices = indicesOf(element);
        for (uint64_t row = 0; row < element.count; ++row) {
            ply_.readRow(element);
            std::array<Corner, 3> last;
            size_t length = 0;
            for (const double index : ply_.values(indices)) {
                length = index == -1 ? 0 : length + 1;
                if (length == 0)
                    continue;
                last = {last[1], last[2], cornerAt(index)};
                if (length >= 3 && last[0] != last[1] && last[1] != last[2] && last[0] != last[2])
                    soup_.addPolygon(length % 2 == 1 ? last
                                                     : std::array{last[1], last[0], last[2]});
            }
        }
    }

    void readEdges(const PlyElement& element) {
        const auto from = element.find("vertex1");
        const auto to = element.find("vertex2");
        if (!from || !to)
            fail(at_, "the element 'edge' needs the properties vertex1 and vertex2");
        for (uint64_t edge = 0; edge < element.count; ++edge) {
            ply_.readRow(element);
            soup_.addPolygon(
                std::array{cornerAt(ply_.values(*from)[0]), cornerAt(ply_.values(*to)[0])});
        }
    }

    /// There is one for each texture, and then a plain one.
    uint32_t materialOf(double texture) const {
        const auto plain = static_cast<double>(ply_.textures.size());
        return static_cast<uint32_t>(texture >= 0 && texture < plain ? texture : plain);
    }

    std::vector<SourceMaterial> materials() const {
        std::vector<SourceMaterial> result(ply_.textures.size() + 1,
                                           {.values = {.twoSided = true}});
        for (size_t i = 0; i < ply_.textures.size(); ++i) {
            result[i].values.diffuse = Vec4(1);
            result[i].setMap(MapKind::Diffuse, {ply_.textures[i]}, {});
        }
        return result;
    }

    Location at_;
    LoadLog& log_;
    PlyFile ply_;
    PolygonSoup soup_;
    uint32_t vertexCount_ = 0;
    bool hasUvs_ = false;
    bool hasColors_ = false;
    std::vector<uint32_t> lastUv_; ///< By vertex.
};

} // namespace

ParsedModel readPly(ModelFile& file, LoadLog& log) {
    return PlyReader(file, log).read();
}

} // namespace fxlab
