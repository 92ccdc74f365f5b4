#include "hlsl/lower/semantics.hpp"

#include "base/text.hpp"

#include <algorithm>
#include <charconv>

namespace fxlab::hlsl {
namespace {

using ir::BuiltIn;

/// Direct3D 11 has 32 registers of 4 for each signature; built-ins come on top of them.
constexpr uint32_t mostComponents = 256;

constexpr std::string_view centroidSuffix = "_centroid";

constexpr uint8_t vs = 1;
constexpr uint8_t hs = 2;
constexpr uint8_t ds = 4;
constexpr uint8_t gs = 8;
constexpr uint8_t ps = 16;
constexpr uint8_t cs = 32;

constexpr SystemValue generated[] = {
    {"SV_VERTEXID", BuiltIn::VertexId, Scalar::Uint, 1, vs},
    {"SV_INSTANCEID", BuiltIn::InstanceId, Scalar::Uint, 1, vs},
    {"SV_PRIMITIVEID", BuiltIn::PrimitiveId, Scalar::Uint, 1, hs | ds | gs | ps},
    {"SV_OUTPUTCONTROLPOINTID", BuiltIn::InvocationId, Scalar::Uint, 1, hs},
    {"SV_DOMAINLOCATION", BuiltIn::DomainLocation, Scalar::Float, 3, ds},
    {"SV_GSINSTANCEID", BuiltIn::InvocationId, Scalar::Uint, 1, gs},
    {"SV_POSITION", BuiltIn::PixelPosition, Scalar::Float, 4, ps},
    {"VPOS", BuiltIn::PixelPosition, Scalar::Float, 4, ps},
    {"SV_ISFRONTFACE", BuiltIn::FrontFacing, Scalar::Bool, 1, ps},
    {"VFACE", BuiltIn::FrontFacing, Scalar::Bool, 1, ps},
    {"SV_SAMPLEINDEX", BuiltIn::SampleIndex, Scalar::Uint, 1, ps},
    {"SV_COVERAGE", BuiltIn::Coverage, Scalar::Uint, 1, ps},
    {"SV_DISPATCHTHREADID", BuiltIn::DispatchThreadId, Scalar::Uint, 3, cs},
    {"SV_GROUPID", BuiltIn::GroupId, Scalar::Uint, 3, cs},
    {"SV_GROUPTHREADID", BuiltIn::GroupThreadId, Scalar::Uint, 3, cs},
    {"SV_GROUPINDEX", BuiltIn::GroupIndex, Scalar::Uint, 1, cs},
};

constexpr SystemValue consumed[] = {
    {"SV_POSITION", BuiltIn::Position, Scalar::Float, 4, vs | ds | gs},
    {"SV_CLIPDISTANCE", BuiltIn::ClipDistance, Scalar::Float, 0, vs | ds | gs},
    {"SV_CULLDISTANCE", BuiltIn::CullDistance, Scalar::Float, 0, vs | ds | gs},
    {"SV_RENDERTARGETARRAYINDEX", BuiltIn::Layer, Scalar::Uint, 1, vs | ds | gs},
    {"SV_VIEWPORTARRAYINDEX", BuiltIn::Viewport, Scalar::Uint, 1, vs | ds | gs},
    {"SV_TESSFACTOR", BuiltIn::OuterFactor, Scalar::Float, 0, hs},
    {"SV_INSIDETESSFACTOR", BuiltIn::InnerFactor, Scalar::Float, 0, hs},
    {"SV_DEPTH", BuiltIn::Depth, Scalar::Float, 1, ps},
    {"SV_DEPTHGREATEREQUAL", BuiltIn::Depth, Scalar::Float, 1, ps},
    {"SV_DEPTHLESSEQUAL", BuiltIn::Depth, Scalar::Float, 1, ps},
    {"DEPTH", BuiltIn::Depth, Scalar::Float, 1, ps},
    {"SV_COVERAGE", BuiltIn::Coverage, Scalar::Uint, 1, ps},
};

const SystemValue* find(std::span<const SystemValue> table, std::string_view semantic,
                        Stage stage) {
    for (const SystemValue& value : table) {
        if (value.semantic == semantic && (value.stages >> static_cast<int>(stage) & 1) != 0)
            return &value;
    }
    return nullptr;
}

/// Direct3D 9 writes TEXCOORD0_centroid.
bool isCentroid(std::string_view semantic) {
    return lowercase(semantic).ends_with(centroidSuffix);
}

SignatureElement parseSemantic(const VariableDecl& variable) {
    std::string_view text = variable.semantic;
    if (isCentroid(text))
        text.remove_suffix(centroidSuffix.size());
    const size_t digits = text.find_last_not_of("0123456789") + 1;
    uint16_t index = 0;
    std::from_chars(text.begin() + digits, text.end(), index);
    return {
        .semantic = uppercase(text.substr(0, digits)), .index = index, .declaredAt = variable.at};
}

class Flattener {
public:
    std::string_view usual;
    std::vector<Element> elements;

    /// `next` is the semantic in force, whose index counts up. The outermost one wins.
    void visit(const VariableDecl& variable, const Type& type, ir::Interpolation how,
               SignatureElement* next) {
        const Modifiers& modifiers = variable.modifiers;
        how.flat |= modifiers.has(Modifier::NoInterpolation);
        how.noPerspective |= modifiers.has(Modifier::NoPerspective);
        how.centroid |= modifiers.has(Modifier::Centroid) || isCentroid(variable.semantic);
        how.perSample |= modifiers.has(Modifier::Sample);
        SignatureElement own;
        if (!next && !variable.semantic.empty()) {
            own = parseSemantic(variable);
            next = &own;
        }
        if (type.components() == 0)
            return;
        if (type.isArray()) {
            for (uint32_t i = 0; i < type.count; ++i)
                visit(variable, *type.element, how, next);
        } else if (type.isStruct()) {
            for (const Field& field : type.fields)
                visit(*field.declaration, *field.type, how, next);
        } else if (!type.isNumeric() || type.base == Base::Double) {
            fail(variable.at, "a {} cannot pass between stages", nameOf(type));
        } else if (!next) {
            fail(variable.at, "'{}' needs a semantic, such as ': {}'", variable.name, usual);
        } else {
            addNumbers(type, how, *next);
        }
    }

private:
    void addNumbers(const Type& type, const ir::Interpolation& how, SignatureElement& next) {
        const bool byColumns = type.isMatrix() && !type.isRowMajor();
        next.scalar = type.scalar();
        next.components = byColumns ? type.rows : type.columns;
        for (uint32_t vector = 0; vector < (byColumns ? type.columns : type.rows); ++vector) {
            Element& element = elements.emplace_back(Element{next, how});
            for (uint32_t i = 0; i < next.components; ++i)
                element.components.push_back(
                    start_ + (byColumns ? i * type.columns + vector : vector * type.columns + i));
            ++next.index;
        }
        start_ += type.components();
    }

    uint32_t start_ = 0;
};

} // namespace

std::vector<Element> elementsOf(const VariableDecl& variable, const Type& type,
                                std::string_view usual) {
    if (type.components() > mostComponents)
        fail(variable.at, "'{}' is too large to pass between stages", variable.name);
    Flattener flattener;
    flattener.usual = usual;
    flattener.visit(variable, type, {}, nullptr);
    return std::move(flattener.elements);
}

std::string spell(const SignatureElement& element) {
    const bool showsIndex = element.index != 0 || !element.semantic.starts_with("SV_");
    return showsIndex ? element.semantic + std::to_string(element.index) : element.semantic;
}

void warnIfMisspelt(const SignatureElement& element, LoadLog& log) {
    if (!element.semantic.starts_with("SV_"))
        return;
    std::vector<std::string> known = {"SV_TARGET", "SV_STENCILREF", "SV_INNERCOVERAGE"};
    for (const auto table : {std::span<const SystemValue>(generated), {consumed}})
        for (const SystemValue& value : table)
            known.emplace_back(value.semantic);
    if (std::ranges::find(known, element.semantic) == known.end())
        log.warn(element.declaredAt, "{} is no system value{}", element.semantic,
                 didYouMean(element.semantic, known));
}

const SystemValue* findGenerated(std::string_view semantic, Stage stage) {
    return find(generated, semantic, stage);
}

const SystemValue* findConsumed(std::string_view semantic, Stage stage) {
    return find(consumed, semantic, stage);
}

} // namespace fxlab::hlsl
