#include "viewer/panel/tweaks.hpp"

#include "base/file.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

namespace fxlab::viewer {

const Node* Tweaks::find(const KeyPath& path) const {
    for (const Setting& setting : settings_)
        if (setting.path == path)
            return &setting.value;
    return nullptr;
}

void Tweaks::set(const KeyPath& path, const Node& value) {
    Setting setting = parseSetting(settingText(path, value), joinPath(folder_, "(panel)"));
    remove(path);
    settings_.push_back(std::move(setting));
}

void Tweaks::remove(const KeyPath& path) {
    std::erase_if(settings_, [&](const Setting& setting) {
        return setting.path.size() >= path.size() &&
               std::equal(path.begin(), path.end(), setting.path.begin());
    });
}

void UndoHistory::record(const Tweaks& before) {
    if (!std::exchange(inStep_, true))
        past_.push_back(before);
    future_.clear();
}

void UndoHistory::move(std::vector<Tweaks>& from, std::vector<Tweaks>& to, Tweaks& current) {
    inStep_ = false;
    if (from.empty())
        return;
    to.push_back(std::exchange(current, std::move(from.back())));
    from.pop_back();
}

std::string settingText(const KeyPath& path, const Node& value) {
    return pathToToml(path) + "=" + toToml(value);
}

Node nodeOfNumbers(std::span<const double> numbers, bool integer) {
    Node list{Node::Kind::Array};
    for (const double number : numbers)
        list.items.push_back(
            integer ? Node{Node::Kind::Integer, std::round(std::clamp(number, -1e15, 1e15))}
                    : Node{Node::Kind::Float, number});
    return numbers.size() == 1 ? list.items.front() : list;
}

Node nodeOfFloats(std::span<const float> numbers) {
    std::vector<double> decimals;
    for (const float number : numbers) {
        const std::string digits = fmt::format("{}", number);
        std::from_chars(digits.data(), digits.data() + digits.size(), decimals.emplace_back());
    }
    return nodeOfNumbers(decimals, false);
}

Node nodeOfVector(const Vec3& vector) {
    return nodeOfFloats(std::array{vector.x, vector.y, vector.z});
}

Node nodeOfBool(bool value) {
    return {Node::Kind::Bool, value ? 1.0 : 0.0};
}

Node nodeOfText(std::string text) {
    return {.kind = Node::Kind::String, .text = std::move(text)};
}

std::vector<double> numbersOf(const Node& node) {
    std::vector<double> numbers;
    numbers.reserve(node.items.size());
    for (const Node& item : node.items)
        numbers.push_back(item.number);
    return numbers.empty() ? std::vector{node.number} : numbers;
}

} // namespace fxlab::viewer
