#include "support/device.hpp"

namespace fxlab::test {

Device& DeviceTest::device() {
    // Never destroyed: the validation layer's own statics would be gone by then.
    static auto* const shared = new Device({.validate = true});
    return *shared;
}

void DeviceTest::TearDown() {
    for (const std::string& message : device().takeMessages())
        ADD_FAILURE() << message;
}

void DeviceTest::open(const std::vector<std::string>& inputs,
                      const std::vector<std::string>& settings) {
    SceneRequest request{{inputs}};
    for (const std::string& setting : settings)
        request.settings.push_back(parseSetting(setting));
    player.setScene(workspace.load(request, log).loaded);
}

} // namespace fxlab::test
