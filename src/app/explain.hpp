#pragma once

#include "app/player.hpp"

/// Says what became of each draw of a frame, and of one pixel.
///
/// These functions draw the frame that `player.draw(input)` would, several times and with probes.
/// They put back what the scene keeps between frames, so they may be called between any two frames.
namespace fxlab {

/// Why a primitive wrote no pixel, in the order of the pipeline.
enum class Cause : uint8_t {
    TessellationFactor,
    NothingEmitted, ///< By the geometry shader; or the vertices make no whole primitive.
    NotFinite,
    OutsideView,
    BackFacing, ///< Culled for the way that it faces.
    ZeroArea,   ///< It covers no pixel's centre.
    Discarded,
    Stencil,
    Depth,
};

/// "tessellation_factor", "nothing_emitted", ...
const char* causeName(Cause cause);

/// Where most of the primitives lie that are outside the view.
enum class ViewSide : uint8_t { Behind, Left, Right, Below, Above, Near, Far };

/// How many primitives left each stage. A stage that the draw lacks has no count.
struct PrimitiveCounts {
    uint64_t assembled = 0; ///< From the vertex shader's vertices. They may be patches.
    std::optional<uint64_t> patchesKept; ///< Those whose factors let them be tessellated.
    std::optional<uint64_t> tessellated;
    std::optional<uint64_t> emitted; ///< By the geometry shader.
    double silentShare = 0;          ///< Of the geometry shader's runs, those that emitted nothing.
    Primitive shape = Primitive::Triangle; ///< Of what the last of these stages gives.
    // These five add up to what that stage gives.
    uint64_t notFinite = 0;
    uint64_t outsideView = 0;
    uint64_t backFacing = 0;
    uint64_t zeroArea = 0;
    uint64_t rasterized = 0;
    ViewSide side = ViewSide::Behind;
    std::optional<Vec4> position; ///< A clip-space position, as an example.
    bool estimated = false;       ///< There were too many to look at, so the counts are scaled up.
};

/// What became of the fragments of a draw that wrote none.
struct FragmentCounts {
    uint64_t discarded = 0;
    uint64_t failedStencil = 0;
    uint64_t failedDepth = 0;
};

/// A change that was tried, and that brought a draw back or lit it.
struct Remedy {
    enum class Kind : uint8_t { MatrixOrder, Winding, DepthComparison, Values };

    Kind kind = Kind::Values;
    std::vector<std::string> settings; ///< Each as --set takes it.
    std::string variable;              ///< The matrix, if only one is in the other order.
    uint64_t pixels = 0;               ///< That it then writes; if it was black, that are not.
};

/// A variable, struct member, texture or buffer, with the value that it has in this frame.
struct VariableReport {
    std::string name;   ///< Such as "light.color" or "lights[].color".
    std::string buffer; ///< Empty for a texture or buffer.
    std::string type;
    Node value; ///< Numbers, nested as the type is; or the name of a texture or buffer.
    ValueSource source = ValueSource::Unset;
    std::string reason; ///< Of a guess.
    Location location;
};

/// One part of one object in one pass, with all its instances; or a full-screen pass, or a
/// dispatch.
struct DrawReport {
    uint32_t pass = 0;       ///< Into LoadedScene::passes.
    uint32_t drawable = 0;   ///< Into that pass's drawables; the first, if each instance has one.
    bool isDispatch = false; ///< Then only `variables` and `writesNan` are filled.
    /// A pixel counts each time that it is written. With multisampling, this is the number of
    /// samples over the samples in a pixel, rounded up.
    uint64_t pixels = 0;
    std::optional<Cause> cause; ///< If `pixels` is 0.
    std::optional<PrimitiveCounts> primitives;
    std::optional<FragmentCounts> fragments;
    bool objectOutOfView = false; ///< Even where the scene puts it, before any shader moves it.
    bool positionsLackW = false;  ///< They were multiplied as directions, with w = 0.
    /// It uses a view or projection matrix, but its positions are not what a projection gives.
    bool unprojected = false;
    bool writesNan = false;
    uint64_t nanPixels = 0;
    bool black = false;       ///< It wrote pixels, and each is black.
    bool transparent = false; ///< It blends by alpha, and each alpha is zero.
    std::vector<Remedy> remedies;
    std::vector<VariableReport> variables;

    bool isAmiss() const {
        return cause || writesNan || black || transparent || !remedies.empty() ||
               (primitives && primitives->notFinite > 0);
    }
};

struct FrameReport {
    std::vector<DrawReport> draws;  ///< In order. Shadow passes list only what the light may see.
    bool counted = false;           ///< Otherwise the device could not, and there are no draws.
    std::vector<std::string> notes; ///< What this device could not find out.
};

/// Each of these costs another frame, and most of them a pipeline for each material. With none,
/// a report has pixels and causes.
struct ExplainOptions {
    bool allPrimitives = true; ///< Count the primitives also of draws that wrote pixels.
    bool colors = true;        ///< Look for black and transparent draws.
    bool nan = true;
    bool remedies = true;
};

FrameReport explainFrame(Player& player, const FrameInput& input,
                         const ExplainOptions& options = {});

/// For a frame that was just drawn: warnings if its picture is empty or black, or if a shader wrote
/// NaN while the player watched for that. A healthy frame costs a glance at the picture.
std::vector<Diagnostic> warningsOfFrame(Player& player, const FrameInput& input,
                                        const Image& picture);

/// Whether warningsOfFrame would look into this picture: it has one colour, or is black on its
/// background.
bool looksBlank(const LoadedScene& loaded, const Image& picture);

/// One clear, or one primitive that covers the pixel, or a dispatch that may write it.
struct PixelEvent {
    enum class Kind : uint8_t { Clear, Primitive, Dispatch };

    Kind kind = Kind::Clear;
    uint32_t pass = 0;     ///< Into LoadedScene::passes.
    uint32_t drawable = 0; ///< Into that pass's drawables, unless it is a clear.
    uint32_t instance = 0; ///< As SV_InstanceID has it; see also Drawable::instance.
    /// The triangle, line, point or patch, counted from the start of Drawable::range. Unknown on a
    /// device with no geometry stage.
    std::optional<uint32_t> primitive;
    uint32_t geometryInstance = 0; ///< SV_GSInstanceID.
    uint32_t emittedVertex = 0;    ///< Which of the geometry shader's vertices starts it.
    std::optional<Cause> cause;    ///< Why it did not write the pixel.
    std::optional<Vec4> color;     ///< The pixel shader's result, before blending; or the clear's.
    float depth = 0;
    float depthBefore = 1; ///< What the depth buffer held.
};

struct PixelQuery {
    uint32_t x = 0;
    uint32_t y = 0;
    std::string target = "screen"; ///< Which includes the targets that filters put in its place.
};

/// In order. Throws if there is no such target or pixel.
std::vector<PixelEvent> historyOfPixel(Player& player, const FrameInput& input,
                                       const PixelQuery& query);

// Words for all this.

/// The double with the float's shortest digits: 0.1, and not 0.100000001.
double shortestDouble(float number);

struct DrawNames {
    std::string pass;
    std::string object; ///< Empty for a full-screen pass or a dispatch.
    std::string material;
    std::string part; ///< The model's own material, if it has several.
};

DrawNames namesOfDraw(const LoadedScene& loaded, uint32_t pass, uint32_t drawable);

/// What the draw did; if that is amiss, why, and what to do about it.
std::vector<std::string> sentencesOf(const LoadedScene& loaded, const DrawReport& draw);

/// Pairs such as ("cull", "back"), in the words of a material's keys.
std::vector<std::pair<std::string, std::string>> statesOfDraw(const LoadedScene& loaded,
                                                              const DrawReport& draw);

/// Pairs such as ("tessellator", "16 patches in, 512 triangles out"). Empty if they were not
/// counted.
std::vector<std::pair<std::string, std::string>> stagesOfDraw(const LoadedScene& loaded,
                                                              const DrawReport& draw);

std::string sentenceOf(const LoadedScene& loaded, const PixelEvent& event);

} // namespace fxlab
