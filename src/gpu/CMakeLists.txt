find_package(Vulkan 1.3 REQUIRED)
find_package(glfw3 3.3 REQUIRED GLOBAL)

fxlab_layer(gpu PUBLIC fxlab_frame PRIVATE Vulkan::Vulkan glfw)
# Vulkan counts the portability subset among its provisional extensions.
target_compile_definitions(fxlab_gpu PRIVATE VK_ENABLE_BETA_EXTENSIONS)
