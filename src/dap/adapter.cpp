#include "dap/adapter.hpp"

#include "base/file.hpp"
#include "dap/launch.hpp"
#include "dap/playback.hpp"
#include "lsp/project/documents.hpp"
#include "lsp/protocol/conversions.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace fxlab::dap {
namespace {

using lsp::memberOf;
using Motion = Playback::Motion;
using Stop = Playback::Stop;

constexpr int onlyThread = 1;
constexpr const char* nanFilter = "nan";

constexpr std::pair<std::string_view, Motion> motions[] = {
    {"stepIn", Motion::StepIn},     {"next", Motion::StepOver},
    {"stepOut", Motion::StepOut},   {"stepBack", Motion::StepBack},
    {"continue", Motion::Continue}, {"reverseContinue", Motion::Reverse}};

struct Breakpoint {
    uint32_t line = 0;
    std::string condition;
    std::optional<std::map<size_t, ShaderValue>> values; ///< The condition's, once it is needed.
};

class Adapter {
public:
    Adapter(std::ostream& output, const DeviceOptions& device) : output_(output), device_(device) {}

    /// False after `disconnect`.
    bool handle(const Json& request) {
        const Json& command = memberOf(request, "/command");
        try {
            respond(request, true,
                    answer(command.get<std::string>(), request.value("arguments", Json::object())));
        } catch (const Error& error) {
            const Diagnostic& first = error.diagnostics().front();
            refuse(request,
                   command == "launch" && first.location.source ? error.what() : first.message);
        } catch (const std::exception& error) {
            refuse(request, error.what());
        }
        for (Json& event : std::exchange(events_, {}))
            send(std::move(event));
        return command != "disconnect";
    }

    void refuse(const Json& request, const std::string& reason) {
        // In `format`, braces would stand for variables.
        const Json error = {{"id", 1}, {"format", "{reason}"}, {"variables", {{"reason", reason}}}};
        respond(request, false, {{"error", error}}, reason);
    }

private:
    void send(Json message) {
        message["seq"] = ++sequence_;
        lsp::writeMessage(output_, message);
    }

    void respond(const Json& request, bool succeeded, const Json& body,
                 const std::string& message = {}) {
        const Json& number = memberOf(request, "/seq");
        const Json& command = memberOf(request, "/command");
        Json response = {{"type", "response"},
                         {"request_seq", number.is_number() ? number : Json(0)},
                         {"command", command.is_string() ? command : Json("")},
                         {"success", succeeded},
                         {"body", body}};
        if (!succeeded)
            response["message"] = message;
        send(std::move(response));
    }

    /// Events follow the response to the request that caused them.
    void raise(const char* event, const Json& body = Json::object()) {
        events_.push_back({{"type", "event"}, {"event", event}, {"body", body}});
    }

    void print(const std::string& text, const char* category = "console") {
        raise("output", {{"category", category}, {"output", text}});
    }

    Json answer(const std::string& command, const Json& arguments) {
        if (command == "initialize")
            return initialize(arguments);
        if (command == "setBreakpoints")
            return setBreakpoints(arguments);
        if (command == "threads")
            return {{"threads", Json::array({{{"id", onlyThread}, {"name", "shader"}}})}};
        if (command == "stackTrace")
            return stackTrace(arguments);
        if (command == "scopes")
            return scopes(arguments.at("frameId"));
        if (command == "variables")
            return variables(arguments.at("variablesReference"));
        if (command == "evaluate")
            return evaluate(arguments.at("expression"), arguments.value("frameId", 1U));
        const auto* motion =
            std::ranges::find(motions, command, &std::pair<std::string_view, Motion>::first);
        if (motion != std::end(motions))
            move(motion->second);
        else if (command == "launch")
            launch(arguments);
        else if (command == "configurationDone")
            isConfigured_ = true;
        else if (command == "setExceptionBreakpoints")
            stopsAtNan_ = std::count(arguments.at("filters").begin(), arguments.at("filters").end(),
                                     nanFilter) > 0;
        else if (command != "disconnect" && command != "pause")
            fail({}, "unknown command '{}'", command);
        if (playback_ && isConfigured_ && !std::exchange(hasStarted_, true))
            start();
        return Json::object();
    }

    Json initialize(const Json& arguments) {
        lineShift_ = arguments.value("linesStartAt1", true) ? 0 : 1;
        columnShift_ = arguments.value("columnsStartAt1", true) ? 0 : 1;
        raise("initialized");
        const Json filter = {
            {"filter", nanFilter}, {"label", "First NaN or infinity"}, {"default", true}};
        return {{"supportsConfigurationDoneRequest", true},
                {"supportsConditionalBreakpoints", true},
                {"supportsEvaluateForHovers", true},
                {"supportsStepBack", true},
                {"exceptionBreakpointFilters", Json::array({filter})}};
    }

    void launch(const Json& arguments) {
        if (launch_)
            fail({}, "a shader has been launched already");
        stopsOnEntry_ = arguments.value("stopOnEntry", false);
        LoadLog log;
        auto launched = std::make_unique<Launch>(arguments, device_, log);
        const DebugTrace& trace = launched->trace();
        if (trace.steps.empty())
            fail({}, "this shader runs no statement");
        for (const Diagnostic& warning : log.diagnostics())
            print(formatDiagnostic(warning));
        for (const std::string& note : trace.notes)
            print(note + "\n");
        if (trace.cut)
            print(fmt::format("Only the first {} statements were recorded.\n", trace.steps.size()));
        playback_ = std::make_unique<Playback>(trace);
        launch_ = std::move(launched);
        // A NaN that comes in with a parameter shows at the function's first statement.
        for (const Stop& stop : playback_->stops()) {
            if (trace.firstNotFinite && stop.step >= trace.firstNotFinite->step)
                nanStep_ = std::min(nanStep_, stop.step);
        }
    }

    Playback& playback() {
        if (!playback_)
            fail({}, "no shader has been launched");
        return *playback_;
    }

    const std::string& pathOf(const Location& location) {
        std::string& path = paths_[location.source.get()];
        if (path.empty() && location.source)
            path = lsp::normalPath(location.source->name);
        return path;
    }

    Json setBreakpoints(const Json& arguments) {
        const std::string path =
            lsp::normalPath(arguments.at("source").at("path").get<std::string>());
        std::vector<Breakpoint> list;
        Json results = Json::array();
        for (const Json& each : memberOf(arguments, "/breakpoints")) {
            const uint32_t line = each.at("line").get<uint32_t>() + lineShift_;
            list.push_back({line, each.value("condition", "")});
            const bool isReached =
                !playback_ || std::ranges::any_of(playback_->stops(), [&](const Stop& stop) {
                    return stop.location.line == line && pathOf(stop.location) == path;
                });
            results.push_back({{"verified", isReached}, {"line", each.at("line")}});
            if (!isReached)
                results.back()["message"] = "This run of the shader has no statement on this line.";
        }
        breakpoints_[path] = std::move(list);
        return {{"breakpoints", results}};
    }

    /// A condition that cannot be evaluated is reported, and then holds.
    bool hits(Breakpoint& breakpoint, const Stop& stop) {
        if (breakpoint.line != stop.location.line)
            return false;
        try {
            if (!breakpoint.condition.empty() && !breakpoint.values)
                breakpoint.values = launch_->evaluate(breakpoint.condition, stop.location);
        } catch (const Error& error) {
            print(fmt::format("The condition '{}' is ignored: {}\n",
                              std::exchange(breakpoint.condition, ""),
                              error.diagnostics().front().message),
                  "stderr");
        }
        if (!breakpoint.values)
            return stop.beginsLine;
        const auto value = breakpoint.values->find(stop.step);
        return value != breakpoint.values->end() &&
               std::ranges::any_of(value->second.numbers,
                                   [](const auto& each) { return each.value_or(0) != 0; });
    }

    bool isAtNan(const Stop& stop) const { return stopsAtNan_ && stop.step == nanStep_; }

    bool breaks(const Stop& stop) {
        return isAtNan(stop) ||
               std::ranges::any_of(breakpoints_[pathOf(stop.location)],
                                   [&](Breakpoint& each) { return hits(each, stop); });
    }

    void start() {
        if (const bool hasBroken = breaks(playback_->stops()[0]); hasBroken || stopsOnEntry_)
            reportStop(stopsOnEntry_ ? "entry" : "breakpoint");
        else
            move(Motion::Continue);
    }

    void move(Motion motion) {
        const bool goesBack = motion == Motion::StepBack || motion == Motion::Reverse;
        const bool wasAtEnd = playback().atEnd();
        const bool hasBroken =
            playback_->move(motion, [&](const Stop& stop) { return breaks(stop); });
        const DebugTrace& trace = launch_->trace();
        for (; printedSteps_ < playback_->stepsRun(); ++printedSteps_) {
            for (const std::string& line : trace.steps[printedSteps_].printed)
                print(line + "\n", "stdout");
        }
        if (goesBack || !playback_->atEnd() || (!wasAtEnd && motion != Motion::Continue)) {
            reportStop(hasBroken ? "breakpoint" : motion == Motion::Reverse ? "entry" : "step");
            return;
        }
        for (const auto& [name, value] : trace.outputs)
            print(fmt::format("{} = {}\n", name, toText(value)));
        raise("terminated");
    }

    void reportStop(const char* reason) {
        groups_.clear();
        Json body = {{"reason", reason}, {"threadId", onlyThread}, {"allThreadsStopped", true}};
        const auto& nan = launch_->trace().firstNotFinite;
        if (nan && isAtNan(playback_->stops()[playback_->position()])) {
            body["reason"] = "exception";
            body["description"] = "Paused at the first NaN or infinity";
            body["text"] = nan->reason;
            print(nan->reason + "\n", "stderr");
        } else if (playback_->atEnd()) {
            body["description"] = "The shader has finished";
        }
        raise("stopped", body);
    }

    Json stackTrace(const Json& arguments) {
        const std::vector<Stop> stack = playback().stack();
        const size_t first = arguments.value("startFrame", 0U);
        const size_t levels = arguments.value("levels", 0U);
        Json frames = Json::array();
        for (size_t i = first; i < stack.size() && (levels == 0 || i < first + levels); ++i) {
            const Location& at = stack[i].location;
            const TraceCall& call = launch_->trace().calls[stack[i].call];
            frames.push_back(
                {{"id", i + 1},
                 {"name", call.title.empty() ? call.function : call.function + ", " + call.title},
                 {"line", at.line - lineShift_},
                 {"column", at.column - columnShift_}});
            if (isFile(pathOf(at)))
                frames.back()["source"] = {{"name", fileNameOf(pathOf(at))}, {"path", pathOf(at)}};
        }
        return {{"stackFrames", frames}, {"totalFrames", stack.size()}};
    }

    Stop frameOf(uint32_t id) {
        const std::vector<Stop> stack = playback().stack();
        if (id < 1 || id > stack.size())
            fail({}, "there is no frame {}", id);
        return stack[id - 1];
    }

    /// The `variablesReference` for a list of values, which holds until the next stop.
    size_t referenceTo(std::vector<NamedValue> values) {
        if (values.empty())
            return 0;
        groups_.push_back(std::move(values));
        return groups_.size();
    }

    Json scopes(uint32_t frame) {
        const Stop stop = frameOf(frame);
        const DebugTrace& trace = launch_->trace();
        Json list = Json::array();
        const auto add = [&](const std::string& name, std::vector<NamedValue> values) {
            if (!values.empty())
                list.push_back({{"name", name},
                                {"variablesReference", referenceTo(std::move(values))},
                                {"expensive", false}});
        };
        add("Locals", playback_->variables(frame - 1));
        if (stop.step < trace.steps.size())
            add("Read by this statement", trace.steps[stop.step].reads);
        add("Outputs, at the end", trace.outputs);
        for (size_t i = 0; playback_->atEnd() && i < trace.vertices.size(); ++i)
            add(fmt::format("Vertex {}", i), trace.vertices[i].outputs);
        return {{"scopes", list}};
    }

    Json describe(const ShaderValue& value, const char* textKey) {
        return {{textKey, toText(value)},
                {"type", value.type->name},
                {"variablesReference", referenceTo(partsOf(value))}};
    }

    Json variables(size_t reference) {
        if (reference < 1 || reference > groups_.size())
            fail({}, "there are no such variables at this stop");
        Json list = Json::array();
        for (const auto& [name, value] : std::vector(groups_[reference - 1])) {
            list.push_back(describe(value, "value"));
            list.back()["name"] = name;
        }
        return {{"variables", list}};
    }

    /// A variable is in the trace. For anything else the shader runs again.
    Json evaluate(const std::string& expression, uint32_t frame) {
        const Stop stop = frameOf(frame);
        for (const auto& [name, value] : playback_->variables(frame - 1)) {
            if (name == expression)
                return describe(value, "result");
        }
        const auto values = launch_->evaluate(expression, stop.location);
        const auto found = values.find(stop.step);
        if (found == values.end())
            fail({}, "only a variable can be evaluated here; step on to a statement");
        return describe(found->second, "result");
    }

    std::ostream& output_;
    const DeviceOptions& device_;
    int64_t sequence_ = 0;
    std::vector<Json> events_;
    uint32_t lineShift_ = 0; ///< 1 if the editor counts from 0.
    uint32_t columnShift_ = 0;

    std::unique_ptr<Launch> launch_;
    std::unique_ptr<Playback> playback_;
    std::map<const Source*, std::string> paths_;
    std::map<std::string, std::vector<Breakpoint>> breakpoints_;
    std::vector<std::vector<NamedValue>> groups_;
    size_t nanStep_ = SIZE_MAX;
    size_t printedSteps_ = 0;
    bool stopsAtNan_ = true;
    bool stopsOnEntry_ = false;
    bool isConfigured_ = false;
    bool hasStarted_ = false;
};

} // namespace

void serve(std::istream& input, std::ostream& output, const DeviceOptions& device) {
    Adapter adapter(output, device);
    for (bool goesOn = true; goesOn;) {
        try {
            Json request;
            goesOn = lsp::readMessage(input, request) && adapter.handle(request);
        } catch (const lsp::MalformedMessage& error) {
            adapter.refuse(nullptr, error.what());
        }
    }
}

} // namespace fxlab::dap
