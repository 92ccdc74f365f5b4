#include "shader/cpp_structs.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace fxlab {
namespace {

/// Good names in HLSL that C++ keeps for itself, or that windows.h defines.
constexpr std::string_view cppKeywords[] = {
    "alignas", "alignof",  "and",      "auto",    "catch",    "char",     "class",   "concept",
    "delete",  "enum",     "explicit", "far",     "friend",   "goto",     "long",    "mutable",
    "near",    "new",      "not",      "nullptr", "operator", "or",       "private", "protected",
    "public",  "requires", "short",    "signed",  "sizeof",   "template", "this",    "throw",
    "try",     "typename", "union",    "using",   "virtual",  "xor"};

/// Makes a name valid and unlike those in `used`, and adds it to them.
std::string claim(std::string name, std::set<std::string>& used) {
    std::erase(name, '$');
    std::ranges::replace(name, ':', '_');
    while (name.empty() || std::ranges::find(cppKeywords, name) != std::end(cppKeywords) ||
           !used.insert(name).second)
        name += '_';
    return name;
}

std::string_view elementTypeOf(const Variable& variable) {
    return std::string_view(variable.typeName).substr(0, variable.typeName.find('['));
}

class StructWriter {
public:
    std::string text;

    /// Writes a struct of `size` bytes, unless an equal one is there, and gives its name.
    std::string define(const std::string& wanted, const std::vector<Variable>& variables,
                       uint32_t size, std::string_view comment = {}) {
        Body body;
        const std::vector<const Variable*> sorted = inOffsetOrder(variables);
        for (size_t i = 0; i < sorted.size(); ++i)
            addMember(body, *sorted[i],
                      (i + 1 < sorted.size() ? sorted[i + 1]->offset : size) - sorted[i]->offset);
        pad(body, size);

        std::string& name = known_[wanted + body.text];
        if (!name.empty())
            return name;
        // A member may not have the name of its struct, nor that of a type that it uses.
        std::set<std::string> used = names_;
        used.insert(body.names.begin(), body.names.end());
        names_.insert(name = claim(wanted, used));
        text += fmt::format("{}struct {} {{\n{}}};\n", comment, name, body.text);
        for (const auto& [member, offset] : body.offsets)
            text +=
                fmt::format("static_assert(offsetof({}, {}) == {}, \"\");\n", name, member, offset);
        if (size > 0)
            text += fmt::format("static_assert(sizeof({}) == {}, \"\");\n", name, size);
        text += '\n';
        return name;
    }

private:
    struct Body {
        std::string text;
        std::set<std::string> names;
        std::vector<std::pair<std::string, uint32_t>> offsets;
        uint32_t end = 0;
    };

    static void pad(Body& body, uint32_t to) {
        if (to > body.end) {
            body.text +=
                fmt::format("    std::uint32_t {}[{}];\n",
                            claim(fmt::format("pad{}", body.end), body.names), (to - body.end) / 4);
            body.end = to;
        }
    }

    static void add(Body& body, std::string_view type, const std::string& wanted,
                    std::string_view sizes, uint32_t bytes, std::string_view comment) {
        const std::string name = claim(wanted, body.names);
        const char* keyword =
            body.names.contains(std::string(type)) && type != "float" ? "struct " : "";
        body.text += fmt::format("    {}{} {}{};{}{}\n", keyword, type, name, sizes,
                                 comment.empty() ? "" : " // ", comment);
        body.offsets.emplace_back(name, body.end);
        body.end += bytes;
    }

    /// `room` is the distance to the next variable, which may lie in this one's last register.
    void addMember(Body& body, const Variable& variable, uint32_t room) {
        if (variable.offset < body.end) {
            body.text += fmt::format("    // {} overlaps the member before it.\n", variable.name);
            return;
        }
        pad(body, variable.offset);
        if (variable.members.empty())
            addNumbers(body, variable, room);
        else
            addStructs(body, variable, room);
    }

    void addStructs(Body& body, const Variable& variable, uint32_t room) {
        const std::string type(elementTypeOf(variable) == "struct" ? variable.name + "Type"
                                                                   : elementTypeOf(variable));
        const uint32_t count = variable.elements;
        const uint32_t size =
            count == 0 ? variable.size : variable.size - (count - 1) * variable.stride;
        const bool lastIsShort = count * variable.stride > room;
        const uint32_t whole = count - lastIsShort;
        if (whole > 0) {
            const std::string padded = define(size == variable.stride ? type : type + "Padded",
                                              variable.members, variable.stride);
            add(body, padded, variable.name, fmt::format("[{}]", whole), whole * variable.stride,
                "");
        }
        if (count == 0 || lastIsShort) {
            add(body, define(type, variable.members, size),
                whole > 0 ? variable.name + "Last" : variable.name, "", size,
                whole > 0 ? "The next member lies in this element's padding." : "");
        }
    }

    static void addNumbers(Body& body, const Variable& variable, uint32_t room) {
        constexpr std::array types = {"std::uint32_t", "std::int32_t", "std::uint32_t", "float",
                                      "double"};
        const char* type = types[static_cast<size_t>(variable.scalar)];
        const uint32_t scalarBytes = variable.scalar == Scalar::Double ? 8 : 4;
        const bool byColumns = variable.isMatrix && !variable.rowMajor;
        const uint32_t vectors = byColumns ? variable.columns : variable.rows;
        const uint32_t width = byColumns ? variable.rows : variable.columns;
        const uint32_t count = std::max(variable.elements, 1U) * vectors;
        const uint32_t stride = (width * scalarBytes + 15) / 16 * 16;

        std::string comment =
            variable.isMatrix || variable.elements > 0 || variable.scalar == Scalar::Bool
                ? declarationOf(variable)
                : "";
        if (byColumns)
            comment += ": [column][row]";
        if (count > 1 && count * stride > room) {
            comment += fmt::format("; a vector starts at every {}th value", stride / scalarBytes);
            add(body, type, variable.name, fmt::format("[{}]", variable.size / scalarBytes),
                variable.size, comment);
            return;
        }
        const uint32_t length = count > 1 ? stride / scalarBytes : width;
        std::string sizes = variable.elements > 0 ? fmt::format("[{}]", variable.elements) : "";
        if (variable.isMatrix)
            sizes += fmt::format("[{}]", vectors);
        if (length > 1)
            sizes += fmt::format("[{}]", length);
        add(body, type, variable.name, sizes, count * length * scalarBytes, comment);
    }

    std::set<std::string> names_;
    std::map<std::string, std::string> known_; ///< The names of structs, by what they hold.
};

} // namespace

std::string cppStructsOf(std::span<const ConstantBuffer> buffers) {
    StructWriter writer;
    for (const ConstantBuffer& buffer : buffers) {
        writer.define(buffer.name, buffer.variables, buffer.size,
                      fmt::format("// cbuffer {} : register(b{})\n", buffer.name, buffer.slot));
    }
    return "#pragma once\n\n#include <cstddef>\n#include <cstdint>\n\n#pragma pack(push, 4)\n\n" +
           writer.text + "#pragma pack(pop)\n";
}

std::string declarationOf(const Variable& variable) {
    const std::string_view type = elementTypeOf(variable);
    const char* order = !variable.isMatrix  ? ""
                        : variable.rowMajor ? "row_major "
                                            : "column_major ";
    return fmt::format("{}{} {}{}", order, type, variable.name,
                       variable.typeName.substr(type.size()));
}

std::vector<const Variable*> inOffsetOrder(const std::vector<Variable>& variables) {
    std::vector<const Variable*> sorted;
    sorted.reserve(variables.size());
    for (const Variable& variable : variables)
        sorted.push_back(&variable);
    std::ranges::stable_sort(sorted, {}, &Variable::offset);
    return sorted;
}

} // namespace fxlab
