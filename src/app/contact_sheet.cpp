#include "app/contact_sheet.hpp"

#include "app/explain.hpp"
#include "asset/lettering.hpp"
#include "base/file.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace fxlab {
namespace {

using Rgb = std::array<uint8_t, 3>;

constexpr Rgb sheetColor = {22, 24, 28};
constexpr Rgb failedColor = {58, 30, 34};
constexpr Rgb nameColor = {235, 237, 242};
constexpr Rgb captionColor = {150, 157, 170};
constexpr float nameHeight = 15;
constexpr float captionHeight = 13;
constexpr uint32_t sheetGap = 10;
constexpr uint32_t lineHeight = 17;
constexpr uint32_t labelHeight = 2 * lineHeight + 4;

class SheetPainter {
public:
    explicit SheetPainter(Extent size)
        : size_(size), texels_(size_t{size.width} * size.height * 4, 255) {
        fill(0, 0, size, sheetColor);
    }

    void fill(uint32_t left, uint32_t top, Extent size, const Rgb& color) {
        for (uint32_t y = top; y < top + size.height; ++y)
            for (uint32_t x = left; x < left + size.width; ++x)
                std::memcpy(texelAt(x, y), color.data(), color.size());
    }

    void paste(uint32_t left, uint32_t top, Extent tile, const Image& picture) {
        for (uint32_t y = 0; y < std::min(tile.height, picture.height); ++y)
            std::memcpy(texelAt(left, top + y), picture.data.data() + size_t{y} * picture.width * 4,
                        size_t{std::min(tile.width, picture.width)} * 4);
    }

    /// How many bytes of a name fit a width.
    size_t fitting(std::string_view text, uint32_t width) const {
        return lettering_.draw(text, nameHeight, static_cast<int>(width), [](int, int, uint8_t) {});
    }

    void write(uint32_t left, uint32_t top, uint32_t width, std::string_view text,
               const Rgb& color) {
        const auto plot = [&](int column, int row, uint8_t coverage) {
            const uint32_t x = left + static_cast<uint32_t>(column);
            const uint32_t y = top + static_cast<uint32_t>(row);
            for (size_t c = 0; x < size_.width && y < size_.height && c < color.size(); ++c) {
                uint8_t& channel = texelAt(x, y)[c];
                channel = static_cast<uint8_t>(channel + (color[c] - channel) * coverage / 255);
            }
        };
        lettering_.draw(text, color == nameColor ? nameHeight : captionHeight,
                        static_cast<int>(width), plot);
    }

    Image take() {
        return {.width = size_.width, .height = size_.height, .data = Blob(std::move(texels_))};
    }

private:
    uint8_t* texelAt(uint32_t x, uint32_t y) { return &texels_[(size_t{y} * size_.width + x) * 4]; }

    Extent size_;
    std::vector<uint8_t> texels_;
    Lettering lettering_;
};

void paintTile(SheetPainter& painter, const SetPicture& set, uint32_t left, uint32_t top,
               Extent tile) {
    painter.write(left, top + tile.height + 3, tile.width, fileNameOf(set.name), nameColor);
    const std::string folder = folderOf(set.name);
    painter.write(left, top + tile.height + 3 + lineHeight, tile.width,
                  folder.empty() ? set.caption : folder, captionColor);
    if (set.picture.data.empty())
        painter.fill(left, top, tile, failedColor);
    else
        painter.paste(left, top, tile, set.picture);
    if (!set.picture.data.empty() && !set.isBlank)
        return;
    const Diagnostic& error = set.diagnostics.front();
    const std::string text =
        (error.location.source && !set.isBlank
             ? fmt::format("{}:{}: ", fileNameOf(error.location.source->name), error.location.line)
             : "") +
        error.message;
    std::string_view rest = text;
    // What was drawn should stay visible.
    const Bytes texels = set.picture.data.bytes();
    if (!texels.empty() && !std::equal(texels.begin() + 4, texels.end(), texels.begin()))
        rest = rest.substr(0, rest.find(". "));
    for (uint32_t y = sheetGap; y + lineHeight <= tile.height && tile.width > 2 * sheetGap;
         y += lineHeight) {
        const uint32_t width = tile.width - 2 * sheetGap;
        size_t length = painter.fitting(rest, width);
        if (const size_t space = rest.rfind(' ', length);
            length < rest.size() && space != std::string_view::npos)
            length = space + 1;
        painter.write(left + sheetGap, top + y, width, rest.substr(0, length), nameColor);
        rest.remove_prefix(length);
    }
}

} // namespace

std::string captionOf(const guess::ShaderSet& set) {
    std::vector<std::string> names;
    names.reserve(set.files.size());
    for (const std::string& file : set.files)
        names.push_back(fileNameOf(file));
    return join(names, " ");
}

SetPicture SetRenderer::draw(const guess::ShaderSet& set, SceneRequest request,
                             std::optional<double> time, double fps) {
    if (!device_ || device_->isAbandoned()) {
        player_.reset();
        device_ = std::make_unique<Device>(deviceOptions_);
        player_ = std::make_unique<Player>(*device_);
        player_->options = runOptions_;
        player_->watchesForNan = true;
    }
    Player& player = *player_;
    SetPicture drawn{set.name, captionOf(set)};
    request.inputs = guess::inputsOf(set, std::move(request.inputs));
    LoadLog log;
    try {
        player.setScene(workspace_.load(request, log).loaded);
        player.drawAt(time.value_or(player.scene().scene.output.time), fps);
        const Image picture = player.output();
        drawn.diagnostics = warningsOfFrame(player, player.lastInput(), picture);
        drawn.isBlank = !drawn.diagnostics.empty() && looksBlank(player.scene(), picture);
        drawn.picture = convertImage(picture, Format::Rgba8);
    } catch (const Error& error) {
        drawn.diagnostics = error.diagnostics();
    }
    for (Diagnostic& warning : log.diagnostics())
        drawn.diagnostics.push_back(std::move(warning));
    return drawn;
}

Image contactSheet(std::span<const SetPicture> pictures, Extent tile) {
    const Extent cell{tile.width + sheetGap, tile.height + labelHeight + sheetGap};
    const auto count = static_cast<uint32_t>(pictures.size());
    const auto columns = static_cast<uint32_t>(std::ceil(std::sqrt(count)));
    const uint32_t rows = (count + columns - 1) / columns;
    const Extent size{columns * cell.width + sheetGap, rows * cell.height + sheetGap};
    if (std::max(size.width, size.height) > limits::imageSide)
        throw Error(
            {},
            fmt::format(
                "a sheet of {} pictures of this size would be too large; give a smaller --size",
                count),
            Fault::Call);
    SheetPainter painter(size);
    for (uint32_t i = 0; i < count; ++i)
        paintTile(painter, pictures[i], sheetGap + i % columns * cell.width,
                  sheetGap + i / columns * cell.height, tile);
    return painter.take();
}

} // namespace fxlab
