#include "app/debug/buffer_table.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace fxlab {
namespace {

std::optional<BufferTable> tableSeenThrough(const Binding& binding, const Program& program) {
    if (binding.kind == ResourceKind::TypedBuffer ||
        binding.kind == ResourceKind::StorageTypedBuffer) {
        BufferTable table{.stride = binding.texel.bytes()};
        for (uint32_t i = 0; i < binding.texel.components; ++i)
            table.columns.push_back(
                {binding.texel.components == 1 ? "value" : std::string(1, "xyzw"[i]),
                 binding.texel.scalar, 4 * i});
        return table;
    }
    for (const CompiledStage& stage : program.stages) {
        const auto resource =
            std::ranges::find(stage.resources, binding.binding, &Resource::binding);
        if (resource != stage.resources.end() && !resource->columns.empty())
            return BufferTable{resource->columns, resource->stride};
    }
    return {};
}

template <class Number>
std::string numberText(Bytes bytes) {
    Number number{};
    std::memcpy(&number, bytes.data(), sizeof number);
    return std::isnan(number) ? "nan" : fmt::format("{}", number);
}

} // namespace

BufferTable tableOfBuffer(const LoadedScene& loaded, BufferId buffer) {
    for (const DrawSetup& setup : loaded.resources.setups) {
        for (const Binding& binding : setup.bindings) {
            if (!binding.hasBuffer() || binding.buffer != buffer)
                continue;
            if (auto table =
                    tableSeenThrough(binding, *loaded.resources.pipelines[setup.pipeline].program))
                return std::move(*table);
        }
    }
    return {{{"value", Scalar::Uint}}};
}

std::string cellText(const BufferColumn& column, Bytes row) {
    const Bytes bytes = row.subspan(column.offset);
    switch (column.scalar) {
    case Scalar::Float: return numberText<float>(bytes);
    case Scalar::Double: return numberText<double>(bytes);
    case Scalar::Int: return numberText<int32_t>(bytes);
    case Scalar::Bool:
    case Scalar::Uint: break;
    }
    return numberText<uint32_t>(bytes);
}

std::string tableAsCsv(const BufferTable& table, Bytes contents) {
    std::string text;
    const auto addRow = [&](const auto& cell) {
        for (const BufferColumn& column : table.columns)
            text.append(cell(column)).push_back(&column == &table.columns.back() ? '\n' : ',');
    };
    addRow([](const BufferColumn& column) { return column.name; });
    for (; contents.size() >= table.stride; contents = contents.subspan(table.stride))
        addRow([&](const BufferColumn& column) { return cellText(column, contents); });
    return text;
}

} // namespace fxlab
