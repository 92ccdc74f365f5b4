#include "viewer/gallery.hpp"

#include "app/contact_sheet.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "viewer/ui/widgets.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fxlab::viewer {
namespace {

constexpr float thumbnailShape = 16.0F / 9;

/// Markdown without its emphasis, its code marks and the addresses of its links.
std::string plain(std::string text) {
    for (size_t at = 0; (at = text.find("](", at)) != std::string::npos;) {
        const size_t start = text.rfind('[', at);
        text.erase(at, text.find(')', at) + 1 - at);
        if (start != std::string::npos)
            text.erase(start, 1);
        at += at < text.size() && start == std::string::npos;
    }
    std::erase_if(text, [](char c) { return c == '`' || c == '*'; });
    return text;
}

Example describe(const std::string& folder) {
    Example example{folder, fileNameOf(folder)};
    const std::string readme = joinPath(folder, "README.md");
    if (!isFile(readme))
        return example;
    for (const std::string& line : split(readSource(readme)->text, '\n')) {
        if (line.empty() && !example.summary.empty())
            break;
        if (line.starts_with("# "))
            example.title = plain(line.substr(2));
        else if (!line.empty() && !line.starts_with("![") && !line.starts_with('<'))
            example.summary += (example.summary.empty() ? "" : " ") + line;
    }
    example.summary = plain(example.summary);
    return example;
}

/// The smallest level of the picture that is at least this wide.
Sprite thumbnailOf(const Example& example, uint32_t width) {
    try {
        const Image image = loadImage(joinPath(example.folder, "picture.jpg"), {});
        uint32_t level = 0;
        while (level + 1 < image.levels && image.width >> (level + 1) >= width)
            ++level;
        const Bytes texels =
            image.data.bytes().subspan(image.levelOffset(level), image.levelSize(level));
        return {{.format = image.format,
                 .grey = image.grey,
                 .width = image.width >> level,
                 .height = std::max(image.height >> level, 1U),
                 .data = Blob(std::vector(texels.begin(), texels.end()))},
                true};
    } catch (const Error&) {
        return {};
    }
}

/// Fills a box, and crops what does not fit.
void drawThumbnail(const Sprite& picture, ImVec2 corner, ImVec2 size, float rounding) {
    const float shape = static_cast<float>(picture.image.width) /
                        static_cast<float>(picture.image.height) / thumbnailShape;
    const ImVec2 half = ImVec2(std::min(1 / shape, 1.0F), std::min(shape, 1.0F)) * 0.5F;
    const ImVec2 middle(0.5F, 0.5F);
    ImGui::GetWindowDrawList()->AddImageRounded(idOf(picture), corner, corner + size, middle - half,
                                                middle + half, IM_COL32_WHITE, rounding,
                                                ImDrawFlags_RoundCornersTop);
}

void drawTwoLines(const std::string& words, ImVec2 corner, float width) {
    ImFont& font = *fontOf(Font::Body);
    const char* start = words.c_str();
    const char* end = font.CalcWordWrapPositionA(1, start, start + words.size(), width);
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddText(corner, colors::dim, start, end);
    list.AddText(corner + ImVec2(0, px(18)), colors::dim,
                 shortened(end + (*end == ' '), width).c_str());
}

} // namespace

std::vector<Example> findExamples(const std::string& folder) {
    std::vector<Example> examples;
    if (isFolder(folder))
        for (const std::string& file : filesUnder(folder))
            if (fileNameOf(file) == "scene.toml" && folderOf(folderOf(file)) == folder)
                examples.push_back(describe(folderOf(file)));
    if (const std::string list = joinPath(folder, "order.txt"); isFile(list)) {
        const std::vector<std::string> order = split(readSource(list)->text, '\n');
        std::ranges::stable_sort(examples, {}, [&](const Example& example) {
            return std::ranges::find(order, fileNameOf(example.folder)) - order.begin();
        });
    }
    return examples;
}

Gallery::Gallery(const std::string& folder, std::function<void()> notify)
    : examples_(findExamples(folder)), notify_(std::move(notify)), thumbnails_(examples_.size()) {}

Gallery::~Gallery() {
    stopLoading();
}

void Gallery::stopLoading() {
    stopping_ = true;
    loading_ = {}; // This waits.
    stopping_ = false;
    delivered_.clear();
}

bool Gallery::showSets(const SceneRequest& request) {
    std::vector<guess::ShaderSet> sets;
    try {
        LoadLog log;
        sets = Workspace().setsOf(request, log);
    } catch (const Error&) {
        return false; // Opening it will show the error.
    }
    if (sets.size() < 2)
        return false;
    stopLoading();
    sets_ = std::move(sets);
    request_ = request;
    examples_.clear();
    for (const guess::ShaderSet& set : sets_) {
        const std::string folder = folderOf(set.name);
        examples_.push_back({set.name, fileNameOf(set.name),
                             (folder.empty() ? "" : folder + ": ") + captionOf(set)});
    }
    thumbnails_.assign(sets_.size(), {});
    return true;
}

std::optional<SceneRequest> Gallery::requestFor(const std::string& name) const {
    const auto set = std::ranges::find(sets_, name, &guess::ShaderSet::name);
    if (set == sets_.end())
        return std::nullopt;
    SceneRequest request = request_;
    request.inputs = guess::inputsOf(*set, request.inputs);
    return request;
}

void Gallery::deliver(Thumbnail thumbnail) {
    {
        const std::scoped_lock lock(mutex_);
        delivered_.push_back(std::move(thumbnail));
    }
    notify_();
}

void Gallery::drawSetThumbnails(uint32_t width) {
    SceneRequest request = request_;
    request.settings.push_back(
        parseSetting(fmt::format("output.size=[{}, {}]", width, width * 9 / 16)));
    SetRenderer renderer({request.trials.device}, {.timeout = request.trials.timeout});
    for (size_t i = 0; i < sets_.size() && !stopping_; ++i) {
        const SetPicture drawn = renderer.draw(sets_[i], request);
        Thumbnail thumbnail{i};
        if (drawn.picture.data.empty())
            thumbnail.error = drawn.diagnostics.front().message;
        thumbnail.picture = {drawn.picture, true};
        deliver(std::move(thumbnail));
    }
}

void Gallery::collectThumbnails() {
    if (!loading_.valid()) {
        loading_ = std::async(std::launch::async, [this, width = static_cast<uint32_t>(px(300))] {
            if (!sets_.empty())
                return drawSetThumbnails(width);
            for (size_t i = 0; i < examples_.size() && !stopping_; ++i)
                deliver({i, thumbnailOf(examples_[i], width)});
        });
    }
    const std::scoped_lock lock(mutex_);
    for (Thumbnail& thumbnail : std::exchange(delivered_, {})) {
        thumbnails_[thumbnail.index] = std::move(thumbnail.picture);
        if (!thumbnail.error.empty())
            examples_[thumbnail.index].summary = "Error: " + thumbnail.error;
    }
}

bool Gallery::drawCard(size_t index, float width, bool marked) const {
    const Example& example = examples_[index];
    const ImVec2 picture(width, std::round(width / thumbnailShape));
    const ImVec2 size = picture + ImVec2(0, px(80));
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const bool clicked = ImGui::InvisibleButton(example.folder.c_str(), size);
    if (!ImGui::IsItemVisible())
        return clicked;
    const bool hovered = ImGui::IsItemHovered();
    const float rounding = px(8);
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddRectFilled(corner, corner + size, hovered ? colors::field : colors::surface, rounding);
    if (thumbnails_[index].image.data.empty())
        list.AddRectFilled(corner, corner + picture, colors::field, rounding,
                           ImDrawFlags_RoundCornersTop);
    else
        drawThumbnail(thumbnails_[index], corner, picture, rounding);
    const float room = width - px(24);
    list.AddText(fontOf(Font::Strong), fontOf(Font::Strong)->FontSize,
                 corner + ImVec2(px(12), picture.y + px(11)), colors::text,
                 shortened(example.title, room, Font::Strong).c_str());
    drawTwoLines(example.summary, corner + ImVec2(px(12), picture.y + px(33)), room);
    list.AddRect(corner, corner + size, hovered || marked ? colors::accent : colors::line, rounding,
                 0, px(hovered ? 2 : 1));
    return clicked;
}

std::optional<std::string> Gallery::draw(const std::string& current) {
    collectThumbnails();
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    const float gap = px(18);
    ImGui::SetNextWindowPos({0, 0});
    ImGui::SetNextWindowSize(display);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {px(40), px(32)});
    ImGui::PushStyleVar(ImGuiStyleVar_WindowBorderSize, 0);
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {gap, gap});
    ImGui::Begin("gallery", nullptr,
                 ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove |
                     ImGuiWindowFlags_NoBackground | ImGuiWindowFlags_NoBringToFrontOnFocus);
    const float top = ImGui::GetCursorPosY();
    text("fxlab", colors::text, Font::Title);
    ImGui::SameLine();
    ImGui::SetCursorPosY(top + px(9));
    text(fmt::format("Pick {}, or drop a shader, model or scene here.{}",
                     sets_.empty() ? "an example" : "a set of shaders",
                     current.empty() ? "" : "  Esc goes back."),
         colors::dim);
    ImGui::SetCursorPosY(top + px(48));

    const float room = ImGui::GetContentRegionAvail().x + gap;
    const auto columns = static_cast<size_t>(std::max(room / (px(250) + gap), 1.0F));
    const float width = std::max(std::floor(room / static_cast<float>(columns)) - gap, px(40));
    std::optional<std::string> picked;
    for (size_t i = 0; i < examples_.size(); ++i) {
        if (i % columns != 0)
            ImGui::SameLine();
        if (drawCard(i, width, examples_[i].folder == current))
            picked = examples_[i].folder;
    }
    if (examples_.empty())
        text("No examples are installed.", colors::dim);
    ImGui::End();
    ImGui::PopStyleVar(3);
    return picked;
}

std::optional<std::string> Gallery::neighbor(const std::string& current, int offset) const {
    if (examples_.empty())
        return std::nullopt;
    const auto count = static_cast<ptrdiff_t>(examples_.size());
    const auto found = std::find_if(examples_.begin(), examples_.end(),
                                    [&](const Example& one) { return one.folder == current; });
    const ptrdiff_t from = found == examples_.end() && offset > 0 ? -1 : found - examples_.begin();
    return examples_[((from + offset) % count + count) % count].folder;
}

} // namespace fxlab::viewer
