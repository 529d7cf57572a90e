myrmex_layer(portfolio
  SOURCES lineup.cpp lockstep.cpp race.cpp registry.cpp solve.cpp
  USES solvers)
