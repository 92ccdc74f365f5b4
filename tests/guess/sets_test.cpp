#include "base/file.hpp"
#include "base/text.hpp"
#include "guess/sets.hpp"
#include "guess/words.hpp"
#include "shaders.hpp"
#include "support/support.hpp"

namespace fxlab::test {
namespace {

class Sets : public ::testing::Test {
protected:
    /// A line for each: its name, and its files in the order of the pipeline.
    std::vector<std::string> found() {
        memo.beginLoad();
        std::vector<std::string> lines;
        for (const guess::ShaderSet& set :
             guess::findSets(folder.path(), {{}, memo, DiskCache()}, log)) {
            lines.push_back(set.name + (set.copies > 1 ? fmt::format(" x{}:", set.copies) : ":"));
            for (const std::string& file : set.files)
                lines.back() += " " + fileNameOf(file);
        }
        return lines;
    }

    using Lines = std::vector<std::string>;
    const std::string normalPs = surfacePs("", "return float4(s.normal, 1);");
    TempFolder folder;
    Memo memo;
    LoadLog log;
};

TEST_F(Sets, PairFilesOfOneNameInAnyStyle) {
    for (const char* name :
         {"a_vs.hlsl", "BlobVS.hlsl", "c.vs", "VertexShader.hlsl", "vs_east.hlsl"})
        folder.write(name, surfaceVs);
    for (const char* name :
         {"a_ps.hlsl", "BlobPS.hlsl", "c.ps", "PixelShader.hlsl", "ps_east.hlsl"})
        folder.write(name, normalPs);
    EXPECT_EQ(found(), (Lines{"main: VertexShader.hlsl PixelShader.hlsl", "a: a_vs.hlsl a_ps.hlsl",
                              "Blob: BlobVS.hlsl BlobPS.hlsl", "c: c.vs c.ps",
                              "east: vs_east.hlsl ps_east.hlsl"}));
}

TEST_F(Sets, ShareAVertexShaderAndJoinOddNamesByTheirSignatures) {
    folder.write("common_vs.hlsl", surfaceVs);
    folder.write("toon_ps.hlsl", normalPs);
    folder.write("rim_ps.hlsl", normalPs);
    folder.write("first_vs.hlsl", passingVs);
    folder.write("more/second_hs.hlsl", quadHs);
    folder.write("land_ds.hlsl", quadDs);
    folder.write("land_ps.hlsl", risePs);
    folder.write("helpers.hlsl", "float twice(float x) { return 2 * x; }");
    EXPECT_EQ(found(),
              (Lines{"land: first_vs.hlsl second_hs.hlsl land_ds.hlsl land_ps.hlsl",
                     "rim: common_vs.hlsl rim_ps.hlsl", "toon: common_vs.hlsl toon_ps.hlsl"}));
}

TEST_F(Sets, KeepABrokenFileWithThoseOfItsName) {
    folder.write("good_vs.hlsl", surfaceVs);
    folder.write("good_ps.hlsl", normalPs);
    folder.write("bad_vs.hlsl", "float4 main( {");
    folder.write("bad_ps.hlsl", normalPs);
    EXPECT_EQ(found(), (Lines{"bad: bad_vs.hlsl bad_ps.hlsl", "good: good_vs.hlsl good_ps.hlsl"}));
}

TEST_F(Sets, CountCopiesOnceAndLeaveScenesAlone) {
    for (const std::string place : {"one/", "two/", "scene/"}) {
        folder.write(place + "lit_vs.hlsl", surfaceVs);
        folder.write(place + "lit_ps.hlsl", normalPs);
    }
    folder.write("scene/scene.toml", "");
    folder.write("fill_cs.hlsl",
                 "RWTexture2D<float4> o; [numthreads(1, 1, 1)] void main() { o[0..xx] = 1; }");
    EXPECT_EQ(found(), (Lines{"fill: fill_cs.hlsl", "one/lit x2: lit_vs.hlsl lit_ps.hlsl"}));
}

TEST_F(Sets, AnEmptyFolderIsAnError) {
    EXPECT_TRUE(contains(errorOf([&] { found(); }), "no scene.toml, and no shaders"));
}

TEST(Words, SplitNamesAndMatchShortWordsWhole) {
    const guess::Words words("g_HDRLightDirs12");
    EXPECT_EQ(join(words.list(), " "), "g hdr light dirs");
    EXPECT_EQ(words.number(), 12U);
    EXPECT_TRUE(words.has("pos dir"));
    EXPECT_FALSE(guess::Words("direct").has("dir"));
    EXPECT_TRUE(guess::Words("spotlightcolor").has("light"));
}

} // namespace
} // namespace fxlab::test
