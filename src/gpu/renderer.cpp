#include "gpu/renderer.hpp"

#include "base/hash.hpp"
#include "gpu/descriptors.hpp"
#include "gpu/kept_state.hpp"
#include "gpu/queries.hpp"
#include "shader/rewrite/rewrites.hpp"

#include <bit>

namespace fxlab {

using gpu::layoutFor;

namespace {

VkRect2D areaOf(const Rect& rect) {
    return {{static_cast<int32_t>(rect.x), static_cast<int32_t>(rect.y)},
            {rect.width, rect.height}};
}

/// Draws a range, in parts if the device needs that. Vertex, instance and primitive ids, and the
/// order of the primitives, are those of one draw.
void drawRange(gpu::Context& context, VkCommandBuffer buffer, const gpu::Pipeline& pipeline,
               bool indexed, Range range, uint32_t instances, uint32_t layers) {
    const gpu::DeviceCode& code = pipeline.code;
    const auto draw = [&](uint32_t firstPatch, uint32_t most, uint32_t firstInstance,
                          uint32_t instanceCount) {
        const DrawConstants constants{firstPatch, layers};
        if (code.drawConstantStages != 0)
            vkCmdPushConstants(buffer, pipeline.layout, code.drawConstantStages, 0,
                               sizeof constants, &constants);
        const uint32_t start = firstPatch * code.verticesPerPatch;
        const uint32_t count = std::min(most, range.count - start);
        if (indexed)
            vkCmdDrawIndexed(buffer, count, instanceCount, range.first + start, 0, firstInstance);
        else
            vkCmdDraw(buffer, count, instanceCount, range.first + start, firstInstance);
    };
    const uint32_t most = code.patchesPerDraw * code.verticesPerPatch;
    if (most == 0 || range.count <= most)
        return draw(0, range.count, 0, instances);
    for (uint32_t instance = 0; instance < instances; ++instance) {
        for (uint32_t patch = 0; patch < range.count / code.verticesPerPatch;
             patch += code.patchesPerDraw) {
            draw(patch, most, instance, 1);
            context.continuesDraw = true;
        }
    }
    context.continuesDraw = false;
}

} // namespace

struct Renderer::State {
    explicit State(gpu::Context& device) : context(device), commands(device), descriptors(device) {}

    gpu::Image& image(ImageId id) const { return *resident.images[imageOfId[id]]; }
    const ImageDesc& desc(ImageId id) const { return resident.resources->images[id]; }

    void noteUnorderedBuffers() const {
        const std::scoped_lock lock(context.messagesMutex);
        context.unorderedBuffers.clear();
        for (size_t i = 0; i < resident.buffers.size(); ++i)
            if (resident.resources->buffers[i].unordered)
                context.unorderedBuffers.push_back(
                    std::bit_cast<uint64_t>(resident.buffers[i]->handle()));
    }

    void restart(bool everything) {
        const Resources& resources = *resident.resources;
        for (size_t i = 0; i < resources.images.size(); ++i)
            if (everything && (resources.images[i].keep || resources.images[i].pingPong))
                commands.clear(*resident.images[i], resources.images[i].clear);
        for (size_t i = 0; i < resources.buffers.size(); ++i)
            if (resources.buffers[i].written && (everything || !resources.buffers[i].keep))
                commands.upload(*resident.buffers[i], resources.buffers[i].contents.bytes());
    }

    /// True if the pass's attachment already holds what the pass would draw. Otherwise notes that
    /// it will.
    bool reuse(const PassPlan& pass) const {
        if (pass.signature == 0)
            return false;
        uint64_t key = pass.signature;
        for (const Use& use : pass.images)
            if (use.access == Access::Read)
                key = hashValues(key, image(use.id).usage.version);
        for (const Use& use : pass.buffers)
            key = hashValues(key, resident.buffers[use.id]->usage.version);
        gpu::Image& target = image(pass.depth ? pass.depth->image : pass.colors.front().image);
        return std::exchange(target.madeFrom[pass.firstLayer], key) == key;
    }

    VkRenderingAttachmentInfo attach(const PassPlan& pass, std::span<const Draw> draws,
                                     const Attachment& attachment, Access access) const {
        const bool clears = attachment.clear && draws.begin() == std::span(pass.draws).begin();
        const bool resolves = attachment.resolves && draws.end() == std::span(pass.draws).end();
        const ImageView view{Dimension::Texture2D, true, pass.firstLayer, pass.layers};
        const Format format = desc(attachment.image).image.format;
        VkRenderingAttachmentInfo info{
            .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
            .imageView = image(attachment.image).writeView(view),
            .imageLayout = layoutFor(access),
            .loadOp = clears ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_LOAD,
            .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
            .clearValue = gpu::clearValueOf(format, attachment.clear.value_or(Vec4(0)))};
        if (const auto resolved = desc(attachment.image).resolveTo; resolved && resolves) {
            const bool average = access == Access::ColorTarget && scalarOf(format) == Scalar::Float;
            info.resolveMode =
                average ? VK_RESOLVE_MODE_AVERAGE_BIT : VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
            info.resolveImageView = image(*resolved).writeView(view);
            info.resolveImageLayout = info.imageLayout;
        }
        return info;
    }

    void beginRendering(VkCommandBuffer buffer, const PassPlan& pass,
                        std::span<const Draw> draws) const {
        std::vector<VkRenderingAttachmentInfo> colors;
        colors.reserve(pass.colors.size());
        for (const Attachment& color : pass.colors)
            colors.push_back(attach(pass, draws, color, Access::ColorTarget));
        const VkRenderingAttachmentInfo depth =
            pass.depth ? attach(pass, draws, *pass.depth, Access::DepthTarget)
                       : VkRenderingAttachmentInfo{};
        const bool stencil =
            pass.depth && desc(pass.depth->image).image.format == Format::DepthStencil;
        const auto [x, y, width, height] = pass.viewport;
        const VkRect2D area = areaOf(pass.viewport);
        const VkRenderingInfo info{VK_STRUCTURE_TYPE_RENDERING_INFO,
                                   nullptr,
                                   0,
                                   area,
                                   pass.layers,
                                   0,
                                   static_cast<uint32_t>(colors.size()),
                                   colors.data(),
                                   pass.depth ? &depth : nullptr,
                                   stencil ? &depth : nullptr};
        vkCmdBeginRendering(buffer, &info);
        // Direct3D puts +Y up in clip space; a negative height gives Vulkan the same picture.
        const VkViewport viewport{static_cast<float>(x),
                                  static_cast<float>(y + height),
                                  static_cast<float>(width),
                                  -static_cast<float>(height),
                                  0,
                                  1};
        vkCmdSetViewport(buffer, 0, 1, &viewport);
        vkCmdSetScissor(buffer, 0, 1, &area);
    }

    /// Binds what differs from the last setup.
    void bindSetup(VkCommandBuffer buffer, SetupId id, std::optional<SetupId> lastId) const {
        const DrawSetup& setup = resident.resources->setups[id];
        const DrawSetup* last = lastId ? &resident.resources->setups[*lastId] : nullptr;
        const gpu::Pipeline& pipeline = *resident.pipelineOfSetup[id];
        if (!lastId || resident.pipelineOfSetup[*lastId].get() != &pipeline)
            vkCmdBindPipeline(buffer, pipeline.bindPoint, pipeline.handle);
        for (uint32_t i = 0; i < setup.vertexBuffers.size() &&
                             (!last || last->vertexBuffers != setup.vertexBuffers);
             ++i) {
            VkBuffer handle = resident.buffers[setup.vertexBuffers[i].buffer]->handle();
            vkCmdBindVertexBuffers(buffer, i, 1, &handle, &setup.vertexBuffers[i].offset);
        }
        if (setup.indexBuffer)
            vkCmdBindIndexBuffer(buffer, resident.buffers[setup.indexBuffer->buffer]->handle(),
                                 setup.indexBuffer->offset, VK_INDEX_TYPE_UINT32);
    }

    void recordDraws(VkCommandBuffer buffer, const FramePlan& plan, const PassPlan& pass,
                     std::span<const Draw> draws) {
        std::optional<SetupId> last;
        bool scissored = false;
        const bool counts = samples && pass.kind == PassSetup::Kind::Raster;
        for (const Draw& draw : draws) {
            const DrawSetup& setup = resident.resources->setups[draw.setup];
            bindSetup(buffer, draw.setup, std::exchange(last, draw.setup));
            if (draw.occlusionCulled)
                descriptors.bindFrameIndices(buffer);
            descriptors.bind(buffer, draw);
            if (std::exchange(scissored, draw.scissored) != draw.scissored) {
                const VkRect2D area = areaOf(draw.scissored ? pass.scissor : pass.viewport);
                vkCmdSetScissor(buffer, 0, 1, &area);
            }
            if (counts)
                samples->begin(buffer);
            for (const Range& range :
                 std::span(plan.ranges).subspan(draw.firstRange, draw.rangeCount)) {
                if (pass.kind == PassSetup::Kind::Compute)
                    vkCmdDispatch(buffer, pass.groups[0], pass.groups[1], pass.groups[2]);
                else
                    drawRange(context, buffer, *resident.pipelineOfSetup[draw.setup],
                              setup.indexBuffer.has_value(), range, draw.instances, pass.layers);
            }
            if (counts)
                samples->end(buffer);
        }
    }

    /// Draws with no barrier between them. Vulkan allows none while it renders.
    void recordStretch(const FramePlan& plan, const PassPlan& pass, std::span<const Draw> draws) {
        for (const Use& use : pass.images)
            commands.use(image(use.id), use.access);
        for (const Use& use : pass.buffers)
            commands.use(*resident.buffers[use.id], use.access);
        VkCommandBuffer buffer = commands.record();
        if (pass.kind == PassSetup::Kind::Raster)
            beginRendering(buffer, pass, draws);
        recordDraws(buffer, plan, pass, draws);
        if (pass.kind == PassSetup::Kind::Raster)
            vkCmdEndRendering(buffer);
    }

    void recordPass(const FramePlan& plan, const PassPlan& pass) {
        if (pass.kind == PassSetup::Kind::Clear) {
            for (const Attachment& attachment : pass.colors)
                commands.clear(image(attachment.image), attachment.clear.value_or(Vec4(0)));
            return;
        }
        auto first = pass.draws.begin();
        for (auto draw = first; draw != pass.draws.end(); ++draw)
            if (draw->waits)
                recordStretch(plan, pass, {std::exchange(first, draw), draw});
        recordStretch(plan, pass, {first, pass.draws.end()});
        for (const Use& use : pass.images)
            if (use.access != Access::Read && desc(use.id).mips)
                commands.makeMips(image(use.id));
    }

    gpu::Context& context;
    gpu::Resident resident;
    gpu::Commands commands;
    gpu::Descriptors descriptors;
    std::optional<gpu::SampleQueries> samples; ///< Of the last frame, if it counted them.
    std::vector<ImageId> imageOfId;            ///< As the last plan had it.
};

Renderer::Renderer(Device& device, Texels texels)
    : state_(std::make_unique<State>(device.context())), texels_(texels) {}

Renderer::~Renderer() = default;

bool Renderer::prepare(const std::shared_ptr<const Resources>& resources, Extent size) {
    gpu::Resident& resident = state_->resident;
    if (resident.resources == resources && resident.size == size)
        return false;
    resident =
        gpu::makeResident(state_->context, state_->commands, resources, size, resident, texels_);
    state_->imageOfId.clear();
    for (ImageId id = 0; id < resident.images.size(); ++id)
        state_->imageOfId.push_back(id);
    return resident.lostState;
}

std::vector<PassStats> Renderer::run(const FramePlan& plan, const RunOptions& options) {
    State& state = *state_;
    for (const PassPlan& pass : plan.passes)
        for (size_t axis = 0; axis < pass.groups.size(); ++axis)
            state.context.requireAtMost(pass.groups[axis],
                                        state.context.limits.maxComputeWorkGroupCount[axis],
                                        pass.location, pass.name, "groups on one axis");
    state.commands.record(); // Throws if the last frame still uses what is reset below.
    state.imageOfId = plan.images;
    state.noteUnorderedBuffers();
    state.descriptors.beginFrame(state.resident, plan);
    std::optional<gpu::KeptState> kept;
    if (options.rehearsal)
        kept.emplace(state.context, state.commands, state.resident);
    state.restart(plan.restart);
    state.samples.reset();
    if (options.countSamples)
        state.samples.emplace(state.context, state.commands, plan);
    std::optional<gpu::PassQueries> queries;
    if (options.measure && !plan.passes.empty())
        queries.emplace(state.context, state.commands, static_cast<uint32_t>(plan.passes.size()));

    std::vector<PassStats> stats;
    for (uint32_t i = 0; i < plan.passes.size(); ++i) {
        const PassPlan& pass = plan.passes[i];
        stats.push_back({pass.name, state.reuse(pass)});
        if (stats.back().reused)
            continue;
        for (const Draw& draw : pass.draws)
            stats.back().draws += draw.rangeCount;
        if (queries)
            queries->begin(i);
        state.recordPass(plan, pass);
        if (queries)
            queries->end(i);
    }
    if (kept)
        kept->restore();
    if (!state.commands.submit(options.timeout))
        fail({},
             "a frame took more than {} seconds; look for a loop that never ends, or allow more "
             "with --timeout",
             options.timeout);
    for (uint32_t i = 0; queries && i < stats.size(); ++i)
        if (!stats[i].reused)
            queries->read(i, stats[i]);
    if (state.samples)
        state.samples->read(stats);
    return stats;
}

fxlab::Image Renderer::readImage(ImageId id, uint32_t layer) {
    return state_->commands.download(state_->image(id), layer);
}

Blob Renderer::readBuffer(BufferId id) {
    return state_->commands.download(*state_->resident.buffers[id]);
}

} // namespace fxlab
