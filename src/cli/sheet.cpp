#include "cli/sheet.hpp"

#include "app/contact_sheet.hpp"

#include <algorithm>

namespace fxlab::cli {

bool renderSheet(SceneRequest request, const DeviceArguments& device, const SheetOptions& options) {
    Workspace workspace;
    LoadLog log;
    const std::vector<guess::ShaderSet> sets = request.inputs.pick.empty()
                                                   ? workspace.setsOf(request, log)
                                                   : std::vector<guess::ShaderSet>();
    if (sets.size() < 2)
        return false;
    printDiagnostics(log.diagnostics());
    Extent tile{400, 225};
    request.settings.insert(
        request.settings.begin(),
        parseSetting(fmt::format("output.size=[{}, {}]", tile.width, tile.height)));

    SetRenderer renderer(device.deviceOptions(), device.runOptions());
    std::vector<SetPicture> pictures;
    for (const guess::ShaderSet& set : sets) {
        SetPicture& drawn =
            pictures.emplace_back(renderer.draw(set, request, options.time, options.fps));
        requireValid(renderer.device());
        fmt::print("{}: {}{}\n", set.name, drawn.caption,
                   set.copies > 1 ? fmt::format(" (and {} more like it)", set.copies - 1) : "");
        std::fflush(stdout);
        std::vector<Diagnostic> shown = drawn.diagnostics;
        std::erase_if(shown, [](const Diagnostic& one) {
            return one.severity == Severity::Note && !one.location.source;
        });
        printDiagnostics(shown);
        if (!drawn.picture.data.empty())
            tile = {drawn.picture.width, drawn.picture.height};
    }
    if (std::ranges::all_of(pictures,
                            [](const SetPicture& one) { return one.picture.data.empty(); }))
        fail({}, "none of the {} sets could be drawn", sets.size());
    saveImage(options.output, contactSheet(pictures, tile), false);
    fmt::print("To draw one alone and list its guesses, add --pick NAME.\n");
    return true;
}

} // namespace fxlab::cli
