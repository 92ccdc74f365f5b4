#include "base/file.hpp"
#include "base/text.hpp"
#include "scene/scene.hpp"
#include "support/support.hpp"

#include <nlohmann/json.hpp>

namespace fxlab::test {
namespace {

using Json = nlohmann::json;
using Words = std::set<std::string>;

std::string errorInScene(const std::string& text) {
    const auto source = std::make_shared<const Source>(
        Source{projectPath("tests/scenes/shadertoy/probe.toml"), text});
    LoadLog log;
    return errorOf([&] { readScene(parseToml(source), {projectPath("stdlib")}, log); });
}

/// What the reader says that it expects in place of something that is near no name at all.
Words expectedBy(const std::string& text) {
    std::string message = errorInScene(text);
    const size_t start = message.find("; expected ");
    if (start == std::string::npos)
        return {"the reader said: " + message};
    message = message.substr(start + 11, message.find('\n') - start - 11);
    std::erase(message, ',');
    const std::vector<std::string> list = split(message, ' ');
    Words words(list.begin(), list.end());
    words.erase("or");
    return words;
}

/// The strings that a schema lists, through its references and alternatives.
Words choicesOf(const Json& whole, const Json& schema) {
    Words words = schema.value("enum", Words());
    if (schema.contains("$ref"))
        words.merge(choicesOf(
            whole, whole.at(Json::json_pointer(schema.at("$ref").get<std::string>().substr(1)))));
    for (const char* combination : {"anyOf", "allOf"})
        for (const Json& part : schema.value(combination, Json::array()))
            words.merge(choicesOf(whole, part));
    return words;
}

TEST(Schema, HasTheKeysAndChoicesOfTheReader) {
    // For each table, the beginnings of scenes to which one of its keys can be added.
    const std::string mesh = "object.a.mesh.";
    const std::string pass = "[material.m]\n[[pass]]\n";
    const std::string toy = pass + "shadertoy = 'inputs.glsl'\n";
    std::map<std::string, std::vector<std::string>> places = {
        {"output", {"output."}},
        {"orbit", {"object.a.orbit."}},
        {"texture", {"[material.m]\n[texture.a]\nmaterial = 'm'\n", "[texture.a]\nfile = 'a'\n"}},
        {"stencil_face", {"material.a.stencil.back."}},
        {"mesh", {mesh, mesh + "file = 'a'\n" + mesh, mesh + "positions = [[0, 0]]\n" + mesh}},
        {"instance", {"[[object.a.instances]]\n"}},
        {"instance_grid", {"object.a.instances."}},
        {"pass", {pass, pass + "compute = 'm'\n", toy}},
        {"channel", {toy + "channel0.source = 'keyboard'\nchannel0."}},
        {"shadertoy_buffer", {toy + "buffer_a.file = 'inputs.glsl'\nbuffer_a."}},
        {"control", {"[[control]]\n"}},
        {"need", {"[[need]]\n"}},
        {"expect", {"[[expect]]\n", "[[expect]]\nimage = 'a'\n", "[[expect]]\nbuffer = 'a'\n"}},
    };
    for (const char* section : {"camera", "light", "target", "buffer", "material", "object"})
        places[section] = {fmt::format("{}.a.", section)};
    for (const char* state : {"blend", "depth", "stencil", "depth_bias"})
        places[state] = {fmt::format("material.a.{}.", state)};
    for (const char* shape : {"grid", "cube", "prism", "torus", "points"})
        places["mesh"].push_back(fmt::format("{0}shape = '{1}'\n{0}", mesh, shape));
    places["root"] = {""};

    const Json whole = Json::parse(readSource(projectPath("docs/scene.schema.json"))->text);
    Json tables = whole.at("definitions");
    tables["root"] = whole;
    for (const auto& [name, table] : tables.items()) {
        if (!table.contains("properties"))
            continue;
        Words known;
        for (const std::string& place : places.at(name))
            known.merge(expectedBy(place + "qqqqqqqqq = 1"));
        for (const auto& [key, property] : table.at("properties").items()) {
            known.erase(key);
            const Words choices = choicesOf(whole, property);
            bool agreed = false;
            for (const std::string& place : places.at(name)) {
                const std::string text = place + key + " = 'qqqqqqqqq'";
                agreed |= choices.empty() ? !contains(errorInScene(text), "unknown key")
                                          : expectedBy(text) == choices;
            }
            EXPECT_TRUE(agreed) << name << "." << key;
        }
        EXPECT_EQ(known, Words()) << "the schema lacks these keys of " << name;
    }
}

} // namespace
} // namespace fxlab::test
