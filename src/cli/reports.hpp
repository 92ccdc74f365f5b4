#pragma once

#include "app/expectations.hpp"

namespace fxlab::cli {

struct SceneResults {
    std::string scene;
    std::vector<CheckResult> checks;
    std::vector<Diagnostic>
        whySkipped; ///< If there are no checks: the file or feature that it lacks.
};

/// A suite for each scene, and a case for each expectation.
std::string junitReport(const std::vector<SceneResults>& scenes);

/// Writes index.html into the folder, with each failure and, for a golden picture that did not
/// match, the golden, the actual and the difference picture. Returns the page's path.
std::string writeHtmlReport(const std::string& folder, const std::vector<SceneResults>& scenes);

} // namespace fxlab::cli
