myrmex_layer(device
  SOURCES device.cpp late_gpus.cpp sweep_pipeline.cpp tree_crew.cpp walker_batch.cpp
  USES kernels)

if(MYRMEX_HAS_CUDA)
  myrmex_kernel_units(units .cu device/cuda_launcher.cuh "struct CudaLauncher<@type@>")
  target_sources(myrmex_device PRIVATE cuda_chores.cu cuda_device.cpp ${units})
  target_include_directories(myrmex_device SYSTEM PRIVATE ${CMAKE_CUDA_TOOLKIT_INCLUDE_DIRECTORIES})
  # Older CMake releases do not know how to ask nvcc for C++20.
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
  set_target_properties(myrmex_device PROPERTIES CUDA_STANDARD 20 CUDA_RUNTIME_LIBRARY Static)
  set(options ${MYRMEX_CUDA_CODE} --fmad=false -Xptxas=--warn-on-spills)
  if(MYRMEX_WARNINGS_AS_ERRORS)
    list(APPEND options --Werror=all-warnings -Xptxas=--warning-as-error)
  endif()
  target_compile_options(myrmex_device PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:${options}>")
else()
  target_sources(myrmex_device PRIVATE cuda_absent.cpp)
endif()
