myrmex_layer(portfolio
  SOURCES auto_choice.cpp colouring.cpp descent.cpp lineup.cpp lockstep.cpp race.cpp registry.cpp
          solve.cpp start.cpp stats.cpp sweep_plan.cpp with_late_gpu.cpp
  USES solvers)
