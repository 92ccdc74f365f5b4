#pragma once

#include "viewer/debugger/debug_tab.hpp"
#include "viewer/explain/draw_action.hpp"
#include "viewer/inspector/inspector.hpp"
#include "viewer/status/notice.hpp"
#include "viewer/viewport/gizmo.hpp"
#include "viewer/viewport/navigation.hpp"

namespace fxlab::viewer {

/// All that the window shows of an open scene: the picture, and the panes beside it.
class ScenePage {
public:
    ScenePage(OpenDocument& document, Viewport& viewport, Notice& notice)
        : document_(document), viewport_(viewport), notice_(notice) {}

    /// Forgets what was selected in the last scene.
    void clear();
    /// Takes this frame's input, and draws. The bar's buttons may change `gallery` and `help`.
    void draw(Extent window, float scale, double seconds, bool& gallery, bool& help);
    /// Undoes one level of what is selected or hidden.
    void escape();

    /// The size to draw the scene at.
    Extent frameSize() const { return frameSize_; }
    bool isFlying() const { return flying_; }
    /// Errors first.
    std::vector<Diagnostic> messages() const;

private:
    enum class Tab : uint8_t { Scene, Frame, Draws, Pixel, Files, Debug };
    enum class Dock : uint8_t { None, Messages, Buffer, Variables };

    void handleKeys();
    void show(Tab tab);
    void selectNextLight();
    void pickPixel();
    void selectPickedObject();
    void debug(const DrawAction& action);
    void updateDebugger();
    bool isDebugging() const { return tab_ == Tab::Debug && sidebar_ && !hidden_; }
    void perform(const DrawAction& action);
    void save();
    void edit(const Location& at);
    void takeScreenshot();

    Dock dockFor(const std::vector<Diagnostic>& messages) const;
    WindowLayout arrange(Extent window, float scale, Dock dock);
    void drawPicture(double seconds);
    void drawPixelMarker() const;
    void drawSidebar(const Box& box);
    std::optional<DrawAction> drawDrawsTab();
    std::optional<DrawAction> drawPixelTab();
    void drawDock(const Box& box, Dock dock, const std::vector<Diagnostic>& messages);
    void updateRequests();

    OpenDocument& document_;
    Viewport& viewport_;
    Notice& notice_;
    Navigation navigation_;
    Gizmo gizmo_;
    Inspector inspector_;
    TexelView pickedTexel_;
    DebugSession session_;
    DebugTab debugTab_;
    std::string typedWatch_;

    Tab tab_ = Tab::Scene;
    bool sidebar_ = true;
    bool warnings_ = true;
    bool hidden_ = false; ///< All but the picture and errors.
    std::optional<Selection> selection_;
    std::optional<FramePoint> selectedDraw_;
    std::optional<PickedPixel> pixel_;
    Vec2 pixelPlace_{0};         ///< Its centre, in fractions of the picture.
    bool awaitsHistory_ = false; ///< Of a click, to select the object.
    bool debugsPick_ = false;    ///< Then to trace it, too.
    bool pressedOnPicture_ = false;
    bool pictureWasAmiss_ = false;
    Extent frameSize_;
    float messagesHeight_ = 0;
    bool flying_ = false;
    bool screenshotWanted_ = false;
};

} // namespace fxlab::viewer
