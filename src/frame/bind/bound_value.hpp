#pragma once

#include "frame/resources.hpp"

/// What binding gave to each variable of a draw, and why.
namespace fxlab {

enum class ValueSource : uint8_t {
    Unset,       ///< Zero, or a stand-in texture.
    Initializer, ///< In the shader.
    Name,        ///< Its name or semantic is well known.
    Guess,       ///< A value that is marked by markAsGuess.
    Scene,
};

/// "unset", "initialiser", "name", "guess" or "scene".
constexpr const char* sourceName(ValueSource source) {
    constexpr std::array names = {"unset", "initialiser", "name", "guess", "scene"};
    return names[static_cast<size_t>(source)];
}

/// A variable, struct member, texture or buffer that one stage of a draw uses. An array of numbers
/// is one value, and so is a member of an array of structs: each has the source of its strongest
/// element. The pointers live as long as the loaded scene.
struct BoundValue {
    std::vector<std::string> path; ///< Its keys in `values`: the variable's name, then members'.
    Stage stage = Stage::Vertex;
    ValueSource source = ValueSource::Unset;
    std::string reason; ///< Of a guess.

    // For numbers:
    const ConstantBuffer* buffer = nullptr;
    const Variable* variable = nullptr; ///< The one that `path` ends at. It is no struct.
    uint32_t bufferIndex = 0;           ///< Among the setup's constant buffers.
    std::vector<uint32_t> offsets;      ///< Of each element in that buffer.

    // For a texture or buffer:
    const Resource* resource = nullptr;
    Binding binding;

    const Location& location() const { return variable ? variable->location : resource->location; }
};

} // namespace fxlab
