#ifndef PATHLIFT_SERVER_BASE_MEMO_H_
#define PATHLIFT_SERVER_BASE_MEMO_H_

// What depends on a graph alone is computed once: its kernels, the index of its labels, the order
// in which its cycles are searched. The engine asks a Memo for such things by key, and the store
// keeps them for as long as they fit its allowance.

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/statusor.h"

namespace pathlift {

// Something computed from a graph. Any number of threads may use it at once. It must not keep the
// graph alive.
struct Derived {
  virtual ~Derived() = default;
  virtual size_t memory_bytes() const = 0;
};

using DerivedOr = absl::StatusOr<std::shared_ptr<const Derived>>;
using DerivedBuilder = std::function<DerivedOr()>;
// Returns what `key` names for one graph, from a cache or by calling `build`.
using DerivedSource = std::function<DerivedOr(const std::string& key, const DerivedBuilder& build)>;

class Memo {
 public:
  // Keeps nothing.
  Memo() = default;
  explicit Memo(DerivedSource source) : source_(std::move(source)) {}

  // `build` returns an absl::StatusOr<T>. A key is short, printable, the same on every run, and
  // always used with the same T.
  template <typename T, typename Build>
  absl::StatusOr<std::shared_ptr<const T>> Get(const std::string& key, Build build) const {
    const DerivedBuilder builder = [&]() -> DerivedOr {
      absl::StatusOr<T> built = build();
      if (!built.ok()) return built.status();
      return std::make_shared<const T>(*std::move(built));
    };
    DerivedOr found = Find(key, builder);
    if (!found.ok()) return found.status();
    return std::static_pointer_cast<const T>(*std::move(found));
  }

  // The same without a type.
  DerivedOr Find(const std::string& key, const DerivedBuilder& build) const {
    return source_ ? source_(key, build) : build();
  }

  // The memo of a graph that is derived from this one's, and that `name` names.
  Memo Under(const std::string& name) const {
    if (!source_) return {};
    return Memo([source = source_, name](const std::string& key, const DerivedBuilder& build) {
      return source(name + "/" + key, build);
    });
  }

 private:
  DerivedSource source_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_BASE_MEMO_H_
