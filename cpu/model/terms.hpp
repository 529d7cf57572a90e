// For the terms of linear sums, of any kind.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "model/decimal.hpp"

namespace myrmex::core {

/// Adds up the coefficients of neighbours with the same key, and drops those that come to 0.
template <class Term, class KeyOf>
void merge_neighbours(std::vector<Term>& terms, const KeyOf& key_of) {
  for (size_t index = 1; index < terms.size(); ++index) {
    if (key_of(terms[index - 1]) == key_of(terms[index])) {
      terms[index].coefficient =
          decimal_sum(terms[index].coefficient, std::exchange(terms[index - 1].coefficient, 0));
    }
  }
  std::erase_if(terms, [](const Term& term) { return term.coefficient == 0; });
}

/// Leaves one term for each key, in their order.
template <class Term, class KeyOf>
void sort_and_merge(std::vector<Term>& terms, const KeyOf& key_of) {
  const auto precedes = [&](const Term& a, const Term& b) { return key_of(a) < key_of(b); };
  if (!std::is_sorted(terms.begin(), terms.end(), precedes)) {
    std::stable_sort(terms.begin(), terms.end(), precedes);
  }
  merge_neighbours(terms, key_of);
}

}  // namespace myrmex::core
