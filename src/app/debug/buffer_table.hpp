#pragma once

#include "frame/loaded_scene.hpp"

/// A buffer's contents as a table, with a row for each element. None of this needs a device.
namespace fxlab {

struct BufferTable {
    std::vector<BufferColumn> columns;
    uint32_t stride = 4; ///< Bytes in a row.
};

/// As the first shader that gives its elements a type sees them. Otherwise each row is one uint.
BufferTable tableOfBuffer(const LoadedScene& loaded, BufferId buffer);

/// With as many digits as give the same number back.
std::string cellText(const BufferColumn& column, Bytes row);

/// The first line has the columns' names.
std::string tableAsCsv(const BufferTable& table, Bytes contents);

} // namespace fxlab
