#include "hlsl/check/methods.hpp"

#include <algorithm>

namespace fxlab::hlsl {

std::string_view unqualified(std::string_view name) {
    return name.substr(name.rfind(':') + 1);
}

const Field* findField(const Type& type, std::string_view name) {
    // From the back, since a member hides one that it inherits.
    const auto found =
        std::ranges::find(type.fields.rbegin(), type.fields.rend(), name, &Field::name);
    return found == type.fields.rend() ? nullptr : &*found;
}

std::vector<FunctionDecl*> methodsOf(const Type& type, std::string_view name) {
    std::vector<FunctionDecl*> found;
    for (FunctionDecl* method : type.methods) {
        if (unqualified(method->name) == name &&
            (found.empty() || found[0]->owner == method->owner))
            found.push_back(method);
    }
    return found;
}

bool sameParameters(const FunctionDecl& a, const FunctionDecl& b) {
    return std::ranges::equal(a.parameters, b.parameters, [](const auto* x, const auto* y) {
        return sameType(*x->type, *y->type) && x->isOutput() == y->isOutput();
    });
}

const FunctionDecl* implementationOf(const Type& type, const FunctionDecl& interfaceMethod) {
    const auto found = std::ranges::find_if(type.methods, [&](const FunctionDecl* method) {
        return method->self && unqualified(method->name) == unqualified(interfaceMethod.name) &&
               sameType(*method->result.type, *interfaceMethod.result.type) &&
               sameParameters(*method, interfaceMethod);
    });
    return found == type.methods.end() ? nullptr : *found;
}

} // namespace fxlab::hlsl
