#include "lsp/protocol/conversions.hpp"

#include "base/text.hpp"

#include <nlohmann/json.hpp>

namespace fxlab::lsp {

TextPosition positionFrom(const Json& json) {
    const auto count = [&](const char* name) {
        return static_cast<uint32_t>(std::clamp<double>(json.at(name).get<double>(), 0, INT32_MAX));
    };
    return {count("line"), count("character")};
}

TextRange rangeFrom(const Json& json) {
    return {positionFrom(json.at("start")), positionFrom(json.at("end"))};
}

const Json& memberOf(const Json& json, const std::string& path) {
    static const Json missing;
    const Json::json_pointer pointer(path);
    return json.contains(pointer) ? json.at(pointer) : missing;
}

Json toJson(TextPosition position) {
    return {{"line", position.line}, {"character", position.character}};
}

Json toJson(const TextRange& range) {
    return {{"start", toJson(range.start)}, {"end", toJson(range.end)}};
}

Json toJson(const Completions& completions) {
    Json items = Json::array();
    for (const Completion& each : completions.items) {
        Json item;
        item["label"] = each.label;
        item["kind"] = static_cast<int>(each.kind);
        item["sortText"] = fmt::format("{:06}", items.size());
        if (!each.detail.empty())
            item["detail"] = each.detail;
        if (!each.documentation.empty())
            item["documentation"] = each.documentation;
        if (completions.replaces)
            item["textEdit"] = {{"range", toJson(*completions.replaces)}, {"newText", each.label}};
        items.push_back(std::move(item));
    }
    Json list = {{"isIncomplete", completions.isIncomplete}};
    list["items"] = std::move(items);
    return list;
}

Json toJson(const SignatureHelp& help) {
    if (help.signatures.empty())
        return nullptr;
    Json signatures = Json::array();
    for (const CallSignature& signature : help.signatures) {
        Json parameters = Json::array();
        for (const std::string& parameter : signature.parameters)
            parameters.push_back({{"label", parameter}});
        signatures.push_back({{"label", signature.label()},
                              {"documentation", signature.summary},
                              {"parameters", parameters}});
    }
    return {{"signatures", signatures},
            {"activeSignature", help.activeSignature},
            {"activeParameter", help.activeParameter}};
}

Json toJson(const Hover& hover, bool asMarkdown) {
    std::vector<std::string> parts = hover.paragraphs;
    if (!hover.code.empty())
        parts.insert(parts.begin(), asMarkdown ? "```hlsl\n" + hover.code + "\n```" : hover.code);
    return {{"contents",
             {{"kind", asMarkdown ? "markdown" : "plaintext"}, {"value", join(parts, "\n\n")}}},
            {"range", toJson(hover.range)}};
}

Json toJson(const OutlineItem& item) {
    Json children = Json::array();
    for (const OutlineItem& child : item.children)
        children.push_back(toJson(child));
    return {{"name", item.name},
            {"detail", item.detail},
            {"kind", static_cast<int>(item.kind)},
            {"range", toJson(item.range)},
            {"selectionRange", toJson(item.nameRange)},
            {"children", children}};
}

Json toJson(const Problem& problem) {
    const int severity = problem.severity == Severity::Error     ? 1
                         : problem.severity == Severity::Warning ? 2
                                                                 : 3;
    return {{"range", toJson(problem.range)},
            {"severity", severity},
            {"source", "fxlab"},
            {"message", problem.message}};
}

hlsl::ParseOptions optionsFrom(const Json& settings, const std::string& root) {
    hlsl::ParseOptions options;
    const Json& defines = memberOf(settings, "/defines");
    for (const auto& [name, value] : defines.items()) {
        const std::string text = value.is_string() ? value.get<std::string>() : value.dump();
        if (defines.is_array())
            options.defines.push_back(parseDefine(text));
        else if (defines.is_object() && value != false)
            options.defines.push_back({name, value == true ? "1" : text});
    }
    for (const Json& folder : memberOf(settings, "/includeFolders")) {
        const std::string written = folder.get<std::string>();
        options.includeFolders.push_back(
            normalPath(isFilePath(written) ? written : joinPath(root, written)));
    }
    return options;
}

} // namespace fxlab::lsp
