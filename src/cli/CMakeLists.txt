find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

fxlab_layer(cli PUBLIC fxlab_app PRIVATE fxlab_dap fxlab_viewer CLI11::CLI11 nlohmann_json::nlohmann_json
    TEST fxlab_device_support nlohmann_json::nlohmann_json)
set_source_files_properties(command_line.cpp PROPERTIES
    COMPILE_DEFINITIONS FXLAB_VERSION="${PROJECT_VERSION}")

add_executable(fxlab main.cpp)
target_link_libraries(fxlab PRIVATE fxlab_cli)
set_target_properties(fxlab PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
fxlab_warnings(fxlab)

if(TARGET cli_tests)
    add_dependencies(cli_tests fxlab)
    target_compile_definitions(cli_tests PRIVATE FXLAB_PROGRAM="$<TARGET_FILE:fxlab>")
endif()
