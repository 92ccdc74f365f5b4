#include "viewer/status/messages.hpp"

#include "base/file.hpp"
#include "base/text.hpp"
#include "viewer/ui/widgets.hpp"

namespace fxlab::viewer {
namespace {

/// The bytes that the first `count` characters take.
size_t bytesOfCharacters(std::string_view line, size_t count) {
    size_t end = 0;
    for (; end < line.size() && count > 0; --count)
        while (++end < line.size() && (line[end] & 0xC0) == 0x80) {
        }
    return end;
}

/// The line at fault with its span marked, and `around` lines to each side.
void drawExcerpt(const Location& at, uint32_t around, ImU32 color) {
    constexpr size_t mostBefore = 60;
    constexpr size_t mostShown = 200;
    const std::vector<std::string> lines = split(at.source->text, '\n');
    if (at.line > lines.size())
        return;
    const size_t column = std::max(at.column, 1U) - 1;
    const size_t skipped = column > mostBefore ? column - mostBefore / 2 : 0;
    const uint32_t first = std::max(at.line, around + 1) - around;
    const auto last = static_cast<uint32_t>(std::min<size_t>(at.line + around, lines.size()));
    ImDrawList& list = *ImGui::GetWindowDrawList();
    const float height = px(20);
    const ImVec2 top = ImGui::GetCursorScreenPos();
    const ImVec2 size(ImGui::GetContentRegionAvail().x,
                      height * static_cast<float>(last - first + 1) + px(12));
    list.AddRectFilled(top, top + size, colors::backdrop, px(5));
    ImGui::Dummy(size);
    list.PushClipRect(top, top + size, true);
    ImFont* mono = fontOf(Font::Mono);
    for (uint32_t number = first; number <= last; ++number) {
        std::string line = lines[number - 1];
        line.erase(0, bytesOfCharacters(line, skipped));
        line.resize(bytesOfCharacters(line, mostShown));
        const ImVec2 start =
            top + ImVec2(px(60), px(8) + height * static_cast<float>(number - first));
        const bool atFault = number == at.line;
        if (atFault && at.column > 0) {
            const auto reach = [&](size_t characters) {
                return widthOf(line.substr(0, bytesOfCharacters(line, characters)), Font::Mono);
            };
            const float left = reach(column - skipped);
            const float right = std::max(reach(column - skipped + at.length), left + px(8));
            list.AddRectFilled(start + ImVec2(left, -px(2)), start + ImVec2(right, px(17)),
                               withAlpha(color, 50));
            list.AddRectFilled(start + ImVec2(left, px(16)), start + ImVec2(right, px(18)), color);
        }
        list.AddText(mono, mono->FontSize, start - ImVec2(px(56), 0), atFault ? color : colors::dim,
                     fmt::format("{:5}", number).c_str());
        list.AddText(mono, mono->FontSize, start, atFault ? colors::text : colors::dim,
                     line.c_str());
    }
    list.PopClipRect();
}

/// True if its place was clicked.
bool drawMessage(const Diagnostic& diagnostic, bool isFirst) {
    constexpr std::array names = {"Note", "Warning", "Error"};
    const Location& at = diagnostic.location;
    const ImU32 color = colorOf(diagnostic.severity);
    text(names[static_cast<size_t>(diagnostic.severity)], color, Font::Strong);
    bool clicked = false;
    if (at.source) {
        ImGui::SameLine();
        const std::string line =
            at.line > 0 ? fmt::format(":{}:{}", at.line, std::max(at.column, 1U)) : "";
        if (isInFile(at)) {
            clicked = link(fileNameOf(at.source->name) + line);
            tooltip(fmt::format("Open {} in your editor{}", at.source->name,
                                isFirst ? "  (Ctrl+E)" : ""));
        } else {
            textWrapped(at.source->name + line, colors::dim);
        }
    }
    textWrapped(diagnostic.message);
    if (at.source && at.line > 0)
        drawExcerpt(at, isFirst && diagnostic.severity == Severity::Error ? 2 : 0, color);
    return clicked;
}

} // namespace

bool isInFile(const Location& at) {
    return at.source && isFile(at.source->name);
}

std::optional<Location> drawMessages(std::span<const Diagnostic> diagnostics) {
    constexpr size_t mostShown = 20;
    std::optional<Location> picked;
    for (size_t i = 0; i < std::min(diagnostics.size(), mostShown); ++i) {
        if (i > 0)
            ImGui::Dummy({0, px(4)});
        if (drawMessage(diagnostics[i], i == 0))
            picked = diagnostics[i].location;
    }
    if (diagnostics.size() > mostShown)
        text(fmt::format("{} more are in the terminal", diagnostics.size() - mostShown),
             colors::dim);
    return picked;
}

} // namespace fxlab::viewer
