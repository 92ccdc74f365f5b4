#include "frame/plan/plan_frame.hpp"

#include "base/hash.hpp"
#include "frame/cull/draw_ranges.hpp"
#include "frame/cull/occlusion.hpp"

#include <glm/gtc/matrix_inverse.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

namespace fxlab {
namespace {

constexpr uint32_t notWritten = ~0U;

Rect pixelsOf(const Vec4& fractions, const Image& target) {
    const auto span = [](float start, float length, uint32_t side) {
        const auto pixel = [&](float fraction) {
            return static_cast<uint32_t>(std::lround(fraction * static_cast<float>(side)));
        };
        const uint32_t first = std::min(pixel(start), side - 1);
        return std::pair(first, std::clamp(pixel(start + length), first + 1, side) - first);
    };
    const auto [x, width] = span(fractions.x, fractions.z, target.width);
    const auto [y, height] = span(fractions.y, fractions.w, target.height);
    return {x, y, width, height};
}

Vec4 sizeOf(uint32_t width, uint32_t height) {
    return {width, height, 1, 1};
}

/// Plans one pass into a frame's plan.
class PassPlanner {
public:
    PassPlanner(const LoadedScene& loaded, const LoadedPass& pass, const FrameInput& input,
                const FrameState& state, FramePlan& frame)
        : loaded_(loaded), pass_(pass), input_(input), state_(state), frame_(frame), plan_{pass} {}

    PassPlan run() {
        if (pass_.kind == PassSetup::Kind::Clear)
            return std::move(plan_);
        findViews();
        addDraws();
        if (pass_.stores())
            orderStores();
        if (pass_.reusable)
            plan_.signature = signature();
        return std::move(plan_);
    }

    uint32_t addConstants(const Drawable& drawable, std::span<const ConstantLayout> layouts) {
        findViews();
        const auto first = static_cast<uint32_t>(frame_.constantOffsets.size());
        const Mat4 world = worldOf(loaded_, state_, drawable);
        for (const ConstantLayout& layout : layouts) {
            frame_.constantOffsets.push_back(writeForPass(layout, world));
            write(layout.objectUniforms, frame_.constantOffsets.back(), world);
        }
        return first;
    }

private:
    void findViews() {
        if (pass_.kind == PassSetup::Kind::Raster)
            findViewport();
        else
            findGroups();
        camera_ =
            withAspect(state_.views[pass_.camera], static_cast<float>(plan_.viewport.width) /
                                                       static_cast<float>(plan_.viewport.height));
        view_ = pass_.lightView ? state_.views[*pass_.lightView] : camera_;
        viewProjection_ = view_.projection * view_.view;
    }

    Image shapeOf(ImageId image) const {
        return loaded_.resources.images[image].shapeAt(input_.size);
    }

    void findViewport() {
        std::vector<Attachment> attachments = pass_.colors;
        if (pass_.depth)
            attachments.push_back(*pass_.depth);
        const Image first = shapeOf(attachments.front().image);
        for (const Attachment& attachment : attachments) {
            const Image other = shapeOf(attachment.image);
            if (other.width != first.width || other.height != first.height)
                fail(pass_.location,
                     "pass '{}' draws to '{}', which is {}x{}, and to '{}', which is {}x{}; they "
                     "must be of one size",
                     pass_.name, loaded_.resources.images[attachments.front().image].name,
                     first.width, first.height, loaded_.resources.images[attachment.image].name,
                     other.width, other.height);
        }
        plan_.viewport = pixelsOf(pass_.viewport, first);
    }

    void findGroups() {
        std::array<uint32_t, 3> threads = pass_.threads;
        plan_.viewport = {0, 0, input_.size.width, input_.size.height};
        if (pass_.threadsOf) {
            const Image shape = shapeOf(*pass_.threadsOf);
            plan_.viewport = {0, 0, shape.width, shape.height};
            if (threads[0] == 0)
                threads = {shape.width, shape.height, shape.layers};
        }
        const DrawSetup& setup = loaded_.resources.setups[pass_.drawables->front().setup];
        const auto& perGroup =
            loaded_.resources.pipelines[setup.pipeline].program->stages.front().threads;
        for (size_t axis = 0; axis < 3; ++axis)
            plan_.groups[axis] = pass_.groups
                                     ? (*pass_.groups)[axis]
                                     : (threads[axis] + perGroup[axis] - 1) / perGroup[axis];
    }

    void addDraws() {
        const std::vector<Drawable>& drawables = *pass_.drawables;
        std::vector<VisibleRun> runs =
            visibleRuns(loaded_, state_, drawables, view_,
                        (input_.culling || pass_.lightView) && loaded_.scene.output.culling);
        keepWithinRanges(loaded_, state_, pass_, camera_.position, runs);
        if (input_.culling && input_.cullingThreads > 0 && !pass_.reusable)
            cullHiddenTriangles(loaded_, state_, pass_, view_,
                                {plan_.viewport.width, plan_.viewport.height},
                                input_.cullingThreads, runs, frame_.indices);
        std::vector<uint32_t> firstOffsets(drawables.size(), notWritten);
        passOffsets_.assign(loaded_.layouts.size(), notWritten);
        plan_.draws.reserve(runs.size());
        // Room for a few matrices a draw, so that a large pass does not grow by copying.
        constexpr size_t usualBytes = 256;
        if (runs.size() * usualBytes > frame_.constants.capacity())
            frame_.constants.reserve(frame_.constants.size() + runs.size() * usualBytes);
        uint32_t current = notWritten;
        for (const VisibleRun& run : runs) {
            if (run.drawable != current) {
                current = run.drawable;
                const Drawable& drawable = drawables[current];
                if (firstOffsets[current] == notWritten)
                    firstOffsets[current] = writeConstants(drawable);
                plan_.draws.push_back({drawable.setup, firstOffsets[current],
                                       static_cast<uint32_t>(frame_.ranges.size()), 0,
                                       drawable.instances, current, run.occlusionCulled});
            } else if (Range& last = frame_.ranges.back();
                       run.occlusionCulled && last.first + last.count == run.range.first) {
                last.count += run.range.count;
                continue;
            }
            frame_.ranges.push_back(run.range);
            ++plan_.draws.back().rangeCount;
        }
    }

    /// In Direct3D, a draw sees all that the draws before it wrote to unordered access views.
    void orderStores() {
        bool stored = false;
        for (Draw& draw : plan_.draws) {
            const std::vector<Binding>& bindings = loaded_.resources.setups[draw.setup].bindings;
            if (std::any_of(bindings.begin(), bindings.end(), std::mem_fn(&Binding::writes)))
                draw.waits = std::exchange(stored, true);
        }
    }

    uint32_t allocate(size_t size) {
        const size_t alignment = input_.constantAlignment;
        const size_t offset = (frame_.constants.size() + alignment - 1) / alignment * alignment;
        frame_.constants.resize(offset + size);
        return static_cast<uint32_t>(offset);
    }

    uint32_t writeForPass(const ConstantLayout& layout, const Mat4& world) {
        const uint32_t offset = allocate(layout.fixed.size());
        std::copy(layout.fixed.begin(), layout.fixed.end(), &frame_.constants[offset]);
        write(layout.passUniforms, offset, world);
        return offset;
    }

    /// Each buffer is filled once for the pass, and copied only where an object changes it.
    uint32_t writeConstants(const Drawable& drawable) {
        const auto first = static_cast<uint32_t>(frame_.constantOffsets.size());
        const Mat4 world = worldOf(loaded_, state_, drawable);
        for (const uint32_t index : loaded_.layoutsOfSetup[drawable.setup]) {
            const ConstantLayout& layout = loaded_.layouts[index];
            uint32_t offset = passOffsets_[index];
            if (offset == notWritten) {
                offset = passOffsets_[index] = writeForPass(layout, world);
            } else if (!layout.objectUniforms.empty()) {
                offset = allocate(layout.fixed.size());
                std::copy_n(&frame_.constants[passOffsets_[index]], layout.fixed.size(),
                            &frame_.constants[offset]);
            }
            write(layout.objectUniforms, offset, world);
            frame_.constantOffsets.push_back(offset);
        }
        return first;
    }

    void write(const std::vector<AutomaticUniform>& uniforms, uint32_t offset, const Mat4& world) {
        std::byte* buffer = &frame_.constants[offset];
        for (const AutomaticUniform& uniform : uniforms) {
            if (uniform.quantity == Quantity::Matrix)
                writeMatrix(buffer, uniform.slot, matrixOf(uniform, world));
            else
                writeVector(buffer, uniform.slot, vectorOf(uniform, world));
        }
    }

    Mat4 matrixOf(const AutomaticUniform& uniform, const Mat4& world) const {
        constexpr Mat4 clipToTexture(0.5F, 0, 0, 0, 0, -0.5F, 0, 0, 0, 0, 1, 0, 0.5F, 0.5F, 0, 1);
        const MatrixRecipe& recipe = uniform.matrix;
        const View& view = uniform.view ? state_.views[*uniform.view] : view_;
        Mat4 matrix(1);
        if (recipe.view && recipe.projection)
            matrix = uniform.view ? view.projection * view.view : viewProjection_;
        else if (recipe.view || recipe.projection)
            matrix = recipe.view ? view.view : view.projection;
        if (recipe.world) {
            const Mat4& own = uniform.subject ? state_.worlds[*uniform.subject] : world;
            matrix = recipe.view || recipe.projection ? matrix * own : own;
        }
        if (recipe.texture)
            matrix = clipToTexture * matrix;
        if (recipe.inverse)
            matrix = recipe.projection ? glm::inverse(matrix) : glm::affineInverse(matrix);
        return recipe.transpose ? glm::transpose(matrix) : matrix;
    }

    Vec4 vectorOf(const AutomaticUniform& uniform, const Mat4& world) const {
        // A shadow pass keeps the camera's position, so that it tessellates as the camera does.
        const View& view = uniform.view ? state_.views[*uniform.view] : camera_;
        const Rect& area = plan_.viewport;
        const uint32_t subject = uniform.subject.value_or(0);
        switch (uniform.quantity) {
        case Quantity::Time: return Vec4(static_cast<float>(input_.time));
        case Quantity::DeltaTime: return Vec4(static_cast<float>(input_.deltaTime));
        case Quantity::Frame: return Vec4(static_cast<float>(input_.frame));
        case Quantity::FrameRate:
            return Vec4(input_.deltaTime > 0 ? static_cast<float>(1 / input_.deltaTime) : 0);
        case Quantity::Date: return input_.date + Vec4(0, 0, 0, input_.time);
        case Quantity::Mouse: return input_.mouse;
        case Quantity::ShadertoyMouse:
            return input_.user.shadertoyMouse({input_.size.width, input_.size.height},
                                              {area.width, area.height});
        case Quantity::KeyStates:
            return {input_.user.keyState(subject), input_.user.keyState(subject + 1),
                    input_.user.keyState(subject + 2), input_.user.keyState(subject + 3)};
        case Quantity::Layer: return Vec4(static_cast<float>(pass_.firstLayer));
        case Quantity::Resolution: return sizeOf(area.width, area.height);
        case Quantity::Height: return Vec4(static_cast<float>(area.height));
        case Quantity::TexelSize: return 1.0F / sizeOf(area.width, area.height);
        case Quantity::Aspect:
            return Vec4(static_cast<float>(area.width) / static_cast<float>(area.height));
        case Quantity::ImageSize: return sizeOf(shapeOf(subject).width, shapeOf(subject).height);
        case Quantity::ImageTexelSize:
            return 1.0F / sizeOf(shapeOf(subject).width, shapeOf(subject).height);
        case Quantity::ViewPosition: return {view.position, 1};
        case Quantity::ViewDirection: return {view.direction, 0};
        case Quantity::Near: return Vec4(view.near);
        case Quantity::Far: return Vec4(view.far);
        case Quantity::DepthTerms: return {view.projection[2][2], view.projection[3][2], 0, 0};
        case Quantity::ShadowTexel:
            return Vec4(2 / std::min(view.projection[0][0], view.projection[1][1]) /
                        static_cast<float>(loaded_.scene.output.shadowSize));
        case Quantity::LightPosition: return {state_.lights[subject].position, 1};
        case Quantity::LightDirection: return {state_.lights[subject].direction, 0};
        case Quantity::ToLight: return {-state_.lights[subject].direction, 0};
        case Quantity::ObjectPosition:
            return uniform.subject ? state_.worlds[subject][3] : world[3];
        case Quantity::Matrix: break;
        }
        return Vec4(0);
    }

    uint64_t signature() const {
        uint64_t sum = 1;
        for (const Draw& draw : plan_.draws) {
            sum = hashValues(sum, loaded_.signatureOfSetup[draw.setup], draw.instances);
            sum = hashBytes(
                std::as_bytes(std::span(frame_.ranges).subspan(draw.firstRange, draw.rangeCount)),
                sum);
            uint32_t next = draw.firstOffset;
            for (const uint32_t layout : loaded_.layoutsOfSetup[draw.setup])
                sum = hashBytes(Bytes(frame_.constants)
                                    .subspan(frame_.constantOffsets[next++],
                                             loaded_.layouts[layout].fixed.size()),
                                sum);
        }
        return sum;
    }

    const LoadedScene& loaded_;
    const LoadedPass& pass_;
    const FrameInput& input_;
    const FrameState& state_;
    FramePlan& frame_;
    PassPlan plan_;
    View camera_;
    View view_;
    Mat4 viewProjection_{1};
    std::vector<uint32_t> passOffsets_; ///< Where each layout was filled for this pass.
};

FrameInput timelessInput(const LoadedScene& loaded, const FrameInput& input) {
    return {.size = loaded.scene.output.size, .constantAlignment = input.constantAlignment};
}

} // namespace

uint32_t planConstants(const LoadedScene& loaded, const LoadedPass& pass, const Drawable& drawable,
                       std::span<const ConstantLayout> layouts, const FrameInput& input,
                       FramePlan& plan) {
    const FrameInput seen = pass.timeless ? timelessInput(loaded, input) : input;
    const FrameState state = frameStateAt(loaded, seen);
    return PassPlanner(loaded, pass, seen, state, plan).addConstants(drawable, layouts);
}

FramePlan planFrame(const LoadedScene& loaded, const FrameInput& input) {
    FramePlan plan{.restart = input.restart};
    for (ImageId id = 0; id < loaded.resources.images.size(); ++id)
        plan.images.push_back(
            input.frame % 2 == 1 ? loaded.resources.images[id].pingPong.value_or(id) : id);

    const FrameState state = frameStateAt(loaded, input);
    const FrameInput start = timelessInput(loaded, input);
    std::optional<FrameState> stateAtStart;
    for (const LoadedPass& pass : loaded.passes) {
        if (pass.once && !input.restart)
            continue;
        if (pass.timeless && !stateAtStart)
            stateAtStart = frameStateAt(loaded, start);
        plan.passes.push_back(pass.timeless
                                  ? PassPlanner(loaded, pass, start, *stateAtStart, plan).run()
                                  : PassPlanner(loaded, pass, input, state, plan).run());
        plan.passes.back().loadedPass = static_cast<uint32_t>(&pass - loaded.passes.data());
    }
    return plan;
}

} // namespace fxlab
