#include "base/diagnostic.hpp"
#include "cli/command.hpp"
#include "gpu/device.hpp"

namespace fxlab::cli {
namespace {

int listAll() {
    const std::vector<DeviceInfo> devices = listDevices();
    bool anyUsable = false;
    for (size_t i = 0; i < devices.size(); ++i) {
        const DeviceInfo& device = devices[i];
        fmt::print("{}: {}{}\n   {}, Vulkan {}, {}\n", i, device.name,
                   device.isDefault ? " (default)" : "", device.kind, device.apiVersion,
                   device.problem.empty() ? device.driver : "unusable: " + device.problem);
        anyUsable |= device.problem.empty();
    }
    return anyUsable ? 0 : static_cast<int>(Fault::Machine);
}

} // namespace

Command devicesCommand() {
    return {"devices", "List the Vulkan devices", {}, listAll};
}

} // namespace fxlab::cli
