#include "lsp/features/diagnostics.hpp"

#include "lsp/features/pipelines.hpp"

#include <algorithm>
#include <set>

namespace fxlab::lsp {
namespace {

bool samePlace(const Location& a, const Location& b) {
    return a.line == b.line && a.column == b.column && a.source && b.source &&
           a.source->name == b.source->name;
}

struct Compilation {
    std::vector<CompiledStage> stages; ///< Empty if it failed.
    std::vector<Diagnostic> diagnostics;
};

Compilation compileStages(std::span<const PipelineStage> stages) {
    std::vector<hlsl::StageSource> sources;
    sources.reserve(stages.size());
    for (const PipelineStage& stage : stages)
        sources.push_back({stage.analysis->sharedModule(), stage.entry});
    Compilation result;
    LoadLog log;
    try {
        result.stages = hlsl::compile(sources, {}, log);
    } catch (const Error& error) {
        for (const Diagnostic& diagnostic : error.diagnostics())
            log.add(diagnostic);
    }
    result.diagnostics = log.diagnostics();
    return result;
}

/// Thrown to leave off when there is something more urgent to do.
struct Interruption {};

class Diagnoser {
public:
    Diagnoser(Project& project, const FileView& file, const std::function<bool()>& isInterrupted)
        : project_(project), file_(file), root_(*file.analysis), isInterrupted_(isInterrupted) {}

    Findings run() {
        findings_.dependencies = root_.dependencies();
        if (const auto scene = project_.sceneOf(root_.path()))
            findings_.dependencies.insert(scene->dependencies.begin(), scene->dependencies.end());
        addAll(root_, root_.module().errors);
        addAll(root_, root_.warnings());
        if (root_.module().errors.empty())
            checkEntryPoints();
        markIncludes();
        // An include is not to blame for the faults of its user.
        if (file_.path() != root_.path())
            std::erase_if(findings_.problems,
                          [&](const auto& entry) { return entry.first != file_.path(); });
        return std::move(findings_);
    }

private:
    void add(const std::string& path, Problem problem) {
        std::vector<Problem>& problems = findings_.problems[path];
        if (std::ranges::count(problems, problem) == 0)
            problems.push_back(std::move(problem));
    }

    /// What is in no file of the module, such as a macro of the settings, goes on the first line.
    static FileRange placeOf(const Analysis& analysis, const Location& location) {
        return analysis.locate(location).value_or(FileRange{analysis.path()});
    }

    void addAll(const Analysis& analysis, const std::vector<Diagnostic>& diagnostics) {
        for (const Diagnostic& diagnostic : diagnostics) {
            const FileRange place = placeOf(analysis, diagnostic.location);
            add(place.path, {place.range, diagnostic.severity, diagnostic.message});
        }
    }

    void checkEntryPoints() {
        for (const hlsl::Technique& technique : hlsl::techniquesOf(root_.module()))
            addAll(root_, technique.errors);
        const std::vector<Pipeline> pipelines =
            pipelinesOf(project_, file_.analysis, findings_.dependencies);
        // Stages that link without a word need not be compiled one by one.
        std::set<StageKey> clean;
        for (const Pipeline& pipeline : pipelines) {
            const bool isClean = checkPipeline(pipeline);
            for (const PipelineStage& stage :
                 isClean ? pipeline.stages : std::vector<PipelineStage>())
                clean.insert(keyOf(stage));
        }
        for (const hlsl::EntryPoint& entry : hlsl::findEntryPoints(root_.module())) {
            const PipelineStage stage{file_.analysis, entry};
            if (!clean.contains(keyOf(stage)))
                addAll(root_, compileAlone(stage).diagnostics);
        }
    }

    using StageKey = std::tuple<const Analysis*, std::string, Stage, std::optional<uint32_t>>;

    static StageKey keyOf(const PipelineStage& stage) {
        return {stage.analysis.get(), stage.entry.name, stage.entry.stage,
                stage.entry.compileExpression};
    }

    Compilation compile(std::span<const PipelineStage> stages) const {
        if (isInterrupted_())
            throw Interruption{};
        return compileStages(stages);
    }

    const Compilation& compileAlone(const PipelineStage& stage) {
        const StageKey key = keyOf(stage);
        if (!compiled_.contains(key))
            compiled_[key] = compile({&stage, 1});
        return compiled_[key];
    }

    /// True if there is nothing to say of it.
    bool checkPipeline(const Pipeline& pipeline) {
        if (compile(pipeline.stages).diagnostics.empty())
            return true;
        for (size_t i = 0; i < pipeline.stages.size(); ++i) {
            const PipelineStage& stage = pipeline.stages[i];
            if (stage.analysis->path() == root_.path() && stage.analysis->module().errors.empty())
                addAll(*stage.analysis, compileAlone(stage).diagnostics);
            if (i > 0)
                checkLink(std::span(pipeline.stages).subspan(i - 1, 2), pipeline.isGuessed);
        }
        return false;
    }

    /// Marks in both stages whatever is wrong with them together and with neither alone.
    void checkLink(std::span<const PipelineStage> pair, bool isGuessed) {
        if (pair[0].analysis->path() != root_.path() && pair[1].analysis->path() != root_.path())
            return;
        const Compilation& producer = compileAlone(pair[0]);
        const Compilation& consumer = compileAlone(pair[1]);
        if (producer.stages.empty() || consumer.stages.empty())
            return;
        for (const Diagnostic& diagnostic : compile(pair).diagnostics) {
            const auto isSame = [&](const Diagnostic& other) {
                return other.message == diagnostic.message &&
                       samePlace(other.location, diagnostic.location);
            };
            if (std::ranges::any_of(producer.diagnostics, isSame) ||
                std::ranges::any_of(consumer.diagnostics, isSame))
                continue;
            const FileRange input = placeOf(*pair[1].analysis, diagnostic.location);
            const FileRange output =
                placeOf(*pair[0].analysis,
                        outputFor(diagnostic.location, producer.stages[0], consumer.stages[0]));
            const Severity severity = isGuessed ? Severity::Warning : diagnostic.severity;
            add(input.path, {input.range, severity, diagnostic.message, output});
            if (output != input)
                add(output.path, {output.range, severity, diagnostic.message, input});
        }
    }

    /// The output that feeds the input at a place; or the producer's function, if there is none.
    static Location outputFor(const Location& place, const CompiledStage& producer,
                              const CompiledStage& consumer) {
        for (const SignatureElement& input : consumer.inputs) {
            for (const SignatureElement& output : producer.outputs) {
                if (samePlace(input.declaredAt, place) && output.semantic == input.semantic &&
                    output.index == input.index)
                    return output.declaredAt;
            }
        }
        return producer.location;
    }

    /// An error in an included file also shows on the line that includes it.
    void markIncludes() {
        const std::vector<hlsl::Include>& includes = root_.module().preprocessor.includes;
        std::set<hlsl::SourceHandle> seen = {file_.source};
        for (const hlsl::Include& include : includes) {
            if (include.range.source != file_.source || !include.file ||
                !seen.insert(include.file).second)
                continue;
            std::vector<hlsl::SourceHandle> reached = {include.file};
            for (size_t i = 0; i < reached.size(); ++i) {
                for (const hlsl::Include& inner : includes) {
                    if (inner.range.source == reached[i] && inner.file &&
                        seen.insert(inner.file).second)
                        reached.push_back(inner.file);
                }
            }
            markInclude(include, reached);
        }
    }

    void markInclude(const hlsl::Include& include, std::span<const hlsl::SourceHandle> files) {
        for (const hlsl::SourceHandle file : files) {
            const std::string& path = (*file)->name;
            const auto known = findings_.problems.find(path);
            if (known == findings_.problems.end())
                continue;
            const auto error =
                std::ranges::find(known->second, Severity::Error, &Problem::severity);
            if (error == known->second.end())
                continue;
            add(file_.path(), {root_.rangeOf(include.range), Severity::Error,
                               fmt::format("in {}:{}: {}", fileNameOf(path),
                                           error->range.start.line + 1, error->message),
                               FileRange{path, error->range}});
            return;
        }
    }

    Project& project_;
    const FileView& file_;
    const Analysis& root_;
    const std::function<bool()>& isInterrupted_;
    Findings findings_;
    std::map<StageKey, Compilation> compiled_;
};

} // namespace

std::optional<Findings> diagnoseShader(Project& project, const FileView& file,
                                       const std::function<bool()>& isInterrupted) {
    try {
        return Diagnoser(project, file, isInterrupted).run();
    } catch (const Interruption&) {
        return std::nullopt;
    }
}

Findings diagnoseScene(Project& project, const std::string& path) {
    const auto scene = project.scene(path);
    const auto source = project.documents().readOrEmpty(path);
    const LineIndex lines(source->text);
    Findings findings{.dependencies = scene->dependencies};
    for (const auto& [severity, location, message] : scene->diagnostics) {
        const bool isHere = !location.source || location.source->name == path;
        findings.problems[path].push_back(
            isHere ? Problem{lines.rangeOf(location), severity, message}
                   : Problem{{},
                             severity,
                             fmt::format("in {}:{}: {}", fileNameOf(location.source->name),
                                         location.line, message)});
    }
    return findings;
}

} // namespace fxlab::lsp
