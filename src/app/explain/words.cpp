#include "app/explain/words.hpp"

#include "base/text.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab {

std::string groupedDigits(uint64_t count) {
    std::string digits = std::to_string(count);
    for (size_t at = digits.size(); at > 3; at -= 3)
        digits.insert(at - 3, ",");
    return digits;
}

std::string countedNoun(uint64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", groupedDigits(count), noun,
                       count == 1             ? ""
                       : noun.ends_with("ch") ? "es"
                                              : "s");
}

std::string quotedList(std::span<const std::string> names) {
    constexpr size_t mostToList = 8;
    std::vector<std::string> items;
    for (const std::string& name : names.first(std::min(names.size(), mostToList)))
        items.push_back("'" + name + "'");
    if (names.size() > mostToList)
        items.push_back(fmt::format("{} more", names.size() - mostToList));
    if (items.size() < 2)
        return join(items, "");
    return join(std::span(items).first(items.size() - 1), ", ") + " and " + items.back();
}

std::string tupleOf(const Vec4& vector) {
    // Adding zero turns -0 into 0, and a NaN's sign means nothing.
    const auto plain = [&](int i) { return std::isnan(vector[i]) ? NAN : vector[i] + 0.0F; };
    return fmt::format("({:.4g}, {:.4g}, {:.4g}, {:.4g})", plain(0), plain(1), plain(2), plain(3));
}

const char* nounOf(Primitive primitive) {
    return primitive == Primitive::Point  ? "point"
           : primitive == Primitive::Line ? "line"
                                          : "triangle";
}

std::string subjectOf(const DrawNames& names) {
    if (names.object.empty())
        return "pass '" + names.pass + "'";
    return (names.part.empty() ? "" : "part '" + names.part + "' of ") + "'" + names.object + "'";
}

const PipelineDesc& pipelineOfDraw(const LoadedScene& loaded, uint32_t pass, uint32_t drawable) {
    const Resources& resources = loaded.resources;
    return resources
        .pipelines[resources.setups[(*loaded.passes[pass].drawables)[drawable].setup].pipeline];
}

DrawNames namesOfDraw(const LoadedScene& loaded, uint32_t pass, uint32_t drawable) {
    const Drawable& drawn = (*loaded.passes[pass].drawables)[drawable];
    DrawNames names{.pass = loaded.passes[pass].name,
                    .material =
                        drawn.material ? loaded.scene.materials[*drawn.material].name : "standard"};
    if (!drawn.object)
        return names;
    names.object = loaded.scene.objects[*drawn.object].name;
    if (drawn.surface && loaded.objects[*drawn.object].model->parts.size() > 1)
        names.part = drawn.surface->name;
    return names;
}

} // namespace fxlab
