find_package(SPIRV-Tools REQUIRED GLOBAL)
find_package(SPIRV-Tools-opt REQUIRED GLOBAL)

fxlab_layer(hlsl PUBLIC fxlab_base PRIVATE SPIRV-Tools-opt)
