#include "gpu/queries.hpp"

namespace fxlab::gpu {
namespace {

/// Vulkan reports these in the order of their bits, which is the order here.
struct Counts {
    uint64_t primitives, vertex, geometry, pixel, hull, domain, compute;
};

constexpr VkQueryPipelineStatisticFlags counted =
    VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT |
    VK_QUERY_PIPELINE_STATISTIC_VERTEX_SHADER_INVOCATIONS_BIT |
    VK_QUERY_PIPELINE_STATISTIC_GEOMETRY_SHADER_INVOCATIONS_BIT |
    VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT |
    VK_QUERY_PIPELINE_STATISTIC_TESSELLATION_CONTROL_SHADER_PATCHES_BIT |
    VK_QUERY_PIPELINE_STATISTIC_TESSELLATION_EVALUATION_SHADER_INVOCATIONS_BIT |
    VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT;

OwnedQueryPool makePool(const Context& context, Commands& commands, VkQueryType type,
                        uint32_t count) {
    OwnedQueryPool pool(
        context, vkCreateQueryPool,
        VkQueryPoolCreateInfo{VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, type, count,
                              type == VK_QUERY_TYPE_PIPELINE_STATISTICS ? counted : 0},
        "make queries");
    vkCmdResetQueryPool(commands.record(), pool, 0, count);
    return pool;
}

} // namespace

PassQueries::PassQueries(const Context& context, Commands& commands, uint32_t passes)
    : context_(context), commands_(commands) {
    if (context.limits.timestampComputeAndGraphics)
        times_ = makePool(context, commands, VK_QUERY_TYPE_TIMESTAMP, 2 * passes);
    if (context.features.core.pipelineStatisticsQuery)
        counts_ = makePool(context, commands, VK_QUERY_TYPE_PIPELINE_STATISTICS, passes);
}

void PassQueries::begin(uint32_t pass) {
    if (times_)
        vkCmdWriteTimestamp2(commands_.record(), VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, times_,
                             2 * pass);
    if (counts_)
        vkCmdBeginQuery(commands_.record(), counts_, pass, 0);
}

void PassQueries::end(uint32_t pass) {
    if (counts_)
        vkCmdEndQuery(commands_.record(), counts_, pass);
    if (times_)
        vkCmdWriteTimestamp2(commands_.record(), VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, times_,
                             2 * pass + 1);
}

void PassQueries::read(uint32_t pass, PassStats& stats) const {
    constexpr VkQueryResultFlags flags = VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT;
    if (times_) {
        std::array<uint64_t, 2> ticks{};
        check(vkGetQueryPoolResults(context_.device, times_, 2 * pass, 2, sizeof ticks,
                                    ticks.data(), sizeof ticks[0], flags),
              "read times");
        stats.milliseconds = ticks[1] > ticks[0] ? static_cast<double>(ticks[1] - ticks[0]) *
                                                       context_.limits.timestampPeriod / 1e6
                                                 : 0;
    }
    if (counts_) {
        Counts counts{};
        check(vkGetQueryPoolResults(context_.device, counts_, pass, 1, sizeof counts, &counts,
                                    sizeof counts, flags),
              "read counts");
        stats.primitives = counts.primitives;
        stats.invocations = {counts.vertex,   counts.hull,  counts.domain,
                             counts.geometry, counts.pixel, counts.compute};
    }
}

SampleQueries::SampleQueries(const Context& context, Commands& commands, const FramePlan& plan)
    : context_(context), plan_(plan) {
    size_t draws = 0;
    for (const PassPlan& pass : plan.passes)
        draws += pass.draws.size();
    if (draws > 0)
        pool_ = makePool(context, commands, VK_QUERY_TYPE_OCCLUSION, static_cast<uint32_t>(draws));
}

void SampleQueries::begin(VkCommandBuffer buffer) {
    const bool precise = context_.features.core.occlusionQueryPrecise;
    vkCmdBeginQuery(buffer, pool_, used_, precise ? VK_QUERY_CONTROL_PRECISE_BIT : 0);
}

void SampleQueries::end(VkCommandBuffer buffer) {
    vkCmdEndQuery(buffer, pool_, used_++);
}

void SampleQueries::read(std::span<PassStats> stats) const {
    uint32_t first = 0;
    for (size_t i = 0; i < stats.size(); ++i) {
        const PassPlan& pass = plan_.passes[i];
        const auto count = static_cast<uint32_t>(pass.draws.size());
        if (stats[i].reused || pass.kind != PassSetup::Kind::Raster || count == 0)
            continue;
        std::vector<uint64_t>& samples = stats[i].samples;
        samples.resize(count);
        // The frame is over, so a result that is not there would never come.
        const VkResult result =
            vkGetQueryPoolResults(context_.device, pool_, first, count, count * sizeof samples[0],
                                  samples.data(), sizeof samples[0], VK_QUERY_RESULT_64_BIT);
        context_.require(result != VK_NOT_READY, {}, pass.name, "occlusion queries");
        check(result, "count samples");
        first += count;
    }
}

} // namespace fxlab::gpu
