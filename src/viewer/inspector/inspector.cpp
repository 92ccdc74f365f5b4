#include "viewer/inspector/inspector.hpp"

#include "base/text.hpp"
#include "viewer/ui/widgets.hpp"

#include <cmath>

namespace fxlab::viewer {
namespace {

constexpr const char* finishedPicture = "finished picture";

struct Area {
    ImVec2 corner;
    ImVec2 size;
};

/// A picture of about the window's shape fills it, since a smaller frame is only rounded to that.
Area areaOf(const Image& image) {
    const ImVec2 window = ImGui::GetIO().DisplaySize;
    const ImVec2 size(static_cast<float>(image.width), static_cast<float>(image.height));
    const float across = window.x / size.x;
    const float down = window.y / size.y;
    if (std::abs(across / down - 1) < 0.02F)
        return {{0, 0}, window};
    const ImVec2 fitted = size * std::min(across, down);
    return {(window - fitted) * 0.5F, fitted};
}

/// 999, 12.3k, 4.56M.
std::string shortCount(uint64_t count) {
    const auto number = static_cast<double>(count);
    return count == 0         ? "–"
           : count < 10'000   ? std::to_string(count)
           : number < 999'500 ? fmt::format("{:.3g}k", number / 1e3)
           : number < 9.995e8 ? fmt::format("{:.3g}M", number / 1e6)
                              : fmt::format("{:.3g}G", number / 1e9);
}

std::vector<size_t> stagesThatRan(const std::vector<PassStats>& passes) {
    std::vector<size_t> stages;
    for (size_t stage = 0; stage < stageCount; ++stage)
        if (std::any_of(passes.begin(), passes.end(),
                        [&](const PassStats& pass) { return pass.invocations[stage] > 0; }))
            stages.push_back(stage);
    return stages;
}

void drawPasses(const std::vector<PassStats>& passes) {
    const std::vector<size_t> stages = stagesThatRan(passes);
    ImGui::PushStyleVar(ImGuiStyleVar_CellPadding, {px(1), px(3)});
    if (ImGui::BeginTable("passes", static_cast<int>(3 + stages.size()),
                          ImGuiTableFlags_BordersInnerH)) {
        ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthStretch);
        for (size_t i = 0; i < 2 + stages.size(); ++i)
            ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthFixed, px(45));
        const auto cell = [](const std::string& words, ImU32 color, const std::string& help) {
            ImGui::TableNextColumn();
            textRight(words, color);
            hint(help);
        };
        ImGui::TableNextColumn();
        text("Pass", colors::text, Font::Strong);
        cell("ms", colors::dim, "Milliseconds on the device");
        cell("draws", colors::dim, "Draws or dispatches");
        for (const size_t stage : stages)
            cell(uppercase(stageCode(static_cast<Stage>(stage))), colors::dim,
                 fmt::format("Invocations of the {} shader", stageName(static_cast<Stage>(stage))));
        for (const PassStats& pass : passes) {
            const ImU32 color = pass.reused ? colors::dim : colors::text;
            ImGui::TableNextColumn();
            // The faces of a lamp's shadow differ only in the number at the end.
            const size_t stem = pass.name.find_last_not_of("0123456789") + 1;
            const std::string number = pass.name.substr(stem);
            text(shortened(pass.name.substr(0, stem),
                           ImGui::GetContentRegionAvail().x - widthOf(number)) +
                     number,
                 colors::label);
            hint(pass.name);
            cell(pass.reused ? "kept" : fmt::format("{:.1f}", pass.milliseconds), color,
                 pass.reused ? "Its last result still holds"
                             : fmt::format("{:.3f} ms", pass.milliseconds));
            cell(shortCount(pass.draws), color, fmt::format("{} primitives", pass.primitives));
            for (const size_t stage : stages)
                cell(shortCount(pass.invocations[stage]), color,
                     std::to_string(pass.invocations[stage]));
        }
        ImGui::EndTable();
    }
    ImGui::PopStyleVar();
}

void drawChannels(Channels& channels) {
    constexpr std::array names = {"RGB", "R", "G", "B", "A"};
    rowLabel("Channels");
    for (size_t i = 0; i < names.size(); ++i) {
        if (i > 0)
            ImGui::SameLine(0, px(2));
        if (litButton(names[i], channels == static_cast<Channels>(i)))
            channels = static_cast<Channels>(i);
    }
}

void drawRange(std::optional<Vec2>& range, Vec2 shown) {
    rowLabel("Black, white");
    ImGui::SetNextItemWidth(-px(44));
    Vec2 ends = range.value_or(shown);
    if (ImGui::DragFloat2("##range", &ends.x, std::max(std::abs(ends.y - ends.x), 1e-5F) / 200, 0,
                          0, "%.5g"))
        range = ends;
    ImGui::SameLine();
    if (litButton("Fit", !range))
        range = range ? std::nullopt : std::optional(Vec2(0, 1));
    hint("Take them from the picture's least and greatest values");
}

void drawNonFinite(const Frame& frame) {
    const FormatInfo& format = infoOf(frame.values.format);
    if (format.kind == FormatClass::Depth)
        return;
    if (format.kind != FormatClass::Float) {
        text(fmt::format("{} holds no NaN or infinity", format.name), colors::dim);
        hint("To find them, pick a float picture, or a float format under Output in the panel");
    } else if (frame.shown.nans + frame.shown.infinities == 0) {
        text("No NaN or infinity", colors::dim);
    } else {
        text(fmt::format("{} NaN", frame.shown.nans), IM_COL32(255, 110, 255, 255));
        ImGui::SameLine(0, px(16));
        text(fmt::format("{} infinite", frame.shown.infinities), IM_COL32(0, 255, 255, 255));
    }
}

} // namespace

void drawPicture(const Viewport& viewport) {
    if (!viewport.frame())
        return;
    const Area area = areaOf(viewport.picture().image);
    ImGui::GetBackgroundDrawList()->AddImage(idOf(viewport.picture()), area.corner,
                                             area.corner + area.size);
}

void Inspector::drawChoices(Inspection& inspection, const Frame& frame, const LoadedScene& scene) {
    const std::vector<ImageDesc> images = inspectableImages(scene);
    const auto chosen = std::find_if(images.begin(), images.end(), [&](const ImageDesc& desc) {
        return desc.name == inspection.name;
    });
    if (chosen == images.end())
        inspection.name.clear();
    rowLabel("Picture");
    if (beginMenu("##picture", inspection.name.empty() ? finishedPicture : inspection.name)) {
        if (ImGui::Selectable(finishedPicture, inspection.name.empty()))
            inspection = {};
        for (const ImageDesc& desc : images) {
            if (!ImGui::Selectable(desc.name.c_str(), desc.name == inspection.name))
                continue;
            inspection = {desc.name};
            if (desc.isDepth() || scalarOf(desc.image.format) != Scalar::Float)
                inspection.range.reset();
        }
        ImGui::EndCombo();
    }
    if (chosen != images.end() && chosen->image.layers > 1) {
        rowLabel("Layer");
        double layer = inspection.layer;
        const double last = chosen->image.layers - 1;
        if (slider("##layer", layer, 0, last, "%.0f"))
            inspection.layer = static_cast<uint32_t>(std::clamp(layer, 0.0, last));
    }
    drawChannels(inspection.channels);
    drawRange(inspection.range, frame.shown.range);
}

void Inspector::drawTexel(const Viewport& viewport, const Frame& frame) {
    const ImGuiIO& io = ImGui::GetIO();
    const Area area = areaOf(frame.values);
    const ImVec2 at = io.MousePos + ImVec2(0.5F, 0.5F) - area.corner;
    if (!io.WantCaptureMouse && at.x >= 0 && at.y >= 0 && at.x < area.size.x && at.y < area.size.y)
        pointedAt_ = {at.x / area.size.x, at.y / area.size.y};
    const Vec2 size(frame.values.width, frame.values.height);
    const auto x = std::min(static_cast<uint32_t>(pointedAt_.x * size.x), frame.values.width - 1);
    const auto y = std::min(static_cast<uint32_t>(pointedAt_.y * size.y), frame.values.height - 1);

    constexpr float reach = 5; // Texels to each side.
    const float cell = px(10);
    const ImVec2 middle = ImGui::GetCursorScreenPos() + ImVec2(cell, cell) * reach;
    const Vec2 first = (Vec2(x, y) - reach) / size;
    const Vec2 last = (Vec2(x, y) + reach + 1.0F) / size;
    magnified_ = {.image = viewport.picture().image, .smooth = false};
    ImGui::Image(idOf(magnified_), ImVec2(cell, cell) * (2 * reach + 1), {first.x, first.y},
                 {last.x, last.y});
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddRect(middle - ImVec2(1, 1), middle + ImVec2(cell + 1, cell + 1), IM_COL32_BLACK);
    list.AddRect(middle, middle + ImVec2(cell, cell), IM_COL32_WHITE);

    ImGui::SameLine(px(labelColumn));
    ImGui::BeginGroup();
    text(fmt::format("{}, {}", x, y), colors::text, Font::Strong);
    ImGui::SameLine();
    text(fmt::format("of {}×{} {}", frame.values.width, frame.values.height,
                     infoOf(frame.values.format).name),
         colors::dim);
    const bool depth = infoOf(frame.values.format).kind == FormatClass::Depth;
    const std::vector<std::string> channels = describeTexel(frame.values, x, y);
    for (size_t i = 0; i < channels.size(); ++i) {
        text(std::string(1, depth ? 'Z' : "RGBA"[i]), colors::dim, Font::Mono);
        ImGui::SameLine();
        text(channels[i], colors::text, Font::Mono);
    }
    ImGui::EndGroup();
}

void Inspector::draw(Viewport& viewport, const LoadedScene& scene) {
    if (const Frame* frame = viewport.frame(); open && frame) {
        ImGui::SetNextWindowPos({px(12), px(12)}, ImGuiCond_FirstUseEver);
        const auto columns = static_cast<float>(stagesThatRan(frame->passes).size());
        if (beginFloating("Inspector", open, px(std::max(230 + 47 * columns, 356.0F)))) {
            ImGui::SetCursorPosY(ImGui::GetCursorPosY() - px(10));
            rule(px(5));
            drawChoices(viewport.inspection, *frame, scene);
            rule(px(5));
            drawTexel(viewport, *frame);
            drawNonFinite(*frame);
            ImGui::Spacing();
            drawPasses(frame->passes);
        }
        ImGui::End();
    }
    if (!open)
        viewport.inspection = {};
    viewport.measure = viewport.inspection.markNonFinite = open;
}

} // namespace fxlab::viewer
