#include "guess/chains.hpp"

#include "base/file.hpp"
#include "base/text.hpp"
#include "guess/words.hpp"

#include <algorithm>

namespace fxlab::guess {
namespace {

std::string lettersOf(const std::string& name) {
    std::string letters = lowercase(name);
    std::erase_if(letters, [](char c) { return c == '_' || c == '-' || c == '.' || c == ' '; });
    return letters;
}

/// Steps up and down from one file's folder to the other's.
size_t stepsBetween(const std::string& a, const std::string& b) {
    const std::vector<std::string> from = split(folderOf(a), '/');
    const std::vector<std::string> to = split(folderOf(b), '/');
    const auto [left, right] = std::ranges::mismatch(from, to);
    return static_cast<size_t>((from.end() - left) + (to.end() - right));
}

/// Folders that each hold whole pipelines are separate programs.
bool areNeighbors(const Candidate& a, const Candidate& b) {
    const size_t steps = stepsBetween(a.file.path, b.file.path);
    return steps == 0 || (steps <= 2 && !(a.hasCompany && b.hasCompany));
}

/// About 1 for related names, and 3 or more for the same name.
float affinity(const Candidate& a, const Candidate& b) {
    const auto entryName = [](const Candidate& one) {
        return lettersOf(stemWithout(one.file.entry.name, one.stage()));
    };
    const std::string first = lettersOf(a.stem);
    const std::string second = lettersOf(b.stem);
    const auto prefix = std::ranges::mismatch(first, second).in1 - first.begin();
    return (first == second ? 3 : similarity(first, second) + (prefix >= 4 ? 0.3F : 0)) +
           (a.file.path == b.file.path ? 1 : 0) + 0.4F * similarity(entryName(a), entryName(b)) -
           0.6F * static_cast<float>(stepsBetween(a.file.path, b.file.path));
}

bool supplies(const SignatureElement& output, const SignatureElement& input) {
    return output.index == input.index && output.perPatch == input.perPatch &&
           (output.semantic == input.semantic ||
            (input.semantic == "SV_POSITION" && output.semantic == "POSITION"));
}

size_t countOfSemantic(const std::vector<SignatureElement>& elements, std::string_view semantic) {
    return static_cast<size_t>(std::ranges::count(elements, semantic, &SignatureElement::semantic));
}

/// How well a stage's outputs suit the next one's inputs; nothing if they cannot be joined.
std::optional<float> fit(const Candidate& producer, const Candidate& consumer) {
    if ((producer.stage() == Stage::Hull) != (consumer.stage() == Stage::Domain))
        return std::nullopt;
    if (!producer.signature || !consumer.signature)
        return sameStem(producer, consumer) ? std::optional(0.0F) : std::nullopt;
    const std::vector<SignatureElement>& outputs = producer.signature->outputs;
    const hlsl::StageSignature& next = *consumer.signature;
    if (producer.stage() == Stage::Hull &&
        (producer.signature->outputVertices < next.inputVertices ||
         countOfSemantic(outputs, "SV_TESSFACTOR") !=
             countOfSemantic(next.inputs, "SV_TESSFACTOR")))
        return std::nullopt;
    // Files of one name that do not link belong together still: the error is what there is to see.
    const auto mismatch = sameStem(producer, consumer) ? std::optional(-4.0F) : std::nullopt;
    float score = 0;
    size_t passed = 0;
    for (size_t i = 0; i < next.inputs.size(); ++i) {
        const auto output = std::ranges::find_if(
            outputs, [&](const SignatureElement& each) { return supplies(each, next.inputs[i]); });
        if (output == outputs.end() && next.read[i])
            return mismatch;
        if (next.read[i] && consumer.stage() == Stage::Pixel && !sameStem(producer, consumer) &&
            output->components + 1 < next.inputs[i].components)
            return std::nullopt;
        passed += output != outputs.end() && output->semantic != "SV_POSITION";
        score -= output == outputs.end()                           ? 0.3F
                 : output->components != next.inputs[i].components ? (next.read[i] ? 0.5F : 0.1F)
                                                                   : 0;
    }
    const bool placed = countOfSemantic(outputs, "SV_POSITION") > 0;
    score -= std::min(0.5F, 0.1F * static_cast<float>(outputs.size() - placed - passed));
    if (consumer.stage() != Stage::Pixel)
        return score - (placed && consumer.stage() == Stage::Hull ? 1 : 0);
    // Direct3D 9 calls it POSITION, but so does a stage that feeds a hull or geometry shader.
    const bool oldPosition = std::ranges::any_of(outputs, [](const SignatureElement& output) {
        return output.semantic == "POSITION" && output.components == 4;
    });
    return placed ? score : oldPosition ? std::optional(score - 2.5F) : mismatch;
}

struct Chain {
    std::vector<const Candidate*> stages;
    float score = 0;
};

/// The few candidates for a stage that are nearest to `anchor`.
std::vector<std::pair<float, const Candidate*>> nearestFor(Stage stage, const Candidate& anchor,
                                                           std::span<const Candidate> candidates) {
    constexpr size_t most = 24;
    std::vector<std::pair<float, const Candidate*>> nearest;
    for (const Candidate& candidate : candidates)
        if (candidate.stage() == stage && areNeighbors(anchor, candidate) &&
            (candidate.signature || sameStem(anchor, candidate)))
            nearest.emplace_back(affinity(anchor, candidate), &candidate);
    std::ranges::stable_sort(nearest, std::greater(), [](const auto& one) { return one.first; });
    nearest.resize(std::min(nearest.size(), most));
    return nearest;
}

} // namespace

std::string stemWithout(const std::string& name, Stage stage) {
    constexpr std::array<std::array<std::string_view, 5>, stageCount> spellings = {{
        {"vs", "vertex", "vert", "vsh", "vtx"},
        {"hs", "hull", "tesc", "tcs", "hsh"},
        {"ds", "domain", "tese", "tes", "dsh"},
        {"gs", "geometry", "geom", "geo", "gsh"},
        {"ps", "pixel", "fragment", "frag", "fs"},
        {"cs", "compute", "comp", "kernel", "csh"},
    }};
    const Words words(name);
    std::string stem = name;
    const auto remove = [&](std::string_view word) {
        const std::string lower = lowercase(stem);
        const bool leads = words.list().front() == word && words.list().back() != word;
        stem.erase(leads ? lower.find(word) : lower.rfind(word), word.size());
    };
    const auto stands = [&](std::string_view word) {
        return std::ranges::count(words.list(), word) > 0;
    };
    const auto& own = spellings[static_cast<size_t>(stage)];
    if (const auto* word = std::ranges::find_if(own, stands); word != own.end())
        remove(*word);
    else if (lowercase(name).ends_with(own[0]))
        stem.resize(stem.size() - own[0].size());
    if (stands("shader"))
        remove("shader");
    stem.erase(0, stem.find_first_not_of("_-. "));
    stem.erase(stem.find_last_not_of("_-. ") + 1);
    return stem;
}

bool sameStem(const Candidate& a, const Candidate& b) {
    return lettersOf(a.stem) == lettersOf(b.stem) && areNeighbors(a, b);
}

std::vector<const Candidate*> bestChain(std::span<const Candidate* const> given,
                                        std::span<const Candidate> candidates) {
    // A stage that a pipeline can do without must be needed, or have nearly the same name.
    constexpr float optionalCost = 1.9F;
    constexpr float pixelWorth = 3;
    const Candidate& anchor = *given.front();
    std::vector<Chain> chains = {{}}; // The best for each last stage.
    for (const Stage stage :
         {Stage::Vertex, Stage::Hull, Stage::Domain, Stage::Geometry, Stage::Pixel}) {
        const auto fixed = std::ranges::find(given, stage, &Candidate::stage);
        std::vector<std::pair<float, const Candidate*>> options;
        if (fixed == given.end())
            options = nearestFor(stage, anchor, candidates);
        else
            options = {{0.0F, *fixed}};
        std::vector<Chain> longer;
        for (auto [worth, option] : options) {
            worth += stage == Stage::Pixel    ? pixelWorth
                     : stage == Stage::Vertex ? 0
                                              : -optionalCost;
            if (stage != Stage::Pixel && stage != Stage::Vertex && sameStem(anchor, *option))
                worth += optionalCost;
            Chain best;
            for (const Chain& chain : chains) {
                const auto joint =
                    chain.stages.empty() ? std::optional(0.0F) : fit(*chain.stages.back(), *option);
                if (joint && (best.stages.empty() || chain.score + *joint + worth > best.score)) {
                    best = {chain.stages, chain.score + *joint + worth};
                    best.stages.push_back(option);
                }
            }
            if (!best.stages.empty())
                longer.push_back(std::move(best));
        }
        if (fixed != given.end() || stage == Stage::Vertex)
            chains.clear();
        chains.insert(chains.end(), longer.begin(), longer.end());
    }
    std::erase_if(chains, [](const Chain& chain) {
        const Candidate& last = *chain.stages.back();
        return last.stage() != Stage::Pixel &&
               (!last.signature || last.stage() == Stage::Hull ||
                countOfSemantic(last.signature->outputs, "SV_POSITION") == 0);
    });
    const auto best = std::ranges::max_element(chains, {}, &Chain::score);
    return best == chains.end() ? std::vector<const Candidate*>() : best->stages;
}

} // namespace fxlab::guess
