#pragma once

#include "frame/load/resource_table.hpp"

/// Gives a program's variables, resources and vertex inputs their values.
namespace fxlab {

/// Where one draw's values come from.
struct BindingContext {
    LoadedScene& loaded;
    ResourceTable& table;
    LoadLog& log;
    const Material& material;
    const Pass& pass;
    const Object* object = nullptr;
    const Model* model = nullptr;
    const ModelMaterial* surface = nullptr; ///< The model's own material for this part.
    bool shadowPass = false;

    /// The `values` tables, the strongest first: the object's, pass's, material's and scene's.
    std::array<const Node*, 4> tables() const {
        return {object ? &object->values : nullptr, &pass.values, &material.values,
                &loaded.scene.values};
    }

    /// The strongest value of this name; null if there is none.
    const Node* find(std::string_view name) const {
        const Node* guess = nullptr;
        for (const Node* values : tables()) {
            const Node* value = values ? values->find(name) : nullptr;
            if (value && value->guess.empty())
                return value;
            guess = guess ? guess : value;
        }
        return guess;
    }
};

inline ValueSource sourceOf(const Node& value) {
    return value.guess.empty() ? ValueSource::Scene : ValueSource::Guess;
}

// These two add what they bound to `values`.

/// One layout for each constant buffer, stage by stage. With `inClipSpace`, the vertex stage's
/// well-known matrices are the identity.
std::vector<ConstantLayout> bindConstants(const Program& program, const BindingContext& context,
                                          bool inClipSpace, std::vector<BoundValue>& values);

std::vector<Binding> bindResources(const Program& program, const BindingContext& context,
                                   std::vector<BoundValue>& values);

struct VertexBinding {
    std::vector<VertexAttribute> attributes;
    std::vector<BufferRange> buffers;
};

VertexBinding bindVertexInputs(const CompiledStage& vertex, const BindingContext& context);

/// Whether a vertex stage reads the transforms of instances.
bool placesInstances(const CompiledStage& vertex);

} // namespace fxlab
