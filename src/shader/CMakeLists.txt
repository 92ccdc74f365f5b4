find_package(spirv_cross_core REQUIRED)
find_package(glslang REQUIRED)
find_package(nlohmann_json REQUIRED)
# Debian 12's shared shaderc lacks symbols that it needs from glslang, so link the static ones.
find_library(FXLAB_SHADERC shaderc_combined REQUIRED)

fxlab_layer(shader
    PUBLIC fxlab_hlsl
    PRIVATE spirv-cross-core ${FXLAB_SHADERC} glslang::SPIRV glslang::glslang SPIRV-Tools-opt
        nlohmann_json::nlohmann_json)
target_compile_definitions(fxlab_shader PRIVATE SPV_ENABLE_UTILITY_CODE)
