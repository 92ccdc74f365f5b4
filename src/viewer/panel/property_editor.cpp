#include "viewer/panel/property_editor.hpp"

#include "viewer/ui/widgets.hpp"

#include <imgui_stdlib.h>

#include <cmath>

namespace fxlab::viewer {
namespace {

/// How ImGui shows a number, which is also what it rounds it to.
std::string formatOf(const Property& property, double value) {
    if (property.integer)
        return "%.0f";
    if (!property.range)
        return std::abs(value) < 1000 ? "%.3g" : "%.0f";
    const float span = std::max(std::abs(property.range->y - property.range->x), 1e-6F);
    return fmt::format("%.{}f", std::max(2 - static_cast<int>(std::floor(std::log10(span))), 0));
}

std::optional<Node> editNumbers(const Property& property, const Node& value) {
    std::vector<double> numbers = numbersOf(value);
    const float gap = ImGui::GetStyle().ItemInnerSpacing.x;
    const float width = (ImGui::CalcItemWidth() + gap) / static_cast<float>(numbers.size()) - gap;
    bool changed = false;
    for (size_t i = 0; i < numbers.size(); ++i) {
        double& number = numbers[i];
        if (i > 0)
            ImGui::SameLine(0, gap);
        ImGui::PushID(static_cast<int>(i));
        ImGui::SetNextItemWidth(std::floor(width));
        const std::string format = formatOf(property, number);
        const float step = std::max(static_cast<float>(std::abs(number)) / 150,
                                    property.integer ? 0.1F : property.step);
        changed |= property.range
                       ? slider("", number, property.range->x, property.range->y, format.c_str())
                       : ImGui::DragScalar("", ImGuiDataType_Double, &number, step, nullptr,
                                           nullptr, format.c_str());
        ImGui::PopID();
    }
    return changed ? std::optional(nodeOfNumbers(numbers, property.integer)) : std::nullopt;
}

/// The picker unfolds in place, so that any number of them can be open.
std::optional<Node> editColor(const Node& value) {
    std::vector<double> numbers = numbersOf(value);
    std::array<float, 4> color = {0, 0, 0, 1};
    for (size_t i = 0; i < std::min(numbers.size(), color.size()); ++i)
        color[i] = static_cast<float>(numbers[i]);
    bool& picking = *ImGui::GetStateStorage()->GetBoolRef(ImGui::GetID("picking"));
    const float left = ImGui::GetCursorPosX();
    const float width = ImGui::CalcItemWidth();
    picking ^= ImGui::ColorButton("swatch", {color[0], color[1], color[2], 1},
                                  ImGuiColorEditFlags_NoTooltip | ImGuiColorEditFlags_NoDragDrop,
                                  {width, ImGui::GetFrameHeight()});
    if (!picking)
        return std::nullopt;
    ImGui::SetCursorPosX(left);
    ImGui::SetNextItemWidth(width);
    if (ImGui::ColorPicker3("##picker", color.data(),
                            ImGuiColorEditFlags_NoInputs | ImGuiColorEditFlags_NoSidePreview |
                                ImGuiColorEditFlags_NoOptions | ImGuiColorEditFlags_HDR))
        for (size_t i = 0; i < std::min<size_t>(numbers.size(), 3); ++i)
            numbers[i] = std::round(color[i] * 1000.0) / 1000;
    const Node picked = nodeOfNumbers(numbers, false);
    ImGui::SetCursorPosX(left);
    ImGui::SetNextItemWidth(width);
    const Node typed = editNumbers({.step = 0.004F}, picked).value_or(picked);
    return typed.sameAs(value) ? std::nullopt : std::optional(typed);
}

std::optional<Node> editChoice(const Property& property, const Node& value) {
    std::string shown = value.is(Node::Kind::String) ? value.text : toToml(value);
    for (const Node& option : property.choices)
        if (option.sameAs(value))
            shown = option.key;
    if (!beginMenu("##choice", shown))
        return std::nullopt;
    std::optional<Node> chosen;
    for (const Node& option : property.choices)
        if (ImGui::Selectable(option.key.c_str(), option.key == shown))
            chosen = option;
    ImGui::EndCombo();
    return chosen;
}

} // namespace

std::optional<Node> editProperty(const Property& property, const Node& value) {
    switch (property.kind) {
    case Property::Kind::Number: return editNumbers(property, value);
    case Property::Kind::Color: return editColor(value);
    case Property::Kind::Choice: return editChoice(property, value);
    case Property::Kind::Switch: {
        bool on = value.number != 0;
        return toggle("switch", on) ? std::optional(nodeOfBool(on)) : std::nullopt;
    }
    case Property::Kind::Text: break;
    }
    const bool isText = value.is(Node::Kind::String);
    std::string words = isText ? value.text : toToml(value);
    if (!ImGui::InputText("##text", &words, ImGuiInputTextFlags_EnterReturnsTrue))
        return std::nullopt;
    return isText && !value.text.empty() ? nodeOfText(words) : parseSetting("key=" + words).value;
}

} // namespace fxlab::viewer
