#include "asset/import/gltf/accessors.hpp"

#include "asset/memory.hpp"
#include "base/limits.hpp"

namespace fxlab::gltf {
namespace {

/// Calls `use` with a value of the C++ type that a componentType stands for.
template <class Use>
void withComponentType(const Document& document, const Json& holder, const Use& use) {
    switch (const uint64_t type = wholeOr(member(holder, "componentType"), 0)) {
    case 5120: use(int8_t{}); break;
    case 5121: use(uint8_t{}); break;
    case 5122: use(int16_t{}); break;
    case 5123: use(uint16_t{}); break;
    case 5125: use(uint32_t{}); break;
    case 5126: use(float{}); break;
    default: fail(document.at(), "an accessor has the unknown componentType {}", type);
    }
}

uint32_t componentsOf(const Document& document, const Json& accessor) {
    const std::string type = textOr(member(accessor, "type"));
    for (const auto& [name, count] :
         {std::pair("SCALAR", 1U), {"VEC2", 2U}, {"VEC3", 3U}, {"VEC4", 4U}, {"MAT4", 16U}})
        if (type == name)
            return count;
    fail(document.at(), "a mesh cannot use an accessor of the type '{}'", type);
}

/// Value is float, or uint32_t for indices. `unit` is the stored value that stands for 1.
template <class Value>
Value convertComponent(double stored, double unit) {
    if constexpr (std::is_integral_v<Value>)
        return stored >= 0 ? static_cast<Value>(std::min<double>(stored, UINT32_MAX)) : UINT32_MAX;
    else
        return static_cast<float>(unit == 1 ? stored : std::max(stored / unit, -1.0));
}

/// `range` has the buffer view and the offset, and `type` the component type.
template <class Value>
std::vector<Value> readRange(Document& document, const Json& range, const Json& type, size_t count,
                             uint32_t components) {
    const Json& viewIndex = member(range, "bufferView");
    const Blob bytes = document.view(viewIndex);
    const uint64_t first = wholeOr(member(range, "byteOffset"), 0);
    const bool normalized = member(type, "normalized") == true;
    std::vector<Value> values;
    withComponentType(document, type, [&]<class Stored>(Stored) {
        const double unit =
            normalized && std::is_integral_v<Stored> ? std::numeric_limits<Stored>::max() : 1.0;
        const uint64_t size = sizeof(Stored) * components;
        const uint64_t stride = std::clamp<uint64_t>(
            wholeOr(member(document.follow("bufferViews", viewIndex), "byteStride"), 0), size,
            UINT32_MAX);
        if (count > 0 && first + (count - 1) * stride + size > bytes.size())
            fail(document.at(), "an accessor reaches past the end of its buffer view");
        values.resize(count * components);
        for (size_t i = 0; i < count; ++i)
            for (size_t c = 0; c < components; ++c)
                values[i * components + c] = convertComponent<Value>(
                    loadAt<Stored>(bytes.data() + first + i * stride + c * sizeof(Stored)), unit);
    });
    return values;
}

/// With no buffer view it starts as zeros. A sparse part then replaces some elements.
template <class Value>
std::vector<Value> readAccessor(Document& document, const Json& accessor, uint32_t components) {
    const uint64_t count = wholeOr(member(accessor, "count"), 0);
    if (count > limits::indices / components)
        fail(document.at(), "an accessor has {} elements; the limit is {}", count,
             limits::indices / components);
    std::vector<Value> values =
        member(accessor, "bufferView").is_null()
            ? std::vector<Value>(count * components)
            : readRange<Value>(document, accessor, accessor, count, components);

    const Json& sparse = member(accessor, "sparse");
    const uint64_t changed = std::min(wholeOr(member(sparse, "count"), 0), count);
    if (changed == 0)
        return values;
    const Json& where = member(sparse, "indices");
    const auto places = readRange<uint32_t>(document, where, where, changed, 1);
    const auto others =
        readRange<Value>(document, member(sparse, "values"), accessor, changed, components);
    for (size_t i = 0; i < changed; ++i) {
        if (places[i] >= count)
            fail(document.at(), "a sparse accessor of {} elements has the index {}", count,
                 places[i]);
        std::copy_n(&others[i * components], components, &values[size_t{places[i]} * components]);
    }
    return values;
}

} // namespace

uint64_t countOf(const Document& document, const Json& accessorIndex) {
    return std::min<uint64_t>(
        wholeOr(member(document.follow("accessors", accessorIndex), "count"), 0), UINT32_MAX);
}

Elements readElements(Document& document, const Json& accessorIndex) {
    if (accessorIndex.is_null())
        return {};
    const Json& accessor = document.follow("accessors", accessorIndex);
    const uint32_t components = componentsOf(document, accessor);
    return {components, readAccessor<float>(document, accessor, components)};
}

std::vector<uint32_t> readIndices(Document& document, const Json& accessorIndex) {
    return readAccessor<uint32_t>(document, document.follow("accessors", accessorIndex), 1);
}

} // namespace fxlab::gltf
