#pragma once

#include "asset/memory.hpp"
#include "asset/model.hpp"

#include <type_traits>

/// Values to bytes and back, for baked models and for messages between processes. An archive is
/// the size of its table, the table of small values, and then its blobs, each aligned to 64 bytes.
/// A struct takes part through a `fieldsOf`, which serves both directions. Those in this file are
/// the layout of a baked model: changing one means a new version of that format.
namespace fxlab {

class ArchiveWriter {
public:
    template <class... Values>
    void operator()(const Values&... values) {
        (write(values), ...);
    }

    /// The archive's bytes, in pieces that live as long as the writer.
    std::vector<Bytes> finish();

private:
    void append(Bytes bytes) { table_ += textOf(bytes); }
    void write(const std::string& text);
    void write(const Blob& blob);
    void write(Format format) { write(std::string(infoOf(format).name)); }

    template <class T>
    void write(const std::vector<T>& values) {
        write(static_cast<uint32_t>(values.size()));
        for (const T& value : values)
            write(value);
    }

    template <class T, size_t Size>
    void write(const std::array<T, Size>& values) {
        for (const T& value : values)
            write(value);
    }

    template <class T>
    void write(const std::optional<T>& value) {
        write(value.has_value());
        if (value)
            write(*value);
    }

    template <class T>
    void write(const T& value) {
        if constexpr (std::is_scalar_v<T>)
            append(std::as_bytes(std::span(&value, 1)));
        else
            fieldsOf(*this, const_cast<T&>(value));
    }

    std::string table_ = std::string(sizeof(uint64_t), 0);
    std::vector<Blob> blobs_;
};

/// Trusts nothing: it stays within the archive, and takes only finite floats and known enums.
class ArchiveReader {
public:
    /// Blobs that are read share the archive's memory.
    ArchiveReader(Blob archive, Location at);

    template <class... Values>
    void operator()(Values&... values) {
        (read(values), ...);
    }

    /// Throws, saying that the file is damaged, unless `holds`.
    void require(bool holds, std::string_view otherwise) const;

private:
    Bytes take(size_t size);
    uint8_t takeByte(uint8_t most);
    void read(std::string& text);
    void read(Blob& blob);
    void read(Format& format);
    void read(float& value);
    void read(bool& value) { value = takeByte(1); }
    void read(PartKind& value) { readEnum(value, PartKind::Triangles); }
    void read(AlphaMode& value) { readEnum(value, AlphaMode::Blend); }
    void read(Filter& value) { readEnum(value, Filter::Linear); }
    void read(Address& value) { readEnum(value, Address::MirrorOnce); }

    template <class Enum>
    void readEnum(Enum& value, Enum last) {
        value = static_cast<Enum>(takeByte(static_cast<uint8_t>(last)));
    }

    template <class T>
    void read(std::vector<T>& values) {
        // Growing one by one, a false count runs out of table before it can cost memory.
        uint32_t count = 0;
        for (read(count); count > 0; --count)
            read(values.emplace_back());
    }

    template <class T, size_t Size>
    void read(std::array<T, Size>& values) {
        for (T& value : values)
            read(value);
    }

    template <class T>
    void read(std::optional<T>& value) {
        if (takeByte(1))
            read(value.emplace(T()));
    }

    template <class T>
    void read(T& value) {
        if constexpr (std::is_integral_v<T>)
            value = loadAt<T>(take(sizeof(T)).data());
        else
            fieldsOf(*this, value);
    }

    Blob archive_;
    Location at_;
    Bytes table_;
    size_t nextBlob_ = 0;
};

void fieldsOf(auto& archive, Vec3& v) {
    archive(v.x, v.y, v.z);
}

void fieldsOf(auto& archive, Vec4& v) {
    archive(v.x, v.y, v.z, v.w);
}

void fieldsOf(auto& archive, Bounds& v) {
    archive(v.min, v.max);
}

void fieldsOf(auto& archive, VertexStream& v) {
    archive(v.semantic, v.index, v.components, v.offset);
}

void fieldsOf(auto& archive, Cluster& v) {
    archive(v.firstIndex, v.indexCount, v.bounds, v.coneAxis, v.coneCutoff);
}

void fieldsOf(auto& archive, Part& v) {
    archive(v.kind, v.material, v.firstIndex, v.indexCount, v.firstCluster, v.clusterCount,
            v.bounds);
}

/// Only what a model's own material can set.
void fieldsOf(auto& archive, SamplerState& v) {
    archive(v.minify, v.magnify, v.mip, v.address, v.maxLod);
}

void fieldsOf(auto& archive, MaterialMap& v) {
    archive(v.image, v.uvSet, v.uvRowU, v.uvRowV, v.sampler);
}

void fieldsOf(auto& archive, ModelMaterial& v) {
    archive(v.name, v.diffuse, v.specular, v.emissive, v.metallic, v.roughness, v.normalScale,
            v.alphaMode, v.alphaCutoff, v.twoSided, v.unlit, v.vertexColors, v.maps);
}

void fieldsOf(auto& archive, Image& v) {
    archive(v.format, v.srgb, v.grey, v.width, v.height, v.levels, v.data);
}

void fieldsOf(auto& archive, Model& v) {
    archive(v.geometry, v.streams, v.vertexCount, v.indexOffset, v.indexCount, v.parts, v.clusters,
            v.materials, v.images, v.bounds);
}

} // namespace fxlab
