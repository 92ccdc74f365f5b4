#include "asset/import/gltf/accessors.hpp"

#include <draco/compression/decode.h>

#include <cmath>

namespace fxlab::gltf {
namespace {

const Json& dracoOf(const Json& primitive) {
    return extension(primitive, "KHR_draco_mesh_compression");
}

template <class T>
std::vector<T> receiveVector(ChildProcess& child) {
    const Blob bytes = child.receive();
    const auto* first = reinterpret_cast<const T*>(bytes.data());
    return std::vector<T>(first, first + bytes.size() / sizeof(T));
}

/// Sends the number of components, and then the values.
void sendAttribute(const draco::Mesh& mesh, const Json& id, bool normalized,
                   const ChildProcess::Send& send) {
    const draco::PointAttribute* attribute =
        mesh.GetAttributeByUniqueId(static_cast<uint32_t>(wholeOr(id, 0)));
    if (!attribute || attribute->num_components() < 1 || attribute->num_components() > 4)
        fail({}, "the model's Draco data lacks an attribute");
    const auto components =
        static_cast<uint32_t>(static_cast<uint8_t>(attribute->num_components()));
    std::vector<float> values(size_t{mesh.num_points()} * components);
    for (draco::PointIndex i(0); i < mesh.num_points(); ++i)
        attribute->ConvertValue(attribute->mapped_index(i),
                                &values[size_t{i.value()} * components]);
    // Whether integers are normalised is for the accessor to say.
    const draco::DataType type = attribute->data_type();
    const float largest = type == draco::DT_INT8     ? 127
                          : type == draco::DT_UINT8  ? 255
                          : type == draco::DT_INT16  ? 32767
                          : type == draco::DT_UINT16 ? 65535
                                                     : 0;
    if (largest > 0 && normalized != attribute->normalized())
        for (float& value : values)
            value = normalized ? std::max(value / largest, -1.0F) : std::round(value * largest);
    send(std::array{Bytes(std::as_bytes(std::span(&components, 1)))});
    send(std::array{std::as_bytes(std::span(values))});
}

void sendPrimitive(const Document& document, const Json& primitive, const Blob& bytes,
                   const ChildProcess::Send& send) {
    draco::DecoderBuffer buffer;
    buffer.Init(textOf(bytes.bytes()).data(), bytes.size());
    const auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
    if (!decoded.ok())
        fail({}, "the model's Draco data is damaged: {}", decoded.status().error_msg_string());
    const draco::Mesh& mesh = *decoded.value();
    requireWithinLimits(mesh.num_points(), 3 * uint64_t{mesh.num_faces()}, {});

    std::vector<uint32_t> indices;
    for (draco::FaceIndex face(0); face < mesh.num_faces(); ++face)
        for (const draco::PointIndex& corner : mesh.face(face))
            indices.push_back(corner.value());
    send(std::array{std::as_bytes(std::span(indices))});
    for (const auto& item : member(dracoOf(primitive), "attributes").items()) {
        const Json& index = member(member(primitive, "attributes"), item.key().c_str());
        sendAttribute(mesh, item.value(),
                      member(document.follow("accessors", index), "normalized") == true, send);
    }
}

} // namespace

std::map<const Json*, DracoPrimitive> decodeDraco(Document& document,
                                                  const std::set<const Json*>& primitives) {
    std::map<const Json*, Blob> sources;
    size_t size = 0;
    for (const Json* primitive : primitives) {
        if (dracoOf(*primitive).is_null())
            continue;
        sources[primitive] = document.view(member(dracoOf(*primitive), "bufferView"));
        size += sources[primitive].size();
    }
    if (sources.empty())
        return {};

    ChildProcess child(
        [&](const ChildProcess::Send& send) {
            for (const auto& [primitive, bytes] : sources)
                sendPrimitive(document, *primitive, bytes, send);
        },
        patienceFor(size), document.at());
    std::map<const Json*, DracoPrimitive> decoded;
    for (const auto& source : sources) {
        DracoPrimitive& result = decoded[source.first];
        result.indices = receiveVector<uint32_t>(child);
        for (const auto& item : member(dracoOf(*source.first), "attributes").items()) {
            Elements& elements = result.attributes[item.key()];
            elements.components = receiveVector<uint32_t>(child).at(0);
            elements.values = receiveVector<float>(child);
        }
    }
    return decoded;
}

} // namespace fxlab::gltf
