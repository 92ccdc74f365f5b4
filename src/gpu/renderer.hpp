#pragma once

#include "frame/plan/plan.hpp"
#include "gpu/device.hpp"

namespace fxlab {

struct PassStats {
    std::string name;
    bool reused = false; ///< It did not run, since its last result still held.
    uint64_t draws = 0;
    // These are 0 unless the frame was measured.
    double milliseconds = 0;
    uint64_t primitives = 0;                        ///< That went into the pipeline.
    std::array<uint64_t, stageCount> invocations{}; ///< By Stage. The hull stage counts patches.
    /// With RunOptions::countSamples, for each draw of a raster pass: those that passed all tests.
    std::vector<uint64_t> samples;
};

struct RunOptions {
    bool measure = false; ///< Time each pass and count its work, which slows the frame a little.
    double timeout = 0; ///< Seconds, or 0 for none. After a timeout, the device is of no more use.
    bool countSamples = false;
    bool rehearsal = false; ///< Afterwards, put back all that is kept from frame to frame.
};

/// What becomes of a scene's textures in the host's memory once the device has them.
enum class Texels : uint8_t {
    Kept,
    Consumed, ///< Their memory is given back. Nothing else may use that scene or its assets again.
};

/// Runs plans on a device. Each call returns when the device has finished. One thread at a time
/// may use a renderer; several renderers may share a device.
class Renderer {
public:
    explicit Renderer(Device& device, Texels texels = Texels::Kept);
    Renderer(const Renderer&) = delete;
    Renderer& operator=(const Renderer&) = delete;
    ~Renderer();

    /// Puts the resources on the device for an output of this size, keeping all that is there
    /// already. If it throws, the last resources are still there. Returns whether something that is
    /// kept between frames was lost, in which case the next plan should restart.
    bool prepare(const std::shared_ptr<const Resources>& resources, Extent size);

    /// The plan must be for the prepared resources and size.
    std::vector<PassStats> run(const FramePlan& plan, const RunOptions& options = {});

    /// As the last plan left them. The image must not be multisampled.
    Image readImage(ImageId id, uint32_t layer = 0);
    Blob readBuffer(BufferId id);

private:
    struct State;
    std::unique_ptr<State> state_;
    Texels texels_;
};

} // namespace fxlab
