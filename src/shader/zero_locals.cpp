#include "shader/zero_locals.hpp"

#include <algorithm>
#include <cctype>
#include <vector>

namespace fxlab {
namespace {

bool isWordCharacter(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) || c == '_';
}

/// Words, and every other character alone. Directives are left out.
std::vector<std::string_view> tokensOf(std::string_view text) {
    std::vector<std::string_view> tokens;
    for (size_t at = 0, end = 1; at < text.size(); at = end++) {
        if (text[at] == '#') {
            end = std::min(text.find('\n', at), text.size());
        } else if (!std::isspace(static_cast<unsigned char>(text[at]))) {
            while (isWordCharacter(text[at]) && end < text.size() && isWordCharacter(text[end]))
                ++end;
            tokens.push_back(text.substr(at, end - at));
        }
    }
    return tokens;
}

bool isNumericType(std::string_view word) {
    const std::string_view stem = word.substr(0, word.find_last_not_of("234x") + 1);
    if (stem == word)
        return word == "float" || word == "int" || word == "uint" || word == "bool";
    return stem == "vec" || stem == "ivec" || stem == "uvec" || stem == "bvec" || stem == "mat";
}

/// What is open at a point of the text.
struct Scope {
    bool holdsStatements = false; ///< A function's body, a block in it, or the head of a `for`.
    std::string_view declaring;   ///< The type of the declaration that is under way.
};

} // namespace

std::string withZeroedLocals(const std::string& glsl) {
    const std::vector<std::string_view> tokens = tokensOf(glsl);
    std::vector<Scope> scopes(1);
    std::string result;
    size_t copied = 0;
    for (size_t i = 2; i + 1 < tokens.size(); ++i) {
        const std::string_view token = tokens[i];
        const std::string_view before = tokens[i - 1];
        Scope& scope = scopes.back();
        if (token == "{") {
            const bool members = before == "struct" || tokens[i - 2] == "struct";
            scopes.push_back({!members && (scope.holdsStatements || before == ")")});
        } else if (token == "(" || token == "[") {
            scopes.push_back({before == "for"});
        } else if (token == "}" || token == ")" || token == "]") {
            scopes.resize(std::max<size_t>(scopes.size() - 1, 1));
        } else if (token == ";") {
            scope.declaring = {};
        } else if (scope.holdsStatements && isWordCharacter(token[0])) {
            if (isNumericType(before))
                scope.declaring = before;
            const bool isName =
                !scope.declaring.empty() && (before == scope.declaring || before == ",");
            if (isName && (tokens[i + 1] == "," || tokens[i + 1] == ";")) {
                const size_t end = token.data() + token.size() - glsl.data();
                result.append(glsl, copied, end - copied);
                result.append(" = ").append(scope.declaring).append("(0)");
                copied = end;
            }
        }
    }
    return result.append(glsl, copied);
}

} // namespace fxlab
