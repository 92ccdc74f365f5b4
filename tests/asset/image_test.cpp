#include "helpers.hpp"

#include "asset/mips.hpp"

#include <libdeflate.h>
#include <webp/encode.h>

namespace fxlab::test {
namespace {

using namespace std::string_literals;

constexpr ImageOptions asStored{.mips = false};

Image decode(std::string_view file, const ImageOptions& options = asStored) {
    return decodeImage(blobOf(file), "picture", options);
}

std::string errorOfImage(std::string_view file) {
    return errorOf([&] { decode(file); });
}

std::string bigEndian(size_t value) {
    return {char(value >> 24), char(value >> 16), char(value >> 8), char(value)};
}

std::string chunk(const std::string& type, const std::string& contents) {
    const std::string body = type + contents;
    return bigEndian(contents.size()) + body +
           bigEndian(libdeflate_crc32(0, body.data(), body.size()));
}

/// One unfiltered row, in a stored deflate block.
std::string png(uint32_t width, char depth, char colorType, const std::string& row,
                const std::string& chunks = "") {
    const std::string data = '\0' + row;
    const auto size = static_cast<uint16_t>(data.size());
    return "\x89PNG\r\n\x1A\n" +
           chunk("IHDR", bigEndian(width) + bigEndian(1) + depth + colorType + "\0\0\0"s) + chunks +
           chunk("IDAT", "\x78\x01\x01" + packed<uint16_t>({size, uint16_t(~size)}) + data +
                             bigEndian(libdeflate_adler32(1, data.data(), data.size()))) +
           chunk("IEND", "");
}

/// Two pixels, one above the other, as TGA and BMP store them: the lower first, blue first.
const std::string tga = "\0\0\2\0\0\0\0\0\0\0\0\0\1\0\2\0\x18\0"s + "\xFF\0\0"s + "\0\x33\xFF"s;
const std::string bmp = "BM" +
                        packed<uint32_t>({62, 0, 54, 40, 1, 2, 1 | 24 << 16, 0, 8, 0, 0, 0, 0}) +
                        "\xFF\0\0\0"s + "\0\x33\xFF\0"s;
const std::string hdrHeader = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n";

struct Dds {
    uint32_t width = 1, height = 1, depth = 0, levels = 0, caps2 = 0;
    uint32_t flags = 4;
    std::string fourCc = "\0\0\0\0"s;
    std::vector<uint32_t> bitsAndMasks = {0, 0, 0, 0, 0};
    std::vector<uint32_t> dx10; ///< Format, dimension, flags, array size.

    std::string with(const std::string& texels) const {
        return "DDS " + packed<uint32_t>({124, 0x1007, height, width, 0, depth, levels}) +
               std::string(44, 0) + packed<uint32_t>({32, flags}) +
               (dx10.empty() ? fourCc : "DX10") + packed(bitsAndMasks) +
               packed<uint32_t>({0x1000, caps2, 0, 0, 0}) +
               (dx10.empty() ? "" : packed(dx10) + std::string(4, 0)) + texels;
    }
};

std::string masked(uint32_t flags, std::vector<uint32_t> bitsAndMasks, const std::string& texel) {
    return Dds{.flags = flags, .bitsAndMasks = std::move(bitsAndMasks)}.with(texel);
}

std::string dxgi(uint32_t format, const std::string& texel) {
    return Dds{.dx10 = {format, 3, 0, 1}}.with(texel);
}

TEST(Format, TableIsInTheOrderOfTheEnum) {
    EXPECT_EQ(allFormats().size(), static_cast<size_t>(Format::DepthStencil) + 1);
    for (const FormatInfo& info : allFormats())
        EXPECT_EQ(&infoOf(info.format), &info) << info.name;
}

TEST(Format, ConversionGivesTheSpecifiedBits) {
    const std::vector<std::tuple<Format, Vec4, std::string>> cases = {
        {Format::Rgba8, {0.5F, 2, -1, NAN}, "\x80\xFF\0\0"s},
        {Format::Rg16, {1, 0.2F, 0, 0}, packed<uint16_t>({65535, 13107})},
        {Format::Rgba16F, {1, -2, 65504, 0.5F}, packed<uint16_t>({0x3C00, 0xC000, 0x7BFF, 0x3800})},
        {Format::Rgb10A2, {1, 0, 1.0F / 3, 1}, packed<uint32_t>({1023U | 341U << 20 | 3U << 30})},
        {Format::Rg11B10F, {1, -1, 2, 0}, packed<uint32_t>({15U << 6 | 16U << 27})},
        {Format::Rg32Int, {-7, 1e20F, 0, 0}, packed<int32_t>({-7, INT32_MAX})},
        {Format::Rg32Uint, {-7, 9, 0, 0}, packed<uint32_t>({0, 9})},
    };
    for (const auto& [format, color, bits] : cases) {
        const Image image = convertImage(solidImage(color), format);
        EXPECT_EQ(textOf(image.data.bytes()), bits) << infoOf(format).name;
        EXPECT_EQ(textOf(convertImage(solidImage(image.texel(0, 0)), format).data.bytes()), bits);
    }
}

TEST(Image, DecodesTheFirstTexelOfEveryKindOfFile) {
    struct Case {
        const char* name;
        std::string file;
        Format format;
        Vec4 texel;
    };
    using enum Format;
    const Vec4 orange(1, 0.2F, 0, 1);
    const float fine = 0x1234 / 65535.0F;
    const std::vector<Case> cases = {
        {"PNG", png(1, 8, 2, "\xFF\x33\0"s), Rgba8, orange},
        {"PNG, gamma", png(1, 8, 2, "\xFF\x33\0"s, chunk("gAMA", bigEndian(9000))), Rgba8, orange},
        {"PNG, grey", png(1, 8, 0, "\x33"), R8, {0.2F, 0.2F, 0.2F, 1}},
        {"PNG, 1 bit", png(1, 1, 0, "\x80"), R8, Vec4(1)},
        {"PNG, grey and alpha", png(1, 8, 4, "\xFF\x33"), Rgba8, {1, 1, 1, 0.2F}},
        {"PNG, grey and key", png(1, 8, 0, "\xFF", chunk("tRNS", "\0\xFF"s)), Rgba8, {1, 1, 1, 0}},
        {"PNG, 16-bit grey", png(1, 16, 0, "\x12\x34"), R16, {fine, fine, fine, 1}},
        {"PNG, 16 bits", png(1, 16, 2, "\x12\x34\0\0\xFF\xFF"s), Rgba16, {fine, 0, 1, 1}},
        {"PNG, palette",
         png(1, 4, 3, "\x10", chunk("PLTE", "\0\0\0\xFF\x33\0"s) + chunk("tRNS", "\0\x66"s)),
         Rgba8,
         {1, 0.2F, 0, 0.4F}},
        {"TGA", tga, Rgba8, orange},
        {"BMP", bmp, Rgba8, orange},
        {"HDR", hdrHeader + "-Y 1 +X 1\n\x80\x40\x20\x83", Rgba32F, {4, 2, 1, 1}},
        {"DDS, 24 bits", masked(0x40, {24, 0xFF0000, 0xFF00, 0xFF, 0}, "\0\x33\xFF"s), Rgba8,
         orange},
        {"DDS, BGRA",
         masked(0x41, {32, 0xFF0000, 0xFF00, 0xFF, 0xFF000000}, "\0\x33\xFF\x66"s),
         Rgba8,
         {1, 0.2F, 0, 0.4F}},
        {"DDS, RGBX", masked(0x40, {32, 0xFF, 0xFF00, 0xFF0000, 0xFF000000}, "\xFF\x33\0\0"s),
         Rgba8, orange},
        {"DDS, 565",
         masked(0x40, {16, 0xF800, 0x7E0, 0x1F, 0}, "\xBF\x02"),
         Rgba8,
         {0, 1.0F / 3, 1, 1}},
        {"DDS, luminance", masked(0x20000, {8, 0xFF, 0, 0, 0}, "\x33"), R8, {0.2F, 0.2F, 0.2F, 1}},
        {"DDS, luminance and alpha",
         masked(0x20001, {16, 0xFF, 0, 0, 0xFF00}, "\xFF\x33"),
         Rgba8,
         {1, 1, 1, 0.2F}},
        {"DDS, alpha", masked(2, {8, 0, 0, 0, 0xFF}, "\x33"), Rgba8, {0, 0, 0, 0.2F}},
        {"DDS, halves", Dds{.fourCc = "p\0\0\0"s}.with("\0\x3C\0\xC0"s), Rg16F, {1, -2, 0, 1}},
        {"DDS, three floats", dxgi(6, packed<float>({1, 20, -3})), Rgba32F, {1, 20, -3, 1}},
        {"DDS, 4444", dxgi(115, "\x30\xFF"), Rgba8, orange},
    };
    for (const Case& c : cases) {
        SCOPED_TRACE(c.name);
        const Image image = decode(c.file);
        EXPECT_EQ(image.format, c.format);
        EXPECT_FALSE(image.srgb);
        EXPECT_TRUE(near(image.texel(0, 0), c.texel));
        EXPECT_TRUE(
            contains(errorOfImage(c.file.substr(0, c.file.size() - (c.file[1] == 'P' ? 20 : 2))),
                     "picture: error: "));
    }
}

TEST(Image, SrgbWidensGreyAndDecodesSixteenBits) {
    const Image grey = decode(png(1, 8, 0, "\x33"), {.srgb = true});
    EXPECT_TRUE(grey.srgb && !grey.grey && grey.format == Format::Rgba8);
    EXPECT_TRUE(near(grey.texel(0, 0), {0.2F, 0.2F, 0.2F, 1}));

    const Image wide = decode(png(1, 16, 4, "\x80\0\x80\0"s), {.srgb = true});
    EXPECT_TRUE(!wide.srgb && wide.format == Format::Rgba16);
    EXPECT_TRUE(near(wide.texel(0, 0), {0.21405F, 0.21405F, 0.21405F, 0.5F}, 1e-4F));
}

TEST(Image, RefusesWithTheReason) {
    const std::vector<std::pair<std::string, std::string>> cases = {
        {"", "not a PNG, JPEG"},
        {"some text that is long enough to hold a header", "not a PNG, JPEG"},
        {"version https://git-lfs.github.com/spec/v1", "git lfs pull"},
        {png(16385, 8, 0, "a"), "the limit is 16384"},
        {hdrHeader + "-Y 16384 +X 16384\n", "the limit is 2048 MiB"},
        {hdrHeader + "-Y 1 +X 20\n\2\2\0\x14\x85"s, "cut short"},
        {"\xFF\xD8\xFF", "JPEG file is damaged"},
        {"v/1\x01\2\0\0\0name"s, "cannot read the EXR file"},
        {Dds{.fourCc = "YUY2"}.with(""), "'YUY2' is not supported"},
        {dxgi(103, ""), "DXGI_FORMAT 103 is not supported"},
        {Dds{.levels = 2, .fourCc = "DXT1"}.with(""), "2 mip levels"},
        {Dds{.caps2 = 0x600, .fourCc = "DXT1"}.with(""), "six faces"},
        {Dds{.dx10 = {28, 3, 4, 0x2AAAAAAB}}.with("12345678"), "the limit is 2048"},
        {Dds{.width = 16384, .height = 16384, .fourCc = "DXT1"}.with(""), "cut short"},
    };
    for (const auto& [file, reason] : cases)
        EXPECT_TRUE(contains(errorOfImage(file), reason));
}

TEST(Dds, SignedIntegerAndPackedFormats) {
    using enum Format;
    const auto word = [](uint32_t bits) { return packed<uint32_t>({bits}); };
    const std::string palette = "\0\0\0\0\xFF\x33\0\x66"s + std::string(1016, 0);
    const std::vector<std::tuple<std::string, Format, Vec4>> cases = {
        {masked(0x80000, {16, 0xFF, 0xFF00, 0, 0}, "\x7F\x80"), Rg16F, {1, -1, 0, 1}},
        {masked(0x80000, {32, 0xFF, 0xFF00, 0xFF0000, 0xFF000000}, "\x81\0\xC0\x81"s),
         Rgba16F,
         {-1, 0, -64 / 127.0F, -1}},
        {masked(0x80000, {32, 0xFFFF, 0xFFFF0000, 0, 0}, packed<int16_t>({-32767, 16384})),
         Rg32F,
         {-1, 16384 / 32767.0F, 0, 1}},
        {masked(0x80001, {32, 0x3FF, 0xFFC00, 0x3FF00000, 0xC0000000}, word(0xC00801FF)),
         Rgba32F,
         {1, -1, 0, 1}},
        {masked(0x40000, {16, 0x1F, 0x3E0, 0xFC00, 0}, "\x0F\xFE"), Rgba16F, {1, -1, 1, 1}},
        {Dds{.fourCc = "n\0\0\0"s}.with(packed<int16_t>({32767, -32768, 0, 0})),
         Rgba32F,
         {1, -1, 0, 0}},
        {dxgi(63, "\x81"), R16F, {-1, 0, 0, 1}},
        {dxgi(30, "\1\2\3\xFF"), Rgba32Uint, {1, 2, 3, 255}},
        {dxgi(38, packed<int16_t>({-32768, 7})), Rg32Int, {-32768, 7, 0, 1}},
        {dxgi(25, word(5 | 1023 << 10 | 2U << 30)), Rgba32Uint, {5, 1023, 0, 2}},
        {dxgi(8, packed<int32_t>({-1, 2, 3})), Rgba32Int, {-1, 2, 3, 1}},
        // Each mantissa times 2^(17 - 15 - 9).
        {dxgi(67, word(256 | 64 << 9 | 17U << 27)), Rgba16F, {2, 0.5F, 0, 1}},
        {dxgi(89, word(894 | 384 << 10 | 129 << 20 | 3U << 30)), Rgba16F, {1, 0, -0.5F, 1}},
        {dxgi(45, word(0x12FFFFFF)), R32F, {1, 0, 0, 1}},
        {dxgi(20, packed<float>({0.25F, 9})), R32F, {0.25F, 0, 0, 1}},
        {masked(0x41, {32, 0x3FF00000, 0xFFC00, 0x3FF, 0xC0000000}, word(0xC00003FF)),
         Rgba16,
         {1, 0, 0, 1}},
        {masked(0x41, {32, 0x3FF, 0xFFC00, 0x3FF00000, 0xC0000000}, word(0xC00003FF)),
         Rgba16,
         {0, 0, 1, 1}},
        {masked(0x40, {32, 0xFFFFFFFF, 0, 0, 0}, packed<float>({-3})), R32F, {-3, 0, 0, 1}},
        {masked(0x20001, {8, 0xFF, 0, 0, 0xFF00}, "\xFF\x33"), Rgba8, {1, 1, 1, 0.2F}},
        {masked(0x20, {8, 0, 0, 0, 0}, palette + "\1"), Rgba8, {1, 0.2F, 0, 0.4F}},
        {masked(0x21, {16, 0, 0, 0, 0xFF00}, palette + "\1\xFF"), Rgba8, {1, 0.2F, 0, 1}},
    };
    for (size_t i = 0; i < cases.size(); ++i) {
        const auto& [file, format, texel] = cases[i];
        const Image image = decode(file, {});
        EXPECT_EQ(image.format, format) << i;
        EXPECT_TRUE(near(image.texel(0, 0), texel, 3e-4F)) << i;
    }
    const Image pairs = decode(Dds{.width = 3, .fourCc = "RGBG"}.with("abcdefgh"));
    EXPECT_EQ(textOf(pairs.data.bytes()), "abc\377adc\377efg\377");
    EXPECT_TRUE(contains(errorOfImage(dxgi(103, "")), "(NV12)"));
}

/// Of 2 x 2 pixels.
std::string tgaFile(char type, char bits, char descriptor, const std::string& data,
                    const std::string& map = std::string(6, 0)) {
    return "\2"s + map[0] + type + map.substr(1) + "\5\0\5\0\2\0\2\0"s + bits + descriptor + "id" +
           data;
}

std::string texelsOf(const std::string& file) {
    return std::string(textOf(decode(file).data.bytes()));
}

TEST(Tga, RowsAndColumnsRunEitherWay) {
    for (const auto& [descriptor, texels] :
         {std::pair('\0', "cdab"), {'\x10', "dcba"}, {'\x20', "abcd"}, {'\x30', "badc"}})
        EXPECT_EQ(texelsOf(tgaFile(3, 8, descriptor, "abcd")), texels);
    EXPECT_EQ(texelsOf(tgaFile(11, 8, 0x30, "\x82z\0a"s)), "zzaz") << "a run across two rows";
    std::string interleaved = tgaFile(3, 8, 0x60, "acbd");
    interleaved[12] = 1;
    interleaved[14] = 4;
    EXPECT_EQ(texelsOf(interleaved), "abcd");
}

TEST(Tga, ColorMapsMayStartAtAnyIndex) {
    const std::string map = "\1\7\0\2\0\x18"s;
    EXPECT_EQ(texelsOf(tgaFile(9, 8, 0x20, "cbafed\x82\7\x80\x08"s, map)),
              "abc\377abc\377abc\377def\377");
    EXPECT_EQ(texelsOf(tgaFile(10, 24, 0, "unused\x83zyx", map)).substr(0, 4), "xyz\377");
    EXPECT_TRUE(contains(errorOfImage(tgaFile(9, 8, 0, "cbafed\x83\6", map)), "no entry 6"));
}

TEST(Tga, AlphaIsWhatTheHeaderAndTheExtensionSay) {
    const auto alphas = [](const std::string& file) {
        const Image image = decode(file);
        return Vec2(image.texel(0, 0).a, image.texel(1, 1).a);
    };
    const auto withAlphaType = [](const std::string& file, char type) {
        return file + std::string(494, 0) + type +
               packed<uint32_t>({static_cast<uint32_t>(file.size()), 0}) + "TRUEVISION-XFILE.\0"s;
    };
    const std::string bits = packed<uint16_t>({0x7C00, 0, 0, 0x8000});
    EXPECT_EQ(decode(tgaFile(2, 16, 0x21, bits)).texel(0, 0), Vec4(1, 0, 0, 0));
    EXPECT_EQ(alphas(tgaFile(2, 16, 0x21, bits)), Vec2(0, 1));
    EXPECT_EQ(alphas(tgaFile(2, 16, 0x20, bits)), Vec2(1));
    EXPECT_EQ(alphas(tgaFile(2, 16, 0x21, std::string(8, 0))), Vec2(1));
    EXPECT_EQ(alphas(tgaFile(2, 32, 0, std::string(16, 0))), Vec2(1));
    EXPECT_EQ(alphas(tgaFile(2, 32, 8, std::string(16, 0))), Vec2(0));
    EXPECT_EQ(alphas(tgaFile(2, 32, 0, std::string(16, 0x33))), Vec2(0.2F));
    EXPECT_EQ(alphas(tgaFile(11, 16, 8, "\x83\xFF\x33")), Vec2(0.2F));
    EXPECT_EQ(alphas(withAlphaType(tgaFile(2, 32, 8, std::string(16, 0x33)), 1)), Vec2(1));
    EXPECT_EQ(alphas(withAlphaType(tgaFile(2, 32, 0, std::string(16, 0)), 3)), Vec2(0));
}

TEST(Image, WebpAndTheFormatsThatAreRefusedByName) {
    const std::string rgba = "\xFF\x33\0\x66\1\2\3\xFF"s;
    uint8_t* bytes = nullptr;
    const size_t size =
        WebPEncodeLosslessRGBA(reinterpret_cast<const uint8_t*>(rgba.data()), 1, 2, 4, &bytes);
    const std::string webp(bytes, bytes + size);
    WebPFree(bytes);
    EXPECT_EQ(texelsOf(webp), rgba);
    EXPECT_TRUE(contains(errorOfImage(webp.substr(0, 28)), "WebP file is damaged"));
    EXPECT_TRUE(contains(errorOfImage("\xABKTX 20"), "KTX"));
    EXPECT_TRUE(contains(errorOfImage("II*\0"s), "TIFF"));
    EXPECT_TRUE(contains(errorOfImage(tgaFile(32, 8, 0, "")), "Huffman"));
}

TEST(Dds, KeepsBlocksAsTheyAre) {
    const std::vector<std::tuple<Dds, Format, bool, size_t>> cases = {
        {{.fourCc = "DXT1"}, Format::Bc1, false, 8},
        {{.fourCc = "DXT3"}, Format::Bc2, false, 16},
        {{.fourCc = "DXT5"}, Format::Bc3, false, 16},
        {{.fourCc = "ATI1"}, Format::Bc4, false, 8},
        {{.fourCc = "BC5S"}, Format::Bc5Signed, false, 16},
        {{.dx10 = {95, 3, 0, 1}}, Format::Bc6, false, 16},
        {{.dx10 = {99, 3, 0, 1}}, Format::Bc7, true, 16},
    };
    for (auto [dds, format, srgb, blockBytes] : cases) {
        dds.width = 9;
        dds.height = 5;
        dds.levels = 3;
        std::string blocks((3 * 2 + 1 + 1) * blockBytes, 0);
        std::generate(blocks.begin(), blocks.end(), std::mt19937(1));
        const Image image = decode(dds.with(blocks), {});
        EXPECT_EQ(std::tuple(image.format, image.srgb, image.levels), std::tuple(format, srgb, 3U));
        EXPECT_EQ(textOf(image.data.bytes()), blocks);
    }
}

TEST(Dds, OrdersLayersWithinLevels) {
    const Image array =
        decode(Dds{.width = 2, .levels = 2, .dx10 = {61, 3, 0, 3}}.with("aaAbbBccC"));
    EXPECT_EQ(array.layers, 3U);
    EXPECT_EQ(textOf(array.data.bytes()), "aabbccABC");

    const Image cube = decode(Dds{.caps2 = 0xFE00, .fourCc = "o\0\0\0"s}.with("aabbccddeeff"));
    EXPECT_TRUE(cube.cube && cube.layers == 6);
    EXPECT_EQ(decode(Dds{.dx10 = {61, 3, 4, 2}}.with("abcdefghijkl")).layers, 12U);

    const Image volume =
        decode(Dds{.width = 2, .depth = 2, .dx10 = {61, 4, 0, 1}}.with("\x10\x20\x30\x40"), {});
    EXPECT_EQ(volume.depth, 2U);
    EXPECT_EQ(textOf(volume.data.bytes()), "\x10\x20\x30\x40\x28");
}

TEST(Dds, DamageGivesAnErrorOrAConsistentImage) {
    std::mt19937 random(1);
    const std::string texels(600, 'x');
    const std::array files = {
        Dds{.width = 4, .height = 4, .levels = 3, .dx10 = {87, 3, 4, 1}}.with(texels),
        Dds{.width = 8, .depth = 2, .levels = 2, .caps2 = 0x200000, .fourCc = "DXT1"}.with(texels),
        masked(0x41, {16, 0x7C00, 0x3E0, 0x1F, 0x8000}, texels)};
    int decoded = 0;
    for (int i = 0; i < 6000; ++i) {
        const std::string& file = files[i % files.size()];
        errorOf([&] {
            const Image image = decode(damaged(file.substr(0, 148), random) + texels, {i % 2 == 0});
            EXPECT_EQ(image.data.size(), image.levelOffset(image.levels));
            ++decoded;
        });
    }
    EXPECT_TRUE(decoded > 1000 && decoded < 5900) << decoded;
}

Image withMips(const Image& image, bool srgb) {
    const TempFolder folder;
    saveImage(folder / "a.png", image, true);
    return loadImage(folder / "a.png", {.srgb = srgb});
}

TEST(Mips, AverageInLinearLightOnlyForSrgb) {
    // An even height takes the path for whole numbers, and an odd one the general path.
    for (const uint32_t height : {2, 3}) {
        const Image stripes = paint(2, height, [](uint32_t x, uint32_t) {
            return x == 0 ? Texel{0, 0, 0, 0} : Texel{255, 100, 0, 100};
        });
        // 255 * (1.055 * 0.5^(1 / 2.4) - 0.055) = 187.5, and likewise 71.4 from 100.
        EXPECT_TRUE(near(levelOf(withMips(stripes, true), 1).texel(0, 0) * 255.0F,
                         {187.5F, 71, 0, 50}, 0.51F));
        EXPECT_TRUE(near(levelOf(withMips(stripes, false), 1).texel(0, 0) * 255.0F,
                         {127.5F, 50, 0, 50}, 0.51F));
    }
}

TEST(Mips, KeepEveryFlatSrgbValue) {
    for (const uint32_t height : {2, 3}) {
        const auto texelAt = [](uint32_t x, uint32_t) { return Texel{uint8_t(x / 2), 0, 0, 255}; };
        const Image half = levelOf(withMips(paint(512, height, texelAt), true), 1);
        for (uint32_t x = 0; x < 256; ++x)
            EXPECT_FLOAT_EQ(half.texel(x, 0).r, float(x) / 255);
    }
}

TEST(Mips, KeepTheMeanAtAnySize) {
    std::mt19937 random(2);
    for (const auto& [width, height] : {std::pair(7U, 5U), {1U, 9U}, {100U, 3U}, {256U, 256U}}) {
        double mean = 0;
        const double count = width * height;
        const Image image = withMips(paint(width, height,
                                           [&](uint32_t, uint32_t) {
                                               const auto value = static_cast<uint8_t>(random());
                                               mean += value / count;
                                               return Texel{value, 0, 0, 255};
                                           }),
                                     false);
        ASSERT_EQ(image.levels, uint32_t(std::log2(std::max(width, height))) + 1);
        EXPECT_NEAR(levelOf(image, image.levels - 1).texel(0, 0).r * 255, mean, 0.9);
    }
}

TEST(Mips, CutoutsKeepTheirCoverageAndTheirColor) {
    std::mt19937 random(3);
    const Image leaves = paint(256, 256, [&](uint32_t, uint32_t) {
        return random() % 4 == 0 ? Texel{0, 204, 0, uint8_t(128 + random() % 128)} : Texel{};
    });
    Canvas canvas({.srgb = true, .width = 256, .height = 256}, {});
    std::memcpy(canvas.level(), leaves.data.data(), leaves.data.size());
    generateMipsWithOpacity(canvas, 0.5F);
    for (uint32_t level = 0; level < 4; ++level) {
        const Image mip = levelOf(canvas.image(), level);
        double passing = 0;
        for (uint32_t i = 0; i < mip.width * mip.height; ++i) {
            const Vec4 texel = mip.texel(i % mip.width, i / mip.width);
            passing += texel.a >= 0.5F ? 1 : 0;
            ASSERT_TRUE(near(Vec3(texel), {0, 0.8F, 0})) << level;
        }
        EXPECT_NEAR(passing / (mip.width * mip.height), 0.25, 0.02) << level;
    }
}

TEST(Image, SavesAndLoadsAgain) {
    const TempFolder folder;
    std::mt19937 random(4);
    const Image noise = paint(37, 21, [&](uint32_t, uint32_t) {
        return std::bit_cast<Texel>(static_cast<uint32_t>(random()));
    });
    for (const char* name : {"a.PNG", "a.exr"}) {
        for (const bool alpha : {true, false}) {
            saveImage(folder / name, noise, alpha);
            const Image loaded = loadImage(folder / name, asStored);
            for (uint32_t i = 0; i < 37 * 21; ++i) {
                const Vec4 expected = noise.texel(i % 37, i / 37);
                ASSERT_EQ(loaded.texel(i % 37, i / 37), alpha ? expected : Vec4(Vec3(expected), 1));
            }
        }
    }
    const Vec4 bright(1000.125F, -2, 0.4F, 1);
    for (const char* name : {"b.exr", "b.png", "b.jpg"})
        saveImage(folder / name, solidImage(bright), false);
    EXPECT_EQ(loadImage(folder / "b.exr", {}).texel(0, 0), bright);
    EXPECT_TRUE(near(loadImage(folder / "b.png", {}).texel(0, 0), {1, 0, 0.4F, 1}));
    EXPECT_TRUE(near(loadImage(folder / "b.jpg", {}).texel(0, 0), {1, 0, 0.4F, 1}, 0.02F));

    saveImage(folder / "c.jpg", noise, false);
    EXPECT_TRUE(contains(errorOfImage(folder.read("c.jpg").substr(0, 900)), "cut short"));
    EXPECT_FALSE(canSaveImage("a.gif"));
}

TEST(Image, StacksOnlyImagesThatAreAlike) {
    std::vector<Image> faces;
    for (uint8_t face = 0; face < 6; ++face)
        faces.push_back(withMips(paint(2, 2,
                                       [&](uint32_t, uint32_t) {
                                           return Texel{face, 0, 0, 0};
                                       }),
                                 false));
    const Image cube = stackImages(faces, true, {});
    EXPECT_TRUE(cube.cube && cube.layers == 6 && cube.levels == 2);
    EXPECT_FLOAT_EQ(cube.texel(1, 1, 4).r, 4.0F / 255);
    EXPECT_FLOAT_EQ(levelOf(cube, 1).texel(0, 0, 5).r, 5.0F / 255);

    faces[2] = checkerImage();
    EXPECT_TRUE(contains(errorOf([&] { stackImages(faces, false, {}); }), "image 3 is 64 x 64"));
    faces.pop_back();
    EXPECT_TRUE(contains(errorOf([&] { stackImages(faces, true, {}); }), "needs 6 images, not 5"));
}

} // namespace
} // namespace fxlab::test
