#pragma once

#include "base/math.hpp"
#include "scene/node.hpp"

namespace fxlab::viewer {

using KeyPath = std::vector<std::string>;

/// The changes that have been made in the panel and not yet saved, each as `--set` would give it.
class Tweaks {
public:
    /// Paths in their values are relative to `folder`.
    explicit Tweaks(std::string folder = {}) : folder_(std::move(folder)) {}

    const std::vector<Setting>& all() const { return settings_; }
    /// Null if the key has not been changed.
    const Node* find(const KeyPath& path) const;

    /// These two also forget the changes to keys below the path.
    void set(const KeyPath& path, const Node& value);
    void remove(const KeyPath& path);

private:
    std::string folder_;
    std::vector<Setting> settings_;
};

/// KEY=VALUE, as `--set` takes it.
std::string settingText(const KeyPath& path, const Node& value);

/// One number, or an array of several.
Node nodeOfNumbers(std::span<const double> numbers, bool whole);
/// The shortest decimals that give these floats.
Node nodeOfFloats(std::span<const float> numbers);
Node nodeOfVector(const Vec3& vector);
Node nodeOfBool(bool value);
Node nodeOfText(std::string text);
std::vector<double> numbersOf(const Node& node);

} // namespace fxlab::viewer
