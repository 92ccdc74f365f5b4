#include "asset/archive.hpp"

#include <cmath>

namespace fxlab {
namespace {

constexpr size_t alignment = 64;
constexpr std::array<std::byte, alignment> padding{};

} // namespace

std::vector<Bytes> ArchiveWriter::finish() {
    storeAt<uint64_t>(table_.data(), table_.size() - sizeof(uint64_t));
    std::vector<Bytes> pieces = {bytesOf(table_)};
    for (const Blob& blob : blobs_) {
        const size_t last = pieces.back().size();
        pieces.push_back(Bytes(padding).first(roundUp(last, alignment) - last));
        pieces.push_back(blob.bytes());
    }
    return pieces;
}

void ArchiveWriter::write(const std::string& text) {
    write(static_cast<uint32_t>(text.size()));
    append(bytesOf(text));
}

void ArchiveWriter::write(const Blob& blob) {
    write(uint64_t{blob.size()});
    blobs_.push_back(blob);
}

ArchiveReader::ArchiveReader(Blob archive, Location at)
    : archive_(std::move(archive)), at_(std::move(at)), table_(archive_.bytes()) {
    uint64_t size = 0;
    read(size);
    table_ = take(size);
    nextBlob_ = sizeof(size) + size;
}

void ArchiveReader::require(bool holds, std::string_view otherwise) const {
    if (!holds)
        fail(at_, "the file is damaged: {}", otherwise);
}

Bytes ArchiveReader::take(size_t size) {
    require(size <= table_.size(), "its table is cut short");
    const Bytes taken = table_.first(size);
    table_ = table_.subspan(size);
    return taken;
}

uint8_t ArchiveReader::takeByte(uint8_t most) {
    const auto value = std::to_integer<uint8_t>(take(1)[0]);
    require(value <= most, "a setting has an unknown value");
    return value;
}

void ArchiveReader::read(std::string& text) {
    uint32_t size = 0;
    read(size);
    text = textOf(take(size));
}

void ArchiveReader::read(Blob& blob) {
    uint64_t size = 0;
    read(size);
    const size_t offset = roundUp(nextBlob_, alignment);
    require(offset <= archive_.size() && size <= archive_.size() - offset, "its data is cut short");
    blob = archive_.slice(offset, size);
    nextBlob_ = offset + size;
}

void ArchiveReader::read(Format& format) {
    std::string name;
    read(name);
    for (const FormatInfo& info : allFormats()) {
        format = info.format;
        if (info.name == name)
            return;
    }
    require(false, "an image has an unknown format");
}

void ArchiveReader::read(float& value) {
    value = loadAt<float>(take(sizeof(float)).data());
    require(std::isfinite(value), "a number is not finite");
}

} // namespace fxlab
