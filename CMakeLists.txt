cmake_minimum_required(VERSION 3.25)
project(fxlab VERSION 0.1.0 LANGUAGES C CXX)

option(FXLAB_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(FXLAB_WERROR "Treat compiler warnings as errors" OFF)
option(FXLAB_FUZZ "Build the libFuzzer programs in fuzz/; needs clang" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Most of a file's time goes on library headers, so files are compiled, and linted, in batches.
# A name in an unnamed namespace must therefore be unique within its layer.
option(FXLAB_UNITY "Compile files in batches" ON)
set(CMAKE_UNITY_BUILD ${FXLAB_UNITY})
set(CMAKE_UNITY_BUILD_BATCH_SIZE 12)
# The layers go into the shared library too, where nothing outside can replace their functions.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
include(cmake/layers.cmake)

if(FXLAB_FUZZ)
    add_compile_options(-fsanitize=fuzzer-no-link)
endif()

if(FXLAB_TESTS)
    enable_testing()
    add_subdirectory(tests/support)
    add_test(NAME sponza_fetch COMMAND ${PROJECT_SOURCE_DIR}/tests/examples/sponza_fetch)
endif()

# In the order of their dependencies: a layer uses only those before it.
foreach(layer base hlsl shader asset scene frame guess lsp gpu app dap api viewer cli)
    if(EXISTS ${PROJECT_SOURCE_DIR}/src/${layer}/CMakeLists.txt)
        add_subdirectory(src/${layer})
    endif()
endforeach()

if(PROJECT_IS_TOP_LEVEL)
    add_subdirectory(packaging)
    add_subdirectory(bench)
endif()

if(FXLAB_FUZZ)
    add_subdirectory(fuzz)
endif()
