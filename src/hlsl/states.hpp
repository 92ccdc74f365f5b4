#pragma once

#include <array>
#include <cstdint>

/// Direct3D 11's fixed-function state, with its defaults. Effects files and scenes both fill it.
namespace fxlab {

constexpr uint32_t maxColorTargets = 8;

enum class Compare : uint8_t {
    Never,
    Less,
    Equal,
    LessEqual,
    Greater,
    NotEqual,
    GreaterEqual,
    Always
};

enum class BlendFactor : uint8_t {
    Zero,
    One,
    SrcColor,
    InvSrcColor,
    SrcAlpha,
    InvSrcAlpha,
    DestAlpha,
    InvDestAlpha,
    DestColor,
    InvDestColor,
    SrcAlphaSat,
    Constant,
    InvConstant,
    Src1Color,
    InvSrc1Color,
    Src1Alpha,
    InvSrc1Alpha,
};

enum class BlendOp : uint8_t { Add, Subtract, RevSubtract, Min, Max };

struct TargetBlend {
    bool enable = false;
    BlendFactor source = BlendFactor::One;
    BlendFactor destination = BlendFactor::Zero;
    BlendOp op = BlendOp::Add;
    BlendFactor sourceAlpha = BlendFactor::One;
    BlendFactor destinationAlpha = BlendFactor::Zero;
    BlendOp opAlpha = BlendOp::Add;
    uint8_t writeMask = 0xF; ///< Red is bit 0.

    bool operator==(const TargetBlend&) const = default;
};

struct BlendState {
    std::array<TargetBlend, maxColorTargets> targets{}; ///< Each is used as it stands.
    bool alphaToCoverage = false;
    std::array<float, 4> constant = {1, 1, 1, 1};
    uint32_t sampleMask = 0xFFFFFFFF;

    bool operator==(const BlendState&) const = default;
};

enum class StencilOp : uint8_t { Keep, Zero, Replace, IncrSat, DecrSat, Invert, Incr, Decr };

struct StencilFace {
    StencilOp fail = StencilOp::Keep;
    StencilOp depthFail = StencilOp::Keep;
    StencilOp pass = StencilOp::Keep;
    Compare compare = Compare::Always;

    bool operator==(const StencilFace&) const = default;
};

struct DepthState {
    bool test = true; ///< Off also turns writing off.
    bool write = true;
    Compare compare = Compare::Less;

    bool operator==(const DepthState&) const = default;
};

struct StencilState {
    bool enable = false;
    uint8_t readMask = 0xFF;
    uint8_t writeMask = 0xFF;
    uint8_t reference = 0;
    StencilFace front;
    StencilFace back;

    bool operator==(const StencilState&) const = default;
};

enum class Cull : uint8_t { None, Front, Back };
enum class Fill : uint8_t { Solid, Wireframe };

struct RasterState {
    Fill fill = Fill::Solid;
    Cull cull = Cull::Back;
    bool frontCounterClockwise = false;
    bool depthClip = true;
    float depthBias = 0; ///< In units of the depth buffer's resolution.
    float slopeBias = 0;
    float biasClamp = 0;

    bool operator==(const RasterState&) const = default;
};

enum class Filter : uint8_t { Point, Linear };
enum class Address : uint8_t { Wrap, Mirror, Clamp, Border, MirrorOnce };

struct SamplerState {
    Filter minify = Filter::Linear;
    Filter magnify = Filter::Linear;
    Filter mip = Filter::Linear;
    std::array<Address, 3> address = {Address::Clamp, Address::Clamp, Address::Clamp};
    uint8_t anisotropy = 1;
    Compare compare = Compare::LessEqual; ///< Used only by comparison samplers.
    float lodBias = 0;
    float minLod = 0;
    float maxLod = 1000;
    std::array<float, 4> border = {0, 0, 0, 0};

    bool operator==(const SamplerState&) const = default;
};

} // namespace fxlab
