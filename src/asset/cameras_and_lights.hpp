#pragma once

#include "base/load_log.hpp"
#include "base/math.hpp"

/// The cameras and lights of a glTF file, in our axes and in a scene's units. A length or an angle
/// of 0 is one that the file does not give.
namespace fxlab {

struct ModelPose {
    std::string name; ///< It may be empty, or the same as another.
    Vec3 position;
    Vec3 direction;
    Vec3 up;
};

struct ModelCamera {
    ModelPose pose;
    float fov;
    float height; ///< Of an orthographic view.
    float near;
    float far;
};

struct ModelLight {
    ModelPose pose;
    std::string type; ///< "directional", "point" or "spot", if the file is valid.
    Vec3 color;
    float intensity; ///< For a point or a spot, at a distance of 1.
    float range;
    float cutoff;
};

struct CamerasAndLights {
    std::vector<ModelCamera> cameras;
    std::vector<ModelLight> lights;
};

CamerasAndLights loadCamerasAndLights(const std::string& path, LoadLog& log,
                                      const Location& wantedAt);

} // namespace fxlab
