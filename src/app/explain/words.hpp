#pragma once

#include "app/explain.hpp"

/// Pieces of the sentences of a report.
namespace fxlab {

/// "12,800"
std::string groupedDigits(uint64_t count);
/// "1 pixel", "12,800 pixels", "2 patches".
std::string countedNoun(uint64_t count, std::string_view noun);
/// "'a'", "'a' and 'b'", "'a', 'b' and 'c'". A long list is cut short.
std::string quotedList(std::span<const std::string> names);
/// "(0.5, 1, 0, 1)"
std::string tupleOf(const Vec4& vector);
/// "point", "line" or "triangle".
const char* nounOf(Primitive primitive);
/// "'wall'", "part 'glass' of 'house'", or "pass 'blur'".
std::string subjectOf(const DrawNames& names);

const PipelineDesc& pipelineOfDraw(const LoadedScene& loaded, uint32_t pass, uint32_t drawable);

} // namespace fxlab
