#include "base/file.hpp"
#include "cli/entry_arguments.hpp"
#include "shader/cpp_structs.hpp"
#include "shader/shadertoy.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace fxlab::cli {
namespace {

using Json = nlohmann::ordered_json;

struct ReflectArguments {
    std::string file;
    bool json = false;
    bool cpp = false;
    EntryArguments entries;

    std::vector<Option> options() {
        return std::vector<Option>{
                   {"file", "FILE", "An HLSL or Effects file; or a scene or its folder", &file,
                    true},
                   {"--json", "", "Print JSON", &json},
                   {"--cpp", "", "Print a C++ struct for each constant buffer", &cpp},
               } +
               entries.options();
    }
};

struct Reflection {
    std::vector<ConstantBuffer> buffers;
    std::vector<Resource> resources;
    std::vector<CompiledStage> stages;
    std::vector<Diagnostic> errors; ///< Of entry points, which leave the rest worth printing.
};

Reflection reflectFile(const ReflectArguments& arguments, LoadLog& log) {
    const auto module =
        parseHlsl(readSource(arguments.file), arguments.entries.parseOptions(), log);
    Reflection all{hlsl::constantBuffersOf(*module), hlsl::resourcesOf(*module)};
    std::set<std::pair<std::string, Stage>> seen;
    for (const hlsl::EntryPoint& entry : arguments.entries.choose(*module, arguments.file)) {
        const hlsl::StageSource source{module, entry};
        try {
            if (seen.emplace(entry.name, entry.stage).second)
                all.stages.push_back(hlsl::compile({&source, 1}, {}, log)[0]);
        } catch (const Error& error) {
            all.errors.push_back(error.diagnostics().front());
        }
    }
    // For one named entry point, fxc gives registers only to what it uses.
    if (!arguments.entries.entry.empty() && all.stages.size() == 1) {
        all.buffers = all.stages[0].constantBuffers;
        all.resources = all.stages[0].resources;
    }
    return all;
}

/// Adds the item unless one that is the same is there.
template <class T, class Key>
void addOnce(std::vector<T>& items, const T& item, Key keyOf) {
    if (std::ranges::none_of(items, [&](const T& other) { return keyOf(other) == keyOf(item); }))
        items.push_back(item);
}

/// Where it is declared, which tells apart what has one name.
std::string placeOf(const std::string& name, const Location& at) {
    return fmt::format("{} {}:{}", name, at.source ? at.source->name : "", at.line);
}

void addStage(const CompiledStage& stage, Reflection& all) {
    addOnce(all.stages, stage,
            [](const CompiledStage& one) { return placeOf(one.entry, one.location); });
    for (const ConstantBuffer& buffer : stage.constantBuffers)
        addOnce(all.buffers, buffer, [](const ConstantBuffer& one) {
            std::string layout = one.name;
            for (const Variable& variable : one.variables)
                layout +=
                    fmt::format(" {} {} {}", variable.typeName, variable.name, variable.offset);
            return layout;
        });
    for (const Resource& resource : stage.resources)
        addOnce(all.resources, resource,
                [](const Resource& one) { return placeOf(one.name, one.location); });
}

/// The shaders of the scene's own passes and textures, as the scene compiles them.
Reflection reflectScene(const ReflectArguments& arguments) {
    const EntryArguments& entries = arguments.entries;
    const auto loaded = loadAndReport({{{arguments.file}}, {}, entries.shaders.parseOptions()});
    const Resources& resources = loaded->resources;
    std::set<PipelineId> pipelines;
    for (const LoadedPass& pass : loaded->passes)
        if (pass.role == PassRole::Scene || pass.role == PassRole::ProceduralTexture)
            for (const Drawable& drawable : *pass.drawables)
                pipelines.insert(resources.setups[drawable.setup].pipeline);
    Reflection all;
    for (const PipelineId pipeline : pipelines)
        for (const CompiledStage& stage : resources.pipelines[pipeline].program->stages)
            if ((entries.entry.empty() || stage.entry == entries.entry) &&
                entries.wantedStage().value_or(stage.stage) == stage.stage)
                addStage(stage, all);
    if (all.stages.empty())
        fail(loaded->scene.location, "the scene runs no shader{}",
             entries.entry.empty() && entries.stage.empty() ? ""
                                                            : " that fits --entry and --stage");
    return all;
}

char registerLetter(const Resource& resource) {
    using enum ResourceKind;
    const ResourceKind kind = resource.kind;
    if (kind == Sampler || kind == CombinedSampler)
        return 's';
    return kind == Texture || kind == TypedBuffer || kind == Buffer ? 't' : 'u';
}

std::string typeOf(const SignatureElement& element) {
    constexpr std::array names = {"bool", "int", "uint", "float", "double"};
    const char* name = names[static_cast<size_t>(element.scalar)];
    return element.components == 1 ? name : fmt::format("{}{}", name, element.components);
}

void printRow(uint32_t offset, uint32_t size, size_t indent, std::string_view text) {
    fmt::print("  {:6} {:6}  {:{}}{}\n", offset, size, "", indent * 2, text);
}

/// A struct's members are shown for its first element, at offsets within the buffer.
void printVariables(const std::vector<Variable>& variables, uint32_t start, uint32_t size,
                    size_t indent) {
    uint32_t end = 0;
    for (const Variable* variable : inOffsetOrder(variables)) {
        if (variable->offset > end)
            printRow(start + end, variable->offset - end, indent, "(padding)");
        std::string text = declarationOf(*variable);
        if (variable->elements > 1)
            text += fmt::format(", every {} bytes", variable->stride);
        printRow(start + variable->offset, variable->size, indent, text);
        printVariables(variable->members, start + variable->offset, 0, indent + 1);
        end = std::max(end, variable->offset + variable->size);
    }
    if (size > end)
        printRow(start + end, size - end, indent, "(padding)");
}

void printText(const Reflection& all) {
    for (const ConstantBuffer& buffer : all.buffers) {
        fmt::print("cbuffer {} : register(b{}), {} bytes\n  offset   size\n", buffer.name,
                   buffer.slot, buffer.size);
        printVariables(buffer.variables, 0, buffer.size, 0);
        fmt::print("\n");
    }
    for (const Resource& resource : all.resources) {
        fmt::print("{} {} : register({}{}){}\n", resource.typeName, resource.name,
                   registerLetter(resource), resource.slot,
                   resource.stride > 0 ? fmt::format(", {} bytes an element", resource.stride)
                                       : "");
    }
    const char* gap = all.resources.empty() ? "" : "\n";
    for (const CompiledStage& stage : all.stages) {
        fmt::print("{}{} shader {}\n", std::exchange(gap, "\n"), stageName(stage.stage),
                   stage.entry);
        if (stage.stage == Stage::Compute)
            fmt::print("  threads {} x {} x {}\n", stage.threads[0], stage.threads[1],
                       stage.threads[2]);
        for (const auto* elements : {&stage.inputs, &stage.outputs}) {
            for (const SignatureElement& element : *elements) {
                fmt::print("  {:4}{:7} {}{}{}\n", elements == &stage.inputs ? "in" : "out",
                           typeOf(element), element.semantic, element.index,
                           element.perPatch ? ", for each patch" : "");
            }
        }
    }
}

Json toJson(const std::vector<Variable>& variables) {
    Json list = Json::array();
    for (const Variable& variable : variables) {
        Json item = {{"name", variable.name},
                     {"type", variable.typeName},
                     {"offset", variable.offset},
                     {"size", variable.size}};
        if (variable.isMatrix)
            item["row_major"] = variable.rowMajor;
        if (variable.elements > 0)
            item.update({{"elements", variable.elements}, {"stride", variable.stride}});
        if (!variable.members.empty())
            item["members"] = toJson(variable.members);
        list.push_back(std::move(item));
    }
    return list;
}

Json toJson(const std::vector<SignatureElement>& elements) {
    Json list = Json::array();
    for (const SignatureElement& element : elements) {
        list.push_back(
            {{"semantic", element.semantic}, {"index", element.index}, {"type", typeOf(element)}});
        if (element.location)
            list.back()["location"] = *element.location;
    }
    return list;
}

void printJson(const Reflection& all) {
    Json json = {
        {"cbuffers", Json::array()}, {"resources", Json::array()}, {"entries", Json::array()}};
    for (const ConstantBuffer& buffer : all.buffers) {
        json["cbuffers"].push_back({{"name", buffer.name},
                                    {"register", buffer.slot},
                                    {"size", buffer.size},
                                    {"variables", toJson(buffer.variables)}});
    }
    for (const Resource& resource : all.resources) {
        json["resources"].push_back({{"name", resource.name},
                                     {"type", resource.typeName},
                                     {"class", std::string(1, registerLetter(resource))},
                                     {"register", resource.slot}});
        if (resource.stride > 0)
            json["resources"].back()["stride"] = resource.stride;
    }
    for (const CompiledStage& stage : all.stages) {
        json["entries"].push_back({{"name", stage.entry},
                                   {"stage", stageCode(stage.stage)},
                                   {"inputs", toJson(stage.inputs)},
                                   {"outputs", toJson(stage.outputs)}});
    }
    fmt::print("{}\n", json.dump(2));
}

int reflect(const ReflectArguments& arguments) {
    if (arguments.json && arguments.cpp)
        throw Error({}, "give either --json or --cpp", Fault::Call);
    const std::optional<std::string> scene = sceneFileOf({{arguments.file}});
    if (!scene && (languageOf(arguments.file) != Language::Hlsl || isFolder(arguments.file)))
        failOption("reflect", "an HLSL or Effects file, or a scene", arguments.file);
    arguments.entries.wantedStage();
    Reflection all;
    if (scene)
        all = reflectScene(arguments);
    else
        withReportedLog([&](LoadLog& log) { all = reflectFile(arguments, log); });
    if (arguments.cpp)
        fmt::print("{}", cppStructsOf(all.buffers));
    else if (arguments.json)
        printJson(all);
    else
        printText(all);
    if (!all.errors.empty())
        throw Error(std::move(all.errors));
    return 0;
}

} // namespace

Command reflectCommand() {
    return makeCommand("reflect", "Show constant layouts, resources and signatures", reflect);
}

} // namespace fxlab::cli
