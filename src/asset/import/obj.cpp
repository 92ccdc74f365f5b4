#include "asset/import/source.hpp"
#include "asset/import/words.hpp"
#include "asset/mesh.hpp"
#include "base/file.hpp"
#include "base/text.hpp"

namespace fxlab {
namespace {

/// Copies an OBJ file in the plainest spelling, since Assimp misreads others without a word, and
/// takes over its materials.
class ObjReader {
public:
    ObjReader(const std::string& path, const Blob& file, LoadLog& log)
        : file_(std::make_shared<const Source>(Source{path, decodeText(file.bytes())})), log_(log) {
    }

    ModelSource read() {
        plain_->reserve(file_->text.size() + 64);
        *plain_ = "o model\nusemtl " + materialLabel(0) + "\n";
        std::string joined;
        for (std::string_view rest = file_->text; !rest.empty();) {
            ++line_;
            std::string_view line = takeLine(rest);
            if (line.ends_with('\\') && !line.starts_with('#')) {
                for (joined = line; joined.ends_with('\\'); ++line_) {
                    joined.back() = ' ';
                    joined += takeLine(rest);
                }
                line = trimmed(joined);
            }
            readLine(line);
        }
        if (counts_[0] == 0)
            fail(wholeFile(file_->name), "the file has no vertices");
        for (size_t kind = 0; kind < counts_.size(); ++kind)
            if (largest_[kind].index > counts_[kind])
                failForIndex(kind, largest_[kind].index, {file_, largest_[kind].line});
        requireWithinLimits(counts_[0], corners_, wholeFile(file_->name));
        if (corners_ == 0)
            addPoints();
        return {file_->name, ".obj", {{"model.obj", {plain_, bytesOf(*plain_)}}}, materials()};
    }

private:
    struct Reference {
        int64_t index = 0;
        uint32_t line = 0;
    };

    Location here() const { return {file_, line_}; }

    /// Older Microsoft libraries print what is not finite as "1.#INF" or "-1.#IND".
    static bool isOldNan(std::string_view text) {
        return text.starts_with("1.#I") || text.starts_with("1.#Q") || text.starts_with("1.#S");
    }

    static std::string_view beforeComment(std::string_view line) {
        size_t at = line.find('#');
        while (at != std::string_view::npos && at >= 2 && isOldNan(line.substr(at - 2)))
            at = line.find('#', at + 1);
        return trimmed(line.substr(0, at));
    }

    void readLine(std::string_view line) {
        const std::string_view keyword = takeWord(line);
        if (keyword == "v" || keyword == "vt" || keyword == "vn")
            copyVertex(keyword, beforeComment(line));
        else if (keyword == "f" || keyword == "l" || keyword == "p")
            copyElement(keyword, beforeComment(line));
        else if (keyword == "usemtl")
            useMaterial(std::string(line));
        else if (keyword == "mtllib")
            readLibraries(line);
    }

    void copyVertex(std::string_view keyword, std::string_view values) {
        const size_t kind = keyword == "v" ? 0 : keyword == "vt" ? 1 : 2;
        ++counts_[kind];
        std::array<std::string_view, 6> words;
        size_t count = 0;
        while (!values.empty() && count < words.size())
            words[count++] = takeWord(values);
        if (kind == 1 && count == 1)
            words[count++] = "0";
        const size_t needed = kind == 1 ? 2 : 3;
        if (count < needed)
            fail(here(), "'{}' needs {} numbers", keyword, needed);

        *plain_ += keyword;
        // A colour may follow a position. Weights matter only to curves.
        for (const std::string_view word :
             std::span(words).first(kind == 0 && count == 6 ? 6 : needed))
            copyNumber(word);
        *plain_ += '\n';
    }

    void copyNumber(std::string_view word) {
        *plain_ += ' ';
        if (word[0] == '-' || word[0] == '+') {
            *plain_ += word[0];
            word.remove_prefix(1);
        }
        if (word.starts_with('.') || word.starts_with(','))
            *plain_ += '0';
        else if (isOldNan(word) || equalIgnoringCase(word.substr(0, 3), "nan") ||
                 equalIgnoringCase(word.substr(0, 3), "inf"))
            word = "nan";
        else if (word.empty() || word[0] < '0' || word[0] > '9')
            fail(here(), "expected a number, not '{}'", word);
        *plain_ += word;
    }

    void copyElement(std::string_view keyword, std::string_view corners) {
        if (corners.empty())
            return;
        *plain_ += keyword;
        while (!corners.empty()) {
            *plain_ += ' ';
            copyCorner(takeWord(corners));
            ++corners_;
        }
        *plain_ += '\n';
    }

    /// Copies "position/uv/normal", and checks it for the sake of a located error.
    void copyCorner(std::string_view corner) {
        std::string_view rest = corner;
        size_t slashes = 0;
        for (size_t kind = 0; !rest.empty(); ++kind) {
            const std::string_view word =
                rest.substr(0, std::find(rest.begin(), rest.end(), '/') - rest.begin());
            rest.remove_prefix(std::min(word.size() + 1, rest.size()));
            if (word.empty() && kind > 0)
                continue;
            int64_t index = 0;
            const char* end = word.data() + word.size();
            const auto result =
                std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), end, index);
            if (kind > 2 || result.ec != std::errc() || result.ptr != end)
                fail(here(), "expected indices such as 1, 1/2, 1//3 or 1/2/3, not '{}'", corner);
            // Some exporters fill in all three, whatever they have written.
            if (kind > 0 && (index == 0 || !mentions_[kind]))
                continue;
            if (index == 0 || index < -counts_[kind])
                failForIndex(kind, index, here());
            if (index > largest_[kind].index)
                largest_[kind] = {index, line_};
            for (; slashes < kind; ++slashes)
                *plain_ += '/';
            *plain_ += word;
        }
    }

    bool mentions(const std::string& keyword) const {
        return file_->text.find(keyword + ' ') != std::string::npos ||
               file_->text.find(keyword + '\t') != std::string::npos;
    }

    [[noreturn]] void failForIndex(size_t kind, int64_t index, const Location& at) const {
        constexpr std::array names = {"vertex", "texture coordinate", "normal"};
        fail(at, "there is no {} {}; the file has {}, numbered from 1", names[kind], index,
             counts_[kind]);
    }

    /// Vertices alone are a point cloud.
    void addPoints() {
        const bool normals = counts_[2] == counts_[0];
        for (int64_t i = 1; i <= counts_[0]; ++i)
            *plain_ += normals ? fmt::format("p {0}//{0}\n", i) : fmt::format("p {}\n", i);
    }

    void useMaterial(const std::string& name) {
        const auto [entry, isNew] = indexOf_.emplace(name, uses_.size() + 1);
        if (isNew)
            uses_.emplace_back(name, here());
        *plain_ += "usemtl " + materialLabel(entry->second) + "\n";
    }

    bool readLibrary(std::string_view written) {
        const auto path = findModelFile(folderOf(file_->name), std::string(written), log_);
        if (!path)
            return false;
        try {
            library_.merge(readMtl(readSource(*path, here()), log_));
        } catch (const Error& error) {
            log_.warn(here(), "{}", error.diagnostics().front().message);
        }
        return true;
    }

    /// Blanks may be part of one name, or separate several.
    void readLibraries(std::string_view names) {
        if (readLibrary(unquoted(names)))
            return;
        bool found = false;
        for (std::string_view rest = names; !rest.empty();)
            found |= readLibrary(unquoted(takeWord(rest)));
        // Renaming a pair of files leaves the old name inside.
        if (!found && !readLibrary(stemOf(file_->name) + ".mtl")) {
            log_.warn(here(), "cannot find the material file '{}'; using plain grey", names);
            libraryMissing_ = true;
        }
    }

    std::vector<SourceMaterial> materials() {
        if (library_.empty() && !uses_.empty())
            readLibrary(stemOf(file_->name) + ".mtl");
        std::vector<SourceMaterial> result(1);
        for (const auto& use : uses_) {
            auto found = library_.find(use.first);
            if (found == library_.end())
                found = std::find_if(library_.begin(), library_.end(), [&](const auto& entry) {
                    return equalIgnoringCase(entry.first, use.first);
                });
            result.push_back(found == library_.end() ? SourceMaterial() : found->second);
            const bool meansNone =
                use.first.empty() || use.first == "(null)" || use.first == "None";
            if (found == library_.end() && !libraryMissing_ && !meansNone)
                log_.warn(use.second, "no material file defines '{}'; using plain grey", use.first);
        }
        for (SourceMaterial& material : result)
            material.values.twoSided = true;
        return result;
    }

    std::shared_ptr<const Source> file_;
    LoadLog& log_;
    uint32_t line_ = 0;
    std::shared_ptr<std::string> plain_ = std::make_shared<std::string>();
    std::array<int64_t, 3> counts_{};    ///< Of positions, uvs and normals.
    std::array<Reference, 3> largest_{}; ///< Likewise.
    std::array<bool, 3> mentions_ = {true, mentions("vt"), mentions("vn")};
    uint64_t corners_ = 0;
    std::map<std::string, SourceMaterial> library_;
    bool libraryMissing_ = false;
    std::vector<std::pair<std::string, Location>> uses_; ///< The first of each material.
    std::map<std::string, size_t> indexOf_;
};

} // namespace

ModelSource readObj(const std::string& path, const Blob& file, LoadLog& log) {
    return ObjReader(path, file, log).read();
}

} // namespace fxlab
