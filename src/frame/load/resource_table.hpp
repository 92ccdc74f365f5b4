#pragma once

#include "frame/loaded_scene.hpp"

namespace fxlab {

/// "@kind.name.property", as `values` refer to the scene.
struct Reference {
    std::string kind;
    std::string name;
    std::string property; ///< In lower case, with no underscores.
    Location location;
};

/// Empty unless the node is a string that starts with '@'.
std::optional<Reference> referenceIn(const Node& node);

/// Gives ids to a scene's images, buffers, samplers and pipelines, each when it is first asked for.
class ResourceTable {
public:
    /// Decodes the scene's texture files.
    ResourceTable(LoadedScene& loaded, bool stencil, Memo& memo, LoadLog& log);

    ImageDesc& operator[](ImageId id) { return resources_.images[id]; }

    ImageId texture(uint32_t index) const { return textures_[index]; }
    /// With `decode`, a colour map is read as linear light; otherwise as stored.
    ImageId modelImage(const Model& model, uint32_t index, bool decode);
    ImageId solid(const Vec4& color);
    /// Something harmless of the shape and type that a variable wants: a checker where possible.
    ImageId standIn(const Resource& variable);
    /// The same image as a Texture1D.
    ImageId asOneRow(ImageId image);

    /// What reads of a target get: for a multisampled one, the resolved image.
    ImageId color(uint32_t target);
    /// What a pass draws to.
    ImageId attachment(uint32_t target);
    ImageId previous(uint32_t target, const Location& wantedAt);
    ImageId depthAttachment(uint32_t target);
    ImageId depth(uint32_t target);
    /// One layer for each view of each light with shadows.
    ImageId shadowMaps();
    bool isShadowMaps(ImageId image) const;

    /// The image of a reference to a texture or target.
    ImageId image(const Reference& reference, bool multisampled = false);

    /// `stride` is that of the variable that wants it.
    BufferId buffer(uint32_t index, uint32_t stride, const Location& wantedAt);
    BufferId counter(const std::string& name, uint32_t start, bool keep);
    BufferId geometry(const Model& model);
    /// Made once for each name.
    BufferId data(const std::string& name, const std::function<Blob()>& make);

    SamplerId sampler(const SamplerDesc& desc);
    PipelineId pipeline(PipelineDesc desc);

private:
    ImageId imageCalled(const std::string& key, const std::function<ImageDesc()>& make);
    BufferId bufferCalled(const std::string& key, const std::function<BufferDesc()>& make);
    ImageDesc describeTarget(uint32_t target) const;
    ImageId multisampled(ImageDesc desc, uint32_t samples);

    LoadedScene& loaded_;
    Resources& resources_;
    bool stencil_;
    Memo& memo_;
    LoadLog& log_;
    std::vector<ImageId> textures_;
    std::map<std::string, ImageId> images_;
    std::map<std::string, BufferId> buffers_;
    std::map<uint64_t, PipelineId> pipelines_;
};

} // namespace fxlab
