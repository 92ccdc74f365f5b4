find_package(nlohmann_json REQUIRED)

fxlab_layer(lsp PUBLIC fxlab_frame nlohmann_json::nlohmann_json)
