#include "cli/arguments.hpp"

#include "base/limits.hpp"
#include "base/text.hpp"
#include "hlsl/file_provider.hpp"

#include <charconv>
#include <cmath>
#include <cstdio>

namespace fxlab::cli {
namespace {

std::optional<double> parseNumber(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" +"), text.size()));
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    const bool whole = error == std::errc() && end == text.data() + text.size();
    return whole && std::abs(value) <= std::numeric_limits<float>::max() ? std::optional(value)
                                                                         : std::nullopt;
}

Setting pointSetting(const std::string& key, const std::string& text, const std::string& option) {
    std::vector<std::string> parts = split(text, ',');
    for (std::string& part : parts) {
        const auto number = parseNumber(part);
        if (!number || parts.size() != 3)
            failOption(option, "X,Y,Z", text);
        part = fmt::format("{:e}", *number);
    }
    return parseSetting(fmt::format("{}=[{}]", key, join(parts, ", ")), option);
}

Setting sizeSetting(const std::string& text) {
    const std::vector<std::string> sides = split(lowercase(text), 'x');
    if (sides.size() != 2)
        failOption("--size", "WIDTHxHEIGHT, such as 1280x720", text);
    return parseSetting(fmt::format("output.size=[{}, {}]",
                                    countOf(sides[0], "--size", 1, limits::imageSide),
                                    countOf(sides[1], "--size", 1, limits::imageSide)),
                        "--size");
}

/// Lets an editor draw text that it has not saved, with includes and the scene where they are.
class UnsavedFiles : public hlsl::FileProvider {
public:
    explicit UnsavedFiles(const std::vector<std::string>& options) {
        for (const std::string& text : options) {
            const size_t equals = text.rfind('=');
            if (equals == std::string::npos || !isFile(text.substr(0, equals)))
                failOption("--unsaved", "FILE=COPY, with a FILE that exists", text);
            copies_.emplace_back(text.substr(0, equals), text.substr(equals + 1));
        }
    }

    std::shared_ptr<const Source> read(const std::string& path,
                                       const Location& wantedAt) const override {
        for (const auto& [file, copy] : copies_) {
            if (stampOf(file) == stampOf(path)) // However the two paths are spelt.
                return std::make_shared<const Source>(Source{path, readSource(copy)->text});
        }
        return readSource(path, wantedAt);
    }

private:
    std::vector<std::pair<std::string, std::string>> copies_;
};

} // namespace

void failOption(std::string_view option, std::string_view expected, std::string_view given) {
    throw Error({}, fmt::format("{} takes {}, not '{}'", option, expected, given), Fault::Call);
}

double numberOf(const std::string& text, std::string_view option, double least) {
    const auto number = parseNumber(text);
    if (!number || *number < least)
        failOption(option,
                   std::isfinite(least) ? fmt::format("a number from {} up", least) : "a number",
                   text);
    return *number;
}

uint32_t countOf(const std::string& text, std::string_view option, uint32_t least, uint32_t most) {
    const auto number = parseNumber(text);
    if (!number || *number != std::floor(*number) || *number < least || *number > most)
        failOption(option, fmt::format("a whole number from {} to {}", least, most), text);
    return static_cast<uint32_t>(*number);
}

std::vector<Option> operator+(std::vector<Option> first, const std::vector<Option>& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

std::vector<Option> ShaderArguments::options() {
    return {{"-D", "NAME[=VALUE]", "Define a macro in every shader", &defines},
            {"-I", "FOLDER", "Look for includes here too", &includeFolders}};
}

hlsl::ParseOptions ShaderArguments::parseOptions() const {
    hlsl::ParseOptions options{.includeFolders = includeFolders};
    for (const std::string& text : defines) {
        options.defines.push_back(parseDefine(text));
        if (options.defines.back().name.empty())
            failOption("-D", "NAME or NAME=VALUE", text);
    }
    return options;
}

std::vector<Option> SceneArguments::options() {
    return std::vector<Option>{
               {"--size", "WxH", "The output's size in pixels", &size},
               {"--camera-position", "X,Y,Z", "Where the main camera is", &cameraPosition},
               {"--camera-target", "X,Y,Z", "What it looks at", &cameraTarget},
               {"--fov", "DEGREES", "Its vertical angle of view", &fov},
               {"--set", "KEY=VALUE", "Change a scene key, such as light.sun.intensity=2",
                &settings},
               {"--preset", "full|diffuse", "How to shade a bare model", &preset},
               {"--technique", "NAME", "Which technique of a bare effect to use", &technique},
               {"--pick", "NAME", "Which set of a folder of shaders to use", &pick},
               {"--no-guess", "", "Make no guesses for bare shaders", &noGuess},
               {"--unsaved", "FILE=COPY", "Take an HLSL file's text from COPY", &unsaved},
           } +
           shaders.options();
}

SceneRequest SceneArguments::request(std::vector<std::string> inputs) const {
    if (!preset.empty() && preset != "full" && preset != "diffuse")
        failOption("--preset", "full or diffuse", preset);
    SceneRequest request{{std::move(inputs), preset == "diffuse" ? Preset::Diffuse : Preset::Full,
                          technique, !noGuess, pick},
                         {},
                         shaders.parseOptions()};
    if (!unsaved.empty() && !unsavedFiles)
        unsavedFiles = std::make_shared<UnsavedFiles>(unsaved);
    request.shaderOptions.files = unsavedFiles.get();
    if (!size.empty())
        request.settings.push_back(sizeSetting(size));
    if (!cameraPosition.empty())
        request.settings.push_back(
            pointSetting("camera.main.position", cameraPosition, "--camera-position"));
    if (!cameraTarget.empty())
        request.settings.push_back(
            pointSetting("camera.main.target", cameraTarget, "--camera-target"));
    if (!fov.empty()) {
        const double degrees = parseNumber(fov).value_or(0);
        if (degrees <= 0 || degrees >= 180)
            failOption("--fov", "an angle between 0 and 180 degrees", fov);
        request.settings.push_back(
            parseSetting(fmt::format("camera.main.fov={}", degrees), "--fov"));
    }
    for (const std::string& text : settings)
        request.settings.push_back(parseSetting(text));
    return request;
}

std::vector<Option> DeviceArguments::options() {
    return {
        {"--device", "INDEX|NAME", "The device to use; see 'fxlab devices'", &device},
        {"--timeout", "SECONDS", "Give up on a frame after this long (60; 0 for never)", &timeout},
        {"--validate", "", "Run under Khronos validation, and fail on any message", &validate}};
}

DeviceOptions DeviceArguments::deviceOptions() const {
    return {device, validate};
}

RunOptions DeviceArguments::runOptions() const {
    return {.timeout = numberOf(timeout, "--timeout", 0)};
}

TrialOptions DeviceArguments::trialOptions() const {
    return {device, runOptions().timeout};
}

std::future<std::unique_ptr<Device>> DeviceArguments::open() const {
    return std::async(std::launch::async,
                      [options = deviceOptions()] { return std::make_unique<Device>(options); });
}

void printDiagnostics(const std::vector<Diagnostic>& diagnostics) {
    for (const Diagnostic& diagnostic : diagnostics)
        std::fputs(formatDiagnostic(diagnostic).c_str(), stderr);
}

std::shared_ptr<const LoadedScene> loadAndReport(const SceneRequest& request) {
    Workspace workspace;
    return loadAndReport(workspace, request).loaded;
}

OpenScene loadAndReport(Workspace& workspace, const SceneRequest& request) {
    LoadLog log;
    try {
        OpenScene open = workspace.load(request, log);
        printDiagnostics(log.diagnostics());
        return open;
    } catch (const Error&) {
        printDiagnostics(log.diagnostics());
        throw;
    }
}

void requireValid(Device& device) {
    const std::vector<std::string> messages = device.takeMessages();
    if (!messages.empty())
        throw Error({}, "Vulkan validation failed:\n" + join(messages, "\n"));
}

} // namespace fxlab::cli
