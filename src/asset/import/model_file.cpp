#include "asset/import/model_file.hpp"

#include "asset/import/words.hpp"
#include "base/file.hpp"
#include "base/text.hpp"

namespace fxlab {
namespace {

constexpr size_t chunkSize = 4 << 20;

} // namespace

ModelFile::ModelFile(std::string path, const Location& wantedAt)
    : path_(std::move(path)), size_(stampOf(path_).size),
      buffer_(readFilePart(path_, 0, chunkSize, wantedAt)) {}

ModelFile::ModelFile(std::string path, Blob contents)
    : path_(std::move(path)), size_(contents.size()), buffer_(std::move(contents)) {}

std::string_view ModelFile::peek(size_t size) {
    size = std::min<uint64_t>(size, remaining());
    if (position_ + size > bufferStart_ + buffer_.size()) {
        line_ = {};
        buffer_ = readFilePart(path_, position_, std::max(size, chunkSize));
        bufferStart_ = position_;
        if (buffer_.size() < size)
            fail(wholeFile(path_), "the file changed while it was being read");
    }
    return {textOf(buffer_.bytes()).data() + (position_ - bufferStart_), size};
}

Blob ModelFile::take(size_t size) {
    size = peek(size).size();
    skip(size);
    return buffer_.slice(position_ - size - bufferStart_, size);
}

void ModelFile::startText() {
    const std::string_view start = peek(4);
    if (start.starts_with("\xEF\xBB\xBF")) {
        skip(3);
    } else if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF") ||
               start.find('\0') != std::string_view::npos) {
        const auto text = std::make_shared<const std::string>(decodeText(bytesOf(peek(size_))));
        *this = ModelFile(path_, Blob(text, bytesOf(*text)));
    }
}

std::optional<std::string_view> ModelFile::takeLine(bool crAlone) {
    if (remaining() == 0)
        return std::nullopt;
    for (size_t wanted = 256;; wanted *= 4) {
        const std::string_view text = peek(wanted);
        const auto isEnd = [](char c) { return c == '\n' || c == '\r'; };
        const size_t length = std::find_if(text.begin(), text.end(), isEnd) - text.begin();
        if (length + 2 > text.size() && text.size() < remaining())
            continue;
        const size_t ending = !crAlone && text.substr(length).starts_with("\r\n") ? 2 : 1;
        skip(std::min(length + ending, text.size()));
        ++lineNumber_;
        line_ = text.substr(0, length);
        return trimmed(line_);
    }
}

Location ModelFile::locate(uint32_t number, std::string_view text) const {
    constexpr size_t longestQuote = 1000;
    if (number == 0)
        return wholeFile(path_);
    Source source{path_, std::string(number - 1, '\n')};
    source.text += decodeText(bytesOf(text.substr(0, longestQuote)));
    return {std::make_shared<const Source>(std::move(source)), number};
}

} // namespace fxlab
