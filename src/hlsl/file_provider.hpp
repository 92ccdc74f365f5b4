#pragma once

#include "base/file.hpp"

namespace fxlab::hlsl {

/// Where includes come from. This one is the disk; an editor puts its unsaved text in front.
class FileProvider {
public:
    virtual ~FileProvider() = default;

    /// The path of the file that `#include "written"` means in `folder`, if there is one.
    virtual std::optional<std::string> find(std::string_view folder,
                                            std::string_view written) const {
        return findFile(folder, written);
    }

    /// Throws an Error at `wantedAt` if the file cannot be read.
    virtual std::shared_ptr<const Source> read(const std::string& path,
                                               const Location& wantedAt) const {
        return readSource(path, wantedAt);
    }
};

} // namespace fxlab::hlsl
