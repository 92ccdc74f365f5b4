#include "asset/import/parts.hpp"

#include <algorithm>
#include <cstdlib>

// Any small OBJ, PLY, STL or self-contained glTF file serves as a seed. Each input goes to every
// reader. NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    using namespace fxlab;
    const auto gltf = [](ModelFile& file, LoadLog& log) { return readGltf(file, {}, log); };
    for (const auto read : {readObj, readPly, readStl, +gltf}) {
        try {
            ModelFile file("no such folder/input", Blob(std::vector(data, data + size)));
            LoadLog log;
            ParsedModel parsed = read(file, log);
            const Model model =
                buildModel(std::move(parsed.meshes), parsed.materials, parsed.creaseAngle, {});
            const auto isVertex = [&](uint32_t index) { return index < model.vertexCount; };
            if (!std::ranges::all_of(model.indices(), isVertex) || !isFinite(model.bounds.max))
                std::abort();
        } catch (const Error&) {
        }
    }
    return 0;
}
