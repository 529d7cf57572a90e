myrmex_layer(model
  SOURCES binary_lowering.cpp checker.cpp model.cpp problem.cpp
  USES support)
