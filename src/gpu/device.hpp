#pragma once

#include "base/diagnostic.hpp"

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace fxlab {

namespace gpu {
struct Context;
}

struct DeviceInfo {
    std::string name;
    std::string kind; ///< "discrete", "integrated", "virtual", "software" or "other".
    std::string driver;
    std::string apiVersion;
    std::string problem; ///< Why fxlab cannot use it; empty if it can.
    bool isDefault = false;

    bool isSwiftShader() const { return name.starts_with("SwiftShader"); }
    bool isLavapipe() const { return name.starts_with("llvmpipe"); }
};

std::vector<DeviceInfo> listDevices();

/// A scene needs a feature that the device lacks, or is over one of its limits. The device is
/// still good for other scenes.
class Unsupported : public Error {
public:
    Unsupported(Location location, std::string message)
        : Error(std::move(location), std::move(message), Fault::Machine) {}
};

struct DeviceOptions {
    std::string choice;    ///< An index into listDevices, or part of a name; empty for the best.
    bool validate = false; ///< Khronos validation, with synchronisation.
    std::vector<std::string> windowExtensions; ///< Instance extensions, if it is to present.
};

/// A Vulkan 1.3 device. Failing to get one is the machine's fault.
class Device {
public:
    explicit Device(const DeviceOptions& options);
    Device(const Device&) = delete;
    Device& operator=(const Device&) = delete;
    ~Device();

    const DeviceInfo& info() const;
    uint32_t constantAlignment() const;

    /// Whether a frame timed out on it, after which it runs nothing more.
    bool isAbandoned() const;

    /// What validation has said since the last call.
    std::vector<std::string> takeMessages();

    /// For the rest of this folder.
    gpu::Context& context() { return *context_; }

private:
    std::unique_ptr<gpu::Context> context_;
};

} // namespace fxlab
