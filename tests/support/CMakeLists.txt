find_package(GTest REQUIRED GLOBAL)

add_library(fxlab_test_support STATIC program.cpp support.cpp)
target_include_directories(fxlab_test_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(fxlab_test_support PUBLIC fxlab_base GTest::gtest GTest::gtest_main)
target_compile_definitions(fxlab_test_support PRIVATE FXLAB_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# Optimising test code costs more time than it saves.
target_compile_options(fxlab_test_support PUBLIC -O0)

add_library(fxlab_device_support STATIC device.cpp)
target_link_libraries(fxlab_device_support PUBLIC fxlab_test_support fxlab_app)
