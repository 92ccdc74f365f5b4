#include "cli/trace_output.hpp"

#include <nlohmann/json.hpp>

#include <cmath>

namespace fxlab::cli {
namespace {

using TraceJson = nlohmann::ordered_json;

TraceJson jsonOfNumber(double number, Scalar scalar) {
    if (!std::isfinite(number))
        return std::isnan(number) ? "nan" : number > 0 ? "inf" : "-inf";
    switch (scalar) {
    case Scalar::Bool: return number != 0;
    case Scalar::Int:
    case Scalar::Uint: return static_cast<int64_t>(number);
    // The shortest digits that give the same float: 0.1, and not 0.10000000149.
    case Scalar::Float:
        return TraceJson::parse(fmt::format("{}", static_cast<float>(number))).get<double>();
    case Scalar::Double: break;
    }
    return number;
}

TraceJson jsonOfValue(const ShaderValue& value) {
    using Kind = ValueType::Kind;
    const ValueType& type = *value.type;
    if (type.kind == Kind::Scalar || type.kind == Kind::Object)
        return value.numbers[0] ? jsonOfNumber(*value.numbers[0], type.scalar) : TraceJson();
    TraceJson json = type.kind == Kind::Struct ? TraceJson::object() : TraceJson::array();
    for (const NamedValue& part : partsOf(value))
        (type.kind == Kind::Struct ? json[part.name] : json.emplace_back()) =
            jsonOfValue(part.value);
    return json;
}

TraceJson jsonOfValues(const std::vector<NamedValue>& values) {
    TraceJson json = TraceJson::object();
    for (const NamedValue& named : values)
        json[named.name] = jsonOfValue(named.value);
    return json;
}

TraceJson jsonOfStep(const DebugTrace& trace, const TraceStep& step, const TraceReplay& replay) {
    constexpr std::array kinds = {"call", "statement", "condition", "return", "discard"};
    const TraceCall& call = trace.calls[step.call];
    TraceJson json = {{"file", step.location.source->name},
                      {"line", step.location.line},
                      {"function", call.function},
                      {"kind", kinds[static_cast<size_t>(step.kind)]},
                      {"depth", call.depth},
                      {"set", jsonOfValues(replay.changed())}};
    if (step.result)
        json["result"] = jsonOfValue(*step.result);
    if (!step.reads.empty())
        json["read"] = jsonOfValues(step.reads);
    if (!step.watches.empty())
        json["watch"] = jsonOfValues(step.watches);
    if (!step.printed.empty())
        json["printed"] = step.printed;
    return json;
}

TraceJson jsonOfOutputs(const DebugTrace& trace) {
    TraceJson json = jsonOfValues(trace.outputs);
    if (trace.stage != Stage::Hull && trace.stage != Stage::Geometry)
        return json;
    TraceJson vertices = TraceJson::array();
    for (const TraceVertex& vertex : trace.vertices) {
        TraceJson& outputs = vertices.emplace_back(jsonOfValues(vertex.outputs));
        if (trace.stage == Stage::Geometry)
            outputs["strip"] = vertex.strip;
    }
    json[trace.stage == Stage::Hull ? "control_points" : "emitted"] = std::move(vertices);
    return json;
}

TraceJson jsonOfSelector(const LoadedScene& loaded, const TraceSelector& selector) {
    const auto [x, y, z] = selector.id;
    TraceJson json = {{"stage", stageName(selector.stage)}};
    switch (selector.stage) {
    case Stage::Vertex: json["vertex"] = x; break;
    case Stage::Hull: json["patch"] = x; break;
    case Stage::Domain:
        json["patch"] = x;
        json["location"] = {jsonOfNumber(selector.location[0], Scalar::Float),
                            jsonOfNumber(selector.location[1], Scalar::Float)};
        break;
    case Stage::Geometry: json["primitive"] = x; break;
    case Stage::Pixel: json["pixel"] = {x, y}; break;
    case Stage::Compute: json["thread"] = {x, y, z}; break;
    }
    json["pass"] = selector.pass;
    json["object"] = selector.object.empty() ? TraceJson() : TraceJson(selector.object);
    json["instance"] = selector.instance.value_or(0);
    json["options"] = optionsOf(loaded, selector);
    return json;
}

} // namespace

std::string traceAsJson(const LoadedScene& loaded, const DebugTrace& trace) {
    TraceJson json = jsonOfSelector(loaded, trace.selector);
    json["material"] = trace.material;
    json["outputs"] = jsonOfOutputs(trace);
    json["discarded"] = trace.discarded;
    json["cut"] = trace.cut;
    json["notes"] = trace.notes;
    json["first_not_finite"] = nullptr;
    if (const auto& bad = trace.firstNotFinite) {
        const Location& at = trace.steps[bad->step].location;
        json["first_not_finite"] = {{"file", at.source->name},
                                    {"line", at.line},
                                    {"step", bad->step},
                                    {"reason", bad->reason},
                                    {"stored", bad->stored}};
    }
    json["origins"] = TraceJson::array();
    for (const TraceSelector& origin : trace.origins)
        json["origins"].push_back(jsonOfSelector(loaded, origin));

    // A step to a line keeps a long trace readable, and needs no tree of them all.
    const auto dump = [](const TraceJson& part) {
        return part.dump(-1, ' ', false, TraceJson::error_handler_t::replace);
    };
    std::string text = "{\n";
    for (const auto& entry : json.items())
        text += fmt::format("  \"{}\": {},\n", entry.key(), dump(entry.value()));
    text += "  \"steps\": [";
    TraceReplay replay(trace);
    for (size_t i = 0; i < trace.steps.size(); ++i) {
        replay.seek(i);
        text += (i == 0 ? "\n    " : ",\n    ") + dump(jsonOfStep(trace, trace.steps[i], replay));
    }
    return text + "\n  ]\n}\n";
}

} // namespace fxlab::cli
