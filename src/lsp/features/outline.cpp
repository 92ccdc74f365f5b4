#include "lsp/features/outline.hpp"

#include "lsp/features/describe.hpp"

#include <algorithm>

namespace fxlab::lsp {
namespace {

using Items = std::vector<OutlineItem>;

class Outliner {
public:
    explicit Outliner(const FileView& file) : file_(file) {}

    Items run() const {
        Items items = itemsOf(file_.module().tree.declarations);
        for (const hlsl::MacroDefinition& macro : file_.module().preprocessor.macros)
            add(items, {std::string(macro.name), "#define", SymbolKind::Constant}, macro.at,
                rangeOf(macro.at));
        std::ranges::stable_sort(items, {}, &OutlineItem::range);
        // A file that is included twice may declare a thing twice.
        const auto same = [](const OutlineItem& a, const OutlineItem& b) {
            return a.name == b.name && a.range == b.range;
        };
        items.erase(std::unique(items.begin(), items.end(), same), items.end());
        return items;
    }

private:
    void add(Items& into, OutlineItem item, const hlsl::Position& name,
             hlsl::SourceRange range) const {
        if (name.source != file_.source || range.source != file_.source) {
            // Its members may still be here, if this file is included between its braces.
            std::ranges::move(item.children, std::back_inserter(into));
            return;
        }
        range.include(rangeOf(name));
        item.name = item.name.empty() ? "(unnamed)" : item.name;
        item.range = file_.analysis->rangeOf(range);
        item.nameRange = file_.analysis->rangeOf(rangeOf(name));
        into.push_back(std::move(item));
    }

    Items itemsOf(const std::vector<hlsl::Declaration>& declarations) const {
        Items items;
        for (const hlsl::Declaration& declaration : declarations)
            std::visit([&](const auto* node) { addNode(items, *node); }, declaration);
        return items;
    }

    void addNode(Items& into, const hlsl::VariableGroup& group) const {
        if (const hlsl::StructDecl* type = group.type->definition) {
            add(into,
                {.name = std::string(type->name),
                 .kind = type->isInterface ? SymbolKind::Interface : SymbolKind::Struct,
                 .children = itemsOf(type->members)},
                type->at, type->range);
        }
        for (const hlsl::VariableDecl* variable : group.variables) {
            const SymbolKind kind =
                variable->modifiers.has(hlsl::Modifier::Typedef) ? SymbolKind::TypeParameter
                : variable->storage == hlsl::Storage::Field      ? SymbolKind::Field
                : variable->modifiers.has(hlsl::Modifier::Const) ? SymbolKind::Constant
                                                                 : SymbolKind::Variable;
            const bool isAlone = group.variables.size() == 1 && !group.type->definition;
            add(into, {std::string(variable->spelling), hlsl::nameOf(*variable->type), kind},
                variable->at, isAlone ? group.range : variable->range);
        }
    }

    void addNode(Items& into, const hlsl::FunctionDecl& function) const {
        CallSignature signature = signatureOf(function);
        signature.name.clear();
        add(into,
            {std::string(function.spelling), signature.label(),
             function.owner ? SymbolKind::Method : SymbolKind::Function},
            function.at, function.range);
    }

    void addNode(Items& into, const hlsl::BufferDecl& buffer) const {
        add(into,
            {std::string(buffer.header.name),
             "cbuffer",
             SymbolKind::Struct,
             {},
             {},
             itemsOf(buffer.members)},
            buffer.header.at, buffer.range);
    }

    void addNode(Items& into, const hlsl::NamespaceDecl& space) const {
        add(into,
            {std::string(space.name), "", SymbolKind::Namespace, {}, {}, itemsOf(space.members)},
            space.at, space.range);
    }

    void addNode(Items& into, const hlsl::TechniqueDecl& technique) const {
        OutlineItem item{technique.name, "technique", SymbolKind::Module};
        for (const hlsl::PassDecl& pass : technique.passes)
            add(item.children, {std::string(pass.name), "pass", SymbolKind::Object}, pass.at,
                pass.range);
        add(into, std::move(item), technique.at, technique.range);
    }

    const FileView& file_;
};

} // namespace

std::vector<OutlineItem> outlineOf(const FileView& file) {
    return Outliner(file).run();
}

} // namespace fxlab::lsp
