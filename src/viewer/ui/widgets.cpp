#include "viewer/ui/widgets.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace fxlab::viewer {
namespace {

void drawIcon(Icon icon, ImVec2 center, ImU32 color) {
    ImDrawList& list = *ImGui::GetWindowDrawList();
    const auto at = [&](float x, float y) { return center + ImVec2(px(x), px(y)); };
    const auto box = [&](float x, float y, float width, float height) {
        list.AddRectFilled(at(x, y), at(x + width, y + height), color);
    };
    switch (icon) {
    case Icon::Play: return list.AddTriangleFilled(at(-4, -6), at(6, 0), at(-4, 6), color);
    case Icon::Pause: box(-5, -6, 3, 12); return box(2, -6, 3, 12);
    case Icon::Forward:
        box(3, -5, 2, 10);
        return list.AddTriangleFilled(at(-5, -5), at(2, 0), at(-5, 5), color);
    case Icon::Back:
        box(-5, -5, 2, 10);
        return list.AddTriangleFilled(at(5, -5), at(5, 5), at(-2, 0), color);
    case Icon::Grid:
        for (const float x : {-6.0F, 1.0F})
            for (const float y : {-6.0F, 1.0F})
                box(x, y, 5, 5);
        return;
    case Icon::Restart:
    case Icon::Undo: break;
    }
    constexpr float pi = std::numbers::pi_v<float>;
    list.PathArcTo(center, px(5), -0.75F * pi, 0.85F * pi, 20);
    list.PathStroke(color, 0, px(2) * 0.8F);
    list.AddTriangleFilled(at(-6, -7), at(-1, -2), at(-6, -1), color);
}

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

float barHeight() {
    return px(40);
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
    ImGui::PushTextWrapPos(0);
    text(words, color, font);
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

void hint(const std::string& words) {
    if (ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled) && !ImGui::IsItemActive()) {
        ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {px(8), px(6)});
        ImGui::SetTooltip("%s", words.c_str());
        ImGui::PopStyleVar();
    }
}

void rule(float gap) {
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
    const ImVec2 size(icon == Icon::Undo ? px(18) : side + px(4), side);
    const ImVec2 center = ImGui::GetCursorScreenPos() + size * 0.5F;
    ImGui::PushID(help.c_str());
    ImGui::PushStyleColor(ImGuiCol_Button, 0);
    const bool clicked = ImGui::Button("", size);
    ImGui::PopStyleColor();
    ImGui::PopID();
    drawIcon(icon, center, ImGui::GetColorU32(icon == Icon::Undo ? colors::accent : colors::label));
    hint(help);
    return clicked;
}

bool litButton(const std::string& label, bool lit) {
    ImGui::PushStyleColor(ImGuiCol_Button, lit ? colors::fill : 0);
    ImGui::PushStyleColor(ImGuiCol_ButtonHovered, lit ? colors::fill : colors::hovered);
    const bool clicked = ImGui::Button(label.c_str());
    ImGui::PopStyleColor(2);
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

bool beginFloating(const std::string& title, bool& open, float width) {
    const float room = std::max(ImGui::GetIO().DisplaySize.y - barHeight() - px(24), px(80));
    ImGui::SetNextWindowSizeConstraints({width, 0}, {width, room});
    ImGui::PushFont(fontOf(Font::Strong));
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {px(11), px(10)});
    ImGui::PushStyleVar(ImGuiStyleVar_WindowTitleAlign, {0.02F, 0.5F});
    const bool visible =
        ImGui::Begin(title.c_str(), &open,
                     ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoFocusOnAppearing);
    ImGui::PopStyleVar(2);
    // PopFont takes a texture off the new window's stack, though PushFont put it on the last one's.
    ImGui::GetWindowDrawList()->PushTextureID(ImGui::GetIO().Fonts->TexID);
    ImGui::PopFont();
    return visible;
}

bool beginCard(const char* id, ImVec2 place, ImVec2 pivot, ImGuiWindowFlags flags) {
    ImGui::SetNextWindowPos(place, ImGuiCond_Always, pivot);
    return ImGui::Begin(id, nullptr,
                        flags | ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoMove |
                            ImGuiWindowFlags_AlwaysAutoResize);
}

} // namespace fxlab::viewer
