#include "frame/load/pass_order.hpp"

#include <algorithm>

namespace fxlab {
namespace {

template <class Desc>
void addUse(std::vector<Use>& uses, Use use, const std::vector<Desc>& descs, const LoadedPass& pass,
            std::string_view advice) {
    const auto known = std::find_if(uses.begin(), uses.end(),
                                    [&](const Use& other) { return other.id == use.id; });
    if (known == uses.end())
        uses.push_back(use);
    else if (known->access != use.access)
        fail(pass.location, "pass '{}' reads '{}' while it writes it; {}", pass.name,
             descs[use.id].name, advice);
}

bool writes(const LoadedPass& pass, ImageId image) {
    return std::any_of(pass.images.begin(), pass.images.end(), [&](const Use& use) {
        return use.id == image && use.access != Access::Read;
    });
}

bool covers(const LoadedPass& pass, const ImageDesc& attached) {
    return pass.viewport == Vec4(0, 0, 1, 1) && pass.layers == attached.image.layers;
}

class ClearScheduler {
public:
    ClearScheduler(LoadedScene& loaded, const std::set<ImageId>& targets)
        : loaded_(loaded), images_(loaded.resources.images) {
        for (const ImageId id : targets)
            if (!images_[id].keep)
                stale_.insert(id);
    }

    void run() {
        for (size_t i = 0; i < loaded_.passes.size(); ++i) {
            LoadedPass pass = loaded_.passes[i];
            // What a pass that runs once needs is cleared for it, and cleared again for the others.
            const std::set<ImageId> before = stale_;
            for (Attachment& color : pass.colors)
                clearAsItBegins(pass, color);
            if (pass.depth)
                clearAsItBegins(pass, *pass.depth);
            for (const Use& use : pass.images) {
                if (use.access == Access::Read && stale_.contains(use.id))
                    requireNoLaterWriter(i, use.id);
                clearWhole(use.id);
            }
            if (pass.once)
                stale_ = before;
            passes_.push_back(std::move(pass));
        }
        clearWhole(loaded_.output);
        loaded_.passes = std::move(passes_);
    }

private:
    void clearAsItBegins(const LoadedPass& pass, Attachment& attachment) {
        const ImageDesc& desc = images_[attachment.image];
        if (!covers(pass, desc) || stale_.erase(attachment.image) == 0)
            return;
        attachment.clear = attachment.clear.value_or(desc.clear);
        if (desc.resolveTo)
            stale_.erase(*desc.resolveTo);
    }

    void clearWhole(ImageId image) {
        if (stale_.erase(image) == 0)
            return;
        LoadedPass& pass = passes_.emplace_back();
        pass.name = "clear " + images_[image].name;
        pass.kind = PassSetup::Kind::Clear;
        pass.role = PassRole::Clear;
        pass.colors = {{image, images_[image].clear}};
        pass.images = {{image, Access::CopyDestination}};
    }

    /// Whether an earlier pass that draws to it is switched off, which is then why it is read
    /// unwritten.
    bool lacksAWriter(const LoadedPass& reader, const std::string& name) const {
        const std::vector<Pass>& all = loaded_.scene.passes;
        const Pass* read = reader.scenePass ? &all[*reader.scenePass] : nullptr;
        for (const Pass& pass : all) {
            if (pass.enabled ||
                (read && std::pair(pass.phase, &pass) > std::pair(read->phase, read)))
                continue;
            for (const uint32_t target : pass.targets)
                if (const std::string& own = loaded_.scene.targets[target].name;
                    name == own || name == own + ".depth")
                    return true;
        }
        return false;
    }

    void requireNoLaterWriter(size_t reader, ImageId image) const {
        const LoadedPass& pass = loaded_.passes[reader];
        const std::string& name = images_[image].name;
        if (lacksAWriter(pass, name))
            return;
        for (size_t i = reader + 1; i < loaded_.passes.size(); ++i)
            if (writes(loaded_.passes[i], image))
                fail(pass.location,
                     "pass '{}' reads '{}' before pass '{}' writes it; move it later, or read "
                     "\"@target.{}.previous\"",
                     pass.name, name, loaded_.passes[i].name, name);
    }

    LoadedScene& loaded_;
    const std::vector<ImageDesc>& images_;
    std::set<ImageId> stale_; ///< Targets that still hold the last frame.
    std::vector<LoadedPass> passes_;
};

} // namespace

void findUses(LoadedPass& pass, const Resources& resources) {
    const auto useImage = [&](ImageId id, Access access) {
        addUse(pass.images, {id, access}, resources.images, pass,
               "write to another target, leave the object out with 'except', or read the last "
               "frame through '.previous'");
    };
    const auto useBuffer = [&](BufferId id, Access access) {
        addUse(pass.buffers, {id, access}, resources.buffers, pass, "use one RW variable for both");
    };
    const auto useAttachment = [&](ImageId id, Access access) {
        useImage(id, access);
        if (const auto resolved = resources.images[id].resolveTo)
            useImage(*resolved, access);
    };
    for (const Attachment& color : pass.colors)
        useAttachment(color.image, Access::ColorTarget);
    if (pass.depth)
        useAttachment(pass.depth->image, Access::DepthTarget);

    std::set<SetupId> setups;
    for (const Drawable& drawable : *pass.drawables)
        setups.insert(drawable.setup);
    for (const SetupId id : setups) {
        const DrawSetup& setup = resources.setups[id];
        for (const Binding& binding : setup.bindings) {
            const Access access = binding.writes() ? Access::Storage : Access::Read;
            if (binding.hasImage())
                useImage(binding.image, access);
            if (binding.hasBuffer())
                useBuffer(binding.buffer, access);
        }
        for (const BufferRange& range : setup.vertexBuffers)
            useBuffer(range.buffer, Access::Read);
        if (setup.indexBuffer)
            useBuffer(setup.indexBuffer->buffer, Access::Read);
    }
}

void scheduleClears(LoadedScene& loaded, const std::set<ImageId>& targets) {
    ClearScheduler(loaded, targets).run();
}

void dropSpareResolves(LoadedScene& loaded) {
    const std::vector<ImageDesc>& images = loaded.resources.images;
    std::set<ImageId> resolvedLater; // Whole, and before any other use.
    for (size_t i = loaded.passes.size(); i-- > 0;) {
        LoadedPass& pass = loaded.passes[i];
        std::set<ImageId> own;
        const auto visit = [&](Attachment& attachment) {
            const ImageDesc& desc = images[attachment.image];
            if (!desc.resolveTo)
                return;
            own.insert(*desc.resolveTo);
            attachment.resolves = !resolvedLater.contains(*desc.resolveTo);
            if (pass.kind == PassSetup::Kind::Raster && !pass.once && covers(pass, desc))
                resolvedLater.insert(*desc.resolveTo);
        };
        std::for_each(pass.colors.begin(), pass.colors.end(), visit);
        if (pass.depth)
            visit(*pass.depth);
        for (const Use& use : pass.images)
            if (!own.contains(use.id))
                resolvedLater.erase(use.id);
    }
}

} // namespace fxlab
