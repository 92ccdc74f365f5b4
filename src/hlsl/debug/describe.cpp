#include "hlsl/debug/describe.hpp"

namespace fxlab::hlsl {
namespace {

void addColumnNames(const Type& type, const std::string& name, std::vector<BufferColumn>& columns) {
    const std::string prefix = name.empty() ? "" : name + ".";
    if (type.components() == 0)
        return;
    for (const Field& field : type.fields)
        addColumnNames(*field.type, prefix + std::string(field.name), columns);
    for (uint32_t i = 0; type.isArray() && i < type.count; ++i)
        addColumnNames(*type.element, fmt::format("{}[{}]", name, i), columns);
    for (uint32_t i = 0; type.isNumeric() && i < type.components(); ++i) {
        columns.push_back({type.isMatrix()
                               ? fmt::format("{}_m{}{}", prefix, i / type.columns, i % type.columns)
                           : type.isVector() ? prefix + "xyzw"[i]
                           : name.empty()    ? "value"
                                             : name,
                           type.scalar()});
    }
}

} // namespace

std::shared_ptr<const ValueType> ValueTypes::of(const Type& type) {
    if (const auto known = known_.find(&type); known != known_.end())
        return known->second;
    using Kind = ValueType::Kind;
    ValueType described{
        .name = nameOf(type), .scalar = type.scalar(), .components = type.components()};
    const auto repeat = [&](Kind kind, uint32_t count, const Type& element) {
        described.kind = kind;
        described.count = count;
        described.element = of(element);
    };
    if (type.isVector())
        repeat(Kind::Vector, type.columns, *scalarType(type.base));
    else if (type.isMatrix())
        repeat(Kind::Matrix, type.rows, *vectorType(type.base, type.columns));
    else if (type.isArray() || type.isPatch())
        repeat(Kind::Array, type.count, *type.element);
    else if (!type.isNumeric())
        described.kind = type.isStruct() ? Kind::Struct : Kind::Object;
    for (const Field& field : type.fields) {
        if (field.type->components() > 0)
            described.members.emplace_back(field.name, of(*field.type));
    }
    return known_[&type] = std::make_shared<const ValueType>(std::move(described));
}

std::shared_ptr<const ValueType> ValueTypes::of(Scalar scalar, size_t components) {
    constexpr std::array bases = {Base::Bool, Base::Int, Base::Uint, Base::Float, Base::Double};
    const Base base = bases[static_cast<size_t>(scalar)];
    const auto count = static_cast<uint32_t>(components);
    if (count <= 4)
        return of(*scalarOrVector(base, count));
    const auto element = of(*scalarType(base));
    return std::make_shared<const ValueType>(ValueType{ValueType::Kind::Array,
                                                       fmt::format("{}[{}]", element->name, count),
                                                       scalar, count, count, element});
}

std::vector<BufferColumn> columnsOf(const Type& element) {
    constexpr uint32_t maxColumns = 512; // Direct3D's largest stride.
    std::vector<BufferColumn> columns;
    if (element.hasObjects || element.components() > maxColumns)
        return columns;
    addColumnNames(element, "", columns);
    const std::vector<uint32_t> words = offsetsOf(element, Packing::Tight);
    for (size_t i = 0; i < columns.size(); ++i)
        columns[i].offset = 4 * words[i];
    return columns;
}

} // namespace fxlab::hlsl
