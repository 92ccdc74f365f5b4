find_package(nlohmann_json REQUIRED)
pkg_check_modules(tomlplusplus REQUIRED IMPORTED_TARGET tomlplusplus)

fxlab_layer(scene PUBLIC fxlab_asset fxlab_shader PRIVATE PkgConfig::tomlplusplus
    TEST nlohmann_json::nlohmann_json)
