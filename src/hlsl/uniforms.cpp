#include "hlsl/uniforms.hpp"

#include "hlsl/debug/describe.hpp"
#include "hlsl/effects/states.hpp"
#include "hlsl/ir/fold.hpp"
#include "hlsl/limits.hpp"
#include "hlsl/lower/constant.hpp"

#include <algorithm>
#include <cstring>
#include <set>

namespace fxlab::hlsl {
namespace {

constexpr Packing registers = Packing::Registers;
constexpr uint32_t constantBufferSlots = 14;

std::vector<Annotation> annotationsOf(const VariableDecl& variable) {
    std::vector<Annotation> annotations;
    for (const VariableGroup* group : variable.annotations) {
        for (const VariableDecl* note : group->variables) {
            const Expr* value = note->initializer;
            if (value && value->kind == ExprKind::String)
                annotations.push_back({std::string(note->name), std::string(value->name)});
            else if (auto numbers = value ? constantOf(*value) : std::nullopt)
                annotations.push_back({std::string(note->name), std::move(*numbers)});
        }
    }
    return annotations;
}

Variable describe(const VariableDecl& declaration, uint32_t word) {
    const Type& type = *declaration.type;
    const Type& element = innermost(type);
    Variable variable{.name = std::string(declaration.name),
                      .typeName = nameOf(type),
                      .semantic = std::string(declaration.semantic),
                      .scalar = element.scalar(),
                      .rows = element.rows,
                      .columns = element.columns,
                      .isMatrix = element.isMatrix(),
                      .rowMajor = element.isRowMajor(),
                      .offset = word * 4,
                      .size = type.size[registers] * 4,
                      .hasInitializer = declaration.initializer != nullptr,
                      .annotations = annotationsOf(declaration),
                      .location = declaration.at};
    if (element.base == Base::Double && (element.isRowMajor() ? element.columns : element.rows) > 2)
        variable.matrixStride = 32;
    if (type.isArray()) {
        variable.elements = type.components() / element.components();
        variable.stride = strideOf(element, registers) * 4;
    }
    for (const Field& field : element.fields) {
        if (field.type->size[registers] > 0)
            variable.members.push_back(describe(*field.declaration, field.offset[registers]));
    }
    return variable;
}

void writeDefault(const VariableDecl& variable, uint32_t word, std::vector<std::byte>& bytes) {
    const auto numbers = variable.initializer ? constantOf(*variable.initializer) : std::nullopt;
    if (!numbers)
        return;
    const auto components = componentsOf(*variable.type);
    const auto offsets = offsetsOf(*variable.type, registers);
    for (size_t i = 0; i < components.size(); ++i) {
        if (components[i]->isObject())
            continue;
        std::byte* target = &bytes[size_t{word + offsets[i]} * 4];
        if (components[i]->base == Base::Double) {
            std::memcpy(target, &(*numbers)[i], sizeof(double));
        } else {
            const uint32_t bits = ir::wordOf((*numbers)[i], components[i]->scalar());
            std::memcpy(target, &bits, sizeof bits);
        }
    }
}

/// The register that a variable asks for. One that names the stage beats one that names none.
std::optional<uint32_t> reservation(const VariableDecl* variable, char letter,
                                    std::optional<Stage> stage) {
    std::optional<uint32_t> index;
    if (!variable)
        return index;
    for (const RegisterSyntax& wanted : variable->registers) {
        if (wanted.letter == letter && (wanted.stage ? wanted.stage == stage : !index))
            index = wanted.index;
    }
    return index;
}

void requireFittingRegister(const VariableDecl& variable, char letter) {
    const auto fits = [&](const RegisterSyntax& wanted) {
        return wanted.letter == letter || (letter == 's' && wanted.letter == 't');
    };
    if (!variable.registers.empty() && std::ranges::none_of(variable.registers, fits))
        fail(variable.registers[0].at, "'{}' needs a register such as {}0", variable.name, letter);
}

void requireNoOverlap(const ConstantBuffer& buffer) {
    std::vector<const Variable*> sorted;
    for (const Variable& variable : buffer.variables)
        sorted.push_back(&variable);
    std::ranges::stable_sort(sorted, {}, &Variable::offset);
    for (size_t i = 1; i < sorted.size(); ++i) {
        const Variable& before = *sorted[i - 1];
        if (before.offset + before.size > sorted[i]->offset && (before.used || sorted[i]->used))
            fail(sorted[i]->location, "'{}' overlaps '{}'", sorted[i]->name, before.name);
    }
}

ResourceKind kindOf(const ObjectInfo& object) {
    using enum ResourceKind;
    switch (object.kind) {
    case ObjectKind::Texture: return object.writable ? StorageTexture : Texture;
    case ObjectKind::Buffer: return object.writable ? StorageTypedBuffer : TypedBuffer;
    case ObjectKind::Sampler:
    case ObjectKind::ComparisonSampler: return Sampler;
    case ObjectKind::CombinedSampler: return CombinedSampler;
    default: return object.writable ? StorageBuffer : Buffer;
    }
}

char letterOf(ResourceKind kind) {
    using enum ResourceKind;
    if (kind == Sampler || kind == CombinedSampler)
        return 's';
    return kind == Texture || kind == TypedBuffer || kind == Buffer ? 't' : 'u';
}

/// The lowest run of `count` free slots from `first` up.
uint32_t findRoom(const std::set<uint32_t>& taken, uint32_t first, uint32_t count) {
    for (auto slot = taken.lower_bound(first); slot != taken.end() && *slot < first + count; ++slot)
        first = *slot + 1;
    return first;
}

} // namespace

void markUsed(std::vector<Variable>& variables, uint32_t offset) {
    for (Variable& variable : variables) {
        if (offset < variable.offset || offset - variable.offset >= variable.size)
            continue;
        variable.used = true;
        const uint32_t within = offset - variable.offset;
        markUsed(variable.members, variable.stride != 0 ? within % variable.stride : within);
    }
}

void Uniforms::addBuffer(std::string name, const VariableDecl* header,
                         std::span<const VariableDecl* const> variables) {
    const auto fixedWord = [&](const VariableDecl* variable) {
        const auto index = name == "$Globals" ? reservation(variable, 'c', {}) : std::nullopt;
        return index ? std::optional(*index * 4) : variable->packOffset;
    };
    // Variables that name no place come after all those that do.
    uint32_t end = 0;
    for (const VariableDecl* variable : variables) {
        if (const auto word = fixedWord(variable); word && variable->type->size[registers] > 0)
            end = std::max(end, *word + variable->type->size[registers]);
    }

    ConstantBuffer buffer;
    for (const VariableDecl* variable : variables) {
        Home& home = homes_[variable];
        const uint32_t size = variable->type->size[registers];
        if (size == 0)
            continue;
        home.buffer = static_cast<uint32_t>(buffers_.size());
        home.word = fixedWord(variable).value_or(placeAfter(end, *variable->type, registers));
        end = std::max(end, home.word + size);
        if (end > limits::constantBytes / 4) {
            fail(variable->at, "with '{}', {} grows past the {} bytes that a constant buffer holds",
                 variable->name, name, limits::constantBytes);
        }
        buffer.size = (end + 3) / 4 * 16;
        buffer.defaults.resize(buffer.size);
        buffer.variables.push_back(describe(*variable, home.word));
        writeDefault(*variable, home.word, buffer.defaults);
    }
    if (!header && buffer.variables.empty())
        return;
    buffer.name = std::move(name);
    buffers_.push_back(std::move(buffer));
    headers_.push_back(header);
}

void Uniforms::addResources(const VariableDecl& variable, LoadLog& log) {
    homes_[&variable].firstResource = static_cast<uint32_t>(resources_.size());
    addResource(variable, *variable.type, std::string(variable.name), log);
}

void Uniforms::addResource(const VariableDecl& variable, const Type& type, const std::string& name,
                           LoadLog& log) {
    if (!type.hasObjects)
        return;
    for (uint32_t i = 0; (type.isArray() || type.isPatch()) && i < type.count; ++i)
        addResource(variable, *type.element, fmt::format("{}[{}]", name, i), log);
    for (const Field& field : type.fields)
        addResource(variable, *field.type, fmt::format("{}.{}", name, field.name), log);
    if (!type.isResource())
        return;
    if (resources_.size() == limits::resources)
        fail(variable.at, "a file may declare at most {} resources", limits::resources);

    Resource resource{.name = name,
                      .typeName = nameOf(type),
                      .semantic = std::string(variable.semantic),
                      .kind = kindOf(type.object),
                      .dimension = type.object.dimension,
                      .arrayed = type.object.arrayed,
                      .multisampled = type.object.multisampled,
                      .comparison = type.is(ObjectKind::ComparisonSampler),
                      .annotations = annotationsOf(variable),
                      .location = variable.at};
    if (type.is(ObjectKind::Texture) || type.is(ObjectKind::Buffer)) {
        resource.scalar = componentsOf(*type.element)[0]->scalar();
        resource.components = type.element->components();
        if (resource.scalar == Scalar::Bool || resource.scalar == Scalar::Double)
            resource.scalar = Scalar::Uint;
    } else if (type.element) {
        resource.stride = type.element->size[Packing::Tight] * 4;
        resource.columns = columnsOf(*type.element);
    }
    const size_t element = resources_.size() - homes_[&variable].firstResource;
    if (letterOf(resource.kind) == 's' && element < variable.states.size()) {
        const SamplerBlock block = readSamplerBlock(variable.states[element], log);
        resource.samplerState = block.state;
        if (block.texture) {
            // What Direct3D 9 effects say of a texture, such as its file, reaches it this way.
            resource.texture = block.texture->name;
            for (Annotation& annotation : annotationsOf(*block.texture))
                resource.annotations.push_back(std::move(annotation));
            if (resource.semantic.empty())
                resource.semantic = block.texture->semantic;
        }
    }
    resources_.push_back(
        {std::move(resource), type.normalized, variable.modifiers.has(Modifier::Coherent)});
    owners_.push_back(&variable);
}

void Uniforms::assignSlots(const Usage& usage, std::span<ConstantBuffer> buffers,
                           std::span<ir::Binding> resources) const {
    assignBufferSlots(usage, buffers);
    for (const char letter : {'t', 's', 'u'})
        assignResourceSlots(usage, letter, resources);
}

/// Reserved registers are kept free even if unused. Of the rest, $Globals and $Params come first.
void Uniforms::assignBufferSlots(const Usage& usage, std::span<ConstantBuffer> buffers) const {
    std::set<uint32_t> taken;
    std::unordered_map<uint32_t, size_t> users;
    std::vector<size_t> open;
    for (size_t i = 0; i < buffers.size(); ++i) {
        if (usage.stage && usage.buffers[i])
            requireNoOverlap(buffers[i]);
        const auto slot = reservation(headers_[i], 'b', usage.stage);
        if (!slot) {
            if (usage.buffers[i])
                open.push_back(i);
            continue;
        }
        taken.insert(buffers[i].slot = *slot);
        if (usage.stage && usage.buffers[i] && !users.emplace(*slot, i).second) {
            fail(headers_[i]->at, "'{}' and '{}' are both used, and both in register b{}",
                 buffers[users[*slot]].name, buffers[i].name, *slot);
        }
    }
    std::stable_partition(open.begin(), open.end(), [&](size_t i) { return !headers_[i]; });
    uint32_t next = 0;
    for (const size_t i : open) {
        buffers[i].slot = findRoom(taken, next, 1);
        next = buffers[i].slot + 1;
        if (usage.stage && next > constantBufferSlots) {
            fail(buffers[i].variables[0].location, "a stage may use at most {} constant buffers",
                 constantBufferSlots);
        }
    }
}

/// The resources of one variable stay together, up to the last of them that is used.
void Uniforms::assignResourceSlots(const Usage& usage, char letter,
                                   std::span<ir::Binding> all) const {
    std::vector<std::vector<size_t>> groups;
    for (size_t i = 0; i < all.size(); ++i) {
        if (letterOf(all[i].resource.kind) != letter)
            continue;
        if (groups.empty() || owners_[groups.back()[0]] != owners_[i])
            groups.emplace_back();
        groups.back().push_back(i);
        if (usage.stage && usage.resources[i])
            requireFittingRegister(*owners_[i], letter);
    }
    std::set<uint32_t> taken;
    for (const bool reservedTurn : {true, false}) {
        for (std::vector<size_t> group : groups) {
            auto slot = reservation(owners_[group[0]], letter, usage.stage);
            if (slot.has_value() != reservedTurn)
                continue;
            while (!slot && !group.empty() && !usage.resources[group.back()])
                group.pop_back();
            uint32_t next =
                slot.value_or(findRoom(taken, letter == 'u' ? usage.firstUnorderedSlot : 0,
                                       static_cast<uint32_t>(group.size())));
            for (const size_t i : group)
                taken.insert(all[i].resource.slot = next++);
        }
    }
}

} // namespace fxlab::hlsl
