#pragma once

#include "app/player.hpp"
#include "gpu/probe_support.hpp"
#include "shader/probe/probes.hpp"

#include <cstring>
#include <functional>
#include <map>

namespace fxlab {

/// A draw of a plan.
struct DrawPlace {
    uint32_t pass = 0;
    uint32_t draw = 0;
};

struct RecordSpace {
    ProbeHeader header;
    size_t recordBytes = 0; ///< Of one record.
};

/// A draw of the frame again, just before it, with another pipeline and no writes to its targets.
struct Probe {
    DrawPlace place;
    PipelineDesc pipeline;
    std::optional<Range> range; ///< These three are otherwise the draw's.
    std::optional<uint32_t> instances;
    std::optional<uint32_t> firstOffset;
    bool scissored = false;
    std::map<Stage, RecordSpace> records; ///< For each stage that writes any.
};

template <class T>
T readRecord(Bytes bytes, size_t offset = 0) {
    T record;
    std::memcpy(&record, bytes.subspan(offset, sizeof record).data(), sizeof record);
    return record;
}

/// The same pipeline, but no fragment fails the depth or the stencil test.
PipelineDesc withoutTests(PipelineDesc pipeline);

/// One frame with nothing culled for its cameras, to be run any number of times with probes.
class ProbeFrame {
public:
    ProbeFrame(Player& player, FrameInput input);

    const LoadedScene& loaded() const { return player_.scene(); }
    const FrameInput& input() const { return frame_.input; }
    const ProbeSupport& support() const { return support_; }
    FramePlan& plan() { return frame_.plan; }
    const Draw& draw(DrawPlace place) const {
        return frame_.plan.passes[place.pass].draws[place.draw];
    }
    const LoadedPass& pass(DrawPlace place) const;
    const Drawable& drawable(DrawPlace place) const;
    const DrawSetup& setup(DrawPlace place) const;
    const PipelineDesc& pipeline(DrawPlace place) const;
    std::span<const Range> ranges(DrawPlace place) const;

    /// The draw's pipeline with a changed program, which is made once for each `name`.
    PipelineDesc variant(DrawPlace place, const std::string& name,
                         const std::function<Program(const Program&)>& change);
    PipelineDesc withoutPixelShader(DrawPlace place);

    /// For the next run. Gives the probe's index in that.
    size_t add(Probe probe);
    bool hasProbes() const { return !probes_.empty(); }
    /// Throws Unsupported if the device cannot run a probe or count samples.
    void run();

    // Of the last run.
    uint64_t samplesOfDraw(DrawPlace place) const { return samplesOfDraw_[place.pass][place.draw]; }
    uint64_t samplesOfProbe(size_t probe) const { return results_[probe].samples; }
    ProbeHeader header(size_t probe, Stage stage) const {
        return readRecord<ProbeHeader>(results_[probe].bytes.at(stage).bytes());
    }
    /// What follows the header.
    Bytes records(size_t probe, Stage stage) const {
        return results_[probe].bytes.at(stage).bytes().subspan(sizeof(ProbeHeader));
    }

private:
    struct Result {
        uint64_t samples = 0;
        std::map<Stage, Blob> bytes;
    };

    Player& player_;
    PreparedFrame frame_;
    ProbeSupport support_;
    std::map<std::pair<const Program*, std::string>, std::shared_ptr<const Program>> programs_;
    /// A setup for each pipeline that has run, by its hash, so that the device keeps it.
    std::map<uint64_t, std::pair<PipelineDesc, DrawSetup>> earlier_;
    std::vector<Probe> probes_;
    std::vector<Result> results_;
    std::vector<std::vector<uint64_t>> samplesOfDraw_;
};

} // namespace fxlab
