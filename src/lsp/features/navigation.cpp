#include "lsp/features/navigation.hpp"

#include "hlsl/check/methods.hpp"
#include "hlsl/syntax/words.hpp"

#include <algorithm>
#include <functional>
#include <set>

namespace fxlab::lsp {
namespace {

/// Whether two entities are one, though they may be from different modules.
bool sameEntity(const Entity& a, const Entity& b) {
    if (a.name != b.name || !a.declaredAt.source || !b.declaredAt.source)
        return a.name == b.name && a.kind == b.kind && a.declaredAt.source == b.declaredAt.source;
    return a.declaredAt.begin() == b.declaredAt.begin() &&
           (*a.declaredAt.source)->name == (*b.declaredAt.source)->name;
}

using OccurrenceVisitor = std::function<void(const Analysis&, const Occurrence&)>;

/// A place in an include is visited once for each shader that includes it.
void forEachUse(Project& project, const FileView& file, const Entity& entity,
                const OccurrenceVisitor& visit) {
    const auto search = [&](const Analysis& analysis) {
        for (const Occurrence& occurrence : analysis.occurrences()) {
            if (sameEntity(occurrence.entity, entity))
                visit(analysis, occurrence);
        }
    };
    search(*file.analysis);
    const auto declaration = file.analysis->locate(entity.declaredAt);
    if (!declaration)
        return;
    for (const std::string& includer : project.includersOf(declaration->path)) {
        if (includer != file.analysis->path())
            search(*project.analyze(includer));
    }
}

const Occurrence& renamableAt(Project& project, const FileView& file, TextPosition position) {
    const Occurrence* occurrence = file.occurrenceAt(position);
    if (!occurrence)
        fail({}, "there is no name here that can be renamed");
    const Entity& entity = occurrence->entity;
    const auto declaration = file.analysis->locate(entity.declaredAt);
    if (entity.kind == EntityKind::Namespace)
        fail({}, "a namespace cannot be renamed");
    if (!declaration)
        fail({}, "'{}' is not declared in a file", entity.name);
    if (declaration->path.starts_with(project.stdlibFolder() + "/") &&
        !file.path().starts_with(project.stdlibFolder() + "/"))
        fail({}, "'{}' belongs to the standard library", entity.name);
    return *occurrence;
}

void requireValidName(const std::string& name) {
    hlsl::TextArena texts;
    const hlsl::Tokens tokens = hlsl::tokenize(name, {}, texts);
    if (tokens.size() != 1 || !tokens[0].isName() || tokens[0].text != name)
        fail({}, "'{}' is not a valid name", name);
    if (hlsl::isReservedWord(name) || !hlsl::builtInTypeName(name).empty())
        fail({}, "'{}' is a word of HLSL itself", name);
}

bool isMember(const Entity& entity) {
    return entity.kind == EntityKind::Field || entity.kind == EntityKind::Method;
}

/// Whether the new name already means something where the entity is used.
bool wouldClash(const Analysis& analysis, const Occurrence& use, const std::string& name) {
    const hlsl::Module& module = analysis.module();
    if (std::ranges::count(module.preprocessor.macros, name, &hlsl::MacroDefinition::name) > 0)
        return true;
    // A name within a macro's body has the scope of the macro's use.
    const hlsl::Position& at = use.entity.expr ? use.entity.expr->at : use.at;
    const hlsl::Environment here = module.symbols.environmentAt(at);
    if (!isMember(use.entity)) {
        const hlsl::FunctionDecl* function = here.scope->function;
        return here.find(name) || (function && function->self && findField(*function->owner, name));
    }
    return use.isDeclaration &&
           std::ranges::any_of(module.tree.all<hlsl::StructDecl>(), [&](const auto& each) {
               const auto has = [&](std::string_view member) {
                   return findField(*each.type, member) || !methodsOf(*each.type, member).empty();
               };
               return each.type && has(use.entity.name) && has(name);
           });
}

/// A use of the new name for something else, where the entity can be seen. Null if there is none.
const Occurrence* findCaptured(const Analysis& analysis, const Entity& entity,
                               const std::string& name) {
    const hlsl::Module& module = analysis.module();
    const auto found = std::ranges::find_if(analysis.occurrences(), [&](const Occurrence& other) {
        if (other.entity.name != name)
            return false;
        if (entity.kind == EntityKind::Macro)
            return true;
        const bool isAfterDot = isMember(other.entity) ||
                                other.entity.kind == EntityKind::Swizzle ||
                                other.entity.kind == EntityKind::BuiltInMethod;
        const hlsl::Symbol* symbol = module.symbols.environmentAt(other.at).find(entity.name);
        return symbol && !isAfterDot && sameEntity(entityOf(module, *symbol), entity);
    });
    return found == analysis.occurrences().end() ? nullptr : &*found;
}

} // namespace

std::optional<FileRange> definitionAt(const FileView& file, TextPosition position) {
    for (const hlsl::Include& include : file.module().preprocessor.includes) {
        if (include.file && include.range.contains(file.positionOf(position)))
            return FileRange{(*include.file)->name};
    }
    const Occurrence* occurrence = file.occurrenceAt(position);
    if (!occurrence)
        return std::nullopt;
    const hlsl::FunctionDecl* function = occurrence->entity.function;
    if (!function)
        return file.analysis->locate(occurrence->entity.declaredAt);
    function = function->first ? function->first : function;
    return file.analysis->locate((function->definition ? function->definition : function)->at);
}

std::vector<TextRange> highlightsAt(const FileView& file, TextPosition position) {
    const Occurrence* wanted = file.occurrenceAt(position);
    std::vector<TextRange> ranges;
    for (const Occurrence& each : file.occurrences()) {
        if (wanted && sameEntity(each.entity, wanted->entity))
            ranges.push_back(file.analysis->rangeOf(rangeOf(each.at)));
    }
    return ranges;
}

std::vector<FileRange> referencesAt(Project& project, const FileView& file, TextPosition position,
                                    bool withDeclarations) {
    std::set<FileRange> places;
    if (const Occurrence* wanted = file.occurrenceAt(position)) {
        forEachUse(project, file, wanted->entity,
                   [&](const Analysis& analysis, const Occurrence& use) {
                       const auto place = analysis.locate(use.at);
                       if (place && (withDeclarations || !use.isDeclaration))
                           places.insert(*place);
                   });
    }
    return {places.begin(), places.end()};
}

TextRange prepareRename(Project& project, const FileView& file, TextPosition position) {
    return file.analysis->rangeOf(rangeOf(renamableAt(project, file, position).at));
}

std::vector<FileRange> placesToRename(Project& project, const FileView& file, TextPosition position,
                                      const std::string& newName) {
    const Entity& entity = renamableAt(project, file, position).entity;
    requireValidName(newName);
    if (newName == entity.name)
        return {};
    std::set<FileRange> places;
    std::string searched;
    forEachUse(project, file, entity, [&](const Analysis& analysis, const Occurrence& use) {
        const auto place = analysis.locate(use.at);
        if (use.isPasted)
            fail(use.at, "a macro makes the name '{}' here with ##", entity.name);
        if (!place)
            fail({}, "fxlab itself, or a macro of the scene or the settings, uses '{}'",
                 entity.name);
        const bool isNewModule = std::exchange(searched, analysis.path()) != analysis.path();
        const Occurrence* clash = wouldClash(analysis, use, newName) ? &use
                                  : isNewModule ? findCaptured(analysis, entity, newName)
                                                : nullptr;
        if (clash)
            fail(clash->at, "'{}' already means something else here", newName);
        places.insert(*place);
    });
    return {places.begin(), places.end()};
}

} // namespace fxlab::lsp
