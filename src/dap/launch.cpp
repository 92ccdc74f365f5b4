#include "dap/launch.hpp"

#include "app/workspace.hpp"
#include "lsp/protocol/conversions.hpp"

#include <nlohmann/json.hpp>

namespace fxlab::dap {
namespace {

/// A number, or a list of from `least` to `most` of them. Those left out are 0.
std::array<uint32_t, 3> wholeNumbersOf(const Json& value, const char* name, size_t least,
                                       size_t most) {
    const auto isWhole = [](const Json& each) {
        return each.is_number_unsigned() && each <= INT32_MAX;
    };
    if (value.size() < least || value.size() > most ||
        !std::all_of(value.begin(), value.end(), isWhole))
        fail({}, "'{}' needs {}", name,
             most == 1 ? "a whole number" : fmt::format("a list of {} whole numbers", most));
    std::array<uint32_t, 3> numbers{};
    std::transform(value.begin(), value.end(), numbers.begin(),
                   [](const Json& each) { return each.get<uint32_t>(); });
    return numbers;
}

TraceSelector selectorFrom(const Json& arguments) {
    struct Kind {
        const char* name;
        Stage stage;
        size_t least;
        size_t most;
    };
    constexpr Kind kinds[] = {{"pixel", Stage::Pixel, 2, 2},
                              {"vertex", Stage::Vertex, 1, 1},
                              {"patch", Stage::Hull, 1, 1},
                              {"primitive", Stage::Geometry, 1, 1},
                              {"thread", Stage::Compute, 1, 3}};
    const auto isGiven = [&](const Kind& kind) { return arguments.contains(kind.name); };
    if (std::ranges::count_if(kinds, isGiven) != 1)
        fail({}, "say what to trace with one of pixel, vertex, patch, primitive and thread");
    const Kind& kind = *std::ranges::find_if(kinds, isGiven);
    TraceSelector selector{
        kind.stage, wholeNumbersOf(arguments.at(kind.name), kind.name, kind.least, kind.most)};
    if (arguments.contains("location")) {
        if (kind.stage != Stage::Hull)
            fail({}, "'location' goes with 'patch'");
        selector.stage = Stage::Domain;
        selector.location = arguments.at("location");
    }
    selector.object = arguments.value("object", "");
    selector.pass = arguments.value("pass", "");
    return selector;
}

SceneRequest requestFrom(const Json& arguments) {
    if (lsp::memberOf(arguments, "/inputs").empty() || !arguments.at("inputs").is_array())
        fail({}, "'inputs' needs a list with a scene or its folder, or a model or shaders");
    SceneRequest request;
    request.inputs.paths = arguments.at("inputs");
    request.shaderOptions = lsp::optionsFrom(arguments, "");
    if (const Json& size = lsp::memberOf(arguments, "/size"); !size.is_null()) {
        std::string text = size.is_string() ? "[" + size.get<std::string>() + "]" : size.dump();
        std::ranges::replace(text, 'x', ',');
        request.settings.push_back(parseSetting("output.size=" + text, "size"));
    }
    return request;
}

} // namespace

Launch::Launch(const Json& arguments, const DeviceOptions& device, LoadLog& log) {
    const TraceSelector selector = selectorFrom(arguments);
    const auto loaded = Workspace().load(requestFrom(arguments), log).loaded;
    device_ = std::make_unique<Device>(device);
    player_ = std::make_unique<Player>(*device_);
    Player& player = *player_;
    player.setScene(loaded);
    input_ = player.advanceTo(arguments.value("time", double{loaded->scene.output.time}));
    trace_ = traceShader(player, input_, selector);
}

std::map<size_t, ShaderValue> Launch::evaluate(const std::string& expression,
                                               const Location& line) {
    const DebugTrace again = traceShader(*player_, input_, trace_.selector,
                                         {{line.source->name, line.line, expression, true}});
    const auto samePlace = [](const TraceStep& a, const TraceStep& b) {
        return a.call == b.call && a.location.line == b.location.line;
    };
    if (!std::ranges::equal(again.steps, trace_.steps, samePlace))
        fail({}, "the shader now runs differently; start the debugger again");
    std::map<size_t, ShaderValue> values;
    for (size_t i = 0; i < again.steps.size(); ++i) {
        if (!again.steps[i].watches.empty())
            values[i] = again.steps[i].watches.back().value;
    }
    return values;
}

} // namespace fxlab::dap
