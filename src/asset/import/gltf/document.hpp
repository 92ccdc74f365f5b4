#pragma once

#include "asset/import/source.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <set>

/// glTF 2.0. A value of the wrong JSON type counts as absent.
namespace fxlab::gltf {

using Json = nlohmann::json;

/// Null if there is no such member.
const Json& member(const Json& object, const char* key);
const Json& extension(const Json& object, const char* name);
/// Empty if it is no list.
std::span<const Json> itemsOf(const Json& list);
std::string textOr(const Json& value, const std::string& fallback = {});
float numberOr(const Json& value, float fallback);
uint64_t wholeOr(const Json& value, uint64_t fallback);

template <class Vector>
Vector vectorOr(const Json& value, Vector fallback) {
    for (int i = 0; value.is_array() && i < std::min<int64_t>(Vector::length(), value.size()); ++i)
        fallback[i] = numberOr(value[i], fallback[i]);
    return fallback;
}

/// A file's JSON, and its binary data. That is read when it is first asked for, so the counts can
/// be checked before.
class Document {
public:
    /// `file` must outlive the document.
    Document(ModelFile& file, LoadLog& log);

    const Json& root() const { return root_; }
    const Location& at() const { return at_; }
    LoadLog& log() const { return log_; }

    std::span<const Json> list(const char* key) const;
    /// Follows an index into one of the document's lists. Null if the index is absent.
    const Json& follow(const char* key, const Json& index) const;

    /// Of the buffer view with this index, after meshopt decompression.
    Blob view(const Json& index);
    TextureFile image(const Json& index);

    /// What the file uses and fxlab does not, for one warning at the end.
    std::set<std::string> leftOut;

private:
    Blob buffer(const Json& index);
    Blob sliceOfBuffer(const Json& range);
    Blob decompress(const Json& compression);

    ModelFile& file_;
    LoadLog& log_;
    Location at_;
    bool binary_ = false;
    Json root_;
    std::map<const Json*, Blob> blobs_; ///< By buffer, view or image.
};

/// A node where the scene puts it.
struct PlacedNode {
    const Json* json;
    Mat4 world; ///< In the file's own axes.
};

/// The visible nodes of the default scene, with parents before their children.
std::vector<PlacedNode> placeScene(const Document& document);
/// The world transform of every node, whatever scene it is in.
std::map<const Json*, Mat4> placeAllNodes(const Document& document);
Mat4 composeTransform(const Vec3& translation, const Vec4& rotation, const Vec3& scale);

/// The meshes of these nodes, joined by material, and their materials.
ParsedModel readMeshes(Document& document, std::span<const PlacedNode> nodes);

/// Null gives the default material.
SourceMaterial readMaterial(Document& document, const Json& json);

} // namespace fxlab::gltf
