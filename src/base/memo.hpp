#pragma once

#include "base/load_log.hpp"

#include <functional>
#include <map>

namespace fxlab {

/// Remembers what was made from files for as long as those files stay as they were, which makes
/// a reload cost only what changed. It is thread-safe, and copies share what they remember.
class Memo {
public:
    Memo();

    /// What `make` returns, or returned before under this key. Either way, `log` receives the
    /// warnings and files that `make` gave to its own log. A key stands for one type.
    template <class T>
    std::shared_ptr<const T>
    get(const std::string& key, LoadLog& log,
        const std::function<std::shared_ptr<const T>(LoadLog&)>& make) const {
        return std::static_pointer_cast<const T>(getErased(key, log, make));
    }

    /// Starts a load: from here, files are checked again, once each.
    void beginLoad();
    /// Forgets what was not asked for since beginLoad.
    void dropUnused();

private:
    struct Entry;
    struct State;
    using Erased = std::shared_ptr<const void>;

    Erased getErased(const std::string& key, LoadLog& log,
                     const std::function<Erased(LoadLog&)>& make) const;

    std::shared_ptr<State> state_;
};

} // namespace fxlab
