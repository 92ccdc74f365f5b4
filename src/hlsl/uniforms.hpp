#pragma once

#include "base/load_log.hpp"
#include "hlsl/ir/program.hpp"
#include "hlsl/syntax/tree.hpp"

#include <unordered_map>

namespace fxlab::hlsl {

/// The constant buffers and resources that uniform variables make, laid out as fxc does.
class Uniforms {
public:
    /// Where a variable lives.
    struct Home {
        uint32_t buffer = 0;
        uint32_t word = 0;
        uint32_t firstResource = 0; ///< Those within it follow in order.
    };

    /// Which buffers and resources a stage uses. Only those are given a register.
    struct Usage {
        std::optional<Stage> stage;
        std::vector<bool> buffers;
        std::vector<bool> resources;
        uint32_t firstUnorderedSlot = 0; ///< A pixel shader's u registers follow its targets.
    };

    /// The numeric parts of the variables. `header` is null for "$Globals" and "$Params".
    void addBuffer(std::string name, const VariableDecl* header,
                   std::span<const VariableDecl* const> variables);
    /// The textures, samplers and buffers within a variable.
    void addResources(const VariableDecl& variable, LoadLog& log);

    const Home& homeOf(const VariableDecl& variable) const { return homes_.at(&variable); }
    bool contains(const VariableDecl& variable) const { return homes_.contains(&variable); }
    const std::vector<ConstantBuffer>& buffers() const { return buffers_; }
    const std::vector<ir::Binding>& resources() const { return resources_; }

    /// Sets `slot` in copies of buffers() and resources(). For a stage, throws if what it uses
    /// overlaps or does not fit.
    void assignSlots(const Usage& usage, std::span<ConstantBuffer> buffers,
                     std::span<ir::Binding> resources) const;

private:
    void addResource(const VariableDecl& variable, const Type& type, const std::string& name,
                     LoadLog& log);
    void assignBufferSlots(const Usage& usage, std::span<ConstantBuffer> buffers) const;
    void assignResourceSlots(const Usage& usage, char letter, std::span<ir::Binding> all) const;

    std::vector<ConstantBuffer> buffers_;
    std::vector<const VariableDecl*> headers_; ///< For each buffer.
    std::vector<ir::Binding> resources_;
    std::vector<const VariableDecl*> owners_; ///< For each resource.
    std::unordered_map<const VariableDecl*, Home> homes_;
};

/// Marks the variables that hold a byte of a buffer, or of an enclosing struct, as used.
void markUsed(std::vector<Variable>& variables, uint32_t offset);

} // namespace fxlab::hlsl
