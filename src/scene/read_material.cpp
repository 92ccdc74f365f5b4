#include "scene/readers.hpp"
#include "scene/state_names.hpp"

#include <algorithm>

namespace fxlab {
namespace {

/// Splits "file:name". The colon of a drive letter is not followed by a bare name.
std::pair<std::string, std::string> splitEntry(const Node& node,
                                               const std::vector<std::string>& includeFolders) {
    const auto text = as<std::string>(node);
    size_t colon = text.rfind(':');
    if (colon != std::string::npos && text.find_first_of("/\\", colon) != std::string::npos)
        colon = std::string::npos;
    return {resolvePath(node, text.substr(0, colon), includeFolders),
            colon == std::string::npos ? "" : text.substr(colon + 1)};
}

void readConstants(const Node& node, Material& material) {
    constexpr uint32_t registers = 14;
    constexpr size_t mostWords = 16384;
    for (const Node& item : as<Node>(node).items) {
        uint32_t slot = 0;
        while (slot < registers && item.key != fmt::format("b{}", slot))
            ++slot;
        if (slot == registers)
            fail(item.keyLocation, "'{}' is not a register; expected b0 to b{}", item.key,
                 registers - 1);
        std::vector<uint32_t> words;
        for (const Node* word : flattened(item))
            words.push_back(
                asWord(*word, word->is(Node::Kind::Float) ? Scalar::Float : Scalar::Uint));
        if (words.size() > mostWords)
            fail(item.location, "a constant buffer holds at most {} words", mostWords);
        material.constants.emplace_back(slot, std::move(words));
    }
}

void requireWholePipeline(const Node& node) {
    for (const auto& [stage, needed] :
         {std::pair("hull", "domain"), {"domain", "hull"}, {"hull", "vertex"}})
        if (const Node* present = node.find(stage); present && !node.find(needed))
            fail(present->keyLocation, "a {} shader needs a {} shader with it", stage, needed);
}

} // namespace

Material readMaterial(const Node& node, const std::vector<std::string>& includeFolders) {
    Fields fields(node);
    Material material{namedAfter(node)};
    for (size_t i = 0; i < stageCount; ++i) {
        const auto stage = static_cast<Stage>(i);
        const Node* file = fields.find(stageName(stage));
        if (!file)
            continue;
        const auto [path, entry] = splitEntry(*file, includeFolders);
        material.stages.push_back(
            {path,
             {.name = entry.empty() ? "main" : entry, .stage = stage, .wantedAt = file->location}});
        fields.allowOneOf({stageName(stage), "effect"});
        if (stage != Stage::Compute)
            fields.allowOneOf({stageName(stage), "compute"});
    }
    if (const Node* effect = fields.find("effect")) {
        const auto [path, technique] = splitEntry(*effect, includeFolders);
        material.effect = {path, technique, effect->location};
    }
    material.states = readStates(fields);
    fields.choose("topology", material.topology, topologyNames);
    fields.read("displacement", material.displacement);
    fields.read("tessellation_range", material.tessellationRange);
    fields.choose("matrices", material.columnVectors, namesOf("row-vector", "column-vector"));
    fields.read("defines", material.defines);
    fields.read("values", material.values);
    if (const Node* constants = fields.find("constants"))
        readConstants(*constants, material);
    fields.finish();
    requireWholePipeline(node);
    if (material.displacement.value_or(0) < 0)
        failExpected(*node.find("displacement"), "0 or more");
    if (material.tessellationRange.value_or(0) < 0)
        failExpected(*node.find("tessellation_range"), "0 or more");
    return material;
}

} // namespace fxlab
