pkg_check_modules(imgui REQUIRED IMPORTED_TARGET imgui freetype2)

fxlab_layer(viewer PUBLIC fxlab_app PRIVATE PkgConfig::imgui glfw)

if(TARGET viewer_tests)
    add_dependencies(viewer_tests fxlab)
    target_compile_definitions(viewer_tests PRIVATE FXLAB_PROGRAM="$<TARGET_FILE:fxlab>")
endif()
