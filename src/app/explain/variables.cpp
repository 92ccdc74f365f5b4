#include "app/explain/draw_group.hpp"
#include "base/text.hpp"

#include <algorithm>
#include <cstdlib>

namespace fxlab {
namespace {

Node numberIn(Bytes buffer, size_t offset, Scalar scalar) {
    using enum Node::Kind;
    const auto whole = [](Node::Kind kind, double number) { return Node{kind, number}; };
    switch (scalar) {
    case Scalar::Bool: return whole(Bool, readRecord<uint32_t>(buffer, offset) != 0 ? 1 : 0);
    case Scalar::Int: return whole(Integer, readRecord<int32_t>(buffer, offset));
    case Scalar::Uint: return whole(Integer, readRecord<uint32_t>(buffer, offset));
    case Scalar::Double: return {Float, readRecord<double>(buffer, offset)};
    case Scalar::Float: break;
    }
    return {Float, shortestDouble(readRecord<float>(buffer, offset))};
}

/// `item` gives each item. Without `always`, a lone item is not put in a list.
template <class Item>
Node listOfNodes(size_t count, bool always, Item item) {
    if (count == 1 && !always)
        return item(0);
    Node list{Node::Kind::Array};
    for (uint32_t i = 0; i < count; ++i)
        list.items.push_back(item(i));
    return list;
}

Node numbersOf(const BoundValue& value, Bytes buffer, bool isArray) {
    const Variable& variable = *value.variable;
    return listOfNodes(value.offsets.size(), isArray, [&](uint32_t element) {
        const Slot slot = slotOf(variable, value.offsets[element]);
        return listOfNodes(slot.rows, variable.isMatrix, [&](uint32_t row) {
            return listOfNodes(slot.columns, variable.isMatrix, [&](uint32_t column) {
                return numberIn(buffer,
                                slot.offset + row * slot.rowStride + column * slot.columnStride,
                                slot.scalar);
            });
        });
    });
}

/// With "[]" after each array of structs.
std::string nameOfMember(const BoundValue& value) {
    std::string name;
    const std::vector<Variable>* variables = &value.buffer->variables;
    for (const std::string& step : value.path) {
        const Variable& variable =
            *std::find_if(variables->begin(), variables->end(),
                          [&](const Variable& one) { return one.name == step; });
        name += step + (variable.members.empty() ? "" : variable.elements > 0 ? "[]." : ".");
        variables = &variable.members;
    }
    return name;
}

std::string nameOfResource(const Resources& resources, const BoundValue& value) {
    if (value.binding.hasBuffer())
        return resources.buffers[value.binding.buffer].name;
    return value.source == ValueSource::Unset ? "stand-in"
                                              : resources.images[value.binding.image].name;
}

} // namespace

double shortestDouble(float number) {
    return std::strtod(fmt::format("{}", number).c_str(), nullptr);
}

std::vector<VariableReport> variablesOfDraw(const LoadedScene& loaded, const FramePlan& plan,
                                            const Draw& draw) {
    std::vector<VariableReport> reports;
    for (const BoundValue& value : loaded.valuesOfSetup[draw.setup]) {
        VariableReport report{
            .source = value.source, .reason = value.reason, .location = value.location()};
        if (value.variable) {
            const uint32_t start = plan.constantOffsets[draw.firstOffset + value.bufferIndex];
            report.name = nameOfMember(value);
            report.buffer = value.buffer->name;
            report.type = value.variable->typeName;
            report.value = numbersOf(value, Bytes(plan.constants).subspan(start),
                                     value.variable->elements > 0 ||
                                         report.name.find('[') != std::string::npos);
        } else {
            report.name = value.resource->name;
            report.type = value.resource->typeName;
            report.value = {.kind = Node::Kind::String,
                            .text = nameOfResource(loaded.resources, value)};
        }
        // Several stages may use one variable.
        if (std::none_of(reports.begin(), reports.end(), [&](const VariableReport& other) {
                return other.name == report.name && other.buffer == report.buffer &&
                       other.value.sameAs(report.value);
            }))
            reports.push_back(std::move(report));
    }
    return reports;
}

} // namespace fxlab
