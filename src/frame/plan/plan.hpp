#pragma once

#include "frame/resources.hpp"

#include <algorithm>

namespace fxlab {

/// How a pass touches an image or a buffer.
enum class Access : uint8_t {
    None, ///< Before the first use.
    Read, ///< By shaders, or as vertices and indices.
    Storage,
    ColorTarget,
    DepthTarget,
    CopySource,
    CopyDestination,
};

struct Use {
    uint32_t id = 0;
    Access access = Access::Read;

    bool operator==(const Use&) const = default;
};

/// Whether a resource needs a barrier between two accesses. Only a read after the same kind of
/// read does without: another kind wants another layout, and two writes must keep their order.
constexpr bool needsBarrier(Access before, Access after) {
    return before != after || (after != Access::Read && after != Access::CopySource);
}

struct Rect {
    uint32_t x = 0;
    uint32_t y = 0;
    uint32_t width = 0;
    uint32_t height = 0;

    bool operator==(const Rect&) const = default;
};

struct Attachment {
    ImageId image = 0;
    std::optional<Vec4> clear; ///< Within the viewport. Depth takes x, and stencil 0.
    bool resolves = true;      ///< If it is multisampled. Not where a later pass resolves in time.
};

/// Indices, or vertices if the setup has no index buffer.
struct Range {
    uint32_t first = 0;
    uint32_t count = 0;
};

struct Draw {
    SetupId setup = 0;
    /// Into constantOffsets: one for each constant buffer, stage by stage.
    uint32_t firstOffset = 0;
    uint32_t firstRange = 0;
    uint32_t rangeCount = 0;
    uint32_t instances = 1;
    /// Into the drawables of its loaded pass, which know the object and the material. One drawable
    /// may be cut into several draws.
    uint32_t drawable = 0;
    bool occlusionCulled = false; ///< Its ranges are of FramePlan::indices.
    bool waits = false;           ///< For what the draws before it in the pass have stored.
    bool scissored = false;       ///< It touches only PassPlan::scissor.
};

/// What a pass does that is the same in every frame.
struct PassSetup {
    enum class Kind : uint8_t { Raster, Compute, Clear };

    std::string name;
    Location location;
    Kind kind = Kind::Raster;
    std::vector<Attachment> colors; ///< A Clear pass has only these, which may be depth images too.
    std::optional<Attachment> depth;
    uint32_t firstLayer = 0;
    uint32_t layers = 1;
    std::vector<Use> images; ///< All that it touches, each once.
    std::vector<Use> buffers;

    /// Whether a shader in it writes to an unordered access view.
    bool stores() const {
        const auto isStore = [](const Use& use) { return use.access == Access::Storage; };
        return std::any_of(images.begin(), images.end(), isStore) ||
               std::any_of(buffers.begin(), buffers.end(), isStore);
    }
};

struct PassPlan : PassSetup {
    uint32_t loadedPass = 0; ///< Into LoadedScene::passes.
    Rect viewport;
    Rect scissor;            ///< Within the viewport.
    std::vector<Draw> draws; ///< A compute pass has one for each dispatch.
    std::array<uint32_t, 3> groups = {1, 1, 1};
    /// Not 0 for a render target's only writer, such as a shadow pass. It may be skipped
    /// while this and the contents of all that it reads are as when it last ran.
    uint64_t signature = 0;
};

/// What one frame needs, with no GPU object in it, so that it can be built and tested anywhere.
struct FramePlan {
    std::vector<PassPlan> passes; ///< In order of execution.
    std::vector<Range> ranges;
    std::vector<uint32_t> indices; ///< Of the triangles left where hidden ones were culled.
    std::vector<uint32_t> constantOffsets;
    std::vector<std::byte> constants;
    std::vector<ImageId> images; ///< The image that stands for each id in this frame.
    bool restart = false;        ///< Whatever is kept between frames first starts again.
};

} // namespace fxlab
