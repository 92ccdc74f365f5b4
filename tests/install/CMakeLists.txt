# A project of a user's: with FXLAB_GIT, it builds fxlab from there; otherwise it finds it installed.
cmake_minimum_required(VERSION 3.25)
project(user CXX)

if(FXLAB_GIT)
    include(FetchContent)
    FetchContent_Declare(fxlab GIT_REPOSITORY ${FXLAB_GIT} GIT_TAG ${FXLAB_TAG})
    FetchContent_MakeAvailable(fxlab)
else()
    find_package(fxlab 0.1 REQUIRED)
endif()

add_executable(user user.cpp)
target_link_libraries(user PRIVATE fxlab::fxlab)
