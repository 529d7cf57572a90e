#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace myrmex::core {

/// A set of variables, each listed once, in the order in which they were added.
class VariableQueue {
 public:
  explicit VariableQueue(size_t variables) : slots_(variables + 1), queued_(variables) {}

  [[nodiscard]] bool empty() const { return head_ == tail_; }

  void push(uint32_t variable) {
    if (queued_[variable] == 0) {
      queued_[variable] = 1;
      slots_[tail_] = variable;
      tail_ = tail_ + 1 == slots_.size() ? 0 : tail_ + 1;
    }
  }

  uint32_t pop() {
    const uint32_t variable = slots_[head_];
    head_ = head_ + 1 == slots_.size() ? 0 : head_ + 1;
    queued_[variable] = 0;
    return variable;
  }

  void clear() {
    while (!empty()) {
      pop();
    }
  }

 private:
  std::vector<uint32_t> slots_;
  std::vector<uint8_t> queued_;
  size_t head_ = 0;
  size_t tail_ = 0;
};

}  // namespace myrmex::core
