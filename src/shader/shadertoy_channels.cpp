#include "shader/shadertoy_channels.hpp"

#include "shader/shader_loader.hpp"
#include "shader/shadertoy.hpp"

#include <algorithm>

namespace fxlab {
namespace {

/// Whether the coordinates of some lookup look like three. It only spares most shaders a compile.
bool seemsReadIn3d(const std::string& code, size_t channel) {
    constexpr const char* letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_";
    const std::string name = fmt::format("iChannel{}", channel);
    for (size_t at = code.find(name); at != std::string::npos; at = code.find(name, at + 1)) {
        const size_t start = std::min(code.find_first_of(letters, at + name.size()), code.size());
        const size_t end = std::min(
            code.find_first_not_of(letters + std::string("0123456789"), start), code.size());
        const std::string word = code.substr(start, end - start);
        const bool takesTwo =
            code.compare(end, 1, ".") == 0 && code.find_first_not_of(letters, end + 1) == end + 3;
        if (word.ends_with("vec3") || word == "reflect" || word == "refract" ||
            word == "normalize" || (!takesTwo && code.find("vec3 " + word) != std::string::npos))
            return true;
    }
    return false;
}

} // namespace

ToyChannel::Kind channelKindByUse(const Toy& toy, const ToyPass& pass, size_t channel) {
    const std::string code = (toy.common ? toy.common->text : "") + pass.code->text;
    if (languageOf(pass.code->name) == Language::Hlsl || !seemsReadIn3d(code, channel))
        return ToyChannel::Kind::Empty;
    // Other channels may be read in three dimensions too, or only seem to be.
    for (const bool withOthers : {false, true}) {
        for (const auto kind :
             {ToyChannel::Kind::Empty, ToyChannel::Kind::Cube, ToyChannel::Kind::Volume}) {
            hlsl::ParseOptions options{{{toyPassDefine, pass.key}}};
            if (toy.common)
                options.defines.push_back({toyCommonDefine, toy.common->name});
            for (size_t i = 0; i < toyChannelCount; ++i)
                if (i == channel || (withOthers && seemsReadIn3d(code, i)))
                    options.defines.push_back(
                        {toyChannelDefine + std::to_string(i), std::string(samplerSuffixOf(kind))});
            try {
                LoadLog quiet;
                compileShadertoy(pass.code, options, DiskCache(), quiet);
                return kind;
            } catch (const Error&) {
                continue;
            }
        }
    }
    return ToyChannel::Kind::Empty;
}

} // namespace fxlab
