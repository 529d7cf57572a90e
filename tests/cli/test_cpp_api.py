"""What only a C++ program can do with the API. tests/python has the rest."""

import os
import subprocess
from pathlib import Path

from program import ROOT, write

PROGRAM = """
#include <cassert>
#include <myrmex/myrmex.hpp>

int main() {
  myrmex::Model model, other;
  const myrmex::Variable first = model.add_integer("x", 0, 5);
  model.add_integer("y", 0, 7);
  const auto [index, continuous] = first;
  myrmex::Variable next = first;
  auto& [next_index, next_continuous] = next;
  ++next_index;
  constexpr myrmex::Variable named{.index = 1, .continuous = false};
  model.maximise({{1, myrmex::Variable{index, continuous}}, {10, next}, {100, named}});
  assert(myrmex::to_double(*myrmex::solve(model).objective) == 775 && !next_continuous);
  other.add_integer("x", 0, 5);
  try {
    other.minimise({{1, first}});
  } catch (const myrmex::InputError&) {
    return 0;
  }
  return 1;
}
"""


def test_a_variable_may_be_written_by_hand_but_not_taken_from_another_model():
    library = next(Path(os.environ["MYRMEX_BUILD"]).rglob("libmyrmex.so")).parent
    flags = ["-std=c++20", "-Wall", "-Wextra", "-Werror", f"-I{ROOT / 'include'}"]
    linking = [f"-L{library}", f"-Wl,-rpath,{library}", "-lmyrmex"]
    compiler = os.environ.get("CXX", "c++")
    subprocess.run([compiler, *flags, write("a.cpp", PROGRAM), *linking], check=True)
    subprocess.run(["./a.out"], check=True)
