#pragma once

#include "frame/load/shader_traits.hpp"
#include "frame/loaded_scene.hpp"

namespace fxlab {

/// The standard material's shaders, within the standard library.
constexpr const char* standardShaderFile = "fxlab/standard.hlsl";

/// The counts of lights and shadows, so that shaders can size their arrays and loops to the scene.
std::vector<Define> lightDefines(const Scene& scene);

/// One run of a material over a mesh. Only an effect has more than one.
struct MaterialPass {
    std::vector<StageFile> stages; ///< As the material gives them; see MaterialLibrary::complete.
    MaterialStates states;         ///< The material's, over the effect's.
};

/// The names that `values` may have as keys.
struct DeclaredNames {
    std::set<std::string> variables;
    std::map<std::string, std::set<std::string>> variablesOfBuffer;
};

/// A scene's materials as passes. Where an index is optional, none is the standard material.
class MaterialLibrary {
public:
    MaterialLibrary(const Scene& scene, const std::string& stdlibFolder,
                    const ShaderLoader& shaders, LoadLog& log);

    const Material& material(std::optional<uint32_t> index) const;
    const std::vector<MaterialPass>& passes(std::optional<uint32_t> index) const;

    /// The stages with the standard or the full-screen vertex shader, if they have none.
    std::vector<StageFile> complete(const MaterialPass& pass, Pass::Kind kind) const;

    /// Whether its pixel shader says that it gives linear, unbounded light.
    bool givesLinearLight(std::optional<uint32_t> index) const {
        return traits_[slotOf(index)].linearLight;
    }
    /// How far it moves vertices, if that is known.
    std::optional<float> displacement(std::optional<uint32_t> index) const;
    /// How it takes a quad, if its patches have four points.
    std::optional<QuadOrder> quadOrder(std::optional<uint32_t> index) const {
        return quadOrders_[slotOf(index)];
    }
    bool usesStencil() const;

    /// The defines that all shaders of the scene get, with the material's over them.
    std::vector<Define> defines(std::optional<uint32_t> index) const;

    /// Records the variables of a program that the material was compiled to.
    void noteProgram(std::optional<uint32_t> index, const Program& program);

    /// Throws if a key of `values` is no variable of any of these materials, nor a constant
    /// buffer with a table of its variables.
    void requireVariables(const Node& values, const std::vector<std::optional<uint32_t>>& materials,
                          const std::string& owner, const std::set<std::string>& exempt = {}) const;

private:
    size_t slotOf(std::optional<uint32_t> index) const {
        return index.value_or(passes_.size() - 1);
    }
    std::vector<MaterialPass> passesOf(std::optional<uint32_t> index) const;
    StageFile standard(Stage stage) const;
    DeclaredNames namesOf(std::optional<uint32_t> index) const;
    bool mayDeclare(std::optional<uint32_t> index, const std::string& name) const;

    const Scene& scene_;
    std::string stdlibFolder_;
    const ShaderLoader& shaders_;
    LoadLog& log_;
    Material standard_;
    std::vector<Define> sceneDefines_;
    std::vector<std::vector<MaterialPass>> passes_; ///< These four end with the standard material.
    std::vector<std::optional<QuadOrder>> quadOrders_;
    std::vector<ShaderTraits> traits_;
    std::vector<DeclaredNames> compiledNames_;
};

} // namespace fxlab
