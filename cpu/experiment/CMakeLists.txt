myrmex_layer(experiment
  SOURCES configuration.cpp dispatcher.cpp distribution.cpp experiment.cpp grid.cpp ledger.cpp
          manifest.cpp record.cpp runner.cpp selftest.cpp statistics.cpp store.cpp summary.cpp worker.cpp
  USES portfolio generators formats)
