#include "base/text.hpp"
#include "scene/readers.hpp"

namespace fxlab {
namespace {

/// "KEY=VALUE". The value counts as written where the string is, for messages and for paths.
Setting readSettingText(const Node& text) {
    const auto written = as<std::string>(text);
    try {
        Setting setting = parseSetting(written, text.location.source->name);
        setting.value.location = setting.value.keyLocation = text.location;
        return setting;
    } catch (const Error&) {
        failExpected(text, R"(a table of keys, or "KEY=VALUE")");
    }
}

/// NaN and infinity may be expected, so these are not finite numbers as others are.
std::vector<double> readExpectedValues(const Node& node) {
    std::vector<double> values;
    for (const Node* value : flattened(node)) {
        if (!value->isNumber())
            failExpected(*value, "a number");
        values.push_back(value->number);
    }
    if (values.empty())
        failExpected(node, "at least one number");
    return values;
}

} // namespace

Control readControl(const Node& node) {
    Fields fields(node);
    Control control{.location = node.location};
    const Node* key = fields.find("key");
    fields.read("label", control.label);
    fields.read("range", control.range);
    if (const Node* choices = fields.find("choices")) {
        if (choices->items.empty())
            failExpected(*choices, "a list of values, or a table from labels to values");
        control.choices = choices->items;
        for (Node& choice : control.choices)
            if (choice.key.empty())
                choice.key = choice.is(Node::Kind::String) ? choice.text : toToml(choice);
    }
    fields.finish();
    fields.allowOneOf({"range", "choices"});
    if (!key)
        fail(node.location, R"(a control needs a key, such as key = "values.amplitude")");
    control.path = split(as<std::string>(*key), '.');
    control.location = key->location;
    if (control.label.empty())
        control.label = control.path.back();
    return control;
}

Expectation readExpectation(const Node& node) {
    Fields fields(node);
    Expectation expectation{{"", node.location}};
    fields.allowOneOf({"pixel", "image", "buffer"});
    fields.allowOneOf({"time", "frame"});
    fields.read("name", expectation.name);
    const Node* pixel = fields.find("pixel");
    const Node* values = nullptr;
    if (const Node* image = fields.find("image")) {
        expectation.kind = Expectation::Kind::Image;
        expectation.image = resolvePath(*image, as<std::string>(*image));
        fields.read("share", expectation.share);
    } else if (fields.find("buffer")) {
        expectation.kind = Expectation::Kind::Buffer;
        fields.read("buffer", expectation.buffer);
        fields.read("offset", expectation.offset);
        values = fields.find("values");
    } else {
        values = fields.find("color");
    }
    if (expectation.kind != Expectation::Kind::Buffer) {
        fields.read("target", expectation.target);
        fields.read("layer", expectation.layer);
    }
    fields.read("tolerance", expectation.tolerance);
    fields.read("time", expectation.time);
    fields.read("frame", expectation.frame);
    if (const Node* set = fields.find("set")) {
        if (set->is(Node::Kind::Table))
            expectation.settings = settingsOf(*set);
        else
            for (const Node& text : asList(*set))
                expectation.settings.push_back(readSettingText(text));
    }
    fields.finish();

    if (expectation.tolerance < 0)
        failExpected(*node.find("tolerance"), "0 or more");
    if (expectation.share < 0 || expectation.share >= 1)
        failExpected(*node.find("share"), "at least 0 and below 1");
    if (expectation.kind == Expectation::Kind::Image)
        return expectation;
    if (!values || (expectation.kind == Expectation::Kind::Pixel && !pixel))
        fail(node.location,
             "an expectation needs 'pixel' and 'color', 'buffer' and 'values', or 'image'");
    expectation.values = readExpectedValues(*values);
    expectation.location = values->location;
    if (pixel) {
        if (!pixel->is(Node::Kind::Array) || pixel->items.size() != 2)
            failExpected(*pixel, "[x, y]");
        expectation.pixel = {as<uint32_t>(pixel->items[0]), as<uint32_t>(pixel->items[1])};
        if (expectation.values.size() > 4)
            failExpected(*values, "1 to 4 numbers");
    }
    return expectation;
}

} // namespace fxlab
