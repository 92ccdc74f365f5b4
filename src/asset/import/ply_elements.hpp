#pragma once

#include "asset/import/model_file.hpp"

/// PLY as a container: a header, and then the rows of each element that it declares.
namespace fxlab {

struct PlyType {
    uint8_t size = 0; ///< In bytes.
    bool isSigned = false;
    bool isFloat = false;
};

struct PlyProperty {
    std::string name; ///< In lower case.
    PlyType type;
    std::optional<PlyType> lengthType; ///< Of a list.
};

struct PlyElement {
    std::string name; ///< In lower case.
    uint64_t count = 0;
    std::vector<PlyProperty> properties;

    /// The place of the first property that has one of these names, which spaces separate.
    std::optional<size_t> find(std::string_view names, bool isList = false) const;
};

class PlyFile {
public:
    /// Reads the header, and checks its counts against the limits and the file's size.
    explicit PlyFile(ModelFile& file);

    std::vector<PlyElement> elements;
    std::vector<std::string> textures; ///< From "comment TextureFile NAME".

    /// Reads the next row, which must be one of this element.
    void readRow(const PlyElement& element);
    /// A property of that row. One that is no list has one value.
    std::span<const double> values(size_t property) const {
        return std::span(values_).subspan(starts_[property],
                                          starts_[property + 1] - starts_[property]);
    }

    /// That row's line, or the whole of a binary file.
    Location here() const { return text_ ? file_.here() : wholeFile(file_.path()); }

private:
    void readHeaderLine(const std::string& keyword, std::string_view rest);
    PlyType typeOf(std::string_view name) const;
    void checkCounts() const;
    void nextLine(const PlyElement& element);
    double readValue(PlyType type, const PlyElement& element, const PlyProperty& property);

    ModelFile& file_;
    bool hasFormat_ = false;
    bool text_ = false;
    bool bigEndian_ = false;
    std::string_view line_; ///< What is left of it.
    std::vector<double> values_;
    std::vector<size_t> starts_;
};

} // namespace fxlab
