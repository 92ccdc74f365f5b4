#include "hlsl/debug/identity.hpp"

#include "hlsl/lower/stage_io.hpp"

#include <cmath>

namespace fxlab::hlsl {

using ir::Id;
using ir::Op;

HiddenVarying::HiddenVarying(const LoweringObserver::Attempt& attempt, std::string semantic,
                             Scalar scalar, uint32_t components)
    : builder_(&attempt.builder), index_(attempt.stage.program.outputs.size()) {
    ir::Program& program = attempt.stage.program;
    program.outputs.push_back({{.semantic = std::move(semantic),
                                .scalar = scalar,
                                .components = components,
                                .perPatch = program.stage == Stage::Hull,
                                .declaredAt = attempt.stage.function->at}});
}

void HiddenVarying::write(const Value& value) const {
    for (size_t i = 0; i < value.size(); ++i)
        builder_->append({.op = Op::Output, .immediate = 4 * index_ + i}, {ir::none, value[i]});
}

Value HiddenVarying::read(const LoweringObserver::Attempt& attempt, const std::string& semantic,
                          ir::Interpolation how, uint32_t vertex) {
    const LoweredStage* producer = attempt.surroundings.producer;
    const Stage stage = attempt.stage.program.stage;
    const auto source = producer
                            ? findPassed(producer->program.outputs,
                                         {.semantic = semantic, .perPatch = stage == Stage::Domain})
                            : std::nullopt;
    if (!source)
        return {};
    const bool perVertex = stage == Stage::Hull || stage == Stage::Geometry;
    return attempt.io.readVarying({producer->program.outputs[*source].element, ir::BuiltIn::None,
                                   stage == Stage::Pixel ? how : ir::Interpolation{},
                                   perVertex ? 1U : 0U},
                                  perVertex ? attempt.builder.unsignedInt(vertex) : ir::none);
}

void HiddenVarying::finishInputs(ir::Program& program) {
    for (ir::Varying& input : program.inputs) {
        if (input.element.semantic.starts_with('$') && input.vertices > 0)
            input.vertices = program.modes.inputVertices;
    }
}

InvocationIdentity::InvocationIdentity(const LoweringObserver::Attempt& attempt,
                                       const DebugProbe& probe) {
    ir::Builder& builder = attempt.builder;
    const Stage stage = attempt.stage.program.stage;
    const LoweredStage* producer = attempt.surroundings.producer;
    const auto builtIn = [&](std::string_view semantic) {
        return attempt.io.readBuiltIn(semantic);
    };
    const Id zero = builder.unsignedInt(0);

    const Value received = HiddenVarying::read(attempt, "$ID", {.flat = true});
    const bool receivesPrimitive = !received.empty() && producer->program.stage != Stage::Vertex;
    Id instance = received.empty() ? zero : received[0];
    Id primitive = zero;
    if (stage == Stage::Vertex)
        instance = builtIn("SV_INSTANCEID")[0];
    else if (receivesPrimitive)
        primitive = received[1];
    else if (stage != Stage::Compute &&
             (stage != Stage::Pixel || (probe.primitiveIds && probe.allHlsl)))
        primitive = builtIn("SV_PRIMITIVEID")[0];
    passed_ = {instance, primitive};

    switch (stage) {
    case Stage::Vertex: key_ = {instance, builtIn("SV_VERTEXID")[0], zero, zero}; break;
    case Stage::Hull:
        key_ = {instance, primitive, builtIn("SV_OUTPUTCONTROLPOINTID")[0], zero};
        break;
    case Stage::Geometry:
        key_ = {instance, primitive, locatePrimitive(attempt), builtIn("SV_GSINSTANCEID")[0]};
        break;
    case Stage::Domain: {
        const Components location = Components(builder, builtIn("SV_DOMAINLOCATION")).first(2);
        const Value bits = location.bitsAs(Scalar::Uint).ids();
        key_ = {instance, primitive, bits[1], bits[0]};
        domainSamples_ = location.ids();
        if (probe.allHlsl) {
            HiddenVarying(attempt, "$CORNER", Scalar::Float, 2).write(location.ids());
            HiddenVarying(attempt, "$LOCATION", Scalar::Float, 2).write(location.ids());
            HiddenVarying(attempt, "$PRODUCTS", Scalar::Float, 3)
                .write((location * location[0]).then(location[1] * location[1]).ids());
        }
        break;
    }
    case Stage::Pixel: {
        const Value pixel = Components(builder, builtIn("SV_POSITION")).to(Scalar::Uint).ids();
        key_ = {pixel[1], pixel[0], instance, primitive};
        const auto hidden = [&](const std::string& semantic, bool flat) {
            return Components(builder, HiddenVarying::read(attempt, semantic, {.flat = flat}));
        };
        const Components location = hidden("$LOCATION", false);
        const Components all = location.then(hidden("$PRODUCTS", false));
        domainSamples_ = location.then(hidden("$CORNER", true))
                             .then(all.apply(Op::DdxFine))
                             .then(all.apply(Op::DdyFine))
                             .ids();
        if (producer && (producer->program.stage == Stage::Geometry ||
                         producer->program.modes.domain == ir::Domain::Isoline))
            domainSamples_ = location.ids();
        break;
    }
    case Stage::Compute: {
        const Value thread = builtIn("SV_DISPATCHTHREADID");
        key_ = {thread[2], thread[1], thread[0], zero};
        break;
    }
    }

    const bool passesPrimitive = stage == Stage::Domain || stage == Stage::Geometry;
    const bool passesInstance = probe.instanced && (stage == Stage::Vertex || stage == Stage::Hull);
    if (probe.allHlsl && (passesPrimitive || passesInstance))
        output_.emplace(attempt, "$ID", Scalar::Uint, 2);
    if (stage != Stage::Geometry)
        writeForVertex();
}

/// The primitives of a patch share its id, so their centres tell them apart. 0 with no tessellator.
Id InvocationIdentity::locatePrimitive(const LoweringObserver::Attempt& attempt) {
    ir::Builder& builder = attempt.builder;
    const auto& parameters = attempt.stage.function->parameters;
    const auto input = std::ranges::find_if(parameters, [](const VariableDecl* each) {
        return each->modifiers.has(Modifier::Point) || each->modifiers.has(Modifier::Line) ||
               each->modifiers.has(Modifier::Triangle);
    });
    const uint32_t vertices = input != parameters.end() ? (*input)->type->count : 0;
    Components sum(builder, {builder.constant(Scalar::Float, 0)});
    for (uint32_t vertex = 0; vertex < vertices; ++vertex) {
        const Value location = HiddenVarying::read(attempt, "$LOCATION", {}, vertex);
        domainSamples_.insert(domainSamples_.end(), location.begin(), location.end());
        if (!location.empty())
            sum = sum + Components(builder, location);
    }
    if (domainSamples_.empty())
        return builder.unsignedInt(0);
    const Components center = sum * (1.0 / vertices);
    center_ = center.ids();
    centerOutput_.emplace(attempt, "$LOCATION", Scalar::Float, 2);
    const Components steps = (center * 0xFFFF).to(Scalar::Uint);
    return (steps[1] * 0x10000 + steps[0]).ids()[0];
}

void InvocationIdentity::writeForVertex() const {
    if (centerOutput_)
        centerOutput_->write(center_);
    if (output_)
        output_->write(passed_);
}

/// The tessellator does not say how it joins its points. But within a triangle, each interpolated
/// value is an affine function of (u, v), whose slopes the derivatives give. The interpolated uu,
/// uv and vv equal the true products at the three corners and nowhere else. Measured from the
/// provoking corner, that makes each other corner p an eigenvector: (w . p) p = M p, for any w.
std::vector<std::array<double, 2>> domainCorners(std::span<const std::optional<double>> samples) {
    using Pair = std::array<double, 2>;
    const auto at = [&](size_t i) { return i < samples.size() ? samples[i].value_or(0) : 0; };
    constexpr size_t dx = 4;
    constexpr size_t dy = 9;
    const Pair own = {at(0), at(1)};
    const auto [u, v] = Pair{at(2), at(3)};
    const double area = at(dx) * at(dy + 1) - at(dx + 1) * at(dy);
    if (area == 0)
        return {own};
    const auto slopes = [&](size_t product, const Pair& atCorner) {
        return Pair{(at(dx + product) * at(dy + 1) - at(dx + 1) * at(dy + product)) / area -
                        atCorner[0],
                    (at(dx) * at(dy + product) - at(dx + product) * at(dy)) / area - atCorner[1]};
    };
    const Pair uu = slopes(2, {2 * u, 0});
    const Pair uv = slopes(3, {v, u});
    const Pair vv = slopes(4, {0, 2 * v});

    // Of a few directions w, the one along which the two corners lie furthest apart is the
    // exactest.
    std::vector<Pair> corners = {own};
    double widest = 0;
    for (const Pair& w : {Pair{1, 0}, Pair{0, 1}, Pair{0.7, 0.7}, Pair{0.7, -0.7}}) {
        const Pair top = {w[0] * uu[0] + w[1] * uv[0], w[0] * uu[1] + w[1] * uv[1]};
        const Pair bottom = {w[0] * uv[0] + w[1] * vv[0], w[0] * uv[1] + w[1] * vv[1]};
        const double gap = std::sqrt(std::pow(top[0] - bottom[1], 2) + 4 * top[1] * bottom[0]);
        if (!(gap > widest))
            continue;
        widest = gap;
        // The corners sum to the traces of the matrices for u and for v, and (M - other) projects
        // on one.
        const Pair sum = {uu[0] + uv[1], uv[0] + vv[1]};
        const double other = (top[0] + bottom[1] - gap) / 2;
        const Pair first = {((top[0] - other) * sum[0] + top[1] * sum[1]) / gap,
                            (bottom[0] * sum[0] + (bottom[1] - other) * sum[1]) / gap};
        corners = {
            {u, v}, {u + first[0], v + first[1]}, {u + sum[0] - first[0], v + sum[1] - first[1]}};
    }
    return corners;
}

} // namespace fxlab::hlsl
