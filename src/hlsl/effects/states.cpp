#include "hlsl/effects/states.hpp"

#include "base/text.hpp"
#include "hlsl/ir/fold.hpp"
#include "hlsl/lower/constant.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab::hlsl {
namespace {

/// A named value of a state. Its name is in lower case without underscores, which makes the
/// spellings of Direct3D 9 and 11 one.
template <class T>
struct Choice {
    std::string_view name;
    int number; ///< In Direct3D 11's enumeration.
    T value;
};

constexpr Choice<Compare> comparisons[] = {{"never", 1, Compare::Never},
                                           {"less", 2, Compare::Less},
                                           {"equal", 3, Compare::Equal},
                                           {"lessequal", 4, Compare::LessEqual},
                                           {"greater", 5, Compare::Greater},
                                           {"notequal", 6, Compare::NotEqual},
                                           {"greaterequal", 7, Compare::GreaterEqual},
                                           {"always", 8, Compare::Always}};

constexpr Choice<BlendFactor> blendFactors[] = {{"zero", 1, BlendFactor::Zero},
                                                {"one", 2, BlendFactor::One},
                                                {"srccolor", 3, BlendFactor::SrcColor},
                                                {"invsrccolor", 4, BlendFactor::InvSrcColor},
                                                {"srcalpha", 5, BlendFactor::SrcAlpha},
                                                {"invsrcalpha", 6, BlendFactor::InvSrcAlpha},
                                                {"destalpha", 7, BlendFactor::DestAlpha},
                                                {"invdestalpha", 8, BlendFactor::InvDestAlpha},
                                                {"destcolor", 9, BlendFactor::DestColor},
                                                {"invdestcolor", 10, BlendFactor::InvDestColor},
                                                {"srcalphasat", 11, BlendFactor::SrcAlphaSat},
                                                {"blendfactor", 14, BlendFactor::Constant},
                                                {"invblendfactor", 15, BlendFactor::InvConstant},
                                                {"src1color", 16, BlendFactor::Src1Color},
                                                {"invsrc1color", 17, BlendFactor::InvSrc1Color},
                                                {"src1alpha", 18, BlendFactor::Src1Alpha},
                                                {"invsrc1alpha", 19, BlendFactor::InvSrc1Alpha}};

constexpr Choice<BlendOp> blendOps[] = {{"add", 1, BlendOp::Add},
                                        {"subtract", 2, BlendOp::Subtract},
                                        {"revsubtract", 3, BlendOp::RevSubtract},
                                        {"min", 4, BlendOp::Min},
                                        {"max", 5, BlendOp::Max}};

constexpr Choice<StencilOp> stencilOps[] = {
    {"keep", 1, StencilOp::Keep},       {"zero", 2, StencilOp::Zero},
    {"replace", 3, StencilOp::Replace}, {"incrsat", 4, StencilOp::IncrSat},
    {"decrsat", 5, StencilOp::DecrSat}, {"invert", 6, StencilOp::Invert},
    {"incr", 7, StencilOp::Incr},       {"decr", 8, StencilOp::Decr}};

constexpr Choice<Cull> cullModes[] = {{"none", 1, Cull::None},
                                      {"front", 2, Cull::Front},
                                      {"back", 3, Cull::Back},
                                      {"cw", 2, Cull::Front},
                                      {"ccw", 3, Cull::Back}};

constexpr Choice<Fill> fillModes[] = {{"wireframe", 2, Fill::Wireframe}, {"solid", 3, Fill::Solid}};

constexpr Choice<Address> addressModes[] = {{"wrap", 1, Address::Wrap},
                                            {"mirror", 2, Address::Mirror},
                                            {"clamp", 3, Address::Clamp},
                                            {"border", 4, Address::Border},
                                            {"mirroronce", 5, Address::MirrorOnce}};

constexpr int linearMinify = 0x10;
constexpr int linearMagnify = 0x04;
constexpr int linearMip = 0x01;
constexpr int anisotropic = 0x40;

constexpr Choice<int> filters[] = {{"minmagmippoint", 0x00, 0x00},
                                   {"minmagpointmiplinear", 0x01, 0x01},
                                   {"minpointmaglinearmippoint", 0x04, 0x04},
                                   {"minpointmagmiplinear", 0x05, 0x05},
                                   {"minlinearmagmippoint", 0x10, 0x10},
                                   {"minlinearmagpointmiplinear", 0x11, 0x11},
                                   {"minmaglinearmippoint", 0x14, 0x14},
                                   {"minmagmiplinear", 0x15, 0x15},
                                   {"anisotropic", 0x55, 0x55},
                                   {"point", 0x00, 0x00},
                                   {"linear", 0x15, 0x15}};

enum class OldFilter : uint8_t { None, Point, Linear, Anisotropic };

constexpr Choice<OldFilter> oldFilters[] = {{"none", 0, OldFilter::None},
                                            {"point", 1, OldFilter::Point},
                                            {"linear", 2, OldFilter::Linear},
                                            {"anisotropic", 3, OldFilter::Anisotropic}};

/// States that have no bearing on the picture here.
constexpr std::string_view ignoredStates[] = {
    "scissorenable",         "multisampleenable",   "lighting", "separatealphablendenable",
    "antialiasedlineenable", "multisampleantialias"};

std::string normalized(std::string_view name) {
    std::string text = lowercase(name);
    std::erase(text, '_');
    return text;
}

/// One `name = value`, to be tried against each state in turn.
class Assignment {
public:
    Assignment(const StateEntry& entry, LoadLog& log)
        : entry_(entry), name_(normalized(entry.name)), log_(log) {}

    bool is(std::string_view name, std::string_view oldName = {}) const {
        return !entry_.isCall && (name_ == name || name_ == oldName);
    }
    const Expr& value() const { return *entry_.values[0]; }
    double number() const { return numbersOf(value())[0]; }
    bool flag() const { return number() != 0; }
    float real() const {
        return static_cast<float>(ir::convertNumber(number(), Scalar::Double, Scalar::Float));
    }
    uint32_t bits() const {
        return ir::wordOf(std::clamp(std::isnan(number()) ? 0 : number(), -1e10, 1e10),
                          Scalar::Uint);
    }
    uint8_t byte() const { return static_cast<uint8_t>(bits()); }

    template <class T, size_t Count>
    T choose(const Choice<T> (&choices)[Count], T otherwise) const {
        // A variable that holds a number stands for that number, whatever its name.
        const bool isComputed = value().kind != ExprKind::Literal && value().type->isNumeric();
        std::string word = isComputed ? "" : normalized(value().name);
        if (word.starts_with("comparison"))
            word.erase(0, std::string_view("comparison").size());
        for (const Choice<T>& choice : choices) {
            if (choice.name == word)
                return choice.value;
        }
        const bool isUnknownWord = value().kind == ExprKind::Literal && value().number == 0 &&
                                   !word.empty() && word[0] > '9';
        for (const Choice<T>& choice : choices) {
            if (!isUnknownWord && choice.number == number())
                return choice.value;
        }
        log_.warn(value().at, "'{}' is not a value of {}", value().name, entry_.name);
        return otherwise;
    }

    template <class T, size_t Count>
    void set(T& target, const Choice<T> (&choices)[Count]) const {
        target = choose(choices, target);
    }

    /// Four numbers, or Direct3D 9's 0xAARRGGBB.
    std::array<float, 4> color() const {
        const std::vector<double> numbers = numbersOf(value());
        std::array<float, 4> result{};
        for (size_t i = 0; i < 4; ++i) {
            constexpr std::array shifts = {16, 8, 0, 24};
            const bool packed = numbers.size() == 1 && numbers[0] > 1;
            result[i] = packed ? static_cast<float>(bits() >> shifts[i] & 0xFF) / 255
                               : static_cast<float>(numbers[std::min(i, numbers.size() - 1)]);
        }
        return result;
    }

    void ignore() const {
        if (std::ranges::find(ignoredStates, name_) == std::end(ignoredStates))
            log_.warn(entry_.at, "the state '{}' has no effect here", entry_.name);
    }

private:
    const StateEntry& entry_;
    std::string name_;
    LoadLog& log_;
};

/// What a colour factor comes to in the alpha channel.
BlendFactor forAlpha(BlendFactor factor) {
    using enum BlendFactor;
    switch (factor) {
    case SrcColor: return SrcAlpha;
    case InvSrcColor: return InvSrcAlpha;
    case DestColor: return DestAlpha;
    case InvDestColor: return InvDestAlpha;
    default: return factor;
    }
}

bool applyTo(TargetBlend& target, const Assignment& state) {
    if (state.is("blendenable", "alphablendenable"))
        target.enable = state.flag();
    else if (state.is("srcblend"))
        state.set(target.source, blendFactors);
    else if (state.is("destblend"))
        state.set(target.destination, blendFactors);
    else if (state.is("blendop"))
        state.set(target.op, blendOps);
    else if (state.is("srcblendalpha"))
        target.sourceAlpha = forAlpha(state.choose(blendFactors, target.sourceAlpha));
    else if (state.is("destblendalpha"))
        target.destinationAlpha = forAlpha(state.choose(blendFactors, target.destinationAlpha));
    else if (state.is("blendopalpha"))
        state.set(target.opAlpha, blendOps);
    else if (state.is("rendertargetwritemask", "colorwriteenable"))
        target.writeMask = state.byte() & 0xF;
    else
        return false;
    return true;
}

bool applyTo(BlendState& blend, const Assignment& state, std::optional<uint32_t> index) {
    if (state.is("alphatocoverageenable"))
        blend.alphaToCoverage = state.flag();
    else if (state.is("abblendfactor", "blendfactor"))
        blend.constant = state.color();
    else if (state.is("absamplemask", "multisamplemask"))
        blend.sampleMask = state.bits();
    else if (index)
        return *index < maxColorTargets && applyTo(blend.targets[*index], state);
    else
        return std::ranges::all_of(blend.targets, [&](auto& each) { return applyTo(each, state); });
    return true;
}

bool applyTo(DepthState& depth, const Assignment& state) {
    if (state.is("depthenable", "zenable"))
        depth.test = state.flag();
    else if (state.is("depthwritemask", "zwriteenable"))
        depth.write = state.flag();
    else if (state.is("depthfunc", "zfunc"))
        state.set(depth.compare, comparisons);
    else
        return false;
    return true;
}

bool applyTo(StencilFace& face, const Assignment& state, const std::string& side) {
    if (state.is(side + "stencilfail", "stencilfail"))
        state.set(face.fail, stencilOps);
    else if (state.is(side + "stencildepthfail", "stencilzfail"))
        state.set(face.depthFail, stencilOps);
    else if (state.is(side + "stencilpass", "stencilpass"))
        state.set(face.pass, stencilOps);
    else if (state.is(side + "stencilfunc", "stencilfunc"))
        state.set(face.compare, comparisons);
    else
        return false;
    return true;
}

bool applyTo(StencilState& stencil, const Assignment& state) {
    if (state.is("stencilenable")) {
        stencil.enable = state.flag();
    } else if (state.is("stencilreadmask", "stencilmask")) {
        stencil.readMask = state.byte();
    } else if (state.is("stencilwritemask")) {
        stencil.writeMask = state.byte();
    } else if (state.is("dsstencilref", "stencilref")) {
        stencil.reference = state.byte();
    } else {
        const bool front = applyTo(stencil.front, state, "frontface");
        return applyTo(stencil.back, state, "backface") || front;
    }
    return true;
}

bool applyTo(RasterState& raster, const Assignment& state) {
    if (state.is("fillmode"))
        state.set(raster.fill, fillModes);
    else if (state.is("cullmode"))
        state.set(raster.cull, cullModes);
    else if (state.is("frontcounterclockwise"))
        raster.frontCounterClockwise = state.flag();
    else if (state.is("depthclipenable"))
        raster.depthClip = state.flag();
    else if (state.is("depthbias"))
        raster.depthBias = state.real();
    else if (state.is("slopescaleddepthbias", "slopescaledepthbias"))
        raster.slopeBias = state.real();
    else if (state.is("depthbiasclamp"))
        raster.biasClamp = state.real();
    else
        return false;
    return true;
}

template <class State, class... Extra>
bool tryOn(std::optional<State>& target, const std::optional<State>& before,
           const Extra&... extra) {
    State state = target.value_or(before.value_or(State{}));
    if (!applyTo(state, extra...))
        return false;
    target = state;
    return true;
}

/// Returns whether the assignment was about filtering.
bool applyFilter(SamplerState& sampler, bool& isAnisotropic, const Assignment& state) {
    const auto linearIf = [](bool linear) { return linear ? Filter::Linear : Filter::Point; };
    if (state.is("filter")) {
        const int bits = state.choose(filters, linearMinify | linearMagnify | linearMip);
        sampler.minify = linearIf((bits & linearMinify) != 0);
        sampler.magnify = linearIf((bits & linearMagnify) != 0);
        sampler.mip = linearIf((bits & linearMip) != 0);
        isAnisotropic = (bits & anisotropic) != 0;
        return true;
    }
    Filter* target = state.is("minfilter")   ? &sampler.minify
                     : state.is("magfilter") ? &sampler.magnify
                     : state.is("mipfilter") ? &sampler.mip
                                             : nullptr;
    if (!target)
        return false;
    const OldFilter filter = state.choose(oldFilters, OldFilter::Linear);
    *target = linearIf(filter >= OldFilter::Linear);
    isAnisotropic |= filter == OldFilter::Anisotropic;
    if (target == &sampler.mip && filter == OldFilter::None)
        sampler.maxLod = 0.25F; // Above zero, so that minifying still differs from magnifying.
    return true;
}

} // namespace

SamplerBlock readSamplerBlock(const StateBlock& block, LoadLog& log) {
    constexpr uint8_t mostAnisotropy = 16;
    SamplerBlock result;
    SamplerState& sampler = result.state;
    // A block that names its texture is in the style of Direct3D 9, whose samplers wrap.
    for (const StateEntry& entry : block) {
        if (Assignment(entry, log).is("texture"))
            sampler.address.fill(Address::Wrap);
    }
    bool isAnisotropic = false;
    uint8_t anisotropy = mostAnisotropy;
    for (const StateEntry& entry : block) {
        const Assignment state(entry, log);
        if (state.is("texture"))
            result.texture = state.value().variable;
        else if (state.is("addressu"))
            state.set(sampler.address[0], addressModes);
        else if (state.is("addressv"))
            state.set(sampler.address[1], addressModes);
        else if (state.is("addressw"))
            state.set(sampler.address[2], addressModes);
        else if (state.is("maxanisotropy"))
            anisotropy = std::clamp<uint8_t>(state.byte(), 1, mostAnisotropy);
        else if (state.is("comparisonfunc"))
            state.set(sampler.compare, comparisons);
        else if (state.is("miplodbias", "mipmaplodbias"))
            sampler.lodBias = state.real();
        else if (state.is("minlod", "maxmiplevel"))
            sampler.minLod = state.real();
        else if (state.is("maxlod"))
            sampler.maxLod = state.real();
        else if (state.is("bordercolor"))
            sampler.border = state.color();
        else if (!applyFilter(sampler, isAnisotropic, state))
            state.ignore();
    }
    sampler.anisotropy = isAnisotropic ? anisotropy : 1;
    return result;
}

void applyState(const StateEntry& entry, const EffectPass& before, EffectPass& pass, LoadLog& log) {
    const Assignment state(entry, log);
    if (!tryOn(pass.blend, before.blend, state, entry.index) &&
        !tryOn(pass.depth, before.depth, state) && !tryOn(pass.stencil, before.stencil, state) &&
        !tryOn(pass.raster, before.raster, state))
        state.ignore();
}

void blendAlphaAsColor(const StateBlock& pass, BlendState& blend) {
    const auto sets = [&](std::string_view name) {
        return std::ranges::any_of(
            pass, [&](const StateEntry& entry) { return normalized(entry.name) == name; });
    };
    if (!(sets("srcblend") || sets("destblend") || sets("blendop")) ||
        sets("separatealphablendenable"))
        return;
    for (TargetBlend& target : blend.targets) {
        target.sourceAlpha = forAlpha(target.source);
        target.destinationAlpha = forAlpha(target.destination);
        target.opAlpha = target.op;
    }
}

std::vector<double> numbersOf(const Expr& value) {
    auto numbers = constantOf(value, UniformsAre::Defaults);
    if (!numbers || numbers->empty())
        fail(value.at, "this state needs a constant number");
    return std::move(*numbers);
}

double valueOfStateWord(std::string_view word) {
    constexpr std::pair<std::string_view, int> words[] = {{"true", 1},  {"all", 15}, {"red", 1},
                                                          {"green", 2}, {"blue", 4}, {"alpha", 8}};
    for (const auto& [name, value] : words) {
        if (equalIgnoringCase(name, word))
            return value;
    }
    return 0;
}

} // namespace fxlab::hlsl
