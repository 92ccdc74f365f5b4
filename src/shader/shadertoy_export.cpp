#include "shader/shadertoy_export.hpp"

#include "base/file.hpp"
#include "base/text.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <map>

namespace fxlab {
namespace {

using Json = nlohmann::json;

/// The first of the members that is there; null if none is.
const Json* memberOf(const Json& object, std::initializer_list<const char*> names) {
    for (const char* name : names)
        if (const auto found = object.find(name); found != object.end())
            return &*found;
    return nullptr;
}

/// The two dialects differ in names, and in whether ids and flags are strings.
std::string textOf(const Json& object, std::initializer_list<const char*> names) {
    const Json* member = memberOf(object, names);
    if (!member || member->is_structured() || member->is_null())
        return {};
    return member->is_string() ? member->get<std::string>() : member->dump();
}

std::span<const Json> listOf(const Json& object, const char* name) {
    const Json* list = memberOf(object, {name});
    if (!list || !list->is_array())
        return {};
    return list->get_ref<const Json::array_t&>();
}

Json parseJson(const std::shared_ptr<const Source>& source) {
    try {
        return Json::parse(source->text);
    } catch (const Json::parse_error& error) {
        Location at{source, 1, 1};
        for (const char c : std::string_view(source->text).substr(0, error.byte - 1)) {
            at.line += c == '\n';
            at.column = c == '\n' ? 1 : at.column + ((c & 0xC0) != 0x80);
        }
        fail(at, "this is not valid JSON");
    } catch (const Json::out_of_range&) {
        fail({source}, "a number in this JSON is too large");
    }
}

/// Looks through what the API and the site's bulk export put around a shader.
const Json& shaderIn(const Json& root, const Location& at) {
    const Json* wrapped = memberOf(root, {"Shader", "shaders"});
    const Json& inner = wrapped ? *wrapped : root;
    if (inner.is_array() && inner.size() > 1)
        fail(at, "this file holds {} shaders; export one alone", inner.size());
    const Json& shader = inner.is_array() && !inner.empty() ? inner.front() : inner;
    if (const std::string error = textOf(root, {"Error"}); !error.empty())
        fail(at, "this is Shadertoy's error message, not a shader: {}", error);
    if (listOf(shader, "renderpass").empty())
        fail(at, "this is not a Shadertoy export: it has no 'renderpass' list");
    return shader;
}

class ExportReader {
public:
    ExportReader(const std::shared_ptr<const Source>& json, LoadLog& log) : at_{json}, log_(log) {}

    Toy run(std::span<const Json> passes) {
        const Json* image = nullptr;
        std::vector<std::pair<std::string, const Json*>> buffers;
        for (const Json& pass : passes) {
            const std::string type = textOf(pass, {"type"});
            if (type == "image")
                image = image ? image : &pass;
            else if (type == "common")
                toy_.common = toy_.common ? toy_.common : codeOf(pass, "Common");
            else if (type != "buffer")
                leaveOut(type);
            else if (!keyOfId_.contains(outputOf(pass)))
                buffers.emplace_back(keyOfId_[outputOf(pass)] = freeKey(pass), &pass);
        }
        if (!image)
            fail(at_, "this export has no Image pass");
        for (const auto& [key, pass] : buffers)
            addPass(*pass, key, "Buffer " + uppercase(key.substr(key.size() - 1)));
        addPass(*image, std::string(toyImageKey), "Image");
        return std::move(toy_);
    }

private:
    void leaveOut(const std::string& type) const {
        if (type == "cubemap")
            fail(at_, "this shader has a Cubemap pass, which fxlab cannot run");
        if (type != "sound")
            fail(at_, "this export has a pass of the unknown type '{}'", type);
        log_.warn(at_, "fxlab plays no sound, so the Sound pass is left out");
    }

    static std::string outputOf(const Json& pass) {
        const std::span<const Json> outputs = listOf(pass, "outputs");
        return outputs.empty() ? textOf(pass, {"name"}) : textOf(outputs.front(), {"id"});
    }

    /// The key with the letter that ends the pass's name, or else the first that is free.
    std::string freeKey(const Json& pass) const {
        const std::string name = lowercase(textOf(pass, {"name"}));
        std::string chosen;
        for (const std::string_view key : toyBufferKeys) {
            const bool taken = std::any_of(keyOfId_.begin(), keyOfId_.end(),
                                           [&](const auto& entry) { return entry.second == key; });
            if (!taken && (chosen.empty() || name.ends_with(key.back())))
                chosen = key;
        }
        if (chosen.empty())
            fail(at_, "this export has more than {} buffers", toyBufferKeys.size());
        return chosen;
    }

    std::shared_ptr<const Source> codeOf(const Json& pass, const std::string& title) const {
        const Json* code = memberOf(pass, {"code"});
        if (!code || !code->is_string())
            fail(at_, "the pass {} has no 'code'", title);
        return std::make_shared<const Source>(
            Source{fmt::format("{} ({})", at_.source->name, title),
                   decodeText(bytesOf(code->get_ref<const std::string&>()))});
    }

    ToyChannel::Kind kindOf(const std::string& type) const {
        using enum ToyChannel::Kind;
        constexpr std::array<std::pair<std::string_view, ToyChannel::Kind>, 10> kinds = {
            {{"buffer", Buffer},
             {"keyboard", Keyboard},
             {"texture", Picture},
             {"cubemap", Cube},
             {"volume", Volume},
             {"video", Video},
             {"webcam", Video},
             {"music", Sound},
             {"musicstream", Sound},
             {"mic", Sound}}};
        for (const auto& [name, kind] : kinds)
            if (name == type)
                return kind;
        fail(at_, "this export has an input of the unknown type '{}'", type);
    }

    ToyChannel channelOf(const Json& input) const {
        ToyChannel channel{kindOf(textOf(input, {"type", "ctype"})),
                           textOf(input, {"filepath", "src"})};
        if (channel.kind == ToyChannel::Kind::Buffer) {
            const auto key = keyOfId_.find(textOf(input, {"id"}));
            if (key == keyOfId_.end())
                return {};
            channel.source = key->second;
        }
        if (const Json* sampler = memberOf(input, {"sampler"})) {
            using enum ToyChannel::Filter;
            const std::string filter = textOf(*sampler, {"filter"});
            channel.filter = filter == "mipmap" ? Mipmap : filter == "linear" ? Linear : Nearest;
            channel.repeat = textOf(*sampler, {"wrap"}) != "clamp";
            channel.flip = textOf(*sampler, {"vflip"}) == "true";
            channel.srgb = textOf(*sampler, {"srgb"}) == "true";
        }
        return channel;
    }

    void addPass(const Json& json, const std::string& key, const std::string& title) {
        ToyPass pass{key, codeOf(json, title)};
        for (const Json& input : listOf(json, "inputs")) {
            const std::string number = textOf(input, {"channel"});
            if (number.size() != 1 || number < "0" || number > "3")
                fail(at_, "an input of the pass {} is not for one of the channels 0 to 3", title);
            pass.channels[number[0] - '0'] = channelOf(input);
        }
        toy_.passes.push_back(std::move(pass));
    }

    Location at_;
    LoadLog& log_;
    Toy toy_;
    std::map<std::string, std::string> keyOfId_;
};

} // namespace

std::string_view samplerSuffixOf(ToyChannel::Kind kind) {
    return kind == ToyChannel::Kind::Cube ? "Cube" : kind == ToyChannel::Kind::Volume ? "3D" : "2D";
}

const ToyPass* Toy::find(std::string_view key) const {
    const auto found = std::find_if(passes.begin(), passes.end(),
                                    [&](const ToyPass& pass) { return pass.key == key; });
    return found == passes.end() ? nullptr : &*found;
}

Toy readToyExport(const std::shared_ptr<const Source>& json, LoadLog& log) {
    const Json root = parseJson(json);
    return ExportReader(json, log).run(listOf(shaderIn(root, {json}), "renderpass"));
}

bool isToyExport(std::string_view path) {
    return extensionOf(path) == ".json";
}

Toy toyOf(const std::shared_ptr<const Source>& source, const std::string& key, LoadLog& log) {
    return isToyExport(source->name) ? readToyExport(source, log) : Toy{.passes = {{key, source}}};
}

} // namespace fxlab
