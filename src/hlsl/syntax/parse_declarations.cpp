#include "base/text.hpp"
#include "hlsl/nesting.hpp"
#include "hlsl/syntax/parser.hpp"
#include "hlsl/syntax/words.hpp"

#include <algorithm>
#include <charconv>

namespace fxlab::hlsl {
namespace {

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

/// members: '{' declaration* '}'
std::vector<Declaration> Parser::members() {
    const Nesting nesting(depth_, peek().at);
    std::vector<Declaration> list;
    listUntilBrace([&] { declaration(list); });
    return list;
}

/// declaration: ';' | attributes ( buffer | technique | group | namespace | type function
///                               | type variables )
void Parser::declaration(std::vector<Declaration>& into) {
    const size_t start = next_;
    if (accept(";"))
        return;
    Attributes list = attributes();
    if ((peek().is("shared") || peek().is("single")) &&
        (peek(1).is("cbuffer") || peek(1).is("tbuffer")))
        take();
    if (accept("cbuffer") || accept("tbuffer")) {
        into.emplace_back(buffer(start));
    } else if (startsTechnique(peek())) {
        into.emplace_back(technique(""));
    } else if (accept("fxgroup")) {
        group(into);
    } else if (peek().is("namespace")) {
        into.emplace_back(namespaceDeclaration());
    } else {
        TypeSyntax* declared = type();
        size_t end = 1;
        while (peek(end).is("::"))
            end += 2;
        if (peek().isName() && peek(end).is("(")) {
            into.emplace_back(function(declared, std::move(list), start));
            return;
        }
        into.emplace_back(variables(declared, start));
        if (recovering_ && peek().is("{")) // The body of what was meant to be a function.
            skipBraces();
        if (!list.empty())
            syntaxError(list[0].at, "an attribute belongs before a function or a statement");
    }
}

/// namespace: 'namespace' NAME members
NamespaceDecl* Parser::namespaceDeclaration() {
    const size_t start = next_;
    take();
    const Name written = name();
    std::vector<Declaration> list = members();
    return tree_.add(NamespaceDecl{written.at, rangeFrom(start), written.text, std::move(list)});
}

/// modifiers: ( 'const' | 'static' | 'in' | 'row_major' | ... )*
void Parser::modifiers(Modifiers& into) {
    while (startsModifier()) {
        // In `unsigned i;` the word is the whole type.
        if (peek().is("unsigned") && !startsType(1))
            return;
        const Token& word = take();
        const Modifier modifier = findModifier(word.text).value_or(Modifier::Ignored);
        if (into.has(modifier) && modifier != Modifier::Ignored && modifier != Modifier::Precise)
            errors_.report(word.at, "'{}' is given twice", word.text);
        into.add(modifier);
        if (word.is("inout"))
            into.add(Modifier::In);
    }
}

/// type: modifiers ( struct | 'unsigned' | qualified-name | NAME template-arguments ) 'const'?
TypeSyntax* Parser::type() {
    const Nesting nesting(depth_, peek().at);
    const size_t start = next_;
    const size_t errorsBefore = errorCount_;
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
        const Name written = qualifiedName();
        result.name = written.text;
        result.at = written.at;
    } else if (first.isName()) {
        result.name = take().text;
        if (peek().is("<"))
            templateArguments(result);
    } else {
        unexpected("a type");
    }
    result.isMalformed = errorCount_ != errorsBefore && !result.definition;
    if (!(result.definition && startsNextLineDeclaration() && peek(2).isName()) && accept("const"))
        result.modifiers.add(Modifier::Const);
    result.range = rangeFrom(start);
    return &result;
}

/// template-arguments: '<' type ( ',' within-angles )* '>'
void Parser::templateArguments(TypeSyntax& result) {
    take();
    result.element = type();
    while (accept(","))
        result.arguments.push_back(withinAngles());
    if (peek().is(">>"))
        tokens_[next_].text = ">";
    else
        expect(">");
}

/// struct: ( 'struct' | 'class' | 'interface' )
///         ( qualified-name | qualified-name? ( ':' type ( ',' type )* )? members )
void Parser::structType(TypeSyntax& result) {
    const size_t start = next_;
    const size_t errorsBefore = errorCount_;
    StructDecl definition{.isInterface = take().is("interface")};
    definition.at = peek().at;
    if (!peek().is("{")) {
        const Name written = qualifiedName();
        result.name = definition.name = written.text;
        definition.at = written.at;
    }
    if (!peek().is("{") && !peek().is(":")) {
        result.saysStruct = true;
        result.at = definition.at;
        return;
    }
    if (accept(":")) {
        do
            definition.parents.push_back(type());
        while (accept(","));
    }
    declareName(definition.name, true);
    const size_t outerNames = declared_.size();
    definition.members = members();
    // Its nested types stay known, since a qualified name can reach them.
    std::vector<std::string_view> types;
    for (size_t i = outerNames; i < declared_.size(); ++i) {
        if (isTypeName_[declared_[i]].back())
            types.push_back(declared_[i]);
    }
    forgetNamesFrom(outerNames);
    for (const std::string_view nested : types)
        declareName(nested, true);
    definition.range = rangeFrom(start);
    definition.isMalformed = errorCount_ != errorsBefore;
    result.definition = tree_.add(std::move(definition));
}

/// dimensions: ( '[' expression? ']' )*
std::vector<ExprSyntax*> Parser::dimensions() {
    std::vector<ExprSyntax*> sizes;
    while (accept("[")) {
        sizes.push_back(peek().is("]") ? nullptr : expression());
        if (!closeBracket("]"))
            markMalformed(sizes.back());
    }
    return sizes;
}

/// variables: ( variable ( ',' variable )* )? ';', with none only after a struct's definition
VariableGroup* Parser::variables(TypeSyntax* declared, size_t start) {
    VariableGroup group{declared};
    const bool definesType = declared->definition && !declared->name.empty();
    const bool lacksSemicolon = atLineStart() && (!peek().isName() || peek(1).isName() ||
                                                  (startsType() && peek(1).is("<")));
    if (!definesType || !(peek().is(";") || lacksSemicolon)) {
        do {
            if (VariableDecl* each = variable(*declared, false))
                group.variables.push_back(each);
        } while (accept(","));
    }
    // With no name after it, what was taken for a type may be anything.
    declared->isMalformed |= group.variables.empty() && !declared->definition;
    const size_t errorsBefore = errorCount_;
    const bool endsCleanly = semicolon();
    if (!group.variables.empty() && errorCount_ != errorsBefore) {
        group.variables.back()->isMalformed = true;
        if (!endsCleanly)
            markMalformed(group.variables.back()->initializerSyntax);
    }
    group.range = rangeFrom(start);
    return tree_.add(std::move(group));
}

/// variable: qualified-name dimensions bindings annotations
///           ( state-blocks | '=' 'sampler_state' state-block | '=' initializer )?
/// Null if the name is missing.
VariableDecl* Parser::variable(const TypeSyntax& declared, bool isParameter) {
    const size_t start = next_;
    const size_t errorsBefore = errorCount_;
    if (startsNextLineDeclaration()) {
        syntaxError(rangeFrom(start).endPosition(), "expected a name");
        return nullptr;
    }
    const Name written = qualifiedName();
    if (written.text.empty()) {
        if (!declared.definition) // It may be the type that is missing.
            tree_.skippedNames.insert(declared.name);
        return nullptr;
    }
    VariableDecl& result = *tree_.add(VariableDecl{.at = written.at,
                                                   .spelling = written.text,
                                                   .modifiers = declared.modifiers,
                                                   .name = written.text});
    result.dimensions = dimensions();
    bindings(result);
    result.annotations = annotations();
    // After any other parameter, a '{' is the function's body, and the ')' is missing.
    if (peek().is("{") && (!isParameter || lowercase(declared.name).starts_with("sampler"))) {
        result.states = stateBlocks();
    } else if (accept("=")) {
        if (accept("sampler_state"))
            result.states = {stateBlock()};
        else
            result.initializerSyntax = initializer();
    }
    declareName(result.spelling, declared.modifiers.has(Modifier::Typedef));
    result.range = rangeFrom(start);
    result.isMalformed = errorCount_ != errorsBefore;
    return &result;
}

/// bindings: ( ':' ( 'register' register | 'packoffset' packoffset | NAME ) )*
void Parser::bindings(VariableDecl& variable) {
    while (accept(":")) {
        if (accept("register"))
            variable.registers.push_back(registerBinding());
        else if (accept("packoffset"))
            variable.packOffset = packOffset();
        else if (peek().isName() && !startsNextLineDeclaration())
            variable.semantic = take().text;
        else
            unexpected("a semantic");
    }
}

/// register: '(' ( NAME ',' )? NAME ( '[' expression ']' )? ( ',' NAME )? ')'
RegisterSyntax Parser::registerBinding() {
    RegisterSyntax result{peek().at};
    if (!expect("("))
        return result;
    if (peek(1).is(",") && !peek(2).text.starts_with("space")) {
        const Token& profile = take();
        result.stage = stageOfProfile(profile.text);
        if (!result.stage || (profile.text.size() > 2 && profile.text.size() < 6))
            errors_.report(profile.at, "'{}' is not a shader profile", profile.text);
        take();
    }
    result.at = peek().at;
    if (const std::string written = lowercase(name().text); !written.empty()) {
        std::string_view rest = written;
        if (rest.starts_with("cb"))
            rest.remove_prefix(1);
        result.letter = rest[0];
        rest.remove_prefix(1);
        result.number = result.index = takeIndex(rest);
        if (!rest.empty() && result.letter != 'c')
            result.letter = '?';
    }
    if (accept("[")) {
        result.offset = expression();
        closeBracket("]");
    }
    if (accept(",")) // A register space, of shader model 5.1.
        name();
    closeBracket(")");
    return result;
}

/// packoffset: '(' NAME ( '.' NAME )? ')'
uint32_t Parser::packOffset() {
    if (!expect("("))
        return 0;
    const Name written = name();
    const bool hasLetter = written.text.starts_with('c') || written.text.starts_with('C');
    std::string_view rest = written.text.substr(hasLetter);
    uint32_t words = takeIndex(rest) * 4;
    if (!rest.empty() || !hasLetter)
        syntaxError(written.at, "packoffset needs a register such as c2 or c2.y");
    if (accept(".")) {
        const size_t component = std::string_view("xyzwrgba").find(peek().text);
        if (peek().text.size() != 1 || component == std::string_view::npos) {
            unexpected("x, y, z or w");
        } else {
            take();
            words += static_cast<uint32_t>(component % 4);
        }
    }
    closeBracket(")");
    return words;
}

/// function: qualified-name parameters bindings ( ';' | block )
FunctionDecl* Parser::function(TypeSyntax* result, Attributes list, size_t start) {
    const size_t errorsBefore = errorCount_;
    const Name written = qualifiedName();
    FunctionDecl& function = *tree_.add(FunctionDecl{.at = written.at,
                                                     .spelling = written.text,
                                                     .attributes = std::move(list),
                                                     .returnSyntax = result,
                                                     .name = written.text});
    function.result = {.at = function.at, .modifiers = result->modifiers, .name = written.text};
    declareName(function.spelling, false);
    const size_t outerNames = declared_.size();
    parameters(function);
    bindings(function.result);
    if (!peek().is(";") && !peek().is("{")) {
        unexpected("'{'");
        skipToNextConstruct();
    }
    function.isMalformed = errorCount_ != errorsBefore;
    if (peek().is("{"))
        function.body = statement();
    else
        accept(";");
    forgetNamesFrom(outerNames);
    function.range = rangeFrom(start);
    return &function;
}

/// parameters: '(' ( 'void' | parameter ( ',' parameter )* )? ')'
/// parameter: attributes type variable
void Parser::parameters(FunctionDecl& function) {
    if (!expect("("))
        return;
    if (peek().is("void") && peek(1).is(")"))
        take();
    while (!accept(")")) {
        if (startsFunction() && atNextConstruct()) {
            unexpected("')'");
            return;
        }
        const size_t start = next_;
        attributes();
        TypeSyntax* declared = type();
        VariableDecl* parameter = variable(*declared, true);
        if (parameter) {
            function.parameterSyntax.push_back(
                tree_.add(VariableGroup{declared, {parameter}, rangeFrom(start)}));
        }
        if (accept(",")) {
            if (peek().is(")"))
                unexpected("a type");
        } else if (!peek().is(")")) {
            unexpected("',' or ')'");
            if (!parameter || !peek().isName() || !peek(1).isName()) {
                closeBracket(")");
                return;
            }
        }
    }
}

/// buffer: ( 'shared' | 'single' )? ( 'cbuffer' | 'tbuffer' ) NAME? bindings annotations members
BufferDecl* Parser::buffer(size_t start) {
    BufferDecl& result = *tree_.add(BufferDecl{{peek().at}});
    if (peek().isName() && !startsNextLineDeclaration())
        result.header.spelling = result.header.name = take().text;
    bindings(result.header);
    result.header.annotations = annotations();
    result.header.range = rangeFrom(start);
    if (!peek().is("{")) {
        unexpected("'{'");
        skipToNextConstruct();
    }
    result.members = members();
    result.range = rangeFrom(start);
    return &result;
}

} // namespace fxlab::hlsl
