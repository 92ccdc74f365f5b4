# What bench/compare builds for itself.
find_package(assimp REQUIRED)

add_library(swap_clock MODULE EXCLUDE_FROM_ALL swap_clock.cpp)
add_executable(cpu_bench EXCLUDE_FROM_ALL cpu_bench.cpp)
target_link_libraries(cpu_bench PRIVATE fxlab_app assimp::assimp)
fxlab_warnings(swap_clock)
fxlab_warnings(cpu_bench)

add_executable(trace_time EXCLUDE_FROM_ALL trace_time.cpp)
target_link_libraries(trace_time PRIVATE fxlab_app)
fxlab_warnings(trace_time)
