#pragma once

#include "gpu/context.hpp"
#include "scene/scene.hpp"

struct GLFWwindow;

namespace fxlab::gpu {

/// The images that a window shows in turn. All waiting is done on the host: an image is ready when
/// `acquire` returns, and the drawing must have finished before `present`.
class Swapchain {
public:
    struct Target {
        VkImage image;
        OwnedImageView view;
    };

    Swapchain(Context& context, GLFWwindow* window);
    Swapchain(const Swapchain&) = delete;
    Swapchain& operator=(const Swapchain&) = delete;
    ~Swapchain();

    VkFormat format() const { return format_.format; }
    VkExtent2D extent() const { return extent_; }

    /// Null if the window has no area, or has changed under us.
    const Target* acquire(Extent windowSize);
    /// False if the window has changed under us, so that the frame must be drawn again.
    bool present();

private:
    struct SurfaceDeleter {
        VkInstance instance;
        void operator()(VkSurfaceKHR surface) const {
            vkDestroySurfaceKHR(instance, surface, nullptr);
        }
    };

    void rebuild(Extent windowSize);
    void waitIdle();

    Context& context_;
    std::unique_ptr<VkSurfaceKHR_T, SurfaceDeleter> surface_;
    VkSurfaceFormatKHR format_{};
    VkExtent2D extent_{};
    Extent builtFor_; ///< Empty if the chain is out of date.
    Owned<VkSwapchainKHR, vkDestroySwapchainKHR> chain_;
    std::vector<Target> targets_;
    OwnedFence acquired_;
    uint32_t current_ = 0;
};

} // namespace fxlab::gpu
