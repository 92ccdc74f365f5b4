#pragma once

#include "hlsl/ir/program.hpp"
#include "hlsl/uses.hpp"

#include <bitset>

/// The stages of a pipeline as one graph of scalar operations, with its sources and sinks.
namespace fxlab::hlsl::dataflow {

constexpr uint32_t bitOf(Usage usage) {
    return 1U << static_cast<int>(usage);
}

/// A uniform, a texture or a pipeline input.
struct Origin {
    enum class Kind : uint8_t { Uniform, Texture, Input };

    Kind kind = Kind::Uniform;
    std::string name;
    uint32_t columns = 0; ///< Of a matrix; 0 for anything else.
};

/// A bit for each Origin, as far as they go; the last one is Origins::projected.
using OriginSet = std::bitset<512>;
constexpr size_t projectedBit = OriginSet().size() - 1;

/// One component of an origin.
struct Component {
    uint32_t origin = 0;
    uint32_t index = 0;
};

struct Value {
    ir::Op op = ir::Op::Unset; ///< Phi for anything that only passes its operands on.
    Stage stage = Stage::Vertex;
    std::vector<uint32_t> operands; ///< Indices of values; 0 is none.
    double constant = 0;            ///< Of a Constant, or the component of an Extract.
    std::optional<Component> read;  ///< If it is read from an origin.
    uint32_t elements = 1;          ///< Of a uniform array: how far this read may reach.
    uint32_t coordinate = 0;        ///< Of a texture lookup.
    bool inLoop = false;
    OriginSet origins;
    uint32_t reaches = 0; ///< Usage bits; 0 if nothing depends on it.
};

/// A value that leaves the pipeline.
struct Sink {
    uint32_t value = 0;
    Usage usage = Usage::Color;
    uint32_t component = 0;
};

struct Graph {
    std::vector<Origin> origins;
    std::vector<Value> values = {{}};
    std::vector<Sink> sinks;
};

/// The programs are consecutive stages. Fills in `origins` and `reaches` of every value.
Graph graphOf(std::span<const ir::Program* const> programs);

} // namespace fxlab::hlsl::dataflow
