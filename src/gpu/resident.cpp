#include "gpu/resident.hpp"

#include "base/hash.hpp"
#include "base/pages.hpp"
#include "base/parallel.hpp"
#include "gpu/support.hpp"

#include <future>

namespace fxlab::gpu {
namespace {

constexpr size_t smallContents = 1 << 20;

/// Small contents are known by their value; large ones by their address, which their holder pins.
uint64_t keyOf(const Blob& contents) {
    return contents.size() <= smallContents ? hashBytes(contents.bytes())
                                            : hashValues(0, contents.data(), contents.size());
}

uint64_t keyOf(const ImageDesc& desc, const fxlab::Image& shape) {
    const uint64_t identity =
        shape.data.empty() ? hashBytes(bytesOf(desc.name)) : keyOf(shape.data);
    return hashValues(identity, shape.format, shape.srgb, shape.grey, shape.cube, shape.width,
                      shape.height, shape.depth, shape.layers, shape.levels, desc.dimension,
                      desc.role, desc.samples, desc.storage, desc.keep);
}

uint64_t keyOf(const BufferDesc& desc) {
    return hashValues(hashBytes(bytesOf(desc.name), keyOf(desc.contents)), desc.size, desc.written);
}

/// The object with this key in the new or the old scene; null if it is in neither.
template <class T>
std::shared_ptr<T>& takeOver(std::map<uint64_t, std::shared_ptr<T>>& now,
                             const std::map<uint64_t, std::shared_ptr<T>>& before, uint64_t key) {
    std::shared_ptr<T>& slot = now[key];
    if (const auto old = before.find(key); old != before.end())
        slot = old->second;
    return slot;
}

/// What a target that is read through `.previous` was at the last size; null if it was not there.
Image* beforeResize(const ImageDesc& desc, const Resident& before) {
    for (size_t i = 0; desc.pingPong && i < before.images.size(); ++i) {
        const ImageDesc& old = before.resources->images[i];
        if (old.pingPong && old.name == desc.name && old.image.format == desc.image.format &&
            old.image.layers == desc.image.layers)
            return before.images[i].get();
    }
    return nullptr;
}

void fill(Commands& commands, Image& image, const ImageDesc& desc, const Resident& before) {
    if (!image.shape().data.empty())
        return commands.upload(image);
    commands.clear(image, desc.clear);
    if (Image* old = beforeResize(desc, before)) {
        commands.copy(*old, image);
        if (desc.mips)
            commands.makeMips(image);
    }
}

void addPipelines(const Context& context, Resident& resident, const Resident& before) {
    const Resources& resources = *resident.resources;
    std::vector<uint64_t> keyOfDesc;
    keyOfDesc.reserve(resources.pipelines.size());
    for (const PipelineDesc& desc : resources.pipelines)
        keyOfDesc.push_back(desc.hash());
    std::vector<uint64_t> keys;
    std::vector<size_t> toMake; // For each new pipeline, the first setup that needs it.
    for (const DrawSetup& setup : resources.setups) {
        const uint64_t key =
            hashValues(keyOfDesc[setup.pipeline], BoundFormats(resources, setup).hash());
        if (!resident.pipelineOfKey.contains(key) &&
            !takeOver(resident.pipelineOfKey, before.pipelineOfKey, key))
            toMake.push_back(keys.size());
        keys.push_back(key);
    }
    parallelFor(toMake.size(), [&](size_t i) {
        const DrawSetup& setup = resources.setups[toMake[i]];
        resident.pipelineOfKey.at(keys[toMake[i]]) = std::make_shared<Pipeline>(
            context, resources.pipelines[setup.pipeline], BoundFormats(resources, setup));
    });
    for (const uint64_t key : keys)
        resident.pipelineOfSetup.push_back(resident.pipelineOfKey.at(key));
}

void addSamplers(const Context& context, Resident& resident) {
    for (SamplerDesc desc : resident.resources->samplers) {
        const auto id = static_cast<SamplerId>(resident.samplers.size());
        resident.samplers.push_back(makeSampler(context, desc));
        if (!std::exchange(desc.comparison, false))
            continue;
        desc.state.minify = desc.state.magnify = desc.state.mip = Filter::Point;
        desc.state.anisotropy = 1;
        resident.pointSamplers[id] = makeSampler(context, desc);
    }
}

void addImages(const Context& context, Resident& resident, const Resident& before) {
    const std::vector<ImageDesc>& descs = resident.resources->images;
    std::vector<uint64_t> keys;
    uint64_t newBytes = 0;
    for (const ImageDesc& desc : descs) {
        keys.push_back(keyOf(desc, desc.shapeAt(resident.size)));
        newBytes += before.imageOfKey.contains(keys.back()) ? 0 : desc.image.data.size();
    }
    ImageArena arena(context, newBytes);
    for (size_t i = 0; i < descs.size(); ++i) {
        const ImageDesc& desc = descs[i];
        std::shared_ptr<Image>& image = takeOver(resident.imageOfKey, before.imageOfKey, keys[i]);
        if (!image) {
            // Targets come and go with the output's size, so they stay out of the arena.
            image = std::make_shared<Image>(context, desc, desc.shapeAt(resident.size),
                                            desc.image.data.empty() ? nullptr : &arena);
            resident.lostState |= desc.keep || (desc.pingPong && !beforeResize(desc, before));
        }
        resident.images.push_back(image);
    }
}

void addBuffers(const Context& context, Resident& resident, const Resident& before) {
    for (const BufferDesc& desc : resident.resources->buffers) {
        std::shared_ptr<Buffer>& buffer =
            takeOver(resident.bufferOfKey, before.bufferOfKey, keyOf(desc));
        if (!buffer) {
            buffer = std::make_shared<Buffer>(context, desc.size, Residence::Device, desc.written);
            buffer->contents = desc.contents;
            resident.lostState |= desc.written && desc.keep;
        }
        resident.buffers.push_back(buffer);
    }
}

void fillAll(Commands& commands, const Resident& resident, const Resident& before, Texels texels) {
    const std::vector<ImageDesc>& descs = resident.resources->images;
    std::map<const std::byte*, size_t> lastUser;
    for (size_t i = 0; i < descs.size(); ++i)
        lastUser[descs[i].image.data.data()] = i;
    for (size_t i = 0; i < descs.size(); ++i) {
        if (resident.images[i]->usage.access == Access::None)
            fill(commands, *resident.images[i], descs[i], before);
        const Blob& data = descs[i].image.data;
        if (texels == Texels::Consumed && data.size() > smallContents && lastUser[data.data()] == i)
            discardPages(data.bytes());
    }
    for (const std::shared_ptr<Buffer>& buffer : resident.buffers)
        if (buffer->usage.access == Access::None)
            commands.upload(*buffer, buffer->contents.bytes());
    commands.submit();
    commands.releaseStaging();
}

} // namespace

Resident makeResident(Context& context, Commands& commands,
                      std::shared_ptr<const Resources> resources, Extent size,
                      const Resident& before, Texels texels) {
    Resident resident{std::move(resources), size};
    requireSupport(context, *resident.resources);
    auto pipelines =
        std::async(std::launch::async, [&] { addPipelines(context, resident, before); });
    addSamplers(context, resident);
    // Everything is made before anything is recorded, so that a refusal leaves no command behind.
    addImages(context, resident, before);
    addBuffers(context, resident, before);
    fillAll(commands, resident, before, texels);
    pipelines.get();
    return resident;
}

} // namespace fxlab::gpu
