find_package(fmt REQUIRED GLOBAL)
find_package(glm REQUIRED GLOBAL)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)

fxlab_layer(base PUBLIC fmt::fmt glm::glm PRIVATE PkgConfig::xxhash Threads::Threads)
