#include "gpu/objects.hpp"

#include <algorithm>

namespace fxlab::gpu {
namespace {

VkImageUsageFlags usageOf(const ImageDesc& desc) {
    VkImageUsageFlags usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
                              VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    if (desc.storage)
        usage |= VK_IMAGE_USAGE_STORAGE_BIT;
    if (desc.role != ImageRole::Fixed || desc.samples > 1)
        usage |= desc.isDepth() ? VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT
                                : VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    return usage;
}

void requireSupport(const Context& context, const ImageDesc& desc, const VkImageCreateInfo& info) {
    const FormatInfo& format = infoOf(desc.image.format);
    VkImageFormatProperties most;
    const VkResult result = vkGetPhysicalDeviceImageFormatProperties(
        context.physical, info.format, info.imageType, info.tiling, info.usage, info.flags, &most);
    context.require(
        result == VK_SUCCESS, desc.location, desc.name,
        fmt::format("the format {}{}", format.name, desc.storage ? " for RWTexture" : ""));
    context.requireAtMost(info.extent.width, most.maxExtent.width, desc.location, desc.name,
                          "pixels across");
    context.requireAtMost(info.extent.height, most.maxExtent.height, desc.location, desc.name,
                          "pixels down");
    context.requireAtMost(info.extent.depth, most.maxExtent.depth, desc.location, desc.name,
                          "slices");
    context.requireAtMost(info.arrayLayers, most.maxArrayLayers, desc.location, desc.name,
                          "layers");
    context.require(most.sampleCounts & info.samples, desc.location, desc.name,
                    fmt::format("{} samples a pixel", desc.samples));
    const auto needs = [&](bool used, bool present, std::string_view feature) {
        context.require(!used || present, desc.location, desc.name, feature);
    };
    needs(desc.image.grey, context.features.has(&Portability::imageViewFormatSwizzle),
          "grey textures");
    needs(desc.samples > 1 && info.arrayLayers > 1,
          context.features.has(&Portability::multisampleArrayImage),
          "multisampled targets with layers");
    if (desc.mips) {
        VkFormatFeatureFlags blits =
            VK_FORMAT_FEATURE_BLIT_SRC_BIT | VK_FORMAT_FEATURE_BLIT_DST_BIT;
        if (scalarOf(format.format) == Scalar::Float)
            blits |= VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT;
        needs(true, (context.featuresOf(info.format) & blits) == blits,
              fmt::format("mip generation for {}", format.name));
    }
    if (desc.role == ImageRole::Fixed || desc.storage)
        return;
    const VkPhysicalDeviceLimits& limits = context.limits;
    context.requireAtMost(info.extent.width,
                          std::min(limits.maxFramebufferWidth, limits.maxViewportDimensions[0]),
                          desc.location, desc.name, "pixels across a render target");
    context.requireAtMost(info.extent.height,
                          std::min(limits.maxFramebufferHeight, limits.maxViewportDimensions[1]),
                          desc.location, desc.name, "pixels down a render target");
    context.requireAtMost(info.arrayLayers, limits.maxFramebufferLayers, desc.location, desc.name,
                          "layers in a render target");
}

} // namespace

VkFormat formatOf(const Context& context, Format format, bool srgb) {
    switch (format) {
    case Format::R8: return VK_FORMAT_R8_UNORM;
    case Format::Rg8: return VK_FORMAT_R8G8_UNORM;
    case Format::Rgba8: return srgb ? VK_FORMAT_R8G8B8A8_SRGB : VK_FORMAT_R8G8B8A8_UNORM;
    case Format::R16: return VK_FORMAT_R16_UNORM;
    case Format::Rg16: return VK_FORMAT_R16G16_UNORM;
    case Format::Rgba16: return VK_FORMAT_R16G16B16A16_UNORM;
    case Format::Rgb10A2: return VK_FORMAT_A2B10G10R10_UNORM_PACK32;
    case Format::R16F: return VK_FORMAT_R16_SFLOAT;
    case Format::Rg16F: return VK_FORMAT_R16G16_SFLOAT;
    case Format::Rgba16F: return VK_FORMAT_R16G16B16A16_SFLOAT;
    case Format::R32F: return VK_FORMAT_R32_SFLOAT;
    case Format::Rg32F: return VK_FORMAT_R32G32_SFLOAT;
    case Format::Rgba32F: return VK_FORMAT_R32G32B32A32_SFLOAT;
    case Format::Rg11B10F: return VK_FORMAT_B10G11R11_UFLOAT_PACK32;
    case Format::R32Uint: return VK_FORMAT_R32_UINT;
    case Format::Rg32Uint: return VK_FORMAT_R32G32_UINT;
    case Format::Rgba32Uint: return VK_FORMAT_R32G32B32A32_UINT;
    case Format::R32Int: return VK_FORMAT_R32_SINT;
    case Format::Rg32Int: return VK_FORMAT_R32G32_SINT;
    case Format::Rgba32Int: return VK_FORMAT_R32G32B32A32_SINT;
    case Format::Bc1: return srgb ? VK_FORMAT_BC1_RGBA_SRGB_BLOCK : VK_FORMAT_BC1_RGBA_UNORM_BLOCK;
    case Format::Bc2: return srgb ? VK_FORMAT_BC2_SRGB_BLOCK : VK_FORMAT_BC2_UNORM_BLOCK;
    case Format::Bc3: return srgb ? VK_FORMAT_BC3_SRGB_BLOCK : VK_FORMAT_BC3_UNORM_BLOCK;
    case Format::Bc4: return VK_FORMAT_BC4_UNORM_BLOCK;
    case Format::Bc4Signed: return VK_FORMAT_BC4_SNORM_BLOCK;
    case Format::Bc5: return VK_FORMAT_BC5_UNORM_BLOCK;
    case Format::Bc5Signed: return VK_FORMAT_BC5_SNORM_BLOCK;
    case Format::Bc6: return VK_FORMAT_BC6H_UFLOAT_BLOCK;
    case Format::Bc6Signed: return VK_FORMAT_BC6H_SFLOAT_BLOCK;
    case Format::Bc7: return srgb ? VK_FORMAT_BC7_SRGB_BLOCK : VK_FORMAT_BC7_UNORM_BLOCK;
    case Format::Depth16: return VK_FORMAT_D16_UNORM;
    case Format::Depth32F: return VK_FORMAT_D32_SFLOAT;
    case Format::DepthStencil: break;
    }
    return context.depthStencilFormat;
}

Image::Image(const Context& context, const ImageDesc& desc, fxlab::Image shape, ImageArena* arena)
    : madeFrom(shape.layers), context_(context), shape_(std::move(shape)),
      aspects_(desc.isDepth() ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT) {
    constexpr std::array types = {VK_IMAGE_TYPE_1D, VK_IMAGE_TYPE_2D, VK_IMAGE_TYPE_3D,
                                  VK_IMAGE_TYPE_2D};
    if (shape_.format == Format::DepthStencil)
        aspects_ |= VK_IMAGE_ASPECT_STENCIL_BIT;
    const VkImageCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .flags = shape_.cube ? VkImageCreateFlags{VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT} : 0,
        .imageType = types[static_cast<size_t>(desc.dimension)],
        .format = formatOf(context, shape_.format, shape_.srgb),
        .extent = extent(),
        .mipLevels = shape_.levels,
        .arrayLayers = shape_.layers,
        .samples = static_cast<VkSampleCountFlagBits>(desc.samples),
        .tiling = VK_IMAGE_TILING_OPTIMAL,
        .usage = usageOf(desc)};
    requireSupport(context, desc, info);
    image_ = {context, vkCreateImage, info, "make an image"};
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(context.device, image_, &needs);
    memory_ = arena ? arena->place(needs) : allocate(context, needs, Residence::Device);
    check(vkBindImageMemory(context.device, image_, *memory_.block, memory_.offset),
          "make an image");
}

VkExtent3D Image::extent(uint32_t level) const {
    return {std::max(shape_.width >> level, 1U), std::max(shape_.height >> level, 1U),
            std::max(shape_.depth >> level, 1U)};
}

VkImageView Image::readView(const ImageView& view) {
    return viewOf(view, false);
}

VkImageView Image::writeView(const ImageView& view) {
    return viewOf(view, true);
}

VkImageView Image::viewOf(const ImageView& view, bool forWriting) {
    for (const CachedView& cached : views_)
        if (cached.view == view && cached.forWriting == forWriting)
            return cached.handle;
    constexpr std::array<std::array<VkImageViewType, 2>, 4> types = {
        {{VK_IMAGE_VIEW_TYPE_1D, VK_IMAGE_VIEW_TYPE_1D_ARRAY},
         {VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_VIEW_TYPE_2D_ARRAY},
         {VK_IMAGE_VIEW_TYPE_3D, VK_IMAGE_VIEW_TYPE_3D},
         {VK_IMAGE_VIEW_TYPE_CUBE, VK_IMAGE_VIEW_TYPE_CUBE_ARRAY}}};
    VkImageViewCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = image_,
        .viewType = types[static_cast<size_t>(view.dimension)][view.arrayed],
        .format = formatOf(context_, shape_.format, shape_.srgb),
        .subresourceRange = {forWriting ? aspects_ : aspects_ & ~VK_IMAGE_ASPECT_STENCIL_BIT, 0,
                             forWriting ? 1 : shape_.levels, view.firstLayer, view.layers}};
    if (shape_.grey)
        info.components = {VK_COMPONENT_SWIZZLE_R, VK_COMPONENT_SWIZZLE_R, VK_COMPONENT_SWIZZLE_R,
                           VK_COMPONENT_SWIZZLE_ONE};
    views_.push_back({view, forWriting, {context_, vkCreateImageView, info, "make an image view"}});
    return views_.back().handle;
}

Buffer::Buffer(const Context& context, uint64_t size, Residence residence, bool written)
    : context_(context), size_(std::max<uint64_t>(size, 4)), written_(written) {
    VkBufferUsageFlags uses = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                              VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT |
                              VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT;
    if (residence == Residence::Device)
        uses |= VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT;
    if (written)
        uses |= VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT;
    buffer_ = {context, vkCreateBuffer,
               VkBufferCreateInfo{
                   .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size_, .usage = uses},
               "make a buffer"};
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(context.device, buffer_, &needs);
    memory_ = allocate(context, needs, residence);
    check(vkBindBufferMemory(context.device, buffer_, *memory_.block, memory_.offset),
          "make a buffer");
    if (residence != Residence::Device)
        check(vkMapMemory(context.device, *memory_.block, 0, VK_WHOLE_SIZE, 0,
                          reinterpret_cast<void**>(&mapped_)),
              "map a buffer");
}

VkFormat formatOf(Words32 words) {
    // Vulkan lists the 32-bit formats by component count, each as uint, int, float.
    const uint32_t type = words.scalar == Scalar::Float ? 2 : words.scalar == Scalar::Int ? 1 : 0;
    return static_cast<VkFormat>(VK_FORMAT_R32_UINT + (words.components - 1) * 3 + type);
}

bool isViewedByComponent(const Context& context, Words32 texel) {
    VkFormatProperties properties{};
    vkGetPhysicalDeviceFormatProperties(context.physical, formatOf(texel), &properties);
    return texel.components == 3 &&
           !(properties.bufferFeatures & VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT);
}

const VkBufferView* Buffer::texelView(Words32 texel) {
    if (isViewedByComponent(context_, texel))
        texel.components = 1;
    const VkFormat format = formatOf(texel);
    OwnedBufferView& view = views_[format];
    if (view)
        return view.address();
    VkFormatProperties properties{};
    vkGetPhysicalDeviceFormatProperties(context_.physical, format, &properties);
    const VkFormatFeatureFlags needed = written_ ? VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT
                                                 : VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT;
    context_.require(properties.bufferFeatures & needed, {},
                     written_ ? "a typed buffer that a shader writes" : "a typed buffer",
                     "elements of three components");
    view = {context_, vkCreateBufferView,
            VkBufferViewCreateInfo{.sType = VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
                                   .buffer = buffer_,
                                   .format = format,
                                   .range = VK_WHOLE_SIZE},
            "make a typed buffer"};
    return view.address();
}

OwnedSampler makeSampler(const Context& context, const SamplerDesc& desc) {
    // Our enumerations of filters, address modes and comparisons are in Vulkan's order.
    const SamplerState& state = desc.state;
    const auto uses = [&](Address mode) {
        return std::count(state.address.begin(), state.address.end(), mode) > 0;
    };
    context.require(!uses(Address::MirrorOnce) || context.features.v12.samplerMirrorClampToEdge, {},
                    "a sampler", "the address mode mirror_once");
    context.require(state.lodBias == 0 || context.features.has(&Portability::samplerMipLodBias), {},
                    "a sampler", "a bias on the mip level");
    context.require(!desc.comparison ||
                        context.features.has(&Portability::mutableComparisonSamplers),
                    {}, "a sampler", "comparison samplers");
    VkSamplerCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
        .magFilter = static_cast<VkFilter>(state.magnify),
        .minFilter = static_cast<VkFilter>(state.minify),
        .mipmapMode = static_cast<VkSamplerMipmapMode>(state.mip),
        .addressModeU = static_cast<VkSamplerAddressMode>(state.address[0]),
        .addressModeV = static_cast<VkSamplerAddressMode>(state.address[1]),
        .addressModeW = static_cast<VkSamplerAddressMode>(state.address[2]),
        .mipLodBias = std::clamp(state.lodBias, -context.limits.maxSamplerLodBias,
                                 context.limits.maxSamplerLodBias),
        .anisotropyEnable = state.anisotropy > 1 && context.features.core.samplerAnisotropy,
        .maxAnisotropy = std::min<float>(state.anisotropy, context.limits.maxSamplerAnisotropy),
        .compareEnable = desc.comparison,
        .compareOp = static_cast<VkCompareOp>(state.compare),
        .minLod = state.minLod,
        .maxLod = std::max(state.maxLod, state.minLod)};
    VkSamplerCustomBorderColorCreateInfoEXT custom{
        VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT};
    using Color = std::array<float, 4>;
    if (state.border == Color{0, 0, 0, 1}) {
        info.borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK;
    } else if (state.border == Color{1, 1, 1, 1}) {
        info.borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE;
    } else if (state.border != Color{} && uses(Address::Border)) {
        context.require(context.features.border.customBorderColorWithoutFormat, {}, "a sampler",
                        "border colours other than black and white");
        std::copy(state.border.begin(), state.border.end(), custom.customBorderColor.float32);
        info.borderColor = VK_BORDER_COLOR_FLOAT_CUSTOM_EXT;
        info.pNext = &custom;
    }
    return {context, vkCreateSampler, info, "make a sampler"};
}

} // namespace fxlab::gpu
