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
    bool reportZeros = false;

    /// The `values` tables, the strongest first: the object's, pass's, material's and scene's.
    std::array<const Node*, 4> tables() const {
        return {object ? &object->values : nullptr, &pass.values, &material.values,
                &loaded.scene.values};
    }

    /// The strongest value of this name; null if there is none.
    const Node* find(std::string_view name) const {
        for (const Node* values : tables())
            if (const Node* value = values ? values->find(name) : nullptr)
                return value;
        return nullptr;
    }
};

/// With `inClipSpace`, well-known matrices are the identity.
ConstantLayout bindConstants(const ConstantBuffer& buffer, const BindingContext& context,
                             bool inClipSpace);

std::vector<Binding> bindResources(const Program& program, const BindingContext& context);

struct VertexBinding {
    std::vector<VertexAttribute> attributes;
    std::vector<BufferRange> buffers;
};

VertexBinding bindVertexInputs(const CompiledStage& vertex, const BindingContext& context);

/// Whether a vertex stage reads the transforms of instances.
bool placesInstances(const CompiledStage& vertex);

} // namespace fxlab
