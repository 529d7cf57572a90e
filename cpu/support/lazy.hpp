// Values that are made when they are first asked for. Any thread may ask. If making one throws, as
// it does when a Stop interrupts it, the next to ask tries again.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <typeindex>

namespace myrmex::core {

template <class T>
class Lazy {
 public:
  /// The reference lasts as long as this object.
  template <class Make>
  T& get(const Make& make) {
    const std::scoped_lock lock(mutex_);
    return value_ ? *value_ : value_.emplace(make());
  }

 private:
  std::mutex mutex_;
  std::optional<T> value_;
};

/// A Lazy value of each type. It lets a layer keep things for the layers above it without knowing
/// them. Making one value does not hold up those who ask for another.
class TypeCache {
 public:
  template <class T, class Make>
  T& get(const Make& make) {
    return slot<T>().get(make);
  }
  template <class T>
  T& get() {
    return get<T>([] { return T(); });
  }

 private:
  template <class T>
  Lazy<T>& slot() {
    const std::scoped_lock lock(mutex_);
    std::shared_ptr<void>& slot = slots_[typeid(T)];
    if (!slot) {
      slot = std::make_shared<Lazy<T>>();
    }
    return *static_cast<Lazy<T>*>(slot.get());
  }

  std::mutex mutex_;
  std::map<std::type_index, std::shared_ptr<void>> slots_;
};

}  // namespace myrmex::core
