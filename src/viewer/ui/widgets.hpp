#pragma once

#include "viewer/ui/icons.hpp"
#include "viewer/ui/layout.hpp"

#include <imgui.h>

#include <cstdint>
#include <string>

namespace fxlab {
struct Sprite;
}

/// The window's look: its colours, its type, and the widgets that ImGui lacks.
namespace fxlab::viewer {

namespace colors {
constexpr ImU32 backdrop = IM_COL32(15, 16, 20, 255);
constexpr ImU32 surface = IM_COL32(24, 26, 32, 255);
constexpr ImU32 field = IM_COL32(39, 42, 51, 255);
constexpr ImU32 hovered = IM_COL32(53, 57, 69, 255);
constexpr ImU32 line = IM_COL32(47, 50, 60, 255);
constexpr ImU32 text = IM_COL32(232, 234, 240, 255);
constexpr ImU32 label = IM_COL32(180, 185, 198, 255);
constexpr ImU32 dim = IM_COL32(131, 137, 153, 255);
constexpr ImU32 accent = IM_COL32(112, 164, 255, 255);
constexpr ImU32 fill = IM_COL32(52, 92, 168, 255);
constexpr ImU32 selection = IM_COL32(38, 58, 99, 255);
constexpr ImU32 guess = IM_COL32(196, 160, 255, 255);
constexpr ImU32 warning = IM_COL32(245, 190, 90, 255);
constexpr ImU32 error = IM_COL32(255, 107, 107, 255);
} // namespace colors

enum class Font : uint8_t { Body, Strong, Mono, Title };

constexpr float bodyHeight = 16;
constexpr float labelColumn = 144; ///< Where the widget of a row starts.

/// A length at the window's scale.
float px(float length);

inline ImVec2 operator+(ImVec2 a, ImVec2 b) {
    return {a.x + b.x, a.y + b.y};
}
inline ImVec2 operator-(ImVec2 a, ImVec2 b) {
    return {a.x - b.x, a.y - b.y};
}
inline ImVec2 operator*(ImVec2 a, float factor) {
    return {a.x * factor, a.y * factor};
}

inline ImVec2 toImGui(Vec2 point) {
    return {point.x, point.y};
}
inline Vec2 pointerPosition() {
    return {ImGui::GetIO().MousePos.x, ImGui::GetIO().MousePos.y};
}

constexpr ImU32 withAlpha(ImU32 color, uint32_t alpha) {
    return (color & ~IM_COL32_A_MASK) | alpha << IM_COL32_A_SHIFT;
}
ImU32 colorOf(Severity severity);

ImFont* fontOf(Font font);
ImTextureID idOf(const Sprite& picture);
float widthOf(const std::string& words, Font font = Font::Body);

void text(const std::string& words, ImU32 color = colors::text, Font font = Font::Body);
/// Ends at the right edge of the room that there is.
void textRight(const std::string& words, ImU32 color = colors::text, Font font = Font::Body);
void textWrapped(const std::string& words, ImU32 color = colors::text, Font font = Font::Body);
/// The words, cut short with an ellipsis if they are wider than `width`.
std::string shortened(std::string words, float width, Font font = Font::Body);
void showTooltip(const std::string& words);
/// Shows while the last item is pointed at.
void tooltip(const std::string& words);

/// A square of a colour, clamped to what a screen can show.
void drawSwatch(ImVec2 corner, float side, const Vec4& color);

/// A line across the room that there is, with a gap to each side.
void separator(float gap = 0);

/// Writes a label, and leaves the rest of its line to the next widget; or the next line, if it is
/// long. True if it is pointed at.
bool rowLabel(const std::string& label, ImU32 color = colors::label);

// Each of these is true when it is clicked, or changed.

bool iconButton(Icon icon, const std::string& help);
/// A button that is filled while `on`, and otherwise flat.
bool toggleButton(const std::string& label, bool on);
/// Text that can be clicked.
bool link(const std::string& words, ImU32 color = colors::accent, Font font = Font::Body);
/// A line of a list, with a note at its right end.
bool listRow(const std::string& id, const std::string& title, const std::string& note,
             ImU32 noteColor = colors::dim, bool selected = false);
/// One of a row of tabs.
bool tab(const std::string& title, bool current, float width);
bool toggle(const char* id, bool& on);
/// A bar that is filled up to the value. A click with Ctrl lets one type it.
bool slider(const char* id, double& value, double least, double most, const char* format);
/// Like ImGui::BeginCombo.
bool beginMenu(const char* id, const std::string& chosen);

/// A heading that folds what follows it; true while that is open. It leaves `reserved` free.
bool foldout(const std::string& title, Font font, bool openAtFirst, float reserved = 0);

/// Begins a window that fills a part of the layout. Like ImGui::Begin.
void beginPane(const char* id, const Box& box, ImVec2 padding, ImGuiWindowFlags flags = 0);
/// Begins a window with no title, whose point `pivot` is fixed at `place`. Like ImGui::Begin.
bool beginCard(const char* id, ImVec2 place, ImVec2 pivot, ImGuiWindowFlags flags = 0);

} // namespace fxlab::viewer
