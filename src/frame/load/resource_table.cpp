#include "frame/load/resource_table.hpp"

#include "base/file.hpp"
#include "base/hash.hpp"
#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "frame/bind/well_known.hpp"

#include <algorithm>

namespace fxlab {
namespace {

constexpr const char* shadowMapsName = "shadow maps";

ImageDesc describeImage(std::string name, Location location, Image image) {
    const Dimension dimension = image.cube        ? Dimension::Cube
                                : image.depth > 1 ? Dimension::Texture3D
                                                  : Dimension::Texture2D;
    return {std::move(name), std::move(location), std::move(image), dimension};
}

Image flipped(Image image, const Location& wantedAt) {
    const FormatInfo& format = infoOf(image.format);
    if (format.kind == FormatClass::Compressed)
        fail(wantedAt, "a compressed texture cannot be flipped");
    std::vector<std::byte> data(image.data.size());
    for (uint32_t level = 0; level < image.levels; ++level) {
        const size_t row = size_t{std::max(image.width >> level, 1U)} * format.bytes;
        const size_t height = std::max(image.height >> level, 1U);
        const size_t start = image.levelOffset(level);
        for (size_t y = 0; y < image.levelSize(level) / row; ++y)
            std::copy_n(image.data.data() + start + y * row, row,
                        &data[start + (y / height * height + height - 1 - y % height) * row]);
    }
    image.data = Blob(std::move(data));
    return image;
}

Image loadTextureFiles(const Texture& texture, Memo& memo, LoadLog& log) {
    std::string key =
        fmt::format("texture {} {} {} {}", texture.srgb, texture.mips, texture.cube, texture.flip);
    for (const auto& file : texture.files)
        key += "\n" + file.first;
    return *memo.get<Image>(key, log, [&](LoadLog& own) {
        std::vector<Image> images;
        for (const auto& [path, location] : texture.files) {
            own.dependOn(path);
            images.push_back(loadImage(path, {texture.srgb, texture.mips}, location));
            if (texture.flip)
                images.back() = flipped(images.back(), location);
        }
        const bool whole = images.size() == 1 && (!texture.cube || images[0].cube);
        return std::make_shared<Image>(whole ? images[0]
                                             : stackImages(images, texture.cube, texture.location));
    });
}

ImageDesc describeTexture(const Texture& texture, Memo& memo, LoadLog& log) {
    const std::string name = "texture." + texture.name;
    if (!texture.files.empty())
        return describeImage(name, texture.location, loadTextureFiles(texture, memo, log));
    if (texture.image)
        return describeImage(name, texture.location, *texture.image);
    if (!texture.material) {
        const Image image = texture.color ? solidImage(*texture.color) : checkerImage();
        return describeImage(
            name, texture.location,
            texture.cube ? stackImages(std::vector(6, image), true, texture.location) : image);
    }
    ImageDesc desc = describeImage(name, texture.location,
                                   {.format = texture.format,
                                    .srgb = texture.srgb,
                                    .cube = texture.cube,
                                    .width = texture.size.width,
                                    .height = texture.size.height,
                                    .layers = texture.cube ? 6U : 1U});
    desc.role = ImageRole::Procedural;
    desc.mips = texture.mips && scalarOf(texture.format) == Scalar::Float;
    return desc;
}

} // namespace

std::optional<Reference> referenceIn(const Node& node) {
    if (!node.text.starts_with('@'))
        return std::nullopt;
    std::vector<std::string> parts = split(node.text.substr(1), '.');
    if (parts.size() > 3)
        fail(node.location, "a reference has at most three parts, as in \"@light.sun.direction\"");
    parts.resize(3);
    return Reference{parts[0], parts[1], spellingsOf(parts[2]).front(), node.location};
}

ResourceTable::ResourceTable(LoadedScene& loaded, bool stencil, Memo& memo, LoadLog& log)
    : loaded_(loaded), resources_(loaded.resources), stencil_(stencil), memo_(memo), log_(log) {
    const std::vector<Texture>& textures = loaded.scene.textures;
    std::vector<ImageDesc> descs(textures.size());
    parallelFor(textures.size(),
                [&](size_t i) { descs[i] = describeTexture(textures[i], memo, log); });
    for (const ImageDesc& desc : descs)
        textures_.push_back(imageCalled(desc.name, [&] { return desc; }));
}

ImageId ResourceTable::imageCalled(const std::string& key, const std::function<ImageDesc()>& make) {
    if (const auto found = images_.find(key); found != images_.end())
        return found->second;
    resources_.images.push_back(make());
    return images_[key] = static_cast<ImageId>(resources_.images.size() - 1);
}

BufferId ResourceTable::bufferCalled(const std::string& key,
                                     const std::function<BufferDesc()>& make) {
    if (const auto found = buffers_.find(key); found != buffers_.end())
        return found->second;
    resources_.buffers.push_back(make());
    return buffers_[key] = static_cast<BufferId>(resources_.buffers.size() - 1);
}

ImageId ResourceTable::modelImage(const Model& model, uint32_t index, bool decode) {
    Image image = model.images[index];
    image.srgb &= decode;
    return imageCalled(
        fmt::format("model {} {} {}", static_cast<const void*>(&model), index, image.srgb), [&] {
            return describeImage(fmt::format("model texture {}", index), loaded_.scene.location,
                                 image);
        });
}

ImageId ResourceTable::solid(const Vec4& color) {
    const std::string name = fmt::format("colour {} {} {} {}", color.r, color.g, color.b, color.a);
    return imageCalled(
        name, [&] { return describeImage(name, loaded_.scene.location, solidImage(color)); });
}

ImageId ResourceTable::standIn(const Resource& variable) {
    const std::string name =
        fmt::format("stand-in {} {} {} {}", static_cast<int>(variable.dimension),
                    static_cast<int>(variable.scalar), variable.multisampled, variable.comparison);
    return imageCalled(name, [&] {
        const bool cube = variable.dimension == Dimension::Cube;
        ImageDesc desc{
            name, variable.location, {.cube = cube, .layers = cube ? 6U : 1U}, variable.dimension};
        desc.clear = {1, 0, 1, 1};
        desc.samples = variable.multisampled ? 4 : 1;
        if (variable.comparison)
            desc.image.format = Format::Depth32F;
        else if (variable.scalar != Scalar::Float)
            desc.image.format =
                variable.scalar == Scalar::Int ? Format::Rgba32Int : Format::Rgba32Uint;
        else if (cube)
            desc.image = stackImages(std::vector(6, checkerImage()), true, variable.location);
        else if (variable.dimension == Dimension::Texture2D && !variable.multisampled)
            desc.image = checkerImage();
        return desc;
    });
}

ImageId ResourceTable::asOneRow(ImageId image) {
    return imageCalled(fmt::format("row {}", image), [&] {
        ImageDesc desc = resources_.images[image];
        desc.dimension = Dimension::Texture1D;
        return desc;
    });
}

ImageDesc ResourceTable::describeTarget(uint32_t target) const {
    const Target& source = loaded_.scene.targets[target];
    const Extent size = source.size.value_or(Extent{1, 1});
    ImageDesc desc = describeImage(source.name, source.location,
                                   {.format = source.format,
                                    .cube = source.cube,
                                    .width = size.width,
                                    .height = size.height,
                                    .layers = source.layers});
    desc.role = ImageRole::Target;
    desc.scale = source.size ? 0 : source.scale;
    desc.mips = source.mips;
    desc.keep = source.keep;
    desc.clear = desc.isDepth() ? Vec4(1) : source.clear;
    return desc;
}

ImageId ResourceTable::multisampled(ImageDesc desc, uint32_t samples) {
    desc.name += " (samples)";
    desc.samples = samples;
    desc.mips = desc.image.cube = false;
    desc.dimension = Dimension::Texture2D;
    desc.pingPong.reset();
    desc.storage = false;
    return imageCalled("target " + desc.name, [&] { return desc; });
}

ImageId ResourceTable::color(uint32_t target) {
    return imageCalled("target " + loaded_.scene.targets[target].name,
                       [&] { return describeTarget(target); });
}

ImageId ResourceTable::attachment(uint32_t target) {
    const ImageId resolved = color(target);
    const uint32_t samples = loaded_.scene.targets[target].samples;
    if (samples == 1)
        return resolved;
    const ImageId image = multisampled(resources_.images[resolved], samples);
    resources_.images[image].resolveTo = resolved;
    return image;
}

ImageId ResourceTable::previous(uint32_t target, const Location& wantedAt) {
    const ImageId current = color(target);
    const ImageId last = imageCalled(fmt::format("previous {}", target), [&] {
        ImageDesc desc = resources_.images[current];
        if (loaded_.scene.targets[target].keep)
            fail(wantedAt,
                 "'{}' has keep = true, so it already holds the last frame; it has no '.previous'",
                 desc.name);
        desc.name += ".previous";
        desc.role = ImageRole::Previous;
        desc.pingPong = current;
        return desc;
    });
    resources_.images[current].pingPong = last;
    return last;
}

ImageId ResourceTable::depthAttachment(uint32_t target) {
    ImageDesc desc = describeTarget(target);
    if (desc.isDepth())
        return attachment(target);
    desc.name += ".depth";
    desc.image.format = stencil_ ? Format::DepthStencil : Format::Depth32F;
    desc.clear = Vec4(1);
    desc.mips = desc.keep = false;
    const uint32_t samples = loaded_.scene.targets[target].samples;
    return samples > 1 ? multisampled(desc, samples)
                       : imageCalled("target " + desc.name, [&] { return desc; });
}

ImageId ResourceTable::depth(uint32_t target) {
    const ImageId drawn = depthAttachment(target);
    if (resources_.images[drawn].samples > 1 && !resources_.images[drawn].resolveTo) {
        ImageDesc desc = resources_.images[drawn];
        desc.name = loaded_.scene.targets[target].name + ".depth";
        desc.samples = 1;
        const ImageId resolved = imageCalled("target " + desc.name, [&] { return desc; });
        resources_.images[drawn].resolveTo = resolved;
    }
    return resources_.images[drawn].resolveTo.value_or(drawn);
}

ImageId ResourceTable::shadowMaps() {
    return imageCalled(shadowMapsName, [&] {
        uint32_t layers = 0;
        for (const LoadedLight& light : loaded_.lights)
            layers += light.firstShadowLayer ? light.viewCount : 0;
        const uint32_t side = layers > 0 ? loaded_.scene.output.shadowSize : 1;
        ImageDesc desc = describeImage(shadowMapsName, loaded_.scene.location,
                                       {.format = Format::Depth32F,
                                        .width = side,
                                        .height = side,
                                        .layers = std::max(layers, 1U)});
        desc.role = ImageRole::Procedural;
        desc.clear = Vec4(1);
        return desc;
    });
}

bool ResourceTable::isShadowMaps(ImageId image) const {
    const auto found = images_.find(shadowMapsName);
    return found != images_.end() && found->second == image;
}

ImageId ResourceTable::image(const Reference& reference, bool multisampled) {
    const Scene& scene = loaded_.scene;
    const std::string& property = reference.property;
    if (reference.kind == "texture" && property.empty())
        return texture(indexOfNamed(scene.textures, reference.name, "texture", reference.location));
    if (reference.kind != "target")
        fail(reference.location,
             R"(expected "@texture.NAME", "@target.NAME" or "@light.NAME.shadow")");
    const uint32_t target =
        indexOfNamed(scene.targets, reference.name, "target", reference.location);
    if (property.empty())
        return multisampled ? attachment(target) : color(target);
    if (property == "depth")
        return multisampled ? depthAttachment(target) : depth(target);
    if (property == "previous")
        return previous(target, reference.location);
    failUnknownName({"depth", "previous"}, property, "image of a target called",
                    reference.location);
}

BufferId ResourceTable::buffer(uint32_t index, uint32_t stride, const Location& wantedAt) {
    const Buffer& source = loaded_.scene.buffers[index];
    if (source.stride && stride > 0 && *source.stride != stride)
        log_.warn(wantedAt,
                  "buffer '{}' has a stride of {} bytes, but this variable's elements take {}",
                  source.name, *source.stride, stride);
    const BufferId id = bufferCalled("buffer " + source.name, [&] {
        BufferDesc desc{source.name, source.location, Blob(source.data)};
        if (!source.file.empty())
            desc.contents = *memo_.get<Blob>("buffer " + source.file, log_, [&](LoadLog& own) {
                own.dependOn(source.file);
                return std::make_shared<Blob>(readFile(source.file, source.location));
            });
        desc.keep = source.keep;
        return desc;
    });
    BufferDesc& desc = resources_.buffers[id];
    const uint64_t elementSize = source.stride.value_or(std::max(stride, 4U));
    const uint64_t elements =
        source.count.value_or((desc.contents.size() + elementSize - 1) / elementSize);
    desc.size = std::max(desc.size, std::max<uint64_t>(elements, 1) * elementSize);
    if (desc.size > limits::bufferBytes)
        fail(source.location, "buffer '{}' would take {} MiB; the limit is {} MiB", source.name,
             desc.size >> 20, limits::bufferBytes >> 20);
    if (desc.contents.size() > desc.size)
        fail(source.location, "buffer '{}' holds {} bytes, but is given {}", source.name, desc.size,
             desc.contents.size());
    return id;
}

BufferId ResourceTable::counter(const std::string& name, uint32_t start, bool keep) {
    return bufferCalled("counter " + name, [&] {
        return BufferDesc{name + ".counter",
                          loaded_.scene.location,
                          Blob(std::vector{start}),
                          sizeof start,
                          true,
                          keep};
    });
}

BufferId ResourceTable::geometry(const Model& model) {
    return bufferCalled(fmt::format("model {}", static_cast<const void*>(&model)), [&] {
        return BufferDesc{"geometry", loaded_.scene.location, model.geometry,
                          model.geometry.size()};
    });
}

BufferId ResourceTable::data(const std::string& name, const std::function<Blob()>& make) {
    return bufferCalled("data " + name, [&] {
        const Blob contents = make();
        return BufferDesc{name, loaded_.scene.location, contents, contents.size()};
    });
}

SamplerId ResourceTable::sampler(const SamplerDesc& desc) {
    std::vector<SamplerDesc>& samplers = resources_.samplers;
    const auto id = static_cast<SamplerId>(std::find(samplers.begin(), samplers.end(), desc) -
                                           samplers.begin());
    if (id == samplers.size())
        samplers.push_back(desc);
    return id;
}

PipelineId ResourceTable::pipeline(PipelineDesc desc) {
    // Programs with the same code may name their variables differently, and bound values point
    // into them, so each is kept. The device still makes one pipeline for them all.
    const auto [entry, added] =
        pipelines_.emplace(hashValues(desc.hash(), desc.program.get()),
                           static_cast<PipelineId>(resources_.pipelines.size()));
    if (added)
        resources_.pipelines.push_back(std::move(desc));
    return entry->second;
}

} // namespace fxlab
