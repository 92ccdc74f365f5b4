#include "base/file.hpp"
#include "base/text.hpp"
#include "cli/arguments.hpp"
#include "cli/reports.hpp"

#include <cstdio>

namespace fxlab::cli {
namespace {

struct TestArguments {
    std::vector<std::string> paths;
    bool update = false;
    bool noSkip = false;
    std::string junit;
    std::string report;
    std::string fps = fmt::format("{}", defaultFps);
    SceneArguments scene;
    DeviceArguments device;

    std::vector<Option> options() {
        return std::vector<Option>{
                   {"scenes", "SCENE|FOLDER", "Scenes, or folders to look for them in", &paths,
                    true},
                   {"--update", "", "Write golden pictures that are missing or do not match",
                    &update},
                   {"--no-skip", "", "Fail a scene that lacks a file or a feature of the device",
                    &noSkip},
                   {"--junit", "FILE", "Write the results as JUnit XML", &junit},
                   {"--report", "FOLDER",
                    "Where to write an HTML report (fxlab-report, if a golden picture differs)",
                    &report},
                   {"--fps", "N", "Frames a second (30)", &fps},
               } +
               scene.options() + device.options();
    }
};

/// Prints a scene's line and what went wrong in it. Returns how many of its checks failed.
size_t report(const SceneResults& results) {
    if (results.checks.empty()) {
        fmt::print("skip {}\n", results.scene);
        return 0;
    }
    size_t failed = 0;
    std::set<std::string> said; // A scene that does not load fails each check in the same words.
    for (const CheckResult& check : results.checks) {
        failed += !check.passed();
        if (!check.passed() && said.insert(Error(check.problems).what()).second)
            printDiagnostics(check.problems);
        if (check.updated)
            fmt::print("wrote {}\n", check.name);
    }
    fmt::print("{} {} ({} of {})\n", failed == 0 ? "ok  " : "FAIL", results.scene,
               results.checks.size() - failed, results.checks.size());
    std::fflush(stdout);
    return failed;
}

int test(const TestArguments& arguments) {
    const CheckOptions options{arguments.update, numberOf(arguments.fps, "--fps", 0.001)};
    const RunOptions runOptions = arguments.device.runOptions();
    SceneRequest request = arguments.scene.request({});
    if (!arguments.junit.empty())
        requireWritable(arguments.junit);
    const std::vector<std::string> scenes = findScenes(arguments.paths);

    Workspace workspace;
    std::unique_ptr<Device> device;
    std::vector<SceneResults> results;
    bool picturesDiffer = false;
    size_t total = 0;
    size_t failed = 0;
    size_t skipped = 0;
    bool lacksFeature = false;
    for (const std::string& scene : scenes) {
        // A frame that timed out spoils its device, but not the run.
        if (!device || device->isAbandoned())
            device = std::make_unique<Device>(arguments.device.deviceOptions());
        Player player(*device);
        player.options = runOptions;
        request.inputs.paths = {scene};
        LoadLog log;
        SceneResults& result = results.emplace_back(SceneResults{scene});
        try {
            result.checks = checkScene(request, options, workspace, player, log);
        } catch (const Unsupported& error) {
            lacksFeature = true;
            const Diagnostic& reason = error.diagnostics().front();
            log.add({Severity::Note, reason.location, reason.message});
        }
        if (result.checks.empty() && arguments.noSkip) {
            result.checks.push_back({"the scene", log.diagnostics()});
            result.checks.back().problems.back().severity = Severity::Error;
        } else {
            result.whySkipped = log.diagnostics();
            printDiagnostics(log.diagnostics());
        }
        if (const std::vector<std::string> messages = device->takeMessages(); !messages.empty())
            result.checks.push_back(
                {"validation", {{Severity::Error, wholeFile(scene), join(messages, "\n")}}});
        for (const CheckResult& check : result.checks)
            picturesDiffer |= check.actual.has_value();
        total += result.checks.size();
        skipped += result.checks.empty();
        failed += report(result);
    }
    if (!arguments.report.empty() || picturesDiffer)
        fmt::print(
            "report: {}\n",
            writeHtmlReport(arguments.report.empty() ? "fxlab-report" : arguments.report, results));
    if (!arguments.junit.empty())
        writeFile(arguments.junit, bytesOf(junitReport(results)));
    fmt::print("{} passed, {} failed{}\n", total - failed, failed,
               skipped == 0 ? "" : fmt::format(", {} skipped", skipped));
    if (lacksFeature)
        return static_cast<int>(Fault::Machine);
    return failed == 0 ? 0 : static_cast<int>(Fault::Input);
}

} // namespace

Command testCommand() {
    return makeCommand("test", "Check each [[expect]] of scenes", test);
}

} // namespace fxlab::cli
