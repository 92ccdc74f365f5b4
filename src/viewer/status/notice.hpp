#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>

namespace fxlab::viewer {

/// A line of news at the top of the window, which goes away by itself.
class Notice {
public:
    void show(std::string words, bool isError);
    void clear() { words_.clear(); }
    /// Runs an action, and shows what it returns or what it throws.
    void attempt(const std::function<std::string()>& action);

    /// Empty once its time is up.
    std::string words() const { return secondsLeft() ? words_ : ""; }
    std::optional<double> secondsLeft() const;

    /// Draws it; or if there is none, `otherwise`, unless that is empty.
    void draw(const std::string& otherwise) const;

private:
    std::string words_;
    bool isError_ = false;
    std::chrono::steady_clock::time_point until_;
};

} // namespace fxlab::viewer
