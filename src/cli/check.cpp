#include "base/file.hpp"
#include "base/parallel.hpp"
#include "cli/entry_arguments.hpp"
#include "frame/plan/plan_frame.hpp"
#include "shader/file_kind.hpp"
#include "shader/shadertoy_export.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace fxlab::cli {
namespace {

struct CheckArguments {
    std::vector<std::string> paths;
    bool json = false;
    EntryArguments entries;

    std::vector<Option> options() {
        return std::vector<Option>{
                   {"files", "FILE|FOLDER", "Shaders, scenes, or folders to look for them in",
                    &paths, true},
                   {"--json", "", "Print the results and diagnostics as JSON", &json},
               } +
               entries.options();
    }
};

/// An entry point; or a whole file or a technique, when that is what fails.
struct Result {
    std::string name;
    std::optional<Stage> stage;
    std::vector<Diagnostic> errors;
};

struct FileReport {
    std::string path;
    bool wasNamed = false; ///< And not merely found in a folder.
    std::vector<Result> results;
    std::vector<Diagnostic> warnings;
    std::vector<std::string> includes;

    bool parsed() const { return results.size() != 1 || !results[0].name.empty(); }
};

bool isShader(const std::string& path) {
    if (extensionOf(path) == ".cs") // More often C#.
        return readSource(path)->text.find("numthreads") != std::string::npos;
    return hasHlslExtension(path) || (languageOf(path) == Language::Glsl && stageOfFile(path));
}

std::vector<FileReport> findFiles(const std::vector<std::string>& paths) {
    std::vector<FileReport> files;
    for (const std::string& path : paths) {
        if (!isFolder(path)) {
            files.push_back({path, true});
            continue;
        }
        const size_t before = files.size();
        if (const std::string scene = joinPath(path, "scene.toml"); isFile(scene))
            files.push_back({scene});
        for (const std::string& file : filesUnder(path)) {
            if (isShader(file))
                files.push_back({file});
        }
        if (files.size() == before)
            fail(wholeFile(path), "there is no shader in this folder");
    }
    return files;
}

std::vector<Diagnostic> errorsOf(const std::function<void()>& action) {
    try {
        action();
        return {};
    } catch (const Error& error) {
        return error.diagnostics();
    }
}

/// What only shows when the stages of a technique's passes are put together.
void checkTechniques(const std::shared_ptr<const hlsl::Module>& module, FileReport& report,
                     LoadLog& log) {
    const bool entriesCompile =
        std::ranges::all_of(report.results, [](const Result& each) { return each.errors.empty(); });
    for (const hlsl::Technique& technique : hlsl::techniquesOf(*module)) {
        std::vector<Diagnostic> errors = technique.errors;
        for (const hlsl::EffectPass& pass : technique.passes) {
            std::vector<hlsl::StageSource> stages;
            for (const hlsl::EntryPoint& entry : pass.stages)
                stages.push_back({module, entry});
            if (errors.empty() && entriesCompile && stages.size() > 1)
                errors = errorsOf([&] { hlsl::compile(stages, {.complete = true}, log); });
        }
        if (!errors.empty())
            report.results.push_back({"technique " + technique.name, {}, std::move(errors)});
    }
}

void checkHlsl(const EntryArguments& arguments, FileReport& report, LoadLog& log) {
    const auto module = parseHlsl(readSource(report.path), arguments.parseOptions(), log);
    // In a folder, --entry and --stage select among the files.
    const auto fits = [&](const hlsl::EntryPoint& entry) {
        return (arguments.entry.empty() || entry.name == arguments.entry) &&
               arguments.wantedStage().value_or(entry.stage) == entry.stage;
    };
    if (!report.wasNamed && std::ranges::none_of(hlsl::findEntryPoints(*module), fits))
        return;
    for (const hlsl::EntryPoint& entry : arguments.choose(*module, report.path)) {
        const hlsl::StageSource source{module, entry};
        const auto build = [&] { hlsl::optimize(hlsl::compile({&source, 1}, {}, log)[0]); };
        report.results.push_back({entry.name, entry.stage, errorsOf(build)});
    }
    if (arguments.entry.empty() && arguments.stage.empty())
        checkTechniques(module, report, log);
    if (report.results.empty())
        log.add({Severity::Note, wholeFile(report.path),
                 "found no entry point; name one with --entry and --stage"});
}

void checkShadertoy(const EntryArguments& arguments, FileReport& report, LoadLog& log) {
    const auto source = readSource(report.path);
    for (const ToyPass& pass : toyOf(source, std::string(toyImageKey), log).passes) {
        hlsl::ParseOptions options = arguments.parseOptions();
        options.defines.push_back({toyPassDefine, pass.key});
        const auto build = [&] { compileShadertoy(source, options, DiskCache(), log); };
        report.results.push_back({pass.key, Stage::Pixel, errorsOf(build)});
    }
}

void checkOtherLanguage(const EntryArguments& arguments, FileReport& report, LoadLog& log) {
    if (languageOf(report.path) == Language::Glsl && isShadertoy(*readSource(report.path)))
        return checkShadertoy(arguments, report, log);
    const auto stage = report.wasNamed && arguments.wantedStage() ? arguments.wantedStage()
                                                                  : stageOfFile(report.path);
    if (!stage)
        fail(wholeFile(report.path), "cannot tell this file's stage; give it with --stage");
    if (!report.wasNamed && (arguments.wantedStage().value_or(*stage) != stage ||
                             !(arguments.entry.empty() || arguments.entry == "main")))
        return;
    Memo memo;
    const ShaderLoader loader(arguments.parseOptions(), memo, DiskCache());
    const hlsl::EntryPoint entry{arguments.entry.empty() ? "main" : arguments.entry, *stage};
    report.results.push_back({entry.name, stage, errorsOf([&] {
                                  loader.program({{{report.path, entry}}}, log);
                              })});
}

/// All that `render` does before it needs a device.
void checkSceneFile(const EntryArguments& arguments, FileReport& report, LoadLog& log) {
    if (!arguments.entry.empty() || !arguments.stage.empty()) {
        if (report.wasNamed)
            fail(wholeFile(report.path),
                 "a scene names its own entry points; leave out --entry and --stage");
        return;
    }
    const SceneRequest request{{{report.path}}, {}, arguments.shaders.parseOptions()};
    Workspace workspace;
    // As with `test`, a file that does not come with the scene is not the scene's fault.
    if (const std::optional<Diagnostic> need = unmetNeed(workspace.read(request, log)))
        return log.add({Severity::Note, need->location, need->message});
    const auto loaded = workspace.load(request, log).loaded;
    planFrame(*loaded, {.size = loaded->scene.output.size});
    report.results.push_back({"scene"});
}

void checkFile(const EntryArguments& arguments, FileReport& report) {
    LoadLog log;
    const auto check = extensionOf(report.path) == ".toml"         ? checkSceneFile
                       : languageOf(report.path) == Language::Hlsl ? checkHlsl
                                                                   : checkOtherLanguage;
    if (auto errors = errorsOf([&] { check(arguments, report, log); }); !errors.empty())
        report.results = {{.errors = std::move(errors)}};
    report.warnings = log.diagnostics();
    if (check != checkSceneFile)
        report.includes = log.files();
}

/// An include need not make sense alone. What is wrong with it shows in the files that use it.
void passOverIncludes(std::vector<FileReport>& reports) {
    std::set<std::string> included;
    for (const FileReport& report : reports) {
        for (const std::string& path : report.includes) {
            if (path != report.path)
                included.insert(joinPath(".", path));
        }
    }
    std::erase_if(reports, [&](const FileReport& report) {
        return !report.parsed() && included.contains(joinPath(".", report.path));
    });
}

/// In the order of the files, and each only once, though many entry points may meet it.
std::vector<Diagnostic> diagnosticsOf(const std::vector<FileReport>& reports) {
    LoadLog all;
    for (const FileReport& report : reports) {
        for (const Diagnostic& warning : report.warnings)
            all.add(warning);
        for (const Result& result : report.results) {
            for (const Diagnostic& error : result.errors)
                all.add(error);
        }
    }
    return all.diagnostics();
}

void printJson(const std::vector<FileReport>& reports, size_t passed, size_t failed) {
    using Json = nlohmann::ordered_json;
    Json entries = Json::array();
    for (const FileReport& report : reports) {
        for (const Result& result : report.results) {
            entries.push_back({{"file", report.path},
                               {"entry", result.name},
                               {"stage", result.stage ? stageCode(*result.stage) : ""},
                               {"passed", result.errors.empty()}});
        }
    }
    Json diagnostics = Json::array();
    for (const auto& [severity, at, message] : diagnosticsOf(reports)) {
        constexpr std::array severities = {"note", "warning", "error"};
        diagnostics.push_back({{"file", at.source ? at.source->name : ""},
                               {"line", at.line},
                               {"column", at.column},
                               {"severity", severities[static_cast<size_t>(severity)]},
                               {"message", message}});
    }
    const Json all = {
        {"passed", passed}, {"failed", failed}, {"entries", entries}, {"diagnostics", diagnostics}};
    fmt::print("{}\n", all.dump(2, ' ', false, Json::error_handler_t::replace));
}

int check(const CheckArguments& arguments) {
    // A wrong option is a wrong call, and not a failure of each file.
    arguments.entries.wantedStage();
    arguments.entries.parseOptions();
    std::vector<FileReport> reports = findFiles(arguments.paths);
    parallelFor(reports.size(), [&](size_t i) { checkFile(arguments.entries, reports[i]); });
    passOverIncludes(reports);

    size_t passed = 0;
    size_t failed = 0;
    for (const FileReport& report : reports) {
        for (const Result& result : report.results)
            ++(result.errors.empty() ? passed : failed);
    }
    if (arguments.json) {
        printJson(reports, passed, failed);
    } else {
        printDiagnostics(diagnosticsOf(reports));
        for (const FileReport& report : reports) {
            for (const Result& result : report.results) {
                fmt::print("{} {}{}{}{}\n", result.errors.empty() ? "ok  " : "FAIL", report.path,
                           result.name.empty() ? "" : ": ", result.name,
                           result.stage ? fmt::format(" ({})", stageCode(*result.stage)) : "");
            }
        }
        fmt::print("{} passed, {} failed\n", passed, failed);
    }
    return failed == 0 ? 0 : static_cast<int>(Fault::Input);
}

} // namespace

Command checkCommand() {
    return makeCommand("check", "Compile every entry point or load a scene, with no device", check);
}

} // namespace fxlab::cli
