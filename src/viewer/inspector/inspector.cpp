#include "viewer/inspector/inspector.hpp"

#include "viewer/inspector/buffer_view.hpp"
#include "viewer/inspector/pass_table.hpp"
#include "viewer/ui/widgets.hpp"

#include <cmath>

namespace fxlab::viewer {
namespace {

constexpr const char* finishedPicture = "finished picture";

void drawChannels(Channels& channels) {
    constexpr std::array names = {"RGB", "R", "G", "B", "A"};
    rowLabel("Channels");
    for (size_t i = 0; i < names.size(); ++i) {
        if (i > 0)
            ImGui::SameLine(0, px(2));
        if (toggleButton(names[i], channels == static_cast<Channels>(i)))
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
    if (toggleButton("Fit", !range))
        range = range ? std::nullopt : std::optional(Vec2(0, 1));
    tooltip("Take them from the picture's least and greatest values");
}

void drawBufferChoice(std::string& buffer, const LoadedScene& scene) {
    const std::vector<std::string> names = inspectableBuffers(scene);
    if (names.empty())
        return;
    rowLabel("Buffer");
    if (!beginMenu("##buffer", buffer.empty() ? "none" : buffer))
        return;
    if (ImGui::Selectable("none", buffer.empty()))
        buffer.clear();
    for (const std::string& name : names)
        if (ImGui::Selectable(name.c_str(), name == buffer))
            buffer = name;
    ImGui::EndCombo();
}

void drawNonFinite(const Frame& frame) {
    const FormatInfo& format = infoOf(frame.values.format);
    if (format.kind == FormatClass::Depth)
        return;
    if (format.kind != FormatClass::Float) {
        text(fmt::format("{} holds no NaN or infinity", format.name), colors::dim);
        tooltip("To find them, pick a float picture, or a float format under Output in the panel");
    } else if (frame.shown.nans + frame.shown.infinities == 0) {
        text("No NaN or infinity", colors::dim);
    } else {
        text(fmt::format("{} NaN", frame.shown.nans), IM_COL32(255, 110, 255, 255));
        ImGui::SameLine(0, px(16));
        text(fmt::format("{} infinite", frame.shown.infinities), IM_COL32(0, 255, 255, 255));
    }
}

} // namespace

std::string titleOf(const Inspection& inspection, const LoadedScene& scene) {
    if (inspection.painted)
        return fmt::format("{}, line {}", inspection.painted->expression, inspection.painted->line);
    if (!inspection.after || inspection.after->pass >= scene.passes.size())
        return inspection.name.empty() ? finishedPicture : inspection.name;
    const LoadedPass& pass = scene.passes[inspection.after->pass];
    const size_t drawable = inspection.after->drawable.value_or(~0U);
    if (pass.drawables && drawable < pass.drawables->size())
        if (const std::optional<uint32_t> object = (*pass.drawables)[drawable].object)
            return fmt::format("after {} in {}", scene.scene.objects[*object].name, pass.name);
    return "after " + pass.name;
}

void Inspector::drawChoices(Inspection& inspection, const Frame& frame, const LoadedScene& scene) {
    const std::vector<ImageDesc> images = inspectableImages(scene);
    const auto chosen = std::find_if(images.begin(), images.end(), [&](const ImageDesc& desc) {
        return desc.name == inspection.name;
    });
    if (chosen == images.end())
        inspection.name.clear();
    rowLabel("Picture");
    if (beginMenu("##picture", titleOf(inspection, scene))) {
        if (ImGui::Selectable(finishedPicture, inspection.isOfFinishedPicture()))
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

void TexelView::draw(const Viewport& viewport, const Frame& frame, Vec2 place) {
    const Vec2 size(frame.values.width, frame.values.height);
    const auto x = std::min(static_cast<uint32_t>(place.x * size.x), frame.values.width - 1);
    const auto y = std::min(static_cast<uint32_t>(place.y * size.y), frame.values.height - 1);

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
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {px(8), px(3)});
    text(fmt::format("{}, {}", x, y), colors::text, Font::Strong);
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
    ImGui::PopStyleVar();
    ImGui::EndGroup();
}

void Inspector::draw(Viewport& viewport) {
    const Frame* frame = viewport.frame();
    if (!frame)
        return;
    if (const Box box = viewport.pictureBox();
        !ImGui::GetIO().WantCaptureMouse && box.contains(pointerPosition()))
        pointedAt_ = (pointerPosition() + 0.5F - box.corner) / box.size;
    drawChoices(viewport.inspection, *frame, frame->scene());
    drawBufferChoice(viewport.buffer, frame->scene());
    separator(px(5));
    texel_.draw(viewport, *frame, pointedAt_);
    drawNonFinite(*frame);
    ImGui::Spacing();
    drawPassTable(*frame, viewport.inspection.after);
}

} // namespace fxlab::viewer
