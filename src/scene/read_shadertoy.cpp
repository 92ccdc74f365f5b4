#include "base/file.hpp"
#include "base/text.hpp"
#include "scene/readers.hpp"
#include "scene/stand_ins.hpp"
#include "shader/shadertoy_channels.hpp"
#include "shader/shadertoy_export.hpp"

#include <algorithm>

/// Says a Shadertoy shader in the scene's own terms: a full-screen pass for the image and for each
/// buffer, and a target or texture for each thing that they read.
namespace fxlab {
namespace {

using Kind = ToyChannel::Kind;

constexpr std::array<std::string_view, toyChannelCount> channelKeys = {"channel0", "channel1",
                                                                       "channel2", "channel3"};

template <class Keys>
bool isAmong(const Keys& keys, std::string_view key) {
    return std::find(keys.begin(), keys.end(), key) != keys.end();
}

/// What one channel reads.
struct ChannelSource {
    std::string reference; ///< Empty for nothing.
    std::string_view samplerSuffix = "2D";
};

class ShadertoyReader {
public:
    ShadertoyReader(const Node& node, size_t index, const std::vector<std::string>& includeFolders,
                    Scene& scene, LoadLog& log)
        : node_(node), index_(index), includeFolders_(includeFolders), scene_(scene), log_(log),
          at_(node.find("shadertoy")->location) {}

    void run() {
        readCode();
        readImagePass();
        for (const ToyPass& pass : toy_.passes)
            if (pass.key != toyImageKey)
                addTarget(pass.key, scene_.targets[image_.targets.front()], Format::Rgba32F);
        for (const ToyPass& pass : toy_.passes)
            addPass(pass);
    }

private:
    Node text(std::string key, std::string value) const {
        return {.kind = Node::Kind::String,
                .text = std::move(value),
                .key = std::move(key),
                .location = at_,
                .keyLocation = at_};
    }

    Node table(std::string key, std::vector<Node> items) const {
        return {
            .items = std::move(items), .key = std::move(key), .location = at_, .keyLocation = at_};
    }

    std::string pathOf(const Node& node) const {
        return resolvePath(node, as<std::string>(node), includeFolders_);
    }

    std::shared_ptr<const Source> codeOf(const Node& node) const {
        log_.dependOn(pathOf(node));
        auto source = readSource(pathOf(node), node.location);
        if (!isShadertoy(*source))
            fail(
                node.location,
                "'{}' is not a Shadertoy shader, which has mainImage and no entry point of its own",
                source->name);
        return source;
    }

    std::string nameOf(std::string_view part) const { return fmt::format("{}_{}", name_, part); }

    void readCode() {
        const auto source = codeOf(*node_.find("shadertoy"));
        toy_ = toyOf(source, std::string(toyImageKey), log_);
        for (const ToyPass& pass : toy_.passes)
            files_[pass.key] = source->name;
        for (const std::string_view key : toyBufferKeys) {
            const Node* buffer = node_.find(key);
            if (!buffer)
                continue;
            Fields fields(*buffer);
            const Node* file = fields.find("file");
            for (const std::string_view channel : channelKeys)
                fields.find(channel);
            fields.finish();
            if (!toy_.find(key) && !file)
                fail(buffer->keyLocation, "'{}' needs a file, such as file = \"a.glsl\"", key);
            if (!toy_.find(key))
                toy_.passes.insert(toy_.passes.end() - 1, {std::string(key), codeOf(*file)});
            if (file)
                files_[std::string(key)] = codeOf(*file)->name;
        }
        if (const Node* common = node_.find("common")) {
            log_.dependOn(pathOf(*common));
            toy_.common = readSource(pathOf(*common), common->location);
        }
    }

    /// The keys that are not Shadertoy's are those of any full-screen pass.
    void readImagePass() {
        const Node* name = node_.find("name");
        name_ = name ? as<std::string>(*name) : index_ == 0 ? "toy" : fmt::format("toy{}", index_);
        if (name_.find('.') != std::string::npos)
            failExpected(*name, "a name with no dot in it");
        for (const char* key : {"draw", "fullscreen", "compute", "viewport"})
            if (const Node* other = node_.find(key))
                fail(other->keyLocation, "'{}' does not go with 'shadertoy'", key);
        Node rest = node_;
        std::erase_if(rest.items, [](const Node& item) {
            return item.key == "shadertoy" || item.key == "common" ||
                   isAmong(channelKeys, item.key) || isAmong(toyBufferKeys, item.key);
        });
        rest.items.push_back(text("fullscreen", name_));
        materialCalled(name_);
        image_ = readPass(rest, scene_);
    }

    /// The scene may have written it already, to give it values or states.
    uint32_t materialCalled(const std::string& name) {
        for (uint32_t i = 0; i < scene_.materials.size(); ++i) {
            const Material& material = scene_.materials[i];
            if (material.name == name && (!material.stages.empty() || material.effect))
                fail(at_, "there is a material '{}' already; give this pass another name", name);
            if (material.name == name)
                return i;
        }
        scene_.materials.push_back({{name, at_}});
        return static_cast<uint32_t>(scene_.materials.size() - 1);
    }

    std::optional<uint32_t> findTarget(std::string_view part) const {
        for (uint32_t i = 0; i < scene_.targets.size(); ++i)
            if (scene_.targets[i].name == nameOf(part))
                return i;
        return std::nullopt;
    }

    void addTarget(std::string_view part, const Target& sizedAs, Format format) {
        if (findTarget(part))
            fail(at_, "there is a target '{}' already; give this pass another name", nameOf(part));
        Target target{{nameOf(part), at_}, format, sizedAs.size, sizedAs.scale};
        scene_.targets.push_back(std::move(target));
    }

    /// A pass that fills the target `part`, with the material of the same name.
    Pass passTo(std::string_view part) {
        Pass pass{{nameOf(part), node_.location}, Pass::Kind::Fullscreen};
        pass.enabled = image_.enabled;
        pass.material = materialCalled(nameOf(part));
        pass.targets = {findTarget(part).value_or(0)};
        pass.defines = image_.defines;
        return pass;
    }

    /// Adds, once, a target that a function of the standard library fills.
    std::string addHelper(const std::string& part, const char* entry, const Target& like,
                          std::vector<Node> values) {
        if (!findTarget(part)) {
            addTarget(part, like, like.format);
            const Pass& pass = scene_.passes.emplace_back(passTo(part));
            Material& material = scene_.materials[pass.material.value_or(0)];
            material.stages = {{resolvePath({}, "fxlab/shadertoy.hlsl", includeFolders_),
                                {.name = entry, .stage = Stage::Pixel, .wantedAt = at_}}};
            material.values.items = std::move(values);
        }
        return part;
    }

    ChannelSource targetSource(std::string_view part, const ToyChannel& channel) {
        scene_.targets[findTarget(part).value_or(0)].mips |=
            channel.filter == ToyChannel::Filter::Mipmap;
        return {"@target." + nameOf(part)};
    }

    /// A pass sees this frame of the buffers before it, and the last frame of itself and the rest.
    ChannelSource bufferSource(const ToyPass& reader, const ToyChannel& channel,
                               const Location& at) {
        const ToyPass* buffer = toy_.find(channel.source);
        if (!buffer)
            fail(at, "this pass has no '{0}'; add {0} = {{ file = ... }}", channel.source);
        ChannelSource source = targetSource(buffer->key, channel);
        source.reference += buffer < &reader ? "" : ".previous";
        return source;
    }

    ChannelSource addTexture(Texture texture, Kind kind) {
        texture.name = nameOf(fmt::format("texture{}", scene_.textures.size()));
        scene_.textures.push_back(std::move(texture));
        return {"@texture." + scene_.textures.back().name, samplerSuffixOf(kind)};
    }

    ChannelSource fileSource(const std::vector<std::string>& paths, const ToyChannel& channel,
                             const Location& at) {
        Texture texture{{"", at}};
        for (const std::string& path : paths)
            texture.files.emplace_back(path, at);
        texture.cube = paths.size() > 1;
        texture.srgb = channel.srgb;
        texture.flip = channel.flip && !texture.cube && extensionOf(paths[0]) != ".dds";
        const bool volume = channel.kind == Kind::Volume;
        return addTexture(texture, texture.cube ? Kind::Cube
                                   : volume     ? Kind::Volume
                                                : Kind::Picture);
    }

    /// The scene's own images start with the top row, so a target is read through a flipped copy.
    ChannelSource sceneSource(const Node& written, const ToyChannel& channel) {
        const std::vector<std::string> parts = split(written.text, '.');
        if (parts.size() == 2 && parts[0] == "@texture") {
            const bool cube =
                scene_
                    .textures[indexOfNamed(scene_.textures, parts[1], "texture", written.location)]
                    .cube;
            return {written.text, samplerSuffixOf(cube ? Kind::Cube : Kind::Picture)};
        }
        if (parts.size() != 2 || parts[0] != "@target")
            failExpected(written, R"("@texture.NAME" or "@target.NAME")");
        const Target target =
            scene_.targets[indexOfNamed(scene_.targets, parts[1], "target", written.location)];
        if (target.cube || !channel.flip)
            return {written.text, samplerSuffixOf(target.cube ? Kind::Cube : Kind::Picture)};
        return targetSource(
            addHelper("flipped_" + target.name, "Flip", target, {text("source", written.text)}),
            channel);
    }

    /// An export's media is looked for beside it, under the name that it has on the site.
    ChannelSource mediaSource(const ToyPass& pass, size_t number, const ToyChannel& channel) {
        const std::string& file = files_[pass.key];
        std::vector<std::string> paths;
        if (!channel.source.empty() &&
            (channel.kind == Kind::Picture || channel.kind == Kind::Cube))
            paths.push_back(joinPath(folderOf(file), fileNameOf(channel.source)));
        for (int face = 1; channel.kind == Kind::Cube && !paths.empty() && face < 6; ++face)
            paths.push_back(joinPath(folderOf(file), fmt::format("{}_{}{}", stemOf(paths[0]), face,
                                                                 extensionOf(paths[0]))));
        for (const std::string& path : paths)
            log_.dependOn(path);
        if (!paths.empty() && std::all_of(paths.begin(), paths.end(), isFile))
            return fileSource(paths, channel, at_);

        Texture texture{{"", at_}};
        std::string problem = channel.source.empty()
                                  ? "has nothing to read"
                                  : fmt::format("wants '{}', which is not here", channel.source);
        std::string value = "FILE";
        if (channel.kind == Kind::Cube) {
            texture.image = skyStandIn();
            value = "[SIX FILES]";
        } else if (channel.kind == Kind::Volume) {
            texture.image = volumeStandIn();
            value = "FILE.dds";
        } else if (channel.kind == Kind::Sound) {
            texture.image = silenceStandIn();
            problem = "is sound, which fxlab does not play";
        } else if (channel.kind == Kind::Video) {
            texture.image = photoStandIn();
            problem = "is a video or a webcam, which fxlab does not play";
        } else {
            texture.image =
                extensionOf(channel.source) == ".jpg" ? photoStandIn() : noiseStandIn(channel.flip);
        }
        log_.warn(wholeFile(pass.code->name),
                  "iChannel{} {}, so it shows a stand-in; {}give it a picture with --set "
                  "pass.{}.{}channel{}={}",
                  number, problem,
                  paths.empty() ? ""
                                : fmt::format("save it as {}{}, or ", paths.front(),
                                              paths.size() > 1 ? " and its _1 to _5" : ""),
                  index_, pass.key == toyImageKey ? "" : pass.key + ".", number, value);
        return addTexture(texture, channel.kind);
    }

    /// Takes what the scene writes for a channel over what the export says. Returns the value that
    /// names a source of the scene's own, if there is one.
    static const Node* readChannel(const Node& node, ToyChannel& channel) {
        const Node* source = node.is(Node::Kind::Table) ? node.find("source") : &node;
        if (source && (isAmong(toyBufferKeys, source->text) || source->text == "keyboard")) {
            const bool keys = source->text == "keyboard";
            channel = {keys ? Kind::Keyboard : Kind::Buffer, source->text,
                       keys ? ToyChannel::Filter::Nearest : ToyChannel::Filter::Linear, false};
            source = nullptr;
        }
        if (node.is(Node::Kind::Table)) {
            Fields fields(node);
            fields.find("source");
            fields.choose("filter", channel.filter, namesOf("nearest", "linear", "mipmap"));
            fields.choose("wrap", channel.repeat, namesOf("clamp", "repeat"));
            fields.read("vflip", channel.flip);
            fields.read("srgb", channel.srgb);
            fields.finish();
        }
        return source;
    }

    bool mentions(const ToyPass& pass, size_t number) const {
        const std::string name = fmt::format("iChannel{}", number);
        return pass.code->text.find(name) != std::string::npos ||
               (toy_.common && toy_.common->text.find(name) != std::string::npos);
    }

    ChannelSource sourceOf(const ToyPass& pass, size_t number, ToyChannel& channel) {
        const Node* keys = pass.key == toyImageKey ? &node_ : node_.find(pass.key);
        const Node* written = keys ? keys->find(channelKeys[number]) : nullptr;
        if (const Node* own = written ? readChannel(*written, channel) : nullptr) {
            if (own->text.starts_with('@'))
                return sceneSource(*own, channel);
            std::vector<std::string> paths;
            for (const Node& file : asList(*own))
                paths.push_back(pathOf(file));
            if (paths.size() != 1 && paths.size() != 6)
                failExpected(*own, "one picture, or six for a cube map");
            return fileSource(paths, channel, own->location);
        }
        if (channel.kind == Kind::Buffer)
            return bufferSource(pass, channel, written ? written->location : at_);
        if (channel.kind == Kind::Keyboard)
            return targetSource(addHelper("keyboard", "Keyboard",
                                          {.format = Format::R8, .size = Extent{256, 3}}, {}),
                                channel);
        // An export says that a channel is empty; of a bare file, it is only not known.
        const bool exported = isToyExport(files_[pass.key]);
        if (channel.kind == Kind::Empty && (exported || !mentions(pass, number)))
            return {};
        if (channel.kind == Kind::Empty)
            channel.kind = channelKindByUse(toy_, pass, number);
        return mediaSource(pass, number, channel);
    }

    std::vector<Node> samplerOf(const ToyChannel& channel, const ChannelSource& source) const {
        Node texture = text("texture", source.reference);
        if (source.reference.empty()) { // Opaque black.
            texture.kind = Node::Kind::Array;
            texture.items.assign(3, {.kind = Node::Kind::Float, .location = at_});
        }
        std::vector<Node> states = {
            texture, text("address", channel.repeat ? "wrap" : "clamp"),
            text("filter", channel.filter == ToyChannel::Filter::Nearest ? "point" : "linear")};
        if (channel.filter != ToyChannel::Filter::Mipmap)
            states.push_back({.kind = Node::Kind::Float, .key = "max_lod", .location = at_});
        return states;
    }

    void addPass(const ToyPass& toyPass) {
        std::vector<Define> defines = {{toyPassDefine, toyPass.key}};
        if (node_.find("common"))
            defines.push_back({toyCommonDefine, toy_.common->name});
        std::vector<Node> values;
        Node sizes = table("iChannelResolution", {});
        sizes.kind = Node::Kind::Array;
        for (size_t i = 0; i < toyChannelCount; ++i) {
            ToyChannel channel = toyPass.channels[i];
            const ChannelSource source = sourceOf(toyPass, i, channel);
            defines.push_back(
                {toyChannelDefine + std::to_string(i), std::string(source.samplerSuffix)});
            for (const char* suffix : {"", "Sampler"})
                values.push_back(
                    table(fmt::format("iChannel{}{}", i, suffix), samplerOf(channel, source)));
            const std::vector<std::string> parts = split(source.reference, '.');
            sizes.items.push_back(source.reference.empty()
                                      ? Node{.kind = Node::Kind::Float, .location = at_}
                                      : text("", parts[0] + "." + parts[1] + ".size"));
        }
        values.push_back(sizes);

        const Pass& pass =
            scene_.passes.emplace_back(toyPass.key == toyImageKey ? image_ : passTo(toyPass.key));
        Material& material = scene_.materials[pass.material.value_or(0)];
        material.stages = {
            {files_[toyPass.key], {.name = "main", .stage = Stage::Pixel, .wantedAt = at_}}};
        material.defines.insert(material.defines.end(), defines.begin(), defines.end());
        material.values.items.insert(material.values.items.end(), values.begin(), values.end());
    }

    const Node& node_;
    size_t index_;
    const std::vector<std::string>& includeFolders_;
    Scene& scene_;
    LoadLog& log_;
    Location at_;
    std::string name_;
    Toy toy_;
    std::map<std::string, std::string> files_; ///< What holds the code of each pass, by its key.
    Pass image_;
};

} // namespace

void addShadertoy(const Node& node, size_t index, const std::vector<std::string>& includeFolders,
                  Scene& scene, LoadLog& log) {
    ShadertoyReader(node, index, includeFolders, scene, log).run();
}

} // namespace fxlab
