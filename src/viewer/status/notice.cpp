#include "viewer/status/notice.hpp"

#include "viewer/ui/widgets.hpp"

#include <cstdio>

namespace fxlab::viewer {

void Notice::show(std::string words, bool isError) {
    words_ = std::move(words);
    isError_ = isError;
    until_ = std::chrono::steady_clock::now() + std::chrono::seconds(isError ? 8 : 3);
}

void Notice::attempt(const std::function<std::string()>& action) {
    try {
        show(action(), false);
    } catch (const Error& error) {
        std::fputs(error.what(), stderr);
        show(error.what(), true);
    }
}

std::optional<double> Notice::secondsLeft() const {
    const std::chrono::duration<double> left = until_ - std::chrono::steady_clock::now();
    return !words_.empty() && left.count() > 0 ? std::optional(left.count()) : std::nullopt;
}

void Notice::draw(const std::string& otherwise) const {
    const bool showing = secondsLeft().has_value();
    if (!showing && otherwise.empty())
        return;
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {px(14), px(8)});
    if (beginCard("notice", {display.x / 2, px(12)}, {0.5F, 0}, ImGuiWindowFlags_NoInputs)) {
        ImGui::PushTextWrapPos(px(440));
        text(showing ? words_ : otherwise, showing && isError_ ? colors::error : colors::text);
        ImGui::PopTextWrapPos();
    }
    ImGui::End();
    ImGui::PopStyleVar();
}

} // namespace fxlab::viewer
