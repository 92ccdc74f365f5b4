#pragma once

#include "lsp/project/documents.hpp"
#include "lsp/project/line_index.hpp"
#include "lsp/project/occurrences.hpp"

namespace fxlab::lsp {

/// One run of the front end over a file and its includes, as their text was then.
class Analysis {
public:
    Analysis(const Documents& documents, const std::string& path, hlsl::ParseOptions options);

    const std::string& path() const { return path_; }
    const hlsl::ParseOptions& options() const { return options_; }
    const hlsl::Module& module() const { return *module_; }
    const std::shared_ptr<const hlsl::Module>& sharedModule() const { return module_; }
    const std::vector<Diagnostic>& warnings() const { return warnings_; }
    const Dependencies& dependencies() const { return dependencies_; }

    /// Null if the file is no part of the module.
    hlsl::SourceHandle sourceOf(std::string_view path) const;
    const LineIndex& linesOf(const Source& source) const;

    /// Empty for a place that is in no file, such as a macro from the settings.
    std::optional<FileRange> locate(const Location& location) const;
    TextRange rangeOf(const hlsl::SourceRange& range) const;

    const std::vector<Occurrence>& occurrences() const;

private:
    std::string path_;
    hlsl::ParseOptions options_;
    std::shared_ptr<const hlsl::Module> module_;
    std::vector<Diagnostic> warnings_;
    Dependencies dependencies_;
    // Made when they are first asked for:
    mutable std::map<const Source*, LineIndex> lines_;
    mutable std::optional<std::vector<Occurrence>> occurrences_;
};

/// A file within the analysis that gives it its meaning. For an include, that is of its user.
struct FileView {
    std::shared_ptr<const Analysis> analysis;
    hlsl::SourceHandle source = nullptr;

    const std::string& path() const { return (*source)->name; }
    const hlsl::Module& module() const { return analysis->module(); }
    const LineIndex& lines() const { return analysis->linesOf(**source); }

    hlsl::Position positionOf(TextPosition position) const;
    /// The names that are written in this file, in order.
    std::span<const Occurrence> occurrences() const;
    /// The name that the cursor touches; null if there is none.
    const Occurrence* occurrenceAt(TextPosition position) const;
};

} // namespace fxlab::lsp
