// Uses each part of the public API, and ends with status 1 if a result is wrong.
#include <fxlab/fxlab.hpp>

#include <cstdio>
#include <cstdlib>
#include <fstream>

namespace {

void require(bool holds, const char* what) {
    if (!holds) {
        std::fprintf(stderr, "wrong: %s\n", what);
        std::exit(1);
    }
}

void useAll() {
    std::ofstream("user.hlsl")
        << "#include <fxlab/color.hlsli>\n"
           "cbuffer K : register(b2) { float list[2]; float gain; float time; };\n"
           "float4 main() : SV_Target { return float4(gain * time, BLUE, 0, 1); }\n";
    const fxlab::ShaderOptions options{{"BLUE=0.25"}, {}};

    fxlab::Session session({"user.hlsl"}, options);
    require(session.warnings().find("values.gain = 1") != std::string::npos, "a guess");
    session.set("output", "{ size = [4, 2], format = 'rgba32f' }");
    session.set("values.gain", "3");
    int status = 0;
    try {
        session.set("values.gian", "4");
    } catch (const fxlab::Failure& failure) {
        status = failure.status();
    }
    require(status == 1, "an unknown variable is the input's fault");
    const fxlab::Picture picture = session.render(2);
    require(picture.width == 4 && picture.at(3, 1) == std::array<float, 4>{6, 0.25F, 0, 1},
            "the pixel");
    picture.save("user.png");

    require(fxlab::compileHlsl("user.hlsl", "main", "ps", options).at(0) == 0x07230203,
            "SPIR-V's magic number");
    const auto cbuffer = fxlab::reflectHlsl("user.hlsl", options).cbuffers.at(0);
    require(cbuffer.slot == 2 && cbuffer.constants.at(1).offset == 20, "Direct3D's packing");
}

} // namespace

int main() {
    try {
        useAll();
    } catch (const std::exception& error) {
        require(false, error.what());
    }
}
