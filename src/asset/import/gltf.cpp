#include "asset/import/source.hpp"
#include "asset/memory.hpp"
#include "asset/mesh.hpp"
#include "asset/texels.hpp"
#include "base/file.hpp"
#include "base/text.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>

// Assimp 5.2 loses KHR_materials_specular, among others, and garbles KHR_texture_transform. So we
// read the materials, and hand it a document with only the geometry.
namespace fxlab {
namespace {

using Json = nlohmann::json;

/// Null if there is no such member.
const Json& member(const Json& object, const char* key) {
    static const Json none;
    const auto found = object.find(key);
    return found == object.end() ? none : *found;
}

const Json& extension(const Json& object, const char* name) {
    return member(member(object, "extensions"), name);
}

std::string textOr(const Json& value, const std::string& fallback = {}) {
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

template <class Vector>
Vector vectorOr(const Json& value, Vector fallback) {
    for (int i = 0; value.is_array() && i < std::min<int64_t>(Vector::length(), value.size()); ++i)
        fallback[i] = numberOr(value[i], fallback[i]);
    return fallback;
}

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

SamplerState samplerOf(const Json& sampler) {
    // OpenGL's numbers, which glTF uses.
    constexpr uint64_t nearest = 9728, linear = 9729, nearestMipNearest = 9984,
                       linearMipNearest = 9985, nearestMipLinear = 9986, clamp = 33071,
                       mirror = 33648;
    const auto address = [&](const char* key) {
        const uint64_t mode = wholeOr(member(sampler, key), 0);
        return mode == clamp ? Address::Clamp : mode == mirror ? Address::Mirror : Address::Wrap;
    };
    SamplerState state{.address = {address("wrapS"), address("wrapT"), Address::Wrap}};
    if (wholeOr(member(sampler, "magFilter"), 0) == nearest)
        state.magnify = Filter::Point;
    const uint64_t minify = wholeOr(member(sampler, "minFilter"), 0);
    if (minify == nearest || minify == nearestMipNearest || minify == nearestMipLinear)
        state.minify = Filter::Point;
    if (minify >= nearest && minify <= linearMipNearest)
        state.mip = Filter::Point;
    // Only the first level is read; at 0, the magnifying filter would always be the one used.
    if (minify == nearest || minify == linear)
        state.maxLod = 0.25F;
    return state;
}

MaterialMap placementOf(const Json& reference) {
    const Json& transform = extension(reference, "KHR_texture_transform");
    const Vec2 offset = vectorOr(member(transform, "offset"), Vec2(0));
    const Vec2 scale = vectorOr(member(transform, "scale"), Vec2(1));
    const float angle = numberOr(member(transform, "rotation"), 0);
    const uint64_t uvSet =
        wholeOr(member(transform, "texCoord"), wholeOr(member(reference, "texCoord"), 0));
    return {.uvSet = uvSet == 1 ? 1U : 0U,
            .uvRowU = {scale.x * std::cos(angle), scale.y * std::sin(angle), offset.x},
            .uvRowV = {-scale.x * std::sin(angle), scale.y * std::cos(angle), offset.y}};
}

class GltfReader {
public:
    GltfReader(const std::string& path, LoadLog& log)
        : at_(wholeFile(path)), log_(log), source_{path, ".gltf"} {}

    ModelSource read(const Blob& file) {
        root_ = parseJson(source_.path, textOf(file.bytes()).starts_with("glTF")
                                            ? splitGlb(file).bytes()
                                            : file.bytes());
        checkDocument();
        readBuffers();
        source_.materials.push_back(materialOf(Json()));
        for (Json& mesh : listOf(root_, "meshes"))
            for (Json& primitive : listOf(mesh, "primitives"))
                preparePrimitive(primitive);
        keepOnlyGeometry();
        const auto text = std::make_shared<const std::string>(root_.dump());
        source_.files["model.gltf"] = {text, bytesOf(*text)};
        return std::move(source_);
    }

private:
    /// Returns the JSON chunk, and keeps the binary one.
    Blob splitGlb(const Blob& file) {
        size_t next = 12;
        const auto takeChunk = [&] {
            if (file.size() < next + 8 ||
                loadAt<uint32_t>(file.data() + next) > file.size() - next - 8)
                fail(at_, "the GLB file is cut short");
            Blob chunk = file.slice(next + 8, loadAt<uint32_t>(file.data() + next));
            next += 8 + roundUp(chunk.size(), 4);
            return chunk;
        };
        if (file.size() >= 8)
            requireVersion(std::to_string(loadAt<uint32_t>(file.data() + 4)));
        Blob json = takeChunk();
        if (next + 8 <= file.size())
            binaryChunk_ = takeChunk();
        return json;
    }

    void requireVersion(const std::string& version) const {
        if (!version.starts_with('2'))
            fail(at_, "this is not glTF 2.0, the version that fxlab reads; export it again");
    }

    void checkDocument() {
        if (nestsDeeperThan(root_, 100))
            fail(at_, "the JSON is nested too deeply");
        requireVersion(textOr(member(member(root_, "asset"), "version")));
        for (const Json& required : member(root_, "extensionsRequired")) {
            const std::string name = textOr(required);
            // One that concerns only shading still leaves a model worth seeing.
            if (name != "KHR_draco_mesh_compression" && !name.starts_with("KHR_materials_") &&
                !name.starts_with("KHR_techni") && name.find("_texture_") == std::string::npos &&
                name.find("_lights_") == std::string::npos)
                fail(at_, "the model needs the glTF extension {}, which fxlab does not read", name);
        }
    }

    /// The objects of a list, to be changed; none if it is absent.
    std::span<Json> listOf(Json& object, const char* key) const {
        if (member(object, key).is_null())
            return {};
        Json& list = object[key];
        if (!list.is_array() || !std::all_of(list.begin(), list.end(),
                                             [](const Json& item) { return item.is_object(); }))
            fail(at_, "'{}' must be a list of objects", key);
        return list.get_ref<Json::array_t&>();
    }

    /// Follows an index into one of the document's lists. Null if the index is absent.
    const Json& follow(const char* key, const Json& index) const {
        if (index.is_null())
            return index;
        const Json& list = member(root_, key);
        if (!list.is_array() || wholeOr(index, list.size()) >= list.size())
            fail(at_, "there is no item {} in '{}'", index.dump(), key);
        return list[wholeOr(index, 0)];
    }

    static std::optional<Blob> embeddedIn(std::string_view uri) {
        if (!uri.starts_with("data:"))
            return std::nullopt;
        return decodeBase64(uri.substr(uri.find(',') + 1));
    }

    Blob readBuffer(const std::string& uri) {
        if (uri.empty())
            return binaryChunk_;
        if (const auto embedded = embeddedIn(uri))
            return *embedded;
        const auto path = findModelFile(folderOf(source_.path), decodePercents(uri), log_);
        if (!path)
            fail(at_, "cannot find the model's buffer '{}'", decodePercents(uri));
        return readFile(*path, at_);
    }

    void readBuffers() {
        for (Json& buffer : listOf(root_, "buffers")) {
            const Blob bytes = readBuffer(textOr(member(buffer, "uri")));
            const uint64_t size = wholeOr(member(buffer, "byteLength"), 0);
            if (bytes.size() < size)
                fail(at_, "a buffer is cut short: it has {} bytes and needs {}", bytes.size(),
                     size);
            const std::string name = fmt::format("buffer{}.bin", source_.files.size());
            source_.files[name] = bytes;
            buffer["uri"] = name;
        }
    }

    Blob bytesOfView(const Json& view) {
        const std::string name = textOr(member(follow("buffers", member(view, "buffer")), "uri"));
        const Blob& buffer = source_.files[name];
        const uint64_t offset = wholeOr(member(view, "byteOffset"), 0);
        const uint64_t size = wholeOr(member(view, "byteLength"), 0);
        if (offset + size > buffer.size())
            fail(at_, "a buffer view reaches past the end of its buffer");
        return buffer.slice(offset, size);
    }

    TextureFile fileOf(const Json& imageIndex) {
        const Json& image = follow("images", imageIndex);
        const auto [entry, isNew] = imageFiles_.try_emplace(wholeOr(imageIndex, 0));
        TextureFile& file = entry->second;
        if (!isNew)
            return file;
        const std::string uri = textOr(member(image, "uri"));
        if (uri.empty())
            file.embedded = bytesOfView(follow("bufferViews", member(image, "bufferView")));
        else if (const auto embedded = embeddedIn(uri))
            file.embedded = *embedded;
        else
            return file = {decodePercents(uri)};
        file.written = fmt::format("embedded image {}", entry->first);
        return file;
    }

    void readMap(SourceMaterial& material, MapKind kind, const Json& reference) {
        const Json& texture = follow("textures", member(reference, "index"));
        // With no plain source, the image is in a format that an extension adds. It may be DDS.
        const Json* image = &member(texture, "source");
        for (const Json& other : member(texture, "extensions"))
            if (image->is_null())
                image = &member(other, "source");
        if (image->is_null())
            return;
        MaterialMap map = placementOf(reference);
        map.sampler = samplerOf(follow("samplers", member(texture, "sampler")));
        material.setMap(kind, fileOf(*image), map);
    }

    void readSurface(SourceMaterial& material, const Json& json) {
        ModelMaterial& values = material.values;
        const Json& glossy = extension(json, "KHR_materials_pbrSpecularGlossiness");
        if (!glossy.is_null()) {
            values.diffuse = vectorOr(member(glossy, "diffuseFactor"), Vec4(1));
            values.roughness = 1 - numberOr(member(glossy, "glossinessFactor"), 1);
            readMap(material, MapKind::Diffuse, member(glossy, "diffuseTexture"));
            return;
        }
        const Json& pbr = member(json, "pbrMetallicRoughness");
        values.diffuse = vectorOr(member(pbr, "baseColorFactor"), Vec4(1));
        values.metallic = numberOr(member(pbr, "metallicFactor"), 1);
        values.roughness = numberOr(member(pbr, "roughnessFactor"), 1);
        readMap(material, MapKind::Diffuse, member(pbr, "baseColorTexture"));
        readMap(material, MapKind::MetallicRoughness, member(pbr, "metallicRoughnessTexture"));

        const Json& specular = extension(json, "KHR_materials_specular");
        values.specular = vectorOr(member(specular, "specularColorFactor"), Vec3(1)) *
                          numberOr(member(specular, "specularFactor"), 1);
        readMap(material, MapKind::Specular, member(specular, "specularColorTexture"));
    }

    SourceMaterial materialOf(const Json& json) {
        SourceMaterial material{.judgeByContent = false};
        ModelMaterial& values = material.values;
        values.name = textOr(member(json, "name"));
        readSurface(material, json);
        const Json& strength = extension(json, "KHR_materials_emissive_strength");
        values.emissive = vectorOr(member(json, "emissiveFactor"), Vec3(0)) *
                          numberOr(member(strength, "emissiveStrength"), 1);
        values.normalScale = numberOr(member(member(json, "normalTexture"), "scale"), 1);
        readMap(material, MapKind::Normal, member(json, "normalTexture"));
        readMap(material, MapKind::Emissive, member(json, "emissiveTexture"));
        readMap(material, MapKind::Occlusion, member(json, "occlusionTexture"));

        const std::string mode = textOr(member(json, "alphaMode"));
        values.alphaMode = mode == "MASK"    ? AlphaMode::Cutout
                           : mode == "BLEND" ? AlphaMode::Blend
                                             : AlphaMode::Opaque;
        values.alphaCutoff = numberOr(member(json, "alphaCutoff"), 0.5F);
        values.twoSided = member(json, "doubleSided") == true;
        values.unlit = !extension(json, "KHR_materials_unlit").is_null();
        return material;
    }

    void preparePrimitive(Json& primitive) {
        const auto countOf = [&](const Json& accessor) {
            return wholeOr(member(follow("accessors", accessor), "count"), 0);
        };
        const Json& attributes = member(primitive, "attributes");
        vertices_ += countOf(member(attributes, "POSITION"));
        indices_ += countOf(member(primitive, "indices"));
        requireWithinLimits(vertices_, indices_, at_);
        for (const char* name : {"TEXCOORD_0", "TEXCOORD_1"})
            if (!member(attributes, name).is_null())
                widenToFloats(primitive, name);
        primitive.erase("targets");

        const Json& index = member(primitive, "material");
        if (index.is_null())
            return;
        const auto [entry, isNew] =
            materialIndices_.emplace(wholeOr(index, 0), source_.materials.size());
        if (isNew)
            source_.materials.push_back(materialOf(follow("materials", index)));
        primitive["material"] = entry->second;
    }

    /// Assimp takes the bytes of integer texture coordinates for floats.
    void widenToFloats(Json& primitive, const char* attribute) {
        constexpr uint64_t unsignedByte = 5121, unsignedShort = 5123, floatType = 5126;
        const Json& accessor = follow("accessors", primitive["attributes"][attribute]);
        const uint64_t type = wholeOr(member(accessor, "componentType"), 0);
        const Json& view = follow("bufferViews", member(accessor, "bufferView"));
        if ((type != unsignedByte && type != unsignedShort) || view.is_null())
            return;
        const Format format = type == unsignedByte ? Format::Rg8 : Format::Rg16;
        const uint64_t size = infoOf(format).bytes;
        const uint64_t stride =
            std::clamp<uint64_t>(wholeOr(member(view, "byteStride"), 0), size, 252);
        const uint64_t first = wholeOr(member(accessor, "byteOffset"), 0);
        const uint64_t count = wholeOr(member(accessor, "count"), 0);
        const Blob bytes = bytesOfView(view);
        if (count == 0 || count > bytes.size() ||
            first + (count - 1) * stride + size > bytes.size())
            fail(at_, "the accessor of {} reaches past the end of its buffer view", attribute);

        std::vector<Vec2> uvs(count);
        for (size_t i = 0; i < count; ++i) {
            Vec4 value;
            unpackTexels(format, bytes.data() + first + i * stride, std::span(&value, 1));
            uvs[i] = Vec2(value);
        }
        const auto append = [&](const char* list, Json item) {
            root_[list].push_back(std::move(item));
            return root_[list].size() - 1;
        };
        const std::string name = fmt::format("buffer{}.bin", source_.files.size());
        source_.files[name] = Blob(std::move(uvs));
        const size_t length = count * sizeof(Vec2);
        const size_t newBuffer = append("buffers", {{"uri", name}, {"byteLength", length}});
        const size_t newView =
            append("bufferViews", {{"buffer", newBuffer}, {"byteLength", length}});
        primitive["attributes"][attribute] = append("accessors", {{"bufferView", newView},
                                                                  {"componentType", floatType},
                                                                  {"type", "VEC2"},
                                                                  {"count", count}});
    }

    void keepOnlyGeometry() {
        for (const char* key :
             {"animations", "cameras", "extensions", "images", "materials", "samplers", "textures"})
            root_.erase(key);
        for (Json& node : listOf(root_, "nodes"))
            for (const char* key : {"camera", "extensions", "extras", "name"})
                node.erase(key);
        for (size_t i = 0; i < source_.materials.size(); ++i)
            root_["materials"][i]["name"] = materialLabel(i);
    }

    Location at_;
    LoadLog& log_;
    ModelSource source_;
    Json root_;
    Blob binaryChunk_;
    std::map<uint64_t, TextureFile> imageFiles_;
    std::map<uint64_t, size_t> materialIndices_; ///< Ours, by the document's.
    uint64_t vertices_ = 0;
    uint64_t indices_ = 0;
};

} // namespace

ModelSource readGltf(const std::string& path, const Blob& file, LoadLog& log) {
    return GltfReader(path, log).read(file);
}

} // namespace fxlab
