# Shared, with the layers and their libraries hidden inside, so that its users need none of them.
add_library(fxlab_api SHARED fxlab.cpp)
add_library(fxlab::fxlab ALIAS fxlab_api)
set_target_properties(fxlab_api PROPERTIES OUTPUT_NAME fxlab EXPORT_NAME fxlab
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(fxlab_api PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_compile_features(fxlab_api INTERFACE cxx_std_17)
target_link_libraries(fxlab_api PRIVATE fxlab_app)
target_link_options(fxlab_api PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
fxlab_warnings(fxlab_api)
