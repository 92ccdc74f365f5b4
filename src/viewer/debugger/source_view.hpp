#pragma once

#include "viewer/debugger/debug_session.hpp"
#include "viewer/debugger/highlight.hpp"

namespace fxlab::viewer {

/// The coloured source of the current step's file, with each line's values beside it. A click in
/// the margin sets a breakpoint, one on a variable paints it, and one elsewhere goes to that line.
class SourceView {
public:
    /// The session must have a trace.
    void draw(DebugSession& session);

private:
    struct Annotation {
        std::string text;
        size_t step = 0;
        bool notFinite = false;
    };

    /// True if the current step has changed.
    bool update(const DebugSession& session);
    /// Gives its height.
    float drawLine(DebugSession& session, uint32_t number, Vec2 corner, float width);
    void drawCode(DebugSession& session, uint32_t number, Vec2 corner, bool rowIsHovered);

    std::shared_ptr<const Source> source_;
    std::vector<HighlightedLine> lines_;
    float widest_ = 0; ///< In characters.
    std::map<uint32_t, Annotation> annotations_;
    uint64_t version_ = 0; ///< Of the session, when those were made.
};

} // namespace fxlab::viewer
