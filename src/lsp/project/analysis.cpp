#include "lsp/project/analysis.hpp"

#include "shader/shadertoy.hpp"

#include <algorithm>

namespace fxlab::lsp {

Analysis::Analysis(const Documents& documents, const std::string& path, hlsl::ParseOptions options)
    : path_(path), options_(std::move(options)) {
    options_.files = &documents;
    LoadLog log;
    log.dependOn(path);
    module_ = analyzeHlsl(documents.readOrEmpty(path), options_, log);
    warnings_ = log.diagnostics();
    dependencies_ = documents.dependenciesOn(log.files());
}

hlsl::SourceHandle Analysis::sourceOf(std::string_view path) const {
    for (const std::shared_ptr<const Source>& source : module_->texts.sources()) {
        if (source->name == path)
            return &source;
    }
    return nullptr;
}

const LineIndex& Analysis::linesOf(const Source& source) const {
    return lines_.try_emplace(&source, source.text).first->second;
}

std::optional<FileRange> Analysis::locate(const Location& location) const {
    const hlsl::SourceHandle source = location.source ? sourceOf(location.source->name) : nullptr;
    if (!source || !dependencies_.contains(location.source->name))
        return std::nullopt;
    return FileRange{location.source->name, linesOf(**source).rangeOf(location)};
}

TextRange Analysis::rangeOf(const hlsl::SourceRange& range) const {
    return linesOf(**range.source).rangeOf(range.begin, range.end);
}

const std::vector<Occurrence>& Analysis::occurrences() const {
    if (!occurrences_)
        occurrences_ = findOccurrences(*module_);
    return *occurrences_;
}

hlsl::Position FileView::positionOf(TextPosition position) const {
    const hlsl::LineColumn place = lines().placeAt(lines().offsetOf(position));
    return {source, place.line, place.column};
}

std::span<const Occurrence> FileView::occurrences() const {
    const std::vector<Occurrence>& all = analysis->occurrences();
    const auto sourceOf = [](const Occurrence& each) { return each.at.source; };
    return {std::ranges::lower_bound(all, source, {}, sourceOf),
            std::ranges::upper_bound(all, source, {}, sourceOf)};
}

const Occurrence* FileView::occurrenceAt(TextPosition position) const {
    const hlsl::LineColumn place = positionOf(position).begin();
    for (const Occurrence& each : occurrences()) {
        if (!each.isPasted && each.at.begin() <= place && place <= each.at.end())
            return &each;
    }
    return nullptr;
}

} // namespace fxlab::lsp
