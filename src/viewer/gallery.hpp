#pragma once

#include "app/workspace.hpp"
#include "gpu/presenter.hpp"

#include <atomic>
#include <future>
#include <mutex>

namespace fxlab::viewer {

/// A folder with a scene.toml, described by its README.md and its picture.jpg if it has them.
struct Example {
    std::string folder;
    std::string title;
    std::string summary;
};

/// The examples directly within a folder, in the order of its order.txt and then by name.
std::vector<Example> findExamples(const std::string& folder);

/// The page of examples, or of the sets in a folder of shaders.
class Gallery {
public:
    /// `notify` is called from another thread whenever there is another thumbnail.
    Gallery(const std::string& folder, std::function<void()> notify);
    Gallery(const Gallery&) = delete;
    Gallery& operator=(const Gallery&) = delete;
    ~Gallery();

    bool open = false;

    /// Takes the sets of the request's folder in place of the examples. False, with no change,
    /// unless it is a folder of several. A set's name then stands where an example's folder does.
    bool showSets(const SceneRequest& request);
    /// What opens the set of this name; nothing for an example.
    std::optional<SceneRequest> requestFor(const std::string& name) const;

    /// The folder of the example that was picked, if any was. `current` is marked.
    std::optional<std::string> draw(const std::string& current);

    /// The example `offset` places on from `current`, going round at the ends.
    std::optional<std::string> neighbor(const std::string& current, int offset) const;

private:
    struct Thumbnail {
        size_t index = 0;
        Sprite picture;
        std::string error; ///< Why a set has none.
    };

    void deliver(Thumbnail thumbnail);
    void drawSetThumbnails(uint32_t width);
    void collectThumbnails();
    void stopLoading();
    bool drawCard(size_t index, float width, bool marked) const;

    std::vector<Example> examples_;
    std::vector<guess::ShaderSet> sets_; ///< Empty, or one for each example.
    SceneRequest request_;               ///< For their folder.
    std::function<void()> notify_;
    std::vector<Sprite> thumbnails_; ///< One with no data is missing.
    std::mutex mutex_;
    std::vector<Thumbnail> delivered_;
    std::atomic<bool> stopping_ = false;
    std::future<void> loading_;
};

} // namespace fxlab::viewer
