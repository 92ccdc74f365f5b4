#include "asset/import/ply_elements.hpp"

#include "asset/import/words.hpp"
#include "asset/memory.hpp"
#include "asset/mesh.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

#include <charconv>
#include <tuple>

namespace fxlab {
namespace {

double decodePlyValue(std::string_view bytes, PlyType type, bool bigEndian) {
    std::array<char, 8> little{};
    if (bigEndian)
        std::reverse_copy(bytes.begin(), bytes.end(), little.begin());
    else
        std::copy(bytes.begin(), bytes.end(), little.begin());
    if (type.isFloat)
        return type.size == 4 ? loadAt<float>(little.data()) : loadAt<double>(little.data());
    const auto bits = loadAt<uint64_t>(little.data());
    const int unused = 64 - 8 * type.size;
    return type.isSigned ? static_cast<double>(static_cast<int64_t>(bits << unused) >> unused)
                         : static_cast<double>(bits);
}

} // namespace

std::optional<size_t> PlyElement::find(std::string_view names, bool isList) const {
    for (const std::string& wanted : split(names, ' '))
        for (size_t i = 0; i < properties.size(); ++i)
            if (properties[i].name == wanted && properties[i].lengthType.has_value() == isList)
                return i;
    return std::nullopt;
}

PlyFile::PlyFile(ModelFile& file) : file_(file) {
    file.startText();
    const std::string_view start = file.peek(64);
    if (!lowercase(trimmed(start)).starts_with("ply"))
        fail(wholeFile(file.path()), "this is not a PLY file, which begins with 'ply'");
    const size_t firstEnd = std::min(start.find_first_of("\r\n"), start.size());
    const bool crAlone =
        !start.substr(firstEnd).starts_with("\r\n") && start.substr(firstEnd).starts_with('\r');
    constexpr uint32_t longestHeader = 100'000;
    while (true) {
        auto line = file.takeLine(crAlone);
        if (!line || file.lineNumber() > longestHeader)
            fail(wholeFile(file.path()), "the PLY header is cut short: it has no 'end_header'");
        const std::string keyword = lowercase(takeWord(*line));
        if (keyword == "end_header")
            break;
        readHeaderLine(keyword, *line);
    }
    if (!hasFormat_)
        fail(file.here(), "the header has no 'format' line");
    checkCounts();
}

PlyType PlyFile::typeOf(std::string_view name) const {
    constexpr auto types = std::to_array<std::tuple<std::string_view, std::string_view, PlyType>>({
        {"char", "int8", {1, true}},
        {"uchar", "uint8", {1}},
        {"short", "int16", {2, true}},
        {"ushort", "uint16", {2}},
        {"int", "int32", {4, true}},
        {"uint", "uint32", {4}},
        {"int64", "int64", {8, true}},
        {"uint64", "uint64", {8}},
        {"float", "float32", {4, true, true}},
        {"double", "float64", {8, true, true}},
    });
    for (const auto& [older, newer, type] : types)
        if (equalIgnoringCase(name, older) || equalIgnoringCase(name, newer))
            return type;
    fail(file_.here(), "'{}' is not a PLY type, such as uchar, int or float", printable(name));
}

/// Other lines are comments, with or without that word.
void PlyFile::readHeaderLine(const std::string& keyword, std::string_view rest) {
    const std::string first = lowercase(takeWord(rest));
    if (keyword == "format") {
        text_ = first == "ascii";
        bigEndian_ = first == "binary_big_endian";
        hasFormat_ = text_ || bigEndian_ || first == "binary_little_endian";
        if (!hasFormat_)
            fail(file_.here(), "expected ascii, binary_little_endian or binary_big_endian");
    } else if (keyword == "element") {
        const std::string_view count = takeWord(rest);
        const char* end = count.data() + count.size();
        const auto result = std::from_chars(count.data(), end, elements.emplace_back().count);
        if (result.ec != std::errc() || result.ptr != end)
            fail(file_.here(), "expected 'element NAME COUNT'");
        elements.back().name = first;
    } else if (keyword == "property") {
        if (elements.empty())
            fail(file_.here(), "a property must follow an element");
        PlyProperty& property = elements.back().properties.emplace_back();
        if (first == "list")
            property.lengthType = typeOf(takeWord(rest));
        property.type = typeOf(first == "list" ? takeWord(rest) : first);
        property.name = lowercase(takeWord(rest));
    } else if (keyword == "comment" && first == "texturefile" && !rest.empty()) {
        textures.push_back(decodeText(bytesOf(unquoted(rest))));
    }
}

void PlyFile::checkCounts() const {
    const Location at = wholeFile(file_.path());
    uint64_t room = file_.remaining() + (text_ ? 1 : 0); // The last line may have no end.
    for (const PlyElement& element : elements) {
        const uint64_t count = std::min<uint64_t>(element.count, UINT32_MAX);
        requireWithinLimits(element.name == "vertex" ? count : 0,
                            element.name == "face" ? 3 * count : 0, at);
    }
    for (const PlyElement& element : elements) {
        uint64_t rowSize = element.properties.empty() ? 1 : 0;
        for (const PlyProperty& property : element.properties)
            rowSize += text_ ? 2 : property.lengthType.value_or(property.type).size;
        if (element.count > room / rowSize)
            fail(at, "the file is cut short: it is too small for {} of the element '{}'",
                 element.count, printable(element.name));
        room -= element.properties.empty() ? 0 : element.count * rowSize;
    }
}

void PlyFile::nextLine(const PlyElement& element) {
    do {
        const auto line = file_.takeLine();
        if (!line)
            fail(here(), "the file is cut short, within the element '{}'", printable(element.name));
        line_ = *line;
    } while (line_.empty() || line_.starts_with("comment"));
}

double PlyFile::readValue(PlyType type, const PlyElement& element, const PlyProperty& property) {
    if (!text_) {
        const std::string_view bytes = file_.peek(type.size);
        if (bytes.size() < type.size)
            fail(here(), "the file is cut short, within the element '{}'", printable(element.name));
        file_.skip(type.size);
        return decodePlyValue(bytes, type, bigEndian_);
    }
    // A strip is one list for the whole model, so writers may break it into lines.
    if (line_.empty() && element.name == "tristrips")
        nextLine(element);
    const std::string_view word = takeWord(line_);
    if (word.empty())
        fail(here(), "this {} has too few values: '{}' is missing or incomplete",
             printable(element.name), printable(property.name));
    const LeadingNumber number = leadingNumber(word);
    if (number.length < word.size())
        fail(here(), "expected a number, not '{}'", printable(word));
    return number.value;
}

void PlyFile::readRow(const PlyElement& element) {
    values_.clear();
    starts_.assign(1, 0);
    if (text_)
        nextLine(element);
    for (const PlyProperty& property : element.properties) {
        const double length =
            property.lengthType ? readValue(*property.lengthType, element, property) : 1;
        if (!(length >= 0 && length <= limits::indices) || length != std::floor(length))
            fail(here(), "the list '{}' cannot have {} values", printable(property.name), length);
        for (auto left = static_cast<uint32_t>(length); left > 0; --left)
            values_.push_back(readValue(property.type, element, property));
        starts_.push_back(values_.size());
    }
}

} // namespace fxlab
