#pragma once

#include "app/live_scene.hpp"
#include "viewer/panel/knobs.hpp"

namespace fxlab::viewer {

/// The scene that is open: its last good version, what is wrong with the newest, and its tweaks.
class OpenDocument {
public:
    /// `notify` is called from another thread when `update` has news.
    explicit OpenDocument(std::function<void()> notify) : live_(std::move(notify)) {}

    /// Forgets the scene and the tweaks that there were.
    void open(SceneRequest request);
    bool isOpen() const { return !request_.inputs.paths.empty(); }
    const SceneRequest& request() const { return request_; }
    /// Of the scene's folder, or of its last file.
    const std::string& name() const { return name_; }

    /// Starts a load if anything has changed, and takes in one that has finished. True if one has.
    bool update();
    bool isLoading() const { return changed_ || answered_ != asked_; }

    /// Null until a load succeeds.
    const OpenScene* scene() const { return scene_.get(); }
    const std::vector<KnobSection>& knobs() const { return knobs_; }
    const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }

    const Tweaks& tweaks() const { return tweaks_; }
    void tweak(const KeyPath& path, const Node& value);
    void tweak(const Knob& knob, const Node& value);
    void untweak(const KeyPath& path = {});

    /// Writes the tweaks that the scene has taken into its file, and gives that file's path. A bare
    /// model or shader gets a new scene file in the current folder, which is then the one open.
    std::string save();

    /// Keeps a picture readable; see SceneRequest::inspected.
    void inspect(const std::string& name);

private:
    LiveScene live_;
    SceneRequest request_;
    std::string name_;
    Tweaks tweaks_;
    bool changed_ = false;
    uint64_t asked_ = 0;
    uint64_t answered_ = 0;
    uint64_t openedAt_ = 0; ///< Outcomes up to this id are of another scene.
    std::shared_ptr<const OpenScene> scene_;
    std::vector<KeyPath> refused_;
    std::vector<KnobSection> knobs_;
    std::vector<Diagnostic> diagnostics_;
};

/// STEM.EXTENSION, or else STEM-2.EXTENSION and so on: the first that is not there yet.
std::string unusedPath(const std::string& stem, std::string_view extension);

} // namespace fxlab::viewer
