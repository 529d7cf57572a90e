myrmex_layer(generators
  SOURCES binary_families.cpp generators.cpp
  USES device)
