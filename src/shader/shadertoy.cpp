#include "shader/shadertoy.hpp"

#include "base/file.hpp"
#include "base/text.hpp"
#include "shader/file_kind.hpp"
#include "shader/glsl.hpp"
#include "shader/shader_loader.hpp"
#include "shader/shadertoy_export.hpp"

#include <algorithm>

namespace fxlab {
namespace {

// GLSL ES 3.0, which WebGL has, cannot be compiled for Vulkan. The desktop language takes all of
// it.
constexpr const char* glslInputs = R"(#version 450
#define HW_PERFORMANCE 1
#define lowp highp
#define mediump highp
layout(location = 0) out vec4 fxlab_color;
uniform fxlab_Inputs {
    vec3 iResolution;
    float iTime;
    float iTimeDelta;
    float iFrameRate;
    int iFrame;
    vec4 iMouse;
    vec4 iDate;
    vec3 iChannelResolution[4];
};
const float iSampleRate = 44100.0;
#define iChannelTime float[4](iTime, iTime, iTime, iTime)
)";

/// Names that are free in WebGL, but are keywords or functions in Vulkan's GLSL.
constexpr std::string_view takenNames =
    "buffer shared precise sampler samplerShadow subpassInput texture1D texture2D texture3D "
    "textureCube textureBuffer textureGather textureQueryLod bitCount bitfieldExtract "
    "bitfieldInsert bitfieldReverse findLSB findMSB fma frexp ldexp noise1 noise2 noise3 noise4 "
    "packSnorm4x8 packUnorm4x8 unpackSnorm4x8 unpackUnorm4x8 uaddCarry usubBorrow umulExtended "
    "imulExtended";

// The image is drawn top row first, so its Y runs against the rasteriser's.
constexpr const char* glslImageAxes = R"(
vec4 fxlab_fragCoord = vec4(gl_FragCoord.x, iResolution.y - gl_FragCoord.y, gl_FragCoord.zw);
#define gl_FragCoord fxlab_fragCoord
#define dFdy(value) (-dFdy(value))
)";

constexpr const char* hlslInputs = R"(#define HW_PERFORMANCE 1
cbuffer ShadertoyInputs
{
    float3 iResolution;
    float iTime;
    float iTimeDelta;
    float iFrameRate;
    int iFrame;
    float4 iMouse;
    float4 iDate;
    float3 iChannelResolution[4];
};
static const float iSampleRate = 44100;
static const float iChannelTime[4] = { iTime, iTime, iTime, iTime };
)";

/// Removes a define from the options, as it means nothing to the code, and gives its value.
std::string take(hlsl::ParseOptions& options, const std::string& name, std::string_view otherwise) {
    std::string value(otherwise);
    std::erase_if(options.defines, [&](const Define& define) {
        if (define.name == name)
            value = define.value;
        return define.name == name;
    });
    return value;
}

/// Beside the wrapped file, so that includes are found from there.
std::shared_ptr<const Source> wrapperOf(const Source& wrapped, std::string text) {
    return std::make_shared<const Source>(
        Source{wrapped.name + " (fxlab's wrapper)", std::move(text)});
}

std::shared_ptr<const hlsl::Module> analyzeShadertoy(const Source& source,
                                                     hlsl::ParseOptions options, LoadLog& log) {
    const bool isImage = take(options, toyPassDefine, toyImageKey) == toyImageKey;
    std::string text = hlslInputs;
    for (size_t i = 0; i < toyChannelCount; ++i)
        text += fmt::format("Texture{0} iChannel{1};\nSamplerState iChannel{1}Sampler;\n",
                            take(options, toyChannelDefine + std::to_string(i), "2D"), i);
    if (isImage)
        text += "#define ddy(value) (-ddy(value))\n";
    if (const std::string common = take(options, toyCommonDefine, ""); !common.empty()) {
        options.includeFolders.push_back(folderOf(common));
        text += fmt::format("#include \"{}\"\n", fileNameOf(common));
    }
    text += fmt::format(R"(#include "{}"
float4 main(float4 fxlab_position : SV_Position) : SV_Target
{{
    float4 fxlab_color = 0;
    mainImage(fxlab_color, float2(fxlab_position.x, {}fxlab_position.y));
    return float4(fxlab_color.rgb, {});
}}
)",
                        fileNameOf(source.name), isImage ? "iResolution.y - " : "",
                        isImage ? "1" : "fxlab_color.a");
    return hlsl::analyze(wrapperOf(source, text), options, log);
}

} // namespace

bool isShadertoy(const Source& source) {
    if (isToyExport(source.name))
        return true;
    if (source.text.find("mainImage") == std::string::npos)
        return false;
    if (languageOf(source.name) == Language::Hlsl)
        return uppercase(source.text).find("SV_TARGET") == std::string::npos;
    return !source.text.starts_with("#version") &&
           source.text.find("\n#version") == std::string::npos;
}

std::vector<uint32_t> compileShadertoy(const std::shared_ptr<const Source>& source,
                                       hlsl::ParseOptions options, const DiskCache& cache,
                                       LoadLog& log, GlslWatch* watch) {
    const std::string key = take(options, toyPassDefine, toyImageKey);
    LoadLog alreadyReported;
    Toy toy = toyOf(source, key, alreadyReported);
    const ToyPass* pass = toy.find(key);
    if (!pass)
        fail(wholeFile(source->name), "this export has no pass '{}'", key);
    if (const std::string common = take(options, toyCommonDefine, ""); !common.empty()) {
        log.dependOn(common);
        toy.common = readSource(common);
    }

    std::string text = glslInputs;
    for (size_t i = 0; i < toyChannelCount; ++i)
        text += fmt::format("uniform sampler{} iChannel{};\n",
                            take(options, toyChannelDefine + std::to_string(i),
                                 samplerSuffixOf(pass->channels[i].kind)),
                            i);
    for (const std::string& name : split(takenNames, ' '))
        text += fmt::format("#define {0} fxlab_{0}\n", name);
    if (key == toyImageKey)
        text += glslImageAxes;
    WebGlsl web;
    std::string includes;
    bool entryIsMacro = false;
    for (const auto& part : {toy.common, pass->code}) {
        if (!part)
            continue;
        includes += fmt::format("#include \"{}\"\n", web.parts.size());
        entryIsMacro |= part->text.find("#define mainImage(") != std::string::npos;
        web.parts.push_back(part);
    }
    // main comes first, out of reach of the code's macros, unless it needs one of them.
    const std::string main = fmt::format("void main() {{ vec2 fxlab_place = gl_FragCoord.xy; "
                                         "mainImage(fxlab_color, fxlab_place); {} }}\n",
                                         key == toyImageKey ? "fxlab_color[3] = 1.0;" : "");
    text += "void mainImage(out vec4 color, in vec2 place);\n" +
            (entryIsMacro ? includes + main : main + includes);
    try {
        return compileGlsl(wrapperOf(*source, text), Stage::Pixel, options, cache, log, &web,
                           watch);
    } catch (const Error& error) {
        // The linker does not say which function it misses.
        if (std::string_view(error.what()).find("No function definition") == std::string::npos)
            throw;
        fail({pass->code}, "mainImage, or another function that is declared, has no body");
    }
}

std::shared_ptr<const hlsl::Module> analyzeHlsl(const std::shared_ptr<const Source>& source,
                                                const hlsl::ParseOptions& options, LoadLog& log) {
    return isShadertoy(*source) ? analyzeShadertoy(*source, options, log)
                                : hlsl::analyze(source, options, log);
}

std::shared_ptr<const hlsl::Module> parseHlsl(const std::shared_ptr<const Source>& source,
                                              const hlsl::ParseOptions& options, LoadLog& log) {
    requireHlsl(source);
    auto module = analyzeHlsl(source, options, log);
    if (!hlsl::errorsOf(*module).empty())
        throw Error(hlsl::errorsOf(*module));
    return module;
}

} // namespace fxlab
