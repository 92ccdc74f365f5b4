#include "base/text.hpp"
#include "hlsl/nesting.hpp"
#include "hlsl/syntax/parser.hpp"

#include <algorithm>
#include <charconv>

namespace fxlab::hlsl {
namespace {

struct ModifierWord {
    std::string_view word;
    Modifier modifier;
};

constexpr ModifierWord modifierWords[] = {
    {"const", Modifier::Const},
    {"static", Modifier::Static},
    {"uniform", Modifier::Uniform},
    {"groupshared", Modifier::GroupShared},
    {"typedef", Modifier::Typedef},
    {"in", Modifier::In},
    {"out", Modifier::Out},
    {"inout", Modifier::Out},
    {"row_major", Modifier::RowMajor},
    {"column_major", Modifier::ColumnMajor},
    {"unsigned", Modifier::Unsigned},
    {"unorm", Modifier::Unorm},
    {"snorm", Modifier::Snorm},
    {"nointerpolation", Modifier::NoInterpolation},
    {"noperspective", Modifier::NoPerspective},
    {"centroid", Modifier::Centroid},
    {"sample", Modifier::Sample},
    {"globallycoherent", Modifier::Coherent},
    {"point", Modifier::Point},
    {"line", Modifier::Line},
    {"triangle", Modifier::Triangle},
    {"lineadj", Modifier::LineAdjacency},
    {"triangleadj", Modifier::TriangleAdjacency},
    {"linear", Modifier::Ignored},
    {"inline", Modifier::Ignored},
    {"extern", Modifier::Ignored},
    {"export", Modifier::Ignored},
    {"shared", Modifier::Ignored},
    {"volatile", Modifier::Ignored},
    {"precise", Modifier::Precise},
};

const ModifierWord* findModifier(const Token& token) {
    const auto* found = std::ranges::find(modifierWords, token.text, &ModifierWord::word);
    return found == std::end(modifierWords) ? nullptr : found;
}

bool startsTechnique(const Token& token) {
    return equalIgnoringCase(token.text, "technique") || token.is("technique10") ||
           token.is("technique11");
}

/// Takes the digits at the front of `text`; 0 if there are none.
uint32_t takeIndex(std::string_view& text) {
    uint16_t index = 0;
    text = {std::from_chars(text.begin(), text.end(), index).ptr, text.end()};
    return index;
}

} // namespace

/// Leaves `end` untaken. An empty one is the end of the file.
std::vector<Declaration> Parser::declarationsUntil(std::string_view end) {
    const Nesting nesting(depth_, peek().at);
    std::vector<Declaration> list;
    while (!peek().is(end) && peek().kind != TokenKind::End) {
        const size_t start = next_;
        try {
            declaration(list);
        } catch (const Error& error) {
            recover(error, start);
        }
    }
    return list;
}

void Parser::declaration(std::vector<Declaration>& into) {
    if (accept(";"))
        return;
    Attributes list = attributes();
    if ((peek().is("shared") || peek().is("single")) &&
        (peek(1).is("cbuffer") || peek(1).is("tbuffer")))
        take();
    if (accept("cbuffer") || accept("tbuffer")) {
        into.emplace_back(buffer());
    } else if (startsTechnique(peek())) {
        into.emplace_back(technique(""));
    } else if (accept("fxgroup")) {
        group(into);
    } else if (accept("namespace")) {
        NamespaceDecl space{expectName().text};
        expect("{");
        space.members = declarationsUntil("}");
        expect("}");
        into.emplace_back(tree_.add(std::move(space)));
    } else {
        TypeSyntax* declared = type();
        size_t end = 1;
        while (peek(end).is("::"))
            end += 2;
        if (peek().isName() && peek(end).is("("))
            into.emplace_back(function(declared, std::move(list)));
        else if (list.empty())
            into.emplace_back(variables(declared));
        else
            fail(list[0].at, "an attribute belongs before a function or a statement");
    }
}

/// Words such as `sample` and `line` are also good names, so a type must follow.
bool Parser::startsModifier(size_t ahead) const {
    return peek(ahead).isName() && peek(ahead + 1).isName() && findModifier(peek(ahead)) &&
           !(peek(ahead + 2).is("(") && startsType(ahead));
}

void Parser::modifiers(Modifiers& into) {
    while (startsModifier()) {
        // In `unsigned i;` the word is the whole type.
        if (peek().is("unsigned") && !startsType(1))
            return;
        const Token& word = take();
        const Modifier modifier = findModifier(word)->modifier;
        if (into.has(modifier) && modifier != Modifier::Ignored)
            fail(word.at, "'{}' is given twice", word.text);
        into.add(modifier);
        if (word.is("inout"))
            into.add(Modifier::In);
    }
}

TypeSyntax* Parser::type() {
    const Nesting nesting(depth_, peek().at);
    TypeSyntax& result = *tree_.add(TypeSyntax{});
    modifiers(result.modifiers);
    const Token& first = peek();
    result.at = first.at;
    result.packMatrix = first.packMatrix;
    if (first.is("struct") || first.is("class") || first.is("interface")) {
        structType(result);
    } else if (accept("unsigned")) {
        result.name = "uint";
    } else if (first.is("::") || peek(1).is("::")) {
        result.name = qualifiedName();
    } else if (first.isName()) {
        result.name = take().text;
        if (accept("<"))
            templateArguments(result);
    } else {
        unexpected("a type");
    }
    if (accept("const"))
        result.modifiers.add(Modifier::Const);
    return &result;
}

void Parser::templateArguments(TypeSyntax& result) {
    result.element = type();

    while (accept(","))
        result.arguments.push_back(withinAngles());
    if (peek().is(">>"))
        tokens_[next_].text = ">";
    else
        expect(">");
}

void Parser::structType(TypeSyntax& result) {
    StructDecl definition{.isInterface = take().is("interface")};
    definition.at = peek().at;
    if (!peek().is("{"))
        result.name = definition.name = qualifiedName();
    if (!peek().is("{") && !peek().is(":")) {
        result.saysStruct = true;
        return;
    }
    if (accept(":")) {
        do
            definition.parents.push_back(type());
        while (accept(","));
    }
    declareName(definition.name, true);
    const size_t outerNames = declared_.size();
    expect("{");
    definition.members = declarationsUntil("}");
    expect("}");
    // Its nested types stay known, since a qualified name can reach them.
    std::vector<std::string_view> types;
    for (size_t i = outerNames; i < declared_.size(); ++i) {
        if (meanings_[declared_[i]].back())
            types.push_back(declared_[i]);
    }
    forgetNamesFrom(outerNames);
    for (const std::string_view name : types)
        declareName(name, true);
    result.definition = tree_.add(std::move(definition));
}

std::vector<Expr*> Parser::dimensions() {
    std::vector<Expr*> sizes;
    while (accept("[")) {
        sizes.push_back(peek().is("]") ? nullptr : expression());
        expect("]");
    }
    return sizes;
}

/// The rest of a declaration, with its semicolon.
VariableGroup* Parser::variables(TypeSyntax* declared) {
    VariableGroup group{declared};
    const bool definesType = declared->definition && !declared->name.empty();
    if (!definesType || !peek().is(";")) {
        do
            group.variables.push_back(variable(*declared));
        while (accept(","));
    }
    expect(";");
    return tree_.add(std::move(group));
}

VariableDecl* Parser::variable(const TypeSyntax& declared) {
    VariableDecl& result = *tree_.add(VariableDecl{peek().at});
    result.name = qualifiedName();
    result.modifiers = declared.modifiers;
    result.dimensions = dimensions();
    bindings(result);
    result.annotations = annotations();
    if (peek().is("{")) {
        result.states = stateBlocks();
    } else if (accept("=")) {
        if (accept("sampler_state"))
            result.states = {stateBlock()};
        else
            result.initializer = initializer();
    }
    declareName(result.name, declared.modifiers.has(Modifier::Typedef));
    return &result;
}

/// What follows colons: a semantic, registers and a packoffset.
void Parser::bindings(VariableDecl& variable) {
    while (accept(":")) {
        if (accept("register"))
            variable.registers.push_back(registerBinding());
        else if (accept("packoffset"))
            variable.packOffset = packOffset();
        else if (peek().isName())
            variable.semantic = take().text;
        else
            unexpected("a semantic");
    }
}

RegisterSyntax Parser::registerBinding() {
    expect("(");
    RegisterSyntax result;
    if (peek(1).is(",") && !peek(2).text.starts_with("space")) {
        const Token& profile = take();
        result.stage = stageOfProfile(profile.text);
        if (!result.stage || (profile.text.size() > 2 && profile.text.size() < 6))
            fail(profile.at, "'{}' is not a shader profile", profile.text);
        take();
    }
    result.at = peek().at;
    const std::string name = lowercase(expectName().text);
    std::string_view rest = name;
    if (rest.starts_with("cb"))
        rest.remove_prefix(1);
    result.letter = rest[0];
    rest.remove_prefix(1);
    result.index = takeIndex(rest);
    if (!rest.empty() && result.letter != 'c')
        result.letter = '?';
    if (accept("[")) {
        result.extra = expression();
        expect("]");
    }
    if (accept(",")) // A register space, of shader model 5.1.
        expectName();
    expect(")");
    return result;
}

uint32_t Parser::packOffset() {
    expect("(");
    const Token& name = expectName();
    std::string_view rest = name.text.substr(1);
    uint32_t words = takeIndex(rest) * 4;
    if (!rest.empty() || (name.text[0] != 'c' && name.text[0] != 'C'))
        fail(name.at, "packoffset needs a register such as c2 or c2.y");
    if (accept(".")) {
        const size_t component = std::string_view("xyzwrgba").find(peek().text);
        if (peek().text.size() != 1 || component == std::string_view::npos)
            unexpected("x, y, z or w");
        take();
        words += static_cast<uint32_t>(component % 4);
    }
    expect(")");
    return words;
}

FunctionDecl* Parser::function(TypeSyntax* result, Attributes list) {
    FunctionDecl& function = *tree_.add(FunctionDecl{peek().at});
    function.name = qualifiedName();
    function.attributes = std::move(list);
    function.returnSyntax = result;
    function.result = {function.at, function.name, result->modifiers};
    declareName(function.name, false);
    const size_t outerNames = declared_.size();
    expect("(");
    if (peek().is("void") && peek(1).is(")"))
        take();
    while (!accept(")")) {
        if (!function.parameterSyntax.empty() && !accept(","))
            unexpected("',' or ')'");
        attributes();
        TypeSyntax* declared = type();
        function.parameterSyntax.push_back(
            tree_.add(VariableGroup{declared, {variable(*declared)}}));
    }
    bindings(function.result);
    if (!accept(";"))
        function.body = block();
    forgetNamesFrom(outerNames);
    return &function;
}

BufferDecl* Parser::buffer() {
    BufferDecl& result = *tree_.add(BufferDecl{{peek().at}});
    if (peek().isName())
        result.header.name = take().text;
    bindings(result.header);
    annotations();
    expect("{");
    result.members = declarationsUntil("}");
    expect("}");
    return &result;
}

std::vector<VariableGroup*> Parser::annotations() {
    std::vector<VariableGroup*> list;
    const Nesting nesting(depth_, peek().at);
    if (!accept("<"))
        return list;
    const size_t outerNames = declared_.size();
    while (!peek().is(">") && !peek().is(">=")) {
        if (!accept(";"))
            list.push_back(variables(type()));
    }
    if (peek().is(">="))
        tokens_[next_].text = "=";
    else
        take();
    forgetNamesFrom(outerNames);
    return list;
}

std::vector<StateBlock> Parser::stateBlocks() {
    if (!peek(1).is("{"))
        return {stateBlock()};
    std::vector<StateBlock> blocks;
    take();
    do
        blocks.push_back(stateBlock());
    while (accept(","));
    expect("}");
    return blocks;
}

StateBlock Parser::stateBlock() {
    StateBlock block;
    expect("{");
    while (!accept("}")) {
        if (accept(";"))
            continue;
        if (!peek().isName())
            unexpected("the name of a state");
        StateEntry entry{peek().at, take().text};
        entry.isCall = peek().is("(");
        if (entry.isCall) {
            entry.values = arguments();
        } else {
            if (accept("[")) {
                if (peek().kind != TokenKind::Number)
                    unexpected("a whole number");
                entry.index = static_cast<uint32_t>(std::min(numberOf(take()).value, 1e6));
                expect("]");
            }
            expect("=");
            entry.values = {stateValue()};
        }
        expect(";");
        block.push_back(std::move(entry));
    }
    return block;
}

Expr* Parser::stateValue() {
    if (!accept("<"))
        return initializer();
    Expr* value = withinAngles();
    expect(">");
    return value;
}

void Parser::group(std::vector<Declaration>& into) {
    const std::string prefix = std::string(expectName().text) + ".";
    annotations();
    expect("{");
    while (!accept("}")) {
        if (!peek().is("technique10") && !peek().is("technique11"))
            unexpected("'technique11'");
        into.emplace_back(technique(prefix));
        accept(";");
    }
}

TechniqueDecl* Parser::technique(const std::string& prefix) {
    TechniqueDecl result{take().at, prefix};
    if (peek().isName()) {
        result.at = peek().at;
        result.name += take().text;
    }
    annotations();
    expect("{");
    while (!accept("}")) {
        if (!equalIgnoringCase(peek().text, "pass"))
            unexpected("'pass'");
        PassDecl pass{take().at};
        if (peek().isName())
            pass.name = take().text;
        annotations();
        pass.states = stateBlock();
        result.passes.push_back(std::move(pass));
        accept(";");
    }
    return tree_.add(std::move(result));
}

} // namespace fxlab::hlsl
