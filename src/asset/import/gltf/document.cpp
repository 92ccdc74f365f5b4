#include "asset/import/gltf/document.hpp"

#include "asset/memory.hpp"
#include "base/file.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

#include <meshoptimizer.h>

#include <charconv>

namespace fxlab::gltf {
namespace {

/// Writing JSON recurses, so depth must be bounded.
bool nestsDeeperThan(const Json& value, int depth) {
    return value.is_structured() &&
           (depth == 0 || std::any_of(value.begin(), value.end(), [&](const Json& inner) {
                return nestsDeeperThan(inner, depth - 1);
            }));
}

Json parseJson(const std::string& path, Bytes bytes) {
    const auto source = std::make_shared<const Source>(Source{path, decodeText(bytes)});
    const std::string_view text = source->text;
    try {
        return Json::parse(text);
    } catch (const Json::parse_error& error) {
        const std::string_view before = text.substr(0, error.byte - 1);
        const std::string_view line = before.substr(before.rfind('\n') + 1);
        const auto startsCharacter = [](char c) { return (c & 0xC0) != 0x80; };
        fail({source, static_cast<uint32_t>(std::count(before.begin(), before.end(), '\n') + 1),
              static_cast<uint32_t>(std::count_if(line.begin(), line.end(), startsCharacter) + 1)},
             "this is not valid JSON");
    } catch (const Json::out_of_range&) {
        fail(wholeFile(path), "a number in the file is too large");
    }
}

Blob decodeBase64(std::string_view text) {
    constexpr std::string_view digits =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::array<int8_t, 256> values{};
    values.fill(-1);
    for (size_t i = 0; i < digits.size(); ++i)
        values[static_cast<uint8_t>(digits[i])] = static_cast<int8_t>(i);

    std::vector<uint8_t> bytes;
    bytes.reserve(text.size() / 4 * 3 + 3);
    uint32_t bits = 0;
    int held = 0;
    for (const char c : text) {
        if (values[static_cast<uint8_t>(c)] < 0)
            continue;
        bits = bits << 6 | values[static_cast<uint8_t>(c)];
        held += 6;
        if (held >= 8)
            bytes.push_back(static_cast<uint8_t>(bits >> (held -= 8)));
    }
    return Blob(std::move(bytes));
}

std::string decodePercents(std::string_view uri) {
    std::string text;
    for (const char* at = uri.data(); at < uri.data() + uri.size(); ++at) {
        uint8_t byte = 0;
        const bool escaped = *at == '%' && at + 2 < uri.data() + uri.size() &&
                             std::from_chars(at + 1, at + 3, byte, 16).ptr == at + 3;
        text += escaped ? static_cast<char>(byte) : *at;
        at += escaped ? 2 : 0;
    }
    return text;
}

std::optional<Blob> embeddedIn(std::string_view uri) {
    if (!uri.starts_with("data:"))
        return std::nullopt;
    return decodeBase64(uri.substr(uri.find(',') + 1));
}

void requireVersion(const std::string& version, const Location& at) {
    if (!version.starts_with('2'))
        fail(at, "this is not glTF 2.0, the version that fxlab reads; export it again");
}

/// The next chunk of a GLB file.
Blob takeChunk(ModelFile& file) {
    constexpr size_t headerSize = 8;
    const std::string_view header = file.peek(headerSize);
    if (header.size() < headerSize ||
        loadAt<uint32_t>(header.data()) > file.remaining() - headerSize)
        fail(wholeFile(file.path()), "the GLB file is cut short");
    const size_t size = loadAt<uint32_t>(header.data());
    file.skip(headerSize);
    return file.take(roundUp(size, 4)).slice(0, size);
}

} // namespace

const Json& member(const Json& object, const char* key) {
    static const Json none;
    const auto found = object.find(key);
    return found == object.end() ? none : *found;
}

const Json& extension(const Json& object, const char* name) {
    return member(member(object, "extensions"), name);
}

std::string textOr(const Json& value, const std::string& fallback) {
    return value.is_string() ? value.get<std::string>() : fallback;
}

float numberOr(const Json& value, float fallback) {
    return value.is_number() ? static_cast<float>(std::clamp(value.get<double>(), -1e18, 1e18))
                             : fallback;
}

uint64_t wholeOr(const Json& value, uint64_t fallback) {
    const double number = value.is_number() ? value.get<double>() : -1;
    return number >= 0 ? static_cast<uint64_t>(std::min(number, 1e18)) : fallback;
}

std::span<const Json> itemsOf(const Json& list) {
    return list.is_array() ? list.get_ref<const Json::array_t&>() : std::span<const Json>();
}

Document::Document(ModelFile& file, LoadLog& log)
    : file_(file), log_(log), at_(wholeFile(file.path())) {
    const std::string_view header = file.peek(12);
    binary_ = header.starts_with("glTF");
    if (binary_) {
        if (header.size() >= 8)
            requireVersion(std::to_string(loadAt<uint32_t>(&header[4])), at_);
        file.skip(header.size());
    }
    root_ =
        parseJson(file.path(), (binary_ ? takeChunk(file) : file.take(file.remaining())).bytes());
    if (nestsDeeperThan(root_, 100))
        fail(at_, "the JSON is nested too deeply");
    requireVersion(textOr(member(member(root_, "asset"), "version")), at_);
}

std::span<const Json> Document::list(const char* key) const {
    const Json& list = member(root_, key);
    if (!list.is_null() && !list.is_array())
        fail(at_, "'{}' must be a list", key);
    return itemsOf(list);
}

const Json& Document::follow(const char* key, const Json& index) const {
    if (index.is_null())
        return index;
    const std::span<const Json> items = list(key);
    if (wholeOr(index, items.size()) >= items.size())
        fail(at_, "there is no item {} in '{}'",
             index.dump(-1, ' ', true, Json::error_handler_t::replace).substr(0, 60), key);
    return items[wholeOr(index, 0)];
}

Blob Document::buffer(const Json& index) {
    const Json& json = follow("buffers", index);
    if (const auto known = blobs_.find(&json); known != blobs_.end())
        return known->second;
    const std::string uri = textOr(member(json, "uri"));
    Blob bytes;
    if (const auto embedded = embeddedIn(uri)) {
        bytes = *embedded;
    } else if (!uri.empty()) {
        const auto path = findModelFile(folderOf(file_.path()), decodePercents(uri), log_);
        if (!path)
            fail(at_, "cannot find the model's buffer '{}'", decodePercents(uri));
        bytes = readFile(*path, at_);
    } else if (binary_ && !json.is_null()) {
        bytes = takeChunk(file_);
    }
    if (const uint64_t size = wholeOr(member(json, "byteLength"), 0); bytes.size() < size)
        fail(at_, "a buffer is cut short: it has {} bytes and needs {}", bytes.size(), size);
    return blobs_[&json] = bytes;
}

Blob Document::sliceOfBuffer(const Json& range) {
    const Blob bytes = buffer(member(range, "buffer"));
    const uint64_t offset = wholeOr(member(range, "byteOffset"), 0);
    const uint64_t size = wholeOr(member(range, "byteLength"), 0);
    if (offset + size > bytes.size())
        fail(at_, "a buffer view reaches past the end of its buffer");
    return bytes.slice(offset, size);
}

/// meshoptimizer trusts all but the compressed bytes, so the rest is checked here.
Blob Document::decompress(const Json& compression) {
    const uint64_t count = wholeOr(member(compression, "count"), 0);
    const uint64_t stride = wholeOr(member(compression, "byteStride"), 0);
    const std::string mode = textOr(member(compression, "mode"));
    const std::string filter = textOr(member(compression, "filter"), "NONE");
    const bool indices = mode == "INDICES" || (mode == "TRIANGLES" && count % 3 == 0);
    const bool filterFits = filter == "NONE" || filter == "EXPONENTIAL" ||
                            (filter == "OCTAHEDRAL" && stride <= 8) ||
                            (filter == "QUATERNION" && stride == 8);
    const bool valid = indices ? (stride == 2 || stride == 4) && filter == "NONE"
                               : mode == "ATTRIBUTES" && stride % 4 == 0 && stride <= 256;
    if (!valid || !filterFits || stride == 0 || count == 0)
        fail(at_,
             "meshopt compression cannot have the mode '{}', filter '{}', stride {} and count {}",
             mode, filter, stride, count);
    const Blob source = sliceOfBuffer(compression);
    constexpr uint64_t bestRatio = 128; // The codecs reach 64.
    if (count > std::min<uint64_t>(limits::bufferBytes, source.size() * bestRatio) / stride)
        fail(at_, "{} bytes of meshopt data cannot hold {} elements", source.size(), count);

    const WritableBlob target = allocateBlob(count * stride);
    using Decode = int (*)(void*, size_t, size_t, const unsigned char*, size_t);
    const Decode decode = mode == "INDICES"     ? static_cast<Decode>(meshopt_decodeIndexSequence)
                          : mode == "TRIANGLES" ? static_cast<Decode>(meshopt_decodeIndexBuffer)
                                                : meshopt_decodeVertexBuffer;
    if (decode(target.bytes, count, stride, reinterpret_cast<const uint8_t*>(source.data()),
               source.size()) != 0)
        fail(at_, "the model's meshopt data is damaged");
    if (filter == "OCTAHEDRAL")
        meshopt_decodeFilterOct(target.bytes, count, stride);
    else if (filter == "QUATERNION")
        meshopt_decodeFilterQuat(target.bytes, count, stride);
    else if (filter == "EXPONENTIAL")
        meshopt_decodeFilterExp(target.bytes, count, stride);
    return target.blob;
}

Blob Document::view(const Json& index) {
    const Json& json = follow("bufferViews", index);
    const Json& compression = extension(json, "EXT_meshopt_compression");
    if (compression.is_null())
        return sliceOfBuffer(json);
    if (!blobs_.contains(&json))
        blobs_[&json] = decompress(compression);
    return blobs_[&json];
}

TextureFile Document::image(const Json& index) {
    const Json& json = follow("images", index);
    const std::string uri = textOr(member(json, "uri"));
    if (!uri.empty() && !uri.starts_with("data:"))
        return {decodePercents(uri)};
    if (!blobs_.contains(&json)) {
        const auto embedded = embeddedIn(uri);
        blobs_[&json] = embedded ? *embedded : view(member(json, "bufferView"));
    }
    return {fmt::format("embedded image {}", wholeOr(index, 0)), blobs_[&json]};
}

} // namespace fxlab::gltf
