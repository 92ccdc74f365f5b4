#pragma once

#include "hlsl/library/components.hpp"
#include "hlsl/lower/semantics.hpp"
#include "hlsl/lower/stage.hpp"

namespace fxlab::hlsl {

/// A stage's inputs and outputs: declares them, and moves values through them by semantic.
class StageIo {
public:
    StageIo(ir::Builder& builder, LoweredStage& stage, const Surroundings& surroundings,
            LoadLog& log)
        : builder_(builder), stage_(stage), surroundings_(surroundings), log_(log) {}

    /// The value of a parameter. With `vertices`, it is an array or a patch of that many.
    Value read(const VariableDecl& parameter, uint32_t vertices = 0);
    Value readBuiltIn(std::string_view semantic);
    /// Declares the input, unless it is there already.
    Value readVarying(const ir::Varying& varying, ir::Id vertex);

    /// Declares outputs. All must be declared before the first is written.
    std::vector<Element> declare(const VariableDecl& variable, const Type& type,
                                 bool perPatch = false);
    /// Adds the built-ins that the declared outputs call for.
    void finishOutputs();
    /// `vertex` is a hull shader's control point.
    void write(std::span<const Element> elements, const Value& value, ir::Id vertex = ir::none);
    /// Gives a point its size, which Vulkan requires. Does nothing for other primitives.
    void writePointSize();
    void setMaxFactor(double factor) { maxFactor_ = factor; }

    /// Reports inputs that nothing supplies, or that Direct3D 11 would want in another order.
    void checkLinkage(const std::vector<bool>& live) const;

private:
    Value readElement(const Element& element, uint32_t vertices, uint32_t vertex);
    Value readGenerated(const SignatureElement& element, const SystemValue& system);
    ir::Varying passedInput(const Element& element, uint32_t vertices);
    void noteInput(const SignatureElement& element, const VariableDecl& parameter);
    void addBuiltInOutput(const SignatureElement& element, const SystemValue& system);
    void finishPixelOutput(ir::Varying& output);
    ir::Id adjustFactor(ir::Id factor);
    void checkOrder() const;

    ir::Builder& builder_;
    LoweredStage& stage_;
    const Surroundings& surroundings_;
    LoadLog& log_;
    std::vector<SignatureElement> unsupplied_;
    double maxFactor_ = 64;
};

} // namespace fxlab::hlsl
