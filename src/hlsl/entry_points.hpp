#pragma once

#include "hlsl/description.hpp"

namespace fxlab::hlsl {

/// The name of a function or a file, such as "lightVS2", taken apart.
struct StagedName {
    std::optional<Stage> stage; ///< That of the last word which names one.
    std::string rest;           ///< The other words but "shader", in lower case: "light2".
};

StagedName splitOffStage(std::string_view name);

} // namespace fxlab::hlsl
