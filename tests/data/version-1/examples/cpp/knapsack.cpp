#include <myrmex/myrmex.hpp>

#include <iostream>

int main() {
  myrmex::Model model;
  const auto tents = model.add_integer("tents", 0, 3);
  const auto stoves = model.add_integer("stoves", 0, 5);
  model.add_linear({{6, tents}, {4, stoves}}, std::nullopt, 21, "weight");
  model.maximise({{8, tents}, {5, stoves}});

  const myrmex::Result result = myrmex::solve(model, {.time_limit = 10});
  std::cout << name_of(result.status) << ' ' << myrmex::to_double(*result.objective) << '\n';
}
