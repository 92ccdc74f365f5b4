#include "scene/readers.hpp"
#include "scene/state_names.hpp"

#include <algorithm>

namespace fxlab {
namespace {

uint8_t readWriteMask(const Node& node) {
    uint8_t mask = 0;
    for (const char channel : as<std::string>(node)) {
        const size_t bit = std::string_view("rgba").find(channel);
        if (bit == std::string_view::npos)
            failExpected(node, R"(some of the letters "rgba", or "" for none)");
        mask |= static_cast<uint8_t>(1U << bit);
    }
    return mask;
}

TargetBlend namedBlend(const Node& node) {
    using enum BlendFactor;
    constexpr auto names =
        namesOf("opaque", "alpha", "premultiplied", "add", "multiply", "multiply2x");
    // Alpha accumulates as coverage, or else stays as the target has it.
    constexpr std::array<TargetBlend, names.size()> modes = {{
        {},
        {true, SrcAlpha, InvSrcAlpha, BlendOp::Add, One, InvSrcAlpha},
        {true, One, InvSrcAlpha, BlendOp::Add, One, InvSrcAlpha},
        {true, SrcAlpha, One, BlendOp::Add, Zero, One},
        {true, Zero, SrcColor, BlendOp::Add, Zero, One},
        {true, DestColor, SrcColor, BlendOp::Add, Zero, One},
    }};
    return modes[asChoice(node, names)];
}

TargetBlend readTargetBlend(const Node& node, BlendState& shared) {
    if (!node.is(Node::Kind::Table))
        return namedBlend(node);
    Fields fields(node);
    TargetBlend blend;
    fields.choose("source", blend.source, blendFactorNames);
    fields.choose("destination", blend.destination, blendFactorNames);
    fields.choose("op", blend.op, blendOpNames);
    blend.sourceAlpha = blend.source;
    blend.destinationAlpha = blend.destination;
    blend.opAlpha = blend.op;
    fields.choose("source_alpha", blend.sourceAlpha, blendFactorNames);
    fields.choose("destination_alpha", blend.destinationAlpha, blendFactorNames);
    fields.choose("op_alpha", blend.opAlpha, blendOpNames);
    blend.enable = blend != TargetBlend{};
    if (const Node* mask = fields.find("write"))
        blend.writeMask = readWriteMask(*mask);
    if (const Node* factor = fields.find("blend_factor")) {
        const auto color = as<Vec4>(*factor);
        shared.constant = {color.r, color.g, color.b, color.a};
    }
    fields.read("alpha_to_coverage", shared.alphaToCoverage);
    fields.read("sample_mask", shared.sampleMask);
    fields.finish();
    return blend;
}

BlendState readBlend(const Node& node) {
    const std::span<const Node> items = asList(node);
    if (items.empty() || items.size() > maxColorTargets)
        failExpected(
            node, fmt::format("one blend mode, or up to {}: one for each target", maxColorTargets));
    BlendState state;
    for (size_t i = 0; i < maxColorTargets; ++i)
        state.targets[i] = readTargetBlend(items[std::min(i, items.size() - 1)], state);
    return state;
}

DepthState readDepth(const Node& node) {
    if (node.is(Node::Kind::Bool))
        return {.test = as<bool>(node)};
    if (node.is(Node::Kind::String))
        return {.compare = static_cast<Compare>(asChoice(node, compareNames))};
    Fields fields(node);
    DepthState state;
    fields.read("test", state.test);
    fields.read("write", state.write);
    fields.choose("compare", state.compare, compareNames);
    fields.finish();
    return state;
}

void readStencilFace(Fields& fields, StencilFace& face) {
    fields.choose("compare", face.compare, compareNames);
    fields.choose("pass", face.pass, stencilOpNames);
    fields.choose("fail", face.fail, stencilOpNames);
    fields.choose("depth_fail", face.depthFail, stencilOpNames);
}

StencilState readStencil(const Node& node) {
    if (node.is(Node::Kind::Bool))
        return {.enable = as<bool>(node)};
    Fields fields(node);
    StencilState state{.enable = true};
    fields.read("reference", state.reference);
    fields.read("read_mask", state.readMask);
    fields.read("write_mask", state.writeMask);
    readStencilFace(fields, state.front);
    state.back = state.front;
    if (const Node* back = fields.find("back")) {
        Fields backFields(*back);
        readStencilFace(backFields, state.back);
        backFields.finish();
    }
    fields.finish();
    return state;
}

Vec3 readDepthBias(const Node& node) {
    if (node.isNumber())
        return {as<float>(node), 0, 0};
    Fields fields(node);
    Vec3 bias(0);
    fields.read("constant", bias.x);
    fields.read("slope", bias.y);
    fields.read("clamp", bias.z);
    fields.finish();
    return bias;
}

} // namespace

MaterialStates readStates(Fields& material) {
    MaterialStates states;
    if (const Node* node = material.find("blend"))
        states.blend = readBlend(*node);
    if (const Node* node = material.find("write"))
        states.writeMask = readWriteMask(*node);
    if (const Node* node = material.find("depth"))
        states.depth = readDepth(*node);
    if (const Node* node = material.find("stencil"))
        states.stencil = readStencil(*node);
    material.choose("cull", states.cull, cullNames);
    material.choose("fill", states.fill, fillNames);
    material.choose("front", states.frontCounterClockwise, windingNames);
    material.read("depth_clip", states.depthClip);
    if (const Node* node = material.find("depth_bias"))
        states.depthBias = readDepthBias(*node);
    return states;
}

SamplerState readSampler(const Node& node, SamplerState state) {
    constexpr auto addressNames = namesOf("wrap", "mirror", "clamp", "border", "mirror_once");
    constexpr auto filterNames = namesOf("point", "linear");
    constexpr uint32_t mostAnisotropy = 16;
    if (!node.is(Node::Kind::Table))
        failExpected(node,
                     R"(a sampler's states, such as { filter = "point", address = "clamp" })");
    Fields fields(node);
    fields.find("texture"); // What a combined sampler reads; it is not a state.
    if (const Node* filter = fields.find("filter"))
        state.minify = state.magnify = state.mip =
            static_cast<Filter>(asChoice(*filter, filterNames));
    fields.choose("mip_filter", state.mip, filterNames);
    if (const Node* address = fields.find("address")) {
        const std::span<const Node> axes = asList(*address);
        if (axes.empty() || axes.size() > state.address.size())
            failExpected(*address, "one mode, or one for each of u, v and w");
        for (size_t i = 0; i < state.address.size(); ++i)
            state.address[i] =
                static_cast<Address>(asChoice(axes[std::min(i, axes.size() - 1)], addressNames));
    }
    if (const Node* border = fields.find("border")) {
        const auto color = as<Vec4>(*border);
        state.border = {color.r, color.g, color.b, color.a};
    }
    if (const Node* anisotropy = fields.find("anisotropy"))
        state.anisotropy = static_cast<uint8_t>(asCount(*anisotropy, 1, mostAnisotropy));
    fields.choose("compare", state.compare, compareNames);
    fields.read("lod_bias", state.lodBias);
    fields.read("min_lod", state.minLod);
    fields.read("max_lod", state.maxLod);
    fields.finish();
    return state;
}

} // namespace fxlab
