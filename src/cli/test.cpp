#include "base/confinement.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "cli/arguments.hpp"
#include "cli/reports.hpp"
#include "cli/worker.hpp"

#include <cstdio>

namespace fxlab::cli {
namespace {

struct TestArguments {
    std::vector<std::string> paths;
    bool update = false;
    bool noSkip = false;
    bool confine = false;
    std::string each;
    std::string sceneTimeout = "1800";
    std::string memory = "8192";
    std::string junit;
    std::string report;
    std::string fps = fmt::format("{}", defaultFps);
    SceneArguments scene;
    DeviceArguments device;

    std::vector<Option> options() {
        return std::vector<Option>{
                   {"scenes", "SCENE|FOLDER", "Scenes, or folders to look for them in", &paths,
                    true},
                   {"--update", "", "Write golden images that are missing or do not match",
                    &update},
                   {"--no-skip", "", "Fail a scene that lacks a file or a feature of the device",
                    &noSkip},
                   {"--each", "FOLDER",
                    "Test once for each folder in this one, which comes before the -I folders",
                    &each},
                   {"--confine", "",
                    "Keep each scene to its own folder, the -I folders and the standard library",
                    &confine},
                   {"--scene-timeout", "SECONDS",
                    "Fail a scene that takes longer (1800); 0 for no limit", &sceneTimeout},
                   {"--memory", "MIB", "Fail a scene that needs more memory (8192); 0 for no limit",
                    &memory},
                   {"--junit", "FILE", "Write the results as JUnit XML", &junit},
                   {"--report", "FOLDER",
                    "Where to write an HTML report (fxlab-report, if a golden image differs)",
                    &report},
                   {"--fps", "N", "Frames a second (30)", &fps},
               } +
               scene.options() + device.options();
    }
};

/// One scene to test, perhaps with one of the folders of --each.
struct TestJob {
    std::string scene;
    std::string folder;

    std::string name() const {
        return folder.empty() ? scene : fmt::format("{} with {}", scene, folder);
    }
};

std::vector<TestJob> jobsOf(const TestArguments& arguments) {
    std::vector<std::string> folders;
    if (arguments.each.empty()) {
        folders.emplace_back();
    } else {
        for (const std::string& name : entriesOf(arguments.each))
            if (isFolder(joinPath(arguments.each, name)) && !name.starts_with('.'))
                folders.push_back(joinPath(arguments.each, name));
        if (folders.empty())
            fail(wholeFile(arguments.each), "--each needs a folder with folders in it");
    }
    const std::vector<std::string> scenes = findScenes(arguments.paths);
    std::vector<TestJob> jobs;
    for (const std::string& folder : folders)
        for (const std::string& scene : scenes)
            jobs.push_back({scene, folder});
    return jobs;
}

/// Prints a scene's line and what went wrong in it.
void printResults(const SceneResults& results) {
    if (results.checks.empty())
        return fmt::print("skip {}\n", results.scene);
    size_t failed = 0;
    std::set<std::string> said; // A scene that does not load fails each check in the same words.
    for (const CheckResult& check : results.checks) {
        failed += !check.passed();
        if (!check.passed() && said.insert(Error(check.problems).what()).second)
            printDiagnostics(check.problems);
        if (!check.written.empty())
            fmt::print("wrote {}\n", check.written);
    }
    fmt::print("{} {} ({} of {})\n", failed == 0 ? "ok  " : "FAIL", results.scene,
               results.checks.size() - failed, results.checks.size());
}

/// Tests scenes in a worker process, which is replaced whenever one of them ends it.
class TestRun {
public:
    explicit TestRun(const TestArguments& arguments)
        : arguments_(arguments), limits_{numberOf(arguments.sceneTimeout, "--scene-timeout", 0),
                                         static_cast<uint64_t>(std::min(
                                             numberOf(arguments.memory, "--memory", 0), 1e9))},
          options_{arguments.update, numberOf(arguments.fps, "--fps", 0.001), limits_.mebibytes},
          runOptions_(arguments.device.runOptions()), request_(arguments.scene.request({})),
          reportFolder_(arguments.report.empty() ? "fxlab-report" : arguments.report) {}

    int run() {
        if (!arguments_.junit.empty())
            requireWritable(arguments_.junit);
        jobs_ = jobsOf(arguments_);
        while (report_.counts.scenes < jobs_.size())
            if (!runWorker())
                return static_cast<int>(Fault::Machine);
        const TestReport::Counts& counts = report_.counts;
        if (!arguments_.junit.empty())
            writeFile(arguments_.junit, bytesOf(report_.junit()));
        if (!arguments_.report.empty() || counts.picturesDiffer)
            fmt::print("report: {}\n", report_.writeHtml(reportFolder_));
        fmt::print("{} passed, {} failed{}\n", counts.passed, counts.failed,
                   counts.skipped == 0 ? "" : fmt::format(", {} skipped", counts.skipped));
        return counts.machineFault ? static_cast<int>(Fault::Machine)
               : counts.failed > 0 ? static_cast<int>(Fault::Input)
                                   : 0;
    }

private:
    /// After each scene's report, a worker says one of these; and once before the first.
    static constexpr const char* goesOn = "+";
    static constexpr const char* retires = "-";

    /// Takes reports until the worker ends. False if it could not open the device.
    bool runWorker() {
        Worker worker([&](const Worker::Send& send) { work(send); }, limits_);
        if (const auto word = worker.receive(); word != goesOn) {
            if (!word)
                printDiagnostics({{Severity::Error,
                                   {},
                                   "the device could not be opened: " + reasonFor(worker.end())}});
            return false;
        }
        do {
            const auto message = worker.receive();
            if (!message) {
                const TestJob& job = jobs_[report_.counts.scenes];
                const SceneResults results{
                    job.name(),
                    {{"the scene",
                      {{Severity::Error, wholeFile(job.scene), reasonFor(worker.end())}}}}};
                printResults(results);
                report_.append(TestReport::of(results, report_.counts, reportFolder_));
                break;
            }
            report_.append(TestReport::decode(*message));
        } while (worker.receive() == goesOn);
        return true;
    }

    std::string reasonFor(Worker::End end) const {
        switch (end) {
        case Worker::End::Timeout:
            return fmt::format("it took more than {} seconds; allow more with --scene-timeout",
                               limits_.seconds);
        case Worker::End::Memory:
            return fmt::format("it took more than {} MiB of memory; allow more with --memory",
                               limits_.mebibytes);
        case Worker::End::Crash: break;
        }
        return "fxlab or the graphics driver crashed on it";
    }

    /// What the worker does.
    void work(const Worker::Send& send) {
        std::optional<Device> device;
        try {
            device.emplace(arguments_.device.deviceOptions());
        } catch (const Error& error) {
            printDiagnostics(error.diagnostics());
            return send(retires);
        }
        send(goesOn);
        Workspace workspace;
        for (bool isSound = true; isSound;) {
            bool machineFault = false;
            const SceneResults results =
                check(jobs_[report_.counts.scenes], *device, workspace, machineFault);
            printResults(results);
            TestReport report = reportOf(results, machineFault);
            send(report.encode());
            report_.append(report);
            // A frame that timed out spoils its device, and a fault of the machine may have.
            isSound = report_.counts.scenes < jobs_.size() && !device->isAbandoned() &&
                      (!machineFault || results.checks.empty());
            send(isSound ? goesOn : retires);
        }
    }

    TestReport reportOf(SceneResults results, bool machineFault) const {
        TestReport report;
        try {
            report = TestReport::of(results, report_.counts, reportFolder_);
        } catch (const Error& error) {
            // The results still count when their pictures cannot be written.
            printDiagnostics(error.diagnostics());
            machineFault = true;
            results.picture.reset();
            for (CheckResult& check : results.checks)
                check.golden = check.actual = check.difference = std::nullopt;
            report = TestReport::of(results, report_.counts, reportFolder_);
        }
        report.counts.machineFault = machineFault;
        return report;
    }

    SceneResults check(const TestJob& job, Device& device, Workspace& shared,
                       bool& machineFault) const {
        SceneRequest request = request_;
        request.inputs.paths = {job.scene};
        std::vector<std::string>& folders = request.shaderOptions.includeFolders;
        if (!job.folder.empty())
            folders.insert(folders.begin(), job.folder);
        // A cache would hand out what another scene was allowed to read.
        Workspace own{DiskCache()};
        std::optional<Confinement> confinement;
        if (arguments_.confine) {
            std::vector<std::string> allowed = withStdlib(request.shaderOptions).includeFolders;
            allowed.push_back(folderOf(job.scene));
            confinement.emplace(allowed);
        }

        SceneResults results{job.name()};
        Player player(device);
        player.options = runOptions_;
        CheckOptions options = options_;
        options.firstPicture = arguments_.report.empty() ? nullptr : &results.picture;
        LoadLog log;
        const auto failWith = [&](std::string name, std::vector<Diagnostic> problems) {
            results.checks.push_back({std::move(name), std::move(problems)});
        };
        try {
            results.checks = checkScene(request, options, confinement ? own : shared, player, log);
        } catch (const Unsupported& error) {
            machineFault = true;
            const Diagnostic& reason = error.diagnostics().front();
            log.add({Severity::Note, reason.location, reason.message});
        } catch (const Error& error) {
            machineFault = true;
            failWith("the scene", error.diagnostics());
        } catch (const std::bad_alloc&) {
            machineFault = true;
            failWith("the scene", {{Severity::Error, wholeFile(job.scene), "out of memory"}});
        }
        if (results.checks.empty() && arguments_.noSkip) {
            failWith("the scene", log.diagnostics());
            results.checks.back().problems.back().severity = Severity::Error;
        } else {
            results.whySkipped = log.diagnostics();
            printDiagnostics(log.diagnostics());
        }
        if (const std::vector<std::string> messages = device.takeMessages(); !messages.empty())
            failWith("validation", {{Severity::Error, wholeFile(job.scene), join(messages, "\n")}});
        return results;
    }

    const TestArguments& arguments_;
    WorkerLimits limits_;
    CheckOptions options_;
    RunOptions runOptions_;
    SceneRequest request_;
    std::string reportFolder_;
    std::vector<TestJob> jobs_;
    TestReport report_; ///< Its count of scenes is the index of the next job.
};

int test(const TestArguments& arguments) {
    return TestRun(arguments).run();
}

} // namespace

Command testCommand() {
    return makeCommand("test", "Check each [[expect]] of scenes", test);
}

} // namespace fxlab::cli
