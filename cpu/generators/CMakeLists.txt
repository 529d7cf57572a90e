myrmex_layer(generators
  SOURCES binary_families.cpp discrete_families.cpp generators.cpp production_families.cpp
  USES device)
