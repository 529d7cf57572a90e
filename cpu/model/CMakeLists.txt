myrmex_layer(model
  SOURCES binary_lowering.cpp checker.cpp cost_lowering.cpp flat_model.cpp flatten.cpp
          lagrange_lowering.cpp model.cpp pairwise.cpp penalty_lowering.cpp problem.cpp
          limit_change.cpp lot_sizing.cpp program.cpp validation.cpp warehouses.cpp
          whole_numbers.cpp
  USES support)
