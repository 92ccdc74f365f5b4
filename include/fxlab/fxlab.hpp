#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

/// fxlab as a library: render scenes, and compile and reflect HLSL. Paths are UTF-8.
namespace fxlab {

/// What every function here throws. The message is what the command would print.
class Failure : public std::runtime_error {
public:
    Failure(const std::string& message, int status)
        : std::runtime_error(message), status_(status) {}

    /// As the command's exit status: 1 the input is at fault, 2 the call, 3 the machine.
    int status() const { return status_; }

private:
    int status_;
};

struct ShaderOptions {
    std::vector<std::string> defines; ///< NAME or NAME=VALUE.
    std::vector<std::string> includeFolders;
};

struct Picture {
    uint32_t width = 0;
    uint32_t height = 0;
    std::vector<float> rgba; ///< The output's own values, row by row from the top.

    std::array<float, 4> at(uint32_t x, uint32_t y) const;
    /// .png, .jpg or .exr
    void save(const std::string& path) const;
};

/// An open scene. It needs a device only from the first render. Use it from one thread at a time.
class Session {
public:
    /// `inputs` are those of `fxlab render`: a scene or its folder; or a model, shaders, or both.
    /// `device` is as for --device.
    explicit Session(const std::vector<std::string>& inputs, const ShaderOptions& options = {},
                     const std::string& device = {});
    Session(Session&& other) noexcept;
    Session& operator=(Session&& other) noexcept;
    ~Session();

    /// Sets a dotted scene key to a TOML value, as --set does. If it throws, nothing has changed.
    void set(const std::string& key, const std::string& value);

    Picture render(double time = 0);

    /// The warnings of the last load, formatted.
    std::string warnings() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// SPIR-V for Vulkan 1.3, with the entry point "main". `stage` is vs, hs, ds, gs, ps or cs.
std::vector<uint32_t> compileHlsl(const std::string& path, const std::string& entry,
                                  const std::string& stage, const ShaderOptions& options = {});

struct ShaderInterface {
    struct Constant {
        std::string name;
        std::string type;
        uint32_t offset = 0; ///< In bytes, like every size.
        uint32_t size = 0;
    };

    struct Cbuffer {
        std::string name;
        uint32_t slot = 0; ///< The b register.
        uint32_t size = 0;
        std::vector<Constant> constants;
    };

    struct Object {
        std::string name;
        std::string type;
        uint32_t slot = 0; ///< The t, s or u register.
    };

    std::vector<Cbuffer> cbuffers;
    std::vector<Object> resources; ///< Textures, samplers and buffers.
};

/// All that the file declares, used or not.
ShaderInterface reflectHlsl(const std::string& path, const ShaderOptions& options = {});

} // namespace fxlab
