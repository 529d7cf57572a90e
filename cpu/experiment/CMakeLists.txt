myrmex_layer(experiment
  SOURCES audit.cpp outbox.cpp pooled_runs.cpp swept_runs.cpp workforce.cpp
          configuration.cpp coordinator.cpp distribution.cpp experiment.cpp findings.cpp gaps.cpp
          grid.cpp ledger.cpp manifest.cpp plan.cpp record.cpp runner.cpp schema.cpp selftest.cpp
          series.cpp statistics.cpp store.cpp summary.cpp threshold.cpp worker.cpp
          report/assets.cpp report/report.cpp
  USES portfolio generators formats)

include(report/vega.cmake)
set(folder ${CMAKE_CURRENT_SOURCE_DIR}/report)
set(embedded ${vega_script} ${folder}/report.js ${folder}/report.html)
set_source_files_properties(report/assets.cpp PROPERTIES
  COMPILE_DEFINITIONS "MYRMEX_VEGA=\"${vega_script}\";MYRMEX_REPORT_FOLDER=\"${folder}\""
  OBJECT_DEPENDS "${embedded}"
  SKIP_UNITY_BUILD_INCLUSION ON)
