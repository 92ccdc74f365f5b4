#include "base/file.hpp"
#include "shader/shader_loader.hpp"
#include "support/support.hpp"

namespace fxlab::test {
namespace {

class Loader : public ::testing::Test {
protected:
    /// As a new load in the same process does it.
    std::shared_ptr<const Program> compile(const std::vector<StageFile>& stages, Memo& with) {
        with.beginLoad();
        return ShaderLoader({}, with, DiskCache(folder / "cache"))
            .program({stages, {}, {.complete = true}}, log);
    }

    /// As a new process does it.
    std::shared_ptr<const Program> compile(const std::vector<StageFile>& stages) {
        Memo fresh;
        return compile(stages, fresh);
    }

    StageFile pixel(std::string_view name, std::string_view text) const {
        return {folder.write(name, text), {"main", Stage::Pixel}};
    }

    TempFolder folder;
    LoadLog log;
};

constexpr const char* includer =
    "#include \"value.h\"\nfloat4 main() : SV_Target { return VALUE; }";

TEST_F(Loader, NoticesAChangedIncludeInMemoryAndOnDisk) {
    const StageFile file = pixel("a.hlsl", includer);
    Memo memo;
    folder.write("value.h", "#define VALUE 1");
    const uint64_t one = compile({file}, memo)->hash;
    folder.write("value.h", "#define VALUE 2");
    const uint64_t two = compile({file}, memo)->hash;
    EXPECT_NE(one, two);
    EXPECT_EQ(compile({file})->hash, two);
    EXPECT_EQ(filesUnder(folder / "cache").size(), 2U);
}

TEST_F(Loader, UsesTheCacheAndRebuildsADamagedEntry) {
    const StageFile file = pixel("a.hlsl", "float4 main() : SV_Target { return 1; }");
    const uint64_t hash = compile({file})->hash;
    const std::string entry = filesUnder(folder / "cache").at(0);
    const FileStamp written = stampOf(entry);
    EXPECT_EQ(compile({file})->hash, hash);
    EXPECT_EQ(stampOf(entry), written);

    const std::string whole(textOf(readFile(entry).bytes()));
    for (const std::string& damaged : {whole.substr(0, 3), whole.substr(0, 40), whole + "more"}) {
        writeFile(entry, bytesOf(damaged));
        EXPECT_EQ(compile({file})->hash, hash);
        EXPECT_EQ(textOf(readFile(entry).bytes()), whole);
    }
}

TEST_F(Loader, ReflectsGlslAndTheSpirvMadeFromIt) {
    const auto glsl = compile({pixel("a.frag", R"(#version 450
        layout(binding = 3) uniform Values { vec3 a; float b; mat4 m[2]; };
        uniform sampler2DShadow shade;
        out vec4 color;
        void main() { color = m[1][0] * b * texture(shade, vec3(0)); })")});
    const std::string spirv = folder / "a.spv";
    writeFile(spirv, std::as_bytes(std::span(glsl->stages[0].spirv)));
    EXPECT_EQ(stageOfFile(spirv), Stage::Pixel);
    for (const auto& program : {glsl, compile({{spirv, {"main", Stage::Pixel}}})}) {
        const CompiledStage& stage = program->stages.at(0);
        const std::vector<Variable>& variables = stage.constantBuffers.at(0).variables;
        EXPECT_FALSE(variables.at(0).used);
        EXPECT_EQ(variables.at(1).offset, 12U);
        EXPECT_EQ(variables.at(2).stride, 64U);
        EXPECT_EQ(stage.resources.at(0).kind, ResourceKind::CombinedSampler);
        EXPECT_TRUE(stage.resources.at(0).comparison);
    }
}

TEST_F(Loader, RefusesWithALocatedMessage) {
    EXPECT_TRUE(contains(
        errorOf([&] { compile({pixel("a.frag", "#version 450\nvoid main() {\n  nope();\n}")}); }),
        "a.frag:3:1: error: 'nope'"));
    EXPECT_TRUE(contains(errorOf([&] { compile({pixel("a.spv", "not really a module")}); }),
                         "a.spv: error: this is not a SPIR-V module"));
    const StageFile vertex = {folder.write("v.hlsl", "float4 main() : SV_Position { return 0; }"),
                              {"main", Stage::Vertex}};
    EXPECT_TRUE(contains(
        errorOf([&] {
            compile(
                {vertex,
                 pixel("b.frag", "#version 450\nin vec2 uv; out vec2 c; void main() { c = uv; }")});
        }),
        "b.frag: error: the pixel shader reads 2 components at location 0, which the vertex shader "
        "'main'"));
}

} // namespace
} // namespace fxlab::test
