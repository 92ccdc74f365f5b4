#include "hlsl/debug/probe.hpp"

#include "base/file.hpp"

namespace fxlab {

bool Watch::isIn(const Source& source) const {
    if (source.name == file || source.name.ends_with("/" + file))
        return true;
    const FileStamp stamp = stampOf(file);
    return stamp != FileStamp{} && stamp == stampOf(source.name);
}

std::string DebugProbe::key() const {
    std::string text =
        fmt::format("probe {} {} {} {} ", static_cast<int>(kind), allHlsl, primitiveIds, instanced);
    for (const bool records : stages)
        text += records ? '1' : '0';
    for (const Watch& watch : watches)
        text +=
            fmt::format("\n{}:{}:{}:{}", watch.file, watch.line, watch.before, watch.expression);
    return text;
}

} // namespace fxlab
