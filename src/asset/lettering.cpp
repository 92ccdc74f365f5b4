#include "asset/lettering.hpp"

#include "base/file.hpp"

#include <stb_easy_font.h>
#include <stb_truetype.h>

#include <array>
#include <bit>
#include <cmath>

namespace fxlab {
namespace {

/// Moves `at` past one character.
int nextCodePoint(std::string_view text, size_t& at) {
    const auto first = static_cast<uint8_t>(text[at++]);
    const int length = std::countl_one(first);
    int code = first & (0x7F >> length);
    for (int i = 1; i < length && at < text.size(); ++i)
        code = (code & 0x7FFF) << 6 | (text[at++] & 0x3F);
    return code;
}

size_t drawBuiltIn(std::string_view text, int width, const Lettering::Plot& plot) {
    struct Corner {
        float x, y, z;
        uint32_t color;
    };
    float pen = 0;
    for (size_t at = 0; at < text.size(); ++at) {
        std::array<char, 2> letter = {text[at] >= ' ' && text[at] <= '~' ? text[at] : '?', 0};
        const int advance = stb_easy_font_width(letter.data());
        if (pen + static_cast<float>(advance) > static_cast<float>(width))
            return at;
        std::array<Corner, 64> corners{};
        const int quads =
            stb_easy_font_print(pen, 3, letter.data(), nullptr, corners.data(), sizeof corners);
        for (int i = 0; i < 4 * quads; i += 4)
            for (auto y = static_cast<int>(corners[i].y); y < static_cast<int>(corners[i + 2].y);
                 ++y)
                for (auto x = static_cast<int>(corners[i].x);
                     x < static_cast<int>(corners[i + 2].x); ++x)
                    plot(x, y, 255);
        pen += static_cast<float>(advance);
    }
    return text.size();
}

} // namespace

Lettering::Lettering() {
    for (const char* path :
         {"/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", "/usr/share/fonts/TTF/DejaVuSans.ttf",
          "/usr/share/fonts/dejavu-sans-fonts/DejaVuSans.ttf", "C:/Windows/Fonts/segoeui.ttf"})
        if (font_.empty() && isFile(path))
            font_ = readFile(path);
}

size_t Lettering::draw(std::string_view text, float height, int width, const Plot& plot) const {
    stbtt_fontinfo font{};
    if (font_.empty() ||
        !stbtt_InitFont(&font, reinterpret_cast<const unsigned char*>(font_.data()), 0))
        return drawBuiltIn(text, width, plot);
    const float scale = stbtt_ScaleForPixelHeight(&font, height);
    const auto baseline = static_cast<int>(std::lround(height * 0.8F));
    float pen = 0;
    for (size_t at = 0; at < text.size();) {
        const size_t start = at;
        const int code = nextCodePoint(text, at);
        int advance = 0;
        stbtt_GetCodepointHMetrics(&font, code, &advance, nullptr);
        if (pen + static_cast<float>(advance) * scale > static_cast<float>(width))
            return start;
        int columns = 0;
        int rows = 0;
        int left = 0;
        int top = 0;
        unsigned char* glyph = stbtt_GetCodepointBitmapSubpixel(
            &font, scale, scale, pen - std::floor(pen), 0, code, &columns, &rows, &left, &top);
        for (int i = 0; glyph && i < columns * rows; ++i)
            plot(static_cast<int>(pen) + left + i % columns, baseline + top + i / columns,
                 glyph[i]);
        stbtt_FreeBitmap(glyph, nullptr);
        pen += static_cast<float>(advance) * scale;
    }
    return text.size();
}

} // namespace fxlab
