#pragma once

#include "hlsl/syntax/tree.hpp"

/// Finds the members of structs, classes and interfaces.
namespace fxlab::hlsl {

/// "f" for "Outer::Inner::f".
std::string_view unqualified(std::string_view name);

/// Null if the type has no such field.
const Field* findField(const Type& type, std::string_view name);

/// A type's methods of one name. Its own hide those that it inherits.
std::vector<FunctionDecl*> methodsOf(const Type& type, std::string_view name);

/// Whether a call could not tell two checked functions apart by its arguments.
bool sameParameters(const FunctionDecl& a, const FunctionDecl& b);

/// The method of a class that a call through an interface runs. Null if the class has none.
const FunctionDecl* implementationOf(const Type& type, const FunctionDecl& interfaceMethod);

} // namespace fxlab::hlsl
