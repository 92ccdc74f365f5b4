#include "cli/reports.hpp"

#include "base/file.hpp"
#include "base/text.hpp"

#include <cstring>

namespace fxlab::cli {

namespace {

constexpr const char* pageStart = R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<title>fxlab test</title>
<style>
  body { font: 15px system-ui, sans-serif; margin: 2em; background: #16181d; color: #dde1e8 }
  h2 { margin: 2em 0 0; font-size: 1.1em } h3 { font-size: 1em; color: #ff8a80 }
  pre { background: #21242b; padding: 1em; overflow-x: auto }
  figure { display: inline-block; width: 31%; margin: 0 1% 0 0 }
  img { width: 100%; image-rendering: pixelated }
  .scenes { display: grid; gap: 1em; grid-template-columns: repeat(auto-fill, minmax(240px, 1fr)) }
  .scenes figure { width: auto; margin: 0; overflow-wrap: anywhere; color: #9be29b }
  .scenes .failed { color: #ff8a80 }
  .scenes img, .scenes div { aspect-ratio: 16 / 9; object-fit: contain; background: #21242b; image-rendering: auto }
</style>
<h1>fxlab test</h1>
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
    // XML has no way to write these two characters either.
    for (const std::string_view banned : {"\uFFFE", "\uFFFF"})
        for (size_t at = escaped.find(banned); at != std::string::npos;
             at = escaped.find(banned, at))
            escaped.replace(at, banned.size(), "?");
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
        makeFolders(folder);
        saveImage(joinPath(folder, file), **image, false);
        figures += fmt::format(
            "<figure><img src=\"{0}\" alt=\"{1}\"><figcaption>{1}</figcaption></figure>\n", file,
            name);
    }
    return figures;
}

std::string suiteOf(const SceneResults& results, const TestReport::Counts& counts) {
    const std::string scene = escapeMarkup(results.scene);
    std::string suite = fmt::format("  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\"{}>\n",
                                    scene, results.checks.size() + counts.skipped, counts.failed,
                                    counts.skipped ? " skipped=\"1\"" : "");
    if (counts.skipped)
        suite += fmt::format(
            "    <testcase classname=\"{}\" name=\"the scene\">\n      <skipped message=\"{}\"/>\n "
            "   </testcase>\n",
            scene,
            results.whySkipped.empty() ? "" : escapeMarkup(results.whySkipped.back().message));
    for (const CheckResult& check : results.checks) {
        suite += fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.3f}")", scene,
                             escapeMarkup(check.name), check.seconds);
        if (check.passed())
            suite += "/>\n";
        else
            suite += fmt::format(">\n      <failure message=\"{}\">{}</failure>\n    </testcase>\n",
                                 escapeMarkup(check.problems.front().message),
                                 escapeMarkup(Error(check.problems).what()));
    }
    return suite + "  </testsuite>\n";
}

std::string pictureOf(const SceneResults& results, const TestReport::Counts& counts,
                      const std::string& folder, uint64_t number) {
    std::string picture = "<div></div>";
    if (results.picture) {
        const std::string file = fmt::format("scene-{}.png", number);
        makeFolders(folder);
        saveImage(joinPath(folder, file), *results.picture, false);
        picture = fmt::format(R"(<a href="{0}"><img src="{0}" alt=""></a>)", file);
    }
    return fmt::format(
        "<figure{}>{}<figcaption>{}: {}</figcaption></figure>\n",
        counts.failed + counts.skipped > 0 ? " class=\"failed\"" : "", picture,
        escapeMarkup(results.scene),
        counts.skipped ? "skipped" : fmt::format("{} of {}", counts.passed, results.checks.size()));
}

} // namespace

TestReport TestReport::of(const SceneResults& results, const Counts& before,
                          const std::string& folder) {
    TestReport report{{.skipped = results.checks.empty(), .scenes = 1}};
    for (const CheckResult& check : results.checks) {
        ++(check.passed() ? report.counts.passed : report.counts.failed);
        report.counts.picturesDiffer |= check.actual.has_value();
        if (!check.passed())
            report.failures += fmt::format(
                "<h2>{}</h2>\n<h3>{}</h3>\n<pre>{}</pre>\n{}", escapeMarkup(results.scene),
                escapeMarkup(check.name), escapeMarkup(Error(check.problems).what()),
                figuresOf(check, folder, before.failed + report.counts.failed));
    }
    report.suites = suiteOf(results, report.counts);
    report.pictures = pictureOf(results, report.counts, folder, before.scenes + 1);
    return report;
}

void TestReport::append(const TestReport& more) {
    counts.passed += more.counts.passed;
    counts.failed += more.counts.failed;
    counts.skipped += more.counts.skipped;
    counts.scenes += more.counts.scenes;
    counts.picturesDiffer |= more.counts.picturesDiffer;
    counts.machineFault |= more.counts.machineFault;
    suites += more.suites;
    pictures += more.pictures;
    failures += more.failures;
}

// Markup holds no zero byte, so that can part the texts.
std::string TestReport::encode() const {
    return std::string(textOf(std::as_bytes(std::span(&counts, 1)))) + suites + '\0' + pictures +
           '\0' + failures;
}

TestReport TestReport::decode(std::string_view bytes) {
    TestReport report;
    std::memcpy(&report.counts, bytes.data(), sizeof(Counts));
    bytes.remove_prefix(sizeof(Counts));
    for (std::string* text : {&report.suites, &report.pictures, &report.failures}) {
        *text = bytes.substr(0, bytes.find('\0'));
        bytes.remove_prefix(std::min(text->size() + 1, bytes.size()));
    }
    return report;
}

std::string TestReport::junit() const {
    return fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites tests=\"{}\" "
                       "failures=\"{}\"{}>\n{}</testsuites>\n",
                       counts.passed + counts.failed + counts.skipped, counts.failed,
                       counts.skipped == 0 ? "" : fmt::format(" skipped=\"{}\"", counts.skipped),
                       suites);
}

std::string TestReport::writeHtml(const std::string& folder) const {
    makeFolders(folder);
    // Without --report, no scene has a picture here.
    const bool hasPictures = pictures.find("<img") != std::string::npos;
    const std::string page =
        pageStart + (hasPictures ? "<div class=\"scenes\">\n" + pictures + "</div>\n" : "") +
        (failures.empty() ? "<p>No failures.</p>\n" : failures);
    std::string path = joinPath(folder, "index.html");
    writeFile(path, bytesOf(page));
    return path;
}

} // namespace fxlab::cli
