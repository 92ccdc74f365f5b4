#include "asset/import/polygon_soup.hpp"
#include "asset/import/source.hpp"
#include "asset/import/words.hpp"
#include "base/file.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

#include <charconv>
#include <set>
#include <utility>

namespace fxlab {
namespace {

/// A line of the file, kept for a message that may never be needed.
struct KeptLine {
    uint32_t number = 0;
    std::string text;
};

/// The materials that an OBJ file uses, and the MTL files that define them.
class ObjMaterials {
public:
    ObjMaterials(const ModelFile& file, LoadLog& log) : file_(file), log_(log) {}

    /// Its index among those of `finish`, whose first is for faces that name none.
    uint32_t use(const std::string& name) {
        const auto [entry, isNew] = indexOf_.emplace(name, uses_.size() + 1);
        if (isNew)
            uses_.push_back({file_.lineNumber(), name});
        return entry->second;
    }

    /// Blanks may be part of one name, or separate several.
    void readLibraries(const std::string& names) {
        if (!named_.insert(names).second || readLibrary(unquoted(names)))
            return;
        bool found = false;
        for (std::string_view rest = names; !rest.empty();)
            found |= readLibrary(unquoted(takeWord(rest)));
        // Renaming a pair of files leaves the old name inside.
        if (found || readLibrary(stemOf(file_.path()) + ".mtl"))
            return;
        if (mayWarn())
            log_.warn(file_.here(), "cannot find the material file '{}'; using plain grey", names);
        libraryMissing_ = true;
    }

    std::vector<SourceMaterial> finish() {
        if (library_.empty() && !uses_.empty())
            readLibrary(stemOf(file_.path()) + ".mtl");
        std::vector<SourceMaterial> result(1);
        for (const KeptLine& use : uses_) {
            auto found = library_.find(use.text);
            if (found == library_.end())
                found = std::find_if(library_.begin(), library_.end(), [&](const auto& entry) {
                    return equalIgnoringCase(entry.first, use.text);
                });
            result.push_back(found == library_.end() ? SourceMaterial() : found->second);
            const bool meansNone = use.text.empty() || use.text == "(null)" || use.text == "None";
            if (found == library_.end() && !libraryMissing_ && !meansNone && mayWarn())
                log_.warn(file_.locate(use.number, "usemtl " + use.text),
                          "no material file defines '{}'; using plain grey", use.text);
        }
        for (SourceMaterial& material : result)
            material.values.twoSided = true;
        return result;
    }

private:
    /// A location late in a long file is large.
    bool mayWarn() { return ++warnings_ <= 20; }

    bool readLibrary(std::string_view written) {
        const auto path = findModelFile(folderOf(file_.path()), std::string(written), log_);
        if (!path || !read_.insert(*path).second)
            return path.has_value();
        try {
            library_.merge(readMtl(readSource(*path, wholeFile(file_.path())), log_));
        } catch (const Error& error) {
            log_.warn(file_.here(), "{}", error.diagnostics().front().message);
        }
        return true;
    }

    const ModelFile& file_;
    LoadLog& log_;
    std::set<std::string> named_;
    std::set<std::string> read_;
    std::map<std::string, SourceMaterial> library_;
    bool libraryMissing_ = false;
    std::vector<KeptLine> uses_; ///< Each material's name, and where it is first used.
    std::map<std::string, uint32_t> indexOf_;
    size_t warnings_ = 0;
};

class ObjReader {
public:
    ObjReader(ModelFile& file, LoadLog& log)
        : file_(file), log_(log), at_(wholeFile(file.path())), soup_(at_), materials_(file, log) {}

    ParsedModel read() {
        file_.startText();
        while (const auto line = file_.takeLine())
            readStatement(withContinuations(*line));
        if (soup_.positions.empty())
            fail(at_, "the file has no vertices");
        // Some exporters fill in all three indices, whatever they have written.
        for (size_t list = 0; list < ahead_.size(); ++list)
            if (const auto& [index, line] = ahead_[list]; index > sizeOf(list) && sizeOf(list) > 0)
                failForIndex(list, index, file_.locate(line.number, line.text));
        if (soup_.empty())
            addPointCloud();
        scaleColors();
        return {soup_.takeMeshes(log_), materials_.finish()};
    }

private:
    using Corner = PolygonSoup::Corner;

    std::string_view withContinuations(std::string_view line) {
        if (!line.ends_with('\\') || line.starts_with('#'))
            return line;
        for (joined_ = line; joined_.ends_with('\\');) {
            joined_.back() = ' ';
            joined_ += file_.takeLine().value_or("");
        }
        return trimmed(joined_);
    }

    /// The '#' of Microsoft's "1.#INF", "1.#QNAN" and "1.#SNAN" starts no comment.
    static std::string_view beforeComment(std::string_view line) {
        const auto inNumber = [&](size_t at) {
            const std::string_view text = line.substr(at - 2, 4);
            return text == "1.#I" || text == "1.#Q" || text == "1.#S";
        };
        size_t at = line.find('#');
        while (at != std::string_view::npos && at >= 2 && inNumber(at))
            at = line.find('#', at + 1);
        return trimmed(line.substr(0, at));
    }

    void readStatement(std::string_view line) {
        statement_ = line;
        // Files that were joined end to end keep their byte-order marks.
        if (line.starts_with("\xEF\xBB\xBF"))
            line = trimmed(line.substr(3));
        const std::string keyword = lowercase(takeWord(line));
        if (keyword == "v" || keyword == "vt" || keyword == "vn")
            readVertex(keyword, beforeComment(line));
        else if (keyword == "f" || keyword == "fo" || keyword == "l" || keyword == "p")
            readElement(keyword[0], beforeComment(line));
        else if (keyword == "s")
            readSmoothingGroup(beforeComment(line));
        else if (keyword == "usemtl")
            soup_.material = materials_.use(decodeText(bytesOf(line)));
        else if (keyword == "mtllib")
            materials_.readLibraries(decodeText(bytesOf(line)));
        else if ((keyword == "curv" || keyword == "surf") && !std::exchange(sawCurve_, true))
            log_.warn(file_.here(), "free-form curves and surfaces are left out; export polygons");
    }

    float numberOf(std::string_view word) {
        const LeadingNumber number = leadingNumber(word);
        if (number.length == 0)
            fail(file_.here(), "expected a number, not '{}'", printable(word));
        if (number.length < word.size() && !std::exchange(sawOddNumber_, true))
            log_.warn(file_.here(), "'{}' is not a number; reading it as {}", printable(word),
                      number.value);
        return toCoordinate(number.value);
    }

    void readVertex(std::string_view keyword, std::string_view words) {
        // A colour may follow a position. A fourth number alone is a weight, for curves.
        std::array<float, 6> v{};
        const size_t most = keyword == "v" ? 6 : keyword == "vt" ? 2 : 3;
        size_t count = 0;
        while (!words.empty() && count < most)
            v[count++] = numberOf(takeWord(words));
        if (count < (keyword == "vt" ? 1 : 3))
            fail(file_.here(), "'{}' needs {} numbers", keyword, keyword == "vt" ? 2 : 3);

        if (count == 6) {
            soup_.colors.resize(soup_.positions.size(), Vec4(1, 1, 1, uncolored));
            soup_.colors.emplace_back(v[3], v[4], v[5], 1);
        }
        if (keyword == "v")
            soup_.positions.emplace_back(v[0], v[1], v[2]);
        else if (keyword == "vt")
            soup_.uvs.emplace_back(v[0], v[1]);
        else
            soup_.normals.emplace_back(v[0], v[1], v[2]);
        requireWithinLimits(soup_.positions.size(), std::max(sizeOf(1), sizeOf(2)), at_);
    }

    /// Colours run to 1, or in some files to 255.
    void scaleColors() {
        const bool bytes = std::ranges::any_of(soup_.colors, [](const Vec4& c) {
            return std::max({c.r, c.g, c.b}) > 2;
        });
        for (Vec4& color : soup_.colors)
            color = Vec4(Vec3(color) / (bytes && color.a != uncolored ? 255.0F : 1.0F), 1);
    }

    void readSmoothingGroup(std::string_view word) {
        const double number = equalIgnoringCase(word, "on") ? 1 : leadingNumber(word).value;
        soup_.smoothingGroup =
            number >= 1 ? static_cast<uint32_t>(std::min<double>(number, smoothByAngle - 1))
                        : neverSmooth;
    }

    void readElement(char kind, std::string_view words) {
        corners_.clear();
        while (!words.empty() && corners_.size() <= limits::indices)
            corners_.push_back(cornerOf(takeWord(words)));
        const size_t size = std::min<size_t>(kind == 'p'   ? 1
                                             : kind == 'l' ? 2
                                                           : SIZE_MAX,
                                             corners_.size());
        for (size_t first = 0; first + size <= corners_.size(); ++first)
            soup_.addPolygon(std::span(corners_).subspan(first, size));
    }

    /// Of the positions, the uvs or the normals.
    int64_t sizeOf(size_t list) const {
        return list == 0   ? std::ssize(soup_.positions)
               : list == 1 ? std::ssize(soup_.uvs)
                           : std::ssize(soup_.normals);
    }

    /// From "position/uv/normal".
    Corner cornerOf(std::string_view word) {
        std::array<uint32_t, 3> indices = {0, PolygonSoup::none, PolygonSoup::none};
        const char* end = word.data() + word.size();
        const char* at = word.data();
        for (size_t list = 0; at < end; ++list, at += at < end ? 1 : 0) {
            if (*at == '/' && list > 0)
                continue;
            int64_t index = 0;
            const auto result = std::from_chars(at + (*at == '+' ? 1 : 0), end, index);
            at = result.ptr;
            if (list > 2 || result.ec != std::errc() || (at < end && *at != '/'))
                fail(file_.here(), "expected indices such as 1, 1/2, 1//3 or 1/2/3, not '{}'",
                     printable(word));
            if (list == 0 || index > 0 || (index < 0 && sizeOf(list) > 0))
                indices[list] = resolve(list, index);
        }
        return {indices[0], indices[1], indices[2], indices[0]};
    }

    /// A negative index counts back from the last so far. A positive one may point ahead.
    uint32_t resolve(size_t list, int64_t index) {
        if (index == 0 || index < -sizeOf(list))
            failForIndex(list, index, file_.here());
        if (index > sizeOf(list) && index > ahead_[list].first)
            ahead_[list] = {index, {file_.lineNumber(), std::string(statement_.substr(0, 200))}};
        return static_cast<uint32_t>(
            std::min<int64_t>(index < 0 ? sizeOf(list) + index : index - 1, PolygonSoup::none));
    }

    [[noreturn]] void failForIndex(size_t list, int64_t index, const Location& at) const {
        constexpr std::array names = {"vertex", "texture coordinate", "normal"};
        fail(at, "there is no {} {}; the file has {}, numbered from 1", names[list], index,
             sizeOf(list));
    }

    void addPointCloud() {
        const bool normals = soup_.normals.size() == soup_.positions.size();
        for (uint32_t i = 0; i < soup_.positions.size(); ++i)
            soup_.addPolygon(
                std::array{Corner{i, PolygonSoup::none, normals ? i : PolygonSoup::none, i}});
    }

    static constexpr float uncolored = -1; ///< The alpha of a vertex that has no colour.

    ModelFile& file_;
    LoadLog& log_;
    Location at_;
    PolygonSoup soup_;
    ObjMaterials materials_;
    std::string joined_;
    std::string_view statement_;
    std::vector<Corner> corners_;
    std::array<std::pair<int64_t, KeptLine>, 3>
        ahead_{}; ///< The index farthest ahead in each list.
    bool sawCurve_ = false;
    bool sawOddNumber_ = false;
};

} // namespace

ParsedModel readObj(ModelFile& file, LoadLog& log) {
    return ObjReader(file, log).read();
}

} // namespace fxlab
