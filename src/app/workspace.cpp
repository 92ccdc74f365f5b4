#include "app/workspace.hpp"

#include "app/data_folder.hpp"
#include "scene/compose.hpp"

namespace fxlab {
namespace {

Node documentOf(const SceneRequest& request, const ShaderLoader& shaders, LoadLog& log) {
    return composeScene(readInputs(request.inputs, shaders, log), request.settings,
                        shaders.includeFolders(), log);
}

} // namespace

hlsl::ParseOptions withStdlib(hlsl::ParseOptions options) {
    options.includeFolders.push_back(stdlibFolder());
    return options;
}

ShaderLoader Workspace::beginLoad(const SceneRequest& request) {
    memo_.beginLoad();
    return {withStdlib(request.shaderOptions), memo_, cache_};
}

Scene Workspace::read(const SceneRequest& request, LoadLog& log) {
    const ShaderLoader shaders = beginLoad(request);
    return readScene(documentOf(request, shaders, log), shaders.includeFolders(), log);
}

OpenScene Workspace::load(const SceneRequest& request, LoadLog& log) {
    const ShaderLoader shaders = beginLoad(request);
    OpenScene open{documentOf(request, shaders, log)};
    const LoadOptions options{stdlibFolder(), {request.inspected}};
    Scene scene = readScene(open.document, shaders.includeFolders(), log);
    open.loaded = std::make_shared<const LoadedScene>(
        loadScene(std::move(scene), options, shaders, memo_, log));
    memo_.dropUnused();
    return open;
}

} // namespace fxlab
