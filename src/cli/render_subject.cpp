#include "cli/render_subject.hpp"

#include "app/debug/buffer_table.hpp"
#include "base/file.hpp"
#include "cli/trace_output.hpp"

#include <algorithm>

namespace fxlab::cli {
namespace {

void drawAndPrint(Player& player, double time, double fps) {
    printLines(capturePrintf(player, player.advanceTo(time, fps)));
    player.drawAt(time, fps);
}

/// `name` is LIGHT.shadow, or light.LIGHT.shadow as scenes refer to it.
std::optional<Image> readShadowMap(Player& player, std::string_view name, uint32_t face) {
    constexpr std::string_view prefix = "light.";
    constexpr std::string_view suffix = ".shadow";
    if (!name.ends_with(suffix))
        return {};
    name.remove_suffix(suffix.size());
    name.remove_prefix(name.starts_with(prefix) ? prefix.size() : 0);
    const LoadedScene& loaded = player.scene();
    const LoadedLight& light = loaded.lights[indexOfNamed(loaded.scene.lights, name, "light", {})];
    for (const LoadedPass& pass : loaded.passes) {
        if (pass.role != PassRole::Shadow || !pass.depth || !light.firstShadowLayer)
            continue;
        if (face >= light.viewCount)
            fail({}, "the shadow map of '{}' has no layer {}", name, face);
        return player.renderer().readImage(pass.depth->image, *light.firstShadowLayer + face);
    }
    fail({}, "light '{}' has no shadow map: it casts no shadows, or no shader reads them", name);
}

/// Depth is saved as grey.
Image asColorImage(Image image) {
    if (infoOf(image.format).kind == FormatClass::Depth) {
        image.format = image.format == Format::Depth16 ? Format::R16 : Format::R32F;
        image.grey = true;
    }
    return image;
}

} // namespace

std::vector<Option> SubjectArguments::options() {
    return {{"--watch", "FILE:LINE:EXPRESSION", "Paint the expression's value just after that line",
             &watch},
            {"--target", "NAME", "Write a target, NAME.depth or LIGHT.shadow", &target},
            {"--layer", "N", "The layer or cube face of --target (0)", &layer},
            {"--buffer", "NAME", "Write a buffer, to a .bin or .csv file", &buffer}};
}

bool SubjectArguments::reloads(const LoadedScene& loaded) const {
    return !watch.empty() ||
           std::ranges::any_of(loaded.resources.pipelines, [](const PipelineDesc& pipeline) {
               return std::ranges::any_of(pipeline.program->stages, &CompiledStage::prints);
           });
}

void SubjectArguments::check(const std::string& output, bool isSequence) const {
    if (!watch.empty() + !target.empty() + !buffer.empty() > 1)
        throw Error({}, "give only one of --watch, --target and --buffer", Fault::Call);
    if (!layer.empty() && target.empty())
        throw Error({}, "--layer goes with --target", Fault::Call);
    if (!layer.empty())
        countOf(layer, "--layer", 0, INT32_MAX);
    if (!watch.empty())
        parseWatch(watch);
    if (isSequence && (!buffer.empty() || (!isFinishedPicture() && !canSaveImage(output))))
        throw Error({},
                    "--frames cannot go with --buffer, and writes --watch and --target only to "
                    "numbered images",
                    Fault::Call);
    if (!buffer.empty() && extensionOf(output) != ".bin" && extensionOf(output) != ".csv")
        failOption("--output", "a .bin or .csv file", output);
}

Image SubjectArguments::drawImage(Player& player, double time, double fps,
                                  const std::string& output) const {
    if (!watch.empty()) {
        const FrameInput input = player.advanceTo(time, fps);
        printLines(capturePrintf(player, input));
        return paintWatch(player, input, parseWatch(watch),
                          extensionOf(output) == ".exr" ? WatchPrecision::Float
                                                        : WatchPrecision::Display);
    }
    drawAndPrint(player, time, fps);
    if (target.empty())
        return player.output();
    const uint32_t index = layer.empty() ? 0 : countOf(layer, "--layer", 0, INT32_MAX);
    const std::optional<Image> shadowMap = readShadowMap(player, target, index);
    return asColorImage(shadowMap ? *shadowMap : player.readTarget(target, index, {}));
}

void SubjectArguments::writeBuffer(Player& player, double time, double fps,
                                   const std::string& output) const {
    const LoadedScene& loaded = player.scene();
    indexOfNamed(loaded.scene.buffers, buffer, "buffer", {});
    const BufferId id = indexOfNamed(loaded.resources.buffers, buffer, "buffer in use called", {});
    drawAndPrint(player, time, fps);
    const Blob contents = player.renderer().readBuffer(id);
    requireValid(player.device());
    if (extensionOf(output) == ".bin")
        writeFile(output, contents.bytes());
    else
        writeFile(output, bytesOf(tableAsCsv(tableOfBuffer(loaded, id), contents.bytes())));
}

} // namespace fxlab::cli
