#include "cli/reports.hpp"

#include "base/file.hpp"
#include "base/text.hpp"

#include <algorithm>

namespace fxlab::cli {

namespace {

constexpr const char* pageStart = R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<title>fxlab test: failures</title>
<style>
  body { font: 15px system-ui, sans-serif; margin: 2em; background: #16181d; color: #dde1e8 }
  h2 { margin: 2em 0 0; font-size: 1.1em } h3 { font-size: 1em; color: #ff8a80 }
  pre { background: #21242b; padding: 1em; overflow-x: auto }
  figure { display: inline-block; width: 31%; margin: 0 1% 0 0 }
  img { width: 100%; image-rendering: pixelated }
</style>
<h1>fxlab test: failures</h1>
)";

/// Text that stays text in XML and HTML.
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

/// The files are numbered, since a scene's own names could collide or lead out of the folder.
std::string figuresOf(const CheckResult& check, const std::string& folder, size_t number) {
    std::string figures;
    for (const auto& [name, image] : {std::pair("golden", &check.golden),
                                      {"actual", &check.actual},
                                      {"difference", &check.difference}}) {
        if (!*image)
            continue;
        const std::string file = fmt::format("{}-{}.png", number, name);
        saveImage(joinPath(folder, file), **image, false);
        figures += fmt::format(
            "<figure><img src=\"{0}\" alt=\"{1}\"><figcaption>{1}</figcaption></figure>\n", file,
            name);
    }
    return figures;
}

} // namespace

std::string writeHtmlReport(const std::string& folder, const std::vector<SceneResults>& scenes) {
    makeFolders(folder);
    std::string page = pageStart;
    size_t failures = 0;
    for (const auto& [scene, checks, whySkipped] : scenes)
        for (const CheckResult& check : checks)
            if (!check.passed())
                page += fmt::format("<h2>{}</h2>\n<h3>{}</h3>\n<pre>{}</pre>\n{}",
                                    escapeMarkup(scene), escapeMarkup(check.name),
                                    escapeMarkup(Error(check.problems).what()),
                                    figuresOf(check, folder, ++failures));
    std::string path = joinPath(folder, "index.html");
    writeFile(path, bytesOf(page + (failures == 0 ? "<p>None.</p>\n" : "")));
    return path;
}

std::string junitReport(const std::vector<SceneResults>& scenes) {
    std::string suites;
    size_t total = 0;
    size_t totalFailed = 0;
    size_t skipped = 0;
    for (const auto& [scene, checks, whySkipped] : scenes) {
        if (checks.empty()) {
            ++skipped;
            suites +=
                fmt::format("  <testsuite name=\"{0}\" tests=\"1\" failures=\"0\" skipped=\"1\">\n"
                            "    <testcase classname=\"{0}\" name=\"the scene\">\n"
                            "      <skipped message=\"{1}\"/>\n    </testcase>\n  </testsuite>\n",
                            escapeMarkup(scene),
                            escapeMarkup(whySkipped.empty() ? "" : whySkipped.back().message));
            continue;
        }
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
                       "failures=\"{}\"{}>\n{}</testsuites>\n",
                       total + skipped, totalFailed,
                       skipped == 0 ? "" : fmt::format(" skipped=\"{}\"", skipped), suites);
}

} // namespace fxlab::cli
