#pragma once

#include "guess/staging.hpp"

namespace fxlab::guess {

/// The lights of a guessed scene, and which of them a variable is for. They are directional, but
/// each also has a position and points at the middle, so it serves a shader's lights of any type.
class Lights {
public:
    Lights(const Subject& subject, const Staging& staging);

    /// Whether a variable describes a light, by its name, its struct's or its cbuffer's.
    static bool describesLight(const Parameter& parameter);

    uint32_t count() const { return count_; }
    /// It may be count() or more, for a light that stays dark.
    uint32_t indexFor(const Parameter& parameter, uint32_t element) const;
    /// As TOML, such as "@light.sun.color".
    std::string reference(uint32_t index, std::string_view property) const;
    Vec3 position(uint32_t index) const;

    void addTo(SceneDraft& scene) const;

private:
    Vec3 direction(uint32_t index) const;

    const Staging& staging_;
    bool shadows_ = false;
    bool countsFromZero_ = false;
    bool hasDirectional_ = false; ///< By name, so that point and spot lights are other ones.
    bool keepsDefault_ = false;   ///< The scene has the default sun, or the user's own lights.
    uint32_t count_ = 1;
    std::vector<std::string> names_;
};

/// Whether an array holds something for each face of a point light's shadow cube.
bool isForCubeFaces(const Parameter& parameter, const Subject& subject);

} // namespace fxlab::guess
