#pragma once

#include "hlsl/debug/probe.hpp"
#include "hlsl/lower/observer.hpp"

namespace fxlab::hlsl {

/// An input or an output that the source does not declare. Its semantic begins with '$'.
class HiddenVarying {
public:
    /// Declares an output. This must come before those of the source are finished.
    HiddenVarying(const LoweringObserver::Attempt& attempt, std::string semantic, Scalar scalar,
                  uint32_t components);

    void write(const Value& value) const;

    /// What the stage before wrote, for one vertex if there are several. Empty if it has no such
    /// output.
    static Value read(const LoweringObserver::Attempt& attempt, const std::string& semantic,
                      ir::Interpolation how, uint32_t vertex = 0);
    /// Gives the inputs their number of vertices, which is known only once the stage is lowered.
    static void finishInputs(ir::Program& program);

private:
    ir::Builder* builder_;
    size_t index_;
};

/// Works out which invocation is running. Only the vertex shader is told its instance, and a pixel
/// is not told its patch, so each stage passes on what it knows.
class InvocationIdentity {
public:
    InvocationIdentity(const LoweringObserver::Attempt& attempt, const DebugProbe& probe);

    /// The parts of an InvocationKey.
    const Value& key() const { return key_; }
    /// Empty before the tessellator. Then, for a pixel shader, what domainCorners() takes; for the
    /// others, the domain location of each vertex.
    const Value& domainSamples() const { return domainSamples_; }

    /// Before a geometry shader emits a vertex.
    void writeForVertex() const;

private:
    ir::Id locatePrimitive(const LoweringObserver::Attempt& attempt);

    Value key_;
    Value passed_; ///< The instance and the primitive.
    Value domainSamples_;
    std::optional<HiddenVarying> output_;
    Value center_; ///< Of a geometry shader's tessellated primitive, as a domain location.
    std::optional<HiddenVarying> centerOutput_;
};

/// The domain locations of the corners of a pixel's triangle; or of the pixel itself, if it does
/// not lie in a triangle.
std::vector<std::array<double, 2>> domainCorners(std::span<const std::optional<double>> samples);

} // namespace fxlab::hlsl
