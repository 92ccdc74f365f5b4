#include "cli/entry_arguments.hpp"

#include "app/workspace.hpp"
#include "base/text.hpp"

namespace fxlab::cli {

std::vector<Option> EntryArguments::options() {
    return std::vector<Option>{
               {"--entry", "NAME", "The function to compile", &entry},
               {"--stage", "vs|hs|ds|gs|ps|cs", "The stage to compile it for", &stage},
           } +
           shaders.options();
}

hlsl::ParseOptions EntryArguments::parseOptions() const {
    return withStdlib(shaders.parseOptions());
}

std::optional<Stage> EntryArguments::wantedStage() const {
    if (stage.empty())
        return std::nullopt;
    for (size_t i = 0; i < stageCount; ++i) {
        const auto each = static_cast<Stage>(i);
        if (stage == stageCode(each) || stage == stageName(each))
            return each;
    }
    failOption("--stage", "vs, hs, ds, gs, ps or cs", stage);
}

std::vector<hlsl::EntryPoint> EntryArguments::choose(const hlsl::Module& module,
                                                     const std::string& path) const {
    const std::optional<Stage> wanted = wantedStage();
    if (wanted && !entry.empty())
        return {{entry, *wanted}};
    std::vector<hlsl::EntryPoint> found = hlsl::findEntryPoints(module);
    std::vector<std::string> names;
    names.reserve(found.size());
    for (const hlsl::EntryPoint& each : found)
        names.push_back(each.name);
    std::erase_if(found, [&](const hlsl::EntryPoint& each) {
        return (wanted && each.stage != *wanted) || (!entry.empty() && each.name != entry);
    });
    if (found.empty() && wanted)
        return {{"main", *wanted}};
    if (found.empty() && !entry.empty()) {
        const std::string hint = didYouMean(entry, names);
        fail(wholeFile(path), "found no entry point '{}'{}", entry,
             hint.empty() ? "; if there is such a function, give its --stage too" : hint);
    }
    return found;
}

void withReportedLog(const std::function<void(LoadLog&)>& action) {
    LoadLog log;
    try {
        action(log);
    } catch (const Error&) {
        printDiagnostics(log.diagnostics());
        throw;
    }
    printDiagnostics(log.diagnostics());
}

} // namespace fxlab::cli
