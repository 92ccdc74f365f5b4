#include "viewer/ui/gui.hpp"

#include "base/file.hpp"
#include "viewer/ui/keys.hpp"
#include "viewer/ui/widgets.hpp"

#include <imgui_freetype.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace fxlab::viewer {
namespace {

constexpr std::array<std::pair<ImGuiKey, int>, 19> textKeys = {
    {{ImGuiKey_LeftArrow, GLFW_KEY_LEFT},
     {ImGuiKey_RightArrow, GLFW_KEY_RIGHT},
     {ImGuiKey_UpArrow, GLFW_KEY_UP},
     {ImGuiKey_DownArrow, GLFW_KEY_DOWN},
     {ImGuiKey_Home, GLFW_KEY_HOME},
     {ImGuiKey_End, GLFW_KEY_END},
     {ImGuiKey_Insert, GLFW_KEY_INSERT},
     {ImGuiKey_Delete, GLFW_KEY_DELETE},
     {ImGuiKey_Backspace, GLFW_KEY_BACKSPACE},
     {ImGuiKey_Space, GLFW_KEY_SPACE},
     {ImGuiKey_Enter, GLFW_KEY_ENTER},
     {ImGuiKey_KeyPadEnter, GLFW_KEY_KP_ENTER},
     {ImGuiKey_Escape, GLFW_KEY_ESCAPE},
     {ImGuiKey_A, GLFW_KEY_A},
     {ImGuiKey_C, GLFW_KEY_C},
     {ImGuiKey_V, GLFW_KEY_V},
     {ImGuiKey_X, GLFW_KEY_X},
     {ImGuiKey_Y, GLFW_KEY_Y},
     {ImGuiKey_Z, GLFW_KEY_Z}}};

/// Latin with its accents, Greek, Cyrillic, punctuation, arrows and the minus sign.
constexpr std::array<ImWchar, 15> glyphRanges = {0x20,   0x17F,  0x218,  0x21B,  0x384,
                                                 0x3CE,  0x400,  0x45F,  0x2010, 0x2026,
                                                 0x2190, 0x2193, 0x2212, 0x2212, 0};

/// Takes the first of the files that is installed, or else ImGui's own small font.
void addFont(std::initializer_list<const char*> files, float height) {
    ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
    ImFontConfig config;
    config.SizePixels = std::round(height);
    for (const char* file : files) {
        if (const std::string path = joinPath("/usr/share/fonts", file); isFile(path)) {
            atlas.AddFontFromFileTTF(path.c_str(), config.SizePixels, &config, glyphRanges.data());
            return;
        }
    }
    atlas.AddFontDefault(&config);
}

/// In the order of Font.
Sprite makeFonts(float scale) {
    ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
    atlas.Clear();
    atlas.FontBuilderIO = ImGuiFreeType::GetBuilderForFreeType();
    atlas.FontBuilderFlags = ImGuiFreeTypeBuilderFlags_LightHinting;
    const auto strong = {"opentype/inter/Inter-SemiBold.otf", "truetype/dejavu/DejaVuSans-Bold.ttf",
                         "TTF/DejaVuSans-Bold.ttf", "dejavu-sans-fonts/DejaVuSans-Bold.ttf"};
    addFont({"opentype/inter/Inter-Medium.otf", "truetype/dejavu/DejaVuSans.ttf",
             "TTF/DejaVuSans.ttf", "dejavu-sans-fonts/DejaVuSans.ttf"},
            bodyHeight * scale);
    addFont(strong, bodyHeight * scale);
    addFont({"truetype/dejavu/DejaVuSansMono.ttf", "TTF/DejaVuSansMono.ttf",
             "dejavu-sans-mono-fonts/DejaVuSansMono.ttf"},
            15 * scale);
    addFont(strong, 28 * scale);

    unsigned char* texels = nullptr;
    int width = 0;
    int height = 0;
    atlas.GetTexDataAsRGBA32(&texels, &width, &height);
    return {{.width = static_cast<uint32_t>(width),
             .height = static_cast<uint32_t>(height),
             .data = Blob(std::vector(texels, texels + size_t{4} * width * height))},
            true};
}

ImGuiStyle makeStyle(float scale) {
    ImGuiStyle style;
    style.WindowPadding = {14, 12};
    style.FramePadding = {8, 4};
    style.ItemSpacing = {8, 5};
    style.ItemInnerSpacing = {4, 4};
    style.CellPadding = {6, 3};
    style.IndentSpacing = 12;
    style.WindowRounding = 8;
    style.PopupRounding = 6;
    style.FrameRounding = style.GrabRounding = style.ScrollbarRounding = 4;
    style.ScrollbarSize = 10;
    style.GrabMinSize = 2;
    style.WindowMinSize = {16, 16};
    style.DisabledAlpha = 0.4F;
    style.ScaleAllSizes(scale);

    const auto paint = [&](ImU32 color, std::initializer_list<ImGuiCol> parts) {
        for (const ImGuiCol part : parts)
            style.Colors[part] = ImGui::ColorConvertU32ToFloat4(color);
    };
    paint(colors::text, {ImGuiCol_Text});
    paint(colors::dim, {ImGuiCol_TextDisabled});
    paint(colors::surface, {ImGuiCol_WindowBg, ImGuiCol_TitleBg, ImGuiCol_TitleBgActive,
                            ImGuiCol_TitleBgCollapsed, ImGuiCol_PopupBg});
    paint(colors::line, {ImGuiCol_Border, ImGuiCol_Separator, ImGuiCol_TableBorderLight,
                         ImGuiCol_TableBorderStrong});
    paint(colors::field, {ImGuiCol_FrameBg, ImGuiCol_Button, ImGuiCol_HeaderHovered});
    paint(colors::hovered, {ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive, ImGuiCol_ButtonHovered,
                            ImGuiCol_ButtonActive, ImGuiCol_HeaderActive, ImGuiCol_ScrollbarGrab,
                            ImGuiCol_ScrollbarGrabHovered, ImGuiCol_ScrollbarGrabActive});
    paint(colors::fill, {ImGuiCol_Header, ImGuiCol_TextSelectedBg});
    paint(0, {ImGuiCol_ScrollbarBg, ImGuiCol_TableHeaderBg, ImGuiCol_NavHighlight,
              ImGuiCol_SliderGrab, ImGuiCol_SliderGrabActive});
    return style;
}

Rect rectOf(const ImVec4& box) {
    const auto pixel = [](float at) { return static_cast<uint32_t>(std::clamp(at, 0.0F, 1e6F)); };
    return {pixel(box.x), pixel(box.y), pixel(box.z - std::max(box.x, 0.0F)),
            pixel(box.w - std::max(box.y, 0.0F))};
}

} // namespace

Gui::Gui() {
    ImGui::CreateContext();
    ImGuiIO& io = ImGui::GetIO();
    io.IniFilename = nullptr;
    io.BackendFlags = ImGuiBackendFlags_RendererHasVtxOffset;
    io.ConfigInputTextCursorBlink = false; // Nothing moves unless something changes.
    io.ConfigWindowsMoveFromTitleBarOnly = true;
    io.ConfigDragClickToInputText = true;
    io.GetClipboardTextFn = [](void*) { return glfwGetClipboardString(nullptr); };
    io.SetClipboardTextFn = [](void*, const char* text) { glfwSetClipboardString(nullptr, text); };
    for (const auto& [key, code] : textKeys)
        io.KeyMap[key] = code;
}

Gui::~Gui() {
    ImGui::DestroyContext();
}

void Gui::beginFrame(Extent size, float scale, double seconds) {
    ImGuiIO& io = ImGui::GetIO();
    if (std::exchange(scale_, scale) != scale) {
        glyphs_ = makeFonts(scale);
        io.Fonts->SetTexID(&glyphs_);
        ImGui::GetStyle() = makeStyle(scale);
    }
    io.KeyMap[ImGuiKey_Tab] = io.WantTextInput ? GLFW_KEY_TAB : -1;
    io.DisplaySize = {static_cast<float>(size.width), static_cast<float>(size.height)};
    io.DeltaTime = std::max(static_cast<float>(seconds), 1e-4F);
    ImGui::NewFrame();
}

UiDrawList Gui::endFrame() {
    ImGui::Render();
    const ImDrawData& data = *ImGui::GetDrawData();
    const ImVec4 background = ImGui::ColorConvertU32ToFloat4(colors::backdrop);
    UiDrawList drawList{
        {static_cast<uint32_t>(data.DisplaySize.x), static_cast<uint32_t>(data.DisplaySize.y)},
        {background.x, background.y, background.z}};
    for (const ImDrawList* list : std::span(data.CmdLists, data.CmdListsCount)) {
        const auto firstIndex = static_cast<uint32_t>(drawList.indices.size());
        const auto firstVertex = static_cast<uint32_t>(drawList.vertices.size());
        for (const ImDrawCmd& command : list->CmdBuffer)
            if (command.ElemCount > 0)
                drawList.batches.push_back({*static_cast<const Sprite*>(command.TextureId),
                                            rectOf(command.ClipRect),
                                            {firstIndex + command.IdxOffset, command.ElemCount},
                                            firstVertex + command.VtxOffset});
        for (const ImDrawVert& vertex : list->VtxBuffer)
            drawList.vertices.push_back(
                {{vertex.pos.x, vertex.pos.y}, {vertex.uv.x, vertex.uv.y}, vertex.col});
        drawList.indices.insert(drawList.indices.end(), list->IdxBuffer.begin(),
                                list->IdxBuffer.end());
    }
    return drawList;
}

} // namespace fxlab::viewer
