#include "guess/sets.hpp"

#include "base/file.hpp"
#include "base/hash.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "guess/chains.hpp"
#include "guess/words.hpp"
#include "shader/shadertoy.hpp"

#include <algorithm>
#include <filesystem>

namespace fxlab::guess {
namespace {

bool isShaderFile(const std::string& path) {
    static const std::set<std::string> extensions = {
        ".hlsl", ".fx",   ".vs",   ".hs",   ".ds",   ".gs",   ".ps",   ".vsh",
        ".psh",  ".glsl", ".vert", ".tesc", ".tese", ".geom", ".frag", ".comp"};
    return extensions.contains(extensionOf(path));
}

/// What one file offers.
struct Offer {
    std::vector<Candidate> candidates;
    bool standsAlone = false; ///< An effect, a Shadertoy shader, or a broken file of no stage.
    bool isForeign = false;   ///< One stage in GLSL.
    std::string contents;     ///< Equal for files that are the same, with all that they include.
};

/// The stage that the last telling word of a file's name speaks of.
std::optional<Stage> stageByName(const std::string& path) {
    std::optional<Stage> found;
    const Words words(fileNameOf(path));
    for (const std::string& word : words.list())
        for (size_t i = 0; i < stageCount; ++i)
            if (const auto stage = static_cast<Stage>(i);
                word == stageCode(stage) || word == stageName(stage))
                found = stage;
    return found;
}

Candidate candidateOf(const StageFile& file, const ShaderLoader& shaders, LoadLog& log) {
    Candidate candidate{file, stemWithout(stemOf(file.path), file.entry.stage)};
    try {
        candidate.signature =
            hlsl::signatureOf({shaders.module(file.path, {}, log), file.entry}, log);
    } catch (const Error&) {
        candidate.signature.reset(); // The error shows when its set is loaded.
    }
    return candidate;
}

void readOffer(Offer& offer, const std::string& path, const ShaderLoader& shaders, LoadLog& log) {
    offer.standsAlone = isShadertoy(*readSource(path));
    if (offer.standsAlone || languageOf(path) != Language::Hlsl) {
        offer.isForeign = !offer.standsAlone && stageOfFile(path);
        return;
    }
    const auto module = shaders.module(path, {}, log);
    offer.standsAlone = !hlsl::techniquesOf(*module).empty();
    if (offer.standsAlone)
        return;
    for (const hlsl::EntryPoint& entry : hlsl::findEntryPoints(*module))
        offer.candidates.push_back(candidateOf({path, entry}, shaders, log));
}

/// The warnings of these files are not the caller's concern until one of them is drawn.
Offer offerOf(const std::string& path, const ShaderLoader& shaders, LoadLog& log) {
    Offer offer;
    LoadLog own;
    own.dependOn(path);
    try {
        readOffer(offer, path, shaders, own);
    } catch (const Error&) {
        if (const auto stage = stageByName(path))
            offer.candidates = {
                {{path, {.name = "main", .stage = *stage}}, stemWithout(stemOf(path), *stage)}};
        offer.standsAlone = offer.candidates.empty();
    }
    std::set<std::string> digests;
    for (const std::string& file : own.files()) {
        log.dependOn(file);
        try {
            digests.insert(digestOf(readFile(file).bytes()));
        } catch (const Error&) {
            continue; // An include folder that was searched in vain.
        }
    }
    offer.contents = join(std::vector(digests.begin(), digests.end()), "");
    return offer;
}

std::vector<Offer> offersOf(const std::vector<std::string>& paths, const ShaderLoader& shaders,
                            LoadLog& log) {
    std::vector<Offer> offers(paths.size());
    parallelFor(paths.size(), [&](size_t i) { offers[i] = offerOf(paths[i], shaders, log); });
    return offers;
}

std::vector<Candidate> candidatesOf(const std::vector<Offer>& offers) {
    std::vector<Candidate> candidates;
    for (const Offer& offer : offers)
        candidates.insert(candidates.end(), offer.candidates.begin(), offer.candidates.end());
    std::set<std::pair<std::string, Stage>> present;
    for (const Candidate& one : candidates)
        present.emplace(folderOf(one.file.path), one.stage());
    for (Candidate& one : candidates)
        one.hasCompany = present.contains({folderOf(one.file.path), Stage::Vertex}) &&
                         present.contains({folderOf(one.file.path), Stage::Pixel});

    return candidates;
}

bool readsOnlyScreen(const hlsl::StageSignature& pixel) {
    for (size_t i = 0; i < pixel.inputs.size(); ++i)
        if (pixel.read[i] && (pixel.inputs[i].semantic != "TEXCOORD" || pixel.inputs[i].index != 0))
            return false;
    return true;
}

ShaderSet setOf(const Candidate& anchor, const std::vector<const Candidate*>& chain,
                bool namedByEntry) {
    std::string name = anchor.stem;
    if (namedByEntry)
        name += (name.empty() ? "" : ":") + anchor.file.entry.name;
    ShaderSet set{joinPath(folderOf(anchor.file.path), name)};
    for (const Candidate* stage : chain) {
        set.stages.push_back(stage->file);
        if (std::ranges::count(set.files, stage->file.path) == 0)
            set.files.push_back(stage->file.path);
    }
    if (std::ranges::any_of(chain, [](const Candidate* one) { return !one->signature; }))
        set.stages.clear();
    return set;
}

/// Each pixel shader makes a set, and then each other stage that is in none yet.
std::vector<ShaderSet> chainSets(const std::vector<Candidate>& candidates, LoadLog& log) {
    std::vector<ShaderSet> sets;
    std::set<const Candidate*> used;
    for (const Stage stage : {Stage::Compute, Stage::Pixel, Stage::Geometry, Stage::Domain,
                              Stage::Hull, Stage::Vertex}) {
        for (const Candidate& anchor : candidates) {
            if (anchor.stage() != stage || used.contains(&anchor))
                continue;
            const std::array given = {&anchor};
            std::vector<const Candidate*> chain;
            if (stage != Stage::Compute)
                chain = bestChain(given, candidates);
            // An unrelated vertex shader is no better than the one that fxlab has.
            if (stage == Stage::Pixel && anchor.signature && readsOnlyScreen(*anchor.signature) &&
                anchor.signature->inputs.size() <= 1 &&
                std::ranges::none_of(chain,
                                     [&](const Candidate* other) {
                                         return other != &anchor &&
                                                (other->stem.empty() || sameStem(*other, anchor));
                                     }) &&
                std::ranges::count(candidates, Stage::Pixel, &Candidate::stage) > 1)
                chain.clear();
            if (chain.empty() && (stage >= Stage::Pixel || !anchor.signature))
                chain = {&anchor};
            if (chain.empty()) {
                log.warn(anchor.file.entry.wantedAt,
                         "this {} shader fits no other stage here, so it is in no set",
                         stageName(stage));
                continue;
            }
            used.insert(chain.begin(), chain.end());
            const auto isRival = [&](const Candidate& other) {
                return other.file.path == anchor.file.path && other.stage() == stage;
            };
            sets.push_back(setOf(anchor, chain, std::ranges::count_if(candidates, isRival) > 1));
        }
    }
    return sets;
}

/// Those that belong to a scene in a subfolder are left out.
std::vector<std::string> shaderFilesUnder(const std::string& folder) {
    std::vector<std::string> files = filesUnder(folder);
    std::vector<std::string> scenes;
    for (const std::string& file : files)
        if (fileNameOf(file) == "scene.toml")
            scenes.push_back(folderOf(file) + "/");
    std::erase_if(files, [&](const std::string& file) {
        return !isShaderFile(file) ||
               std::ranges::any_of(scenes, [&](const auto& one) { return file.starts_with(one); });
    });
    return files;
}

/// Makes the names relative and unique, and counts copies.
std::vector<ShaderSet> tidied(std::vector<ShaderSet> sets, const std::string& folder,
                              const std::map<std::string, std::string>& contents) {
    std::ranges::stable_sort(sets, {}, [](const ShaderSet& set) { return lowercase(set.name); });
    std::vector<ShaderSet> kept;
    std::map<std::string, size_t> indexOfContents;
    std::map<std::string, int> namesakes;
    for (ShaderSet& set : sets) {
        std::string key = fileNameOf(set.name);
        for (const std::string& file : set.files)
            key += contents.at(file);
        if (const auto [known, added] = indexOfContents.emplace(key, kept.size()); !added) {
            ++kept[known->second].copies;
            continue;
        }
        set.name = std::filesystem::path(set.name).lexically_proximate(folder).generic_string();
        // Files that are named only for their stages go by their folder.
        if (set.name.ends_with('/'))
            set.name.pop_back();
        if (set.name == ".")
            set.name = "main";
        if (const int count = ++namesakes[set.name]; count > 1)
            set.name += fmt::format("-{}", count);
        kept.push_back(std::move(set));
    }
    return kept;
}

} // namespace

std::vector<ShaderSet> findSets(const std::string& folder, const ShaderLoader& shaders,
                                LoadLog& log) {
    log.dependOn(folder);
    log.dependOn(joinPath(folder, "scene.toml"));
    const std::vector<std::string> paths = shaderFilesUnder(folder);
    const std::vector<Offer> offers = offersOf(paths, shaders, log);
    std::vector<ShaderSet> sets = chainSets(candidatesOf(offers), log);
    std::map<std::string, std::string> contents;
    std::map<std::string, std::vector<std::string>> foreign;
    for (size_t i = 0; i < paths.size(); ++i) {
        contents[paths[i]] = offers[i].contents;
        const std::string stem = stemOf(paths[i]);
        if (offers[i].standsAlone)
            sets.push_back({joinPath(folderOf(paths[i]), stem), {paths[i]}});
        else if (offers[i].isForeign)
            foreign[joinPath(folderOf(paths[i]), stem.substr(0, stem.find('.')))].push_back(
                paths[i]);
    }
    for (auto& [name, files] : foreign)
        sets.push_back({name, std::move(files)});
    if (sets.empty())
        fail(wholeFile(folder), "this folder has no scene.toml, and no shaders that can be drawn");
    return tidied(std::move(sets), folder, contents);
}

Inputs inputsOf(const ShaderSet& set, Inputs inputs) {
    std::erase_if(inputs.paths, isFolder);
    inputs.paths.insert(inputs.paths.end(), set.files.begin(), set.files.end());
    inputs.stages = set.stages;
    inputs.pick.clear();
    return inputs;
}

std::vector<StageFile> completeFromSiblings(const std::vector<StageFile>& stages,
                                            const ShaderLoader& shaders, LoadLog& log) {
    const std::string folder = folderOf(stages.back().path);
    std::vector<std::string> paths;
    for (const std::string& name : entriesOf(folder))
        if (isShaderFile(name) && isFile(joinPath(folder, name)) &&
            stageByName(name) != Stage::Pixel)
            paths.push_back(joinPath(folder, name));

    LoadLog quiet;
    std::vector<Candidate> own;
    std::vector<const Candidate*> given;
    own.reserve(stages.size());
    for (size_t i = stages.size(); i-- > 0;)
        given.push_back(&own.emplace_back(candidateOf(stages[i], shaders, quiet)));
    const std::vector<Candidate> candidates = candidatesOf(offersOf(paths, shaders, log));
    std::vector<StageFile> chain;
    for (const Candidate* stage : bestChain(given, candidates))
        chain.push_back(stage->file);
    return chain;
}

bool needsNoVertexShader(const StageFile& pixel, const ShaderLoader& shaders, LoadLog& log) {
    return readsOnlyScreen(
        hlsl::signatureOf({shaders.module(pixel.path, {}, log), pixel.entry}, log));
}

} // namespace fxlab::guess
