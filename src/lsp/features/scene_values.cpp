#include "lsp/features/scene_values.hpp"

#include "frame/load/material_passes.hpp"
#include "lsp/features/describe.hpp"
#include "lsp/features/toml_cursor.hpp"

#include <algorithm>
#include <set>

namespace fxlab::lsp {
namespace {

/// What a key of `values` may name.
struct Settable {
    std::shared_ptr<const Analysis> analysis;
    Entity entity;
    const hlsl::BufferDecl* buffer = nullptr;
};

/// The materials that the `values` below `owner`, such as {"object", "floor"}, can reach. Null
/// stands for the standard one.
std::vector<const Material*> materialsReached(const Scene& scene,
                                              std::span<const std::string> owner) {
    const auto isOwner = [&](std::string_view kind, const std::string& name) {
        return owner.size() >= 2 && owner[owner.size() - 2] == kind && owner.back() == name;
    };
    std::vector<const Material*> all;
    for (const Material& material : scene.materials) {
        if (isOwner("material", material.name))
            return {&material};
        all.push_back(&material);
    }
    for (const Object& object : scene.objects) {
        const Material* material = object.material ? &scene.materials[*object.material] : nullptr;
        if (isOwner("object", object.name) && object.materials.empty())
            return {material};
        if (!material && std::ranges::count(all, nullptr) == 0)
            all.push_back(nullptr);
    }
    return all;
}

void addUniforms(const std::shared_ptr<const Analysis>& analysis, const hlsl::SourceRange* within,
                 std::vector<Settable>& into) {
    const hlsl::Module& module = analysis->module();
    for (const hlsl::VariableDecl& variable : module.tree.all<hlsl::VariableDecl>()) {
        const hlsl::Type& element = hlsl::innermost(*variable.type);
        const bool isUniform = variable.storage == hlsl::Storage::Uniform ||
                               variable.modifiers.has(hlsl::Modifier::Uniform);
        if (isUniform && (!element.isObject() || element.isResource()) &&
            (!within || within->contains(variable.at)))
            into.push_back({analysis, entityOf(module, variable)});
    }
}

std::vector<Settable> topLevelOf(Project& project, const SceneFile& file,
                                 std::span<const std::string> owner) {
    std::set<const Analysis*> seen;
    std::vector<Settable> found;
    for (const Material* material : materialsReached(*file.scene, owner)) {
        std::vector<std::string> shaders =
            material ? shadersOf(*material) : std::vector<std::string>();
        if (!material || (material->stages.empty() && !material->effect))
            shaders = {joinPath(project.stdlibFolder(), standardShaderFile)};
        for (const std::string& shader : shaders) {
            const auto analysis = project.analyze(shader, file.definesFor(material));
            if (!seen.insert(analysis.get()).second)
                continue;
            addUniforms(analysis, nullptr, found);
            for (const auto& buffer : analysis->module().tree.all<hlsl::BufferDecl>()) {
                const hlsl::VariableDecl& header = buffer.header;
                found.push_back(
                    {analysis, {EntityKind::Buffer, header.name, header.at, &header}, &buffer});
            }
        }
    }
    return found;
}

std::vector<Settable> childrenOf(const std::vector<Settable>& parents, const std::string& name) {
    std::vector<Settable> found;
    for (const auto& [analysis, entity, buffer] : parents) {
        if (entity.name != name)
            continue;
        if (buffer) {
            addUniforms(analysis, &buffer->range, found);
            continue;
        }
        for (const hlsl::Field& field : hlsl::innermost(*entity.type).fields)
            found.push_back({analysis, entityOf(analysis->module(), *field.declaration)});
    }
    return found;
}

class SceneCursor {
public:
    SceneCursor(Project& project, const std::string& path, TextPosition position)
        : project_(project), file_(project.scene(path)),
          source_(project.documents().readOrEmpty(path)), lines_(source_->text),
          toml_(tomlCursorAt(source_->text, lines_.offsetOf(position))) {}

    TextRange range() const {
        return {lines_.positionAt(toml_.wordStart), lines_.positionAt(toml_.wordEnd)};
    }

    /// Empty unless the cursor is at a key within `values`.
    std::vector<Settable> candidates() const {
        const auto values = std::ranges::find(toml_.path, "values");
        if (!file_->scene || toml_.place != TomlCursor::Place::Key || values == toml_.path.end())
            return {};
        std::vector<Settable> found = topLevelOf(project_, *file_, {toml_.path.begin(), values});
        for (auto key = values + 1; key != toml_.path.end(); ++key)
            found = childrenOf(found, *key);
        return found;
    }

    std::vector<Settable> named() const {
        std::vector<Settable> found = candidates();
        std::erase_if(found, [&](const Settable& each) { return each.entity.name != toml_.word; });
        return found;
    }

    /// The function that `vertex = "file.hlsl:Name"` names, or else the file.
    std::optional<FileRange> shader() const {
        if (!file_->scene || toml_.place != TomlCursor::Place::Value || toml_.path.size() != 3)
            return std::nullopt;
        const std::vector<Material>& materials = file_->scene->materials;
        const auto material = std::ranges::find(materials, toml_.path[1], &Material::name);
        if (toml_.path[0] != "material" || material == materials.end())
            return std::nullopt;
        if (material->effect && toml_.path[2] == "effect")
            return FileRange{normalPath(material->effect->path)};
        for (const auto& [written, entry] : material->stages) {
            if (stageName(entry.stage) != toml_.path[2])
                continue;
            const std::string path = normalPath(written);
            const auto analysis = project_.analyze(path, file_->definesFor(&*material));
            const hlsl::FunctionDecl* function = hlsl::findFunction(analysis->module(), entry.name);
            return analysis->locate(function ? function->at : Location()).value_or(FileRange{path});
        }
        return std::nullopt;
    }

private:
    Project& project_;
    std::shared_ptr<const SceneFile> file_;
    std::shared_ptr<const Source> source_;
    LineIndex lines_;
    TomlCursor toml_;
};

} // namespace

Completions completeInScene(Project& project, const std::string& path, TextPosition position) {
    Completions result;
    std::set<std::string_view> names;
    const std::vector<Settable> candidates = SceneCursor(project, path, position).candidates();
    for (const auto& [analysis, entity, buffer] : candidates) {
        if (!entity.name.empty() && names.insert(entity.name).second) {
            result.items.push_back({std::string(entity.name),
                                    buffer ? CompletionKind::Struct : CompletionKind::Variable,
                                    declarationText(entity),
                                    commentOn(*analysis, entity.declaredAt)});
        }
    }
    return result;
}

std::vector<FileRange> definitionsInScene(Project& project, const std::string& path,
                                          TextPosition position) {
    const SceneCursor cursor(project, path, position);
    if (const auto shader = cursor.shader())
        return {*shader};
    std::set<FileRange> places;
    for (const Settable& each : cursor.named()) {
        if (const auto place = each.analysis->locate(each.entity.declaredAt))
            places.insert(*place);
    }
    return {places.begin(), places.end()};
}

std::optional<Hover> hoverInScene(Project& project, const std::string& path,
                                  TextPosition position) {
    const SceneCursor cursor(project, path, position);
    const std::vector<Settable> named = cursor.named();
    if (named.empty())
        return std::nullopt;
    Hover hover = describeEntity(project, *named[0].analysis, named[0].entity);
    hover.range = cursor.range();
    return hover;
}

} // namespace fxlab::lsp
