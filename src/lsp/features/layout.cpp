#include "lsp/features/layout.hpp"

#include "shader/cpp_structs.hpp"

#include <algorithm>

namespace fxlab::lsp {

BufferLayouts::BufferLayouts(const hlsl::Module& module)
    : buffers_(hlsl::constantBuffersOf(module)) {
    for (const ConstantBuffer& buffer : buffers_)
        add(buffer, buffer.variables, false);
}

void BufferLayouts::add(const ConstantBuffer& buffer, const std::vector<Variable>& variables,
                        bool isInStruct) {
    const std::vector<const Variable*> sorted = inOffsetOrder(variables);
    for (size_t i = 0; i < sorted.size(); ++i) {
        const Variable& variable = *sorted[i];
        const uint32_t end = variable.offset + variable.size;
        // What follows a struct's last member depends on where the struct is used.
        const uint32_t next = i + 1 < sorted.size() ? sorted[i + 1]->offset
                              : isInStruct          ? end
                                                    : buffer.size;
        placements_.emplace(variable.name,
                            Placement{&buffer, &variable, std::max(next, end) - end, isInStruct});
        add(buffer, variable.members, true);
    }
}

const BufferLayouts::Placement* BufferLayouts::find(const hlsl::VariableDecl& variable) const {
    for (auto [each, end] = placements_.equal_range(variable.name); each != end; ++each) {
        const Location& at = each->second.variable->location;
        if (at.source == *variable.at.source && at.line == variable.at.line &&
            at.column == variable.at.column)
            return &each->second;
    }
    return nullptr;
}

const ConstantBuffer* BufferLayouts::findBuffer(const hlsl::VariableDecl& header) const {
    const auto found = std::ranges::find(buffers_, header.name, &ConstantBuffer::name);
    return found == buffers_.end() ? nullptr : &*found;
}

std::string describePlacement(const BufferLayouts::Placement& placement) {
    const Variable& variable = *placement.variable;
    std::string text =
        placement.isInStruct
            ? fmt::format("In a cbuffer: offset {} within its struct", variable.offset)
            : fmt::format("In `{}`: offset {} (c{}.{})", placement.buffer->name, variable.offset,
                          variable.offset / 16, "xyzw"[variable.offset / 4 % 4]);
    text += fmt::format(", {} bytes", variable.size);
    if (placement.padding > 0)
        text += fmt::format(", then {} bytes of padding", placement.padding);
    text += '.';
    if (variable.elements > 0)
        text += fmt::format(" An element starts every {} bytes.", variable.stride);
    if (variable.isMatrix)
        text += variable.rowMajor ? " Stored row by row." : " Stored column by column.";
    return text;
}

std::vector<InlayHint> offsetHints(const FileView& file, const TextRange& range) {
    const BufferLayouts layouts(file.module());
    const LineIndex& lines = file.lines();
    std::vector<InlayHint> hints;
    for (const hlsl::VariableDecl& variable : file.module().tree.all<hlsl::VariableDecl>()) {
        const auto* placement =
            variable.range.source == file.source ? layouts.find(variable) : nullptr;
        if (!placement || placement->buffer->name == "$Globals")
            continue;
        const size_t end = lines.offsetOf(variable.range.end);
        InlayHint hint{lines.positionAt(end + (lines.text().substr(end).starts_with(';') ? 1 : 0)),
                       fmt::format("offset {}", placement->variable->offset)};
        if (placement->padding > 0)
            hint.label += fmt::format(", then {} bytes of padding", placement->padding);
        if (range.touches(hint.position))
            hints.push_back(std::move(hint));
    }
    return hints;
}

std::optional<CppStruct> cppStructAt(const FileView& file, TextPosition position) {
    for (const hlsl::BufferDecl& declaration : file.module().tree.all<hlsl::BufferDecl>()) {
        if (declaration.range.source != file.source ||
            !file.analysis->rangeOf(declaration.range).touches(position))
            continue;
        // With a member in error, the offsets after it would be wrong.
        const bool hasErrors = std::ranges::any_of(
            file.module().tree.all<hlsl::VariableDecl>(), [&](const hlsl::VariableDecl& each) {
                return declaration.range.contains(each.at) && each.type->hasErrors;
            });
        const BufferLayouts layouts(file.module());
        if (const ConstantBuffer* buffer = layouts.findBuffer(declaration.header);
            buffer && !hasErrors)
            return CppStruct{buffer->name, cppStructsOf({buffer, 1})};
    }
    return std::nullopt;
}

} // namespace fxlab::lsp
