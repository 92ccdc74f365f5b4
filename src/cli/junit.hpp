#pragma once

#include "app/expectations.hpp"

namespace fxlab::cli {

struct SceneResults {
    std::string scene;
    std::vector<CheckResult> checks;
};

/// A suite for each scene, and a case for each expectation.
std::string junitReport(const std::vector<SceneResults>& scenes);

/// Text that stays text in XML and HTML.
std::string escapeMarkup(std::string_view text);

} // namespace fxlab::cli
