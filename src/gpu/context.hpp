#pragma once

#include "base/diagnostic.hpp"
#include "gpu/device.hpp"

#include <vulkan/vulkan_core.h>
// It needs the core header first.
#include <vulkan/vulkan_beta.h>

#include <atomic>
#include <mutex>
#include <optional>
#include <utility>

/// The inside of the GPU layer. No other layer includes what is in this namespace.
namespace fxlab::gpu {

/// Throws an Error that blames the machine, unless the result is a success.
void check(VkResult result, std::string_view doing);

template <class... Args>
[[noreturn]] void failMachine(const Location& location, fmt::format_string<Args...> message,
                              Args&&... args) {
    throw Error(location, fmt::format(message, std::forward<Args>(args)...), Fault::Machine);
}

/// The two calls by which Vulkan gives out a list.
template <class T, class Function, class... Args>
std::vector<T> enumerate(Function function, Args... args) {
    uint32_t count = 0;
    function(args..., &count, nullptr);
    std::vector<T> items(count);
    function(args..., &count, items.data());
    items.resize(count);
    return items;
}

/// The optional features that are on.
struct Features {
    VkPhysicalDeviceFeatures core{};
    VkPhysicalDeviceVulkan11Features v11{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES};
    VkPhysicalDeviceVulkan12Features v12{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES};
    VkPhysicalDeviceVulkan13Features v13{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES};
    VkPhysicalDeviceCustomBorderColorFeaturesEXT border{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CUSTOM_BORDER_COLOR_FEATURES_EXT};
    VkPhysicalDeviceRobustness2FeaturesEXT robustness{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT};
    /// Only of a driver that lacks parts of Vulkan, such as MoltenVK.
    std::optional<VkPhysicalDevicePortabilitySubsetFeaturesKHR> portability;

    /// Whether the device has a part of Vulkan that such a driver may lack.
    bool has(VkBool32 VkPhysicalDevicePortabilitySubsetFeaturesKHR::*part) const {
        return !portability || *portability.*part;
    }
};

using Portability = VkPhysicalDevicePortabilitySubsetFeaturesKHR;

struct Context {
    Context() = default;
    Context(const Context&) = delete;
    Context& operator=(const Context&) = delete;
    ~Context();

    /// Throws Unsupported: "WHAT needs FEATURE, which DEVICE lacks" unless `present`.
    void require(bool present, const Location& location, std::string_view what,
                 std::string_view feature) const;
    /// Throws Unsupported unless `wanted` is within the device's limit.
    void requireAtMost(uint64_t wanted, uint64_t limit, const Location& location,
                       std::string_view what, std::string_view unit) const;

    VkFormatFeatureFlags featuresOf(VkFormat format) const;

    VkInstance instance = VK_NULL_HANDLE;
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    VkPhysicalDevice physical = VK_NULL_HANDLE;
    VkDevice device = VK_NULL_HANDLE;
    uint32_t queueFamily = 0;
    VkQueue queue = VK_NULL_HANDLE;
    std::mutex queueMutex; ///< Held for each use of `queue`.

    DeviceInfo info;
    Features features;
    VkPhysicalDeviceLimits limits{};
    VkPhysicalDeviceFloatControlsProperties floatControls{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FLOAT_CONTROLS_PROPERTIES};
    VkPhysicalDeviceMemoryProperties memory{};
    VkFormat depthStencilFormat = VK_FORMAT_D32_SFLOAT_S8_UINT;

    /// Work that never finished may still be using any object, so none may be destroyed.
    std::atomic<bool> abandoned = false;

    /// Set while the later parts of a split draw are recorded. Validation takes them for draws of
    /// their own, whose writes would need barriers; but one draw's writes have no order to keep.
    std::atomic<bool> continuesDraw = false;
    std::mutex messagesMutex; ///< Held for the two below.
    /// The handles of the last frame's buffers that are BufferDesc::unordered.
    std::vector<uint64_t> unorderedBuffers;
    std::vector<std::string> messages;
};

/// Owns an object of a device.
template <class Handle, auto Destroy>
class Owned {
public:
    Owned() = default;
    /// Calls one of Vulkan's vkCreate functions.
    template <class Create, class Info>
    Owned(const Context& context, Create create, const Info& info, std::string_view doing)
        : context_(&context) {
        check(create(context.device, &info, nullptr, &handle_), doing);
    }
    Owned(const Context& context, Handle handle) : context_(&context), handle_(handle) {}
    Owned(Owned&& other) noexcept
        : context_(other.context_), handle_(std::exchange(other.handle_, VK_NULL_HANDLE)) {}
    Owned& operator=(Owned&& other) noexcept {
        std::swap(context_, other.context_);
        std::swap(handle_, other.handle_);
        return *this;
    }
    ~Owned() {
        if (handle_ && !context_->abandoned)
            Destroy(context_->device, handle_, nullptr);
    }

    operator Handle() const { return handle_; }
    const Handle* address() const { return &handle_; }

private:
    const Context* context_ = nullptr;
    Handle handle_ = VK_NULL_HANDLE;
};

using OwnedBuffer = Owned<VkBuffer, vkDestroyBuffer>;
using OwnedBufferView = Owned<VkBufferView, vkDestroyBufferView>;
using OwnedCommandPool = Owned<VkCommandPool, vkDestroyCommandPool>;
using OwnedDescriptorPool = Owned<VkDescriptorPool, vkDestroyDescriptorPool>;
using OwnedFence = Owned<VkFence, vkDestroyFence>;
using OwnedImage = Owned<VkImage, vkDestroyImage>;
using OwnedImageView = Owned<VkImageView, vkDestroyImageView>;
using OwnedMemory = Owned<VkDeviceMemory, vkFreeMemory>;
using OwnedPipeline = Owned<VkPipeline, vkDestroyPipeline>;
using OwnedPipelineLayout = Owned<VkPipelineLayout, vkDestroyPipelineLayout>;
using OwnedQueryPool = Owned<VkQueryPool, vkDestroyQueryPool>;
using OwnedSampler = Owned<VkSampler, vkDestroySampler>;
using OwnedSetLayout = Owned<VkDescriptorSetLayout, vkDestroyDescriptorSetLayout>;
using OwnedShaderModule = Owned<VkShaderModule, vkDestroyShaderModule>;

} // namespace fxlab::gpu
