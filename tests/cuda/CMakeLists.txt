# The program itself, with the real CUDA objects, but with a stand-in for the CUDA runtime.
add_executable(myrmex_stand_in stand_in_runtime.cpp ${PROJECT_SOURCE_DIR}/apps/main.cpp)
target_link_libraries(myrmex_stand_in PRIVATE myrmex_apps)
target_include_directories(myrmex_stand_in SYSTEM PRIVATE ${CMAKE_CUDA_TOOLKIT_INCLUDE_DIRECTORIES})
set_target_properties(myrmex_stand_in PROPERTIES CUDA_RUNTIME_LIBRARY None)

# CUB's host code runs, but its kernels cannot, so the stand-in does their work afterwards.
set(select _ZN6myrmex4core11select_busyEPvRmRKNS0_6IsBusyEjPjS6_P11CUstream_st)
set(sum _ZN6myrmex4core13sum_standingsEPvRmPKNS0_6WalkerEjjPNS0_8StandingEP11CUstream_st)
target_link_options(myrmex_stand_in PRIVATE LINKER:--wrap=${select},--wrap=${sum})
target_compile_definitions(myrmex_stand_in PRIVATE SELECT_BUSY="${select}" SUM_STANDINGS="${sum}")

# Shows that assertions and audits compile as device code. One kernel and architecture will do.
add_library(myrmex_checked_kernel OBJECT checked_kernel.cu)
target_link_libraries(myrmex_checked_kernel PRIVATE myrmex_settings)
target_compile_definitions(myrmex_checked_kernel PRIVATE MYRMEX_CHECKED)
set_target_properties(myrmex_checked_kernel PROPERTIES CUDA_STANDARD 20 CUDA_ARCHITECTURES 80-virtual)
