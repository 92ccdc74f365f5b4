#include "shader/glsl.hpp"

#include "base/file.hpp"
#include "base/hash.hpp"
#include "base/text.hpp"
#include "shader/glsl_watch.hpp"
#include "shader/spirv.hpp"
#include "shader/zero_locals.hpp"

#include <shaderc/shaderc.hpp>

#include <deque>
#include <map>

namespace fxlab {
namespace {

using Sources = std::map<std::string, std::shared_ptr<const Source>>;

class Includer : public shaderc::CompileOptions::IncluderInterface {
public:
    Includer(std::vector<std::string> folders, const WebGlsl* web, GlslWatch* watch,
             Sources& sources, LoadLog& log)
        : folders_(std::move(folders)), web_(web), watch_(watch), sources_(sources), log_(log) {}

    shaderc_include_result* GetInclude(const char* wanted, shaderc_include_type /*type*/,
                                       const char* includer, size_t depth) override {
        constexpr size_t maxDepth = 64;
        if (depth > maxDepth)
            return result("", "includes nest too deeply");
        for (size_t i = 0; web_ && i < web_->parts.size(); ++i) {
            if (wanted != std::to_string(i))
                continue;
            return include(web_->parts[i]);
        }
        std::vector<std::string> folders = folders_;
        folders.insert(folders.begin(), folderOf(includer));
        for (const std::string& folder : folders) {
            const auto path = findFile(folder, wanted);
            log_.dependOn(path.value_or(joinPath(folder, wanted)));
            if (!path)
                continue;
            try {
                return include(readSource(*path));
            } catch (const Error&) {
                return result("", "the file cannot be read");
            }
        }
        return result("", "there is no such file");
    }

    void ReleaseInclude(shaderc_include_result* /*result*/) override {}

private:
    shaderc_include_result* include(const std::shared_ptr<const Source>& source) {
        sources_.emplace(source->name, source);
        const auto& text = texts_.emplace_back(watch_ ? watch_->insertInto(source) : source);
        return result(text->name, text->text);
    }

    /// With no name, the text is an error message.
    shaderc_include_result* result(std::string_view name, std::string_view text) {
        return &results_.emplace_back(
            shaderc_include_result{name.data(), name.size(), text.data(), text.size(), nullptr});
    }

    std::vector<std::string> folders_;
    const WebGlsl* web_;
    GlslWatch* watch_;
    Sources& sources_;
    LoadLog& log_;
    std::vector<std::shared_ptr<const Source>> texts_;
    std::deque<shaderc_include_result> results_;
};

/// shaderc writes "FILE:LINE: error: MESSAGE", with no line for what concerns a whole file.
std::vector<Diagnostic> parseMessages(const std::string& messages, const Sources& sources,
                                      const std::shared_ptr<const Source>& main) {
    std::vector<Diagnostic> diagnostics;
    for (const std::string& line : split(messages, '\n')) {
        const size_t error = line.find(": error: ");
        const size_t mark = std::min(error, line.find(": warning: "));
        if (mark == std::string::npos || line.ends_with("compilation terminated"))
            continue;
        Diagnostic diagnostic;
        diagnostic.severity = mark == error ? Severity::Error : Severity::Warning;
        diagnostic.location.source = main;
        diagnostic.message = line.substr(line.find(": ", mark + 1) + 2);
        const size_t colon = line.rfind(':', mark - 1);
        if (const auto source = sources.find(line.substr(0, colon)); source != sources.end())
            diagnostic.location = {source->second, static_cast<uint32_t>(std::strtoul(
                                                       line.c_str() + colon + 1, nullptr, 10))};
        diagnostics.push_back(std::move(diagnostic));
    }
    if (diagnostics.empty() && !messages.empty())
        diagnostics.push_back({Severity::Error, wholeFile(main->name), messages});
    return diagnostics;
}

} // namespace

std::vector<uint32_t> compileGlsl(const std::shared_ptr<const Source>& source, Stage stage,
                                  const hlsl::ParseOptions& options, const DiskCache& cache,
                                  LoadLog& log, const WebGlsl* web, GlslWatch* watch) {
    constexpr std::array<shaderc_shader_kind, stageCount> kinds = {
        shaderc_vertex_shader,   shaderc_tess_control_shader, shaderc_tess_evaluation_shader,
        shaderc_geometry_shader, shaderc_fragment_shader,     shaderc_compute_shader};
    const shaderc_shader_kind kind = kinds[static_cast<size_t>(stage)];

    Sources sources = {{source->name, source}};
    shaderc::CompileOptions settings;
    settings.SetTargetEnvironment(shaderc_target_env_vulkan, shaderc_env_version_vulkan_1_1);
    settings.SetAutoBindUniforms(true);
    settings.SetAutoMapLocations(true);
    settings.SetIncluder(
        std::make_unique<Includer>(options.includeFolders, web, watch, sources, log));
    for (const hlsl::Define& define : options.defines)
        settings.AddMacroDefinition(define.name, define.value);

    std::string text = (watch ? watch->insertInto(source) : source)->text;
    const shaderc::Compiler compiler;
    const auto expanded = compiler.PreprocessGlsl(text, kind, source->name.c_str(), settings);
    if (expanded.GetCompilationStatus() != shaderc_compilation_status_success)
        throw Error(parseMessages(expanded.GetErrorMessage(), sources, source));
    const std::string key = fmt::format(
        "shaders/{}.{}", digestOf(bytesOf({expanded.cbegin(), expanded.cend()})), stageCode(stage));
    if (const auto cached = cache.find(key))
        return wordsOf(cached->bytes());

    const bool paints = watch && watch->isInserted() && stage == Stage::Pixel;
    if (web || paints)
        text.assign(expanded.cbegin(), expanded.cend());
    if (paints)
        text = GlslWatch::withPainting(text);
    if (web)
        text = withZeroedLocals(text);
    const auto result = compiler.CompileGlslToSpv(text, kind, source->name.c_str(), settings);
    const auto diagnostics = parseMessages(result.GetErrorMessage(), sources, source);
    if (result.GetCompilationStatus() != shaderc_compilation_status_success)
        throw Error(diagnostics);
    for (const Diagnostic& warning : diagnostics)
        log.add(warning);
    std::vector<uint32_t> spirv(result.cbegin(), result.cend());
    if (web)
        spirv = withZeroedVariables(spirv);
    // Only a silent result is kept, so that warnings show on every run.
    if (diagnostics.empty())
        cache.store(key, std::as_bytes(std::span(spirv)));
    return spirv;
}

} // namespace fxlab
