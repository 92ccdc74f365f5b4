#pragma once

#include "app/expectations.hpp"
#include "support/support.hpp"

namespace fxlab::test {

/// For tests that draw. They share one device under Khronos validation, with synchronisation
/// validation, and any message from it fails the test.
class DeviceTest : public ::testing::Test {
protected:
    void TearDown() override;

    static Device& device();

    /// Loads an input, with settings as --set takes them, and gives it to the player.
    void open(const std::vector<std::string>& inputs,
              const std::vector<std::string>& settings = {});

    TempFolder folder;
    Workspace workspace{DiskCache()};
    LoadLog log;
    Player player{device()};
};

} // namespace fxlab::test
