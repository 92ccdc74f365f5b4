#pragma once

#include "hlsl/debug/probe.hpp"
#include "hlsl/fragment.hpp"

namespace fxlab::hlsl {

/// A watch, checked in the scope of the statement at which it is evaluated.
struct WatchPoint {
    const Watch* watch = nullptr;
    const Stmt* stmt = nullptr;
    bool before = false; ///< For a jump, or a line that no statement ends on. Otherwise after it.
    Fragment fragment;

    /// At each test of a loop's condition, and not once before the whole loop.
    bool isAtCondition() const { return watch->before && stmt->kind == StmtKind::Loop; }
};

/// Those of the watches whose line lies in a function of the module. Throws for a bad expression.
std::vector<WatchPoint> findWatchPoints(const Module& module, std::span<const Watch> watches);

} // namespace fxlab::hlsl
