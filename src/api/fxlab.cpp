#include "fxlab/fxlab.hpp"

#include "app/player.hpp"
#include "app/workspace.hpp"
#include "base/file.hpp"
#include "shader/shadertoy.hpp"

#include <cstring>

namespace fxlab {
namespace {

/// Turns the engine's errors into the public one.
template <class Action>
auto guarded(Action action) {
    try {
        return action();
    } catch (const Error& error) {
        throw Failure(error.what(), static_cast<int>(error.fault()));
    }
}

hlsl::ParseOptions parseOptionsOf(const ShaderOptions& options) {
    hlsl::ParseOptions result{.includeFolders = options.includeFolders};
    for (const std::string& text : options.defines)
        result.defines.push_back(parseDefine(text));
    return result;
}

std::shared_ptr<const hlsl::Module> parseFile(const std::string& path, const ShaderOptions& options,
                                              LoadLog& log) {
    return parseHlsl(readSource(path), withStdlib(parseOptionsOf(options)), log);
}

} // namespace

std::array<float, 4> Picture::at(uint32_t x, uint32_t y) const {
    const size_t first = (size_t{y} * width + x) * 4;
    if (x >= width || first + 4 > rgba.size())
        throw Failure(fmt::format("pixel ({}, {}) is outside the picture", x, y),
                      static_cast<int>(Fault::Call));
    return {rgba[first], rgba[first + 1], rgba[first + 2], rgba[first + 3]};
}

void Picture::save(const std::string& path) const {
    if (!canSaveImage(path) || rgba.empty() || rgba.size() != size_t{width} * height * 4)
        throw Failure("save takes a whole picture and a .png, .jpg or .exr file",
                      static_cast<int>(Fault::Call));
    guarded([&] {
        saveImage(path,
                  {.format = Format::Rgba32F, .width = width, .height = height, .data = Blob(rgba)},
                  extensionOf(path) == ".exr");
    });
}

struct Session::State {
    void load(SceneRequest wanted) {
        LoadLog log;
        loaded = guarded([&] { return workspace.load(wanted, log).loaded; });
        request = std::move(wanted);
        warnings = Error(log.diagnostics()).what();
        if (player)
            player->setScene(loaded);
    }

    std::string deviceChoice;
    SceneRequest request;
    Workspace workspace;
    std::shared_ptr<const LoadedScene> loaded;
    std::string warnings;
    std::optional<Device> device;
    std::optional<Player> player;
};

Session::Session(const std::vector<std::string>& inputs, const ShaderOptions& options,
                 const std::string& device)
    : state_(std::make_unique<State>()) {
    if (inputs.empty())
        throw Failure("a session needs an input", static_cast<int>(Fault::Call));
    state_->deviceChoice = device;
    state_->load({{inputs}, {}, parseOptionsOf(options)});
}

Session::Session(Session&&) noexcept = default;
Session& Session::operator=(Session&&) noexcept = default;
Session::~Session() = default;

void Session::set(const std::string& key, const std::string& value) {
    const Setting setting = guarded([&] { return parseSetting(key + "=" + value, "set"); });
    SceneRequest request = state_->request;
    std::erase_if(request.settings,
                  [&](const Setting& earlier) { return earlier.path == setting.path; });
    request.settings.push_back(setting);
    state_->load(std::move(request));
}

Picture Session::render(double time) {
    const Image image = guarded([&] {
        if (!state_->player)
            state_->player.emplace(state_->device.emplace(DeviceOptions{state_->deviceChoice}))
                .setScene(state_->loaded);
        state_->player->drawAt(time);
        return convertImage(state_->player->output(), Format::Rgba32F);
    });
    Picture picture{image.width, image.height,
                    std::vector<float>(image.data.size() / sizeof(float))};
    std::memcpy(picture.rgba.data(), image.data.data(), image.data.size());
    return picture;
}

std::string Session::warnings() const {
    return state_->warnings;
}

std::vector<uint32_t> compileHlsl(const std::string& path, const std::string& entry,
                                  const std::string& stage, const ShaderOptions& options) {
    size_t index = 0;
    while (index < stageCount && stage != stageCode(static_cast<Stage>(index)))
        ++index;
    if (index == stageCount)
        throw Failure("a stage is vs, hs, ds, gs, ps or cs, not '" + stage + "'",
                      static_cast<int>(Fault::Call));
    return guarded([&] {
        LoadLog log;
        const hlsl::StageSource source{
            parseFile(path, options, log),
            {.name = entry, .stage = static_cast<Stage>(index), .wantedAt = wholeFile(path)}};
        return hlsl::optimize(hlsl::compile({&source, 1}, {}, log).front());
    });
}

ShaderInterface reflectHlsl(const std::string& path, const ShaderOptions& options) {
    return guarded([&] {
        LoadLog log;
        const auto module = parseFile(path, options, log);
        ShaderInterface result;
        for (const ConstantBuffer& buffer : hlsl::constantBuffersOf(*module)) {
            result.cbuffers.push_back({buffer.name, buffer.slot, buffer.size});
            for (const Variable& variable : buffer.variables)
                result.cbuffers.back().constants.push_back(
                    {variable.name, variable.typeName, variable.offset, variable.size});
        }
        for (const Resource& resource : hlsl::resourcesOf(*module))
            result.resources.push_back({resource.name, resource.typeName, resource.slot});
        return result;
    });
}

} // namespace fxlab
