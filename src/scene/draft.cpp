#include "scene/draft.hpp"

#include "base/text.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace fxlab {
namespace {

/// It has no folder, so the scene's paths are the caller's own.
constexpr const char* draftSourceName = "(default scene)";

std::string valueText(const DraftEntry& entry, const std::string& folder) {
    if (entry.file.empty())
        return entry.value;
    std::error_code error;
    const std::string path =
        folder.empty() ? entry.file
                       : std::filesystem::proximate(entry.file,
                                                    std::filesystem::absolute(folder, error), error)
                             .generic_string();
    return quoteToml((error ? entry.file : path) + entry.value);
}

std::string controlText(const DraftEntry& guess, const std::string& folder) {
    constexpr size_t longestChoice = 400;
    std::string text = fmt::format("\n[[control]]\nkey = {}\n", quoteToml(guess.key));
    if (const std::vector<std::string> path = split(guess.key, '.'); path.size() > 2)
        text += fmt::format("label = {}\n",
                            quoteToml(path[path[1] == "main" ? 0 : 1] + " " + path.back()));
    if (guess.range)
        return text + fmt::format("range = [{}, {}]\n", tomlNumber(guess.range->x),
                                  tomlNumber(guess.range->y));
    std::vector<std::string> choices = guess.alternatives;
    choices.insert(choices.begin(), valueText(guess, folder));
    // The panel has a better widget for numbers than a list.
    if (choices.front().find_first_of("\"{") == std::string::npos ||
        choices.front().size() > longestChoice)
        return text;
    if (guess.key.ends_with(".mesh") && choices.size() == 1)
        choices.insert(choices.end(), {R"({ shape = "sphere" })", R"({ shape = "torus" })"});
    if (guess.value.starts_with("\"@texture.") || guess.value.starts_with("\"@target."))
        choices.emplace_back("[1, 1, 1]");
    return text + fmt::format("choices = {}\n", tomlList(choices));
}

} // namespace

DraftEntry& DraftTable::set(DraftEntry entry) {
    const auto known = std::ranges::find(entries, entry.key, &DraftEntry::key);
    if (known == entries.end())
        return entries.emplace_back(std::move(entry));
    return *known = std::move(entry);
}

void DraftTable::setFile(const std::string& key, const std::string& file,
                         const std::string& suffix) {
    set({.key = key, .value = suffix, .file = file});
}

DraftTable& SceneDraft::operator[](const std::string& name) {
    const auto known = std::ranges::find(tables, name, &DraftTable::name);
    return known == tables.end() ? tables.emplace_back(DraftTable{name}) : *known;
}

DraftTable& SceneDraft::addPass() {
    return tables.emplace_back(DraftTable{"pass"});
}

std::vector<DraftEntry> SceneDraft::guesses() const {
    std::vector<DraftEntry> guesses;
    size_t passes = 0;
    for (const DraftTable& table : tables) {
        const std::string prefix =
            table.name == "pass" ? fmt::format("pass.{}", passes++) : table.name;
        for (const DraftEntry& entry : table.entries)
            if (!entry.reason.empty())
                guesses.emplace_back(entry).key = prefix + "." + entry.key;
    }
    return guesses;
}

std::string SceneDraft::text(const std::string& folder) const {
    std::string text;
    for (const DraftTable& table : tables) {
        if (table.entries.empty() && table.name != "pass")
            continue;
        text += table.comment.empty() ? "\n" : fmt::format("\n# {}\n", table.comment);
        text += table.name == "pass" ? "[[pass]]\n" : fmt::format("[{}]\n", table.name);
        for (const DraftEntry& entry : table.entries) {
            if (!entry.reason.empty())
                text += fmt::format("# A guess: {}.\n", entry.reason);
            text += fmt::format("{} = {}\n", entry.key, valueText(entry, folder));
        }
    }
    for (const DraftEntry& guess : guesses())
        text += controlText(guess, folder);
    return text;
}

Node SceneDraft::document() const {
    // TOML is UTF-8. A file whose name is not is still found by the decoded one.
    Node root = parseToml(
        std::make_shared<const Source>(Source{draftSourceName, decodeText(bytesOf(text()))}));
    Node* values = root.find("values");
    for (const DraftEntry& guess : guesses())
        if (values && guess.key.starts_with("values."))
            if (Node* value = values->find(guess.key.substr(guess.key.find('.') + 1)))
                markAsGuess(*value, guess.reason);
    return root;
}

std::string tomlNumber(double number) {
    return std::abs(number) < 1e-6 ? "0" : fmt::format("{:.4g}", number);
}

std::string tomlVector(const Vec3& vector) {
    return tomlList(std::array{tomlNumber(vector.x), tomlNumber(vector.y), tomlNumber(vector.z)});
}

std::string tomlList(std::span<const std::string> items) {
    return "[" + join(items, ", ") + "]";
}

} // namespace fxlab
