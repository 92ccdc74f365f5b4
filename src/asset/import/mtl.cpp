#include "asset/import/source.hpp"
#include "asset/import/words.hpp"
#include "base/text.hpp"

namespace fxlab {
namespace {

/// Up to three numbers; those left out keep their values.
Vec3 takeNumbers(std::string_view& line, Vec3 values) {
    for (int i = 0; i < 3; ++i)
        values[i] = takeNumber(line).value_or(values[i]);
    return values;
}

struct MapStatement {
    TextureFile file;
    MaterialMap map;
    float bumpScale = 1;
};

/// Options come first, and all the rest of the line is the file's name.
MapStatement readMapStatement(std::string_view line, const Location& at) {
    Vec3 scale(1);
    Vec3 offset(0);
    bool clamp = false;
    float bumpScale = 1;
    while (line.starts_with('-')) {
        std::string_view rest = line;
        const std::string option = lowercase(takeWord(rest));
        if (option == "-s")
            scale = takeNumbers(rest, scale);
        else if (option == "-o")
            offset = takeNumbers(rest, offset);
        else if (option == "-bm")
            bumpScale = takeNumber(rest).value_or(1);
        else if (option == "-clamp")
            clamp = takeWord(rest) == "on";
        else if (option == "-t" || option == "-mm" || option == "-boost" || option == "-texres")
            takeNumbers(rest, Vec3(0));
        else if (option == "-blendu" || option == "-blendv" || option == "-cc" ||
                 option == "-imfchan" || option == "-type" || option == "-colorspace")
            takeWord(rest);
        else
            break;
        line = rest;
    }
    // Some exporters put this one option after the name.
    if (const size_t late = line.find(" -bm "); late != std::string_view::npos) {
        std::string_view rest = trimmed(line.substr(late + 4));
        bumpScale = takeNumber(rest).value_or(1);
        line = line.substr(0, late);
    }
    MaterialMap map = mapFromUpwardUv(Vec2(scale), Vec2(offset));
    if (clamp)
        map.sampler.address.fill(Address::Clamp);
    line = unquoted(trimmed(line.substr(0, line.find(" #"))));
    return {{std::string(line), {}, at}, map, bumpScale};
}

/// Statements may come in any order, so what depends on several is settled at the end.
class MaterialBuilder {
public:
    /// False if a statement that we know lacks its number.
    bool add(const std::string& keyword, std::string_view line, const Location& at) {
        if (keyword.starts_with("map_") || keyword == "bump" || keyword == "norm") {
            if (MapStatement statement = readMapStatement(line, at);
                !statement.file.written.empty())
                addMap(keyword, std::move(statement));
            return true;
        }
        if (keyword == "kd")
            return readColor(line, diffuse_);
        if (keyword == "ks")
            return readColor(line, specular_);
        if (keyword == "ke")
            return readColor(line, emissive_);
        std::optional<float>* number = keyword == "ns"   ? &exponent_
                                       : keyword == "d"  ? &opacity_
                                       : keyword == "tr" ? &transparency_
                                       : keyword == "pr" ? &roughness_
                                       : keyword == "pm" ? &metallic_
                                                         : nullptr;
        if (line.starts_with("-halo"))
            takeWord(line);
        return !number || (*number = takeNumber(line)).has_value();
    }

    SourceMaterial finish(const std::string& name) {
        ModelMaterial& values = material_.values;
        values.name = name;
        // "Tr 1" on its own is written by exporters that mean opacity.
        const float fromTr = 1 - (transparency_.value_or(0) < 1 ? transparency_.value_or(0) : 0);
        values.diffuse = Vec4(factorOf(MapKind::Diffuse, diffuse_, Vec3(values.diffuse)),
                              std::clamp(opacity_.value_or(fromTr), 0.0F, 1.0F));
        values.specular = factorOf(MapKind::Specular, specular_, values.specular);
        values.emissive = factorOf(MapKind::Emissive, emissive_, values.emissive);
        if (exponent_)
            values.roughness = roughnessFromPhong(*exponent_);
        values.roughness = std::clamp(roughness_.value_or(values.roughness), 0.0F, 1.0F);
        values.metallic = std::clamp(metallic_.value_or(0), 0.0F, 1.0F);
        if (values.diffuse.a < 1)
            values.alphaMode = AlphaMode::Blend;
        return material_;
    }

private:
    static bool readColor(std::string_view line, std::optional<Vec3>& color) {
        const auto red = takeNumber(line);
        if (red) {
            const float green = takeNumber(line).value_or(*red);
            color = Vec3(*red, green, takeNumber(line).value_or(*red));
        }
        return red.has_value();
    }

    /// Exporters write black, or nothing, beside a map that is meant to replace the colour.
    Vec3 factorOf(MapKind kind, const std::optional<Vec3>& color, const Vec3& fallback) const {
        const bool mapped = !material_.files[static_cast<size_t>(kind)].written.empty();
        return mapped && color.value_or(Vec3(0)) == Vec3(0) ? Vec3(1) : color.value_or(fallback);
    }

    void addMap(const std::string& keyword, MapStatement statement) {
        const auto set = [&](MapKind kind) {
            material_.setMap(kind, std::move(statement.file), statement.map);
        };
        const bool normals = keyword == "norm" || keyword == "map_kn";
        if (keyword == "map_kd") {
            set(MapKind::Diffuse);
        } else if (keyword == "map_ks") {
            set(MapKind::Specular);
        } else if (keyword == "map_ke") {
            set(MapKind::Emissive);
        } else if (keyword == "map_d") {
            material_.setOpacityMap(std::move(statement.file), statement.map);
        } else if (normals || (!hasNormals_ && (keyword == "map_bump" || keyword == "bump"))) {
            hasNormals_ = normals;
            material_.values.normalScale = statement.bumpScale;
            set(MapKind::Normal);
        }
    }

    SourceMaterial material_;
    std::optional<Vec3> diffuse_, specular_, emissive_;
    std::optional<float> exponent_, opacity_, transparency_, roughness_, metallic_;
    bool hasNormals_ = false;
};

} // namespace

std::map<std::string, SourceMaterial> readMtl(const std::shared_ptr<const Source>& file,
                                              LoadLog& log) {
    std::map<std::string, MaterialBuilder> builders;
    MaterialBuilder* current = nullptr;
    Location at{file};
    for (std::string_view rest = file->text; !rest.empty();) {
        ++at.line;
        std::string_view line = takeLine(rest);
        const std::string_view keyword = takeWord(line);
        if (equalIgnoringCase(keyword, "newmtl"))
            current = &builders[std::string(line)];
        else if (current && !current->add(lowercase(keyword), line, at))
            log.warn(at, "expected a number after '{}'; ignoring the line", keyword);
    }
    std::map<std::string, SourceMaterial> materials;
    for (auto& [name, builder] : builders)
        materials.emplace(name, builder.finish(name));
    return materials;
}

} // namespace fxlab
