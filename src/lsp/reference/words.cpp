#include "base/text.hpp"
#include "lsp/reference/reference.hpp"

namespace fxlab::lsp {
namespace {

// clang-format off
constexpr Help semanticRows[] = {
    {"SV_Position", "float4", "A vertex's position in clip space. In a pixel shader, x and y are the pixel's centre in pixels, and z is its depth."},
    {"SV_Target", "float4", "The pixel's colour. SV_Target1 and up go to further render targets."},
    {"SV_Depth", "float", "Replaces the pixel's depth, so the depth test must wait for the shader."},
    {"SV_DepthGreaterEqual", "float", "Replaces the pixel's depth with one that is no nearer, which keeps the early depth test."},
    {"SV_DepthLessEqual", "float", "Replaces the pixel's depth with one that is no further, which keeps the early depth test."},
    {"SV_VertexID", "uint", "The vertex's index."},
    {"SV_InstanceID", "uint", "The instance's number in the draw, from 0."},
    {"SV_PrimitiveID", "uint", "The number of the triangle, line, point or patch in the draw, from 0."},
    {"SV_IsFrontFace", "bool", "Whether the camera sees the triangle's front."},
    {"SV_SampleIndex", "uint", "Which sample of the pixel this is. Reading it runs the shader for each sample."},
    {"SV_Coverage", "uint", "A bit for each sample of the pixel that the primitive covers."},
    {"SV_ClipDistance", "float", "What lies where this is negative is cut away."},
    {"SV_CullDistance", "float", "A primitive is dropped if this is negative at all its vertices."},
    {"SV_RenderTargetArrayIndex", "uint", "The layer or cube face that the primitive is drawn to."},
    {"SV_ViewportArrayIndex", "uint", "The viewport that the primitive is drawn to."},
    {"SV_TessFactor", "float[]", "Into how many segments each edge of the patch is divided. 0 or less drops the patch."},
    {"SV_InsideTessFactor", "float[]", "How finely the inside of the patch is divided."},
    {"SV_OutputControlPointID", "uint", "Which control point this run of the hull shader makes."},
    {"SV_DomainLocation", "float2 or float3", "Where the vertex lies in its patch: (u, v), or a triangle's barycentric weights."},
    {"SV_GSInstanceID", "uint", "Which of a geometry shader's [instance(n)] runs this is."},
    {"SV_DispatchThreadID", "uint3", "The thread's place in the whole dispatch."},
    {"SV_GroupID", "uint3", "The group's place in the dispatch."},
    {"SV_GroupThreadID", "uint3", "The thread's place in its group."},
    {"SV_GroupIndex", "uint", "The thread's place in its group as one number, with x counting fastest."},
    {"POSITION", "float3 or float4", "As a vertex input, the mesh's position. A float4 gets w = 1."},
    {"NORMAL", "float3", "As a vertex input, the mesh's normal."},
    {"TEXCOORD", "float2", "As a vertex input, the mesh's texture coordinates. Between stages, any value."},
    {"TANGENT", "float3 or float4", "As a vertex input, the direction along the surface in which u grows."},
    {"BINORMAL", "float3", "As a vertex input, the direction along the surface at right angles to the tangent."},
    {"COLOR", "float4", "As a vertex input, the mesh's colour, or white. As a pixel output, Direct3D 9's name for SV_Target."},
};

constexpr Help attributeRows[] = {
    {"unroll", "", "Writes the loop out, iteration by iteration. [unroll(n)] ends it after n."},
    {"loop", "", "Keeps the loop as a loop."},
    {"fastopt", "", "Lets the compiler spend less time on the loop."},
    {"branch", "", "Runs only the side of the `if` that is taken."},
    {"flatten", "", "Runs both sides of the `if`, and keeps the results of one."},
    {"numthreads", "x, y, z", "The size of a compute shader's thread group: at most 1,024 threads, and 64 along z."},
    {"maxvertexcount", "count", "The most vertices that one run of a geometry shader emits."},
    {"instance", "count", "Runs a geometry shader this many times for each primitive, at most 32."},
    {"domain", "\"shape\"", "The shape that is tessellated. The hull and domain shaders must agree on it."},
    {"partitioning", "\"mode\"", "How a tessellation factor that is no whole number divides an edge."},
    {"outputtopology", "\"primitive\"", "What the tessellator makes, and which way its triangles turn."},
    {"outputcontrolpoints", "count", "How many control points a hull shader makes. It runs once for each."},
    {"patchconstantfunc", "\"function\"", "The function that gives a patch its tessellation factors."},
    {"maxtessfactor", "factor", "The largest tessellation factor that a hull shader gives, at most 64."},
    {"earlydepthstencil", "", "Does the depth and stencil tests before the pixel shader, even if it writes to resources."},
};

constexpr std::string_view booleans = "TRUE FALSE";
constexpr std::string_view comparisons = "NEVER LESS EQUAL LESS_EQUAL GREATER NOT_EQUAL GREATER_EQUAL ALWAYS";
constexpr std::string_view addressModes = "WRAP MIRROR CLAMP BORDER MIRROR_ONCE";
constexpr std::string_view blendFactors =
    "ZERO ONE SRC_COLOR INV_SRC_COLOR SRC_ALPHA INV_SRC_ALPHA DEST_ALPHA INV_DEST_ALPHA DEST_COLOR INV_DEST_COLOR "
    "SRC_ALPHA_SAT BLEND_FACTOR INV_BLEND_FACTOR SRC1_COLOR INV_SRC1_COLOR SRC1_ALPHA INV_SRC1_ALPHA";
constexpr std::string_view blendOps = "ADD SUBTRACT REV_SUBTRACT MIN MAX";
constexpr std::string_view stencilOps = "KEEP ZERO REPLACE INCR_SAT DECR_SAT INVERT INCR DECR";

constexpr Help samplerStates[] = {
    {"Filter", "MIN_MAG_MIP_POINT MIN_MAG_POINT_MIP_LINEAR MIN_POINT_MAG_LINEAR_MIP_POINT MIN_POINT_MAG_MIP_LINEAR "
               "MIN_LINEAR_MAG_MIP_POINT MIN_LINEAR_MAG_POINT_MIP_LINEAR MIN_MAG_LINEAR_MIP_POINT MIN_MAG_MIP_LINEAR ANISOTROPIC "
               "COMPARISON_MIN_MAG_MIP_POINT COMPARISON_MIN_MAG_LINEAR_MIP_POINT COMPARISON_MIN_MAG_MIP_LINEAR",
     "How texels are blended when the texture is shrunk, when it is magnified, and between mip levels."},
    {"AddressU", addressModes, "What a u outside 0 to 1 reads."},
    {"AddressV", addressModes, "What a v outside 0 to 1 reads."},
    {"AddressW", addressModes, "What a w outside 0 to 1 reads."},
    {"BorderColor", "", "The colour outside the texture, for the address mode BORDER."},
    {"MaxAnisotropy", "", "The most samples that anisotropic filtering takes, from 1 to 16."},
    {"ComparisonFunc", comparisons, "How SampleCmp compares the reference with a texel."},
    {"MipLODBias", "", "Added to the mip level."},
    {"MinLOD", "", "The most detailed mip level to use."},
    {"MaxLOD", "", "The least detailed mip level to use."},
    {"Texture", "", "In Direct3D 9, the texture that the sampler reads."},
    {"MinFilter", "POINT LINEAR ANISOTROPIC", "In Direct3D 9, the filter for a shrunk texture."},
    {"MagFilter", "POINT LINEAR ANISOTROPIC", "In Direct3D 9, the filter for a magnified texture."},
    {"MipFilter", "NONE POINT LINEAR", "In Direct3D 9, the filter between mip levels."},
};

constexpr Help blendStates[] = {
    {"BlendEnable", booleans, "Whether the pixel's colour is blended with the render target's. [n] after a state picks one target."},
    {"SrcBlend", blendFactors, "What the pixel's colour is multiplied by."},
    {"DestBlend", blendFactors, "What the render target's colour is multiplied by."},
    {"BlendOp", blendOps, "How the two colours are combined."},
    {"SrcBlendAlpha", blendFactors, "What the pixel's alpha is multiplied by."},
    {"DestBlendAlpha", blendFactors, "What the render target's alpha is multiplied by."},
    {"BlendOpAlpha", blendOps, "How the two alphas are combined."},
    {"RenderTargetWriteMask", "", "The channels that are written: 1 for red, 2 for green, 4 for blue and 8 for alpha."},
    {"AlphaToCoverageEnable", booleans, "Whether alpha decides how many of a pixel's samples are covered."},
};

constexpr Help depthStencilStates[] = {
    {"DepthEnable", booleans, "Whether depth is tested and written."},
    {"DepthWriteMask", "ALL ZERO", "Whether a pixel that passes writes its depth."},
    {"DepthFunc", comparisons, "How the pixel's depth must compare with the stored one."},
    {"StencilEnable", booleans, "Whether the stencil buffer is tested and written."},
    {"StencilReadMask", "", "The bits that the stencil test compares."},
    {"StencilWriteMask", "", "The bits of the stencil buffer that may change."},
    {"FrontFaceStencilFunc", comparisons, "How the reference must compare with the stored value, for a front face."},
    {"FrontFaceStencilPass", stencilOps, "What a front face does to the stencil value if both tests pass."},
    {"FrontFaceStencilFail", stencilOps, "What a front face does to the stencil value if the stencil test fails."},
    {"FrontFaceStencilDepthFail", stencilOps, "What a front face does to the stencil value if only the depth test fails."},
    {"BackFaceStencilFunc", comparisons, "How the reference must compare with the stored value, for a back face."},
    {"BackFaceStencilPass", stencilOps, "What a back face does to the stencil value if both tests pass."},
    {"BackFaceStencilFail", stencilOps, "What a back face does to the stencil value if the stencil test fails."},
    {"BackFaceStencilDepthFail", stencilOps, "What a back face does to the stencil value if only the depth test fails."},
};

constexpr Help rasterizerStates[] = {
    {"FillMode", "SOLID WIREFRAME", "Whether triangles are filled, or only their edges drawn."},
    {"CullMode", "NONE FRONT BACK", "Which faces are not drawn."},
    {"FrontCounterClockwise", booleans, "Whether a front face's vertices run counter-clockwise on the screen."},
    {"DepthClipEnable", booleans, "Whether the near and far planes cut primitives."},
    {"DepthBias", "", "Added to the depth, in the depth buffer's smallest steps."},
    {"SlopeScaledDepthBias", "", "Added to the depth, times the triangle's slope."},
    {"DepthBiasClamp", "", "The largest bias, or 0 for no limit."},
};

constexpr Help passStates[] = {
    {"SetVertexShader", "", "Takes CompileShader(vs_5_0, Function()), or NULL."},
    {"SetHullShader", "", "Takes CompileShader(hs_5_0, Function()), or NULL."},
    {"SetDomainShader", "", "Takes CompileShader(ds_5_0, Function()), or NULL."},
    {"SetGeometryShader", "", "Takes CompileShader(gs_5_0, Function()), or NULL."},
    {"SetPixelShader", "", "Takes CompileShader(ps_5_0, Function()), or NULL."},
    {"SetComputeShader", "", "Takes CompileShader(cs_5_0, Function()), or NULL."},
    {"SetBlendState", "", "Takes a BlendState, the blend factor as a float4, and the sample mask."},
    {"SetDepthStencilState", "", "Takes a DepthStencilState and the stencil reference."},
    {"SetRasterizerState", "", "Takes a RasterizerState."},
    {"VertexShader", "", "In Direct3D 9: = compile vs_3_0 Function();"},
    {"PixelShader", "", "In Direct3D 9: = compile ps_3_0 Function();"},
    {"AlphaBlendEnable", booleans, "In Direct3D 9, whether the pass blends."},
    {"SrcBlend", blendFactors, "What the pixel's colour is multiplied by."},
    {"DestBlend", blendFactors, "What the render target's colour is multiplied by."},
    {"ZEnable", booleans, "In Direct3D 9, whether depth is tested."},
    {"ZWriteEnable", booleans, "In Direct3D 9, whether depth is written."},
    {"ZFunc", comparisons, "In Direct3D 9, how the pixel's depth must compare with the stored one."},
    {"CullMode", "NONE CW CCW", "In Direct3D 9, which way the faces turn that are not drawn."},
    {"FillMode", "SOLID WIREFRAME", "Whether triangles are filled, or only their edges drawn."},
};
// clang-format on

} // namespace

std::span<const Help> semanticHelp() {
    return semanticRows;
}

std::span<const Help> attributeHelp() {
    return attributeRows;
}

std::string_view choicesOfAttribute(std::string_view name) {
    if (name == "domain")
        return "tri quad isoline";
    if (name == "partitioning")
        return "integer pow2 fractional_even fractional_odd";
    return name == "outputtopology" ? "triangle_cw triangle_ccw line point" : "";
}

std::span<const Help> stateHelp(std::string_view block) {
    if (block == "SamplerState" || block == "SamplerComparisonState" || block == "sampler_state" ||
        block == "sampler")
        return samplerStates;
    if (block == "BlendState")
        return blendStates;
    if (block == "DepthStencilState")
        return depthStencilStates;
    if (block == "RasterizerState")
        return rasterizerStates;
    return equalIgnoringCase(block, "pass") ? passStates : std::span<const Help>();
}

std::string_view keywords() {
    return "break case cbuffer centroid class column_major compile CompileShader const continue "
           "default discard do else false for globallycoherent groupshared if in inline inout "
           "interface line lineadj linear matrix namespace nointerpolation noperspective NULL out "
           "packoffset pass point precise register return row_major sample sampler_state snorm "
           "static struct switch tbuffer technique technique10 technique11 triangle triangleadj "
           "true typedef uniform unorm vector void while";
}

std::string_view directives() {
    return "define elif else endif error if ifdef ifndef include pragma undef warning";
}

} // namespace fxlab::lsp
