fxlab_layer(app PUBLIC fxlab_guess fxlab_gpu TEST fxlab_device_support)
# Where a build that is not installed finds the standard library and the examples.
set_source_files_properties(data_folder.cpp PROPERTIES
    COMPILE_DEFINITIONS FXLAB_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
