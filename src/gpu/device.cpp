#include "base/text.hpp"
#include "gpu/context.hpp"
#include "gpu/denormals.hpp"

#include <algorithm>
#include <array>
#include <optional>

namespace fxlab {
namespace {

using namespace gpu;

constexpr const char* noDevice = "there is no Vulkan 1.3 device; with no GPU, install Mesa's "
                                 "lavapipe (on Debian, the package mesa-vulkan-drivers)";
constexpr const char* validationLayer = "VK_LAYER_KHRONOS_validation";

/// lavapipe 22.3 filters depth pictures as Direct3D does, but does not list that among their
/// features. tests/scenes/engine/filtered_depth.toml checks that it does.
bool isFalseAlarm(const Context& context, const VkDebugUtilsMessengerCallbackDataEXT& data) {
    const std::string message =
        fmt::format("{} {}", data.pMessageIdName ? data.pMessageIdName : "", data.pMessage);
    const auto says = [&](const std::string& words) { return message.find(words) != message.npos; };
    if (context.continuesDraw && says("SYNC-HAZARD"))
        return true;
    for (const uint64_t buffer : context.unorderedBuffers)
        if (says("SYNC-HAZARD") && says("another vkCmdDraw") &&
            says(fmt::format("VkBuffer {:#x},", buffer)))
            return true;
    return context.info.isLavapipe() && says("(VK_FORMAT_D32_SFLOAT") &&
           (says("-magFilter-04553") || says("-mipmapMode-04770"));
}

VKAPI_ATTR VkBool32 VKAPI_CALL onMessage(VkDebugUtilsMessageSeverityFlagBitsEXT /*severity*/,
                                         VkDebugUtilsMessageTypeFlagsEXT /*type*/,
                                         const VkDebugUtilsMessengerCallbackDataEXT* data,
                                         void* user) {
    auto& context = *static_cast<Context*>(user);
    const std::scoped_lock lock(context.messagesMutex);
    if (!isFalseAlarm(context, *data))
        context.messages.emplace_back(data->pMessage);
    return VK_FALSE;
}

bool offers(const std::vector<VkExtensionProperties>& extensions, std::string_view name) {
    return std::any_of(extensions.begin(), extensions.end(),
                       [&](const auto& extension) { return extension.extensionName == name; });
}

void createInstance(Context& context, const DeviceOptions& options) {
    std::vector<const char*> extensions;
    for (const std::string& name : options.windowExtensions)
        extensions.push_back(name.c_str());
    // Without this, the loader hides drivers that lack parts of Vulkan, such as MoltenVK.
    VkInstanceCreateFlags flags = 0;
    if (offers(enumerate<VkExtensionProperties>(vkEnumerateInstanceExtensionProperties, nullptr),
               VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME)) {
        extensions.push_back(VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME);
        flags = VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR;
    }
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                        .pApplicationName = "fxlab",
                                        .apiVersion = VK_API_VERSION_1_3};
    const auto synchronisation = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
    const VkValidationFeaturesEXT validation{.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
                                             .enabledValidationFeatureCount = 1,
                                             .pEnabledValidationFeatures = &synchronisation};
    if (options.validate)
        extensions.insert(extensions.end(), {VK_EXT_DEBUG_UTILS_EXTENSION_NAME,
                                             VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME});
    const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                    .pNext = options.validate ? &validation : nullptr,
                                    .flags = flags,
                                    .pApplicationInfo = &application,
                                    .enabledLayerCount = options.validate ? 1U : 0U,
                                    .ppEnabledLayerNames = &validationLayer,
                                    .enabledExtensionCount =
                                        static_cast<uint32_t>(extensions.size()),
                                    .ppEnabledExtensionNames = extensions.data()};
    const VkResult result = vkCreateInstance(&info, nullptr, &context.instance);
    if (result == VK_ERROR_LAYER_NOT_PRESENT)
        failMachine(
            {},
            "validation needs the Khronos layer (on Debian, the package vulkan-validationlayers)");
    if (result == VK_ERROR_INCOMPATIBLE_DRIVER || result == VK_ERROR_INITIALIZATION_FAILED)
        failMachine({}, noDevice);
    check(result, "start Vulkan");
    if (!options.validate)
        return;
    const VkDebugUtilsMessengerCreateInfoEXT listener{
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                           VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT |
                       VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
        .pfnUserCallback = onMessage,
        .pUserData = &context};
    const auto create = reinterpret_cast<PFN_vkCreateDebugUtilsMessengerEXT>(
        vkGetInstanceProcAddr(context.instance, "vkCreateDebugUtilsMessengerEXT"));
    check(create(context.instance, &listener, nullptr, &context.messenger), "start validation");
}

std::optional<uint32_t> queueFamilyOf(VkPhysicalDevice physical) {
    constexpr VkQueueFlags wanted = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;
    const auto families =
        enumerate<VkQueueFamilyProperties>(vkGetPhysicalDeviceQueueFamilyProperties, physical);
    for (uint32_t i = 0; i < families.size(); ++i)
        if ((families[i].queueFlags & wanted) == wanted)
            return i;
    return std::nullopt;
}

/// The extensions that fxlab uses, of those that the device has.
std::vector<const char*> extensionsOf(VkPhysicalDevice physical) {
    const auto offered =
        enumerate<VkExtensionProperties>(vkEnumerateDeviceExtensionProperties, physical, nullptr);
    std::vector<const char*> names = {VK_EXT_CUSTOM_BORDER_COLOR_EXTENSION_NAME,
                                      VK_EXT_ROBUSTNESS_2_EXTENSION_NAME,
                                      VK_KHR_PORTABILITY_SUBSET_EXTENSION_NAME};
    std::erase_if(names, [&](const char* name) { return !offers(offered, name); });
    return names;
}

/// Links the feature structs for a query or for creation. They must not move meanwhile.
VkPhysicalDeviceFeatures2 chain(Features& features, const std::vector<const char*>& extensions) {
    void* next = nullptr;
    const auto link = [&](auto& more) { more.pNext = std::exchange(next, &more); };
    for (const std::string_view name : extensions) {
        if (name == VK_EXT_CUSTOM_BORDER_COLOR_EXTENSION_NAME) {
            link(features.border);
        } else if (name == VK_EXT_ROBUSTNESS_2_EXTENSION_NAME) {
            link(features.robustness);
        } else if (name == VK_KHR_PORTABILITY_SUBSET_EXTENSION_NAME) {
            features.portability = features.portability.value_or(
                Portability{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PORTABILITY_SUBSET_FEATURES_KHR});
            link(*features.portability);
        }
    }
    link(features.v13);
    link(features.v12);
    link(features.v11);
    return {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, next, features.core};
}

Features supportedFeatures(VkPhysicalDevice physical) {
    Features features;
    VkPhysicalDeviceFeatures2 query = chain(features, extensionsOf(physical));
    vkGetPhysicalDeviceFeatures2(physical, &query);
    features.core = query.features;
    return features;
}

struct Candidate {
    VkPhysicalDevice physical;
    DeviceInfo info;
    size_t rank; ///< Lower is better.
};

Candidate describe(VkPhysicalDevice physical) {
    constexpr std::array<std::pair<VkPhysicalDeviceType, const char*>, 4> kinds = {
        {{VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU, "discrete"},
         {VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU, "integrated"},
         {VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU, "virtual"},
         {VK_PHYSICAL_DEVICE_TYPE_CPU, "software"}}};
    VkPhysicalDeviceProperties properties;
    vkGetPhysicalDeviceProperties(physical, &properties);
    const uint32_t version = properties.apiVersion;
    const auto* kind = std::find_if(kinds.begin(), kinds.end(), [&](const auto& one) {
        return one.first == properties.deviceType;
    });
    Candidate candidate{physical,
                        {properties.deviceName, kind == kinds.end() ? "other" : kind->second, "",
                         fmt::format("{}.{}.{}", VK_API_VERSION_MAJOR(version),
                                     VK_API_VERSION_MINOR(version), VK_API_VERSION_PATCH(version))},
                        static_cast<size_t>(kind - kinds.begin())};
    if (version < VK_API_VERSION_1_3) {
        candidate.info.problem = "it lacks Vulkan 1.3";
        return candidate;
    }
    VkPhysicalDeviceDriverProperties driver{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
    VkPhysicalDeviceProperties2 more{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &driver};
    vkGetPhysicalDeviceProperties2(physical, &more);
    candidate.info.driver = fmt::format("{}, {}", driver.driverName, driver.driverInfo);
    if (!queueFamilyOf(physical))
        candidate.info.problem = "it has no queue for both graphics and compute";
    else if (!supportedFeatures(physical).v12.scalarBlockLayout)
        candidate.info.problem = "it lacks scalarBlockLayout, which Direct3D's packing needs";
    return candidate;
}

std::vector<Candidate> candidatesOf(VkInstance instance) {
    std::vector<Candidate> candidates;
    for (VkPhysicalDevice physical :
         enumerate<VkPhysicalDevice>(vkEnumeratePhysicalDevices, instance))
        candidates.push_back(describe(physical));
    if (candidates.empty())
        failMachine({}, noDevice);
    DeviceInfo& best =
        std::min_element(candidates.begin(), candidates.end(), [](const auto& a, const auto& b) {
            return std::pair(!a.info.problem.empty(), a.rank) <
                   std::pair(!b.info.problem.empty(), b.rank);
        })->info;
    best.isDefault = best.problem.empty();
    return candidates;
}

Candidate choose(const std::vector<Candidate>& candidates, const std::string& choice) {
    const bool byIndex = choice.find_first_not_of("0123456789") == std::string::npos;
    for (size_t i = 0; i < candidates.size(); ++i) {
        const DeviceInfo& info = candidates[i].info;
        const std::string words =
            lowercase(info.name + " " + info.kind + (info.isLavapipe() ? " lavapipe" : ""));
        if (choice.empty() ? !info.isDefault
            : byIndex      ? choice != std::to_string(i)
                           : words.find(lowercase(choice)) == std::string::npos)
            continue;
        if (!info.problem.empty())
            failMachine({}, "{} cannot be used: {}", info.name, info.problem);
        return candidates[i];
    }
    if (choice.empty())
        failMachine({}, noDevice);
    failMachine({}, "there is no device '{}'; 'fxlab devices' lists them", choice);
}

/// What Direct3D 11 has, where the device has it too. Each use checks for what it needs.
Features wantedOf(const Features& supported) {
    Features wanted{.core = supported.core,
                    .border = supported.border,
                    .robustness = supported.robustness,
                    .portability = supported.portability};
    wanted.robustness.nullDescriptor = VK_FALSE;
    wanted.core.sparseBinding = wanted.core.sparseResidencyBuffer =
        wanted.core.sparseResidencyImage2D = wanted.core.sparseResidencyImage3D =
            wanted.core.sparseResidency2Samples = wanted.core.sparseResidency4Samples =
                wanted.core.sparseResidency8Samples = wanted.core.sparseResidency16Samples =
                    wanted.core.sparseResidencyAliased = VK_FALSE;
    wanted.v11.shaderDrawParameters = supported.v11.shaderDrawParameters;
    wanted.v12.samplerMirrorClampToEdge = supported.v12.samplerMirrorClampToEdge;
    wanted.v12.shaderOutputLayer = supported.v12.shaderOutputLayer;
    wanted.v12.shaderOutputViewportIndex = supported.v12.shaderOutputViewportIndex;
    // Vulkan 1.3 guarantees these, or describe() has checked them.
    wanted.v12.scalarBlockLayout = wanted.v12.uniformBufferStandardLayout = VK_TRUE;
    wanted.v13.dynamicRendering = wanted.v13.synchronization2 = wanted.v13.maintenance4 = VK_TRUE;
    wanted.v13.shaderDemoteToHelperInvocation = wanted.v13.shaderTerminateInvocation = VK_TRUE;
    wanted.v13.robustImageAccess = wanted.v13.shaderZeroInitializeWorkgroupMemory = VK_TRUE;
    return wanted;
}

void createDevice(Context& context, bool present) {
    context.features = wantedOf(supportedFeatures(context.physical));
    // lavapipe's anisotropic filter draws rings round magnified texels; trilinear is nearer the
    // truth.
    if (context.info.isLavapipe())
        context.features.core.samplerAnisotropy = VK_FALSE;
    context.queueFamily = queueFamilyOf(context.physical).value_or(0);
    std::vector<const char*> extensions = extensionsOf(context.physical);
    if (present)
        extensions.push_back(VK_KHR_SWAPCHAIN_EXTENSION_NAME);
    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                        .queueFamilyIndex = context.queueFamily,
                                        .queueCount = 1,
                                        .pQueuePriorities = &priority};
    const VkPhysicalDeviceFeatures2 features = chain(context.features, extensions);
    const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                  .pNext = &features,
                                  .queueCreateInfoCount = 1,
                                  .pQueueCreateInfos = &queue,
                                  .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
                                  .ppEnabledExtensionNames = extensions.data()};
    {
        // lavapipe flushes denormals while it draws, as Direct3D does. Its compute threads keep
        // the mode of the thread that starts them.
        const FlushedDenormals flushed(context.info.isLavapipe());
        check(vkCreateDevice(context.physical, &info, nullptr, &context.device),
              "open " + context.info.name);
    }
    vkGetDeviceQueue(context.device, context.queueFamily, 0, &context.queue);

    VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
                                           &context.floatControls};
    vkGetPhysicalDeviceProperties2(context.physical, &properties);
    context.limits = properties.properties.limits;
    vkGetPhysicalDeviceMemoryProperties(context.physical, &context.memory);
    // Every device has one of the two.
    if (!(context.featuresOf(context.depthStencilFormat) &
          VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT))
        context.depthStencilFormat = VK_FORMAT_D24_UNORM_S8_UINT;
}

} // namespace

std::vector<DeviceInfo> listDevices() {
    Context context;
    createInstance(context, {});
    std::vector<DeviceInfo> devices;
    for (const Candidate& candidate : candidatesOf(context.instance))
        devices.push_back(candidate.info);
    return devices;
}

Device::Device(const DeviceOptions& options) : context_(std::make_unique<Context>()) {
    createInstance(*context_, options);
    const Candidate chosen = choose(candidatesOf(context_->instance), options.choice);
    context_->physical = chosen.physical;
    context_->info = chosen.info;
    createDevice(*context_, !options.windowExtensions.empty());
}

Device::~Device() = default;

const DeviceInfo& Device::info() const {
    return context_->info;
}

uint32_t Device::constantAlignment() const {
    return static_cast<uint32_t>(context_->limits.minUniformBufferOffsetAlignment);
}

bool Device::isAbandoned() const {
    return context_->abandoned;
}

std::vector<std::string> Device::takeMessages() {
    const std::scoped_lock lock(context_->messagesMutex);
    return std::exchange(context_->messages, {});
}

} // namespace fxlab
