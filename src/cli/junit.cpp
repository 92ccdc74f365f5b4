#include "cli/junit.hpp"

#include "base/text.hpp"

#include <algorithm>

namespace fxlab::cli {

std::string escapeMarkup(std::string_view text) {
    std::string escaped;
    // A file's name need not be valid UTF-8, but XML must be.
    for (const char c : decodeText(bytesOf(text))) {
        if (std::string_view("<>&\"'").find(c) != std::string_view::npos)
            escaped += fmt::format("&#{};", static_cast<int>(c));
        else
            escaped += static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t' ? '?' : c;
    }
    return escaped;
}

std::string junitReport(const std::vector<SceneResults>& scenes) {
    std::string suites;
    size_t total = 0;
    size_t totalFailed = 0;
    for (const auto& [scene, checks] : scenes) {
        const auto failed = std::count_if(checks.begin(), checks.end(),
                                          [](const CheckResult& check) { return !check.passed(); });
        total += checks.size();
        totalFailed += failed;
        suites += fmt::format("  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\">\n",
                              escapeMarkup(scene), checks.size(), failed);
        for (const CheckResult& check : checks) {
            suites += fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.3f}")",
                                  escapeMarkup(scene), escapeMarkup(check.name), check.seconds);
            if (check.passed())
                suites += "/>\n";
            else
                suites +=
                    fmt::format(">\n      <failure message=\"{}\">{}</failure>\n    </testcase>\n",
                                escapeMarkup(check.problems.front().message),
                                escapeMarkup(Error(check.problems).what()));
        }
        suites += "  </testsuite>\n";
    }
    return fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites tests=\"{}\" "
                       "failures=\"{}\">\n{}</testsuites>\n",
                       total, totalFailed, suites);
}

} // namespace fxlab::cli
