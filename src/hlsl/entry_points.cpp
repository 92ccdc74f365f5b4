#include "hlsl/entry_points.hpp"

#include "base/file.hpp"
#include "base/text.hpp"
#include "hlsl/lower/constant.hpp"
#include "hlsl/lower/semantics.hpp"
#include "hlsl/module.hpp"

#include <algorithm>
#include <set>

/// Finds the entry points of a file that comes with no word on what they are.
namespace fxlab::hlsl {
namespace {

/// The words of a name, in lower case: "lightVS_main2" has "light", "vs", "main", "2".
std::vector<std::string> wordsOf(std::string_view name) {
    const auto isUpper = [&](size_t i) {
        return i < name.size() && name[i] >= 'A' && name[i] <= 'Z';
    };
    const auto isLower = [&](size_t i) {
        return i < name.size() && name[i] >= 'a' && name[i] <= 'z';
    };
    std::vector<std::string> words;
    for (size_t i = 0; i < name.size(); ++i) {
        if (name[i] >= '0' && name[i] <= '9')
            words.emplace_back(1, name[i]);
        if (!isUpper(i) && !isLower(i))
            continue;
        const bool continues = i > 0 && (isLower(i) ? isLower(i - 1) || isUpper(i - 1)
                                                    : isUpper(i - 1) && !isLower(i + 1));
        if (!continues)
            words.emplace_back();
        words.back() += lowercase(name.substr(i, 1));
    }
    return words;
}

std::optional<Stage> stageOfWord(std::string_view word) {
    constexpr std::pair<std::string_view, Stage> others[] = {
        {"vert", Stage::Vertex},    {"vsh", Stage::Vertex}, {"frag", Stage::Pixel},
        {"fragment", Stage::Pixel}, {"psh", Stage::Pixel},  {"fs", Stage::Pixel}};
    for (size_t i = 0; i < stageCount; ++i) {
        const auto stage = static_cast<Stage>(i);
        if (word == stageCode(stage) || word == stageName(stage))
            return stage;
    }
    const auto* found = std::ranges::find(others, word, &std::pair<std::string_view, Stage>::first);
    return found == std::end(others) ? std::nullopt : std::optional(found->second);
}

struct Semantics {
    std::set<std::string> inputs;
    std::set<std::string> outputs;
    bool complete = true; ///< Every input and output has one.
};

Semantics semanticsOf(const FunctionDecl& function) {
    Semantics semantics;
    const auto add = [&](const VariableDecl& variable, std::set<std::string>& into) {
        try {
            for (const Element& element : elementsOf(variable, *variable.type))
                into.insert(element.signature.semantic);
        } catch (const Error&) {
            semantics.complete = false;
        }
    };
    add(function.result, semantics.outputs);
    for (const VariableDecl* parameter : function.parameters) {
        if (!isUniformParameter(*parameter) && parameter->isInput())
            add(*parameter, semantics.inputs);
        if (parameter->isOutput())
            add(*parameter, semantics.outputs);
    }
    return semantics;
}

std::optional<Stage> stageByAttributes(const FunctionDecl& function) {
    constexpr std::pair<std::string_view, Stage> marks[] = {
        {"numthreads", Stage::Compute},     {"maxvertexcount", Stage::Geometry},
        {"patchconstantfunc", Stage::Hull}, {"outputcontrolpoints", Stage::Hull},
        {"domain", Stage::Domain},          {"earlydepthstencil", Stage::Pixel}};
    for (const auto& [name, stage] : marks) {
        if (findAttribute(function.attributes, name))
            return stage;
    }
    return {};
}

std::optional<Stage> stageOf(const FunctionDecl& function, std::optional<Stage> fileStage) {
    if (const auto stage = stageByAttributes(function))
        return stage;
    const Semantics semantics = semanticsOf(function);
    const auto writes = [&](const char* semantic) { return semantics.outputs.contains(semantic); };
    const bool isMain = function.name == "main";
    const auto named = splitOffStage(function.name).stage;
    if (!isMain && (!semantics.complete || writes("SV_TESSFACTOR")))
        return {};
    if (writes("SV_TARGET") || writes("SV_DEPTH"))
        return Stage::Pixel;
    // A function that others call is a helper, unless its name says otherwise.
    if (!isMain && function.called && !named)
        return {};
    const auto hinted = named ? named : fileStage;
    if (isMain && hinted)
        return hinted;
    const bool takesPatch = std::ranges::any_of(
        function.parameters, [](const auto* each) { return each->type->isPatch(); });
    const bool takesAny = !semantics.inputs.empty();
    if (takesPatch || (!takesAny && !isMain && !named && function.result.semantic.empty()))
        return {};
    if (writes("SV_POSITION") || writes("POSITION"))
        return Stage::Vertex;
    const bool writesOnlyColors =
        semantics.outputs.size() == size_t{writes("COLOR")} + writes("DEPTH");
    if (writesOnlyColors &&
        (writes("COLOR") ? hinted != Stage::Vertex : takesAny && hinted == Stage::Pixel))
        return Stage::Pixel;
    if (!semantics.outputs.empty() && (hinted == Stage::Vertex || isMain))
        return Stage::Vertex;
    return isMain ? std::optional(Stage::Pixel) : std::nullopt;
}

bool sameArguments(const Expr& a, const Expr& b) {
    return std::ranges::equal(a.operands, b.operands, [](const Expr* x, const Expr* y) {
        const auto numbers = constantOf(*x);
        return numbers ? numbers == constantOf(*y) : x->variable && x->variable == y->variable;
    });
}

} // namespace

StagedName splitOffStage(std::string_view name) {
    StagedName split;
    for (const std::string& word : wordsOf(name)) {
        if (const auto stage = stageOfWord(word))
            split.stage = stage;
        else if (word != "shader")
            split.rest += word;
    }
    return split;
}

std::vector<EntryPoint> findEntryPoints(const Module& module) {
    std::unordered_map<const FunctionDecl*, std::vector<const Expr*>> compiled;
    for (const Expr* expression : module.compileExpressions) {
        const Expr& call = *expression->operands[0];
        auto& variants = compiled[call.function->definition];
        const auto repeats = [&](const Expr* other) {
            return other->name.substr(0, 2) == expression->name.substr(0, 2) &&
                   sameArguments(*other->operands[0], call);
        };
        if (std::ranges::none_of(variants, repeats))
            variants.push_back(expression);
    }

    const auto fileStage = splitOffStage(fileNameOf(module.source->name)).stage;
    std::vector<EntryPoint> entries;
    for (const FunctionDecl* function : module.functions) {
        for (const Expr* expression : compiled[function])
            entries.push_back(entryPointOf(module, *expression));
        // An effect's techniques name its entry points.
        if (!module.compileExpressions.empty() && function->name != "main")
            continue;
        EntryPoint entry{.name = std::string(function->name), .wantedAt = function->at};
        const auto stage = function->owner || !compiled[function].empty()
                               ? std::nullopt
                               : stageOf(*function, fileStage);
        if (stage && findFunction(module, entry.name) == function) {
            entry.stage = *stage;
            entries.push_back(std::move(entry));
        }
    }
    return entries;
}

} // namespace fxlab::hlsl
