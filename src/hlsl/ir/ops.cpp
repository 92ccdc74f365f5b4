#include "hlsl/ir/program.hpp"

namespace fxlab::hlsl::ir {

// A switch with no default, so that an opcode without a row does not compile.
OpTraits traitsOf(Op op) {
    using enum OpTraits::Flag;
    switch (op) {
    case Op::Constant: return {"constant", OpKind::Global, 0};
    case Op::Unset: return {"undef", OpKind::Global, 0};
    case Op::Resource: return {"resource", OpKind::Global, 0};
    case Op::Memory: return {"memory", OpKind::Global, 0};
    case Op::Handle: return {"handle", OpKind::Global, 0};

    case Op::Add: return {"add", OpKind::Arithmetic, 2, Commutative};
    case Op::Subtract: return {"sub", OpKind::Arithmetic, 2};
    case Op::Multiply: return {"mul", OpKind::Arithmetic, 2, Commutative};
    case Op::Divide: return {"div", OpKind::Arithmetic, 2};
    case Op::Remainder: return {"rem", OpKind::Arithmetic, 2};
    case Op::Negate: return {"neg", OpKind::Arithmetic, 1};
    case Op::And: return {"and", OpKind::Arithmetic, 2, Commutative};
    case Op::Or: return {"or", OpKind::Arithmetic, 2, Commutative};
    case Op::Xor: return {"xor", OpKind::Arithmetic, 2, Commutative};
    case Op::Not: return {"not", OpKind::Arithmetic, 1};
    case Op::ShiftLeft: return {"shl", OpKind::Arithmetic, 2};
    case Op::ShiftRight: return {"shr", OpKind::Arithmetic, 2};
    case Op::Equal: return {"eq", OpKind::Arithmetic, 2, Predicate | Commutative};
    case Op::NotEqual: return {"ne", OpKind::Arithmetic, 2, Predicate | Commutative};
    case Op::Less: return {"lt", OpKind::Arithmetic, 2, Predicate};
    case Op::LessEqual: return {"le", OpKind::Arithmetic, 2, Predicate};
    case Op::IsNan: return {"isnan", OpKind::Arithmetic, 1, Predicate};
    case Op::IsInf: return {"isinf", OpKind::Arithmetic, 1, Predicate};
    case Op::Select: return {"select", OpKind::Arithmetic, 3};
    case Op::Convert: return {"convert", OpKind::Arithmetic, 1};
    case Op::Bitcast: return {"bitcast", OpKind::Arithmetic, 1};
    case Op::Min: return {"min", OpKind::Arithmetic, 2};
    case Op::Max: return {"max", OpKind::Arithmetic, 2};
    case Op::Abs: return {"abs", OpKind::Arithmetic, 1};
    case Op::Floor: return {"floor", OpKind::Arithmetic, 1};
    case Op::Ceil: return {"ceil", OpKind::Arithmetic, 1};
    case Op::Trunc: return {"trunc", OpKind::Arithmetic, 1};
    case Op::Round: return {"round", OpKind::Arithmetic, 1};
    case Op::Fract: return {"frac", OpKind::Arithmetic, 1};
    case Op::Sqrt: return {"sqrt", OpKind::Arithmetic, 1};
    case Op::InverseSqrt: return {"rsqrt", OpKind::Arithmetic, 1};
    case Op::Exp2: return {"exp2", OpKind::Arithmetic, 1};
    case Op::Log2: return {"log2", OpKind::Arithmetic, 1};
    case Op::Pow: return {"pow", OpKind::Arithmetic, 2};
    case Op::Sin: return {"sin", OpKind::Arithmetic, 1};
    case Op::Cos: return {"cos", OpKind::Arithmetic, 1};
    case Op::Tan: return {"tan", OpKind::Arithmetic, 1};
    case Op::Atan: return {"atan", OpKind::Arithmetic, 1};
    case Op::Atan2: return {"atan2", OpKind::Arithmetic, 2};
    case Op::Sinh: return {"sinh", OpKind::Arithmetic, 1};
    case Op::Cosh: return {"cosh", OpKind::Arithmetic, 1};
    case Op::Tanh: return {"tanh", OpKind::Arithmetic, 1};
    case Op::Fma: return {"fma", OpKind::Arithmetic, 3};
    case Op::CountBits: return {"countbits", OpKind::Arithmetic, 1};
    case Op::ReverseBits: return {"reversebits", OpKind::Arithmetic, 1};
    case Op::LowestBit: return {"firstbitlow", OpKind::Arithmetic, 1};
    case Op::HighestBit: return {"firstbithigh", OpKind::Arithmetic, 1};
    case Op::Ddx: return {"ddx", OpKind::Arithmetic, 1, Derivative};
    case Op::Ddy: return {"ddy", OpKind::Arithmetic, 1, Derivative};
    case Op::DdxFine: return {"ddx_fine", OpKind::Arithmetic, 1, Derivative};
    case Op::DdyFine: return {"ddy_fine", OpKind::Arithmetic, 1, Derivative};
    case Op::PackHalves: return {"pack_halves", OpKind::Arithmetic, 1};
    case Op::UnpackHalves: return {"unpack_halves", OpKind::Arithmetic, 1};
    case Op::PackDouble: return {"pack_double", OpKind::Arithmetic, 1};
    case Op::UnpackDouble: return {"unpack_double", OpKind::Arithmetic, 1};
    case Op::Vector: return {"vector", OpKind::Arithmetic, OpTraits::anyCount};
    case Op::Extract: return {"extract", OpKind::Arithmetic, 1};

    case Op::Input: return {"input", OpKind::Input, 1};
    case Op::InputAtCentroid: return {"input_at_centroid", OpKind::Input, 0};
    case Op::InputAtSample: return {"input_at_sample", OpKind::Input, 1};
    case Op::InputAtOffset: return {"input_at_offset", OpKind::Input, 1};

    case Op::Load: return {"load", OpKind::Memory, 2};
    case Op::BufferWords: return {"buffer_words", OpKind::Memory, 1};
    case Op::Store: return {"store", OpKind::Memory, 3, Effect | NoResult};
    case Op::Atomic: return {"atomic", OpKind::Memory, 4, Effect};
    case Op::Count: return {"counter_add", OpKind::Memory, 2, Effect};

    case Op::Sample: return {"sample", OpKind::Image, ImageOperandCount};
    case Op::Gather: return {"gather", OpKind::Image, ImageOperandCount};
    case Op::Fetch: return {"fetch", OpKind::Image, ImageOperandCount};
    case Op::ImageSize: return {"image_size", OpKind::Image, ImageOperandCount};
    case Op::ImageLevels: return {"image_levels", OpKind::Image, ImageOperandCount};
    case Op::ImageSamples: return {"image_samples", OpKind::Image, ImageOperandCount};
    case Op::ImageLod: return {"image_lod", OpKind::Image, ImageOperandCount, Derivative};
    case Op::ImageWrite:
        return {"image_write", OpKind::Image, ImageOperandCount, Effect | NoResult};

    case Op::Output: return {"output", OpKind::Pipeline, 2, Effect | NoResult};
    case Op::Discard: return {"discard_if", OpKind::Pipeline, 1, Effect | NoResult};
    case Op::Barrier: return {"barrier", OpKind::Pipeline, 0, Effect | NoResult};
    case Op::Emit: return {"emit", OpKind::Pipeline, 0, Effect | NoResult};
    case Op::Cut: return {"cut", OpKind::Pipeline, 0, Effect | NoResult};

    case Op::If: return {"if", OpKind::Control, 1, NoResult};
    case Op::Else: return {"else", OpKind::Control, 0, NoResult};
    case Op::EndIf: return {"endif", OpKind::Control, 0, NoResult};
    case Op::Loop: return {"loop", OpKind::Control, 0, NoResult};
    case Op::LoopPhi: return {"loop_phi", OpKind::Control, 2};
    case Op::Exit: return {"break_if", OpKind::Control, 1, NoResult};
    case Op::EndLoop: return {"endloop", OpKind::Control, 0, NoResult};
    case Op::Phi: return {"phi", OpKind::Control, OpTraits::anyCount};
    }
    return {};
}

bool usesDerivatives(const Program& program, Id id) {
    if (program[id].op != Op::Sample)
        return traitsOf(program[id].op).has(OpTraits::Derivative);
    const std::span<const Id> operands = program.operandsOf(id);
    return operands[Lod] == none && operands[GradientX] == none;
}

} // namespace fxlab::hlsl::ir
