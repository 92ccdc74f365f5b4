#include "app/expectations.hpp"

#include "base/confinement.hpp"
#include "base/file.hpp"
#include "base/text.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstring>

namespace fxlab {
namespace {

bool isNear(double actual, double expected, double tolerance) {
    return actual == expected || (std::isnan(actual) && std::isnan(expected)) ||
           std::abs(actual - expected) <= tolerance;
}

std::string listOf(const std::vector<double>& values) {
    std::vector<std::string> parts;
    parts.reserve(values.size());
    for (const double value : values)
        parts.push_back(value == std::floor(value) && std::abs(value) < 1e10
                            ? fmt::format("{:.0f}", value)
                            : fmt::format("{:.6g}", value));
    return "[" + join(parts, ", ") + "]";
}

void requireValues(const Expectation& expected, const std::vector<double>& actual,
                   const std::string& what) {
    if (!std::equal(actual.begin(), actual.end(), expected.values.begin(),
                    [&](double a, double b) { return isNear(a, b, expected.tolerance); }))
        fail(expected.location, "{} is {}; expected {} within {}", what, listOf(actual),
             listOf(expected.values), expected.tolerance);
}

template <class T>
double numberAt(const std::byte* at) {
    T value;
    std::memcpy(&value, at, sizeof value);
    return value;
}

double wordAt(const std::byte* at, Scalar type) {
    return type == Scalar::Float ? numberAt<float>(at)
           : type == Scalar::Int ? numberAt<int32_t>(at)
                                 : numberAt<uint32_t>(at);
}

void checkPixel(const Expectation& expected, const Image& image) {
    const auto [x, y] = expected.pixel;
    if (x >= image.width || y >= image.height)
        fail(expected.location, "pixel ({}, {}) is outside '{}', which is {}x{}", x, y,
             expected.target, image.width, image.height);
    const FormatInfo& format = infoOf(image.format);
    const Scalar type = scalarOf(image.format);
    std::vector<double> actual;
    // Integers are read whole: a float would lose their low bits.
    for (uint32_t i = 0; i < expected.values.size(); ++i)
        actual.push_back(type != Scalar::Float && i < format.channels
                             ? wordAt(image.data.data() +
                                          (size_t{y} * image.width + x) * format.bytes +
                                          i * sizeof(uint32_t),
                                      type)
                             : image.texel(x, y)[static_cast<int>(i)]);
    requireValues(expected, actual, fmt::format("pixel ({}, {}) of '{}'", x, y, expected.target));
}

void checkBuffer(const Expectation& expected, Player& player) {
    const Blob bytes = player.readBuffer(expected.buffer, expected.location);
    const std::vector<Buffer>& buffers = player.scene().scene.buffers;
    const auto source = std::find_if(buffers.begin(), buffers.end(),
                                     [&](const Buffer& b) { return b.name == expected.buffer; });
    const size_t words = bytes.size() / sizeof(uint32_t);
    if (expected.offset + expected.values.size() > words)
        fail(expected.location, "buffer '{}' has only {} words", expected.buffer, words);
    std::vector<double> actual;
    for (size_t i = 0; i < expected.values.size(); ++i)
        actual.push_back(wordAt(bytes.data() + (expected.offset + i) * sizeof(uint32_t),
                                source == buffers.end() ? Scalar::Uint : source->type));
    requireValues(expected, actual,
                  fmt::format("buffer '{}' from word {}", expected.buffer, expected.offset));
}

void compareImages(const Expectation& expected, const Image& actual, bool alpha,
                   CheckResult& result) {
    if (!isFile(expected.image))
        fail(expected.location,
             "there is no golden image '{}'; look at the render, then make it with --update",
             expected.image);
    const Image golden = loadImage(expected.image, {.mips = false}, expected.location);
    if (golden.width != actual.width || golden.height != actual.height ||
        infoOf(golden.format).kind == FormatClass::Compressed)
        fail(expected.location, "the picture is {}x{}, but '{}' is {}x{} or compressed",
             actual.width, actual.height, expected.image, golden.width, golden.height);
    // A golden of 8 bits holds the picture as it would be saved.
    const Image comparable = infoOf(golden.format).kind == FormatClass::Float
                                 ? actual
                                 : convertImage(actual, Format::Rgba8);
    std::vector<Vec4> marks;
    size_t wrong = 0;
    double largest = 0;
    for (uint32_t y = 0; y < actual.height; ++y) {
        for (uint32_t x = 0; x < actual.width; ++x) {
            const Vec4 a = comparable.texel(x, y);
            const Vec4 b = golden.texel(x, y);
            bool near = true;
            for (int i = 0; i < (alpha ? 4 : 3); ++i) {
                near &= isNear(a[i], b[i], expected.tolerance);
                largest = std::max<double>(largest, std::abs(a[i] - b[i]));
            }
            wrong += !near;
            marks.push_back(near ? Vec4(Vec3((b.r + b.g + b.b) / 12), 1) : Vec4(1, 0.1F, 0.1F, 1));
        }
    }
    const double share = static_cast<double>(wrong) / static_cast<double>(marks.size());
    if (share <= expected.share)
        return;
    result.golden = golden;
    result.difference = Image{.format = Format::Rgba32F,
                              .width = actual.width,
                              .height = actual.height,
                              .data = Blob(std::move(marks))};
    fail(expected.location,
         "{} pixels ({:.3g}%) differ from '{}' by more than {}, the worst by {:.3g}; {:.3g}% may",
         wrong, share * 100, expected.image, expected.tolerance, largest, expected.share * 100);
}

/// A link may lead anywhere, so a golden image's name does not show what would be lost.
void requireReplaceable(const Expectation& expected) {
    if (!Confinement::allows(expected.image))
        fail(expected.location, "cannot write '{}': {}", realPathOf(expected.image),
             Confinement::refusal);
    if (stampOf(expected.image) == FileStamp{})
        return;
    const Blob start = readFilePart(expected.image, 0, 4, expected.location);
    constexpr std::array signatures = {"\x89PNG", "\xFF\xD8\xFF", "v/1\x01"};
    if (!start.empty() &&
        std::none_of(signatures.begin(), signatures.end(), [&](const char* signature) {
            return textOf(start.bytes()).starts_with(signature);
        }))
        fail(expected.location, "'{}' is not a picture, so --update does not replace it",
             realPathOf(expected.image));
}

void requireWithin(uint64_t mebibytes, const LoadedScene& loaded) {
    uint64_t bytes = 0;
    for (const ImageDesc& desc : loaded.resources.images) {
        const Image shape = desc.shapeAt(loaded.scene.output.size);
        bytes += shape.levelOffset(shape.levels) * desc.samples;
    }
    for (const BufferDesc& desc : loaded.resources.buffers)
        bytes += desc.size;
    if (mebibytes != 0 && bytes >> 20 > mebibytes)
        fail(loaded.scene.location,
             "the scene's textures, targets and buffers take {} MiB, but the limit is {}; allow "
             "more with --memory",
             bytes >> 20, mebibytes);
}

void checkImage(const Expectation& expected, const Image& actual, bool alpha, bool update,
                CheckResult& result) {
    if (!canSaveImage(expected.image))
        fail(expected.location, "a golden image is a .png, .jpg or .exr file");
    try {
        compareImages(expected, actual, alpha, result);
    } catch (const Error&) {
        if (!update) {
            result.actual = actual;
            throw;
        }
        requireReplaceable(expected);
        const std::string path = realPathOf(expected.image);
        makeFolders(folderOf(path));
        // The extension picks the format, and a link's may differ from its file's.
        saveImage(extensionOf(path) == extensionOf(expected.image) ? path : expected.image, actual,
                  alpha);
        result.written = path;
    }
}

std::string nameOf(const Expectation& expected) {
    if (!expected.name.empty())
        return expected.name;
    const std::string subject =
        expected.kind == Expectation::Kind::Image ? fileNameOf(expected.image)
        : expected.kind == Expectation::Kind::Buffer
            ? "buffer " + expected.buffer
            : fmt::format("pixel ({}, {})", expected.pixel[0], expected.pixel[1]);
    return fmt::format("{} at line {}", subject, expected.location.line);
}

/// Loads and draws only when an expectation wants another scene or time than the last.
class SceneChecker {
public:
    SceneChecker(const SceneRequest& request, const CheckOptions& options, Workspace& workspace,
                 Player& player, LoadLog& log)
        : request_(request), options_(options), workspace_(workspace), player_(player), log_(log) {}

    void check(const Expectation& expected, CheckResult& result) {
        show(expected);
        if (expected.kind == Expectation::Kind::Buffer)
            return checkBuffer(expected, player_);
        const Image image = player_.readTarget(expected.target, expected.layer, expected.location);
        if (expected.kind == Expectation::Kind::Pixel)
            checkPixel(expected, image);
        else
            checkImage(expected, image, player_.scene().scene.output.alpha, options_.update,
                       result);
    }

private:
    void show(const Expectation& expected) {
        SceneRequest request = request_;
        std::string settings;
        for (const Setting& setting : expected.settings) {
            request.settings.push_back(setting);
            settings += join(setting.path, ".") + "=" + toToml(setting.value) + "\n";
        }
        if (settings != loadedWith_) {
            const auto loaded = workspace_.load(request, log_).loaded;
            requireWithin(options_.mebibytes, *loaded);
            player_.setScene(loaded);
            loadedWith_ = settings;
            drawnAt_.reset();
        }
        const double time = expected.frame ? *expected.frame / options_.fps : expected.time;
        if (time != drawnAt_) {
            drawnAt_.reset();
            player_.drawAt(time, options_.fps);
            drawnAt_ = time;
            if (options_.firstPicture && !*options_.firstPicture)
                *options_.firstPicture = player_.output();
        }
    }

    const SceneRequest& request_;
    const CheckOptions& options_;
    Workspace& workspace_;
    Player& player_;
    LoadLog& log_;
    std::optional<std::string> loadedWith_;
    std::optional<double> drawnAt_;
};

template <class Action>
CheckResult attempt(std::string name, Action action) {
    CheckResult result{std::move(name)};
    const auto start = std::chrono::steady_clock::now();
    try {
        action(result);
    } catch (const Error& error) {
        if (error.fault() == Fault::Machine)
            throw;
        result.problems = error.diagnostics();
    }
    result.seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return result;
}

bool looksLikeScene(const std::string& path) {
    try {
        const Node document = parseToml(readSource(path));
        return fileNameOf(path) == "scene.toml" || document.find("format") ||
               document.find("expect");
    } catch (const Error&) {
        return true; // So that its fault is reported, not passed over.
    }
}

} // namespace

std::vector<CheckResult> checkScene(const SceneRequest& request, const CheckOptions& options,
                                    Workspace& workspace, Player& player, LoadLog& log) {
    Scene scene;
    const CheckResult reading = attempt("the scene", [&](CheckResult&) {
        scene = workspace.read(request, log);
        if (scene.expectations.empty())
            fail(scene.location, "the scene has no [[expect]], so there is nothing to test");
    });
    if (!reading.passed())
        return {reading};
    if (const std::optional<Diagnostic> need = unmetNeed(scene)) {
        log.add({Severity::Note, need->location, need->message});
        return {};
    }
    SceneChecker checker(request, options, workspace, player, log);
    std::vector<CheckResult> results;
    for (const Expectation& expected : scene.expectations)
        results.push_back(attempt(nameOf(expected),
                                  [&](CheckResult& result) { checker.check(expected, result); }));
    return results;
}

std::vector<std::string> findScenes(const std::vector<std::string>& paths) {
    std::vector<std::string> scenes;
    for (const std::string& path : paths) {
        const size_t before = scenes.size();
        if (!isFolder(path))
            scenes.push_back(path);
        else
            for (const std::string& file : filesUnder(path))
                if (extensionOf(file) == ".toml" && looksLikeScene(file))
                    scenes.push_back(file);
        if (scenes.size() == before)
            fail(wholeFile(path), "there is no scene in this folder");
    }
    return scenes;
}

} // namespace fxlab
