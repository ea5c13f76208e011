// A value on the heap.
#pragma once

#include <concepts>
#include <memory>
#include <utility>

namespace recone::detail {

/// Copies like a T, and moves like a pointer. A solver has dozens of members: boxed, they are not
/// moved one by one in every class that holds it, which costs seconds to compile.
template <std::copy_constructible T>
class Boxed {
 public:
  template <class Argument>
    requires std::constructible_from<T, const Argument&>
  explicit Boxed(const Argument& argument) : value_(std::make_unique<T>(argument)) {}

  Boxed(const Boxed& other) : Boxed(*other.value_) {}
  Boxed(Boxed&&) noexcept = default;
  Boxed& operator=(const Boxed& other) {
    if (this != &other) *this = Boxed(other);
    return *this;
  }
  Boxed& operator=(Boxed&&) noexcept = default;
  ~Boxed() = default;

  T* operator->() { return value_.get(); }
  const T* operator->() const { return value_.get(); }
  const T& operator*() const { return *operator->(); }

 private:
  std::unique_ptr<T> value_;
};

}  // namespace recone::detail
