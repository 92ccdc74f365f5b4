#pragma once

#include "frame/loaded_scene.hpp"
#include "guess/words.hpp"
#include "hlsl/uses.hpp"
#include "scene/inputs.hpp"

namespace fxlab::guess {

using hlsl::Usage;

/// A variable, struct member, texture or buffer that the shaders use.
struct Parameter {
    BoundValue bound;
    std::string name;     ///< Dotted, for a member.
    Words words;          ///< Of that name.
    Words own;            ///< Of its last part alone.
    uint32_t element = 0; ///< Of a texture in an array of them.
    hlsl::TextureUses uses;

    bool isUnset() const { return bound.source == ValueSource::Unset; }
    bool has(Usage usage) const { return uses.all.has(usage); }
    bool isTexture() const;
    bool isMatrix() const { return bound.variable && bound.variable->isMatrix; }
};

/// All that is known of the shaders to guess for.
struct Subject {
    BareInputs bare;
    std::shared_ptr<const Program> program;
    hlsl::PipelineUses uses; ///< Empty unless all stages are HLSL.
    bool analysed = false;
    std::shared_ptr<const LoadedScene> plain; ///< The scene with no guesses.
    std::vector<Parameter> parameters;
    std::vector<SignatureElement> missingInputs; ///< Vertex inputs that shapes do not have.

    bool has(Stage stage) const { return bare.has(stage); }
    /// Whether the name of any parameter has one of the words.
    bool mentions(std::string_view words) const;
    /// Likewise, or the name of the last stage's file.
    bool isAbout(std::string_view words) const;
    /// Whether its colour depends on the mesh's normals.
    bool isLit() const { return uses.color.hasNormal(); }
    /// Whether it draws its own depth, or no colour at all.
    bool showsDepth() const;
    const hlsl::VectorUses& usesOf(const SignatureElement& input) const;
};

/// The uses of the stages' values, if all are HLSL.
std::optional<hlsl::PipelineUses> analyse(const std::vector<StageFile>& stages,
                                          const std::vector<Define>& defines,
                                          const ShaderLoader& shaders, LoadLog& log);

/// Fills in the parameters and the missing inputs, from the plain scene.
void findParameters(Subject& subject);

} // namespace fxlab::guess
