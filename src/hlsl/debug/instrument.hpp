#pragma once

#include "hlsl/debug/probe.hpp"
#include "hlsl/lower/observer.hpp"

/// The observers that add a DebugProbe to a stage as it is lowered. The probe and the module must
/// outlive them.
namespace fxlab::hlsl {

struct Module;

/// For a Trace or a Print probe. It leaves the stage's TraceLayout in LoweredStage::trace.
std::unique_ptr<LoweringObserver> makeRecorder(const DebugProbe& probe, const Module& module);

/// For a Paint probe.
std::unique_ptr<LoweringObserver> makePainter(const DebugProbe& probe, const Module& module);

} // namespace fxlab::hlsl
