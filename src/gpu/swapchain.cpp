#include "gpu/swapchain.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

#include <algorithm>

namespace fxlab::gpu {
namespace {

VkSurfaceKHR makeSurface(const Context& context, GLFWwindow* window) {
    VkSurfaceKHR surface = VK_NULL_HANDLE;
    check(glfwCreateWindowSurface(context.instance, window, nullptr, &surface), "draw to a window");
    return surface;
}

/// One that encodes nothing, since what a shader returns is the pixel.
VkSurfaceFormatKHR plainFormat(const Context& context, VkSurfaceKHR surface) {
    const auto offered = enumerate<VkSurfaceFormatKHR>(vkGetPhysicalDeviceSurfaceFormatsKHR,
                                                       context.physical, surface);
    for (const VkFormat wanted :
         {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_A2R10G10B10_UNORM_PACK32,
          VK_FORMAT_A2B10G10R10_UNORM_PACK32})
        for (const VkSurfaceFormatKHR& format : offered)
            if (format.format == wanted && format.colorSpace == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR)
                return format;
    failMachine({}, "the display needs 8 or 10 bits for each colour");
}

} // namespace

Swapchain::Swapchain(Context& context, GLFWwindow* window)
    : context_(context), surface_(makeSurface(context, window), {context.instance}),
      acquired_(context, vkCreateFence, VkFenceCreateInfo{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO},
                "make a fence") {
    VkBool32 supported = VK_FALSE;
    check(vkGetPhysicalDeviceSurfaceSupportKHR(context.physical, context.queueFamily,
                                               surface_.get(), &supported),
          "draw to a window");
    if (!supported)
        failMachine({}, "{} cannot draw to this display; pick another with --device",
                    context.info.name);
    format_ = plainFormat(context, surface_.get());
}

Swapchain::~Swapchain() {
    waitIdle();
}

void Swapchain::waitIdle() {
    const std::scoped_lock lock(context_.queueMutex);
    vkQueueWaitIdle(context_.queue);
}

void Swapchain::rebuild(Extent windowSize) {
    waitIdle();
    targets_.clear();
    VkSurfaceCapabilitiesKHR limits;
    check(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(context_.physical, surface_.get(), &limits),
          "resize the window");
    extent_ = limits.currentExtent;
    if (extent_.width == UINT32_MAX) // The window takes whatever size it is given.
        extent_ = {
            std::clamp(windowSize.width, limits.minImageExtent.width, limits.maxImageExtent.width),
            std::clamp(windowSize.height, limits.minImageExtent.height,
                       limits.maxImageExtent.height)};
    if (extent_.width == 0 || extent_.height == 0)
        return;
    const VkCompositeAlphaFlagsKHR alphas = limits.supportedCompositeAlpha;
    const VkSwapchainCreateInfoKHR info{
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .surface = surface_.get(),
        .minImageCount = limits.minImageCount,
        .imageFormat = format_.format,
        .imageColorSpace = format_.colorSpace,
        .imageExtent = extent_,
        .imageArrayLayers = 1,
        .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
        .preTransform = limits.currentTransform,
        // The lowest bit, which is "opaque" wherever that is offered.
        .compositeAlpha = static_cast<VkCompositeAlphaFlagBitsKHR>(alphas & (~alphas + 1)),
        .presentMode = VK_PRESENT_MODE_FIFO_KHR,
        .clipped = VK_TRUE,
        .oldSwapchain = chain_};
    chain_ = {context_, vkCreateSwapchainKHR, info, "resize the window"};
    for (VkImage image : enumerate<VkImage>(vkGetSwapchainImagesKHR, context_.device,
                                            static_cast<VkSwapchainKHR>(chain_))) {
        const VkImageViewCreateInfo view{
            .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
            .image = image,
            .viewType = VK_IMAGE_VIEW_TYPE_2D,
            .format = format_.format,
            .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
        targets_.push_back({image, {context_, vkCreateImageView, view, "resize the window"}});
    }
    builtFor_ = windowSize;
}

const Swapchain::Target* Swapchain::acquire(Extent windowSize) {
    if (builtFor_ != windowSize || targets_.empty())
        rebuild(windowSize);
    if (targets_.empty())
        return nullptr;
    const VkResult result = vkAcquireNextImageKHR(context_.device, chain_, UINT64_MAX,
                                                  VK_NULL_HANDLE, acquired_, &current_);
    if (result == VK_ERROR_OUT_OF_DATE_KHR) {
        builtFor_ = {};
        return nullptr;
    }
    if (result != VK_SUBOPTIMAL_KHR)
        check(result, "draw to the window");
    check(vkWaitForFences(context_.device, 1, acquired_.address(), VK_TRUE, UINT64_MAX),
          "draw to the window");
    check(vkResetFences(context_.device, 1, acquired_.address()), "draw to the window");
    return &targets_[current_];
}

bool Swapchain::present() {
    const VkPresentInfoKHR info{.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                .swapchainCount = 1,
                                .pSwapchains = chain_.address(),
                                .pImageIndices = &current_};
    const std::scoped_lock lock(context_.queueMutex);
    const VkResult result = vkQueuePresentKHR(context_.queue, &info);
    if (result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_SUBOPTIMAL_KHR)
        builtFor_ = {};
    else
        check(result, "draw to the window");
    return result != VK_ERROR_OUT_OF_DATE_KHR;
}

} // namespace fxlab::gpu
