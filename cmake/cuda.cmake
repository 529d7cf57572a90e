# Sets MYRMEX_HAS_CUDA, and enables the language if it is wanted and present.
set(MYRMEX_HAS_CUDA OFF)
find_program(MYRMEX_NVCC nvcc HINTS ENV CUDA_PATH PATHS /usr/local/cuda PATH_SUFFIXES bin)

if(NOT MYRMEX_CUDA STREQUAL "OFF" AND NOT MYRMEX_SANITIZER)
  if(MYRMEX_NVCC AND NOT CMAKE_CUDA_COMPILER AND NOT DEFINED ENV{CUDACXX})
    execute_process(COMMAND ${MYRMEX_NVCC} --version OUTPUT_VARIABLE nvcc_banner)
    string(REGEX MATCH "release ([0-9]+)" ignored "${nvcc_banner}")
    if(CMAKE_MATCH_1 GREATER_EQUAL 12) # The first with C++20.
      set(CMAKE_CUDA_COMPILER ${MYRMEX_NVCC} CACHE FILEPATH "The CUDA compiler")
    endif()
  endif()
  if(CMAKE_CUDA_COMPILER OR DEFINED ENV{CUDACXX})
    if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
      set(CMAKE_CUDA_ARCHITECTURES OFF)
    endif()
    enable_language(CUDA)
    if(NOT CMAKE_CUDA_ARCHITECTURES)
      # Machine code for every generation, as assembling PTX would take from the user's time limit.
      # The later ones share one PTX, which halves the time to compile and serves future GPUs too.
      set(later sm_80,sm_90)
      if(CMAKE_CUDA_COMPILER_VERSION VERSION_GREATER_EQUAL 12.8)
        string(APPEND later ,sm_100,sm_120)
      endif()
      set(MYRMEX_CUDA_CODE --generate-code=arch=compute_75,code=sm_75
                           "--generate-code=arch=compute_80,code=[${later},compute_80]")
    endif()
    set(MYRMEX_HAS_CUDA ON)
  elseif(MYRMEX_CUDA STREQUAL "ON")
    message(FATAL_ERROR "MYRMEX_CUDA is ON, but nvcc 12 or later was not found")
  endif()
endif()
message(STATUS "CUDA back end: ${MYRMEX_HAS_CUDA}")
