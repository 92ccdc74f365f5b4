find_package(Vulkan 1.3 REQUIRED)

fxlab_layer(gpu PUBLIC fxlab_frame PRIVATE Vulkan::Vulkan)
