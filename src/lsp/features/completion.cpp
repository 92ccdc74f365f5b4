#include "lsp/features/completion.hpp"

#include "base/text.hpp"
#include "hlsl/fragment.hpp"
#include "hlsl/library/library.hpp"
#include "hlsl/syntax/words.hpp"
#include "lsp/features/cursor.hpp"
#include "lsp/features/describe.hpp"

#include <algorithm>
#include <unordered_set>

namespace fxlab::lsp {
namespace {

CompletionKind completionKindOf(EntityKind kind) {
    switch (kind) {
    case EntityKind::Field: return CompletionKind::Field;
    case EntityKind::Function: return CompletionKind::Function;
    case EntityKind::Method: return CompletionKind::Method;
    case EntityKind::Struct:
    case EntityKind::Alias: return CompletionKind::Struct;
    case EntityKind::Macro: return CompletionKind::Constant;
    default: return CompletionKind::Variable;
    }
}

class Completer {
public:
    Completer(Project& project, const FileView& file, TextPosition position, bool wantsAllNames)
        : project_(project), file_(file), position_(position), cursor_(file, position),
          place_(file.positionOf(position)), wantsAllNames_(wantsAllNames) {}

    Completions run() {
        if (cursor_.inComment())
            return {};
        if (const auto text = cursor_.openString())
            completeString(*text);
        else if (const auto directive = cursor_.directive())
            completeDirective(*directive);
        else
            completeCode();
        return std::move(result_);
    }

private:
    void add(Completion item) {
        if (!item.label.empty() && labels_.insert(item.label).second)
            result_.items.push_back(std::move(item));
    }

    void add(const Entity& entity) {
        const std::string declaration = declarationText(entity);
        add({std::string(entity.name), completionKindOf(entity.kind),
             declaration.substr(0, declaration.find('\n')),
             entity.kind == EntityKind::Parameter ? ""
                                                  : commentOn(*file_.analysis, entity.declaredAt)});
    }

    void add(const std::vector<CallSignature>& overloads, CompletionKind kind) {
        if (!overloads.empty())
            add({overloads[0].name, kind, overloads[0].label(), overloads[0].summary});
    }

    void addWords(std::string_view words, CompletionKind kind) {
        for (std::string& word : split(words, ' '))
            add({std::move(word), kind});
    }

    void addRows(std::span<const Help> table, CompletionKind kind, bool showsDetails) {
        for (const Help& row : table) {
            add({std::string(row.name), kind, std::string(showsDetails ? row.details : ""),
                 std::string(row.summary)});
        }
    }

    void completeString(std::string_view text) {
        if (cursor_.directive() == "include") {
            addIncludes(text);
        } else if (cursor_.previous().is("(") && cursor_.opensAttribute(2)) {
            const std::string attribute = lowercase(cursor_.previous(1).text);
            addWords(choicesOfAttribute(attribute), CompletionKind::EnumMember);
            for (const hlsl::FunctionDecl* function : file_.module().functions) {
                if (attribute == "patchconstantfunc")
                    add(entityOf(file_.module(), *function));
            }
        }
    }

    void addIncludes(std::string_view written) {
        const size_t nameStart = written.find_last_of("/\\") + 1;
        std::string subfolder(written.substr(0, nameStart));
        std::ranges::replace(subfolder, '\\', '/');
        std::vector<std::string> folders = project_.includeFolders();
        folders.insert(folders.begin(), {folderOf(file_.path()), folderOf(file_.analysis->path())});
        for (const std::string& folder : folders) {
            for (const std::string& path : filesIn(joinPath(folder, subfolder))) {
                const std::string extension = extensionOf(path);
                if ((isShaderFile(path) || extension == ".h" || extension == ".inc") &&
                    path != file_.path())
                    add({fileNameOf(path), CompletionKind::File});
            }
            for (const std::string& path : foldersIn(joinPath(folder, subfolder)))
                add({fileNameOf(path) + "/", CompletionKind::Folder});
        }
        const size_t end = file_.lines().offsetOf(position_);
        result_.replaces = {file_.lines().positionAt(end - (written.size() - nameStart)),
                            position_};
    }

    void completeDirective(std::string_view name) {
        const bool isInMacroBody =
            name == "define" && cursor_.previous(2).kind != hlsl::TokenKind::End;
        if (name.empty())
            addWords(directives(), CompletionKind::Keyword);
        else if (name.starts_with("if") || name == "elif" || name == "undef")
            addMacros();
        else if (isInMacroBody)
            completeCode();
    }

    void completeCode() {
        const hlsl::Token& before = cursor_.previous();
        const bool isInNumber =
            before.kind == hlsl::TokenKind::Number && before.at.end() == place_.begin();
        if (before.is(".")) {
            addMembers(cursor_.typeOfExpression(1));
        } else if (before.is("::")) {
            addQualified(cursor_.qualifier(0));
        } else if (cursor_.atSemantic()) {
            addRows(semanticHelp(), CompletionKind::Property, true);
            addWords("register packoffset", CompletionKind::Keyword);
        } else if (cursor_.opensAttribute(0)) {
            addRows(attributeHelp(), CompletionKind::Property, true);
        } else if (const Help* state = cursor_.assignedState(); state && !state->details.empty()) {
            addWords(state->details, CompletionKind::EnumMember);
        } else if ((before.is("{") || before.is(";")) && !cursor_.states().empty()) {
            addRows(cursor_.states(), CompletionKind::Property, false);
        } else if (wantsAllNames_ && !isInNumber && !isNamingDeclaration()) {
            addEverythingInScope();
        }
    }

    /// After a type comes a new name, which nothing can complete.
    bool isNamingDeclaration() const {
        const hlsl::Token& before = cursor_.previous();
        if (!before.isName() || before.at.line != place_.line)
            return false;
        const hlsl::Symbol* symbol = file_.module().symbols.environmentAt(place_).find(before.text);
        return symbol ? symbol->type != nullptr
                      : !hlsl::builtInTypeName(before.text).empty() || before.is("cbuffer");
    }

    void addMembers(const hlsl::Type& type) {
        for (const hlsl::Field& field : type.fields)
            add(entityOf(file_.module(), *field.declaration));
        for (const hlsl::FunctionDecl* method : type.methods)
            add(entityOf(file_.module(), *method));
        for (const hlsl::Method& method : hlsl::allMethods())
            add(methodSignatures(type, method.name), CompletionKind::Method);
        if (type.isArray() || type.isPatch())
            add({"Length", CompletionKind::Property, "uint"});
        if (type.isMatrix())
            addMatrixElements(type);
        else if (type.isNumeric())
            addSwizzles(type);
    }

    void addSwizzle(const std::string& name, const hlsl::Type& type, size_t count) {
        add({name, CompletionKind::Field,
             hlsl::nameOf(*hlsl::scalarOrVector(type.base, static_cast<uint32_t>(count)))});
    }

    /// The usual ones, and what is typed so far with each further letter.
    void addSwizzles(const hlsl::Type& type) {
        const std::string typed(cursor_.word());
        result_.isIncomplete = true;
        for (std::string letters : {"xyzw", "rgba"}) {
            letters.resize(type.columns);
            for (const char letter : letters)
                addSwizzle({letter}, type, 1);
            for (size_t count = 2; count <= letters.size(); ++count)
                addSwizzle(letters.substr(0, count), type, count);
            if (typed.empty() || typed.size() > 4 || typed.find_first_not_of(letters) != typed.npos)
                continue;
            addSwizzle(typed, type, typed.size());
            for (const char letter : typed.size() < 4 ? letters : "")
                addSwizzle(typed + letter, type, typed.size() + 1);
        }
    }

    void addMatrixElements(const hlsl::Type& type) {
        for (const uint32_t first : {1U, 0U}) {
            for (uint32_t i = 0; i < type.components(); ++i) {
                addSwizzle(fmt::format("_{}{}{}", first == 0 ? "m" : "", i / type.columns + first,
                                       i % type.columns + first),
                           type, 1);
            }
        }
    }

    /// Adds a symbol if `prefix` makes it visible, or else the namespace that it is in.
    void addWithin(const std::string& prefix, const hlsl::Symbol& symbol) {
        if (!symbol.name.starts_with(prefix))
            return;
        const std::string_view rest = symbol.name.substr(prefix.size());
        if (const size_t end = rest.find("::"); end == rest.npos)
            add(entityOf(file_.module(), symbol));
        else if (rest[0] > '9') // A struct with no name has a number.
            namespaces_.emplace_back(rest.substr(0, end));
    }

    /// `suffix` is a qualifier such as "Inner::", which may lie in any namespace around the cursor.
    void addSymbols(const std::string& suffix) {
        const hlsl::Environment environment = file_.module().symbols.environmentAt(place_);
        const std::vector<const hlsl::Symbol*> symbols = environment.symbols();
        std::vector<std::string> prefixes = {suffix};
        const std::string_view own = environment.scope->prefix;
        for (size_t end = 0; (end = own.find("::", end)) != own.npos;)
            prefixes.push_back(std::string(own.substr(0, end += 2)) + suffix);
        for (size_t i = symbols.size(); i-- > 0;) {
            for (const std::string& prefix : prefixes)
                addWithin(prefix, *symbols[i]);
        }
        for (std::string& name : namespaces_)
            add({std::move(name), CompletionKind::Module});
        if (const hlsl::FunctionDecl* function = environment.scope->function;
            function && function->self && suffix.empty())
            addMembers(*function->owner);
    }

    void addQualified(const std::string& qualifier) {
        addSymbols(qualifier.empty() ? "" : qualifier + "::");
    }

    void addMacros() {
        for (const hlsl::MacroDefinition* macro : hlsl::macrosAt(file_.module(), place_))
            add(entityOf(*macro));
    }

    void addEverythingInScope() {
        addSymbols("");
        addMacros();
        for (const std::string& name : hlsl::intrinsicNames())
            add(intrinsicSignatures(name), CompletionKind::Function);
        add(intrinsicSignatures("printf"), CompletionKind::Function);
        for (const char* base : {"float", "int", "uint", "bool", "half", "double", "min16float"}) {
            for (const char* size : {"", "2", "3", "4"})
                add({fmt::format("{}{}", base, size), CompletionKind::Struct});
        }
        addWords("float2x2 float3x3 float3x4 float4x3 float4x4", CompletionKind::Struct);
        for (const hlsl::ObjectInfo& object : hlsl::allObjectTypes())
            add({std::string(object.name), CompletionKind::Struct});
        addWords(keywords(), CompletionKind::Keyword);
    }

    Project& project_;
    const FileView& file_;
    TextPosition position_;
    Cursor cursor_;
    hlsl::Position place_;
    bool wantsAllNames_;
    Completions result_;
    std::unordered_set<std::string> labels_;
    std::vector<std::string> namespaces_;
};

} // namespace

Completions completeAt(Project& project, const FileView& file, TextPosition position,
                       bool wantsAllNames) {
    return Completer(project, file, position, wantsAllNames).run();
}

} // namespace fxlab::lsp
