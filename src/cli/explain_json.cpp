#include "base/text.hpp"
#include "cli/explain_output.hpp"

#include <nlohmann/json.hpp>

#include <cmath>

namespace fxlab::cli {
namespace {

using ReportJson = nlohmann::ordered_json;

ReportJson numberAsJson(double number) {
    if (std::isfinite(number))
        return number;
    return std::isnan(number) ? "nan" : number > 0 ? "inf" : "-inf";
}

ReportJson vectorAsJson(const std::optional<Vec4>& vector) {
    ReportJson list;
    for (int i = 0; vector && i < 4; ++i)
        list.push_back(numberAsJson(shortestDouble((*vector)[i])));
    return list;
}

ReportJson valueAsJson(const Node& value) {
    if (value.is(Node::Kind::String))
        return value.text;
    if (value.is(Node::Kind::Float))
        return numberAsJson(value.number);
    if (!value.is(Node::Kind::Array))
        return static_cast<int64_t>(value.number);
    ReportJson list = ReportJson::array();
    for (const Node& item : value.items)
        list.push_back(valueAsJson(item));
    return list;
}

ReportJson variablesAsJson(const DrawReport& draw) {
    ReportJson list = ReportJson::array();
    for (const VariableReport& variable : draw.variables) {
        list.push_back({{"name", variable.name},
                        {"value", valueAsJson(variable.value)},
                        {"source", sourceName(variable.source)},
                        {"type", variable.type}});
        if (!variable.buffer.empty())
            list.back()["cbuffer"] = variable.buffer;
        if (!variable.reason.empty())
            list.back()["reason"] = variable.reason;
    }
    return list;
}

ReportJson primitivesAsJson(const PrimitiveCounts& counts) {
    ReportJson json = {{"assembled", counts.assembled}};
    for (const auto& [key, count] : {std::pair("patches_kept", counts.patchesKept),
                                     {"tessellated", counts.tessellated},
                                     {"emitted", counts.emitted}})
        if (count)
            json[key] = *count;
    json.update({{causeName(Cause::NotFinite), counts.notFinite},
                 {causeName(Cause::OutsideView), counts.outsideView},
                 {causeName(Cause::BackFacing), counts.backFacing},
                 {causeName(Cause::ZeroArea), counts.zeroArea},
                 {"rasterised", counts.rasterized},
                 {"estimated", counts.estimated}});
    return json;
}

/// Only a clear has no object.
std::string objectNameOf(const DrawNames& names) {
    return names.object.empty() ? "(full screen)" : names.object;
}

ReportJson drawAsJson(const LoadedScene& loaded, const DrawReport& draw) {
    const DrawNames names = namesOfDraw(loaded, draw.pass, draw.drawable);
    if (draw.isDispatch)
        return {{"pass", names.pass},
                {"material", names.material},
                {"nan", draw.writesNan},
                {"variables", variablesAsJson(draw)}};
    ReportJson json = {{"pass", names.pass},
                       {"object", objectNameOf(names)},
                       {"material", names.material},
                       {"pixels", draw.pixels},
                       {"cause", draw.cause ? ReportJson(causeName(*draw.cause)) : ReportJson()},
                       {"text", join(sentencesOf(loaded, draw), " ")},
                       {"nan_pixels", draw.nanPixels},
                       {"black", draw.black}};
    if (!names.part.empty())
        json["part"] = names.part;
    if (draw.primitives)
        json["primitives"] = primitivesAsJson(*draw.primitives);
    if (const auto& lost = draw.fragments)
        json["fragments"] = {{causeName(Cause::Discarded), lost->discarded},
                             {causeName(Cause::Stencil), lost->failedStencil},
                             {causeName(Cause::Depth), lost->failedDepth}};
    json["remedies"] = ReportJson::array();
    for (const Remedy& remedy : draw.remedies)
        json["remedies"].push_back({{"set", remedy.settings}, {"pixels", remedy.pixels}});
    for (const auto& [name, text] : statesOfDraw(loaded, draw))
        json["states"][name] = text;
    json["variables"] = variablesAsJson(draw);
    return json;
}

ReportJson eventAsJson(const LoadedScene& loaded, const PixelEvent& event) {
    const LoadedPass& pass = loaded.passes[event.pass];
    ReportJson json = {{"pass", pass.name}};
    if (event.kind != PixelEvent::Kind::Clear)
        json["object"] = objectNameOf(namesOfDraw(loaded, event.pass, event.drawable));
    if (event.kind == PixelEvent::Kind::Primitive)
        json.update(
            {{"primitive", event.primitive ? ReportJson(*event.primitive) : ReportJson()},
             {"instance", (*pass.drawables)[event.drawable].instance.value_or(event.instance)},
             {"depth", numberAsJson(shortestDouble(event.depth))}});
    json["result"] = event.cause ? causeName(*event.cause) : "written";
    json["color"] = vectorAsJson(event.color);
    return json;
}

} // namespace

std::string explanationAsJson(const LoadedScene& loaded, const Explanation& explanation) {
    ReportJson json = {{"draws", ReportJson::array()}, {"dispatches", ReportJson::array()}};
    for (const DrawReport& draw : explanation.frame.draws)
        json[draw.isDispatch ? "dispatches" : "draws"].push_back(drawAsJson(loaded, draw));
    if (explanation.query)
        json["history"] = ReportJson::array();
    for (const PixelEvent& event : explanation.history)
        json["history"].push_back(eventAsJson(loaded, event));
    json["notes"] = explanation.frame.notes;
    return json.dump(2, ' ', false, ReportJson::error_handler_t::replace) + "\n";
}

} // namespace fxlab::cli
