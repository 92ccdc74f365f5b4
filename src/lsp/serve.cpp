#include "lsp/serve.hpp"

#include "lsp/protocol/conversions.hpp"

#include <nlohmann/json.hpp>

#include <condition_variable>
#include <deque>
#include <istream>
#include <mutex>
#include <thread>

namespace fxlab::lsp {
namespace {

/// An editor sends its requests just after a change, and they should not wait for diagnostics.
constexpr std::chrono::milliseconds quietTime{3};

// NOLINTNEXTLINE(bugprone-exception-escape): Json() is noexcept, though it calls what may throw
struct Incoming {
    Json message;
    std::string fault; ///< Why there is no message, if it could not be read.
    bool isCancelled = false;
};

/// The messages that have been read and not yet handled.
class Inbox {
public:
    /// Returns at `exit` or at the end of the input.
    void fillFrom(std::istream& input) {
        for (bool goesOn = true; goesOn;) {
            Incoming incoming;
            try {
                if (!readMessage(input, incoming.message))
                    break;
            } catch (const std::exception& error) {
                incoming.fault = error.what();
            }
            const Json& method = memberOf(incoming.message, "/method");
            goesOn = method != "exit" || incoming.message.contains("id");
            if (method == "$/cancelRequest")
                cancel(memberOf(incoming.message, "/params/id"));
            else
                push(std::move(incoming));
        }
        const std::scoped_lock lock(mutex_);
        hasEnded_ = true;
        changed_.notify_one();
    }

    /// Waits for a message. Nothing once the input has ended.
    std::optional<Incoming> take() {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return hasEnded_ || !queue_.empty(); });
        if (queue_.empty())
            return std::nullopt;
        Incoming next = std::move(queue_.front());
        queue_.pop_front();
        return next;
    }

    bool staysEmptyFor(std::chrono::milliseconds time) {
        std::unique_lock lock(mutex_);
        return !changed_.wait_for(lock, time, [&] { return !queue_.empty(); });
    }

private:
    void push(Incoming incoming) {
        const std::scoped_lock lock(mutex_);
        queue_.push_back(std::move(incoming));
        changed_.notify_one();
    }

    /// A request that has been begun is answered as usual.
    void cancel(const Json& id) {
        const std::scoped_lock lock(mutex_);
        for (Incoming& each : queue_) {
            each.isCancelled |= !id.is_null() && each.message.contains("method") &&
                                memberOf(each.message, "/id") == id;
        }
    }

    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<Incoming> queue_;
    bool hasEnded_ = false;
};

} // namespace

int serve(std::istream& input, std::ostream& output, ServerOptions options) {
    input.tie(nullptr); // Or the reading thread would flush the output.
    Server server(std::move(options), [&](const Json& message) { writeMessage(output, message); });
    Inbox inbox;
    std::thread reader([&] { inbox.fillFrom(input); });
    for (;;) {
        while (server.hasStaleDiagnostics() && !server.exitStatus() &&
               inbox.staysEmptyFor(quietTime))
            server.refreshDiagnostics([&] { return !inbox.staysEmptyFor({}); });
        const std::optional<Incoming> next = inbox.take();
        if (!next)
            break;
        if (!next->fault.empty())
            server.respondWithError(nullptr, ErrorCode::ParseError, next->fault);
        else if (next->isCancelled)
            server.respondWithError(next->message.at("id"), ErrorCode::RequestCancelled,
                                    "cancelled");
        else
            server.handle(next->message);
    }
    reader.join();
    return server.exitStatus().value_or(1);
}

} // namespace fxlab::lsp
