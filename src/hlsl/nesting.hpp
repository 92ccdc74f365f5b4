#pragma once

#include "hlsl/limits.hpp"
#include "hlsl/syntax/token.hpp"

namespace fxlab::hlsl {

/// Counts one level of a recursion for as long as it lives, and refuses to go too deep.
class Nesting {
public:
    Nesting(uint32_t& depth, const Position& at, uint32_t limit = limits::nesting) : depth_(depth) {
        if (depth >= limit)
            fail(at, "this is nested more than {} levels deep", limit);
        ++depth;
    }
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    ~Nesting() { --depth_; }

private:
    uint32_t& depth_;
};

} // namespace fxlab::hlsl
