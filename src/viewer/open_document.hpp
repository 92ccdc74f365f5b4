#pragma once

#include "app/live_scene.hpp"
#include "viewer/panel/property.hpp"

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
    bool isLoading() const { return changed_ || completed_ != requested_; }

    /// Null until a load succeeds.
    const std::shared_ptr<const OpenScene>& scene() const { return scene_; }
    const std::vector<PropertySection>& properties() const { return properties_; }
    const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }

    /// The files that the last good load read, and that a failed one has since.
    const std::vector<std::string>& files() const { return files_; }

    const Tweaks& tweaks() const { return tweaks_; }
    void tweak(const KeyPath& path, const Node& value);
    void tweak(const Property& property, const Node& value);
    void untweak(const KeyPath& path = {});

    /// Tweaks up to the next call are one step to undo.
    void endUndoStep() { history_.endStep(); }
    const UndoHistory& history() const { return history_; }
    void undo();
    void redo();

    /// Whether it is one of the examples that come with fxlab, which are never written to.
    bool isInstalledExample() const;
    /// Where to edit one of its files. For a file of such an example, this makes a copy of the
    /// example, and goes on with that.
    std::string ownPathOf(const std::string& file);

    /// Writes the tweaks that the scene has taken into its file, and gives that file's path. A bare
    /// model or shader gets a new scene file in the current folder, which is then the one open; an
    /// installed example gets a copy. What is saved can no longer be undone.
    std::string save();

    /// Keeps a picture readable; see SceneRequest::inspected.
    void inspect(const std::string& name);

    /// Sets `output.wireframe` for looking at the scene. That is no tweak, and is never saved.
    void showWireframe(bool wireframe);

private:
    /// Keeps the tweaks. Gives the copy's folder.
    std::string switchToOwnCopy();

    LiveScene live_;
    SceneRequest request_;
    std::string name_;
    Tweaks tweaks_;
    UndoHistory history_;
    bool wireframe_ = false;
    std::vector<std::string> files_;
    bool changed_ = false;
    uint64_t requested_ = 0;
    uint64_t completed_ = 0;
    uint64_t openedAt_ = 0; ///< Outcomes up to this id are of another scene.
    std::shared_ptr<const OpenScene> scene_;
    std::vector<KeyPath> refused_;
    std::vector<PropertySection> properties_;
    std::vector<Diagnostic> diagnostics_;
};

} // namespace fxlab::viewer
