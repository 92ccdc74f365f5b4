#include "frame/load/shader_traits.hpp"

#include "base/file.hpp"
#include "base/text.hpp"

#include <algorithm>

namespace fxlab {
namespace {

/// The text with spaces for its comments, so that lines and columns stay.
std::string withoutComments(std::string text) {
    for (size_t at = text.find('/'); at != std::string::npos; at = text.find('/', at + 1)) {
        const bool isBlock = text.compare(at, 2, "/*") == 0;
        if (!isBlock && text.compare(at, 2, "//") != 0)
            continue;
        const std::string_view closer = isBlock ? "*/" : "\n";
        const size_t closed = text.find(closer, at + 2);
        const size_t end = closed == std::string::npos ? text.size() : closed + closer.size();
        for (size_t i = at; i < end; ++i)
            text[i] = text[i] == '\n' ? '\n' : ' ';
    }
    return text;
}

std::vector<std::string> wordsOfLine(std::string line) {
    std::replace(line.begin(), line.end(), '\t', ' ');
    std::vector<std::string> words = split(line, ' ');
    std::erase(words, "");
    return words;
}

} // namespace

ShaderTraits traitsOf(const StageFile& file) {
    ShaderTraits traits;
    if (languageOf(file.path) == Language::Spirv)
        return traits;
    Location at{readSource(file.path, file.entry.wantedAt)};
    if (at.source->text.find("#pragma") == std::string::npos)
        return traits;
    const std::vector<std::string> names = {"linear_light", "no_displacement"};
    for (const std::string& line : split(withoutComments(at.source->text), '\n')) {
        ++at.line;
        const std::vector<std::string> words = wordsOfLine(line);
        if (words.size() < 2 || words[0] != "#pragma" || words[1] != "fxlab")
            continue;
        for (const std::string& word : std::span(words).subspan(2)) {
            if (word == names[0])
                traits.linearLight = true;
            else if (word == names[1])
                traits.noDisplacement = true;
            else
                fail(at, "unknown trait '{}'{}", word, suggestFrom(word, names));
        }
    }
    return traits;
}

} // namespace fxlab
