myrmex_layer(portfolio
  SOURCES auto_choice.cpp colouring.cpp descent.cpp lineup.cpp lockstep.cpp race.cpp registry.cpp
          solve.cpp start.cpp
  USES solvers)
