#include <myrmex/myrmex.hpp>

#include <iostream>

int main() {
  const char* const configuration = R"({
    "instances": {"generator": "model-a", "n": 100, "d": 4, "p1": 0.14,
                  "p2": {"from": 0.13, "to": 0.17, "step": 0.01}, "count": 200}
  })";
  std::cout << myrmex::run_experiment_json(configuration, "results/sweep").table;
}
