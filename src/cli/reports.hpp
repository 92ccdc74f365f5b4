#pragma once

#include "app/expectations.hpp"

namespace fxlab::cli {

struct SceneResults {
    std::string scene;
    std::vector<CheckResult> checks;
    /// If there are no checks: the file or the feature that it lacks.
    std::vector<Diagnostic> whySkipped;
    std::optional<Image> picture; ///< To show among those of the other scenes.
};

/// What the reports say of some scenes. It holds no picture, so it stays small, and can be sent
/// from one process to another.
struct TestReport {
    struct Counts {
        uint64_t passed = 0;
        uint64_t failed = 0;
        uint64_t skipped = 0; ///< Scenes, where the other two count checks.
        uint64_t scenes = 0;
        bool picturesDiffer = false;
        bool machineFault = false;
    };

    /// Of one scene, which follows those of `before`. Its pictures are written to the folder.
    static TestReport of(const SceneResults& results, const Counts& before,
                         const std::string& folder);
    void append(const TestReport& more);

    std::string encode() const;
    static TestReport decode(std::string_view bytes);

    /// A suite for each scene, and a case for each expectation.
    std::string junit() const;
    /// Writes index.html into the folder: the scenes' pictures side by side, then each failure,
    /// with the golden, the actual and the difference picture where it has them. Returns its path.
    std::string writeHtml(const std::string& folder) const;

    Counts counts;
    std::string suites;   ///< XML.
    std::string pictures; ///< HTML.
    std::string failures; ///< HTML.
};

} // namespace fxlab::cli
