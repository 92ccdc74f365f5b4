#pragma once

#include "frame/plan/frame_state.hpp"

/// Small frames that check a guess, and what is read from them.
namespace fxlab::guess {

constexpr Extent trialSize{96, 64};

struct TrialFrame {
    Image color;
    std::optional<Image> depth; ///< If it was asked for, and the scene has it.
};

/// What a frame shows, apart from its background.
struct Verdict {
    float coverage = 0;    ///< The share of the pixels that were drawn.
    float overexposed = 0; ///< The share of those that have a channel at its limit.
    float brightness = 0;  ///< The mean of their highest channels.
    float spread = 0;      ///< The largest difference between them in any channel.
    /// Higher for more different colours, and lower for little coverage or much black or white.
    float score = 0;

    /// Empty, black or of one colour.
    bool isBlank() const { return spread < 0.03F; }
    bool isPoor() const { return score < 0.9F; }
    /// By enough that another device would agree.
    bool beats(const Verdict& other) const {
        return score > other.score * 1.2F + 0.1F && (!isBlank() || other.brightness < 0.05F);
    }
};

Verdict judge(const Image& color, const Vec4& background);

/// The surfaces that a frame shows.
struct Sighting {
    std::vector<Vec3> points; ///< In the world.
    bool cropped = false;     ///< Some touch the frame's edge.
};

Sighting sight(const Image& depth, const View& view);

} // namespace fxlab::guess
