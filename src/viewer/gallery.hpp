#pragma once

#include "gpu/presenter.hpp"

#include <future>

namespace fxlab::viewer {

/// A folder with a scene.toml, described by its README.md and its picture.jpg if it has them.
struct Example {
    std::string folder;
    std::string title;
    std::string summary;
};

/// The examples directly within a folder, in the order of its order.txt and then by name.
std::vector<Example> findExamples(const std::string& folder);

/// The page of examples.
class Gallery {
public:
    /// `notify` is called from another thread when the thumbnails are there.
    Gallery(const std::string& folder, std::function<void()> notify);

    bool open = false;

    /// The folder of the example that was picked, if any was. `current` is marked.
    std::optional<std::string> draw(const std::string& current);

    /// The example `offset` places on from `current`, going round at the ends.
    std::optional<std::string> neighbor(const std::string& current, int offset) const;

private:
    void collectThumbnails();
    bool drawCard(size_t index, float width, bool marked) const;

    std::vector<Example> examples_;
    std::function<void()> notify_;
    std::vector<Sprite> thumbnails_; ///< One with no data is missing.
    std::future<std::vector<Sprite>> loaded_;
    std::future<void> loading_;
};

} // namespace fxlab::viewer
