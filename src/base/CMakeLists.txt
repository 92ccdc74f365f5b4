find_package(fmt REQUIRED GLOBAL)
find_package(glm REQUIRED GLOBAL)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)

fxlab_layer(base PUBLIC fmt::fmt glm::glm PRIVATE PkgConfig::xxhash Threads::Threads)

include(CheckLibraryExists)
check_library_exists(xxhash XXH3_64bits_withSeed_dispatch "" FXLAB_XXHASH_DISPATCH)
if(FXLAB_XXHASH_DISPATCH)
    set_source_files_properties(hash.cpp PROPERTIES COMPILE_DEFINITIONS FXLAB_XXHASH_DISPATCH)
endif()
