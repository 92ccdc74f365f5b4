#include "build.hpp"

#include <spirv/unified1/GLSL.std.450.h>
#include <spirv/unified1/spirv.hpp>

namespace fxlab::test {
namespace {

/// The loops, sines, cosines and texture samples of a pixel shader's code, in their order.
std::string outlineOf(const std::string& body) {
    const std::vector<uint32_t> words =
        Build().pixel("float t; int n; Texture2D map; SamplerState s;" + mainWith(body)).spirv;
    std::string outline;
    constexpr size_t headerWords = 5;
    for (size_t at = headerWords; at < words.size(); at += words[at] >> 16) {
        const uint32_t op = words[at] & 0xFFFF;
        const uint32_t extended = op == spv::OpExtInst ? words[at + 4] : 0;
        outline += op == spv::OpLoopMerge                ? "loop "
                   : op == spv::OpImageSampleImplicitLod ? "sample "
                   : extended == GLSLstd450Sin           ? "sin "
                   : extended == GLSLstd450Cos           ? "cos "
                                                         : "";
    }
    return outline;
}

TEST(Schedule, WorkLeavesTheLoopsThatCannotChangeIt) {
    const std::string loop = "float sum = 0; for (int i = 0; i < n; ++i) ";
    EXPECT_EQ(outlineOf(loop + "sum += cos(sum) * sin(t + p.x); return sum;"), "sin loop cos ");
    EXPECT_EQ(outlineOf(loop + "for (int j = 0; j < n; ++j) sum += cos(i) * sin(t); return sum;"),
              "sin loop cos loop ");
    // It may be costly and never needed.
    EXPECT_EQ(outlineOf(loop + "sum += map.Sample(s, t).x; return sum;"), "loop sample ");
}

} // namespace
} // namespace fxlab::test
