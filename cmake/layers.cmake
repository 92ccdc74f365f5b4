function(fxlab_warnings target)
    if(NOT MSVC)
        target_compile_options(${target} PRIVATE
            -Wall -Wextra -Wpedantic -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers
            $<$<BOOL:${FXLAB_WERROR}>:-Werror>)
    endif()
endfunction()

# fxlab_layer(NAME [PUBLIC libraries...] [PRIVATE libraries...] [TEST libraries...])
# Makes the library fxlab_NAME from src/NAME, and the program NAME_tests from tests/NAME.
function(fxlab_layer name)
    cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "PUBLIC;PRIVATE;TEST")
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/${name}/*.cpp)
    list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
    add_library(fxlab_${name} STATIC ${sources})
    target_include_directories(fxlab_${name} PUBLIC ${PROJECT_SOURCE_DIR}/src)
    target_link_libraries(fxlab_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
    fxlab_warnings(fxlab_${name})

    file(GLOB tests CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/${name}/*.cpp)
    if(FXLAB_TESTS AND tests)
        add_executable(${name}_tests ${tests})
        target_link_libraries(${name}_tests PRIVATE fxlab_${name} fxlab_test_support ${ARG_TEST})
        set_target_properties(${name}_tests PROPERTIES
            RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
        add_test(NAME ${name} COMMAND ${name}_tests)
    endif()
endfunction()
