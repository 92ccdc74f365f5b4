#pragma once

#include "hlsl/description.hpp"

namespace fxlab {

/// An expression whose value is wanted just after a line.
struct Watch {
    std::string file; ///< A source's path, or the last parts of it.
    uint32_t line = 0;
    std::string expression;
    /// It is wanted just before each statement that begins on the line, and at a loop's condition.
    bool before = false;

    bool isIn(const Source& source) const;
};

/// What the compiler adds to a program so that it can be debugged. See LinkOptions::probe.
struct DebugProbe {
    enum class Kind : uint8_t {
        Trace, ///< Chosen invocations write each statement's values to a trace buffer.
        Print, ///< They write only the arguments of printf.
        Paint, ///< The first watch takes the place of the pixel's colour.
    };

    Kind kind = Kind::Trace;
    std::array<bool, stageCount> stages{}; ///< Those that write to a trace buffer.
    std::vector<Watch> watches;
    bool allHlsl = true;      ///< So the stages can pass hidden values to each other.
    bool primitiveIds = true; ///< The device lets a pixel shader read SV_PrimitiveID.
    bool instanced = true;    ///< If not, the first stages stay as they are, and so stay cached.

    /// Differs between probes that give different code.
    std::string key() const;
};

} // namespace fxlab
