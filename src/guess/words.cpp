#include "guess/words.hpp"

#include "base/text.hpp"

#include <algorithm>
#include <cctype>
#include <set>

namespace fxlab::guess {

Words::Words(std::string_view name) {
    const auto at = [&](size_t i) {
        return i < name.size() ? static_cast<unsigned char>(name[i]) : 0;
    };
    for (size_t start = 0, end = 0; start < name.size(); start = std::max(end, start + 1)) {
        end = start;
        if (std::isdigit(at(start))) {
            number_ = 0;
            for (; std::isdigit(at(end)); ++end)
                number_ = *number_ % 1000 * 10 + (at(end) - '0');
            continue;
        }
        while (std::isupper(at(end)))
            ++end;
        // In "HDRColor", the last capital begins the next word.
        if (end > start + 1 && std::islower(at(end)))
            --end;
        else
            while (std::islower(at(end)))
                ++end;
        if (end > start)
            letters_ += words_.emplace_back(lowercase(name.substr(start, end - start)));
    }
}

bool Words::has(std::string_view words) const {
    constexpr size_t telling = 5;
    while (!words.empty()) {
        const std::string_view word = words.substr(0, words.find(' '));
        words.remove_prefix(std::min(word.size() + 1, words.size()));
        if (word.size() >= telling && letters_.find(word) != std::string::npos)
            return true;
        for (const std::string& own : words_)
            if (own.starts_with(word) &&
                (own.size() == word.size() ||
                 (own.size() == word.size() + 1 && own.back() == 's' && word.size() > 1)))
                return true;
    }
    return false;
}

float similarity(std::string_view a, std::string_view b) {
    if (a == b)
        return 1;
    std::multiset<std::string_view> pairs;
    for (size_t i = 1; i < a.size(); ++i)
        pairs.insert(a.substr(i - 1, 2));
    float shared = 0;
    for (size_t i = 1; i < b.size(); ++i) {
        if (const auto found = pairs.find(b.substr(i - 1, 2)); found != pairs.end()) {
            pairs.erase(found);
            ++shared;
        }
    }
    return 2 * shared / static_cast<float>(a.size() + b.size());
}

} // namespace fxlab::guess
