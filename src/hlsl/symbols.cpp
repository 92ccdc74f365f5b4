#include "hlsl/symbols.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

const Symbol* latestBefore(const Symbol* symbol, uint32_t count) {
    while (symbol && symbol->order >= count)
        symbol = symbol->replaces;
    return symbol;
}

} // namespace

const Symbol* Environment::find(std::string_view name) const {
    const auto findIn = [&](const Scope& where, std::string_view key) -> const Symbol* {
        const auto found = where.symbols.find(key);
        return found == where.symbols.end() ? nullptr : latestBefore(found->second, symbolCount);
    };
    const bool isAbsolute = name.starts_with("::");
    const Scope* outer = scope;
    for (; outer->parent; outer = outer->parent) {
        if (const Symbol* symbol = isAbsolute ? nullptr : findIn(*outer, name))
            return symbol;
    }
    if (isAbsolute)
        return findIn(*outer, name.substr(2));
    for (std::string_view prefix = scope->prefix; prefix.size() > 2;) {
        if (const Symbol* symbol = findIn(*outer, std::string(prefix).append(name)))
            return symbol;
        const size_t end = prefix.rfind("::", prefix.size() - 3);
        prefix = prefix.substr(0, end == std::string_view::npos ? 0 : end + 2);
    }
    return findIn(*outer, name);
}

std::vector<const Symbol*> Environment::symbols() const {
    std::vector<const Symbol*> all;
    for (const Scope* each = scope; each; each = each->parent) {
        for (const auto& entry : each->symbols) {
            if (const Symbol* symbol = latestBefore(entry.second, symbolCount))
                all.push_back(symbol);
        }
    }
    std::ranges::sort(all, {}, &Symbol::order);
    return all;
}

SymbolTable::SymbolTable() : scopes_(1) {
    fileScope().holder = &fileScope();
}

Scope& SymbolTable::addBlock(const Scope& parent, const SourceRange& range) {
    Scope& scope = addNamespace(parent, range, parent.prefix);
    scope.holder = &scope;
    return scope;
}

Scope& SymbolTable::addNamespace(const Scope& parent, const SourceRange& range,
                                 std::string_view prefix) {
    return scopes_.emplace_back(Scope{&parent, range, prefix, parent.function, parent.holder});
}

Symbol& SymbolTable::add(const Scope& scope, Symbol symbol) {
    Symbol*& entry = scope.holder->symbols[symbol.name];
    symbol.scope = scope.holder;
    symbol.order = static_cast<uint32_t>(symbols_.size());
    symbol.replaces = entry;
    entry = &symbols_.emplace_back(std::move(symbol));
    return *entry;
}

Environment SymbolTable::environmentAt(const Position& at) const {
    // Scopes are made from the outside in, and methods' bodies are checked after all their class.
    const auto scope = std::find_if(scopes_.rbegin(), std::prev(scopes_.rend()),
                                    [&](const Scope& each) { return each.range.contains(at); });
    Environment environment{&*scope};
    for (size_t i = symbols_.size(); i-- > 0;) {
        const Symbol* symbol = &symbols_[i];
        if (symbol->at.source != at.source)
            continue;
        if (symbol->at.begin() < at.begin())
            break;
        environment.symbolCount = symbol->order;
    }
    return environment;
}

} // namespace fxlab::hlsl
