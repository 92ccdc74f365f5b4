#pragma once

#include "base/diagnostic.hpp"

#include <gtest/gtest.h>

#include <functional>

namespace fxlab::test {

/// A new folder that is removed with its contents.
class TempFolder {
public:
    TempFolder();
    TempFolder(const TempFolder&) = delete;
    TempFolder& operator=(const TempFolder&) = delete;
    ~TempFolder();

    const std::string& path() const { return path_; }
    std::string operator/(std::string_view name) const;
    /// Makes the folders on the way, and returns the file's path.
    std::string write(std::string_view name, std::string_view contents) const;
    std::string read(std::string_view name) const;

private:
    std::string path_;
};

/// A path within the checkout.
std::string projectPath(std::string_view relative);

/// A path within the optional folder of third-party assets, "shared" beside the checkout.
/// A test that needs one skips itself if it is not there.
std::string sharedPath(std::string_view relative);

/// The text of an OBJ file: a torus about Y, of radii 3 and 1, with `cells` quads each way round.
std::string torusObj(int cells);

/// The formatted diagnostics of the Error that `action` throws, or "no error".
std::string errorOf(const std::function<void()>& action);

::testing::AssertionResult contains(std::string_view text, std::string_view part);

} // namespace fxlab::test
