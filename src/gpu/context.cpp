#include "gpu/context.hpp"

namespace fxlab::gpu {

void check(VkResult result, std::string_view doing) {
    switch (result) {
    case VK_SUCCESS: return;
    case VK_ERROR_OUT_OF_HOST_MEMORY: failMachine({}, "cannot {}: out of memory", doing);
    case VK_ERROR_OUT_OF_DEVICE_MEMORY:
        failMachine({}, "cannot {}: the device is out of memory", doing);
    case VK_ERROR_DEVICE_LOST:
        failMachine({}, "cannot {}: the device was lost, perhaps to a shader that ran too long",
                    doing);
    default: failMachine({}, "cannot {}: Vulkan error {}", doing, static_cast<int>(result));
    }
}

Context::~Context() {
    if (abandoned)
        return;
    if (device)
        vkDestroyDevice(device, nullptr);
    if (messenger)
        reinterpret_cast<PFN_vkDestroyDebugUtilsMessengerEXT>(vkGetInstanceProcAddr(
            instance, "vkDestroyDebugUtilsMessengerEXT"))(instance, messenger, nullptr);
    if (instance)
        vkDestroyInstance(instance, nullptr);
}

void Context::require(bool present, const Location& location, std::string_view what,
                      std::string_view feature) const {
    if (!present)
        throw Unsupported(location,
                          fmt::format("'{}' needs {}, which {} lacks", what, feature, info.name));
}

void Context::requireAtMost(uint64_t wanted, uint64_t limit, const Location& location,
                            std::string_view what, std::string_view unit) const {
    if (wanted > limit)
        throw Unsupported(location, fmt::format("'{}' needs {} {}, but {} allows {}", what, wanted,
                                                unit, info.name, limit));
}

VkFormatFeatureFlags Context::featuresOf(VkFormat format) const {
    VkFormatProperties properties;
    vkGetPhysicalDeviceFormatProperties(physical, format, &properties);
    return properties.optimalTilingFeatures;
}

} // namespace fxlab::gpu
