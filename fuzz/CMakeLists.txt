# Each NAME.cpp becomes the libFuzzer program fuzz_NAME, linked with the layers that it includes:
#   cmake --preset sanitize -DFXLAB_FUZZ=ON && cmake --build build-sanitize --target fuzz_dds
#   build-sanitize/fuzz/fuzz_dds -max_total_time=300
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source ${sources})
    cmake_path(GET source STEM name)
    file(STRINGS ${source} layers REGEX "^#include \"[a-z]+/")
    list(TRANSFORM layers REPLACE "^#include \"([a-z]+)/.*" "fxlab_\\1")
    add_executable(fuzz_${name} ${source})
    target_link_libraries(fuzz_${name} PRIVATE ${layers})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    fxlab_warnings(fuzz_${name})
endforeach()
