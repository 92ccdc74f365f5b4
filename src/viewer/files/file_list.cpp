#include "viewer/files/file_list.hpp"

#include "app/data_folder.hpp"
#include "base/file.hpp"
#include "viewer/ui/widgets.hpp"

namespace fxlab::viewer {
namespace {

std::optional<Location> drawFile(const std::string& path, const std::vector<Diagnostic>& messages) {
    const auto message = std::ranges::find_if(messages, [&](const Diagnostic& one) {
        return one.location.source && one.location.source->name == path;
    });
    const bool faulty = message != messages.end();
    const std::string note =
        faulty && message->location.line > 0 ? fmt::format("line {}", message->location.line) : "";
    const bool clicked =
        listRow(path, fileNameOf(path), note, faulty ? colorOf(message->severity) : colors::dim);
    tooltip(faulty ? path + "\n" + message->message : path);
    if (!clicked)
        return std::nullopt;
    return faulty ? message->location : wholeFile(path);
}

} // namespace

std::optional<Location> drawFileList(const OpenDocument& document) {
    textWrapped(
        document.isInstalledExample()
            ? "This example is part of fxlab. Click a file to make your own copy of the example, "
              "and open that in your editor."
            : "Click a file to open it in your editor. Save it there, and the picture follows.",
        colors::dim);
    const std::string library = stdlibFolder();
    std::optional<Location> picked;
    for (const bool ofLibrary : {false, true}) {
        ImGui::PushID(ofLibrary);
        separator();
        if (foldout(ofLibrary ? "Standard library" : "The scene's files", Font::Strong, !ofLibrary))
            for (const std::string& path : document.files())
                if (path.starts_with(library) == ofLibrary)
                    if (auto at = drawFile(path, document.diagnostics()))
                        picked = std::move(at);
        ImGui::PopID();
    }
    return picked;
}

} // namespace fxlab::viewer
