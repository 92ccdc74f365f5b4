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

/// Earlier and undone states of the tweaks.
class UndoHistory {
public:
    /// Call this before each change. Changes up to the next `endStep` are undone together, as
    /// those of one drag should be.
    void record(const Tweaks& before);
    void endStep() { inStep_ = false; }

    bool canUndo() const { return !past_.empty(); }
    bool canRedo() const { return !future_.empty(); }
    /// These do nothing if they cannot.
    void undo(Tweaks& tweaks) { move(past_, future_, tweaks); }
    void redo(Tweaks& tweaks) { move(future_, past_, tweaks); }

private:
    void move(std::vector<Tweaks>& from, std::vector<Tweaks>& to, Tweaks& current);

    std::vector<Tweaks> past_;
    std::vector<Tweaks> future_;
    bool inStep_ = false;
};

/// KEY=VALUE, as `--set` takes it.
std::string settingText(const KeyPath& path, const Node& value);

/// One number, or an array of several.
Node nodeOfNumbers(std::span<const double> numbers, bool integer);
/// The shortest decimals that give these floats.
Node nodeOfFloats(std::span<const float> numbers);
Node nodeOfVector(const Vec3& vector);
Node nodeOfBool(bool value);
Node nodeOfText(std::string text);
std::vector<double> numbersOf(const Node& node);

} // namespace fxlab::viewer
