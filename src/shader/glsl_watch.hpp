#pragma once

#include "hlsl/debug/probe.hpp"

/// Paints a watch from GLSL. That compiler is not ours, so the text is changed.
namespace fxlab {

class GlslWatch {
public:
    explicit GlslWatch(Watch watch) : watch_(std::move(watch)) {}

    /// The source itself; or, if it has the watched line, one that keeps the expression's value
    /// there. Every line keeps its number.
    std::shared_ptr<const Source> insertInto(std::shared_ptr<const Source> source);
    bool isInserted() const { return isInserted_; }

    /// Given a preprocessed fragment shader, one that then writes the value over its first output.
    static std::string withPainting(const std::string& text);

private:
    Watch watch_;
    bool isInserted_ = false;
};

} // namespace fxlab
