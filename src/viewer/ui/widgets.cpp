#include "viewer/ui/widgets.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab::viewer {
namespace {

void drawChevron(ImVec2 center, bool down) {
    ImDrawList& list = *ImGui::GetWindowDrawList();
    for (const ImVec2 point : {ImVec2(-4, -2), ImVec2(0, 2), ImVec2(4, -2)})
        list.PathLineTo(center + (down ? point : ImVec2(point.y, point.x)) * px(1));
    list.PathStroke(colors::dim, 0, px(2) * 0.75F);
}

} // namespace

float px(float length) {
    return std::round(length * fontOf(Font::Body)->FontSize / bodyHeight);
}

ImU32 colorOf(Severity severity) {
    return severity == Severity::Error     ? colors::error
           : severity == Severity::Warning ? colors::warning
                                           : colors::dim;
}

ImFont* fontOf(Font font) {
    return ImGui::GetIO().Fonts->Fonts[static_cast<int>(font)];
}

ImTextureID idOf(const Sprite& picture) {
    return const_cast<Sprite*>(&picture);
}

float widthOf(const std::string& words, Font font) {
    return fontOf(font)->CalcTextSizeA(fontOf(font)->FontSize, FLT_MAX, 0, words.c_str()).x;
}

void text(const std::string& words, ImU32 color, Font font) {
    ImGui::PushFont(fontOf(font));
    ImGui::PushStyleColor(ImGuiCol_Text, color);
    ImGui::TextUnformatted(words.c_str());
    ImGui::PopStyleColor();
    ImGui::PopFont();
}

void textRight(const std::string& words, ImU32 color, Font font) {
    ImGui::SetCursorPosX(ImGui::GetCursorPosX() +
                         std::max(ImGui::GetContentRegionAvail().x - widthOf(words, font), 0.0F));
    text(words, color, font);
}

void textWrapped(const std::string& words, ImU32 color, Font font) {
    // Left to itself, ImGui would also break a line at the point of a number or a key.
    std::string lines = words;
    const float width = ImGui::GetContentRegionAvail().x - 1;
    for (size_t start = 0, space = 0, end = 0; end < lines.size(); space = end++) {
        end = std::min(lines.find_first_of(" \n", end), lines.size());
        if (space > start && widthOf(lines.substr(start, end - start), font) > width) {
            lines[space] = '\n';
            start = space + 1;
        }
        if (end < lines.size() && lines[end] == '\n')
            start = end + 1;
    }
    ImGui::PushTextWrapPos(0);
    text(lines, color, font);
    ImGui::PopTextWrapPos();
}

std::string shortened(std::string words, float width, Font font) {
    if (widthOf(words, font) <= width)
        return words;
    const char* end = nullptr;
    fontOf(font)->CalcTextSizeA(fontOf(font)->FontSize, width - widthOf("…", font), 0,
                                words.c_str(), nullptr, &end);
    words.resize(end - words.c_str());
    return words + "…";
}

void showTooltip(const std::string& words) {
    if (words.empty())
        return;
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {px(8), px(6)});
    ImGui::BeginTooltip();
    ImGui::PushTextWrapPos(px(420));
    text(words);
    ImGui::PopTextWrapPos();
    ImGui::EndTooltip();
    ImGui::PopStyleVar();
}

void tooltip(const std::string& words) {
    if (ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled) && !ImGui::IsItemActive())
        showTooltip(words);
}

void drawSwatch(ImVec2 corner, float side, const Vec4& color) {
    const auto shown = [](float channel) {
        return channel > 0 ? std::min(channel, 1.0F) : 0;
    }; // Also for NaN.
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddRectFilled(corner, corner + ImVec2(side, side),
                       ImGui::GetColorU32({shown(color.x), shown(color.y), shown(color.z), 1}),
                       px(3));
    list.AddRect(corner, corner + ImVec2(side, side), colors::hovered, px(3));
}

void separator(float gap) {
    const ImVec2 start = ImGui::GetCursorScreenPos() + ImVec2(0, gap);
    ImGui::GetWindowDrawList()->AddRectFilled(
        start, start + ImVec2(ImGui::GetContentRegionAvail().x, px(1)), colors::line);
    ImGui::Dummy({0, 2 * gap});
}

bool rowLabel(const std::string& label, ImU32 color) {
    const float column = px(labelColumn);
    ImGui::AlignTextToFramePadding();
    text(shortened(label, ImGui::GetContentRegionAvail().x), color);
    const bool hovered = ImGui::IsItemHovered();
    if (ImGui::GetCursorPosX() + widthOf(label) + px(6) <= column)
        ImGui::SameLine();
    ImGui::SetCursorPosX(column);
    ImGui::SetNextItemWidth(-FLT_MIN);
    return hovered;
}

bool iconButton(Icon icon, const std::string& help) {
    const float side = ImGui::GetFrameHeight();
    const ImVec2 size(icon == Icon::Reset ? px(18) : side + px(4), side);
    const ImVec2 center = ImGui::GetCursorScreenPos() + size * 0.5F;
    ImGui::PushID(help.c_str());
    ImGui::PushStyleColor(ImGuiCol_Button, 0);
    const bool clicked = ImGui::Button("", size);
    ImGui::PopStyleColor();
    ImGui::PopID();
    drawIcon(icon, center,
             ImGui::GetColorU32(icon == Icon::Reset ? colors::accent : colors::label));
    tooltip(help);
    return clicked;
}

bool toggleButton(const std::string& label, bool on) {
    ImGui::PushStyleColor(ImGuiCol_Button, on ? colors::fill : 0);
    ImGui::PushStyleColor(ImGuiCol_ButtonHovered, on ? colors::fill : colors::hovered);
    const bool clicked = ImGui::Button(label.c_str());
    ImGui::PopStyleColor(2);
    return clicked;
}

bool link(const std::string& words, ImU32 color, Font font) {
    text(words, color, font);
    if (!ImGui::IsItemHovered())
        return false;
    const ImVec2 end = ImGui::GetItemRectMax();
    ImGui::GetWindowDrawList()->AddRectFilled({ImGui::GetItemRectMin().x, end.y},
                                              end + ImVec2(0, px(1)), color);
    return ImGui::IsMouseClicked(ImGuiMouseButton_Left);
}

bool listRow(const std::string& id, const std::string& title, const std::string& note,
             ImU32 noteColor, bool selected) {
    const ImVec2 size(std::max(ImGui::GetContentRegionAvail().x, 1.0F), ImGui::GetFrameHeight());
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const bool clicked = ImGui::InvisibleButton(id.c_str(), size);
    ImGui::SetCursorPosY(ImGui::GetCursorPosY() - px(4));
    if (!ImGui::IsItemVisible())
        return clicked;
    ImDrawList& list = *ImGui::GetWindowDrawList();
    if (selected || ImGui::IsItemHovered())
        list.AddRectFilled(corner, corner + size, selected ? colors::selection : colors::field,
                           ImGui::GetStyle().FrameRounding);
    const ImVec2 padding = ImGui::GetStyle().FramePadding;
    const std::string shown =
        shortened(note, std::max(size.x * 0.6F, size.x - widthOf(title) - 3 * padding.x));
    const float noteStart = size.x - padding.x - widthOf(shown);
    list.AddText(corner + padding, colors::text,
                 shortened(title, noteStart - 2 * padding.x).c_str());
    list.AddText(corner + ImVec2(noteStart, padding.y), noteColor, shown.c_str());
    return clicked;
}

bool tab(const std::string& title, bool current, float width) {
    const ImVec2 size(std::max(width, 1.0F), px(36));
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const bool clicked = ImGui::InvisibleButton(title.c_str(), size);
    ImDrawList& list = *ImGui::GetWindowDrawList();
    ImFont* font = fontOf(Font::Strong);
    list.AddText(font, font->FontSize,
                 corner + ImVec2(std::round((size.x - widthOf(title, Font::Strong)) / 2), px(10)),
                 current || ImGui::IsItemHovered() ? colors::text : colors::dim, title.c_str());
    if (current)
        list.AddRectFilled(corner + ImVec2(px(6), size.y - px(2)), corner + size - ImVec2(px(6), 0),
                           colors::accent);
    return clicked;
}

bool toggle(const char* id, bool& on) {
    const ImVec2 size(px(30), ImGui::GetFrameHeight());
    const ImVec2 left = ImGui::GetCursorScreenPos() + ImVec2(0, size.y / 2);
    const bool clicked = ImGui::InvisibleButton(id, size);
    on ^= clicked;
    const float radius = px(8);
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddRectFilled(left - ImVec2(0, radius), left + ImVec2(size.x, radius),
                       on ? colors::fill : colors::hovered, radius);
    list.AddCircleFilled(left + ImVec2(on ? size.x - radius : radius, 0), radius - px(2),
                         on || ImGui::IsItemHovered() ? colors::text : colors::dim);
    return clicked;
}

bool slider(const char* id, double& value, double least, double most, const char* format) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size(ImGui::CalcItemWidth(), ImGui::GetFrameHeight());
    const float rounding = ImGui::GetStyle().FrameRounding;
    const double share = most != least ? (value - least) / (most - least) : 0;
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddRectFilled(corner, corner + size, colors::field, rounding);
    if (const float filled = size.x * static_cast<float>(std::min(share, 1.0)); filled >= 1) {
        list.PushClipRect(corner, corner + ImVec2(filled, size.y), true);
        list.AddRectFilled(corner, corner + size, ImGui::GetColorU32(colors::fill), rounding);
        list.PopClipRect();
    }
    ImGui::PushStyleColor(ImGuiCol_FrameBg, 0);
    ImGui::PushStyleColor(ImGuiCol_FrameBgHovered, IM_COL32(255, 255, 255, 14));
    ImGui::PushStyleColor(ImGuiCol_FrameBgActive, IM_COL32(255, 255, 255, 14));
    const bool changed =
        ImGui::SliderScalar(id, ImGuiDataType_Double, &value, &least, &most, format);
    ImGui::PopStyleColor(3);
    return changed;
}

bool beginMenu(const char* id, const std::string& chosen) {
    const ImVec2 size(ImGui::CalcItemWidth(), ImGui::GetFrameHeight());
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    ImDrawList& list = *ImGui::GetWindowDrawList();
    // The combo's own frame is clear, so that the chevron can be drawn before it takes the window.
    list.AddRectFilled(corner, corner + size, colors::field, ImGui::GetStyle().FrameRounding);
    drawChevron(corner + ImVec2(size.x - px(12), size.y / 2), true);
    ImGui::PushStyleColor(ImGuiCol_FrameBg, 0);
    ImGui::PushStyleColor(ImGuiCol_FrameBgHovered, IM_COL32(255, 255, 255, 14));
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {px(8), px(8)});
    const bool open =
        ImGui::BeginCombo(id, shortened(chosen, size.x - px(28)).c_str(),
                          ImGuiComboFlags_NoArrowButton | ImGuiComboFlags_HeightLarge);
    ImGui::PopStyleVar();
    ImGui::PopStyleColor(2);
    return open;
}

bool foldout(const std::string& title, Font font, bool openAtFirst, float reserved) {
    const ImVec2 size(std::max(ImGui::GetContentRegionAvail().x - reserved, 1.0F),
                      ImGui::GetFrameHeight());
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    bool& open = *ImGui::GetStateStorage()->GetBoolRef(ImGui::GetID("foldout"), openAtFirst);
    open ^= ImGui::InvisibleButton("foldout", size);
    drawChevron(corner + ImVec2(px(5), size.y / 2), open);
    ImGui::GetWindowDrawList()->AddText(fontOf(font), fontOf(font)->FontSize,
                                        corner + ImVec2(px(16), ImGui::GetStyle().FramePadding.y),
                                        ImGui::IsItemHovered() ? colors::accent : colors::text,
                                        shortened(title, size.x - px(16), font).c_str());
    return open;
}

void beginPane(const char* id, const Box& box, ImVec2 padding, ImGuiWindowFlags flags) {
    ImGui::SetNextWindowPos(toImGui(box.corner));
    ImGui::SetNextWindowSize(toImGui(box.size));
    ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, 0);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, padding);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowMinSize, {1, 1});
    ImGui::Begin(id, nullptr,
                 flags | ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoMove |
                     ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoFocusOnAppearing |
                     ImGuiWindowFlags_NoBringToFrontOnFocus);
    ImGui::PopStyleVar(3);
}

bool beginCard(const char* id, ImVec2 place, ImVec2 pivot, ImGuiWindowFlags flags) {
    ImGui::SetNextWindowPos(place, ImGuiCond_Always, pivot);
    return ImGui::Begin(id, nullptr,
                        flags | ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoMove |
                            ImGuiWindowFlags_AlwaysAutoResize);
}

} // namespace fxlab::viewer
