// A general model in the terms of LPPH, in one block without pointers. Pairs are numbered variable
// by variable. That each variable has exactly one value is implied, not listed.
#pragma once

#include "support/arena.hpp"

namespace myrmex::core {

struct LagrangeHeader {
  uint32_t variables = 0;
  uint32_t pairs = 0;
  uint32_t clashes = 0;
  uint32_t logicals = 0;
  uint32_t products = 0;
  uint32_t members = 0;
  uint32_t inequalities = 0;
  uint32_t entries = 0;
  uint32_t deepest_rank = 2;  ///< The most values that any NMax has to keep in order.
  float largest_cost = 0;     ///< The objective is divided by this. 0 if there is none.
};

/// ALF(1, {a, b}), the most common constraint by far.
struct Clash {
  uint32_t a;
  uint32_t b;
};

/// A pair's x, or 1 - x.
struct SignedPair {
  uint32_t code;

  [[nodiscard]] MYRMEX_INLINE uint32_t pair() const { return code >> 1U; }
  [[nodiscard]] MYRMEX_INLINE bool negated() const { return (code & 1U) != 0; }
};

/// ALT(count) over its members. Negated members make it an ALF, and so an AMT or an AMF too.
struct Logical {
  uint32_t first_member;
  uint32_t size;
  uint32_t count;  ///< From 1 to `size`.
};

/// A term of the objective: its cost times the product of its members.
struct Product {
  uint32_t first_member;
  uint32_t size;
  float cost;
};

/// The sum of its entries is at most `limit`.
struct Inequality {
  double limit;
  uint32_t first_entry;
  uint32_t size;
  float norm;  ///< The sum of the coefficients' sizes.
};

struct InequalityEntry {
  double coefficient;
  float rounded;
  uint32_t pair;
};

struct LagrangeView {
  LagrangeHeader shape;
  const uint32_t* first_pair;
  const float* costs;  ///< Per pair. Each variable's least is 0.
  const Clash* clashes;
  const Logical* logicals;
  const Product* products;
  const SignedPair* members;
  const Inequality* inequalities;
  const InequalityEntry* entries;

  MYRMEX_INLINE explicit LagrangeView(const std::byte* block)
      : LagrangeView(Arena(const_cast<std::byte*>(block))) {}

 private:
  MYRMEX_INLINE explicit LagrangeView(Arena block)
      : shape(*block.take<LagrangeHeader>(1)),
        first_pair(block.take<uint32_t>(shape.variables + 1)),
        costs(block.take<float>(shape.pairs)),
        clashes(block.take<Clash>(shape.clashes)),
        logicals(block.take<Logical>(shape.logicals)),
        products(block.take<Product>(shape.products)),
        members(block.take<SignedPair>(shape.members)),
        inequalities(block.take<Inequality>(shape.inequalities)),
        entries(block.take<InequalityEntry>(shape.entries)) {}
};

}  // namespace myrmex::core
