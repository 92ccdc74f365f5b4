#include "shader/file_kind.hpp"

#include "base/file.hpp"
#include "base/text.hpp"

#include <algorithm>

namespace fxlab {
namespace {

bool hasExtensionAmong(std::string_view path, std::initializer_list<std::string_view> extensions) {
    return std::find(extensions.begin(), extensions.end(), extensionOf(path)) != extensions.end();
}

bool readsLikeHlsl(const Source& source) {
    constexpr std::array words = {"sv_",   "float",    "cbuffer", "technique",
                                  "main(", "#include", "#define", "numthreads"};
    // These often quote HLSL, or look like it.
    if (hasExtensionAmong(source.name, {".md", ".rst", ".html", ".xml", ".toml", ".c", ".cpp",
                                        ".py", ".js", ".vcxproj", ".cmake"}) ||
        source.text.find('\0') != std::string::npos)
        return false;
    const std::string text = lowercase(source.text);
    return std::any_of(words.begin(), words.end(),
                       [&](const char* word) { return text.find(word) != std::string::npos; });
}

} // namespace

bool hasHlslExtension(std::string_view path) {
    return hasExtensionAmong(path,
                             {".hlsl", ".fx", ".vs", ".hs", ".ds", ".gs", ".ps", ".vsh", ".psh"});
}

void requireHlsl(const std::shared_ptr<const Source>& source) {
    const std::string& path = source->name;
    if (hasHlslExtension(path) || hasExtensionAmong(path, {".hlsli", ".fxh"}) ||
        readsLikeHlsl(*source))
        return;
    if (extensionOf(path) == ".toml")
        fail(wholeFile(path), "this is a scene, where a shader is wanted");
    if (hasExtensionAmong(path, {".png", ".jpg", ".jpeg", ".tga", ".bmp", ".hdr", ".exr", ".dds"}))
        fail(wholeFile(path),
             "this is an image, and no shader; a scene reads it with "
             "[texture.NAME] and file = \"{}\"",
             fileNameOf(path));
    fail(wholeFile(path), "this is no kind of shader that fxlab knows; if it is HLSL, give it the "
                          "extension .hlsl");
}

} // namespace fxlab
