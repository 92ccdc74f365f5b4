find_package(assimp REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tinyexr REQUIRED)
pkg_check_modules(image_codecs REQUIRED IMPORTED_TARGET libdeflate libpng libturbojpeg libwebp stb)
pkg_check_modules(draco REQUIRED IMPORTED_TARGET draco)

fxlab_layer(asset
    PUBLIC fxlab_base
    PRIVATE assimp::assimp meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json
            tinyexr::tinyexr PkgConfig::draco PkgConfig::image_codecs
    TEST meshoptimizer::meshoptimizer PkgConfig::image_codecs)

# Their loops over texels are worth vectorising.
set_source_files_properties(mips.cpp png.cpp PROPERTIES
    COMPILE_OPTIONS $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:-O3>)
